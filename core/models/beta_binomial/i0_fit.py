"""The smoothed curve of one I0, from its own points or with those of its neighbours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...intensity import roman
from ...settings.fitting import BetaBinomialSettings
from ...support.errors import InputError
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
    if prior.own_reach_km:
        return _fit_on_prior(i0, counts, prior, settings)
    with_data = [int(k) + 1 for k in np.flatnonzero(counts.points.sum(axis=1))]
    if not with_data:
        raise SmootherError("No point is left to fit.", "Choose another rule for half degrees.")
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
        raise error.at("I0 " + ", ".join(map(roman, data_from))) from None
    return I0Fit(curve, data_from)


def _fit_on_prior(
    i0: int, counts: BinCounts, prior: Prior, settings: BetaBinomialSettings
) -> I0Fit:
    """Every bin that the prior reaches takes part, weighted by all that is known of it."""
    reached = round(prior.own_reach_km / settings.bin_km + 0.5)
    points, kept, lost = np.pad(counts.pooled((i0,)), [(0, 0), (0, reached)])
    bins = np.flatnonzero((np.arange(len(points)) < reached) | (points > 0))
    kept = kept[bins]
    lost = lost[bins]
    distance_km = settings.bin_distances_km(bins)
    alpha, beta = prior(i0, distance_km)
    alpha, beta = (np.where(bins < reached, each, 1e-3) for each in (alpha, beta))
    strength = alpha + beta + kept + lost
    curve = fit_power_law(
        settings.smoother, distance_km, (alpha + kept) / strength, strength, settings.cap
    )
    return I0Fit(curve, (i0,))
