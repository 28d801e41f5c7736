"""The methods that can be fitted, and the one function behind every front end's "fit"."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Callable

from .classes.transfer import fit_transfer
from .models.base import Model
from .models.beta_binomial import BetaBinomial
from .models.beta_binomial.fit import fit_beta_binomial, update_beta_binomial
from .models.equations.fit import fit_least_squares
from .models.fitted import Fitted, check_decay
from .models.info import ModelInfo, fitted_to
from .models.model_file import load_model
from .models.ordered_probit.fit import fit_ordered_probit
from .models.spatial_probit.fit import fit_spatial_probit
from .models.world.fit import fit_world_probit
from .observations import Observations
from .settings import controls
from .settings.fitting import METHOD_SETTINGS
from .support.blas import one_blas_thread
from .support.errors import InputError, check_choice
from .support.messages import Message, joined, sentences
from .support.progress import SILENT, Progress

# Each takes observations, its method's settings, a ModelInfo and a Progress.
_FITS: dict[str, Callable[..., Fitted[Model]]] = {
    "beta-binomial": fit_beta_binomial,
    "least-squares": fit_least_squares,
    "transfer": fit_transfer,
    "ordered-probit": fit_ordered_probit,
    "spatial-probit": fit_spatial_probit,
    "world-probit": fit_world_probit,
}


@dataclass(frozen=True)
class FitRequest:
    """`settings` holds those that differ from the method's defaults.

    `update` names a model to add the observations to; it keeps its own settings and prior.
    """

    method: str = "beta-binomial"
    settings: Mapping[str, Any] = field(default_factory=dict)
    name: str = "model"
    region: str = ""
    credit: str = ""
    update: str = ""

    def __post_init__(self) -> None:
        check_choice("The method", self.method, METHOD_SETTINGS)
        foreign = set(self.settings) - set(METHOD_SETTINGS[self.method].options())
        if foreign:
            raise InputError(
                "The {method} method has no setting {settings}.",
                "Leave it out, or choose another method.",
                method=controls.method(self.method),
                settings=_named(sorted(foreign)),
            )
        METHOD_SETTINGS[self.method](**self.settings)


def _named(settings: Iterable[str]) -> Message:
    options = {k: each for kind in METHOD_SETTINGS.values() for k, each in kind.options().items()}
    return joined(controls.setting(k, options[k]) if k in options else k for k in settings)


@one_blas_thread()
def fit_model(
    observations: Observations, request: FitRequest, progress: Progress = SILENT
) -> Fitted[Model]:
    """Fit a model to felt reports by any of the methods, or add the reports to a model.

    Args:
        observations: The felt reports, with their earthquakes.
        request: The method and its settings, or the model to update.
        progress: Is told the share that is done, and can cancel.

    Returns:
        The model, with notes on what was used and how the fit went.

    Raises:
        InputError: If the reports give no decay to fit, or the model cannot be updated.
    """
    credit = request.credit or fitted_to(observations)
    if estimated := int(observations.events["estimated"].astype(bool).sum()):
        credit = sentences(
            credit,
            Message(
                "Sources estimated from the reports themselves: {count:,}, "
                "so the scatter is understated.",
                count=estimated,
            ),
        )
    if not request.update:
        settings = METHOD_SETTINGS[request.method](**request.settings)
        info = ModelInfo(request.name, source=credit, region=request.region)
        fitted = _FITS[request.method](observations, settings, info, progress)
        check_decay(fitted.observations)
        return fitted

    model = load_model(request.update)
    if not isinstance(model, BetaBinomial):
        raise InputError(
            "Model {model} cannot be updated: only a fitted beta-binomial model keeps what that "
            "needs.",
            "Fit a new model to all the observations.",
            model=model.info.name,
        )
    changed = [k for k, value in request.settings.items() if getattr(model.settings, k, 0) != value]
    if changed:
        raise InputError(
            "An update keeps the model's settings.",
            "Leave out: {settings}.",
            settings=_named(changed),
        )
    info = replace(
        model.info,
        name=request.name,
        title="",
        region=request.region or model.info.region,
        source=sentences(
            model.info.source,
            request.credit or Message("Updated with {origin}.", origin=observations.origin),
        ),
    )
    return update_beta_binomial(replace(model, info=info), observations, progress)


def fit_only(request: FitRequest, observations: Observations, progress: Progress) -> Model:
    return fit_model(observations, request, progress).model


@one_blas_thread()
def refit(model: Model, observations: Observations, progress: Progress) -> Model:
    """A model of the same method and settings, from other observations."""
    recipe = model.recipe()
    if recipe is None:
        raise InputError(
            "Model {model} is published and cannot be fitted again.", model=model.info.name
        )
    method, values = recipe
    settings = METHOD_SETTINGS[method](**values)
    return _FITS[method](observations, settings, model.info.without_data(), progress).model
