"""Fitting and updating the beta-binomial model (Zonno et al. 2009, step 4)."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...intensity import UNSTATED_SCALE
from ...observations import Observations
from ...scores import point_scores
from ...settings import controls
from ...settings.fitting import BetaBinomialSettings
from ...support.errors import InputError
from ...support.messages import Message, all_of, count, some
from ...support.progress import SILENT, Progress
from ..fitted import Fitted, Measured, measured, with_scale
from ..info import ModelInfo
from .bin_trials import folds_of, smoothed_forecasts
from .bins import BinCounts
from .i0_fit import I0Fit, fit_i0
from .model import BetaBinomial
from .named_priors import named_prior
from .priors import Prior
from .smoothers import SmootherError

_BIN_WIDTHS_KM = (0.1, 0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 15.0, 20.0, 30.0, 50.0)


def fit_beta_binomial(
    observations: Observations,
    settings: BetaBinomialSettings | None = None,
    info: ModelInfo | None = None,
    progress: Progress = SILENT,
    prior: Prior | None = None,
) -> Fitted[BetaBinomial]:
    """Fit the model in which the degree at a site is binomial from 0 to I0, in each distance bin.

    Args:
        observations: The felt reports of earthquakes that have an epicentre and an I0.
        settings: The bins, the prior and the curve that smooths them.
        info: The name, the region and the credit that the model is to have.
        progress: Is told the share that is done, and can cancel.
        prior: One to use in place of that which the `settings` name.

    Raises:
        InputError: If no point is usable, or intensity does not fall with distance.
    """
    settings = settings or BetaBinomialSettings()
    info = with_scale(info, observations)
    if settings.choose_bin:
        bin_km = _best_bin_km(observations, settings, progress.part(0, 0.8))
        settings = replace(settings, bin_km=bin_km)
        progress = progress.part(0.8, 1)
    used, points = _measure(observations, settings, progress.part(0, 0.7))
    prior = prior or named_prior(points, settings)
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
    """Add earthquakes to a model. The result is that of fitting all at once under its prior.

    Args:
        model: A fitted model, which is left as it is.
        observations: The felt reports of earthquakes that it has not seen.
        progress: Is told the share that is done, and can cancel.

    Raises:
        InputError: If the reports are on another scale, or the model already holds them.
    """
    info = with_scale(model.info, observations)
    settings = model.settings
    if info.scale != UNSTATED_SCALE and set(observations.scales) - {info.scale}:
        raise InputError(
            "The model is on the {scale} scale and {origin} on {scales}.",
            "If they may be read as {scale}, state that scale ({control}).",
            scale=info.scale,
            origin=observations.origin,
            scales=all_of(observations.scales),
            control=controls.SCALE,
        )
    used, points = _measure(observations, settings, progress.part(0, 0.7))
    if seen := info.seen(used.events):
        raise InputError(
            "The model already holds {events} of {origin} ({ids}), which would count twice.",
            "Update it with new events only.",
            events=count(len(seen), "event"),
            origin=observations.origin,
            ids=some(seen),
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
) -> Measured:
    used, points = measured(
        observations,
        ("i0",),
        settings.max_distance_km,
        progress,
        settings.ellipses,
        settings.bin_km,
    )
    with_strike = int(used.events["strike"].notna().sum())
    if with_strike and settings.ellipses != "none":
        as_points = with_strike - len(np.unique(points.field[points.on_rupture]))
        if as_points:
            used = used.noting(
                Message(
                    "Of {events} with a strike, {as_points} count as points: their rupture has no "
                    "known length, or is too short for an ellipse in these bins.",
                    events=count(with_strike, "event"),
                    as_points=as_points,
                )
            )
    return Measured(used, points)


def _best_bin_km(
    observations: Observations, settings: BetaBinomialSettings, progress: Progress
) -> float:
    """The width with the lowest log score on held-out events, among those that suit the reach."""
    points = _measure(observations, settings, progress.quiet).points
    scores = {}
    reach_km = np.quantile(points.distance_km, 0.9)
    widths = [km for km in _BIN_WIDTHS_KM if reach_km / 150 <= km <= reach_km / 4]
    for number, bin_km in enumerate(widths):
        progress(number / len(widths))
        trial = replace(settings, bin_km=bin_km)
        if observations.events["strike"].notna().any():  # the ellipses follow the bin width
            points = _measure(observations, trial, progress.quiet).points
        probabilities = np.zeros((len(points.i0), 12))
        with suppress(SmootherError):  # a width that cannot be fitted is no candidate
            for test in folds_of(points.field, 5, np.random.default_rng(0)):
                train = points.select(~test)
                prior = named_prior(train, trial)
                probabilities[test] = smoothed_forecasts(train, points.select(test), trial, prior)
            scores[bin_km] = point_scores(probabilities, points.intensity)["log_score"].mean()
    if not scores:
        raise SmootherError("There are too few data to choose a bin width.", "Give one instead.")
    return min(scores, key=lambda bin_km: scores[bin_km])


def _fit_all(
    counts: BinCounts, prior: Prior, settings: BetaBinomialSettings, progress: Progress
) -> tuple[I0Fit, ...]:
    fits = []
    for i0 in range(1, 13):
        progress((i0 - 1) / 12)
        fits.append(fit_i0(i0, counts, prior, settings))
    return tuple(fits)
