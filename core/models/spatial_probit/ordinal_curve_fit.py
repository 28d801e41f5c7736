"""Fitting an `OrdinalCurve`: the log score is minimised, under priors about a simple law.

The points of one earthquake share much of their error, so together they count for fewer. With
few earthquakes the priors therefore prevail, and the curve stays near the simple law.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from ...support.arrays import FloatArray, IntArray
from ...support.progress import Progress
from ..probit_likelihood import Component, ProbitLikelihood, cuts_about, open_ended
from .fisher_scoring import NormalPrior, most_probable
from .ordinal_curve import (
    CUT_TERMS,
    KNOTS_KM,
    MIDDLE_CUT,
    PARTS,
    SLICES,
    SPREAD,
    OrdinalCurve,
    ramps,
)

_SHARED_ERROR = 0.03  # n points of one event count as n / (1 + this * (n - 1))
_EVENNESS = 0.001  # the same rule, much weaker, shares that total out among the events
_PER_MAGNITUDE = 1.6  # degrees; where the data cannot tell
_EVENT_SPREAD = 0.5  # degrees by which earthquakes of one size differ, likewise


@dataclass(frozen=True, eq=False)
class CurveData:
    """One entry a point. `anomaly` and `depth` are 0 where they are usual or not known."""

    field: IntArray
    size: FloatArray
    anomaly: FloatArray
    depth: FloatArray
    distance_km: FloatArray
    intensity: FloatArray

    @property
    def weights(self) -> FloatArray:
        sizes = np.bincount(self.field)[self.field]
        relative = 1 / (1 + _EVENNESS * (sizes - 1))
        return relative * np.sum(1 / (1 + _SHARED_ERROR * (sizes - 1))) / relative.sum()


@dataclass(frozen=True)
class _SimpleLaw:
    """I = level + per_size (size - centre) - slope ln(D / h), with D² = distance² + h²."""

    level: float
    per_size: float
    slope: float
    depth_km: float
    spread: float

    def decay(self, distance_km: FloatArray) -> FloatArray:
        return self.slope * np.log(np.hypot(distance_km / self.depth_km, 1))


def _simple_law(data: CurveData, by_i0: bool) -> _SimpleLaw:
    root, centre = np.sqrt(data.weights), np.average(data.size, weights=data.weights)
    usual = [
        centre if by_i0 else 1.5 * centre - 1,
        1 if by_i0 else _PER_MAGNITUDE,
        1.3,
        np.log(np.median(data.distance_km) / 6 + 0.1),
    ]
    doubt = np.array([0.5 if by_i0 else 2, 0.05 if by_i0 else 0.15, 0.3, 1])

    def errors(x: FloatArray) -> FloatArray:
        law = _SimpleLaw(x[0], x[1], x[2], np.exp(x[3]), 1)
        mean = law.level + law.per_size * (data.size - centre) - law.decay(data.distance_km)
        return np.concatenate([root * (data.intensity - mean), (x - usual) / doubt])

    fit = least_squares(
        errors, usual, bounds=([-20, 0.3, 0.2, -4], [30, 4, 6, 8]), loss="soft_l1", f_scale=2
    )
    level, per_size, slope, log_depth = fit.x
    spread = np.sqrt((np.sum(fit.fun[:-4] ** 2) + 10 * 0.8**2) / (data.weights.sum() + 10))
    return _SimpleLaw(level - per_size * centre, per_size, slope, np.exp(log_depth), spread)


def _prior(law: _SimpleLaw, by_i0: bool) -> NormalPrior:
    size = sum(PARTS.values())
    centre, lowest, unit = np.zeros(size), np.full(size, -np.inf), np.eye(size)
    edges_km = np.append(KNOTS_KM, 2 * KNOTS_KM[-1])
    slopes = np.diff(law.decay(edges_km)) / np.diff(ramps(edges_km).sum(axis=1))
    small, large = SLICES["small_slopes"], SLICES["large_slopes"]
    centre[0], centre[small], centre[large] = law.level, slopes, slopes
    centre[SLICES["widths"]], centre[SPREAD.start] = 1, np.log(law.spread)
    # Far from a small earthquake only the places that felt it report, which flattens its decay.
    lowest[small] = lowest[large] = 0.5 * slopes
    lowest[SLICES["widths"]], lowest[SLICES["widths_about_i0"]] = 0.25, -0.2
    both, apart = (unit[small] + unit[large]) / 2, (unit[large] - unit[small]) / 2
    doubt = np.minimum(1, 0.1 + slopes / law.slope)[:, None]  # a flat middle stays nearly flat
    rows = [
        unit[SLICES["level"]] / np.array([1, 0.5, 0.2])[:, None],
        both / (0.6 * doubt),
        np.diff(both, axis=0) / 0.3,
        apart / (0.3 * doubt),
        np.diff(apart, axis=0) / 0.15,
        unit[SLICES["anomaly"]] / 1.5,
        np.diff(unit[SLICES["anomaly"]], axis=0) / 0.8,
        unit[SLICES["depth"]] / 0.3,
        np.diff(unit[SLICES["depth"]], axis=0) / 0.3,
        unit[SLICES["widths"]] / 0.3,
        unit[SLICES["widths"]][1:8].mean(axis=0) / 0.01,  # the scale: III to IX are a unit each
        unit[SLICES["widths_about_i0"]] / 0.3,
        unit[SPREAD] / np.array([0.3, *[0.1] * (PARTS["spread"] - 1)])[:, None],
    ]
    return NormalPrior(centre, np.vstack(rows), lowest)


def _likelihood(curve: OrdinalCurve, data: CurveData) -> ProbitLikelihood:
    """A half degree at a site gives two rows; one at the epicentre gives a row two components."""
    lower, upper_share = np.floor(data.intensity).astype(int), data.intensity % 1
    point = np.concatenate([np.arange(len(lower)), np.flatnonzero(upper_share)])
    degree = np.concatenate([lower, lower[upper_share > 0] + 1])
    weights = data.weights[point] * np.concatenate([1 - upper_share, upper_share[upper_share > 0]])
    components = []
    size = data.size[point]
    higher = size % 1 if curve.by_i0 else 0 * size
    for sizes, share in ((size - higher, 1 - higher), (np.ceil(size), higher)):
        rows = slice(None) if share.all() else np.flatnonzero(share)  # a slice copies nothing
        at, own = point[rows], sizes[rows]
        terms = curve.terms(own, data.anomaly[at], data.depth[at], data.distance_km[at])
        i0 = own.astype(int) * curve.by_i0
        cuts = [CUT_TERMS[i0, cut] for cut in cuts_about(degree[rows])]
        offsets = open_ended(MIDDLE_CUT - curve.per_size * own, degree[rows])
        components.append(Component(rows, share[rows], *terms, cuts, offsets))
    return ProbitLikelihood(weights, components)


def fit_curve(data: CurveData, by_i0: bool, progress: Progress) -> OrdinalCurve:
    law = _simple_law(data, by_i0)
    prior = _prior(law, by_i0)
    middle = (data.size.min() + data.size.max()) / 2
    half_range = max(np.ptp(data.size) / 2, 2 / law.per_size)
    near, far = np.quantile(data.distance_km, [0.02, 0.98])
    curve = OrdinalCurve(
        by_i0,
        float(law.per_size),
        (float(middle - half_range), float(middle + half_range)),
        (float(near) + 0.1, float(max(far, 3 * near)) + 1),
        prior.centre,
    )
    x = most_probable(_likelihood(curve, data), prior, progress)
    # The fit has used up part of the differences between the earthquakes that it has seen.
    events = np.sum(np.bincount(data.field, data.weights)) ** 2 / np.sum(
        np.bincount(data.field, data.weights) ** 2
    )
    extra_spread = _EVENT_SPREAD * np.sqrt(min(2, 4 / events))
    return replace(curve, parameters=x.round(6), extra_spread=round(float(extra_spread), 6))
