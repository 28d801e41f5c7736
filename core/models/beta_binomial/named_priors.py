"""From the name of a prior in the settings to the prior."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ...intensity import DEGREES
from ...settings.fitting import BetaBinomialSettings
from ...source import Source
from ..info import ITALIAN_RELATION
from ..model_file import load_model
from ..names import built_in_names
from ..points import DecayPoints
from .priors import FormulaPrior, Prior, TablePrior, UniformPrior, prior_from_other_i0

_NODES_KM = np.append(0, np.geomspace(0.25, 2000, 40)).round(3)


def named_prior(points: DecayPoints, settings: BetaBinomialSettings) -> Prior:
    if settings.prior == "uniform":
        return UniformPrior()
    if settings.prior == "other-i0":
        return prior_from_other_i0(points, settings)
    if settings.prior == "equation":
        is_fixed = settings.prior_model in built_in_names()
        return (_prior_from_built_in if is_fixed else _prior_from_model)(settings.prior_model)
    return FormulaPrior(settings.prior)


def _prior_from_model(name: str) -> TablePrior:
    """As if the model's mean had been observed once: alpha is I and beta is I0 - I.

    That is equation 10 of Schwarz (2018). A model of magnitude alone is given the magnitude that
    goes with each I0 in Italy.
    """
    model = load_model(name)
    alphas = []
    for i0 in DEGREES.tolist():
        decay = model.decay(Source(0, 0, i0, ITALIAN_RELATION.magnitude(i0)))
        alphas.append(np.clip(decay.by_distance(_NODES_KM).mean, 0.02 * i0, 0.98 * i0))
    alpha = np.round(alphas, 5)
    return TablePrior(_NODES_KM, alpha, (DEGREES[:, None] - alpha).round(5))


_prior_from_built_in = lru_cache(maxsize=None)(_prior_from_model)
