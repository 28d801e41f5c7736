"""The decay about an epicentre that is itself spread as a Gaussian."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from scipy import sparse
from scipy.special import i0e

from ..decay import FARTHEST_KM, Decay
from ..ellipses import Ellipses
from ..support.arrays import FloatArray
from ..support.log_nodes import LogNodes

_NODES = LogNodes.up_to(FARTHEST_KM, knee=0.2, count=1500)


@lru_cache(maxsize=2)
def _mixture(spread_km: float) -> sparse.csr_matrix:
    """Row i is the Rice distribution of the true distance, for a site at the i-th node."""
    nominal = _NODES.values[:, None] / spread_km
    true = _NODES.values / spread_km
    weights = true * np.exp(-((true - nominal) ** 2) / 2) * i0e(true * nominal) * np.gradient(true)
    weights[np.diag_indices_from(weights)] += 1e-200  # for a spread far below the nodes' spacing
    weights[weights < 1e-7 * weights.max(axis=1, keepdims=True)] = 0
    return sparse.csr_matrix(weights / weights.sum(axis=1, keepdims=True))


def spread_weights(spread_km: float, nodes: LogNodes) -> FloatArray:
    """Return the same chances between other nodes, by the nominal and then the true distance."""
    onto = nodes.read(np.eye(nodes.count), _NODES.values)
    return _NODES.read(_mixture(spread_km) @ onto, nodes.values)


def smoothed(decay: Decay, spread_km: float) -> Decay:
    """Ellipses become circles, and the sites' own columns no longer count."""
    table = _mixture(spread_km) @ decay.distributions(_NODES.values)
    distributions = partial(_NODES.read, table)
    circles = Ellipses(decay.source.lat, decay.source.lon)
    plain = Decay(**decay.parts())
    return replace(
        plain, ellipses=circles, distributions=distributions, step_km=None, at_sites=None
    )
