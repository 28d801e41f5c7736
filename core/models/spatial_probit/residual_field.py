"""Intensities as intervals of standard normal scores, and the fit of their correlation."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, softmax

from ...support.arrays import FloatArray, IntArray
from ...support.progress import Progress
from ..correlation import LOCAL_RANGES, Correlation, separations
from ..correlation import positions as positions

_BLOCK = 50
_MOST_BLOCKS = 250


def score_limits(cuts: FloatArray, intensity: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The scores between which each intensity lies, given the 11 standard cuts of its site.

    A value between two degrees is given the stretch of one degree about it.
    """
    edges = np.pad(cuts, [(0, 0), (1, 1)], mode="edge") + np.array([-4, *[0] * 11, 4])
    rows = np.arange(len(cuts))
    limits = []
    for place in (intensity - 1, intensity):
        below = np.minimum(place.astype(int), 11)
        limits.append(
            edges[rows, below] + (place - below) * (edges[rows, below + 1] - edges[rows, below])
        )
    return limits[0], limits[1]


class Truncated(NamedTuple):
    """A standard normal between two limits: the probability of that, and its moments there."""

    mass: FloatArray
    mean: FloatArray
    variance: FloatArray


def truncated(low: FloatArray, high: FloatArray) -> Truncated:
    side = np.where(low + high > 0, -1, 1)  # work in the lower tail, where nothing cancels
    a, b = np.sort([side * low, side * high], axis=0)
    shift = np.maximum(0, -8 - b)
    a, b = np.minimum(a + shift, b + shift - 1e-3), b + shift
    mass, at_a, at_b = ndtr(b) - ndtr(a), *(np.exp(-z * z / 2) / np.sqrt(2 * np.pi) for z in (a, b))
    mean = (at_a - at_b) / mass
    variance = np.clip(1 + (a * at_a - b * at_b) / mass - mean**2, 1e-6, 1 - 1e-6)
    return Truncated(mass, side * mean, variance)


def fit_correlation(
    field: IntArray,
    places: FloatArray,
    low: FloatArray,
    high: FloatArray,
    reach_km: float,
    progress: Progress,
) -> Correlation:
    """By Gaussian likelihood on blocks of each earthquake's sites, under weak priors.

    Each interval of scores is replaced by the noisy measurement that has the same effect.
    """
    from scipy.optimize import minimize

    _, mean, variance = truncated(low, high)
    value = np.clip(mean / (1 - variance), -4, 4)
    noise = variance / (1 - variance)
    rng = np.random.default_rng(0)
    blocks = []
    for number in np.unique(field):
        rows = rng.permutation(np.flatnonzero(field == number))
        blocks += [rows[n : n + _BLOCK] for n in range(0, min(len(rows) - 1, 6 * _BLOCK), _BLOCK)]
    blocks = sorted(blocks, key=len, reverse=True)[:_MOST_BLOCKS]
    rows = np.array([np.resize(block, _BLOCK) for block in blocks], dtype=int).reshape(-1, _BLOCK)
    is_real = np.arange(_BLOCK) < np.array([len(block) for block in blocks]).reshape(-1, 1)
    apart = separations(places[rows], places[rows])
    pairs = is_real[:, :, None] & is_real[:, None]
    pairs = pairs & ~np.eye(_BLOCK, dtype=bool)
    calls = iter(range(10**6))
    usual = np.log([1, 1, 0.5, reach_km / 8, 3])

    def correlation(x: FloatArray) -> Correlation:
        shares = 0.98 * softmax([*x[:3], 0])[:3]
        return Correlation(*np.round([*shares, *np.exp(x[3:]), reach_km], 6).tolist())

    def cost(x: FloatArray) -> tuple[float, FloatArray]:
        """With its gradient."""
        progress(1 - 0.85 ** next(calls))
        trial = correlation(x)
        event, regional, local = (part * pairs for part in trial.parts(*apart))
        matrix = event + regional + local
        matrix[:, range(_BLOCK), range(_BLOCK)] = np.where(is_real, 1 + noise[rows], 1)
        inverse = np.linalg.inv(matrix)
        y = (value[rows] * is_real)[..., None]
        solved = inverse @ y
        inverse -= solved * solved.transpose(0, 2, 1)
        by_share = np.array([np.vdot(inverse, part) for part in (event, regional, local)])
        by_range = np.vdot(inverse, (regional + LOCAL_RANGES * local) * apart[0]) / trial.range_km
        by_decay = np.vdot(inverse, event * apart[1]) / trial.decay_range
        slopes = [*(by_share - by_share.sum() * softmax([*x[:3], 0])[:3]), by_range, by_decay]
        misfit = (
            np.sum(y * solved) + 2 * np.log(np.diagonal(np.linalg.cholesky(matrix), 0, 1, 2)).sum()
        )
        doubt = (x - usual) / 0.7**2
        return float(misfit + doubt @ (x - usual)) / 2, np.array(slopes) / 2 + doubt

    bounds = [(centre - 4, centre + 4) for centre in usual]
    options = {"ftol": 1e-5, "maxiter": 25}
    return correlation(
        minimize(cost, usual, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
    )
