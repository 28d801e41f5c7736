"""The macroseismic field of one earthquake."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .geography.sites import Sites
from .observations import Observations, event_not_chosen
from .support.alerts import alert, alert_texts
from .support.arrays import Array, FloatArray
from .support.errors import InputError
from .support.messages import Message, all_restored, count, stored_messages


@dataclass(frozen=True, eq=False)
class Field:
    """An intensity for each site. `notes` say what the reader set aside.

    Where it is known, `survey` has each report's kind of survey and `responses` the number of
    answers behind it.
    """

    sites: Sites
    intensity: FloatArray
    scales: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    survey: Array | None = None
    responses: FloatArray | None = None

    def __post_init__(self) -> None:
        intensity = np.asarray(self.intensity, dtype=float)
        if intensity.shape != self.sites.lat.shape or not (np.abs(intensity - 6.5) <= 5.5).all():
            raise InputError("A field needs one intensity from 1 to 12 for each of its sites.")
        object.__setattr__(self, "intensity", intensity)

    @classmethod
    def of(cls, observations: Observations, event_id: str = "") -> Field:
        """The rated points of one event, which must be named if there are several."""
        observations.check_rated()
        ids = list(observations.rated().events.index)
        if len(ids) == 1 and "event_id" not in observations.columns:
            event_id = ids[0]  # the file names no event
        if event_id not in ids and (event_id or len(ids) > 1):
            raise event_not_chosen(observations.origin, event_id, ids)
        own = observations.of_events([event_id or ids[0]])
        others = [note for note in own.notes if note not in observations.set_aside_alerts()]
        own = replace(own, notes=(*others, *own.set_aside_alerts()))
        notes = own.report() if own.set_aside() or own.notes else []
        rated = own.rated()
        return cls.of_points(
            rated.points.assign(survey=rated.surveys), observations.scales, tuple(notes)
        )

    @classmethod
    def of_points(
        cls, points: pd.DataFrame, scales: tuple[str, ...], notes: tuple[str, ...] = ()
    ) -> Field:
        """Return the field of some rows of `Observations.points`, on the given `scales`."""
        sites = Sites(points["lat"], points["lon"], points[["place"]], {"place": "place"})
        about = points.reindex(columns=["survey", "responses", "reports"])
        survey = about["survey"].astype(object).fillna("").to_numpy()
        responses = about["responses"].astype(float).fillna(about["reports"]).to_numpy()
        return cls(
            sites,
            points["intensity"].to_numpy(),
            scales,
            notes,
            survey if (survey != "").any() else None,
            responses if np.isfinite(responses).any() else None,
        )

    @property
    def size_words(self) -> Message:
        """The number of its reports, and of the responses behind them if those are more."""
        reports = count(len(self.intensity), "report")
        if self.responses is None or np.nanmax(self.responses, initial=1) <= 1:
            return reports
        responses = count(np.nan_to_num(self.responses, nan=1).sum(), "response")
        return Message("{reports}, from {responses}", reports=reports, responses=responses)

    def select(self, rows: Any) -> Field:
        """Return the reports at these positions, or where this mask is true."""
        return replace(
            self,
            sites=self.sites.select(rows),
            intensity=self.intensity[rows],
            survey=None if self.survey is None else self.survey[rows],
            responses=None if self.responses is None else self.responses[rows],
        )

    def to_table(self) -> pd.DataFrame:
        """Return a row for each report, with `place`, `lat`, `lon` and `intensity`."""
        sites = self.sites
        return pd.DataFrame(
            {"place": sites.names, "lat": sites.lat, "lon": sites.lon, "intensity": self.intensity}
        )

    def to_json(self) -> dict[str, Any]:
        """Return it as the content of a JSON file."""
        points = self.to_table().to_dict("list")
        if self.survey is not None:
            points["survey"] = self.survey.tolist()
        if self.responses is not None:
            points["responses"] = [None if np.isnan(n) else n for n in self.responses.tolist()]
        content: dict[str, Any] = {"scales": list(self.scales), "points": points}
        if alerts := alert_texts(self.notes):
            content["alerts"] = stored_messages(alerts)
        return content

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> Field:
        """Return what `to_json` stored."""
        return cls.of_points(
            pd.DataFrame(content["points"]),
            tuple(map(str.strip, content["scales"])),
            tuple(map(alert, all_restored(content.get("alerts", ())))),
        )
