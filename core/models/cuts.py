"""From the cuts of a normal scale to degrees, as the equations and both probits need."""

from __future__ import annotations

from functools import cache

import numpy as np
from scipy.special import ndtr

from ..support.arrays import FloatArray

_REACH, _PER_UNIT = 6, 4096
_AT_A_TIME = 100_000


@cache
def _normal_table() -> FloatArray:
    middles = (np.arange(2 * _REACH * _PER_UNIT) + 0.5) / _PER_UNIT - _REACH
    return np.r_[0, ndtr(middles[1:])].astype(np.float32)


def _below(z: FloatArray) -> FloatArray:
    """In single precision it is looked up, within 0.00005 and five times as fast."""
    if z.dtype != np.float32:
        return ndtr(z)
    below = np.minimum(np.maximum(z, -_REACH), _REACH, order="C")
    below += _REACH
    below *= _PER_UNIT
    flat = below.reshape(-1)
    for first in range(0, flat.size, _AT_A_TIME):
        own = flat[first : first + _AT_A_TIME]
        _normal_table().take(own.astype(np.intp), out=own, mode="clip")
    return below


def between_cuts(z: FloatArray) -> FloatArray:
    """From standard normal cuts on the last axis to the probabilities between and beyond them."""
    probabilities = np.ones((*z.shape[:-1], z.shape[-1] + 1), dtype=z.dtype)
    probabilities[..., :-1] = below = _below(z)
    probabilities[..., 1:] -= below
    return np.maximum(probabilities, 0, out=probabilities)
