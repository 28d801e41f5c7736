"""Forecasts for the rows of a table of observations, each from its own earthquake."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .arrays import BoolArray
from .errors import InputError
from .forecast import Forecast
from .formats.sites import append_columns
from .models.base import Model
from .observations import Observations, count, some
from .progress import SILENT, Progress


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


def predict_points(
    model: Model, observations: Observations, progress: Progress = SILENT
) -> Prediction:
    """Forecast every point that has a position and an event. No intensity is looked at."""
    size = len(observations)
    made, distance_km = np.zeros(size, dtype=bool), np.zeros(size)
    probabilities = np.zeros((size, 12))
    events_warned: dict[str, list[str]] = {}
    event_ids = observations.points["event_id"].to_numpy()
    for number, (source, sites, rows) in enumerate(observations.fields()):
        progress(number / len(observations.events))
        try:
            forecast = model.predict(source, sites)
        except InputError as error:
            warnings: tuple[str, ...] = (f"No forecast: {error}",)
        else:
            made[rows], warnings = True, forecast.warnings
            probabilities[rows], distance_km[rows] = forecast.probabilities, forecast.distance_km
        for warning in warnings:
            events_warned.setdefault(warning, []).append(event_ids[rows[0]])
    if not made.any():
        cause = next(iter(events_warned), "").removeprefix("No forecast: ")
        raise InputError(
            f"{observations.origin} has no usable points. "
            + (
                cause
                or "Each needs coordinates and an event with an epicentre and I0 or "
                "magnitude: give the events file, or add those columns."
            )
        )
    notes = [f"{warning} (event {some(ids, 3)})" for warning, ids in events_warned.items()]
    if len(notes) > 8:
        notes[7:] = [f"And {len(notes) - 7} more warnings of this kind about single events."]
    if not made.all():
        lines = observations.points["line"].to_numpy()[~made]
        notes.append(
            f"No forecast for {count(len(lines), 'row')} with no position, or no event that the "
            f"model can use: {observations.unit} {some(lines)}."
        )
    forecast = Forecast(probabilities[made], None, notes, distance_km[made])
    return Prediction(observations, made, forecast)
