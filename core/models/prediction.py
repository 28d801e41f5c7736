"""Forecasts for the rows of a table of observations, each from its own earthquake."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..field import Field
from ..forecast import Forecast
from ..formats.sites import append_columns
from ..observations import Observations, lines_named
from ..support.arrays import BoolArray
from ..support.errors import InputError
from ..support.messages import Message, count, some
from ..support.progress import SILENT, Progress
from .advice import advice
from .base import Model


@dataclass(frozen=True, eq=False)
class Prediction:
    """`forecast` has one row for each point where `made` is true."""

    observations: Observations
    made: BoolArray
    forecast: Forecast

    def to_table(self) -> pd.DataFrame:
        """The input's rows in order, with empty cells where no forecast could be made."""
        observations = self.observations
        rows = observations.points if observations.cells is None else observations.cells
        return append_columns(rows, self.forecast.to_table().set_index(rows.index[self.made]))


def _reports_by_event(
    model: Model, observations: Observations, observed: Observations | None
) -> dict[str, Field]:
    if observed is None:
        return {}
    model.check_takes_reports()
    observed.check_rated()
    rated = observed.rated()
    ids = list(observations.events.index)
    if len(rated.events) == len(ids) == 1 and "event_id" not in observed.columns:
        return {ids[0]: Field.of(rated)}
    groups = rated.points.assign(survey=rated.surveys).groupby("event_id")
    return {name: Field.of_points(points, rated.scales) for name, points in groups if name in ids}


def predict_points(
    model: Model,
    observations: Observations,
    progress: Progress = SILENT,
    observed: Observations | None = None,
) -> Prediction:
    """Forecast the degree at the place of each felt report, for that report's earthquake.

    The reports' own degrees are not looked at. A point with no position or no earthquake gets none.

    Args:
        model: The model that forecasts.
        observations: The points, with their earthquakes.
        progress: Is told the share that is done, and can cancel.
        observed: Reports to learn from. Each earthquake's forecast takes its own, if there are any.
    """
    reports = _reports_by_event(model, observations, observed)
    size = len(observations)
    made = np.zeros(size, dtype=bool)
    distance_km = np.zeros(size)
    probabilities = np.zeros((size, 12))
    events_warned: dict[str, list[str]] = {}
    failures: list[str] = []
    event_ids = observations.points["event_id"].to_numpy()
    for number, (source, sites, rows) in enumerate(observations.surveyed_fields()):
        progress(min(1, number / len(observations.events)))
        try:
            forecast = model.predict(source, sites, reports.get(event_ids[rows[0]]))
        except InputError as error:
            failures.append(error.message)
            warnings: tuple[str, ...] = (Message("No forecast: {error}", error=error.message),)
        else:
            made[rows] = True
            warnings = *forecast.warnings, *advice(model, source).warnings
            probabilities[rows] = forecast.probabilities
            distance_km[rows] = forecast.distance_km
        for warning in warnings:
            events_warned.setdefault(warning, []).append(event_ids[rows[0]])
    if not made.any():
        remedy = Message(
            "Each needs coordinates and an event with an epicentre and I0 or magnitude: give the "
            "events file, or add those columns."
        )
        raise InputError(
            Message("{origin} has no usable points.", origin=observations.origin),
            failures[0] if failures else remedy,
        )
    notes: list[str] = [
        Message("{warning} (event {ids})", warning=warning, ids=some(ids, 3))
        for warning, ids in events_warned.items()
    ]
    if len(notes) > 8:
        notes[7:] = [
            Message(
                "And {number} more warnings of this kind about single events.",
                number=len(notes) - 7,
            )
        ]
    if observed is not None:
        notes += model.narrowed_to(observations.events).info.scale_warnings(observed.scales)
        if without := [name for name in observations.events.index if name not in reports]:
            notes.append(
                Message(
                    "{origin} has no reports of event {ids}.",
                    origin=observed.origin,
                    ids=some(without),
                )
            )
    if not made.all():
        lines = observations.points["line"].to_numpy()[~made]
        notes.append(
            Message(
                "No forecast for {rows} with no position, or no event that the model can use: "
                "{lines}.",
                rows=count(len(lines), "row"),
                lines=lines_named(observations.unit, some(lines)),
            )
        )
    forecast = Forecast(probabilities[made], None, notes, distance_km[made])
    return Prediction(observations, made, forecast)
