"""The binomial and beta-binomial distributions over degrees (Zonno et al. 2009, eq. 2, 6, 7)."""

from __future__ import annotations

from typing import Callable

import numpy as np
from scipy.special import betaln, comb

from ...support.arrays import FloatArray


def _fold(from_zero: FloatArray) -> FloatArray:
    """From the degrees 0 to I0 to the degrees I to XII: there is no degree 0, so it joins I."""
    degrees = np.zeros((len(from_zero), 12))
    degrees[:, : from_zero.shape[1] - 1] = from_zero[:, 1:]
    degrees[:, 0] += from_zero[:, 0]
    return degrees


def binomial_degrees(i0: int, p: FloatArray) -> FloatArray:
    """P(I = k) = C(I0, k) p^k (1 - p)^(I0 - k), one row for each p."""
    k = np.arange(i0 + 1)
    kept, lost = (np.vander(share, i0 + 1, increasing=True) for share in (p, 1 - p))
    return _fold(comb(i0, k) * kept * lost[:, ::-1])


def beta_binomial_degrees(i0: int, alpha: FloatArray, beta: FloatArray) -> FloatArray:
    """The binomial averaged over p from Beta(alpha, beta), one row for each pair."""
    k = np.arange(i0 + 1)
    alpha = alpha[:, None]
    beta = beta[:, None]
    return _fold(comb(i0, k) * np.exp(betaln(alpha + k, beta + i0 - k) - betaln(alpha, beta)))


def mixture(
    shares: dict[int, float], given_i0: Callable[[int, FloatArray], FloatArray]
) -> Callable[[FloatArray], FloatArray]:
    """The distribution by distance, averaged over an uncertain I0."""

    def distributions(distance_km: FloatArray) -> FloatArray:
        return np.sum([share * given_i0(i0, distance_km) for i0, share in shares.items()], axis=0)

    return distributions
