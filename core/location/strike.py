"""The strike of a large earthquake, where its reports show one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.special import logsumexp, softmax

from ..geography.sites import Sites
from ..models.base import Model
from ..models.correlation import Correlation
from ..source import Source
from .evidence import Evidence

_STRIKES = np.arange(0, 180, 15.0)
_SMALLEST, _FEWEST = 6.0, 30  # a magnitude, and reports
_SURE, _ODDS = 0.9, 20  # within a step of the best strike; and for a strike against none


def constrained_strike(
    model: Model,
    source: Source,
    sites: Sites,
    evidence: Evidence,
    correlation: Correlation,
    spread: float,
) -> float | None:
    """Of a rupture centred on the epicentre. `sites` are the places of the `evidence`."""
    if (source.magnitude or 0) < _SMALLEST or len(sites) < _FEWEST or "rupture" not in model.inputs:
        return None
    sources = [source, *(replace(source, strike=strike) for strike in _STRIKES.tolist())]
    means = np.array([model.predict(each, sites).mean for each in sources]) / spread
    decay = means[0] - means[0].mean()
    own = correlation.event * (1 + np.outer(decay, decay) / max(decay.var(), 1e-6) / 4)
    residuals = evidence.intensity / spread - means
    misfit = np.sum(
        residuals * np.linalg.solve(evidence.covariance(correlation) + own, residuals.T).T, axis=1
    )
    log = -misfit / 2 / max(1, misfit.min() / len(sites))
    chances = softmax(log[1:])
    near = (chances + np.roll(chances, 1) + np.roll(chances, -1)).max()
    if near < _SURE or logsumexp(log[1:]) - np.log(len(_STRIKES)) - log[0] < np.log(_ODDS):
        return None
    doubled = 2 * np.radians(_STRIKES)  # since a strike and its opposite are one line
    mean = np.arctan2(chances @ np.sin(doubled), chances @ np.cos(doubled)) / 2
    return float(round(np.degrees(mean)) % 180)
