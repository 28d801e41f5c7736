"""A long table of a function that is smooth nearly everywhere, from few calls of that function."""

from __future__ import annotations

from typing import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .arrays import Array, FloatArray

_STRIDE = 16  # rows from one that is worked out to the next
_SHORTEST = 100 * _STRIDE  # a shorter table is as quickly worked out whole
_SMOOTH = 1e-6  # the largest fourth difference of a stretch that is interpolated


def cubic_weights(past: FloatArray) -> FloatArray:
    """Return Lagrange's weights of four even nodes, with shape (places, 4).

    Args:
        past: For each place, its share of the way from the second node to the third.

    >>> (16 * cubic_weights(np.array([0.5]))).tolist()
    [[-1.0, 9.0, 9.0, -1.0]]
    """
    nodes = range(-1, 3)
    return np.column_stack(
        [
            np.prod([(past - other) / (node - other) for other in nodes if other != node], axis=0)
            for node in nodes
        ]
    )


_WEIGHTS = cubic_weights(np.arange(_STRIDE) / _STRIDE)


def sampled(chances: Callable[[Array], FloatArray], at: Array) -> FloatArray:
    """Return `chances(at)`, with shape (places, columns), within about 0.0000001.

    Every sixteenth row is worked out, and a cubic through four of those gives the rows between.
    A cubic's error goes with the fourth difference of the rows about it.
    Where that is not small, as at a kink or a jump, every row is worked out.

    Args:
        at: Places that follow each other closely and smoothly, such as the nodes of `LogNodes`.
    """
    if len(at) < _SHORTEST:
        return chances(at)
    known = chances(at[::_STRIDE])
    table = np.empty((len(at), known.shape[1]))
    # Stretch n begins at known row n. The first stretch and the last two lack a neighbour.
    inner = table[_STRIDE : (len(known) - 2) * _STRIDE].reshape(-1, _STRIDE, known.shape[1])
    fours = sliding_window_view(known, 4, axis=0).swapaxes(1, 2)
    np.matmul(_WEIGHTS, fours, out=inner)
    np.maximum(inner, 0, out=inner)
    is_smooth = np.abs(np.diff(known, 4, axis=0)).max(axis=1) < _SMOOTH
    is_rough = np.ones(len(known), dtype=bool)
    is_rough[2:-3] = ~(is_smooth[:-1] & is_smooth[1:])
    rows = np.flatnonzero(is_rough.repeat(_STRIDE)[: len(at)])
    table[rows] = chances(at[rows])
    return table
