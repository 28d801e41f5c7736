"""Products of large matrices that stay quick inside the QGIS application.

numpy multiplies by the C interface of BLAS, the standard library of linear algebra.
Debian's QGIS loads GSL first, whose plain loops answer to the same names, some 50 times as slowly.
SciPy calls the Fortran interface, which GSL does not have.
It is the second choice, since other threads must wait while it works.
"""

from __future__ import annotations

import operator
from functools import cache, partial
from timeit import repeat

import numpy as np

from .arrays import Array
from .blas import one_blas_thread

_LARGE = 100_000  # multiplications. Fewer are not worth a detour.
_TRIAL_SIDE = 96
_MUCH_SLOWER = 4  # times


def by_scipy(first: Array, second: Array) -> Array:
    """Return the product of two matrices of floats, row after row in memory as numpy's is."""
    from scipy.linalg import get_blas_funcs

    # Fortran keeps column after column, so it is asked for the transpose: (A B)ᵀ = Bᵀ Aᵀ.
    # A factor that lies in memory the other way is passed with a flag, which spares a copy.
    turn_first = not first.flags.c_contiguous and first.strides[0] < first.strides[1]
    turn_second = not second.flags.c_contiguous and second.strides[0] < second.strides[1]
    return get_blas_funcs("gemm", (first, second))(
        1,
        second if turn_second else second.T,
        first if turn_first else first.T,
        trans_a=turn_second,
        trans_b=turn_first,
    ).T


@cache
def is_numpy_slow() -> bool:
    """Tell, from a small trial of each, whether numpy multiplies far more slowly than SciPy."""
    square = np.ones((_TRIAL_SIDE, _TRIAL_SIDE), dtype=np.float32)
    with one_blas_thread():
        numpy_seconds, scipy_seconds = (
            min(repeat(partial(way, square, square.T.copy()), number=1, repeat=6))
            for way in (operator.matmul, by_scipy)
        )
    return numpy_seconds > _MUCH_SLOWER * scipy_seconds


def matmul(first: Array, second: Array) -> Array:
    """Return `first @ second` for arrays of floats, by the quicker library if they are matrices."""
    is_large = first.ndim == second.ndim == 2 and first.size * second.shape[1] >= _LARGE
    return by_scipy(first, second) if is_large and is_numpy_slow() else first @ second
