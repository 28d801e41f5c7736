"""The world's larger rivers, from the CIA's World Data Bank II. They are good to a few km."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ..support.about import RESOURCES
from ..support.arrays import FloatArray, IntArray
from .grid import Grid

FILE = RESOURCES / "landscape" / "rivers.npz"
STEPS_PER_DEGREE = 250


@lru_cache(maxsize=1)
def _rivers() -> tuple[FloatArray, IntArray, IntArray]:
    """Return all the points, as latitudes and longitudes, and each line's first and its length."""
    with np.load(FILE) as packed:
        points = np.cumsum(packed["steps"], axis=1).T / STEPS_PER_DEGREE
        lengths = packed["lengths"]
    return points, np.cumsum(lengths) - lengths, lengths


def rivers_in(area: Grid) -> list[FloatArray]:
    """Return the lines that have a point in an area, as rows of latitude and longitude."""
    points, firsts, lengths = _rivers()
    is_near = np.logical_or.reduceat(area.contains(points[:, 0], points[:, 1]), firsts)
    rows = np.flatnonzero(is_near & (lengths > 1))
    return [points[firsts[row] : firsts[row] + lengths[row]] for row in rows]
