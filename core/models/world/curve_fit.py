"""Fitting the world model's curves: the log score is minimised, under priors that tie them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from ...intensity import degree_weights
from ...support.arrays import Array, FloatArray, IntArray
from ...support.progress import Progress
from ..probit_likelihood import Component, ProbitLikelihood, cuts_about, open_ended
from ..spatial_probit.fisher_scoring import NormalPrior, most_probable
from ..spatial_probit.ordinal_curve import MIDDLE_CUT
from .curve import PARTS, WIDTH_TERMS, SurveyCurves, fading, terms

_SHARED_ERROR = 0.3  # n points of one field count as _WORTH n / (1 + this * (n - 1))
_WORTH = 1.5
_LEAST_DECAY = 0.15  # degrees for each e-fold of distance
_NOT_FELT_WIDTH = 3.0  # of degree II, which keeps I rare: the data hold felt reports only

# The law that a fit from nothing starts with, by part of the mean, and how unsure that is.
_SIMPLE = [[4.5], [1.5, 1.5, 1.4, 1.1, 0.5], [0.5, 0.9, 1.1, 1.2, 1.2, 1.2, 1.3, 1.5], [0.05] * 6]
_DOUBT = {"level": 0.8, "magnitude": 0.35, "distance": 0.45, "both": 0.15}
_NEIGHBOURS = 0.6  # the correlation of the slopes of neighbouring pieces

SIMPLE_CURVES = SurveyCurves(
    {"active": np.concatenate(_SIMPLE)}, np.array([_NOT_FELT_WIDTH, *[1.0] * 9]), 0.8
)


class Ties(NamedTuple):
    """How far curves may move, in `_DOUBT`: all, those of a survey or a setting, and each."""

    together: float
    by_kind: float
    alone: float


FROM_NOTHING = Ties(1.0, 0.42, 0.21)
FROM_A_MODEL = Ties(0.5, 0.15, 0.1)


@dataclass(frozen=True, eq=False)
class WorldData:
    """One entry a point. `shift` is a known part of the mean, and `patterns` unknown ones.

    `setting` is the likeliest, and `chances` has a column for each setting that has a term.
    """

    field: IntArray
    survey: Array
    setting: Array
    magnitude: FloatArray
    depth_km: FloatArray
    distance_km: FloatArray
    intensity: FloatArray
    shift: FloatArray
    patterns: FloatArray
    chances: FloatArray

    @property
    def weights(self) -> FloatArray:
        sizes = np.bincount(self.field)[self.field]
        return _WORTH / (1 + _SHARED_ERROR * (sizes - 1))

    def select(self, rows: Any) -> WorldData:
        return WorldData(*(values[rows] for values in vars(self).values()))


def by_group(terms: FloatArray, group: IntArray, groups: int) -> FloatArray:
    """Return terms with a block of columns for each group, which is 0 in the others' rows."""
    blocks = np.zeros((len(terms), groups, terms.shape[1]))
    blocks[np.arange(len(terms)), group] = terms
    return blocks.reshape(len(terms), -1)


def likelihood_of(
    data: WorldData, mean_terms: FloatArray, group: IntArray, groups: int
) -> ProbitLikelihood:
    """Return the likelihood in which each group of points has its own widths and spread.

    The mean also has the data's patterns. A value between two degrees gives a row for each.
    """
    shares = degree_weights(data.intensity)
    point, below = np.nonzero(shares)
    degree = below + 1
    own = group[point]
    offset = MIDDLE_CUT - data.shift + fading(data.magnitude, data.distance_km)
    component = Component(
        slice(None),
        1.0,
        np.hstack([mean_terms, data.patterns])[point],
        np.eye(groups)[own],
        [by_group(WIDTH_TERMS[cut], own, groups) for cut in cuts_about(degree)],
        open_ended(offset[point], degree),
    )
    return ProbitLikelihood(data.weights[point] * shares[point, below], [component])


def _covariance_of_means(surveys: int, settings: int, ties: Ties) -> FloatArray:
    def along(part: str) -> FloatArray:
        pieces = np.arange(PARTS[part])
        return _DOUBT[part] ** 2 * _NEIGHBOURS ** np.abs(pieces[:, None] - pieces)

    same_survey = np.kron(np.eye(surveys), np.ones((settings, settings)))
    same_setting = np.kron(np.ones((surveys, surveys)), np.eye(settings))
    between = ties.together**2 + ties.by_kind**2 * (same_survey + same_setting)
    between += ties.alone**2 * same_survey * same_setting
    return np.kron(between, block_diag(*map(along, PARTS)))


def _prior(
    start: Sequence[SurveyCurves], settings: Sequence[str], patterns: int, ties: Ties
) -> NormalPrior:
    means = [each.means.get(name, each.means["active"]) for each in start for name in settings]
    widths = [each.widths for each in start]
    spreads = [each.spread for each in start]
    centre = np.concatenate([*means, np.zeros(patterns), *widths, np.log(spreads)])
    root_of_means = np.linalg.inv(
        np.linalg.cholesky(_covariance_of_means(len(start), len(settings), ties))
    )
    doubts = np.array([0.001, *[0.25 * ties.together] * 9])
    root_of_widths = np.vstack([np.diag(1 / doubts), [0, *[1 / 0.07] * 7, 0, 0]])  # III to IX
    root = block_diag(
        root_of_means,
        np.eye(patterns),
        *[root_of_widths] * len(start),
        np.eye(len(start)) / (0.3 * ties.together),
    )
    of_a_mean = np.repeat([-np.inf, 0, _LEAST_DECAY, 0], list(PARTS.values()))
    lowest = [*[of_a_mean] * len(means), np.full(patterns, -np.inf), np.full(10 * len(start), 0.25)]
    return NormalPrior(centre, root, np.concatenate([*lowest, np.full(len(start), -np.inf)]))


def fit_curves(
    data: WorldData,
    start: Mapping[str, SurveyCurves],
    settings: Sequence[str],
    ties: Ties,
    progress: Progress,
) -> tuple[dict[str, SurveyCurves], FloatArray]:
    """The curves of each survey in `start`, and the amount of each of the data's patterns."""
    survey = pd.Index(list(start)).get_indexer(data.survey)
    curve = survey * len(settings) + pd.Index(settings).get_indexer(data.setting)
    mean_terms = by_group(
        terms(data.magnitude, data.distance_km), curve, len(start) * len(settings)
    )
    likelihood = likelihood_of(data, mean_terms, survey, len(start))
    prior = _prior(list(start.values()), settings, data.patterns.shape[1], ties)
    x = np.maximum(most_probable(likelihood, prior, progress), prior.lowest)
    sizes = mean_terms.shape[1], data.patterns.shape[1], 10 * len(start)
    all_means, amounts, all_widths, log_spreads = np.split(x.round(5), np.cumsum(sizes))
    by_survey = all_means.reshape(len(start), len(settings), -1), all_widths.reshape(-1, 10)
    # The fit has used up part of the differences between the earthquakes that it has seen.
    extra_spread = max(0.15, 0.4 / np.sqrt(data.field.max() + 1))
    curves = {
        survey: SurveyCurves(
            dict(zip(settings, means)), widths, round(float(np.hypot(np.exp(log), extra_spread)), 5)
        )
        for survey, means, widths, log in zip(start, *by_survey, log_spreads)
    }
    return curves, amounts
