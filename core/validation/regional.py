"""A model for a region with few data, made in both ways, and which of the two to use."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..fitting import FitRequest, fit_model
from ..models.base import Model
from ..models.fitted import Fitted
from ..models.model_file import load_model
from ..observations import Observations
from ..settings.validation import ValidationSettings
from ..support.errors import InputError
from ..support.messages import Message, decimal, joined, labels, sentences
from ..support.progress import SILENT, Progress
from .comparison import Comparison, compare

_MOST_FOLDS = 30
WAYS = labels({"transfer": "transferred class", "world-probit": "adapted world model"})


class Regional(NamedTuple):
    """`fitted` has what the data allow of `WAYS`, the recommended one first."""

    fitted: dict[str, Fitted[Model]]
    comparison: Comparison | None
    notes: list[str]

    @property
    def recommended(self) -> str:
        return next(iter(self.fitted))


def models_for_region(
    observations: Observations, transfer: FitRequest, progress: Progress = SILENT
) -> Regional:
    """The transfer needs I0, and the world model a magnitude."""
    name = f"{transfer.name} (world)"
    requests = {
        "transfer": transfer,
        "world-probit": FitRequest("world-probit", {}, name, transfer.region),
    }
    fitted = {}
    errors = {}
    for way, request in requests.items():
        try:
            fitted[way] = fit_model(observations, request, progress.part(0, 0.1))
        except InputError as error:
            errors[way] = error
    if not fitted:
        raise errors["transfer"]
    notes: list[str] = [
        Message("There is no {way}: {error}", way=WAYS[way], error=error.message)
        for way, error in errors.items()
    ]
    candidates: dict[str, Model | FitRequest] = {WAYS[way]: requests[way] for way in fitted}
    if "world-probit" not in fitted:
        return Regional(fitted, None, notes)
    candidates[Message("world model as it is")] = load_model("world")
    settings = ValidationSettings(folds=int(np.clip(len(observations.events), 2, _MOST_FOLDS)))
    try:
        comparison = compare(observations, candidates, settings, progress.part(0.1, 1))
    except InputError as error:
        return Regional(
            fitted, None, [*notes, sentences(Message("None is recommended."), error.message)]
        )
    scores = {record.name: record.log_score for record in comparison.ranked}
    fitted = dict(sorted(fitted.items(), key=lambda each: scores[WAYS[each[0]]]))
    verdict = Message(
        "Recommended: the {way}. Log scores on left-out earthquakes, the best first: {scores}.",
        way=WAYS[next(iter(fitted))],
        scores=joined(
            (sentences(name, decimal(score, ".3f")) for name, score in scores.items()), "; "
        ),
    )
    if len(fitted) > 1:
        notes.append(Message("The transferred class needs I0; the world model needs a magnitude."))
    return Regional(fitted, comparison, [verdict, *notes])
