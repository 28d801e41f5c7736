"""Fitting and updating the beta-binomial model (Zonno et al. 2009, step 4)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..intensity import UNSTATED_SCALE, roman
from ..observations import Observations, count, some
from ..progress import SILENT, Progress
from ..settings.fitting import BetaBinomialSettings
from .beta_binomial import BetaBinomial, I0Fit
from .bins import BinCounts, DecayPoints
from .fitted import Fitted, with_scale
from .info import ModelInfo
from .priors import Prior, UniformPrior, prior_from_other_i0
from .smoothers import SmootherError, falls_with_distance, fit_power_law


def fit_beta_binomial(
    observations: Observations,
    settings: BetaBinomialSettings | None = None,
    info: ModelInfo | None = None,
    progress: Progress = SILENT,
    prior: Prior | None = None,
) -> Fitted[BetaBinomial]:
    """Fit a model. `prior`, if given, takes the place of the one that `settings` names."""
    settings = settings or BetaBinomialSettings()
    info = with_scale(info, observations)
    used, points = _measure(observations, settings, progress.part(0, 0.7))
    prior = prior or make_prior(points, settings)
    counts = BinCounts.of(points, settings.bin_km, settings.half_degrees)
    model = BetaBinomial(
        info.including(used, points.distance_km.max()),
        settings,
        prior,
        counts,
        _fit_all(counts, prior, settings, progress.part(0.7, 1)),
        int((points.intensity > points.i0).sum()),
        settings.ellipses if points.on_rupture.any() else "none",
    )
    return Fitted(model, used)


def update_beta_binomial(
    model: BetaBinomial, observations: Observations, progress: Progress = SILENT
) -> Fitted[BetaBinomial]:
    """Add earthquakes to a model. The result is that of fitting all at once under its prior."""
    info, settings = with_scale(model.info, observations), model.settings
    if info.scale != UNSTATED_SCALE and set(observations.scales) - {info.scale}:
        raise InputError(
            f"The model is on the {info.scale} scale and {observations.origin} on "
            f"{' and '.join(observations.scales)}. If they may be read as {info.scale}, "
            "state that scale (--scale)."
        )
    used, points = _measure(observations, settings, progress.part(0, 0.7))
    if seen := info.seen(used.events):
        raise InputError(
            f"The model already holds {count(len(seen), 'event')} of {observations.origin} "
            f"({some(seen)}), which would count twice. Update it with new events only."
        )
    counts = model.counts + BinCounts.of(points, settings.bin_km, settings.half_degrees)
    updated = replace(
        model,
        info=info.including(used, points.distance_km.max()),
        counts=counts,
        fits=_fit_all(counts, model.prior, settings, progress.part(0.7, 1)),
        clipped=model.clipped + int((points.intensity > points.i0).sum()),
        fitted_ellipses=settings.ellipses if points.on_rupture.any() else model.fitted_ellipses,
    )
    return Fitted(updated, used)


def _measure(
    observations: Observations, settings: BetaBinomialSettings, progress: Progress
) -> tuple[Observations, DecayPoints]:
    used = replace(observations, notes=()).usable(("i0",))
    points = DecayPoints.measure(used, settings.ellipses, settings.bin_km, progress)
    with_strike = int(used.events["strike"].notna().sum())
    if with_strike and settings.ellipses != "none":
        as_points = with_strike - len(np.unique(points.field[points.on_rupture]))
        used = (
            used.noting(
                f"Of {count(with_strike, 'event')} with a strike, {as_points} count as points: "
                "their rupture has no known length, or is too short for an ellipse in these bins."
            )
            if as_points
            else used
        )
    if settings.max_distance_km is not None:
        near = points.distance_km <= settings.max_distance_km
        if not near.any():
            raise InputError(
                f"{observations.origin} has no usable points within {settings.max_distance_km:g} "
                "km of an epicentre. Raise the maximum distance, or check the coordinates."
            )
        if not near.all():
            far = (
                f"Left out {count((~near).sum(), 'point')} beyond {settings.max_distance_km:g} km."
            )
            used, points = used.select(near).noting(far), points.select(near)
    return used, points


def make_prior(points: DecayPoints, settings: BetaBinomialSettings) -> Prior:
    """The prior that the settings name."""
    if settings.prior == "uniform":
        return UniformPrior()
    return prior_from_other_i0(points, settings)


def _fit_all(
    counts: BinCounts, prior: Prior, settings: BetaBinomialSettings, progress: Progress
) -> tuple[I0Fit, ...]:
    fits = []
    for i0 in range(1, 13):
        progress((i0 - 1) / 12)
        fits.append(fit_i0(i0, counts, prior, settings))
    return tuple(fits)


def fit_i0(i0: int, counts: BinCounts, prior: Prior, settings: BetaBinomialSettings) -> I0Fit:
    """Smooth the posterior means of one I0, taking in its neighbours until the data suffice."""
    with_data = [int(k) + 1 for k in np.flatnonzero(counts.points.sum(axis=1))]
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
