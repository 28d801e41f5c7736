"""What to say of the model that forecasts a source: why it was taken, or which suits better."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from ..decay import Decay
from ..magnitudes import FROM_INTENSITIES
from ..source import Source
from ..support.messages import Message
from .auto import Auto
from .base import Model
from .misfits import misfits
from .model_file import is_built_in, load_model
from .names import ALIASES, AUTO, RECOMMENDED, built_in_names
from .remarks import Remarks
from .shakemap import ShakeMap

_LOCAL_DEGREES = 2.0  # a model whose region is no larger may be one of a volcano


def automatic() -> Auto:
    return cast(Auto, load_model(AUTO))


def advice(model: Model, source: Source) -> Remarks:
    """For a model that the user chose. One of their own is trusted within its range."""
    remarks = Remarks()
    if isinstance(model, (Auto, ShakeMap)):
        return remarks
    info = model.info
    choice = automatic().choice(source)
    best = automatic().members[choice.name].info
    if choice.reason == "stand-in":
        return remarks
    if is_built_in(info) and info.name == best.name:
        return remarks
    uses = model.inputs
    if source.i0 is not None and "i0" in uses:
        uses -= {"magnitude"}
    is_local = info.bounds is not None and info.bounds[3] - info.bounds[1] <= _LOCAL_DEGREES
    is_italian = info.magnitude_type == FROM_INTENSITIES or (
        is_built_in(info) and info.scale == "MCS"
    )
    if (
        misfits(info, source, uses)
        or (choice.reason == "volcano" and not is_local)
        or (choice.reason == "instrumental" and is_italian)
    ):
        remarks.warnings.append(
            Message(
                "Model {model} suits this earthquake better, since {why}.",
                model=choice.name,
                why=choice.why,
            ).in_general(Message("Model {model} suits them better.", model=choice.name))
        )
    elif is_built_in(info):
        remarks.notes.append(Message("The recommended model here is {model}.", model=choice.name))
    return remarks


def advised(decay: Decay, remarks: Remarks) -> Decay:
    return replace(
        decay, notes=(*remarks.notes, *decay.notes), warnings=(*decay.warnings, *remarks.warnings)
    )


def offered(source: Source | None = None) -> list[str]:
    """Each built-in model once: `auto`, its choice, those that hold the source, the rest."""
    every = dict.fromkeys([AUTO, *RECOMMENDED, *built_in_names()])
    names = [name for name in every if name not in ALIASES.values()]
    if source is None:
        return names
    first = AUTO, automatic().choice(source).name
    sizes = {size for size in ("i0", "magnitude") if getattr(source, size) is not None}

    def rank(name: str) -> int:
        model = load_model(name)
        is_suited = sizes & model.inputs and not misfits(model.info, source, model.inputs)
        return first.index(name) if name in first else 2 if is_suited else 3

    return sorted(names, key=rank)
