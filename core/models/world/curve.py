"""The world model's mean intensity, and the degrees about it.

P(I <= k) = Φ((cut_k - mean) / spread). The mean runs along straight pieces in magnitude and in
ln(4 km + distance to the rupture). No slope is negative and the spread is constant, so no degree
becomes likelier farther away, deeper, or in a smaller earthquake. Smaller earthquakes may decay
faster, which is how great ones saturate near the fault.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...support.arrays import FloatArray
from ...support.errors import InputError
from ..spatial_probit.ordinal_curve import CUT_TERMS, MIDDLE_CUT

_MAGNITUDES = np.array([-2, 4.5, 5.5, 6.5, 7.5, 9])  # nothing grows beyond the last
_DISTANCES_KM = np.array([0, 5, 12, 25, 50, 100, 200, 400, np.inf])
_BROAD_MAGNITUDES = np.array([3, 6, 9])
_BROAD_DISTANCES_KM = np.array([0, 25, 100, 400])
_SOFTENING_KM = 4.0
_MIDDLE = np.array([5.5]), np.array([30.0])  # where the mean is the first coefficient

# How many coefficients there are of each kind.
PARTS = {"level": 1, "magnitude": 5, "distance": 8, "both": 6}
_ENDS = np.cumsum(list(PARTS.values())).tolist()
WIDTH_TERMS = CUT_TERMS[0, :, :10]  # by cut: how much of the width of II to XI is in it

# Only places that felt an earthquake report it, so the data say nothing of where it ends. By
# magnitude, the distance from which the mean loses two more degrees for each such distance.
_FADES_FROM_KM = (2, 3.5, 5, 7.5, 9), (40, 200, 300, 600, 900)
_SMALLEST = 3.0


class _Pieces:
    """The stretches between some knots."""

    def __init__(self, knots: FloatArray) -> None:
        self.starts = knots[:-1, None]
        self.lengths = np.diff(knots)[:, None]

    def below(self, values: FloatArray) -> FloatArray:
        """Return how much of each stretch lies below each value, as (stretches, values)."""
        return np.minimum(np.maximum(values - self.starts, 0), self.lengths)

    def above(self, values: FloatArray) -> FloatArray:
        return self.lengths - self.below(values)


_SIZES = _Pieces(_MAGNITUDES)
_BROAD_SIZES = _Pieces(_BROAD_MAGNITUDES)
_RINGS = _Pieces(np.log(_DISTANCES_KM + _SOFTENING_KM))
_BROAD_RINGS = _Pieces(np.log(_BROAD_DISTANCES_KM + _SOFTENING_KM))


def _losses(magnitude: FloatArray, distance_km: FloatArray) -> FloatArray:
    """Return by point how much smaller and farther it is than the largest and nearest can be.

    One magnitude may stand for all the points. The first column, that of the level, is 0.
    """
    log_km = np.log(distance_km + _SOFTENING_KM)
    both = _BROAD_SIZES.above(magnitude)[:, None] * _BROAD_RINGS.below(log_km)
    losses = np.zeros((_ENDS[-1], len(log_km)))
    losses[_ENDS[0] : _ENDS[1]] = _SIZES.above(magnitude)
    losses[_ENDS[1] : _ENDS[2]] = _RINGS.below(log_km)
    losses[_ENDS[2] :] = both.reshape(PARTS["both"], len(log_km))
    return losses.T


_MIDDLE_LOSSES = _losses(*_MIDDLE)


def terms(magnitude: FloatArray, distance_km: FloatArray) -> FloatArray:
    """What the coefficients of the mean are multiplied by."""
    gains = _MIDDLE_LOSSES - _losses(magnitude, distance_km)
    gains[:, 0] = 1
    return gains


def fading(magnitude: Any, distance_km: FloatArray) -> FloatArray:
    """The degrees that are lost where the data end: far away, and in the smallest earthquakes."""
    far = np.maximum(distance_km / np.interp(magnitude, *_FADES_FROM_KM) - 1, 0)
    return 2 * far + np.maximum(_SMALLEST - magnitude, 0)


@dataclass(frozen=True, eq=False)
class SurveyCurves:
    """How one kind of survey rates earthquakes: `means` has the coefficients for each setting."""

    means: dict[str, FloatArray]
    widths: FloatArray
    spread: float

    def __post_init__(self) -> None:
        is_sound = all(
            mean.shape == (sum(PARTS.values()),) and (mean[1:] >= 0).all() and abs(mean).max() < 100
            for mean in self.means.values()
        )
        has_widths = self.widths.shape == (10,) and (np.abs(self.widths - 10) < 10).all()
        if not (is_sound and has_widths and "active" in self.means and 0.01 < self.spread < 10):
            raise InputError("The curve's numbers are not in order.")

    def standard_cuts(
        self, setting: str, magnitude: FloatArray, distance_km: FloatArray, shift: Any
    ) -> FloatArray:
        """(cut - mean) / spread. A setting with no curve of its own has that of active crust."""
        mean = terms(magnitude, distance_km) @ self.means.get(setting, self.means["active"])
        mean += shift - fading(magnitude, distance_km)
        return (MIDDLE_CUT + WIDTH_TERMS @ self.widths - mean[:, None]) / self.spread

    def lowered(self, degrees: float) -> SurveyCurves:
        level = degrees * np.eye(sum(PARTS.values()))[0]
        return replace(self, means={k: (mean - level).round(5) for k, mean in self.means.items()})

    def to_json(self) -> dict[str, Any]:
        means = {setting: mean.tolist() for setting, mean in self.means.items()}
        return {"means": means, "widths": self.widths.tolist(), "spread": self.spread}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> SurveyCurves:
        means = {name: np.array(mean, dtype=float) for name, mean in content["means"].items()}
        return cls(means, np.array(content["widths"], dtype=float), float(content["spread"]))
