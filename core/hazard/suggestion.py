"""Years of completeness, suggested by where each size's rate last rose."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import xlogy

from ..support.arrays import FloatArray

_CLASS_WIDTH = {"i0": 1.0, "magnitude": 0.5}
_FEWEST = 12  # earthquakes in a class, and since its first complete year
_CLEAR_RISE = 4.5  # in log likelihood, which a steady rate reaches about one time in twenty


def last_rise(years: FloatArray, start: float, end: float) -> float:
    """The start of the latest stretch that no clear rise of a Poisson rate divides."""
    while len(years := np.sort(years[years >= start])) > _FEWEST:
        at = np.unique(years[years > start])
        after = len(years) - np.searchsorted(years, at)
        before = len(years) - after
        rate = len(years) / (end - start)
        late = after / (end - at)
        early = before / (at - start)
        gain = xlogy(after, late / rate) + xlogy(before, early / rate)
        gain = np.where((late > early) & (after >= _FEWEST) & (end - at >= 10), gain, 0)
        if gain.max(initial=0) < _CLEAR_RISE:
            break
        start = at[np.argmax(gain)]
    return start


def suggested_steps(
    events: pd.DataFrame, by: str, start: int, end: int
) -> tuple[tuple[float, int], ...]:
    """Sizes with their first complete years, the smallest first; none if no rate clearly rose.

    A sequence counts once: of a class's earthquakes in one year and square degree, one is taken.
    """
    known = events[events[by].notna() & (events["year"] >= start) & (events["year"] < end + 1)]
    width = _CLASS_WIDTH[by]
    steps: list[tuple[float, int]] = []
    cells = np.floor(known[["year", "lat", "lon"]]).assign(size=known[by] // width * width)
    cells = cells.drop_duplicates()
    first = start
    for size in np.unique(cells["size"])[::-1]:
        own = cells["size"] >= size
        if own.sum() >= 2 * _FEWEST:
            first = max(first, int(last_rise(cells["year"][own].to_numpy(), first, end + 1)))
            cells = cells[~own]
        elif not steps:  # the rare largest sizes go with the class below them
            continue
        steps.append((float(size), first))
    smallest = {year: size for size, year in steps}
    return () if first == start else tuple(sorted((size, year) for year, size in smallest.items()))
