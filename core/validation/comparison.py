"""Models scored side by side on the same points."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..fitting import FitRequest
from ..geography.geodesy import inverse
from ..intensity import DEGREES
from ..models.auto import Auto
from ..models.base import Model
from ..models.prediction import Prediction
from ..observations import Observations
from ..scores import SCORES, point_scores
from ..settings.validation import ValidationSettings
from ..support.arrays import FloatArray
from ..support.errors import InputError
from ..support.files import records
from ..support.messages import Message, count, some
from ..support.progress import SILENT, Progress
from .exceedance import exceedance_test, reliability
from .held_out import forward_split
from .resampling import interval, resampled_sums
from .trial import Trial

_DISTANCE_EDGES_KM = np.array([0, 2, 5, 10, 20, 35, 50, 75, 100, 150, 200, 300, 500, 1000, 20_100])


@dataclass(frozen=True, eq=False)
class Record:
    """One model's forecasts. `basis` says whether it had seen the earthquakes.

    `points` has each point's event, position, intensity, distance, scores and residual.
    """

    name: str
    basis: str
    points: pd.DataFrame
    probabilities: FloatArray
    warnings: tuple[str, ...]
    end_degrees: tuple[int, int] = (1, 12)

    @property
    def log_score(self) -> float:
        return float(self.points["log_score"].mean())

    @property
    def is_in_sample(self) -> bool:
        return "in-sample" in self.basis

    @cached_property
    def exceedance(self) -> pd.DataFrame:
        columns = (self.points[name].to_numpy() for name in ("intensity", "event_id"))
        return exceedance_test(self.probabilities, *columns)

    @cached_property
    def reliability(self) -> pd.DataFrame:
        return reliability(self.probabilities, self.points["intensity"].to_numpy())

    def by(self, column: str) -> pd.DataFrame:
        """Mean scores and residual by "event_id", by "i0", or by the band "within_km"."""
        groups = self.points.groupby(column)
        table = groups[[*SCORES, "residual"]].mean().assign(residual_sd=groups["residual"].std())
        return pd.concat([groups.size().rename("points"), table], axis=1).reset_index()

    def to_json(self) -> dict[str, Any]:
        return {
            "model": self.name,
            "basis": self.basis,
            "in_sample": self.is_in_sample,
            "points": len(self.points),
            "events": int(self.points["event_id"].nunique()),
            **{name: float(self.points[name].mean()) for name in SCORES},
            "exceedance": records(self.exceedance),
            "reliability": records(self.reliability),
            "by_event": records(self.by("event_id")),
            "by_i0": records(self.by("i0")),
            "by_distance": records(self.by("within_km")),
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True, eq=False)
class Comparison:
    """`records` are in the order given. `observations` are the points that all were scored on."""

    observations: Observations
    records: list[Record]

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """By log score. `behind` is the gap to the first, with a 95% interval over events."""
        ranked = self.ranked
        table = pd.DataFrame(
            [
                {"model": str(r.name), "basis": str(r.basis), **r.points[list(SCORES)].mean()}
                for r in ranked
            ]
        )
        table.insert(2, "points", len(self.observations))
        table["behind"] = table["log_score"] - table["log_score"][0]
        table["behind_low"] = table["behind_high"] = np.nan
        scores = np.column_stack([record.points["log_score"] for record in ranked])
        gaps = np.column_stack([scores - scores[:, :1], np.ones(len(scores))])
        sums = resampled_sums(gaps, self.observations.points["event_id"].to_numpy())
        if sums is not None:
            low, high = interval(sums[:, :-1] / sums[:, -1:])
            table["behind_low"], table["behind_high"] = low, high
        return table

    @property
    def ranked(self) -> list[Record]:
        return sorted(self.records, key=lambda record: record.log_score)

    @property
    def best(self) -> Record:
        return self.ranked[0]

    def residuals(self) -> pd.DataFrame:
        """Each point, with its intensity less each model's mean forecast."""
        shared = ["event_id", "place", "lat", "lon", "intensity", "distance_km"]
        own = {f"residual {r.name}": r.points["residual"].round(4) for r in self.records}
        return self.records[0].points[shared].assign(**own)

    def to_json(self) -> dict[str, Any]:
        """The first model's figures stand at the top level, and every model's under "models"."""
        models = [record.to_json() for record in self.records]
        notes = list(self.observations.notes)
        return {**models[0], "ranking": records(self.ranking), "models": models, "notes": notes}


def _without_estimated(used: Observations) -> Observations:
    """A source that was found from its reports would flatter any model that is scored on them."""
    ids = used.events.index[used.events["estimated"].astype(bool)]
    if len(ids) == len(used.events):
        raise InputError(
            "These sources were estimated from the reports themselves, so no model can be scored "
            "on them.",
            "Give earthquakes that were located by other means.",
        )
    if ids.empty:
        return used
    note = Message(
        "Not scored, as their sources were estimated from the reports: {ids}.", ids=some(ids)
    )
    return used.of_events(used.events.index.difference(ids)).noting(note)


def scored_points(observations: Observations, settings: ValidationSettings) -> Observations:
    """The usable points within the distance, of the events that have enough of them."""
    used = _without_estimated(replace(observations, notes=()).usable())
    before = len(used)
    points = used.points
    if settings.within_km is not None:
        epicentres = used.event_values("lat"), used.event_values("lon")
        used = used.select(
            inverse(*epicentres, points["lat"], points["lon"]).distance_km <= settings.within_km
        )
    sizes = used.points.groupby("event_id")["lat"].transform("size")
    used = used.select(sizes >= settings.min_event_points)
    if not len(used):
        raise InputError(
            "No point is left to score.", "Raise the distance, or ask for fewer points."
        )
    left_out = Message(
        "Left out {points} too far away or of too small a field.",
        points=count(before - len(used), "point"),
    )
    return used.noting(left_out) if len(used) < before else used


def compare(
    observations: Observations,
    candidates: Mapping[str, Model | FitRequest],
    settings: ValidationSettings | None = None,
    progress: Progress = SILENT,
    executor: Executor | None = None,
) -> Comparison:
    """Score some models on the same felt reports, which are those that all of them can forecast.

    Args:
        observations: The reports, with their earthquakes.
        candidates: By name, each model, or the request for one that is first to be fitted.
        settings: Which points are scored, and whether by cross-validation.
        progress: Is told the share that is done, and can cancel.
        executor: Where the fits run. The default is threads of this process.

    Raises:
        InputError: If no model is given, or no point is left to score.
    """
    settings = settings or ValidationSettings()
    if not candidates:
        raise InputError("No model is chosen.", "Choose at least one.")
    used = scored_points(observations, settings)
    made = np.ones(len(used), dtype=bool)
    outcomes = {}
    forward = None
    if settings.from_year is not None:
        forward = forward_split(used, settings.from_year)
        made &= forward.test
    trial = Trial(used, settings, forward)
    asked = made.sum()
    parts = progress.parts(*map(trial.cost, candidates.values()))
    for (name, candidate), part in zip(candidates.items(), parts):
        try:
            basis, prediction = trial.predict(candidate, part, executor)
        except InputError as error:
            raise error.at(Message("Model {name}", name=name)) from None
        outcomes[name] = basis, prediction
        made &= prediction.made
    if not made.any():
        raise InputError("There is no point that all the models can forecast.", "Choose fewer.")
    common = used.select(made)
    if unscored := asked - len(common):
        common = common.noting(
            Message(
                "Left out {points} that some model cannot forecast.",
                points=count(unscored, "point"),
            )
        )
    made_records = []
    for name, (basis, prediction) in outcomes.items():
        candidate = candidates[name]
        warnings = prediction.forecast.warnings
        if isinstance(candidate, Model):
            candidate = candidate.narrowed_to(common.events)
            warnings = (*candidate.info.scale_warnings(used.scales), *warnings)
            basis = basis or _basis(candidate, common)
        record = _record(name, basis, common, prediction, made, settings, warnings)
        ends = candidate.end_degrees if isinstance(candidate, Model) else record.end_degrees
        made_records.append(replace(record, end_degrees=ends))
    return Comparison(common, made_records)


def _basis(model: Model, scored: Observations) -> str:
    seen = len(model.info.seen(scored.events))
    events = len(scored.events)
    if not model.info.fitted_events and not isinstance(model, Auto):
        return Message("as published")
    if seen == events:
        return Message("in-sample")
    return (
        Message("partly in-sample, {seen} of {events} events", seen=seen, events=events)
        if seen
        else Message("on unseen events")
    )


def _record(
    name: str,
    basis: str,
    common: Observations,
    prediction: Prediction,
    made: Any,
    settings: ValidationSettings,
    warnings: tuple[str, ...],
) -> Record:
    rows = made[prediction.made]
    probabilities = prediction.forecast.probabilities[rows]
    distance_km = prediction.forecast.distance_km[rows]
    intensity = common.points["intensity"].to_numpy()
    i0 = common.event_values("i0")
    counted_as = np.floor(np.fmin(intensity, i0)) if settings.scoring == "paper" else None
    mean = probabilities @ DEGREES
    points = common.points[["event_id", "place", "lat", "lon", "intensity"]].reset_index(drop=True)
    band = np.maximum(np.searchsorted(_DISTANCE_EDGES_KM, distance_km), 1)
    points = points.assign(
        i0=i0,
        distance_km=distance_km.round(4),
        within_km=_DISTANCE_EDGES_KM[band],
        residual=intensity - mean,
        variance=probabilities @ DEGREES**2 - mean**2,
        mode=probabilities.argmax(axis=1) + 1,
        **point_scores(probabilities, intensity, counted_as),
    )
    return Record(name, basis, points, probabilities, warnings)
