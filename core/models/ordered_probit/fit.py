"""Fitting the ordered probit."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import ndtr

from ...intensity import degree_weights
from ...observations import Observations
from ...settings.fitting import OrderedProbitSettings
from ...support.arrays import FloatArray
from ...support.errors import InputError
from ...support.messages import Control, Message, count
from ...support.progress import SILENT, Progress
from ..distances import TO_SURFACE
from ..fitted import Fitted, chosen_distance, measured, with_scale
from ..info import ModelInfo
from ..needs import SHALLOWEST_KM
from . import chains
from .covariates import Covariate
from .model import OrderedProbit, lg_distance, parameter_names
from .samplers import ProbitPosterior, gibbs_chains, independence_chains

_TRACE_DRAWS = 200


def probit_posterior(
    design: FloatArray, intensity: FloatArray, rule: str
) -> tuple[ProbitPosterior, int]:
    """The posterior over the degrees that the data span, and the lowest of those."""
    if rule == "either":
        first = np.floor(intensity).astype(int)
        last = np.ceil(intensity).astype(int)
        weights = np.ones(len(design))
    else:
        shares = degree_weights(intensity, rule)
        rows, degrees = np.nonzero(shares > 1e-9)
        design = design[rows]
        first = degrees + 1
        last = degrees + 1
        weights = shares[rows, degrees]
    lowest = int(last.min())
    if first.max() <= lowest:
        raise InputError(
            "All the points may be of one degree, so there is no decay to fit.", "Add data."
        )
    first, last = (np.clip(each, lowest, first.max()) - lowest for each in (first, last))
    return ProbitPosterior(design, first, last, weights), lowest


def fit_ordered_probit(
    observations: Observations,
    settings: OrderedProbitSettings | None = None,
    info: ModelInfo | None = None,
    progress: Progress = SILENT,
) -> Fitted[OrderedProbit]:
    settings = settings or OrderedProbitSettings()
    info = with_scale(info, observations)
    settings = replace(settings, distance=chosen_distance(settings.distance, observations))
    measure = settings.distance if settings.distance in TO_SURFACE else "none"
    used, points = measured(
        observations, ("magnitude",), settings.max_distance_km, progress.part(0, 0.05), measure
    )
    cells = used.points if used.cells is None else used.cells
    covariates = tuple(
        Covariate.of(name.strip(), cells) for name in settings.covariates.split(",") if name.strip()
    )
    if settings.distance != "rupture" and (unknown := used.events["depth_km"].isna().sum()):
        used = used.noting(
            Message(
                "The depth of {events} is taken as {usual_depth_km:g} km.",
                events=count(unknown, "event"),
                usual_depth_km=settings.usual_depth_km,
            )
        )
    depth_km = np.maximum(
        np.nan_to_num(used.event_values("depth_km"), nan=settings.usual_depth_km), SHALLOWEST_KM
    )
    magnitude = used.event_values("magnitude")
    terms = [
        np.ones(len(used)),
        magnitude,
        lg_distance(settings.distance, points.distance_km, magnitude, depth_km),
    ]
    design = np.column_stack([*terms, *(covariate.values(cells) for covariate in covariates)])
    if (lacking := np.isnan(design).any(axis=1)).any():
        used = used.select(~lacking).noting(
            Message(
                "Left out {points} with no value of a covariate.",
                points=count(lacking.sum(), "point"),
            )
        )
        design = design[~lacking]
        points = points.select(~lacking)
    if np.linalg.matrix_rank(design) < design.shape[1]:
        raise InputError(
            "Magnitude, distance and the covariates cannot be told apart in these data.",
            "Add earthquakes of other magnitudes, drop a covariate, or use the spatial probit.",
        )
    posterior, lowest = probit_posterior(design, points.intensity, settings.probit_half_degrees)
    if settings.sampler == "gibbs" and (posterior.weights < 1).any():
        choices = OrderedProbitSettings.options()["probit_half_degrees"].choices or {}
        raise InputError(
            "The Gibbs sampler cannot split half degrees.",
            'Choose "{choice}", or a rounding.',
            choice=Control("either", choices["either"], "either"),
        )
    sample = gibbs_chains if settings.sampler == "gibbs" else independence_chains
    draws = sample(posterior, settings.draws, settings.seed, progress.part(0.05, 1))

    names = list(map(str, parameter_names(covariates, lowest, draws.shape[2])))
    table = pd.DataFrame(
        [{"parameter": name, **chains.summary(draws[..., n])} for n, name in enumerate(names)]
    )
    flat = draws.reshape(-1, len(names))
    means = flat.mean(axis=0)
    model = OrderedProbit(
        info.including(used, points.distance_km.max()),
        settings,
        lowest,
        means,
        np.cov(flat.T),
        _outer_cuts(means[design.shape[1] :], design @ means[: design.shape[1]], lowest),
        covariates,
        table.round(8),
        draws[:, :: max(1, settings.draws // _TRACE_DRAWS)].transpose(2, 0, 1).round(4),
    )
    return Fitted(model, used)


def _outer_cuts(cuts: FloatArray, mean: FloatArray, lowest: int) -> tuple[FloatArray, FloatArray]:
    """A degree that was never seen is unlikely, not impossible.

    The next cut lies where half a point of the data would have passed it, or a usual width out
    if that is farther; the rest follow at usual widths.
    """
    cuts = np.append(0, cuts)
    width = float(np.median(np.diff(cuts))) if len(cuts) > 1 else 1.3

    def beyond(last: float, latent: FloatArray, degrees: int) -> FloatArray:
        unseen = brentq(
            lambda cut: ndtr(latent - cut).sum() - 0.5, latent.min() - 9, latent.max() + 9
        )
        return max(last + width, unseen) + width * np.arange(degrees)

    return -beyond(0, -mean, lowest - 1)[::-1], beyond(cuts[-1], mean, 12 - lowest - len(cuts))
