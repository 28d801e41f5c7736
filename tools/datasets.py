"""The real observations that the built-in models and the studies rest on."""

from __future__ import annotations

import os
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import regions
from isoseist.core import Observations, ValidationSettings, read_observations
from isoseist.core.geography import geodesy, outlines
from isoseist.core.validation.comparison import scored_points
from regions import VOLCANOES


def data_folder() -> Path:
    if not os.environ.get("ISOSEIST_DATA"):
        sys.exit("Set ISOSEIST_DATA to the folder that holds italy/, central-asia/ and world/.")
    return Path(os.environ["ISOSEIST_DATA"])


@cache
def region_observations(region: str) -> Observations:
    folder = data_folder() / region
    return read_observations(folder / "observations.csv", folder / "events.csv")


def events_near(lat: float, lon: float, radius_km: float) -> list[str]:
    events = region_observations("italy").events
    return list(
        events.index[
            geodesy.inverse(lat, lon, events["lat"], events["lon"]).distance_km <= radius_km
        ]
    )


def volcano(name: str) -> Observations:
    """The Italian fields on Etna or Ischia, less regional earthquakes of magnitude 6 or more."""
    fields = region_observations("italy").of_events(events_near(*VOLCANOES[name])).usable()
    return fields.select(fields.event_values("magnitude") < 6)


def _near(fields: Observations) -> Observations:
    """Points of II or more within 300 km, or 600 km from M 7.5, of fields with ten such points."""
    used = replace(fields, notes=()).usable()
    points = used.points
    epicentres = used.event_values("lat"), used.event_values("lon")
    distance_km = geodesy.inverse(*epicentres, points["lat"], points["lon"]).distance_km
    reach_km = np.where(used.event_values("magnitude") >= 7.5, 600, 300)
    used = used.select((points["intensity"] >= 2) & (distance_km <= reach_km))
    return used.select(used.points.groupby("event_id")["lat"].transform("size") >= 10)


@cache
def world() -> Observations:
    """The fields of world/ and strong/, less the set `usa`.

    That set holds plain means of single responses, which are lower than the official intensities.
    """
    first, second = (_near(region_observations(folder)) for folder in ("world", "strong"))
    both = replace(
        first,
        points=pd.concat([first.points, second.points], ignore_index=True),
        events=pd.concat([first.events, second.events]),
        cells=None,
    )
    return both.of_events(both.events.index[world_sets()[both.events.index] != "usa"])


@cache
def world_sets() -> pd.Series:
    """The set that each field of `world` belongs to."""
    files = (data_folder() / folder / "events.csv" for folder in ("world", "strong"))
    return pd.concat([pd.read_csv(file, index_col="event_id")["set"] for file in files])


def of_sets(fields: Observations, *names: str) -> Observations:
    return fields.of_events(fields.events.index[world_sets()[fields.events.index].isin(names)])


@cache
def japan() -> dict[str, Observations]:
    """The Japanese fields, of observers and of instruments.

    Their values only name the JMA degrees: 2 is added, so that 0.5 to 7 are values that a table of
    intensities can hold. They must be fitted with thresholds of their own.
    """
    points, events = (
        pd.read_csv(data_folder() / "strong" / f"jma-{name}.csv")
        for name in ("observations", "events")
    )
    points["intensity"] += 2
    every = _near(Observations.from_tables(points, events.drop(columns="survey")))
    return {
        f"jma-{kind}": every.of_events(own["event_id"]) for kind, own in events.groupby("survey")
    }


def instrumental_italy() -> Observations:
    """Italian surveys of 1905 to 1997, with instrumental Mw and depth, and no I0."""
    folder = data_folder() / "italy"
    read = read_observations(folder / "observations.csv", folder / "events-instrumental.csv")
    return scored_points(read, ValidationSettings(within_km=300.0))


def norcia() -> Observations:
    """The survey of 30 October 2016."""
    (file,) = (data_folder() / "formats" / "asmi").iterdir()
    return scored_points(read_observations(file), ValidationSettings(within_km=300.0))


def italian_web_fields() -> Observations:
    """Those of `world` in Italy since 2000, away from the volcanoes."""
    events = world().events
    is_italian = [
        e.survey == "web"
        and e.year >= 2000
        and outlines.contains(regions.italy(), e.lat, e.lon)
        and not any(outlines.contains(regions.volcano_outline(v), e.lat, e.lon) for v in VOLCANOES)
        for e in events.itertuples()
    ]
    return world().of_events(events.index[is_italian])
