"""The alert, the people and the chances of deaths of every earthquake of a catalogue."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..geography.population import Census
from ..intensity import DAMAGING
from ..left_out import left_out_alerts
from ..models.advice import advice
from ..models.base import Model
from ..models.model_file import load_model
from ..models.names import AUTO
from ..observations import event_source
from ..online.population import usual_census
from ..scenarios.shaken import Shaken
from ..support.errors import InputError
from ..support.jobs import in_order
from ..support.messages import Message, as_message, count, headed, sentences, some
from ..support.progress import SILENT, Progress
from ..tectonics.tsunami import tsunami_warnings
from .deaths import death_model
from .losses import (
    LEFT_OUT,
    at_least_each,
    census_shares,
    country_of,
    expected_people,
    outlook_row,
    people_words,
)

_GIVEN = ["name", "date", "lat", "lon", "depth_km", "magnitude", "i0"]
_IN_A_JOB = 20


@dataclass(frozen=True, eq=False)
class CatalogueLosses:
    """`table` has a row for each earthquake that could be used, in the order given."""

    table: pd.DataFrame
    notes: list[str]
    warnings: list[str]


def _row(event: Any, model: Model, census: Census) -> dict[str, Any]:
    if pd.isna(event.lat) or pd.isna(event.lon):
        raise InputError("It has no position.", "Give it one, or leave it out.")
    source = event_source(event)
    decay = model.decay(source)
    shaken = Shaken.of(decay, census)
    deaths = death_model().deaths(shaken.by_country)
    warnings = [*tsunami_warnings(source), *decay.warnings, *advice(model, source).warnings]
    return {
        "event_id": event.Index,
        **outlook_row(at_least_each(expected_people(shaken)), deaths),
        "people_from": " + ".join(census_shares(shaken, DAMAGING)),
        "country": country_of(decay),
        **{name: getattr(event, name) for name in _GIVEN},
        "warnings": " ".join(dict.fromkeys(warnings)),
    }


def catalogue_losses(
    events: pd.DataFrame,
    model: Model | None = None,
    census: Census | None = None,
    progress: Progress = SILENT,
    lines: Mapping[str, str] | None = None,
) -> CatalogueLosses:
    """Return the losses of each earthquake, with today's people.

    Args:
        events: As `read_events` gives them. One that cannot be used is named in a warning.
        model: By default `auto`.
        census: By default any tiles of GHS-POP in the cache, and elsewhere the bundled estimate.
        progress: Told how far the work is.
        lines: By id, where each earthquake stands in its file.

    Raises:
        InputError: If none of the earthquakes can be used.
    """
    chosen = model or load_model(AUTO)
    counting = census or usual_census()

    def job(rows: pd.DataFrame, part: Progress) -> list[dict[str, Any] | InputError]:
        found: list[dict[str, Any] | InputError] = []
        for event in rows.itertuples():
            part(len(found) / len(rows))
            try:
                found.append(_row(event, chosen, counting))
            except InputError as error:
                found.append(error.at(_named(event.Index, lines or {})))
        return found

    batches = [events.iloc[first : first + _IN_A_JOB] for first in range(0, len(events), _IN_A_JOB)]
    results = [each for batch in in_order(job, batches, progress) for each in batch]
    errors = [each for each in results if isinstance(each, InputError)]
    if len(errors) == len(results):
        raise errors[0]
    table = pd.DataFrame(each for each in results if not isinstance(each, InputError))
    reasons = [each.cause if isinstance(each, InputError) else "" for each in results]
    warnings = left_out_alerts(events, [why and Message("it cannot be used") for why in reasons])
    warnings += [Message("Left out: {error}", error=error.message) for error in errors]
    if warned := table["event_id"][table["warnings"] != ""].tolist():
        words = Message(
            'See the column "warnings" for {events}', events=count(len(warned), "earthquake")
        )
        warnings.append(headed(words, some(warned)))
    names = dict.fromkeys(name for each in table["people_from"] for name in each.split(" + "))
    return CatalogueLosses(table, [*map(people_words, names), LEFT_OUT], warnings)


def _named(event_id: str, lines: Mapping[str, str]) -> str:
    unit, _, number = lines.get(event_id, "").partition(" ")
    line = sentences(as_message(unit), number)
    if line == event_id:
        return line
    return sentences(line, Message('(earthquake "{name}")', name=event_id))
