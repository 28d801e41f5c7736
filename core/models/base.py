"""The one question that every model answers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Callable, ClassVar

import pandas as pd

from ..decay import FARTHEST_KM, AtSites, Decay
from ..field import Field
from ..forecast import Forecast
from ..geography.where import Where
from ..ruptures.unknown import averaged, averaged_at_sites
from ..settings import controls
from ..source import Source
from ..support.arrays import BoolArray, FloatArray
from ..support.errors import InputError
from ..support.messages import Message, joined, sentences
from .correlation import Correlation
from .distances import UnknownRupture
from .info import ModelInfo
from .misfits import type_misfit
from .needs import Needs, ResolvedSource, inputs_of, resolve, way_for, with_i0
from .remarks import Remarks


@dataclass(frozen=True)
class Formula:
    """A model's answer for one resolved source, with anything of its own to say about it.

    `distributions` maps n distances in km to n rows of 12 probabilities. `Decay` tells the rest.
    """

    distributions: Callable[[FloatArray], FloatArray]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    step_km: float | None = None
    at_sites: AtSites | None = None


@dataclass(frozen=True, eq=False)
class Model(ABC):
    """For this source, at these sites, how likely is each degree?

    A new model states its `needs`, and supplies `formula`, `parameters` and `from_parameters`.
    """

    method: ClassVar[str]
    takes_reports: ClassVar[bool] = False

    info: ModelInfo

    @property
    def needs(self) -> Sequence[Needs]:
        """The ways in which it can forecast, the preferred first."""
        raise NotImplementedError("A model must say what it needs of a source.")

    @property
    def inputs(self) -> frozenset[str]:
        """Which of "i0", "magnitude", "depth" and "rupture" count.

        It has "both" if the sizes add up, "surface" if the rupture's whole shape counts, and
        "setting" and "survey" if those do.
        """
        return inputs_of(self.needs, self.info)

    @property
    def sizes(self) -> tuple[str, ...]:
        """The measures of size that the model takes; an event needs one of them."""
        return tuple(size for size in ("i0", "magnitude") if size in self.inputs)

    @property
    def end_degrees(self) -> tuple[int, int]:
        """Its lowest and highest degree, which stand for "or less", "or more"."""
        return 1, 12

    @property
    def variants(self) -> dict[str, tuple[str, ...]]:
        """The settings that a forecast may change without a new fit; the model's own is first."""
        return {}

    @property
    def format_version(self) -> int:
        """The oldest version of the model file that can hold it."""
        return 2 if "surface" in self.inputs or self.info.outline or self.info.records else 1

    def formula(self, resolved: ResolvedSource) -> Formula:
        """The distribution of intensity by distance, for a source that meets one of `needs`."""
        raise NotImplementedError("A model must supply a formula.")

    @abstractmethod
    def parameters(self) -> dict[str, Any]:
        """Everything that changes a number, as JSON."""

    @classmethod
    @abstractmethod
    def from_parameters(cls, info: ModelInfo, parameters: dict[str, Any]) -> Model:
        """The inverse of `parameters`."""

    def fit_notes(self) -> list[str]:
        """What a user should know about how the fit went."""
        return []

    def recipe(self) -> tuple[str, dict[str, Any]] | None:
        """The method and settings that would fit such a model again; None for a published one."""
        return None

    def varied(self, **settings: str | None) -> Model:
        """This model with some of its `variants` chosen."""
        chosen = {name: value for name, value in settings.items() if value is not None}
        for name, value in chosen.items():
            if value not in self.variants.get(name, ()):
                offered = joined(self.variants.get(name, ()))
                remedy = (
                    Message("Choose one of: {offered}.", offered=offered)
                    if offered
                    else Message("Leave that option out.")
                )
                raise InputError(
                    Message(
                        'Model {model} has no {variant} "{value}".',
                        model=self.info.name,
                        variant=name,
                        value=value,
                    ),
                    remedy,
                )
        return self._varied(chosen) if chosen else self

    def _varied(self, settings: dict[str, str]) -> Model:
        raise NotImplementedError("A model that has variants must say how to choose them.")

    def chosen_for(self, source: Source, learns: bool = False) -> Model:
        """The model that forecasts this source: itself, unless it stands for several."""
        return self

    def narrowed_to(self, events: pd.DataFrame) -> Model:
        """The same model, with an `info` that is true of its forecasts for these events."""
        return self

    def lacks_size(self, events: pd.DataFrame) -> BoolArray:
        """Which events have no size that it can use."""
        return events[list(self.sizes)].isna().all(axis=1).to_numpy()

    def correlation(self, source: Source) -> Correlation | None:
        """How its errors go together between the sites of one earthquake, if it knows."""
        return None

    def survey_offsets(self, source: Source) -> dict[str, float]:
        """By how many degrees each other kind of survey rates a place above its forecast's kind."""
        return {}

    def check_takes_reports(self) -> None:
        """Raise an `InputError` if the model cannot learn from reports."""
        if not self.takes_reports:
            raise InputError(
                "Model {model} cannot learn from reports.",
                "Choose a spatial probit, such as italy or world, or only compare the "
                "reports with the map ({control}).",
                model=self.info.name,
                control=controls.COMPARE,
            )

    def _updated(self, plain: Decay, given: Source, field: Field) -> Decay:
        raise NotImplementedError("A model that takes reports must say how.")

    def decay(self, source: Source, observed: Field | None = None) -> Decay:
        """The distribution of intensity by distance from `source`, updated with any reports."""
        if observed is not None:
            self.check_takes_reports()
            return self._updated(self.decay(source), source, observed)
        remarks = Remarks()
        inputs = self.inputs
        remarks.warnings += source.doubts
        if "rupture" not in inputs and source.has_rupture:
            remarks.warnings.append(_rupture_unused(source, inputs))
        if "depth" not in inputs and source.depth_km is not None:
            remarks.notes.append(Message("The model does not use the depth."))
        decay = self._decay(source, remarks)
        used = inputs - remarks.unused
        if "magnitude" in used and (misfit := type_misfit(self.info, source)):
            is_minor = source.i0 is not None and "i0" in used and not source.magnitude_type
            (remarks.notes if is_minor else remarks.warnings).append(misfit)
        near_km, far_km = self.info.distance_range_km or (0.0, FARTHEST_KM)
        if decay.likely is not None:  # the range counts from the rupture, which may run either way
            far_km = round(far_km + decay.likely.plane.length_km, -1)
        return replace(
            decay,
            range_km=(near_km, far_km),
            notes=tuple(remarks.notes),
            warnings=(*self.info.range_warnings(decay.source, used), *remarks.warnings),
        )

    def predict(self, source: Source, where: Where, observed: Field | None = None) -> Forecast:
        """The forecast at sites or on a grid."""
        return self.decay(source, observed).at(where)

    def _decay(self, source: Source, remarks: Remarks) -> Decay:
        resolved = resolve(source, way_for(source, self.needs), self.info, remarks)
        formula = self.formula(resolved)
        remarks.notes += formula.notes
        remarks.warnings += formula.warnings
        if resolved.unknown is not None:
            formula = _averaged(formula, resolved.unknown)
        return Decay(
            resolved.source,
            resolved.ellipses,
            formula.distributions,
            step_km=formula.step_km,
            at_sites=formula.at_sites,
            from_surface=resolved.from_surface,
        )

    def _with_i0(self, source: Source, remarks: Remarks) -> tuple[Source, float]:
        """For a model that overrides `inputs` and `_decay` instead of stating its `needs`."""
        return with_i0(source, self.info, remarks)


def _rupture_unused(source: Source, inputs: frozenset[str]) -> Message:
    unused = Message("The model takes a point source: the rupture is not used.")
    if source.magnitude is None or "magnitude" not in inputs:
        return unused
    return sentences(unused, Message("Model {model} follows it.", model="world"))


def _averaged(formula: Formula, unknown: UnknownRupture) -> Formula:
    """By epicentral distance, from a formula by the distance to a rupture that is not known."""
    own = formula.at_sites
    return replace(
        formula,
        distributions=averaged(formula.distributions, *unknown),
        step_km=None,
        at_sites=own and averaged_at_sites(own, *unknown),
    )
