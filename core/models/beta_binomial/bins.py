"""Observations summed by I0 and distance bin: all that a beta-binomial fit needs of them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...intensity import DEGREES, degree_weights
from ...support.arrays import FloatArray
from ...support.errors import InputError
from ..points import DecayPoints


class Pooled(NamedTuple):
    """By bin: the points, the degrees that they kept and those that they lost."""

    points: FloatArray
    kept: FloatArray
    lost: FloatArray


@dataclass(frozen=True, eq=False)
class BinCounts:
    """Row I0 - 1, column bin: the weight of the points, and the sum of their degrees.

    A degree above I0 is counted as I0.
    """

    points: FloatArray
    degrees: FloatArray

    def __post_init__(self) -> None:
        points = self.points
        degrees = self.degrees
        if not (
            points.ndim == 2
            and len(points) == 12
            and degrees.shape == points.shape
            and np.isfinite(points).all()
            and ((degrees >= 0) & (degrees <= points * DEGREES[:, None] + 1e-3)).all()
        ):
            raise InputError("The counts by distance bin do not add up.")

    @classmethod
    def of(cls, points: DecayPoints, bin_km: float, half_degrees: str) -> BinCounts:
        bins = points.bins(bin_km)
        at_epicentre = degree_weights(points.i0, half_degrees)
        at_site = degree_weights(points.intensity, half_degrees)
        at_site *= points.copies(half_degrees)[:, None]
        weight = at_epicentre * at_site.sum(axis=1, keepdims=True)
        clipped = at_epicentre * (at_site @ np.minimum.outer(DEGREES, DEGREES))
        sums = (np.array([np.bincount(bins, row) for row in each.T]) for each in (weight, clipped))
        return cls(*(each.round(6) for each in sums))

    def __add__(self, other: BinCounts) -> BinCounts:
        size = max(self.points.shape[1], other.points.shape[1])
        return BinCounts(
            _padded(self.points, size) + _padded(other.points, size),
            _padded(self.degrees, size) + _padded(other.degrees, size),
        )

    def pooled(self, i0s: tuple[int, ...]) -> Pooled:
        rows = np.array(i0s) - 1
        points = self.points[rows]
        kept = self.degrees[rows].sum(axis=0)
        return Pooled(points.sum(axis=0), kept, np.maximum(DEGREES[rows] @ points - kept, 0))

    def to_json(self) -> dict[str, Any]:
        return {
            name: [np.trim_zeros(row.round(6), "b").tolist() for row in table]
            for name, table in (("points", self.points), ("degrees", self.degrees))
        }

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> BinCounts:
        size = max(len(row) for row in content["points"])
        points, degrees = (
            np.array([_padded(np.array(row, dtype=float), size) for row in content[name]])
            for name in ("points", "degrees")
        )
        return cls(points, degrees)


def _padded(values: FloatArray, size: int) -> FloatArray:
    return np.pad(values, [(0, 0)] * (values.ndim - 1) + [(0, size - values.shape[-1])])
