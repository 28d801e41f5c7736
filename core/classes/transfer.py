"""A model for a region with few data, from the class whose decay is most like its own.

After Rotondi, Varini & Brambilla: what the region shows at a distance d, the class shows at k d.
"""

from __future__ import annotations

from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from ..intensity import degree_weights
from ..models.beta_binomial import BetaBinomial
from ..models.beta_binomial.binomial import binomial_degrees
from ..models.beta_binomial.fit import fit_beta_binomial
from ..models.beta_binomial.priors import TablePrior
from ..models.beta_binomial.transferred import Transferred
from ..models.fitted import Fitted, measured
from ..models.info import ModelInfo
from ..models.points import DecayPoints
from ..observations import Observations
from ..scores import point_scores
from ..settings.fitting import TransferSettings
from ..support.arrays import FloatArray
from ..support.errors import InputError, check_choice
from ..support.messages import Message, sentences
from ..support.progress import SILENT, Progress
from .library import ClassLibrary, load_library
from .summaries import Summaries

_FACTORS = (0.1, 100.0)
_CLOSE = 0.02  # a difference in log score too small to choose a class by


def _log_score(model: BetaBinomial, points: DecayPoints, factor: float) -> float:
    shares = degree_weights(points.i0)
    probabilities = np.zeros((len(points.i0), 12))
    for i0 in np.flatnonzero(shares.any(axis=0)) + 1:
        rows = shares[:, i0 - 1] > 0
        p = model.fits[i0 - 1].curve(factor * points.distance_km[rows])
        probabilities[rows] += shares[rows, i0 - 1, None] * binomial_degrees(i0, p)
    return float(
        point_scores(probabilities, np.minimum(points.intensity, points.i0))["log_score"].mean()
    )


def _best_factor(model: BetaBinomial, points: DecayPoints) -> float:
    """The k of greatest likelihood, by a coarse search and then a fine one."""
    factors: FloatArray = np.geomspace(*_FACTORS, 25)
    for _ in range(2):
        best = factors[np.argmin([_log_score(model, points, factor) for factor in factors])]
        step = factors[1] / factors[0]
        factors = np.geomspace(best / step, best * step, 25)
    return float(f"{np.clip(best, *_FACTORS):.3g}")


def match_classes(
    used: Observations, points: DecayPoints, library: ClassLibrary, settings: TransferSettings
) -> pd.DataFrame:
    """For each class: k, the log score with it, and the share of fields that the tree puts there.

    The chosen class is first: the best scoring one, or of several that are close the tree's.
    """
    summaries = Summaries.of(used)
    rows = []
    for letter, model in library.models.items():
        factor = settings.k or _best_factor(model, points)
        answers = library.tree.assign(summaries.scaled(factor))
        rows.append(
            {
                "class": letter,
                "k": factor,
                "log_score": round(_log_score(model, points, factor), 6),
                "tree_share": round(float(np.mean([own == letter for own, _ in answers])), 6),
                "filled": sum(is_filled for _, is_filled in answers),
            }
        )
    table = pd.DataFrame(rows)
    is_found = ~table["k"].isin(_FACTORS) | (settings.k is not None)  # not at the search's end
    table["close"] = is_found & (table["log_score"] <= table["log_score"][is_found].min() + _CLOSE)
    if wanted := settings.from_class.upper():
        check_choice("The class", wanted, library.models)
    keys = (
        table["log_score"],
        -table["tree_share"] * table["close"],
        ~table["close"],
        table["class"] != wanted,
    )
    return table.iloc[np.lexsort(keys)].reset_index(drop=True)


def scaled_prior(model: BetaBinomial, factor: float, most_points: int) -> TablePrior:
    """The class's posterior in bins k times narrower, with its means taken from the smoother."""
    alphas = []
    betas = []
    for i0 in range(1, 13):
        bins = model.bins(i0)
        strength = np.minimum(bins["posterior_alpha"] + bins["posterior_beta"], most_points * i0)
        mean = bins["smoothed"].clip(1e-3, 1 - 1e-3)
        alphas.append(mean * strength)
        betas.append((1 - mean) * strength)
    nodes_km = (bins["distance_km"].to_numpy() / factor).round(6)
    return TablePrior(nodes_km, np.round(alphas, 6), np.round(betas, 6), stands_alone=True)


def fit_transfer(
    observations: Observations,
    settings: TransferSettings | None = None,
    info: ModelInfo | None = None,
    progress: Progress = SILENT,
    library: ClassLibrary | None = None,
) -> Fitted[Transferred]:
    """Make a model from a few local earthquakes, starting from the class that decays most alike.

    The class's distances are scaled by a factor k. That gives a prior, which the reports update.

    Args:
        observations: The felt reports of earthquakes that have an epicentre and an I0.
        settings: The class and k, if they are not to be chosen, and the weight of the prior.
        info: The name, the region and the credit that the model is to have.
        progress: Is told the share that is done, and can cancel.
        library: Classes to use in place of those that the `settings` name.

    Raises:
        InputError: If no point is usable, or no scaling makes a class decay like the reports.
    """
    settings = settings or TransferSettings()
    library = library or load_library(settings.library)
    used, points = measured(observations, ("i0",), settings.max_distance_km, progress.part(0, 0.1))
    matches = match_classes(used, points, library, settings)
    letter = matches["class"][0]
    factor = float(matches["k"][0])
    if settings.k is None and factor in _FACTORS:
        raise InputError(
            "No scaling from {low:g} to {high:g} makes a class decay like {origin}.",
            "Check I0 and the epicentres, or give k.",
            low=_FACTORS[0],
            high=_FACTORS[1],
            origin=observations.origin,
        )
    parent = library.models[letter]
    own = replace(
        parent.settings,
        bin_km=parent.settings.bin_km / factor,
        prior="uniform",
        choose_bin=False,
        max_distance_km=settings.max_distance_km,
    )
    prior = scaled_prior(parent, factor, settings.prior_points)
    fitted = fit_beta_binomial(observations, own, info, progress.part(0.5, 1), prior)
    about = fitted.model.info
    origin = Message(
        "Prior: {model} ({scale}), k = {k:g}.",
        model=parent.info.name,
        scale=parent.info.scale,
        k=factor,
    )
    source = sentences(about.source, origin, parent.info.source)
    reach_km = max(about.reach_km or 0, float(np.ceil(prior.distance_km[-1])))
    about = replace(about, source=source, distance_range_km=(0.0, reach_km))
    model = Transferred(
        **{**vars(fitted.model), "info": about}, transfer=asdict(settings), matches=matches
    )
    return Fitted(model, fitted.observations)
