"""Observed intensities in place of forecasts: the site approach (D'Amico & Albarello 2008)."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..geography import geodesy
from ..geography.sites import Sites
from ..observations import Observations
from ..support.errors import InputError
from ..support.messages import Message, some

COLUMNS = ("event_id", "lat", "lon", "intensity")
_SAME_EVENT_KM = 50.0


def observed_points(observations: Observations, events: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The rated points of these earthquakes, under the catalogue's ids, and a note on them.

    An earthquake is known by its id, or else by its date and an epicentre within 50 km.
    """
    observations.check_rated()
    rated = observations.rated()
    sizes = rated.points["event_id"].value_counts()
    by_date = events.groupby("date").indices
    names: dict[str, str] = {}
    for own in rated.events.loc[sizes.index].itertuples():
        if own.Index in events.index and not abs(own.year - events["year"][own.Index]) >= 1:
            names[own.Index] = own.Index
    for own in rated.events.loc[sizes.index.difference(list(names), sort=False)].itertuples():
        same = events.iloc[by_date.get(own.date, [])].drop(list(names.values()), errors="ignore")
        if own.date and len(same) and not np.isnan(own.lat):
            apart_km = geodesy.inverse(own.lat, own.lon, same["lat"], same["lon"]).distance_km
            if apart_km.min() <= _SAME_EVENT_KM:
                names[own.Index] = same.index[apart_km.argmin()]
    if not names:
        raise InputError(
            "No earthquake of {origin} ({ids}) is among those that count.",
            "Give them the catalogue's ids, or dates and epicentres.",
            origin=observations.origin,
            ids=some(sizes.index, 3),
        )
    points = rated.points[list(COLUMNS)].assign(event_id=rated.points["event_id"].map(names))
    points = points.dropna().reset_index(drop=True)
    note = Message(
        "Observed intensities: {used:,} of {total:,} points, of {events:,} earthquakes that count.",
        used=len(points),
        total=len(observations),
        events=len(names),
    )
    return points, note


def observed_at(points: pd.DataFrame, sites: Sites, reach_km: float) -> pd.DataFrame:
    """The nearest observation within reach: a row with `site`, `event_id` and `intensity`."""
    from scipy.spatial import cKDTree

    trees = [
        cKDTree(geodesy.geocentric_km(np.asarray(lat), np.asarray(lon)).T, balanced_tree=False)
        for lat, lon in ((sites.lat, sites.lon), (points["lat"], points["lon"]))
    ]
    pairs = trees[0].sparse_distance_matrix(trees[1], reach_km, output_type="ndarray")
    pairs = pairs[np.lexsort((pairs["j"], pairs["v"]))]
    found = points.iloc[pairs["j"]][["event_id", "intensity"]].assign(site=pairs["i"])
    return found.drop_duplicates(["site", "event_id"])
