"""The models of a comparison, from their names."""

from __future__ import annotations

from collections.abc import Iterable

from ..fitting import FitRequest
from ..models.base import Model
from ..models.model_file import load_model
from ..models.names import ALIASES, AUTO, built_in_names
from ..observations import Observations
from ..settings import controls
from ..settings.fitting import METHOD_SETTINGS
from ..settings.validation import ValidationSettings
from ..support.errors import InputError
from ..support.messages import Message, sentences
from ..support.progress import SILENT, Progress
from .comparison import compare


def named_candidates(names: Iterable[str], **variants: str) -> dict[str, Model | FitRequest]:
    """Each name is a built-in model, a model file, or a method to fit with its defaults."""
    candidates: dict[str, Model | FitRequest] = {}
    for name in dict.fromkeys(names):
        if name in METHOD_SETTINGS:
            candidates[Message("new {method}", method=controls.method(name))] = FitRequest(name)
            continue
        model = load_model(name).varied(**variants)
        is_own_name = name in built_in_names() or model.info.name in (
            *candidates,
            *built_in_names(),
        )
        candidates[name if is_own_name else model.info.name] = model
    return candidates


def published_for(observations: Observations) -> dict[str, Model]:
    """The published models that can forecast every one of these events."""
    models = {name: load_model(name) for name in built_in_names() if name not in (AUTO, *ALIASES)}
    return {
        name: model
        for name, model in models.items()
        if not model.info.fitted_events
        and observations.events[list(model.sizes)].notna().any(axis=1).all()
    }


def skill_in_words(model: Model, observations: Observations, progress: Progress = SILENT) -> str:
    """A new model's cross-validated log score, beside the best published model's."""
    name = f"({model.info.name})"
    rivals = published_for(observations)
    try:
        comparison = compare(
            observations, {name: model, **rivals}, ValidationSettings(True), progress
        )
    except InputError as error:
        return sentences(Message("There is no cross-validated score."), error.message)
    own, *others = comparison.records
    text = Message(
        "Log score {score:.3f} ({basis}; lower is better).", score=own.log_score, basis=own.basis
    )
    if not others:
        return text
    best = min(others, key=lambda record: record.log_score)
    return sentences(
        text,
        Message(
            "The best published model, {model}, scores {score:.3f}.",
            model=best.name,
            score=best.log_score,
        ),
    )
