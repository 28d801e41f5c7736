"""The most probable parameters under a normal prior with lower bounds."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np
from scipy.optimize import lsq_linear

from ...support.arrays import FloatArray
from ...support.errors import InputError
from ...support.matrices import matmul
from ...support.progress import Progress

_MOST_STEPS = 100


class NormalPrior(NamedTuple):
    """The penalty is |root (x - centre)|² / 2, and no parameter may go below `lowest`."""

    centre: FloatArray
    root: FloatArray
    lowest: FloatArray


class Likelihood(Protocol):
    weights: FloatArray

    def __call__(self, x: FloatArray, with_slopes: bool = False) -> tuple[float, FloatArray]:
        """The weighted log score, and if asked each row's gradient of its log probability."""


def most_probable(likelihood: Likelihood, prior: NormalPrior, progress: Progress) -> FloatArray:
    """By Fisher scoring within the bounds, halving any step that does not improve."""
    centre, root, lowest = prior

    def cost(x: FloatArray) -> float:
        return likelihood(x)[0] + float(np.sum((root @ (x - centre)) ** 2)) / 2

    x = centre
    now = cost(centre)
    for number in range(_MOST_STEPS):
        progress(1 - 0.8**number)
        _, slopes = likelihood(x, with_slopes=True)
        scale = np.sqrt(likelihood.weights)
        slopes *= scale[:, None]
        factor = np.linalg.cholesky(matmul(slopes.T, slopes) + root.T @ root)
        downhill = scale @ slopes - root.T @ root @ (x - centre)
        step = lsq_linear(
            factor.T, np.linalg.solve(factor, downhill), (lowest - x, np.inf), "bvls"
        ).x
        trials = ((x + step / 2**n, cost(x + step / 2**n)) for n in range(12))
        x, then = next((trial for trial in trials if trial[1] < now), (x, now))
        if now - then < 0.01:
            return x
        now = then
    raise InputError("The fit did not converge.", "Check the epicentres and the sizes.")


Prior = NormalPrior  # the name under which it was released
