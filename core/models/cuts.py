"""From the cuts of a normal scale to degrees, as the equations and both probits need."""

from __future__ import annotations

from functools import cache

import numpy as np
from scipy.special import ndtr, ndtri

from ..support.arrays import FloatArray

_REACH = 6
_PER_UNIT = 4096
_AT_A_TIME = 100_000
_LEAST_CHANCE = 1e-15  # which keeps a score finite
_DROPPED_BITS = 12  # of a chance in single precision, which leaves 2,048 steps to each halving


@cache
def _normal_table() -> FloatArray:
    middles = (np.arange(2 * _REACH * _PER_UNIT) + 0.5) / _PER_UNIT - _REACH
    return np.r_[0, ndtr(middles[1:])].astype(np.float32)


def _below(z: FloatArray) -> FloatArray:
    """In single precision it is looked up, within 0.00005 and five times as fast."""
    if z.dtype != np.float32:
        return ndtr(z)
    below = np.minimum(np.maximum(z, -_REACH), _REACH, order="K")
    below += _REACH
    below *= _PER_UNIT
    flat = below.ravel(order="K")
    for first in range(0, flat.size, _AT_A_TIME):
        own = flat[first : first + _AT_A_TIME]
        _normal_table().take(own.astype(np.intp), out=own, mode="clip")
    return below


@cache
def _score_table() -> FloatArray:
    """Return Φ⁻¹(p) for each p up to one half, by the leading bits of p."""
    steps = np.arange((np.float32(0.5).view(np.int32) >> _DROPPED_BITS) + 1, dtype=np.int32)
    middles = ((steps << _DROPPED_BITS) + 2 ** (_DROPPED_BITS - 1)).view(np.float32)
    scores = np.full(len(steps), ndtri(_LEAST_CHANCE), dtype=np.float32)
    return ndtri(middles, out=scores, where=middles > _LEAST_CHANCE)


def cuts_above(chances: FloatArray) -> FloatArray:
    """Return the score above which a standard normal lies with each chance.

    In single precision it is looked up, within 0.0004 and five times as fast.

    >>> cuts_above(np.array([0.025, 0.975], dtype=np.float32)).astype(float).round(2).tolist()
    [1.96, -1.96]
    """
    if chances.dtype != np.float32:
        return -ndtri(np.clip(chances, _LEAST_CHANCE, 1 - _LEAST_CHANCE))
    cuts = chances.copy(order="K")
    flat = cuts.ravel(order="K")
    for first in range(0, flat.size, _AT_A_TIME):
        own = flat[first : first + _AT_A_TIME]
        steps = np.minimum(own, 1 - own).view(np.int32) >> _DROPPED_BITS
        np.copysign(_score_table().take(steps, mode="clip"), 0.5 - own, out=own)
    return cuts


def between_cuts(z: FloatArray) -> FloatArray:
    """From standard normal cuts on the last axis to the probabilities between and beyond them."""
    probabilities = np.empty_like(z, shape=(*z.shape[:-1], z.shape[-1] + 1))
    probabilities[..., -1] = 1
    probabilities[..., :-1] = below = _below(z)
    probabilities[..., 1:] -= below
    return np.maximum(probabilities, 0, out=probabilities)
