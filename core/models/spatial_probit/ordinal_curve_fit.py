"""Fitting an `OrdinalCurve`: the log score is minimised, under priors about a simple law.

It minimises -Σ weight ln P(observed degree) + |root (x - centre)|² / 2 over the parameters x.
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

# Of the simple law. The four numbers are for its level, per_size, its slope and ln(h).
_DOUBT_WITH_I0 = 0.5, 0.05, 0.3, 1
_DOUBT_WITH_MAGNITUDE = 2, 0.15, 0.3, 1
_BOUNDS = [-20, 0.3, 0.2, -4], [30, 4, 6, 8]
_USUAL_SLOPE = 1.3  # degrees for each unit of ln(distance)
_OUTLIER_DEGREES = 2  # beyond which an error counts by its size, and not by its square
_USUAL_SPREAD = 0.8  # degrees
_USUAL_SPREAD_POINTS = 10  # as which that usual spread counts


@dataclass(frozen=True, eq=False)
class CurveData:
    """The points that a curve is fitted to. Every array has the shape (points,).

    Attributes:
        field: The number of each point's earthquake.
        size: That earthquake's I0 or magnitude.
        anomaly, depth: Its further properties, which are 0 where they are usual or not known.
    """

    field: IntArray
    size: FloatArray
    anomaly: FloatArray
    depth: FloatArray
    distance_km: FloatArray
    intensity: FloatArray

    @property
    def weights(self) -> FloatArray:
        """How much each point counts. They add up to the number of independent points."""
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
    """Fit the simple law by robust least squares, with weak priors about the usual values."""
    root_weights = np.sqrt(data.weights)
    centre = np.average(data.size, weights=data.weights)
    # The unknowns are the level at that centre, per_size, the slope and ln(h).
    usual = [
        centre if by_i0 else 1.5 * centre - 1,
        1 if by_i0 else _PER_MAGNITUDE,
        _USUAL_SLOPE,
        np.log(np.median(data.distance_km) / 6 + 0.1),
    ]
    doubt = np.array(_DOUBT_WITH_I0 if by_i0 else _DOUBT_WITH_MAGNITUDE)

    def errors(x: FloatArray) -> FloatArray:
        law = _SimpleLaw(x[0], x[1], x[2], np.exp(x[3]), 1)
        mean = law.level + law.per_size * (data.size - centre) - law.decay(data.distance_km)
        return np.concatenate([root_weights * (data.intensity - mean), (x - usual) / doubt])

    fit = least_squares(errors, usual, bounds=_BOUNDS, loss="soft_l1", f_scale=_OUTLIER_DEGREES)
    level, per_size, slope, log_depth = fit.x
    squares = np.sum(fit.fun[: -len(usual)] ** 2) + _USUAL_SPREAD_POINTS * _USUAL_SPREAD**2
    spread = np.sqrt(squares / (data.weights.sum() + _USUAL_SPREAD_POINTS))
    return _SimpleLaw(level - per_size * centre, per_size, slope, np.exp(log_depth), spread)


def _prior(law: _SimpleLaw, by_i0: bool) -> NormalPrior:
    """Return a prior on the curve's parameters, whose centre is the simple law."""
    count = sum(PARTS.values())
    small = SLICES["small_slopes"]
    large = SLICES["large_slopes"]
    edges_km = np.append(KNOTS_KM, 2 * KNOTS_KM[-1])
    slopes = np.diff(law.decay(edges_km)) / np.diff(ramps(edges_km).sum(axis=1))

    centre = np.zeros(count)
    centre[0] = law.level
    centre[small] = centre[large] = slopes
    centre[SLICES["widths"]] = 1
    centre[SPREAD.start] = np.log(law.spread)

    lowest = np.full(count, -np.inf)
    # Far from a small earthquake only the places that felt it report, which flattens its decay.
    lowest[small] = lowest[large] = 0.5 * slopes
    lowest[SLICES["widths"]] = 0.25
    lowest[SLICES["widths_about_i0"]] = -0.2

    # Each row is a sum of parameters over its standard deviation. A difference keeps them smooth.
    unit = np.eye(count)
    mean_slopes = (unit[small] + unit[large]) / 2
    change_with_size = (unit[large] - unit[small]) / 2
    doubt = np.minimum(1, 0.1 + slopes / law.slope)[:, None]  # a flat middle stays nearly flat
    rows = [
        unit[SLICES["level"]] / np.array([1, 0.5, 0.2])[:, None],
        mean_slopes / (0.6 * doubt),
        np.diff(mean_slopes, axis=0) / 0.3,
        change_with_size / (0.3 * doubt),
        np.diff(change_with_size, axis=0) / 0.15,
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
    """Return the likelihood of the points, as rows that each have one whole degree.

    A half degree at a site gives two rows, of half the weight each.
    A half degree at the epicentre makes a row a mixture of two components, one for each I0.
    """
    lower = np.floor(data.intensity).astype(int)
    upper_share = data.intensity % 1
    is_split = upper_share > 0
    point = np.concatenate([np.arange(len(lower)), np.flatnonzero(is_split)])
    degree = np.concatenate([lower, lower[is_split] + 1])
    weights = data.weights[point] * np.concatenate([1 - upper_share, upper_share[is_split]])

    components = []
    size = data.size[point]
    higher_share = size % 1 if curve.by_i0 else 0 * size
    for sizes, share in ((size - higher_share, 1 - higher_share), (np.ceil(size), higher_share)):
        rows = slice(None) if share.all() else np.flatnonzero(share)  # a slice copies nothing
        at = point[rows]
        own_size = sizes[rows]
        terms = curve.terms(own_size, data.anomaly[at], data.depth[at], data.distance_km[at])
        i0 = own_size.astype(int) * curve.by_i0
        cuts = [CUT_TERMS[i0, cut] for cut in cuts_about(degree[rows])]
        offsets = open_ended(MIDDLE_CUT - curve.per_size * own_size, degree[rows])
        components.append(Component(rows, share[rows], *terms, cuts, offsets))
    return ProbitLikelihood(weights, components)


def fit_curve(data: CurveData, by_i0: bool, progress: Progress) -> OrdinalCurve:
    """Return the most probable curve for some points, whose sizes are I0 if `by_i0`.

    A simple law is fitted first, and becomes the centre of the prior on the curve.
    """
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
    event_weights = np.bincount(data.field, data.weights)
    effective_events = np.sum(event_weights) ** 2 / np.sum(event_weights**2)
    extra_spread = _EVENT_SPREAD * np.sqrt(min(2, 4 / effective_events))
    return replace(curve, parameters=x.round(6), extra_spread=round(float(extra_spread), 6))
