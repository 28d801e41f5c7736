"""How near the fitted subduction zones and the likely strikes come to what is known."""

from __future__ import annotations

from dataclasses import replace

import datasets
import numpy as np
import pandas as pd
import slab_fit
from build_tectonics import above_boundaries, thrusts_along
from isoseist.core import Sites, Source, load_model, read_faults
from isoseist.core.geography import geodesy
from isoseist.core.observations import event_source
from isoseist.core.tectonics.earth import earth
from protocols import blind_to

_CELLS = 400  # of each slab, drawn at random


def _misfits_km(slab: slab_fit.Slab) -> list[float]:
    """Return the fitted depth less Slab2's, at cells that are less than 60 km deep."""
    rows, columns = np.nonzero(slab.depth_km < 60)
    misfits = []
    for cell in np.random.default_rng(0).choice(len(rows), _CELLS):
        near = earth().zones.near(slab.lats[rows[cell]], slab.lons[columns[cell]], 2000)
        own = min(
            (each for each in near if each.zone.name == slab.name), key=lambda p: p.outside_km
        )
        misfits.append(own.depth_km - slab.depth_km[rows[cell], columns[cell]])
    return misfits


def _surfaces() -> pd.DataFrame:
    slabs = slab_fit.slabs(datasets.data_folder() / "tectonics" / "slab2")
    tensors = earth().tensors
    against = {
        "Slab2, above 60 km": np.concatenate([_misfits_km(slab) for slab in slabs]),
        "Thrust tensors that strike along a zone": np.array(
            [
                position.depth_km - tensors.depth_km[row]
                for row, position in above_boundaries(tensors, earth().zones).items()
                if thrusts_along(position, tensors.planes[row])
            ]
        ),
    }
    return pd.DataFrame(
        {
            "Against": name,
            "Places": len(km),
            "Median misfit, km": np.median(np.abs(km)),
            "90% within": np.quantile(np.abs(km), 0.9),
            "Median bias": np.median(km),
        }
        for name, km in against.items()
    )


def _strikes() -> pd.DataFrame:
    """An earthquake for which no strike stands out counts as a miss."""
    events = [datasets.region_observations(folder).events for folder in ("world", "strong")]
    faults = read_faults(datasets.data_folder() / "tectonics" / "faults-2017.geojson.gz")
    errors: dict[str, list[float]] = {"The tensors": [], "Those and GEM's faults": []}
    for event in pd.concat(events).query("planes != ''").drop_duplicates("date").itertuples():
        known = event_source(event)
        source = Source(known.lat, known.lon, None, known.magnitude, known.depth_km)
        model = blind_to(load_model("world"), event.date)
        mapped = replace(source, faults=faults.near(source.lat, source.lon))
        for own, given in zip(errors.values(), (source, mapped)):
            likely = model.decay(given).likely
            apart = likely.strike - known.rupture.strike if likely and known.rupture else np.nan
            own.append(abs((apart + 90) % 180 - 90))
    return pd.DataFrame(
        {
            "From": name,
            "Ruptures": len(own),
            "Within 25°": np.mean(np.array(own) <= 25),
            "With none": np.isnan(own).mean(),
            "Within 25°, where there is one": np.sum(np.array(own) <= 25) / np.isfinite(own).sum(),
        }
        for name, own in errors.items()
    )


def _trenches() -> pd.DataFrame:
    """For M 8.8 at three places in each zone: 250 km along the trench, less 250 km out to sea."""
    gains = {}
    for zone in earth().zones.zones:
        for share in (0.25, 0.5, 0.75):
            along_km = share * zone.along_km[-1] + np.array([0, -250, 250.0])
            places = zone.points(along_km, np.zeros(3))
            landward = zone.points(along_km[:1], np.array([10.0]))[0]
            lat, lon = places[0]
            sea = geodesy.forward(lat, lon, geodesy.inverse(lat, lon, *landward)[1] + 180, 250)
            source = Source(*places[0], magnitude=8.8, depth_km=25)
            mean = load_model("world").predict(source, Sites(*np.vstack([places[1:], sea]).T)).mean
            gains[f"{zone.name} {share}"] = mean[:2].mean() - mean[2]
    values = pd.Series(gains)
    return pd.DataFrame(
        [
            {
                "Median": values.median(),
                "Least": values.min(),
                "At": values.idxmin(),
                "Under 0.5": int((values < 0.5).sum()),
                "Of": len(values),
            }
        ]
    )


def tables() -> dict[str, pd.DataFrame]:
    return {
        "The fitted plate boundaries": _surfaces(),
        "The likely strike, without the tensors of the earthquake's sequence": _strikes(),
        "Degrees gained along a trench": _trenches(),
    }
