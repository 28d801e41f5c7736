"""How models are scored on earthquakes that they have not seen, for records and the manual."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Callable

import datasets
import numpy as np
import pandas as pd
from isoseist.core import Forecast, Model, Observations, ValidationSettings
from isoseist.core.intensity import DEGREES, degree_weights
from isoseist.core.models.auto import Auto
from isoseist.core.models.prediction import predict_points
from isoseist.core.models.record import TrackRecord
from isoseist.core.models.world.model import WorldProbit
from isoseist.core.scores import point_scores
from isoseist.core.support.arrays import FloatArray
from isoseist.core.tectonics.earth import earth
from isoseist.core.validation.comparison import scored_points
from isoseist.core.validation.exceedance import exceedance_test

Build = Callable[[Observations], Model]
_TENSORS_FROM = 4.5  # a smaller earthquake has no tensor in the catalogue
_FEWEST_SEEN = 10  # sites, for a ratio of expected to observed ones to mean anything


def blind_to(model: Model, day: str) -> Model:
    """Return a model that does not know the moment tensors of the sequence of that day."""
    if isinstance(model, Auto):
        return replace(model, members={k: blind_to(m, day) for k, m in model.members.items()})
    if isinstance(model, WorldProbit) and len(day) == len("2000-01-01"):
        return replace(model, tectonics=earth().without_sequence(day))
    return model


@dataclass(frozen=True, eq=False)
class Scored:
    """A forecast for each of some points. With `sets`, each field and then each set counts once."""

    used: Observations
    probabilities: FloatArray
    sets: pd.Series | None = None

    @property
    def intensity(self) -> FloatArray:
        return self.used.points["intensity"].to_numpy()

    def of_events(self, event_ids: Iterable[str]) -> Scored:
        rows = self.used.points["event_id"].isin(list(event_ids)).to_numpy()
        return Scored(self.used.select(rows), self.probabilities[rows], self.sets)

    @cached_property
    def points(self) -> pd.DataFrame:
        scores = pd.DataFrame(point_scores(self.probabilities, self.intensity))
        seen = np.cumsum(degree_weights(self.intensity)[:, ::-1], axis=1)[:, ::-1]
        expected = Forecast(self.probabilities).exceedance
        return scores.assign(
            error=self.probabilities @ DEGREES - self.intensity,
            outside=self._outside(),
            **{f"expected{k}": expected[:, k - 1] for k in (7, 8, 9)},
            **{f"seen{k}": seen[:, k - 1] for k in (7, 8, 9)},
        )

    def _outside(self) -> FloatArray:
        """How much of each report lies outside the central 90% of its forecast.

        A degree that straddles the 5% or the 95% point counts by the part of it that lies beyond.
        """
        upper = np.cumsum(self.probabilities, axis=1)
        own = np.maximum(self.probabilities, 1e-12)
        beyond = np.clip((0.05 - upper + own) / own, 0, 1) + np.clip((upper - 0.95) / own, 0, 1)
        return (degree_weights(self.intensity) * beyond).sum(axis=1)

    @property
    def by_field(self) -> pd.DataFrame:
        return self.points.groupby(self.used.points["event_id"].to_numpy()).mean()

    @property
    def by_set(self) -> pd.DataFrame:
        return self.by_field.groupby(self.sets).mean()

    @property
    def means(self) -> pd.Series:
        return (self.points if self.sets is None else self.by_set).mean()

    @property
    def ratios(self) -> list[float | None]:
        """Expected over observed sites, at VI or more to IX or more."""
        table = exceedance_test(self.probabilities, self.intensity, np.zeros(len(self.used)))[4:8]
        return [
            round(r.ratio, 3) if r.observed >= _FEWEST_SEEN else None for r in table.itertuples()
        ]

    def record(self, data: str) -> TrackRecord:
        score, error = (round(float(self.means[name]), 3) for name in ("log_score", "error"))
        return TrackRecord(
            data, len(self.used.events), len(self.used), score, error, tuple(self.ratios)
        )


@dataclass(frozen=True, eq=False)
class Protocol:
    """`folds` maps the id of each event of `scored` to its fold."""

    scored: Observations
    folds: pd.Series
    sets: pd.Series | None = None

    def fitted(self, build: Build, data: Observations) -> dict[int, Model]:
        """For each fold, the model that `build` makes of all the other `data`."""
        return {
            fold: build(data.of_events(data.events.index.difference(ids.index)))
            for fold, ids in self.folds.groupby(self.folds)
        }

    def score(
        self,
        models: Model | Mapping[int, Model],
        reports: Observations | None = None,
        **variants: str,
    ) -> Scored:
        folds = self.scored.points["event_id"].map(self.folds).to_numpy()
        probabilities = np.zeros((len(folds), 12))
        days = self.scored.events["date"].where(
            self.scored.events["magnitude"] >= _TENSORS_FROM, ""
        )
        days = self.scored.points["event_id"].map(days).to_numpy()
        for (fold, day), rows in pd.Series(folds).groupby([folds, days]).indices.items():
            model = (models if isinstance(models, Model) else models[fold]).varied(**variants)
            own = self.scored.select(np.isin(np.arange(len(folds)), rows))
            prediction = predict_points(blind_to(model, day), own, observed=reports)
            probabilities[rows] = prediction.forecast.probabilities
        return Scored(self.scored, probabilities, self.sets)


def by_event(scored: Observations, folds: int = 5) -> Protocol:
    """Every so-many-th event, in the order of their ids, makes one fold."""
    ids = sorted(scored.events.index)
    return Protocol(scored, pd.Series(np.arange(len(ids)) % folds, ids))


@cache
def regional(region: str) -> Protocol:
    """The points within 300 km, of the events that have 20 such points."""
    settings = ValidationSettings(within_km=300.0, min_event_points=20)
    return by_event(scored_points(datasets.region_observations(region), settings))


def volcanic(name: str) -> Protocol:
    fields = datasets.volcano(name)
    return by_event(fields, len(fields.events))


@cache
def worldwide() -> Protocol:
    """Five folds by date, since one earthquake may stand in two sets."""
    dates = datasets.world().events["date"]
    folds = pd.Series(pd.factorize(dates, sort=True)[0] % 5, dates.index)
    return Protocol(datasets.world(), folds, datasets.world_sets())
