"""What every fit returns, and the checks that every fit starts with."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from ..errors import InputError
from ..intensity import UNSTATED_SCALE
from ..observations import Observations
from .base import Model
from .info import ModelInfo

AnyModel = TypeVar("AnyModel", bound=Model, covariant=True)


@dataclass(frozen=True)
class Fitted(Generic[AnyModel]):
    """A model, and the observations that went into it; their notes say what was left out."""

    model: AnyModel
    observations: Observations

    def report(self) -> list[str]:
        info = self.model.info
        summary = f"Fitted {self.model.method} to {info.data()}; {info.ranges()}."
        return [summary, *self.observations.notes, *self.model.fit_notes()]


def with_scale(info: ModelInfo | None, observations: Observations) -> ModelInfo:
    """The description of a new model, on the scale of its data unless `info` states one."""
    info = info or ModelInfo("model")
    if info.scale != UNSTATED_SCALE or not observations.scales:
        return info
    if len(observations.scales) > 1:
        raise InputError(
            f"{observations.origin} mixes the scales {' and '.join(observations.scales)}. Fit "
            "them apart, or state the one scale that all are to be read as (--scale)."
        )
    return replace(info, scale=observations.scales[0])
