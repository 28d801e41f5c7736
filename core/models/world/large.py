"""The world model's curve for large earthquakes, and how it joins that for small ones.

Large earthquakes are few, so their mean has few terms:

    level + magnitude and depth terms + setting term - spreading ln(D / h) - absorption R / 100 km

R is the distance to the rupture, and D² = R² + h².
The shaking saturates within h of the fault, and h grows with the magnitude.
The form follows Allen, Wald & Worden (2012), whose coefficients are where the fit starts.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from ...support.arrays import FloatArray
from ...support.errors import InputError
from ..correlation import Correlation
from ..spatial_probit.ordinal_curve import MIDDLE_CUT
from .curve import WIDTH_TERMS, fading
from .regions import Kernel

JOINED_BETWEEN = 4.8, 5.8  # the magnitudes over which this curve takes over
REGIONS = Kernel((600.0,), 0.3)
TERMS = (
    "level",  # the mean on the fault, at M 7 and 20 km of depth
    "magnitude",  # for each unit up to M 7
    "great",  # for each unit above M 7
    "spreading",
    "absorption",
    "shallow",  # for each e-fold of depth from 8 to 20 km
    "deep",  # for each e-fold from 20 to 150 km
    "stable",
    "interface",
    "slab",
)
SETTING_TERMS = TERMS[-3:]
_BEND = 7.0
_LARGEST = 9.5
_SHALLOW_KM = 8.0
_USUAL_KM = 20.0
_DEEP_KM = 150.0


def saturation_km(magnitude: Any) -> Any:
    """Return h. It is within 16% of that of Allen et al. from M 5 to 9, but a plain exponential."""
    return 3.6 * np.exp(0.8 * (np.minimum(magnitude, _LARGEST) - 6))


def terms(
    chances: Mapping[str, Any], magnitude: Any, depth_km: Any, distance_km: FloatArray
) -> FloatArray:
    """Return what the coefficients are multiplied by, with a column for each of `TERMS`.

    `chances` are those of the settings; one with no term of its own counts as active crust.
    At one distance, a deeper earthquake shakes harder.
    The depth is softened as the distance is, and counts only up to that distance.
    So above the rupture a deeper earthquake is never the stronger one.
    """
    near_km = saturation_km(magnitude)
    softened_km = np.hypot(distance_km, near_km)
    counted_km = np.hypot(np.minimum(depth_km, distance_km), near_km)
    depth = np.log(np.minimum(np.maximum(counted_km, _SHALLOW_KM), _DEEP_KM) / _USUAL_KM)
    columns = (
        1.0,
        np.minimum(magnitude - _BEND, 0),
        np.maximum(np.minimum(magnitude, _LARGEST) - _BEND, 0),
        -np.log(softened_km / near_km),
        -distance_km / 100,
        np.minimum(depth, 0),
        np.maximum(depth, 0),
        *(chances.get(name, 0.0) for name in SETTING_TERMS),
    )
    table = np.empty((len(depth), len(TERMS)))
    for number, column in enumerate(columns):
        table[:, number] = column
    return table


@dataclass(frozen=True, eq=False)
class LargeCurve:
    """How one kind of survey rates large earthquakes.

    `mean` has a coefficient for each of `TERMS`, and `widths` the width of degrees II to XI.
    `knots` are those of the regional term.
    """

    mean: FloatArray
    widths: FloatArray
    spread: float
    knots: FloatArray
    correlation: Correlation

    def __post_init__(self) -> None:
        is_sound = self.mean.shape == (len(TERMS),) and np.abs(self.mean).max() < 100
        has_widths = self.widths.shape == (10,) and (np.abs(self.widths - 10) < 10).all()
        has_knots = (np.abs(self.knots) <= (90, 361, 1000)).all()
        if not (is_sound and has_widths and has_knots and 0.01 < self.spread < 10):
            raise InputError("The curve's numbers are not in order.")

    def standard_cuts(
        self,
        chances: Mapping[str, Any],
        magnitude: Any,
        depth_km: Any,
        distance_km: FloatArray,
        shift: Any,
    ) -> FloatArray:
        """Return (cut - mean) / spread, by distance and cut."""
        mean = terms(chances, magnitude, depth_km, distance_km) @ self.mean
        mean += shift - fading(magnitude, distance_km)
        return (MIDDLE_CUT + WIDTH_TERMS @ self.widths - mean[:, None]) / self.spread

    def lowered(self, degrees: float) -> LargeCurve:
        return replace(self, mean=(self.mean - degrees * np.eye(len(TERMS))[0]).round(5))

    def to_json(self) -> dict[str, Any]:
        return {
            "mean": dict(zip(TERMS, self.mean.tolist())),
            "widths": self.widths.tolist(),
            "spread": self.spread,
            "region": self.knots.tolist(),
            "correlation": asdict(self.correlation),
        }

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> LargeCurve:
        return cls(
            np.array([content["mean"][name] for name in TERMS], dtype=float),
            np.array(content["widths"], dtype=float),
            float(content["spread"]),
            np.array(content["region"], dtype=float).reshape(-1, 3),
            Correlation(**content["correlation"]),
        )
