"""Curves that give the binomial parameter p at any distance, and their least-squares fit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...settings.fitting import SMOOTHERS
from ...support.arrays import FloatArray
from ...support.errors import InputError, check_choice, check_number

FEWEST_BINS = 3
_MAX_EVALUATIONS = 2000
_TRIAL_SCALES = np.geomspace(1e-3, 1e4, 57)
# At the upper bounds the shifted law has become an exponential, which suits some data.
_LOG_BOUNDS = (np.log([1e-9, 1e-4]), np.log([1e5, 1e5]))


class SmootherError(InputError):
    """The curve could not be fitted."""


@dataclass(frozen=True)
class PowerLaw:
    """p(d) = (c / d) ** exponent, or (c / (c + d)) ** exponent when shifted; at most `cap`.

    >>> float(PowerLaw("shifted", scale_km=10, exponent=0.5, cap=0.98)(np.array(30.0)))
    0.5
    """

    form: str
    scale_km: float
    exponent: float
    cap: float

    def __post_init__(self) -> None:
        check_choice("The smoother", self.form, SMOOTHERS)
        check_number("The smoother's scale", self.scale_km, 1e-12, 1e9, "km")
        check_number("The smoother's exponent", self.exponent, 1e-6, 1e6)
        check_number("The smoother's cap", self.cap, 0.5, 1)

    def __call__(self, distance_km: FloatArray) -> FloatArray:
        log_p = _log_p(self.form, self.scale_km, self.exponent, distance_km)
        return np.exp(np.minimum(log_p, np.log(self.cap)))


def _log_p(form: str, scale_km: Any, exponent: float, distance_km: FloatArray) -> FloatArray:
    if form == "shifted":
        return -exponent * np.log1p(distance_km / scale_km)
    return -exponent * np.log(np.maximum(distance_km, 1e-12) / scale_km)


def falls_with_distance(
    distance_km: FloatArray, p: FloatArray, weights: FloatArray, fewest_bins: int = FEWEST_BINS
) -> bool:
    """Whether there are enough bins for a curve, and their p declines against ln(distance)."""
    if len(distance_km) < fewest_bins:
        return False
    return bool(np.polyfit(np.log(distance_km), p, 1, w=np.sqrt(weights))[0] < -0.01)


def fit_power_law(
    form: str,
    distance_km: FloatArray,
    p: FloatArray,
    weights: FloatArray,
    cap: float,
    fewest_bins: int = FEWEST_BINS,
) -> PowerLaw:
    """Weighted least squares on p. As in the papers, the cap is applied after the fit.

    Inside the fit it would let a curve hide a poorly matched near bin under the plateau.
    """
    if not falls_with_distance(distance_km, p, weights, fewest_bins):
        raise SmootherError(
            "The smoother cannot converge: intensity must fall with distance over at least "
            "{fewest_bins} distance bins, and the data fill {number}.",
            "Check the epicentres and coordinates, choose narrower bins, or add data.",
            fewest_bins=fewest_bins,
            number=len(p),
        )
    root_weights = np.sqrt(weights / weights.mean())

    def residuals(logs: FloatArray) -> FloatArray:
        log_p = _log_p(form, np.exp(logs[0]), np.exp(logs[1]), distance_km)
        return root_weights * (np.exp(np.minimum(log_p, 5)) - p)

    def slopes(logs: FloatArray) -> FloatArray:
        scale_km, exponent = np.exp(logs)
        log_p = _log_p(form, scale_km, exponent, distance_km)
        by_scale = exponent * distance_km / (distance_km + scale_km * (form == "shifted"))
        return (root_weights * np.exp(np.minimum(log_p, 5)))[:, None] * np.column_stack(
            [by_scale, log_p]
        )

    # ln p is linear in the exponent, so each trial scale has a best one; start from the best pair.
    scales_km = distance_km.min() * _TRIAL_SCALES[:, None]
    shapes = _log_p(form, scales_km, 1.0, distance_km)
    exponents = np.maximum((weights * shapes) @ np.log(p) / (shapes**2 @ weights), 1e-3)[:, None]
    best = np.argmin((np.exp(np.minimum(exponents * shapes, 5)) - p) ** 2 @ weights)
    start = np.log([scales_km[best, 0], exponents[best, 0]])
    start = np.clip(start, _LOG_BOUNDS[0] + 0.1, _LOG_BOUNDS[1] - 0.1)
    from scipy.optimize import least_squares

    fit = least_squares(
        residuals, start, slopes, _LOG_BOUNDS, xtol=1e-9, ftol=1e-9, max_nfev=_MAX_EVALUATIONS
    )
    if not fit.success:
        raise SmootherError(
            "The smoother did not converge.", "Choose the other smoother or another bin width."
        )
    scale_km, exponent = (float(f"{value:.8g}") for value in np.exp(fit.x))
    return PowerLaw(form, scale_km, exponent, cap)
