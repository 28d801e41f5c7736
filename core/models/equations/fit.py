"""A deterministic decay law fitted by least squares, as the Etna and Ischia studies do."""

from __future__ import annotations

from dataclasses import asdict

import numpy as np
from scipy.optimize import lsq_linear

from ...observations import Observations
from ...settings.fitting import LeastSquaresSettings
from ...support.errors import InputError
from ...support.progress import SILENT, Progress
from ..fitted import Fitted, measured, with_scale
from ..info import ModelInfo
from .model import Equation

_NEAREST_KM = 0.4  # the logarithm has no value at 0; Azzaro et al. start their law here


def fit_least_squares(
    observations: Observations,
    settings: LeastSquaresSettings | None = None,
    info: ModelInfo | None = None,
    progress: Progress = SILENT,
) -> Fitted[Equation]:
    """I0 - I = a ln d + b, or a lg(D / h) + b (D - h) + c. Sigma is that of the residuals."""
    settings = settings or LeastSquaresSettings()
    info = with_scale(info, observations)
    used, points = measured(observations, ("i0",), settings.max_distance_km, progress)
    r = points.distance_km
    h = settings.law_depth_km
    ones = np.ones(len(used))
    if settings.law == "logarithmic":
        design = [np.log(np.maximum(r, _NEAREST_KM)), ones]
        lowest = [0, -np.inf]
    else:
        design = [np.log10(np.hypot(r, h) / h), np.hypot(r, h) - h, ones]
        lowest = [0, 0, -np.inf]
    fit = lsq_linear(
        np.column_stack(design), points.i0 - points.intensity, (lowest, np.inf), "bvls"
    )
    if len(np.unique(r.round(3))) <= len(design) or fit.x[:-1].max() < 1e-6:
        raise InputError(
            "{origin} gives no law: intensity must fall with distance over more than {number} "
            "points.",
            "Check the epicentres and coordinates, or add data.",
            origin=observations.origin,
            number=len(design),
        )
    values = fit.x.round(8).tolist()
    coefficients = {"sigma": max(0.3, round(float(np.std(fit.fun, ddof=len(design))), 6))}
    if settings.law == "logarithmic":
        coefficients.update(a=values[0], b=values[1], nearest=_NEAREST_KM)
    else:
        coefficients.update(a=-values[2], b=1, depth=0, spreading=values[0], absorption=values[1])
    info = info.including(used, r.max())
    return Fitted(
        Equation(info, settings.law, {"i0": coefficients}, h, settings=asdict(settings)), used
    )
