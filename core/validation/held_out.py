"""Forecasts for earthquakes that a model has not seen: by folds of events, or by date."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Callable

import numpy as np

from ..forecast import Forecast
from ..models.base import Model
from ..models.prediction import Prediction, predict_points
from ..observations import Observations
from ..support.arrays import BoolArray
from ..support.errors import InputError
from ..support.jobs import in_order
from ..support.messages import count
from ..support.progress import SILENT, Progress

Fit = Callable[[Observations, Progress], Model]


@dataclass(frozen=True, eq=False)
class Split:
    """Which points a model is fitted to, and which it is scored on."""

    train: BoolArray
    test: BoolArray


def event_folds(observations: Observations, folds: int) -> list[Split]:
    """Every `folds`-th event, in the order of their ids, makes one fold."""
    ids = sorted(observations.events.index)
    if len(ids) < 2:
        raise InputError(
            "Cross-validation needs at least 2 earthquakes.",
            "Add some, or score the model as it is.",
        )
    event_ids = observations.points["event_id"]
    tests = [event_ids.isin(ids[first::folds]).to_numpy() for first in range(min(folds, len(ids)))]
    return [Split(~test, test) for test in tests]


def forward_split(observations: Observations, first_year: int) -> Split:
    """Fit to the events before a year, and score those from it on. Undated ones are in neither."""
    years = observations.event_values("year")
    split = Split(years < first_year, years >= first_year)
    if not (split.train.any() and split.test.any()):
        raise InputError(
            "There are {points} before {first_year} and {later:,} from then on.",
            "Choose a year with some on both sides.",
            points=count(split.train.sum(), "dated point"),
            first_year=first_year,
            later=split.test.sum(),
        )
    return split


def _one_split(
    fit: Fit, observations: Observations, split: Split, progress: Progress
) -> Prediction:
    model = fit(observations.select(split.train), progress)
    return predict_points(model, observations.select(split.test), progress)


def held_out_prediction(
    fit: Fit,
    observations: Observations,
    splits: Sequence[Split],
    progress: Progress = SILENT,
    executor: Executor | None = None,
) -> Prediction:
    size = len(observations)
    made = np.zeros(size, bool)
    probabilities = np.zeros((size, 12))
    distance_km = np.zeros(size)
    parts = in_order(partial(_one_split, fit, observations), splits, progress, executor)
    for number, part in enumerate(parts):
        rows = np.flatnonzero(splits[number].test)[part.made]
        made[rows] = True
        probabilities[rows] = part.forecast.probabilities
        distance_km[rows] = part.forecast.distance_km
    return Prediction(
        observations, made, Forecast(probabilities[made], distance_km=distance_km[made])
    )
