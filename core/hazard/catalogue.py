"""Which earthquakes of a catalogue count, and for how many years each stands."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..intensity import parse_intensity, roman
from ..left_out import left_out_alerts, reasons_counted
from ..models.base import Model
from ..models.info import ITALIAN_RELATION
from ..observations import SIZE_NAMES
from ..settings.hazard import COMPLETE_BY, SUGGESTED, HazardSettings
from ..support.arrays import FloatArray
from ..support.errors import InputError, check_choice, check_number
from ..support.messages import Message, decimal, joined, sentences
from ..support.numerals import parse_number
from .declustering import dependent_events
from .suggestion import suggested_steps

_ENTRY = r"([^=;\s,][^=;]*?)\s*=\s*(-?\d{1,4})\s*(?:[;,]\s*|\s+|$)"


@dataclass(frozen=True)
class Completeness:
    """The period, and the first year for each size and those above it, the smallest first."""

    start: int
    end: int
    by: str = "i0"
    steps: tuple[tuple[float, int], ...] = ()

    def __post_init__(self) -> None:
        check_choice("The size", self.by, COMPLETE_BY)
        for year in (self.start, self.end, *(year for _, year in self.steps)):
            check_number("The year", year, -9999, 9999)
        for size, _ in self.steps:
            check_number("The size", size, 1 if self.by == "i0" else -2, 12)

    @classmethod
    def of(cls, settings: HazardSettings, events: pd.DataFrame) -> Completeness:
        years = events["year"].dropna()
        if years.empty:
            raise InputError(
                "No earthquake of the catalogue has a date.", "Add a column of dates or years."
            )
        is_suggested = settings.complete.strip().lower() == SUGGESTED
        steps = () if is_suggested else _steps(settings.complete.strip(), settings.complete_by)
        first = min([year for _, year in steps], default=int(np.floor(years.min())))
        start = first if settings.start is None else settings.start
        end = int(np.floor(years.max())) if settings.end is None else settings.end
        if is_suggested:
            other = next(size for size in COMPLETE_BY if size != settings.complete_by)
            is_scarce = 2 * events[settings.complete_by].count() < events[other].count()
            by = other if is_scarce else settings.complete_by
            return cls(start, end, by, suggested_steps(events, by, start, end))
        for _, year in steps:
            if not start <= year <= end:
                raise InputError(
                    "Completeness starts in {year}, outside the period {start} to {end}.",
                    "Change one of them.",
                    year=year,
                    start=start,
                    end=end,
                )
        return cls(start, end, settings.complete_by, steps)

    def size_name(self, size: float) -> str:
        return f"I0 {roman(size)}" if self.by == "i0" else sentences("M", decimal(size))

    @property
    def text(self) -> str:
        """The steps as they are typed."""
        write = roman if self.by == "i0" else "{:g}".format
        return "; ".join(f"{write(size)}={year}" for size, year in self.steps)

    def first_years(self, events: pd.DataFrame) -> FloatArray:
        """For each earthquake; NaN if its size is unknown or below every step."""
        first = np.full(len(events), np.nan if self.steps else float(self.start))
        for size, year in self.steps:
            first[events[self.by].to_numpy() >= size - 1e-9] = year
        return first

    @property
    def description(self) -> Message:
        if not self.steps:
            return Message(
                "{start} to {end}, taken as complete for all sizes.", start=self.start, end=self.end
            )
        steps = joined(
            Message("{size} from {year}", size=self.size_name(size), year=year)
            for size, year in self.steps
        )
        return Message("Until {end}, taken as complete for {steps}.", end=self.end, steps=steps)

    def __str__(self) -> str:
        return self.description


def _steps(text: str, by: str) -> tuple[tuple[float, int], ...]:
    if re.sub(_ENTRY, "", text):
        raise InputError(
            'Completeness "{text}" cannot be read.', "Write like VII=1700; IX=1300.", text=text
        )
    steps = []
    for word, year in re.findall(_ENTRY, text):
        if by == "i0":
            size = parse_intensity(word, Message("The I0 of completeness"))
        else:
            size = check_number("The magnitude of completeness", parse_number(word), -2, 10)
        steps.append((size, int(year)))
    if len(dict(steps)) < len(steps):
        raise InputError(
            'Completeness "{text}" names a size twice.', "Give each one year.", text=text
        )
    return tuple(sorted(steps))


def counted_events(
    events: pd.DataFrame,
    model: Model,
    completeness: Completeness,
    decluster: bool,
    is_too_far: np.ndarray,
    is_in_no_zone: np.ndarray | bool = False,
) -> tuple[pd.DataFrame, list[str]]:
    """The earthquakes that count, with the `span_years` of each, and notes on the others."""
    year = np.floor(events["year"].to_numpy())
    first = completeness.first_years(events)
    needs = joined((SIZE_NAMES[size] for size in model.sizes), " / ")
    is_unsized = events[list(model.sizes)].isna().all(axis=1)
    by = SIZE_NAMES[completeness.by]
    reasons = [
        (Message("no epicentre"), events["lat"].isna()),
        (Message("no date"), np.isnan(year)),
        (Message("outside the period"), (year < completeness.start) | (year > completeness.end)),
        (Message("beyond the margin"), is_too_far),
        (Message("in no zone"), is_in_no_zone),
        (
            Message("no {size}, which the model needs", size=needs),
            is_unsized,
        ),
        (Message("no I0, which the model for their place needs"), model.lacks_size(events)),
        (
            Message("no {size}, which completeness needs", size=by),
            np.isnan(first) & events[completeness.by].isna(),
        ),
        (Message("smaller than every complete size"), np.isnan(first)),
        (Message("before their size is complete"), year < first),
    ]
    notes: list[str] = []
    if decluster:
        relation = model.info.i0_relation or ITALIAN_RELATION
        magnitude = events["magnitude"].fillna(events["i0"].map(relation.magnitude))
        is_dependent, undated = dependent_events(events.assign(magnitude=magnitude))
        reasons.append((Message("foreshocks or aftershocks"), is_dependent))
        if undated:
            notes.append(Message("Not declustered, for want of a day: {count:,}.", count=undated))
        if (events["magnitude"].isna() & magnitude.notna()).any():
            notes.append(
                Message(
                    "For declustering, a missing magnitude comes from {relation}.",
                    relation=relation.description,
                )
            )
    why = np.full(len(events), "", dtype=object)
    left_out = []
    for reason, applies in reasons:
        rows = np.flatnonzero((why == "") & np.asarray(applies))
        for row in rows:  # one at a time, since numpy would turn a message into plain text
            why[row] = reason
        left_out += [reason] * len(rows)
    kept = why == ""
    summary = Message(
        "{used:,} of {total:,} earthquakes count.", used=kept.sum(), total=len(events)
    )
    if left_out:
        summary = sentences(
            summary, Message("Left out: {reasons}.", reasons=reasons_counted(left_out))
        )
    if not kept.any():
        raise InputError(summary, "Check the period, the model and the columns.")
    notes += left_out_alerts(events, list(why))
    return events.assign(span_years=completeness.end - first + 1)[kept], [summary, *notes]
