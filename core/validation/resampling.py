"""Intervals from resampling whole earthquakes, since the points of one are not independent."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..support.arrays import Array, FloatArray

RESAMPLES = 2000
FEWEST_EVENTS = 5


def resampled_sums(values: FloatArray, event_ids: Array, seed: int = 0) -> FloatArray | None:
    """The sum of each column in each resample; None if there are too few events to resample."""
    by_event = pd.DataFrame(values).groupby(event_ids).sum().to_numpy()
    events = len(by_event)
    rng = np.random.default_rng(seed)
    if events < FEWEST_EVENTS:
        return None
    return np.array(
        [by_event[rng.integers(events, size=events)].sum(axis=0) for _ in range(RESAMPLES)]
    )


def interval(draws: FloatArray) -> FloatArray:
    """The middle 95% of each column, as rows low and high. Infinite draws are allowed."""
    ranked = np.sort(draws, axis=0)
    return ranked[[int(0.025 * len(ranked)), int(0.975 * len(ranked)) - 1]]
