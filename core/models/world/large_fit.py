"""Fitting the curve for large earthquakes, in which every field counts about the same.

Fields on another scale, such as JMA's, can be *lenders*. Each lender has its own thresholds,
level, decay and spread, so its degrees are never converted. It shares the terms for depth.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from ...settings.sources import SURVEYS
from ...support.arrays import FloatArray
from ...support.progress import Progress
from ..spatial_probit.fisher_scoring import NormalPrior, most_probable
from .curve_fit import SIMPLE_CURVES, WorldData, by_group, likelihood_of
from .large import SETTING_TERMS, TERMS, LargeCurve, terms


class _Term(NamedTuple):
    """A coefficient's starting value and least one, and its standard deviations.

    `doubt` is that about the start, `adapting` that about a model which is being adapted to a
    region, and `lending` that by which a lender may differ.
    """

    start: float
    lowest: float
    doubt: float
    adapting: float
    lending: float = 0.0


# The starts are those of Allen, Wald & Worden (2012), which has no terms for depth or setting.
# With no coefficient below its least, no degree becomes likelier in a smaller earthquake.
_PRIORS = {
    "level": _Term(8.05, -np.inf, 1.0, 0.5, 3.0),
    "magnitude": _Term(0.03, 0.02, 0.3, 0.1, 0.5),
    "great": _Term(0.03, 0.02, 0.3, 0.05, 0.5),
    "spreading": _Term(1.107, 0.5, 0.3, 0.12, 0.5),
    "absorption": _Term(0.0, 0.0, 0.15, 0.08, 0.3),
    "shallow": _Term(0.0, 0.0, 0.3, 0.05),
    "deep": _Term(0.3, 0.0, 0.5, 0.05),
    "stable": _Term(0.3, -np.inf, 0.5, 0.1),
    "interface": _Term(0.0, -np.inf, 0.3, 0.1, 0.5),
    "slab": _Term(0.2, -np.inf, 0.3, 0.1),
}
_TERM: Any = _Term(*np.array([_PRIORS[name] for name in TERMS]).T)  # each entry an array, by term
_WEB_DOUBT = 0.5  # degrees by which web fields may differ from surveyed ones
_SPREAD, _SPREAD_DOUBT = 0.9, 0.3  # in degrees; the doubt is of its logarithm
_WIDTH_DOUBT = 0.15
_LENDERS_WIDTH_DOUBT = 0.5
_NARROWEST = 0.25
_EXTRA_SPREAD = 0.2  # for the differences between earthquakes that the fit has used up


class LargeFit(NamedTuple):
    """`web` is what web fields add to the mean, and `amounts` those of the data's patterns."""

    mean: FloatArray
    web: float
    amounts: FloatArray
    widths: FloatArray
    spread: float


def _root(doubts: list[FloatArray]) -> FloatArray:
    return block_diag(*(np.diag(1 / np.asarray(each, dtype=float)) for each in doubts))


def _width_doubts(doubt: float) -> FloatArray:
    """The data hold felt reports only, so they cannot tell the width of degree II."""
    return np.array([0.001, *[doubt] * 9])


def _terms(data: WorldData) -> FloatArray:
    return terms(
        dict(zip(SETTING_TERMS, data.chances.T)), data.magnitude, data.depth_km, data.distance_km
    )


def _falling(mean: FloatArray) -> FloatArray:
    """Limit the gains with depth to the spreading, so that the mean never rises with distance."""
    most = mean[TERMS.index("spreading")]
    return np.where(np.isin(TERMS, ("shallow", "deep")), np.minimum(mean, most), mean)


def fit_large(data: WorldData, progress: Progress) -> LargeFit:
    """Fit from the published start. A point's `survey` is one of `SURVEYS`, or a lender's name."""
    lenders = sorted(set(data.survey) - set(SURVEYS))
    group = pd.Index(lenders).get_indexer(data.survey) + 1
    groups = len(lenders) + 1
    shared = _terms(data)
    is_own = _TERM.lending > 0
    departures = by_group(shared[:, is_own], group, groups)[:, is_own.sum() :]
    mean_terms = np.column_stack([shared, data.survey == "web", departures])
    free = mean_terms.shape[1] - len(TERMS) + data.patterns.shape[1]
    prior = NormalPrior(
        np.concatenate(
            [
                _TERM.start,
                np.zeros(free),
                *[SIMPLE_CURVES.widths] * groups,
                [np.log(_SPREAD)] * groups,
            ]
        ),
        _root(
            [
                _TERM.doubt,
                np.array([_WEB_DOUBT]),
                *[_TERM.lending[is_own]] * len(lenders),
                np.ones(data.patterns.shape[1]),
                _width_doubts(_WIDTH_DOUBT),
                *[_width_doubts(_LENDERS_WIDTH_DOUBT)] * len(lenders),
                np.full(groups, _SPREAD_DOUBT),
            ]
        ),
        np.concatenate(
            [_TERM.lowest, [-np.inf] * free, [_NARROWEST] * 10 * groups, [-np.inf] * groups]
        ),
    )
    x = most_probable(likelihood_of(data, mean_terms, group, groups), prior, progress).round(5)
    sizes = len(TERMS), 1, departures.shape[1], data.patterns.shape[1], 10 * groups
    mean, web, _, amounts, widths, log_spreads = np.split(x, np.cumsum(sizes))
    spread = round(float(np.hypot(np.exp(log_spreads[0]), _EXTRA_SPREAD)), 5)
    return LargeFit(_falling(mean), float(web[0]), amounts, widths[:10], spread)


def adapted(curve: LargeCurve, data: WorldData, progress: Progress) -> LargeCurve:
    """Return a curve that has moved towards some fields of its own kind of survey."""
    prior = NormalPrior(
        np.concatenate([curve.mean, curve.widths, [np.log(curve.spread)]]),
        _root([_TERM.adapting, _width_doubts(_WIDTH_DOUBT), np.array([_SPREAD_DOUBT / 2])]),
        np.concatenate([np.minimum(_TERM.lowest, curve.mean), [_NARROWEST] * 10, [-np.inf]]),
    )
    likelihood = likelihood_of(data, _terms(data), np.zeros(len(data.field), dtype=int), 1)
    x = most_probable(likelihood, prior, progress).round(5)
    extra_spread = max(0.15, 0.4 / np.sqrt(len(set(data.field))))
    spread = round(float(np.hypot(np.exp(x[-1]), extra_spread)), 5)
    return replace(curve, mean=_falling(x[: len(TERMS)]), widths=x[len(TERMS) : -1], spread=spread)
