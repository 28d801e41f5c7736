"""The nearest of some points. A small search spares the tenth of a second of scipy's import."""

from __future__ import annotations

import numpy as np

from ..support.arrays import FloatArray, IntArray

_FEW_PAIRS = 100_000


def straight_distances(first: FloatArray, second: FloatArray) -> FloatArray:
    """In a straight line, from each row of the first to each row of the second."""
    return np.sqrt(sum((own[:, None] - other) ** 2 for own, other in zip(first.T, second.T)))


def nearest(
    among: FloatArray, places: FloatArray, number: int = 1, within: float = np.inf
) -> tuple[FloatArray, IntArray]:
    """By place and rank, the distances and the rows of `among`.

    Where too few are `within` reach, the distance is infinite and the row is one past the last.
    """
    if number == 1 and 0 < len(among) * len(places) <= _FEW_PAIRS:
        apart = straight_distances(places, among)
        least = apart.min(axis=1, keepdims=True)
        rows = apart.argmin(axis=1)[:, None]
        return np.where(least < within, least, np.inf), np.where(least < within, rows, len(among))
    from scipy.spatial import cKDTree

    return tuple(cKDTree(among).query(places, range(1, number + 1), distance_upper_bound=within))
