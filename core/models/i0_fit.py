"""The smoothed curve of one I0, from its own points or with those of its neighbours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..intensity import roman
from ..settings.fitting import BetaBinomialSettings
from .bins import BinCounts
from .priors import Prior
from .smoothers import PowerLaw, SmootherError, falls_with_distance, fit_power_law


@dataclass(frozen=True)
class I0Fit:
    """The curve for one I0, and the I0 whose points it rests on."""

    curve: PowerLaw
    data_from: tuple[int, ...]

    def __post_init__(self) -> None:
        if not self.data_from or not all(type(k) is int and 1 <= k <= 12 for k in self.data_from):
            raise InputError("A curve must rest on the data of some I0 from 1 to 12.")


def fit_i0(i0: int, counts: BinCounts, prior: Prior, settings: BetaBinomialSettings) -> I0Fit:
    """Smooth the posterior means of one I0, taking in its neighbours until the data suffice."""
    with_data = [int(k) + 1 for k in np.flatnonzero(counts.points.sum(axis=1))]
    if not with_data:
        raise SmootherError("No point is left to fit. Choose another rule for half degrees.")
    for reach in sorted({abs(other - i0) for other in with_data}):
        data_from = tuple(other for other in with_data if abs(other - i0) <= reach)
        points, kept, lost = counts.pooled(data_from)
        filled = np.flatnonzero(points)
        distance_km = settings.bin_distances_km(filled)
        alpha, beta = prior(i0, distance_km)
        mean = (alpha + kept[filled]) / (alpha + beta + kept[filled] + lost[filled])
        weights = points[filled] if settings.weights == "points" else np.ones(len(filled))
        if points.sum() >= settings.min_points and falls_with_distance(distance_km, mean, weights):
            break
    try:
        curve = fit_power_law(settings.smoother, distance_km, mean, weights, settings.cap)
    except SmootherError as error:
        raise SmootherError(f"I0 {', '.join(map(roman, data_from))}: {error}") from None
    return I0Fit(curve, data_from)
