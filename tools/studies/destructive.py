"""How well `auto`, as it ships, forecasts destructive earthquakes that it has not seen."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import datasets
import numpy as np
import pandas as pd
import protocols
from isoseist.core import Field, Model, Sites, Source, load_model, read_observations
from isoseist.core.geography import geodesy
from isoseist.core.observations import SHAPE_TEXTS, event_source
from isoseist.core.ruptures.plane import SHAPE
from isoseist.core.support.arrays import FloatArray
from protocols import Protocol, Scored
from recipes import auto_folds, web_less_field

_RIVAL = "allen2012-rrup"
_NAPA = Source(38.2152, -122.3123, magnitude=6.02, depth_km=11.1)
# Places at the thresholds of `auto`, each with the direction in which it leaves its region.
_SWEPT = {
    "Etna": (37.62, 15.1, 170),
    "Ischia": (40.74, 13.9, 70),
    "the Alps": (46.5, 11, 0),
    "the Tien Shan": (42.6, 74.6, 0),
    "the Rockies": (40, -105.5, 90),
    "Chile": (-36.1, -74, 90),
    "Fiji": (-17, 179, 90),
    "Tokyo": (35.7, 139.2, 100),
    "Hawaii": (19.4, -155.3, 120),
}


def _damaging(name: str, scored: Scored) -> dict[str, object]:
    means = scored.by_field.mean()
    by_field = (means[f"expected{k}"] / means[f"seen{k}"] for k in (7, 8, 9))
    return {
        "Model": name,
        "Log score": means["log_score"],
        "Outside the 90% range": f"{means['outside']:.1%}",
        **{f"≥ {k}": f"{ratio:.2f}" for k, ratio in zip(("VII", "VIII", "IX"), by_field)},
        "The same by site": ", ".join(f"{ratio:.2f}" for ratio in scored.ratios[1:]),
    }


def _scores() -> dict[str, pd.DataFrame]:
    every = protocols.worldwide()
    events = every.scored.events
    damaging = replace(every, scored=datasets.of_sets(every.scored, "damaging"))
    deep = replace(every, scored=every.scored.of_events(events.index[events["depth_km"] > 40]))
    models = {"`auto`": auto_folds(), f"`{_RIVAL}`": load_model(_RIVAL)}
    errors = {name: deep.score(each).by_field["error"] for name, each in models.items()}
    by_depth = [
        {"Model": name, "Mean error": own.mean(), "Vrancea 1990": own["19900530-vrancea-field"]}
        for name, own in errors.items()
    ]

    unknown = dict.fromkeys(("strike", "length_km", "rupture_lat", "rupture_lon", *SHAPE), np.nan)
    bare = damaging.scored.events.assign(**unknown, **dict.fromkeys((*SHAPE_TEXTS, "setting"), ""))
    epicentres = replace(damaging, scored=replace(damaging.scored, events=bare))
    round_map = epicentres.score(auto_folds(), unknown_rupture="circle")
    circle = pd.DataFrame([_damaging("`auto`, as a plain circle", round_map)])

    def table(protocol: Protocol) -> pd.DataFrame:
        return pd.DataFrame(
            [_damaging(name, protocol.score(each)) for name, each in models.items()]
        )

    by_set = every.score(auto_folds()).by_set["log_score"]
    return {
        f"{len(damaging.scored.events)} damaging fields, with their ruptures": table(damaging),
        "The same from the epicentre, depth and magnitude alone": pd.concat(
            [table(epicentres), circle]
        ),
        f"{len(deep.scored.events)} fields deeper than 40 km": pd.DataFrame(by_depth),
        "`auto` on each set": pd.DataFrame([by_set]),
    }


def _web() -> dict[str, pd.DataFrame]:
    protocol = protocols.worldwide()
    northridge = "19940117-northridge-web"
    cells = datasets.data_folder() / "feeds/usgs/nc72282711-dyfi_geo_1km.geojson"
    (event,) = protocol.scored.events.loc[[northridge]].itertuples()
    cases = {
        "Napa": (load_model("auto"), _NAPA, Field.of(read_observations(cells))),
        "Northridge": (
            auto_folds()[protocol.folds[northridge]],
            replace(event_source(event), survey=""),
            Field.of(protocol.scored, northridge),
        ),
    }
    gaps = {
        name: (model.predict(source, field.sites, field).mean - field.intensity).mean()
        for name, (model, source, field) in cases.items()
    }
    pairs = web_less_field(protocol.scored)
    return {
        "The map of a survey, updated with web cells, less those cells": pd.DataFrame([gaps]),
        "Web reports less the survey, at the same places": pd.DataFrame(
            [{**pairs, "Mean": pairs.mean(), "Standard error": pairs.sem()}]
        ),
    }


def _steps(model: Model, sources: Iterable[Source]) -> FloatArray:
    """Return how the mean degree at 5 km changes from each source to the next."""

    def mean(source: Source) -> float:
        ring = geodesy.forward(source.lat, source.lon, np.arange(0, 360, 45.0), np.full(8, 5.0))
        return float(model.predict(source, Sites(*ring)).mean.mean())

    return np.diff([mean(source) for source in sources])


def _cliffs() -> pd.DataFrame:
    auto = load_model("auto")
    rows = []
    for name, (lat, lon, azimuth) in _SWEPT.items():
        way = list(zip(*geodesy.forward(lat, lon, np.full(200, azimuth), np.arange(200.0))))
        larger = [
            _steps(auto, (Source(lat, lon, None, size, km) for size in np.arange(3, 9.5, 0.1)))
            for km in (None, 10, 40, 100)
        ]
        sizes = 4.0, 5.3, 7.0, 8.5
        deeper = [
            _steps(auto, (Source(lat, lon, None, size, km) for km in range(4, 100)))
            for size in sizes
        ]
        moved = [_steps(auto, (Source(*place, None, size) for place in way)) for size in sizes]
        rows.append(
            {
                "From": name,
                "0.1 larger": np.max(larger),
                "1 km deeper": np.min(deeper),
                "1 km along": np.abs(moved).max(),
                "The wrong way": max(0, -np.min(larger), np.max(deeper)),
            }
        )
    return pd.DataFrame(rows)


def tables() -> dict[str, pd.DataFrame]:
    return {**_scores(), **_web(), "The largest steps in the mean degree at 5 km": _cliffs()}
