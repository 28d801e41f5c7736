"""The likelihood of an ordered probit, which every curve of degrees is fitted by.

A row's degree has the probability Φ((upper cut - mean) / spread) - Φ((lower cut - mean) / spread).
The mean, the cuts and ln(spread) are each linear in their own parameters.
The vector of parameters holds those of the mean, then those of the cuts, then those of the spread.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from ..support.arrays import FloatArray, IntArray

_STRAY = 1e-4  # the least probability that a point is fitted with, which tames wild ones
_NO_END = 1e3  # how far the open ends of degrees I and XII lie


class Component(NamedTuple):
    """What the parameters are multiplied by, for some `rows`, which have this `share` of it.

    The terms have a row for each of those and a column for each parameter.
    `cut_terms` and `offsets` are pairs, for the lower cut and the upper one.
    An offset is the known part of the cut, less the known part of the mean.
    """

    rows: Any
    share: Any
    mean_terms: FloatArray
    spread_terms: FloatArray
    cut_terms: Sequence[FloatArray]
    offsets: Sequence[FloatArray]


def cuts_about(degree: IntArray) -> tuple[IntArray, IntArray]:
    """Return the positions, among the 11 cuts, of those below and above each degree."""
    return np.maximum(degree - 2, 0), np.minimum(degree - 1, 10)


def open_ended(offset: FloatArray, degree: IntArray) -> tuple[FloatArray, FloatArray]:
    """Return the offsets of the two cuts, with none below degree I and none above XII."""
    return offset - _NO_END * (degree == 1), offset + _NO_END * (degree == 12)


class ProbitLikelihood:
    """Each row has a weight, and a mixture of components. The first of those has every row."""

    def __init__(self, weights: FloatArray, components: Sequence[Component]) -> None:
        self.weights = weights
        self._components = [
            each._replace(
                mean_terms=np.asfortranarray(each.mean_terms),
                spread_terms=np.asfortranarray(each.spread_terms),
                cut_terms=[np.asfortranarray(terms) for terms in each.cut_terms],
            )
            for each in components
        ]
        means = components[0].mean_terms.shape[1]
        cuts = components[0].cut_terms[0].shape[1]
        self._parts = slice(0, means), slice(means, means + cuts), slice(means + cuts, None)

    def __call__(self, x: FloatArray, with_slopes: bool = False) -> tuple[float, FloatArray]:
        """Return the weighted log score, and if asked each row's gradient of ln(probability)."""
        of_mean, of_cuts, of_spread = self._parts
        p = np.full(len(self.weights), _STRAY)
        slopes = np.zeros((0, len(x)))
        for rows, share, mean_terms, spread_terms, cuts, offsets in self._components:
            mean = mean_terms @ x[of_mean]
            spread = np.exp(spread_terms @ x[of_spread])
            low, high = (
                (cut @ x[of_cuts] + offset - mean) / spread for cut, offset in zip(cuts, offsets)
            )
            p[rows] += share * (ndtr(high) - ndtr(low))
            if not with_slopes:
                continue
            at_low, at_high = (
                share * np.exp(-z * z / 2) / np.sqrt(2 * np.pi) / spread for z in (low, high)
            )
            own = np.empty((len(mean), len(x)), order="F")
            np.multiply(mean_terms, (at_low - at_high)[:, None], out=own[:, of_mean])
            np.multiply(cuts[1], at_high[:, None], out=own[:, of_cuts])
            own[:, of_cuts] -= cuts[0] * at_low[:, None]
            by_spread = spread * (at_low * low - at_high * high)
            np.multiply(spread_terms, by_spread[:, None], out=own[:, of_spread])
            if len(slopes):
                for total, column in zip(slopes.T, own.T):
                    total[rows] += column
            else:
                slopes = own
        slopes /= p[: len(slopes), None]
        return float(-self.weights @ np.log(p)), slopes
