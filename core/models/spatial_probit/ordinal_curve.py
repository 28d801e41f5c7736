"""The spatial probit's forecast before any report: an ordered probit with a flexible decay.

P(I <= k) = Φ((cut_k - mean) / spread), on a scale of about one unit a degree.

- The mean falls along straight pieces in ln(distance). Their slopes are never negative, and run
  from one set for the smallest earthquakes to another for the largest.
- Further properties of the earthquake, such as its depth, shift the mean by distance.
- Each degree has its own width, and with I0 the degrees about I0 have an extra one.
- ln(spread) changes with size and distance.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...support.arrays import FloatArray
from ...support.errors import InputError

KNOTS_KM = np.array([0, 0.5, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512])
_SOFTENING_KM = 0.5
_KNOTS = np.log(KNOTS_KM + _SOFTENING_KM)
HATS = 4
ABOUT_I0 = np.array([-1, 0, 1])

# The parts of the vector of parameters, and the size of each.
PARTS = {
    "level": 3,
    "small_slopes": len(KNOTS_KM),
    "large_slopes": len(KNOTS_KM),
    "anomaly": HATS,
    "depth": HATS,
    "widths": 10,
    "widths_about_i0": len(ABOUT_I0),
    "spread": 2 + HATS,
}
_ENDS = np.cumsum(list(PARTS.values()))
SLICES = {name: slice(end - size, end) for (name, size), end in zip(PARTS.items(), _ENDS)}
MEAN = slice(0, _ENDS[4])
CUTS = slice(_ENDS[4], _ENDS[6])
SPREAD = SLICES["spread"]


def _cut_terms() -> FloatArray:
    """By I0 (0 for none) and by cut above the degrees I to XI: how much of each width is in it."""
    cut = np.arange(1, 12)[:, None]
    degree = np.arange(2, 12)
    own = 1.0 * ((degree > 5) & (degree <= cut)) - ((degree <= 5) & (degree > cut))
    terms = [np.hstack([own, (cut >= i0 + ABOUT_I0) * bool(i0)]) for i0 in range(13)]
    return np.array(terms)


CUT_TERMS = _cut_terms()
MIDDLE_CUT = 5.5  # between V and VI; it pins the scale


def ramps(distance_km: FloatArray) -> FloatArray:
    """How much of each piece of ln(distance) lies within each distance. The last has no end."""
    return np.clip(
        np.log(distance_km + _SOFTENING_KM)[:, None] - _KNOTS, 0, np.diff(_KNOTS, append=np.inf)
    )


@dataclass(frozen=True, eq=False)
class OrdinalCurve:
    """`size_range` and `near_far_km` are those of the data, and nothing bends outside them.

    The mean follows the size by `per_size` degrees a unit, besides what the parameters add.
    """

    by_i0: bool
    per_size: float
    size_range: tuple[float, float]
    near_far_km: tuple[float, float]
    parameters: FloatArray
    extra_spread: float = 0.0

    def __post_init__(self) -> None:
        numbers = np.array(
            [
                self.per_size,
                *self.size_range,
                *self.near_far_km,
                self.extra_spread,
                *self.parameters,
            ],
            dtype=float,
        )
        is_sound = len(self.parameters) == _ENDS[-1] and (np.abs(numbers) < 1e5).all()
        is_ordered = (
            self.size_range[0] < self.size_range[1]
            and 0 < self.near_far_km[0] < self.near_far_km[1]
        )
        if not (
            is_sound
            and is_ordered
            and (np.diff(self.cuts) > 0).all()
            and np.abs(self.parameters[SPREAD]).max() < 10
        ):
            raise InputError("The curve's numbers are not in order.")

    @cached_property
    def cuts(self) -> FloatArray:
        return MIDDLE_CUT + CUT_TERMS @ self.parameters[CUTS]

    def terms(
        self, size: FloatArray, anomaly: FloatArray, depth: FloatArray, distance_km: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """What the parameters of the mean, and those of ln(spread), are multiplied by."""
        low, high = self.size_range
        large = np.clip((size - low) / (high - low), 0, 1)[:, None]
        near, far = np.log(self.near_far_km)
        place = np.clip((np.log(np.maximum(distance_km, 1e-3)) - near) / (far - near), 0, 1)
        hats = np.maximum(0, 1 - np.abs(place[:, None] * (HATS - 1) - np.arange(HATS)))
        pieces = ramps(distance_km)
        ones = np.ones_like(large)
        centred = 2 * large - 1
        level = [ones, centred, centred**2]
        mean = [
            *level,
            -pieces * (1 - large),
            -pieces * large,
            hats * anomaly[:, None],
            hats * depth[:, None],
        ]
        return np.hstack(mean), np.hstack([ones, centred, hats])

    def standard_cuts(
        self, size: float, anomaly: float, depth: float, distance_km: FloatArray
    ) -> FloatArray:
        """For one earthquake, (cut - mean) / spread at each distance. An I0 must be whole."""
        same = np.ones(len(distance_km))
        mean_terms, spread_terms = self.terms(
            size * same, anomaly * same, depth * same, distance_km
        )
        mean = self.per_size * size + mean_terms @ self.parameters[MEAN]
        spread = np.hypot(np.exp(spread_terms @ self.parameters[SPREAD]), self.extra_spread)
        return (self.cuts[int(size) if self.by_i0 else 0] - mean[:, None]) / spread[:, None]
