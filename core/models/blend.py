"""What `auto` takes for a source near a threshold: several models, each with a fixed weight."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..decay import Decay
from ..field import Field
from ..mixture import faded, mixed
from ..source import Source
from ..support.errors import InputError, check_number
from ..support.messages import Message, joined
from .base import Model
from .correlation import Correlation
from .info import ModelInfo
from .names import VOLCANOES
from .spatial_probit.updated_decay import updated

# The volcanic curves level off, so far away they would still give V. This is Etna's range.
VOLCANIC_REACH_KM = 25.0
# No volcano has enough fields to fit this. The shares are about those of model italy from I0 and a
# magnitude, and the ranges are scaled to the size of a volcano's fields.
_ON_A_VOLCANO = Correlation(0.15, 0.35, 0.2, 5.0, 1.0, 50.0)


@dataclass(frozen=True, eq=False)
class Blend(Model):
    """`members` and `weights` go by name, the heaviest first. The `info` is the heaviest's.

    A volcanic member fades beyond its range, and learns from reports as the others do.
    So a volcanic model is a blend even when it is alone.
    """

    method = "blend"
    takes_reports = True

    members: dict[str, Model]
    weights: dict[str, float]

    def __post_init__(self) -> None:
        if not self.members or self.members.keys() != self.weights.keys():
            raise InputError("The automatic choice lacks one of its models.")
        for weight in self.weights.values():
            check_number("A model's weight", weight, 0, 1)
        check_number("The sum of the weights", sum(self.weights.values()), 0.999, 1.001)

    @property
    def inputs(self) -> frozenset[str]:
        return frozenset().union(*(member.inputs for member in self.members.values()))

    @property
    def variants(self) -> dict[str, tuple[str, ...]]:
        return offered_by(self.members)

    @property
    def format_version(self) -> int:
        return 3

    @property
    def description(self) -> Message:
        return Message(
            "The earthquake lies where one model gives way to another, so the forecast blends "
            "them: {shares}.",
            shares=joined(
                Message("{share:.0%} {model}", share=weight, model=name)
                for name, weight in self.weights.items()
            ),
        ).in_general(Message("Where one model gives way to another, the forecast blends them."))

    def _varied(self, settings: dict[str, str]) -> Blend:
        members = {
            name: member.varied(
                **{k: v for k, v in settings.items() if v in member.variants.get(k, ())}
            )
            for name, member in self.members.items()
        }
        return replace(self, members=members)

    def decay(self, source: Source, observed: Field | None = None) -> Decay:
        if observed is not None:
            offsets = self.survey_offsets(source)
            return updated(self.decay(source), self.correlation(source), observed, offsets=offsets)
        parts = []
        for name, weight in self.weights.items():
            decay = self.members[name].decay(source)
            parts.append((weight, faded(decay, VOLCANIC_REACH_KM) if name in VOLCANOES else decay))
        decay = mixed(parts)
        notes = list(parts[0][1].notes)
        if self.weights.keys() & set(VOLCANOES):
            fading = Message(
                "Beyond {km:g} km, the volcano's model is made to fade.", km=VOLCANIC_REACH_KM
            )
            notes.insert(0, fading)
        if len(parts) > 1:
            notes.insert(0, self.description)
        return replace(decay, notes=tuple(notes))

    def correlation(self, source: Source) -> Correlation:
        own = [self.members[name].correlation(source) or _ON_A_VOLCANO for name in self.weights]
        return Correlation.mixed(own, list(self.weights.values()))

    def survey_offsets(self, source: Source) -> dict[str, float]:
        total: dict[str, float] = {}
        for name, weight in self.weights.items():
            for kind, offset in self.members[name].survey_offsets(source).items():
                total[kind] = total.get(kind, 0) + weight * offset
        return total

    def parameters(self) -> dict[str, Any]:
        """The model file adds the members."""
        return {"weights": self.weights}

    @classmethod
    def from_parameters(cls, info: ModelInfo, parameters: dict[str, Any]) -> Blend:
        return cls(info, parameters["members"], dict(parameters["weights"]))


def offered_by(members: dict[str, Model]) -> dict[str, tuple[str, ...]]:
    """Return the variants that any of some models offers."""
    offered: dict[str, tuple[str, ...]] = {}
    for member in members.values():
        for name, values in member.variants.items():
            offered[name] = tuple(dict.fromkeys([*offered.get(name, ()), *values]))
    return offered
