"""A catalogue's earthquakes in groups of one tectonic setting and depth."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...geography.geodesy import geocentric_km
from ...source import Source
from ...support.arrays import Array, FloatArray, IntArray
from ...support.progress import Progress
from ...tectonics.setting import Setting, settings_of

# Round values a little above the largest that each setting is known for, but for rare exceptions.
USUAL_LARGEST = {"active": 7.8, "stable": 7.0, "interface": 9.2, "slab": 8.0}
ABOVE_LARGEST_SEEN, NEAR_KM = 0.3, 300.0  # where an earthquake has come close to that or passed it
_ASKED_MAGNITUDE = 7.0  # the setting is that of a destructive earthquake at the same place
_DEPTH_EDGES_KM = (20, 45, 80, 130, 200, 400)
_ROUNDED_DEGREES, _ROUNDED_KM = 0.2, 5.0  # within which earthquakes share their setting
_SHALLOWEST_KM = 5.0


class Group(NamedTuple):
    """The `rows` of some earthquakes. With no `depth_km`, the model takes its usual one.

    `largest` is the magnitude at which their law ends unless the user gives one.
    """

    setting: str
    depth_km: float | None
    largest: float
    rows: IntArray


def groups_of(events: pd.DataFrame, by: str, progress: Progress) -> list[Group]:
    """Group earthquakes by their likeliest setting and by depth. I0 alone tells no setting.

    A depth of 0 or less is how many catalogues write an unknown one, and is taken as that.
    """
    depths = events["depth_km"].where(events["depth_km"] > 0).to_numpy()
    names = np.full(len(events), "", dtype=object)
    largest = np.zeros(len(events))
    if by == "magnitude":
        settings = _settings(events.assign(depth_km=depths), progress)
        names[:] = [setting.name for setting in settings]
        is_likely = np.isnan(depths) & np.isin(names, ["interface", "slab"])
        depths = np.where(is_likely, [setting.depth_km for setting in settings], depths)
        largest = _largest(events, names)
    layer = np.searchsorted(_DEPTH_EDGES_KM, np.nan_to_num(depths))
    found = []
    keys = pd.DataFrame({"setting": names, "layer": layer, "largest": largest})
    for (name, _, most), rows in keys.groupby(list(keys)).indices.items():
        known = depths[rows][~np.isnan(depths[rows])]
        depth_km = max(float(np.median(known).round()), _SHALLOWEST_KM) if len(known) else None
        found.append(Group(name, depth_km, float(most), rows))
    return found


def _largest(events: pd.DataFrame, settings: Array) -> FloatArray:
    """Return the largest magnitude at each epicentre."""
    lat, lon, magnitude = events[["lat", "lon", "magnitude"]].to_numpy(dtype=float).T
    largest = np.array([USUAL_LARGEST[name] for name in settings])
    above = np.minimum((magnitude + ABOVE_LARGEST_SEEN).round(1), 10)
    places = geocentric_km(lat, lon).T
    for row in np.flatnonzero(above > largest):
        is_near = np.linalg.norm(places - places[row], axis=1) <= NEAR_KM
        is_alike = is_near & (settings == settings[row])
        largest[is_alike] = np.maximum(largest[is_alike], above[row])
    return largest


def _settings(events: pd.DataFrame, progress: Progress) -> list[Setting]:
    known: dict[Source, Setting] = {}
    found = []
    for number, event in enumerate(events.itertuples()):
        progress(number / len(events))
        lat, lon = (_ROUNDED_DEGREES * round(x / _ROUNDED_DEGREES) for x in (event.lat, event.lon))
        depth_km = None
        if not np.isnan(event.depth_km):
            depth_km = _ROUNDED_KM * round(event.depth_km / _ROUNDED_KM)
        given = event.setting if event.setting in USUAL_LARGEST else ""
        magnitude = max(_ASKED_MAGNITUDE, round(event.magnitude, 1))
        place = Source(lat, lon, magnitude=magnitude, depth_km=depth_km, setting=given)
        if place not in known:
            known[place] = settings_of(place)[0]
        found.append(known[place])
    return found
