"""The posterior of an ordered probit, and two ways to draw from it.

A draw holds the coefficients and then the cuts after the first, which is 0.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from ...support.arrays import FloatArray, IntArray
from ...support.errors import InputError
from ...support.jobs import in_order
from ...support.matrices import matmul
from ...support.progress import Progress

CHAINS = 4
_COEFFICIENT_SD = 30.0
_LOG_WIDTH, _LOG_WIDTH_SD = np.log(1.3), 1.0  # keeps a degree that has no points from vanishing
_TAILS = 40  # degrees of freedom of the proposal
_BATCH = 100_000  # probabilities computed at a time, which fit in the processor's cache
_FAR = 1e3


@dataclass(frozen=True, eq=False)
class ProbitPosterior:
    """Each row of `design` lies in one of the classes from `first` to `last`, counted from 0.

    Its own parameters are the coefficients and the logarithms of the widths between the cuts.
    """

    design: FloatArray
    first: IntArray
    last: IntArray
    weights: FloatArray

    @property
    def coefficients(self) -> int:
        return int(self.design.shape[1])

    @cached_property
    def _prior(self) -> tuple[FloatArray, FloatArray]:
        sizes = [self.coefficients, self.last.max() - 1]
        return np.repeat([0, _LOG_WIDTH], sizes), np.repeat([_COEFFICIENT_SD, _LOG_WIDTH_SD], sizes)

    def as_draws(self, x: FloatArray) -> FloatArray:
        cuts = np.cumsum(np.exp(x[..., self.coefficients :]), axis=-1)
        return np.concatenate([x[..., : self.coefficients], cuts], axis=-1)

    def edges(self, draws: FloatArray) -> FloatArray:
        """The limits of all the classes, from far below to far above."""
        ends = np.zeros((*draws.shape[:-1], 1))
        return np.concatenate(
            [ends - _FAR, ends, draws[..., self.coefficients :], ends + _FAR], axis=-1
        )

    def _limits(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        edges = self.edges(self.as_draws(x))
        mean = matmul(x[..., : self.coefficients], self.design.T)
        return edges[..., self.first] - mean, edges[..., self.last + 1] - mean

    def log_likelihood(self, x: FloatArray) -> FloatArray:
        low, high = self._limits(x)
        p = ndtr(high, out=high)
        p -= ndtr(low, out=low)
        return np.log(np.maximum(p, 1e-15, out=p), out=p) @ self.weights

    def log_density(self, x: FloatArray) -> FloatArray:
        centre, spread = self._prior
        return self.log_likelihood(x) - np.sum(((x - centre) / spread) ** 2, axis=-1) / 2

    def peak(self) -> tuple[FloatArray, FloatArray]:
        """The mode and the inverse curvature there, by Newton's method."""
        centre, spread = self._prior
        target = 1.3 * ((self.first + self.last) / 2 - 0.5)
        x = np.append(
            np.linalg.lstsq(self.design, target, rcond=None)[0], centre[self.coefficients :]
        )
        widths = np.arange(len(x) - self.coefficients)
        for _ in range(200):
            low, high = self._limits(x)
            p = np.maximum(ndtr(-low) - ndtr(-high), 1e-15)
            p = np.where(low > 0, p, np.maximum(ndtr(high) - ndtr(low), 1e-15))
            curvature = np.diag(spread**-2.0)
            scores = np.zeros((len(p), len(x)))
            for z, edge, sign in ((low, self.first, -1), (high, self.last + 1, 1)):
                moves = np.hstack(
                    [-self.design, (edge[:, None] > widths + 1) * np.exp(x[self.coefficients :])]
                )
                density = sign * np.exp(-z * z / 2) / np.sqrt(2 * np.pi) / p
                scores += density[:, None] * moves
                curvature += (moves.T * (self.weights * density * z)) @ moves
            curvature += (scores.T * self.weights) @ scores
            step = np.linalg.solve(curvature, self.weights @ scores - (x - centre) / spread**2)
            trials = x + step / max(1, np.abs(step).max() / 3) * 0.5 ** np.arange(10)[:, None]
            best = trials[np.argmax(self.log_density(trials))]
            if np.abs(best - x).max() < 1e-6:
                return best, np.linalg.inv(curvature)
            x = best
        raise InputError("The fit did not converge.", "Check the data, or use fewer covariates.")


def independence_chains(
    posterior: ProbitPosterior, draws: int, seed: int, progress: Progress
) -> FloatArray:
    """Metropolis-Hastings with a Student proposal about the mode.

    Proposals do not depend on the chain, so their densities are computed all at once. If the
    posterior is far from normal, the proposal is first fitted to it by importance sampling.
    """
    rng = np.random.default_rng(seed)
    centre, covariance = posterior.peak()
    step = max(1, _BATCH // len(posterior.first))

    def densities(rows: FloatArray, progress: Progress) -> FloatArray:
        return np.concatenate(
            [posterior.log_density(rows[n : n + step]) for n in range(0, len(rows), step)]
        )

    def propose(count: int, tails: int, progress: Progress) -> tuple[FloatArray, FloatArray]:
        z = rng.normal(size=(count, len(centre))) * np.sqrt(
            tails / rng.chisquare(tails, (count, 1))
        )
        x = centre + z @ np.linalg.cholesky(covariance).T
        parts = np.array_split(x, max(1, count // (8 * step)))
        log_proposal = -(tails + len(centre)) / 2 * np.log1p(np.sum(z * z, axis=1) / tails)
        return x, np.concatenate(list(in_order(densities, parts, progress))) - log_proposal

    tails = _TAILS
    if propose(100, tails, progress.quiet)[1].std() > 0.6:
        tails = 7
        for _ in range(2):
            x, log_weights = propose(2000, tails, progress.quiet)
            weights = np.exp(log_weights - log_weights.max())
            weights = np.minimum(weights, np.quantile(weights, 0.99))
            centre = np.average(x, 0, weights)
            covariance = np.cov(x.T, aweights=weights) + 0.02 * covariance
    warm_up = 20
    x, log_weights = propose(CHAINS * (draws + warm_up), tails, progress)
    bars = (log_weights - np.log(rng.random(len(x)))).tolist()
    at = np.arange(len(x))
    for n in range(len(x)):
        if n % (draws + warm_up) and bars[n] < log_weights[at[n - 1]]:
            at[n] = at[n - 1]
    return posterior.as_draws(x[at]).reshape(CHAINS, draws + warm_up, -1)[:, warm_up:]


def gibbs_chains(
    posterior: ProbitPosterior, draws: int, seed: int, progress: Progress
) -> FloatArray:
    """Albert & Chib (1993), with flat priors on the cuts, from scattered starts.

    The cuts can move only between neighbouring latent values, so it mixes very slowly.
    """
    rng = np.random.default_rng(seed)
    centre, covariance = posterior.peak()
    design = posterior.design
    size = posterior.coefficients
    warm_up = draws // 4
    spread = np.linalg.inv(design.T @ design + np.eye(size) / _COEFFICIENT_SD**2)
    regression = spread @ design.T
    noise = np.linalg.cholesky(spread)
    state = posterior.as_draws(rng.multivariate_normal(centre, 4 * covariance, CHAINS))
    kept = np.zeros((CHAINS, draws + warm_up, len(centre)))
    sides = [
        (posterior.last == cut, posterior.first == cut + 1)
        for cut in range(1, len(centre) - size + 1)
    ]
    for n in range(draws + warm_up):
        progress(n / (draws + warm_up))
        edges = posterior.edges(state)
        mean = state[:, :size] @ design.T
        floor = edges[:, posterior.first]
        ceiling = edges[:, posterior.last + 1]
        low, high = ndtr(floor - mean), ndtr(ceiling - mean)
        between = np.clip(low + rng.random(mean.shape) * (high - low), 1e-15, 1 - 1e-15)
        latent = np.clip(mean + ndtri(between), floor, ceiling)
        state[:, :size] = latent @ regression.T + rng.normal(size=(CHAINS, size)) @ noise.T
        for cut, (below, above) in enumerate(sides, start=2):
            least = np.maximum(latent[:, below].max(axis=1, initial=-_FAR), edges[:, cut - 1])
            most = np.minimum(latent[:, above].min(axis=1, initial=_FAR), edges[:, cut + 1])
            edges[:, cut] = state[:, size + cut - 2] = least + rng.random(CHAINS) * (most - least)
        kept[:, n] = state
    return kept[:, warm_up:]
