"""Locating every earthquake of a table of reports."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from ..field import Field
from ..geography.sites import Sites
from ..models.base import Model
from ..models.model_file import load_model
from ..models.names import AUTO
from ..observations import Observations
from ..settings.location import LocationSettings
from ..support.jobs import in_order
from ..support.messages import Message, count, headed, some
from ..support.progress import SILENT, Progress
from .locate import FEWEST_PLACES, TooFewReports, check_takes_magnitude, locate
from .solution import REGIONS, Solution

_FELT = "F", "HF", "S", "FELT"
_NOT_FELT = "NF", "NOT FELT"


class Located(NamedTuple):
    """What is kept of every solution: its row, its `REGIONS`, and its remarks."""

    record: dict
    regions: list
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Locations:
    """The sources and sizes that `observations` may have are not looked at."""

    observations: Observations
    model: Model
    settings: LocationSettings
    located: dict[str, Located]
    refused: tuple[str, ...] = ()

    def solution(self, event_id: str) -> Solution:
        """A posterior is large, so it is worked out again when it is wanted."""
        own = self.observations.of_events([event_id])
        event = own.events.iloc[0]
        points = own.points.dropna(subset=["lat"])
        codes = (
            points["intensity_text"].str.upper().str.strip(" ?")
            if self.settings.felt_codes
            else points["event_id"][:0]
        )
        felt, not_felt = (
            points.loc[codes.index[codes.isin(words)]] for words in (_FELT, _NOT_FELT)
        )
        found = locate(
            Field.of(replace(own, notes=()), event_id),
            self.model,
            self.settings.depth,
            Sites(felt["lat"], felt["lon"]),
            Sites(not_felt["lat"], not_felt["lon"]),
            event["setting"],
        )
        notes = [
            Message(
                "Taken as bounds: {felt:,} felt and {not_felt:,} not felt.",
                felt=len(felt),
                not_felt=len(not_felt),
            )
        ] * self.settings.felt_codes
        name = " ".join(filter(None, (event["name"], event["date"])))
        return replace(found, source=replace(found.source, name=name), notes=(*found.notes, *notes))

    def table(self) -> pd.DataFrame:
        """A table of events, which every other command takes."""
        table = pd.DataFrame({k: each.record for k, each in self.located.items()}).T.infer_objects()
        known = self.observations.events.loc[table.index, ["date", "name", "setting"]]
        table = pd.concat([table, known], axis=1).rename_axis("event_id").reset_index()
        return table.loc[:, (table.notna() & (table != "")).any()]

    def _gathered(self, kind: str) -> list[str]:
        events: dict[str, list[str]] = {}
        for event_id, each in self.located.items():
            for remark in getattr(each, kind):
                events.setdefault(remark, []).append(event_id)
        if len(self.located) == 1:
            return list(events)
        return [headed(some(ids, 3), remark) for remark, ids in events.items()]

    @property
    def notes(self) -> list[str]:
        models = {each.record["model"] for each in self.located.values()}
        done = Message(
            "Located {events} with {models}.",
            events=count(len(self.located), "event"),
            models=some(sorted(models)),
        )
        older = Message(
            "For a survey from before instruments, model italy gives Me, as the catalogues do."
        )
        return [done, *[older] * ("italy-mw" in models), *self._gathered("notes")]

    @property
    def warnings(self) -> list[str]:
        few = Message(
            "Not located, with degrees at under {fewest} places: {ids}.",
            fewest=FEWEST_PLACES,
            ids=some(self.refused),
        )
        return [*[few] * bool(self.refused), *self._gathered("warnings")]


def locate_all(
    observations: Observations,
    model: Model | None = None,
    settings: LocationSettings | None = None,
    progress: Progress = SILENT,
) -> Locations:
    """Estimate the epicentre and the magnitude of each earthquake of some felt reports.

    An earthquake with too few reports is named in the result, and the others go on.

    Args:
        observations: The reports. Their earthquakes need no epicentre and no size.
        model: One that takes a magnitude. The default is the automatic choice.
        settings: The depth, if it is known, and whether the codes for felt and not felt count.
        progress: Is told the share that is done, and can cancel.

    Raises:
        InputError: If the model takes no magnitude, or no report has a degree.
    """
    model = model or load_model(AUTO)
    check_takes_magnitude(model)
    observations.check_rated()
    pending = Locations(observations, model, settings or LocationSettings(), {})
    ids = list(
        observations.events.index[observations.events.index.isin(observations.points["event_id"])]
    )
    rated = set(observations.rated().events.index)

    def job(event_id: str, _: Progress) -> Located | TooFewReports | None:
        if event_id not in rated:
            return None
        try:
            found = pending.solution(event_id)
        except TooFewReports as error:
            return error
        return Located(
            found.record(), list(map(found.region, REGIONS)), found.notes, found.warnings
        )

    results = dict(zip(ids, in_order(job, ids, progress)))
    located = {k: each for k, each in results.items() if isinstance(each, Located)}
    if not located:
        raise next(each for each in results.values() if isinstance(each, TooFewReports)).at(
            observations.origin
        )
    return replace(pending, located=located, refused=tuple(k for k in ids if k not in located))
