"""Foreshocks and aftershocks by the windows of Gardner & Knopoff (1974)."""

from __future__ import annotations

from datetime import date

import numpy as np
import pandas as pd

from ..geography.geodesy import inverse
from ..support.arrays import BoolArray, FloatArray


def windows(magnitude: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Km and days, by the fits of van Stiphout, Zhuang & Marsan (2012)."""
    days = np.where(magnitude >= 6.5, 0.032 * magnitude + 2.7389, 0.5409 * magnitude - 0.547)
    return 10 ** (0.1238 * magnitude + 0.983), 10**days


def _day(text: str) -> float:
    try:
        return date.fromisoformat(text).toordinal()
    except ValueError:
        return np.nan


def dependent_events(events: pd.DataFrame) -> tuple[BoolArray, int]:
    """Those in a larger earthquake's window, and how many have no day to tell by."""
    day = events["date"].map(_day).to_numpy(dtype=float)
    lat, lon, magnitude = (events[name].to_numpy() for name in ("lat", "lon", "magnitude"))
    known = np.flatnonzero(np.isfinite(day + lat + magnitude))
    by_day = known[np.argsort(day[known], kind="stable")]
    sorted_days = day[by_day]
    reach_km, days = windows(magnitude)
    is_dependent, is_settled = np.zeros((2, len(events)), dtype=bool)
    for main in by_day[np.argsort(-magnitude[by_day], kind="stable")]:
        if is_settled[main]:
            continue
        is_settled[main] = True
        first, last = np.searchsorted(sorted_days, day[main] + days[main] * np.array([-1, 1]))
        near = by_day[first:last][~is_settled[by_day[first:last]]]
        if near.size:
            near = near[
                inverse(lat[main], lon[main], lat[near], lon[near]).distance_km <= reach_km[main]
            ]
            is_dependent[near] = is_settled[near] = True
    return is_dependent, int(np.isnan(day).sum())
