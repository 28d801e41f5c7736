"""The field of scores that the reports of one earthquake leave, by expectation propagation.

Before any report, the shared parts f of the scores are normal with the covariance K.
A report says that f at its spot, plus noise of its own, lies between two limits.
Expectation propagation (Minka 2001; Rasmussen & Williams 2006, section 3.6) stands a normal
measurement in for each report, with a `precision` and a `pull`, which is precision times value.
With the precisions of each spot's reports summed in the diagonal matrix S, and their pulls in p,

    mean(x) = K(x, spots) (K + S⁻¹)⁻¹ S⁻¹ p
    variance(x) = 1 - K(x, spots) (K + S⁻¹)⁻¹ K(spots, x)

Each sweep refits every measurement to what the other reports say of its spot.
A report may also be wild, and say nothing of its site. It counts by the chance that it is not.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...geography.cells import cell_means, gathered
from ...support.arrays import BoolArray, FloatArray, IntArray
from ...support.matrices import matmul
from ...support.progress import Progress
from ..correlation import Correlation
from .residual_field import truncated

MOST_SPOTS = 1500  # more reports than this are gathered into cells
SPOTS_A_RANGE = 200  # places closer than the correlation's range over this are one spot
_WILD = 0.02  # the chance that a report says nothing of its site
_LEAST_SUPPORTED_TRUST = 0.5
_WILD_BELOW_TRUST = 0.2
_SWEEPS = 12
# With more spots than this, the matrices are in single precision, and the sweeps end as soon as no
# mean score moves by `_SETTLED`. That changes no probability by more than about 0.001.
_MOST_EXACT_SPOTS = 400
_SETTLED = 0.004
_DAMPING = 0.7  # the share of each sweep's change that is taken
_LEAST_PRECISION = 1e-12
_FAINT_ROOT = 0.03  # a spot whose precision has a smaller root hardly counts
_NEGLIGIBLE = 1e-9  # a covariance below this is 0, since tiny numbers are very slow to multiply
_CHUNK = 500_000  # covariances that are multiplied at a time
_CACHED = 50_000  # covariances that are computed at a time, and stay in the processor's cache
_BAND = 256  # rows of the whitener that are multiplied at a time
_LATTICE_WORK = 3e10  # multiplications spent on one grid
_LATTICE_PAIRS = 2e7  # covariances spent on one grid
_NODES_A_RANGE = 25  # a lattice need be no finer than the correlation's range over this


def _covariance(correlation: Correlation, places: FloatArray, spots: FloatArray) -> FloatArray:
    """Return K(places, spots), in the precision of the places."""
    spots = np.asfortranarray(spots, dtype=places.dtype)
    covariance = np.empty((len(places), len(spots)), dtype=places.dtype)
    step = max(1, _CACHED // len(spots))
    for first in range(0, len(places), step):
        rows = correlation.between(places[first : first + step], spots)
        rows[rows < _NEGLIGIBLE] = 0
        covariance[first : first + step] = rows
    return covariance


def _whitener(covariance: FloatArray, root: FloatArray) -> FloatArray:
    """Return W = L⁻¹ √S, where L Lᵀ = I + √S K √S. `root` is the diagonal of √S."""
    from scipy.linalg import cholesky, get_lapack_funcs

    root = root.astype(covariance.dtype)
    matrix = covariance * root
    matrix *= root[:, None]
    np.fill_diagonal(matrix, matrix.diagonal() + 1)
    lower = cholesky(matrix.T, lower=True, overwrite_a=True, check_finite=False)
    whitener = get_lapack_funcs("trtri", [lower])(lower, lower=True, overwrite_c=True)[0]
    whitener *= root
    return whitener


@dataclass(frozen=True, eq=False)
class ScorePosterior:
    """The field of scores given the reports.

    Attributes:
        spots: Where the reports are, as `positions` with shape (spots, 3).
        weights: (K + S⁻¹)⁻¹ S⁻¹ p, with shape (spots,).
        whitener: A lower triangular W with WᵀW = (K + S⁻¹)⁻¹, with shape (spots, spots).
        is_wild: For each report, whether it is hardly believed.
    """

    correlation: Correlation
    spots: FloatArray
    weights: FloatArray
    whitener: FloatArray
    is_wild: BoolArray

    @classmethod
    def of(
        cls,
        correlation: Correlation,
        places: FloatArray,
        low: FloatArray,
        high: FloatArray,
        progress: Progress,
        noise: Any = 1.0,
        is_supported: Any = False,
        most_spots: int = MOST_SPOTS,
    ) -> ScorePosterior:
        """Learn from some reports.

        Args:
            places: Their `positions`, with shape (reports, 3).
            low, high: The scores between which each lies.
            noise: Each one's own variance, as a multiple of the usual.
            is_supported: Which of them are at least as likely true as wild.
            most_spots: The number of reports above which they are gathered into cells.
        """
        spot = gathered(places, correlation.range_km / SPOTS_A_RANGE, most_spots)
        spots = cell_means(spot, places)
        is_quick = len(spots) > _MOST_EXACT_SPOTS
        spots = spots.astype(np.float32 if is_quick else float)
        covariance = _covariance(correlation, spots, spots)

        precision = np.zeros(len(places))
        pull = np.zeros(len(places))
        mean = np.zeros(len(spots))
        variance = np.diag(covariance)
        for sweep in range(_SWEEPS):
            progress(sweep / _SWEEPS)
            # The variance and the mean that the other reports give each report's spot.
            others = 1 / np.maximum(1 / variance[spot] - precision, 1)
            expected = others * (mean[spot] / variance[spot] - pull)

            # The chance of the report, and how it would move and narrow its standardised score.
            spread = np.sqrt(others + correlation.nugget * noise)
            mass, moved, narrowed = truncated((low - expected) / spread, (high - expected) / spread)
            trust = (1 - _WILD) * mass / ((1 - _WILD) * mass + _WILD / 12)
            trust = np.maximum(trust, _LEAST_SUPPORTED_TRUST * is_supported)

            # The normal measurement that has the same effect. A doubted report counts for less.
            # (The exact moments of the mixture could give it a negative precision.)
            own = (1 - narrowed) / (spread**2 - others * (1 - narrowed))
            own_pull = own * (expected + spread * moved / (1 - narrowed))
            precision += _DAMPING * (trust * own - precision)
            pull += _DAMPING * (trust * own_pull - pull)

            # The field given all the measurements. I + √S K √S is always well conditioned.
            root = np.sqrt(np.bincount(spot, precision) + _LEAST_PRECISION)
            whitener = _whitener(covariance, root)
            values = (np.bincount(spot, pull) / root**2).astype(covariance.dtype)
            weights = whitener.T @ (whitener @ values)
            earlier = mean
            mean = covariance @ weights
            variance = (1 - np.einsum("ij,ij->j", whitener, whitener) / root**2) / root**2

            # That quick form of the variance cancels where a spot's reports count for nothing.
            is_faint = root < _FAINT_ROOT
            explained = np.sum(matmul(whitener, covariance[:, is_faint]) ** 2, axis=0)
            variance[is_faint] = np.diag(covariance)[is_faint] - explained
            if is_quick and np.abs(mean - earlier).max() < _SETTLED:
                break
        return cls(
            correlation,
            spots.astype(np.float32),
            weights.astype(np.float32),
            whitener.astype(np.float32),
            trust < _WILD_BELOW_TRUST,
        )

    def at(self, places: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the mean and the standard deviation of the score at places of shape (n, 3)."""
        mean = np.zeros(len(places))
        explained = np.zeros(len(places))
        step = max(1, _CHUNK // len(self.spots))
        for first in range(0, len(places), step):
            rows = slice(first, first + step)
            near = _covariance(self.correlation, places[rows].astype(np.float32), self.spots)
            mean[rows] = near @ self.weights
            for top in range(0, len(self.spots), _BAND):  # which skips the zeros of the triangle
                end = top + _BAND
                white = matmul(near[:, :end], self.whitener[top:end, :end].T)
                explained[rows] += np.einsum("ps,ps->p", white, white)
        return mean, np.sqrt(np.maximum(1 - explained, self.correlation.nugget))

    def covariance(self, places: FloatArray) -> FloatArray:
        """Return the covariance of the shared parts of the scores at n places, as (n, n)."""
        explained = matmul(self.correlation.between(places, self.spots), self.whitener.T)
        return self.correlation.between(places, places) - matmul(explained, explained.T)

    def over(self, places: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return what `at` does, for a grid of places with shape (rows, columns, 3).

        It is exact on a lattice that is as fine as is worth it, and is interpolated between.
        """
        shape = places.shape[:2]
        middle = places[shape[0] // 2 :, shape[1] // 2 :][:2, :2, :2]
        diagonal_km = float(np.hypot(*(middle[-1, -1] - middle[0, 0])))
        cell_km = max(diagonal_km / np.sqrt(2), 1e-6)

        spots = len(self.spots)
        affordable_nodes = min(_LATTICE_WORK / spots**2, _LATTICE_PAIRS / spots)
        stride = max(
            1.0,
            self.correlation.range_km / _NODES_A_RANGE / cell_km,
            np.sqrt(np.prod(shape) / affordable_nodes),
        )
        nodes = [
            np.unique(np.linspace(0, n - 1, int(np.ceil(n / stride)) + 1).round().astype(int))
            for n in shape
        ]
        values = self.at(places[np.ix_(*nodes)].reshape(-1, 3))
        mean, spread = (_interpolated(each.reshape(len(nodes[0]), -1), nodes) for each in values)
        return mean, spread


def _interpolated(values: FloatArray, nodes: list[IntArray]) -> FloatArray:
    """Return a value for every cell, from those at the rows and the columns that `nodes` lists."""
    for at in nodes:  # down the rows and then, transposed, along them
        place = np.interp(np.arange(at[-1] + 1), at, np.arange(len(at)))
        below = place.astype(int)
        above = np.minimum(below + 1, len(at) - 1)
        share = (place % 1)[:, None]
        values = (values[below] * (1 - share) + values[above] * share).T
    return values.astype(np.float32)
