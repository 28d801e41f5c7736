"""Felt reports and the earthquakes that they belong to. Every reader returns these."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .geography.sites import Sites
from .left_out import left_out_alerts
from .ruptures.line import Rupture
from .ruptures.plane import SHAPE, parse_planes
from .settings import controls
from .settings.controls import column_taken
from .source import KINDS, Source
from .support.alerts import MOST_LEFT_OUT, alert, alerts_first
from .support.arrays import Array, IntArray
from .support.errors import InputError
from .support.messages import (
    Control,
    Message,
    all_of,
    as_message,
    count,
    joined,
    key_text,
    labels,
    sentences,
    some,
)

POINT_COLUMNS = ("event_id", "place", "lat", "lon", "intensity", "intensity_text")
SIZE_COLUMNS = ("i0", "magnitude", "depth_km", "strike", "length_km")
EVENT_NUMBERS = ("lat", "lon", *SIZE_COLUMNS, "rupture_lat", "rupture_lon", "year")
EVENT_TEXTS = ("date", "name")
# Of a rupture besides its line. `planes` is JSON, and `nodal_plane` a strike, dip and rake.
SHAPE_TEXTS = ("mechanism", "planes", "nodal_plane")
OPTIONAL_TEXTS = (*SHAPE_TEXTS, *KINDS)

MARKS = ("i0_estimated", "estimated")  # whether I0, or the whole source, came from the reports

SIZE_NAMES = labels({"i0": "I0", "magnitude": "magnitude"})
_UNITS = labels(
    {
        "line": "line",
        "row": "row",
        "feature": "feature",
        "rupture": "rupture",
        "corner": "corner",
        "record": "record",
    }
)


def lines_named(unit: str, lines: str) -> Message:
    """Where some rows stood in their file, such as "line 3, 7"."""
    return sentences(_UNITS.get(unit, unit), lines)


def complete_events(events: pd.DataFrame) -> pd.DataFrame:
    """The table of events, indexed by id, with every column; what is unknown is NaN or empty."""
    if "event_id" in events:
        events = events.set_index("event_id")
    blank = {
        **dict.fromkeys(EVENT_TEXTS, ""),
        **dict.fromkeys(EVENT_NUMBERS, np.nan),
        **dict.fromkeys(MARKS, False),
        **dict.fromkeys(SHAPE, np.nan),
        **dict.fromkeys(OPTIONAL_TEXTS, ""),
    }
    events = events.assign(**{name: value for name, value in blank.items() if name not in events})
    events = events[list(blank)].astype(dict.fromkeys((*EVENT_NUMBERS, *SHAPE), float))
    events = events.fillna(dict.fromkeys(OPTIONAL_TEXTS, ""))
    return events.rename_axis("event_id")


def without_unused_columns(events: pd.DataFrame) -> pd.DataFrame:
    """Less those on shapes and kinds that nothing is known in."""
    optional = events[[*SHAPE, *OPTIONAL_TEXTS]].assign(
        estimated=events["estimated"].map({True: True})
    )
    return events.drop(columns=optional.columns[~(optional.notna() & (optional != "")).any()])


def plain_events(events: pd.DataFrame) -> pd.DataFrame:
    """The events in the plain columns, without those that nothing is known in."""
    events = events.drop(columns="year")
    known = (events.notna() & (events != "")).any()
    known[list(MARKS)] = events[list(MARKS)].any()
    return events.loc[:, known].reset_index()


def event_source(event: Any) -> Source:
    """The source for one row of a table of events. A length with no strike makes no rupture."""
    size = {name: getattr(event, name, np.nan) for name in (*SIZE_COLUMNS, *SHAPE)}
    known: dict[str, Any] = {
        name: float(value) for name, value in size.items() if not np.isnan(value)
    }
    if "strike" not in known:
        known.pop("length_km", None)
    name = " ".join(filter(None, (event.name, event.date))) or str(event.Index)
    tips = None
    if "length_km" in known and not np.isnan(event.rupture_lat):  # not centred on the epicentre
        middle = float(event.rupture_lat), float(event.rupture_lon)
        tips = Rupture(*middle, known.pop("strike"), known.pop("length_km")).tips
    known.update({name: getattr(event, name, "") for name in OPTIONAL_TEXTS})
    known["planes"] = parse_planes(known["planes"])
    known["nodal_plane"] = known["nodal_plane"] or None
    return Source(float(event.lat), float(event.lon), name=name, tips=tips, **known)


class EventSites(NamedTuple):
    """One earthquake, the sites of its points, and the positions of their rows."""

    source: Source
    sites: Sites
    rows: IntArray


@dataclass(frozen=True, eq=False)
class Observations:
    """`points` has one row for each row read, in order; `events` is indexed by event id.

    A point that cannot be used keeps its row, and its `set_aside` column says why. `cells` holds
    the same rows as the file had them, `line` where each stood, and `notes` what the reader did.
    Points may have their own `survey`, and the number of `responses` behind them.
    """

    points: pd.DataFrame
    events: pd.DataFrame
    origin: str = Message("the observations")
    scales: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    cells: pd.DataFrame | None = None
    columns: dict[str, str] = field(default_factory=dict)
    unit: str = "line"

    @classmethod
    def from_tables(cls, points: pd.DataFrame, events: pd.DataFrame, **about: Any) -> Observations:
        """From clean tables in the plain columns, with intensities as numbers."""
        points = points.reset_index(drop=True)
        blank = {
            "place": "",
            "intensity_text": points["intensity"].map("{:g}".format),
            "line": points.index + 1,
            "set_aside": np.where(points["intensity"].isna(), key_text("no intensity"), ""),
        }
        missing = {name: value for name, value in blank.items() if name not in points}
        return cls(points.assign(**missing), complete_events(events), cells=points, **about)

    def __len__(self) -> int:
        return len(self.points)

    @property
    def is_synthetic(self) -> bool:
        """Whether the events are named as simulated ones, as those of the sample are."""
        return bool(self.events["name"].str.contains("synthetic", case=False).any())

    def select(self, keep: Any) -> Observations:
        """The points where `keep` is true, and their events."""
        keep = np.asarray(keep, dtype=bool)
        points = self.points[keep]
        events = self.events[self.events.index.isin(points["event_id"].unique())]
        cells = None if self.cells is None else self.cells[keep]
        return replace(self, points=points, events=events, cells=cells)

    def of_events(self, event_ids: Iterable[str]) -> Observations:
        """Return the points of the earthquakes that have these ids."""
        return self.select(self.points["event_id"].isin(list(event_ids)))

    def noting(self, *notes: str) -> Observations:
        """Return a copy with some more notes."""
        return replace(self, notes=self.notes + notes)

    def rated(self) -> Observations:
        """The points that have a place and a degree."""
        return self.select(self.points["set_aside"] == "")

    def check_rated(self) -> None:
        """Raise an `InputError` if every point has been set aside."""
        if not (self.points["set_aside"] == "").any():
            raise InputError(
                "{origin} has no usable points: {reasons}.",
                "A usable point has coordinates, a degree from I to XII, and a known event.",
                origin=self.origin,
                reasons=self._reasons(),
            )

    def usable(self, needs: tuple[str, ...] = ("i0", "magnitude")) -> Observations:
        """The rated points whose event has an epicentre and one of the sizes in `needs`.

        Raises if there are none, and otherwise notes those that lack one.
        """
        self.check_rated()
        rated = self.rated()
        size = Message("I0 or magnitude") if len(needs) > 1 else SIZE_NAMES[needs[0]]
        for lacking, columns in ((Message("epicentre"), ["lat"]), (size, list(needs))):
            lacks = rated.events.index[rated.events[columns].isna().all(axis=1)]
            if len(lacks) == len(rated.events):
                cause = Message(
                    "{origin} has no usable points: no event has its {lacking}.",
                    origin=self.origin,
                    lacking=lacking,
                )
                remedy = Message("Give the events file, or add the columns to this one.")
                if "i0" in columns:
                    remedy = Message(
                        "Give the events file, or add the columns to this one, or have I0 "
                        "estimated ({control}).",
                        control=controls.ESTIMATE_I0,
                    )
                raise InputError(cause, remedy)
            if len(lacks):
                kept = rated.of_events(rated.events.index.difference(lacks))
                why = Message("no {lacking}", lacking=lacking)
                reasons = [why if is_out else "" for is_out in rated.events.index.isin(lacks)]
                rated = kept.noting(
                    *left_out_alerts(rated.events, reasons),
                    Message(
                        "Left out {points} of {events} with no {lacking}: {ids}.",
                        points=count(len(rated) - len(kept), "point"),
                        events=count(len(lacks), "event"),
                        lacking=lacking,
                        ids=some(lacks),
                    ),
                )
        return rated

    def fields(self) -> Iterator[EventSites]:
        """Those events that have an epicentre and a size."""
        lat, lon = self.points["lat"].to_numpy(), self.points["lon"].to_numpy()
        rows_of = self.points.groupby("event_id", sort=False).indices
        for event in self.events.itertuples():
            rows = rows_of.get(event.Index, np.array([], dtype=int))
            rows = rows[np.isfinite(lat[rows] + lon[rows])]
            sized = not (np.isnan(event.i0) and np.isnan(event.magnitude))
            if rows.size and sized and not np.isnan(event.lat):
                table = self.points if self.cells is None else self.cells
                sites = Sites(lat[rows], lon[rows], table.iloc[rows])
                yield EventSites(event_source(event), sites, rows)

    @property
    def surveys(self) -> Array:
        """For each point "field", "web" or nothing: its own kind of survey, or its event's."""
        of_events = pd.Series(self.event_values("survey")).fillna("").to_numpy()
        own = self.points["survey"].to_numpy() if "survey" in self.points else of_events
        return np.where(own == "", of_events, own)

    def surveyed_fields(self) -> Iterator[EventSites]:
        """As `fields`, but an earthquake comes once for each kind of survey."""
        surveys = self.surveys
        for source, sites, rows in self.fields():
            for survey in pd.unique(surveys[rows]):
                own = surveys[rows] == survey
                yield EventSites(replace(source, survey=survey), sites.select(own), rows[own])

    def event_values(self, column: str) -> Any:
        """A column of the events, repeated for each point."""
        return self.events[column].reindex(self.points["event_id"]).to_numpy()

    def event_labels(self) -> list[tuple[str, str]]:
        """A label and the id of each event that has rated points."""
        rated = self.rated()
        sizes = rated.points["event_id"].value_counts()
        return [
            (" ".join(filter(None, (e.Index, e.date, e.name))) + f" ({sizes[e.Index]:,})", e.Index)
            for e in rated.events.itertuples()
        ]

    def event_table(self) -> pd.DataFrame:
        """Return the earthquakes in the plain columns, as `import` writes them."""
        return plain_events(self.events)

    def to_table(self) -> pd.DataFrame:
        """Every row in the plain columns, then what is known of its event, so it stands alone."""
        own = self.points.columns.intersection(["reports", "responses", "survey"])
        table = self.points[[*POINT_COLUMNS, *own]]
        if self.scales:
            is_mixed = len(self.scales) > 1
            table = table.assign(scale=self.points["scale"] if is_mixed else self.scales[0])
        events = self.event_table().set_index("event_id")
        events = events.rename(columns={name: f"event_{name}" for name in ("lat", "lon", "name")})
        if "survey" in own:
            table = table.assign(survey=self.surveys)
            events = events.drop(columns="survey", errors="ignore")
        table = table.join(events, on="event_id").assign(set_aside=self.points["set_aside"])
        if "planes" in table:  # they can be long, and once is enough
            table.loc[table["event_id"].duplicated(), "planes"] = ""
        return table

    def set_aside(self) -> dict[str, list[int]]:
        """The lines that cannot be used, by reason."""
        aside = self.points[self.points["set_aside"] != ""]
        return {why: rows["line"].tolist() for why, rows in aside.groupby("set_aside", sort=False)}

    def _reasons(self) -> str:
        reasons = [
            Message(
                "{rows} with {reason} ({lines})",
                rows=count(len(lines), "row"),
                reason=as_message(why),
                lines=lines_named(self.unit, some(lines, 3)),
            )
            for why, lines in self.set_aside().items()
        ]
        return joined(reasons, "; ") or Message("it has no rows")

    def set_aside_alerts(self) -> list[str]:
        """Return an alert if more than a tenth of the rows are set aside."""
        aside = int((self.points["set_aside"] != "").sum())
        if aside <= MOST_LEFT_OUT * len(self):
            return []
        text = Message(
            "{aside:,} of the {rows:,} rows of {origin} are set aside: {reasons}.",
            aside=aside,
            rows=len(self),
            origin=self.origin,
            reasons=self._reasons(),
        )
        return [alert(text)]

    def report(self) -> list[str]:
        """What was read, used and set aside, in sentences."""
        used = self.points["set_aside"] == ""
        events = self.points["event_id"][used].nunique()
        about = [count(events, "event")]
        if self.scales:
            about.append(Message("scale {scales}", scales=all_of(self.scales)))
        lines = [
            Message(
                "{origin}: {rows} read, {used:,} used, {aside:,} set aside; {events}.",
                origin=self.origin,
                rows=count(len(self), "row"),
                used=used.sum(),
                aside=(~used).sum(),
                events=joined(about, "; "),
            )
        ]
        taken = [column_taken(role, name) for role, name in self.columns.items()]
        if taken:
            lines.append(Message("Columns: {columns}.", columns=joined(taken)))
        for why, rows in self.set_aside().items():
            lines.append(
                Message(
                    "Set aside {rows} with {reason}: {lines}.",
                    rows=count(len(rows), "row"),
                    reason=as_message(why),
                    lines=lines_named(self.unit, some(rows)),
                )
            )
        return alerts_first([*lines, *self.notes])


def event_not_chosen(
    origin: str, event_id: str, ids: Sequence[str], control: Control = controls.EVENT
) -> InputError:
    """For a file of which one earthquake is wanted, and none or an unknown one is named."""
    cause = Message("{origin} holds several earthquakes.", origin=origin)
    if event_id:
        cause = Message('{origin} holds no event "{event_id}".', origin=origin, event_id=event_id)
    return InputError(
        cause, Message("Choose one ({control}) of: {ids}.", control=control, ids=some(ids))
    )
