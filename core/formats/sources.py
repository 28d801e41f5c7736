"""One earthquake from a file of events or a rupture file, as the source of a scenario."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..intensity import parse_intensity
from ..observations import event_not_chosen, event_source
from ..settings import controls
from ..settings.reading import ReadOptions
from ..source import Source
from ..support.errors import InputError
from ..support.messages import Message, some
from .choose import choose_table
from .events import catalogue_of
from .recognise import Input, read_tables

_NUMBERED = re.compile(r"(line|row|feature|rupture) \d+")  # the id of a row that has none
_LEADING_MAGNITUDE = re.compile(r"^M ?\d\.\d+ - ")  # as in the titles of the USGS


class ReadSource(NamedTuple):
    """`has_size` says whether the file gave the source a size of its own."""

    source: Source
    has_size: bool
    notes: list[str]


def read_source(
    file: Input, event_id: str = "", options: ReadOptions | None = None, **size: Any
) -> ReadSource:
    """Read one earthquake or fault from a file, as the source of a scenario.

    Args:
        file: A file, or the table of a map layer.
        event_id: Its id or its name, if the file holds several.
        options: The choice of columns, and other ways of reading.
        size: An `i0` or a `magnitude`, for a source that has no size of its own.

    Raises:
        InputError: If the file has no such earthquake, or that has no position or no size.
    """
    options = options or ReadOptions()
    table = choose_table(read_tables(file, options), "events", options)
    events, notes, unusable, _, origin = catalogue_of(table, options)
    event_id = _chosen(pd.concat([events["name"], unusable["name"]]), event_id)
    if event_id in unusable.index:
        raise unusable["error"][event_id]
    events = events.loc[[event_id]]
    has_size = bool(events[["i0", "magnitude"]].notna().to_numpy().any())
    source = sources_of(events, **size)[0]
    time, agency, lacks_zone = origin(event_id)
    if lacks_zone:
        notes.append(
            Message(
                "The time of day has no zone, so this is mapped as a scenario. If it is a real "
                "earthquake, end the time with its zone, such as Z for UTC, or +02:00."
            )
        )
    if time and has_size:
        source = replace(
            source,
            name=_LEADING_MAGNITUDE.sub("", events["name"][event_id]),
            time=time,
            agency=agency,
            event_id="" if _NUMBERED.fullmatch(event_id) else event_id,
        )
    return ReadSource(source, has_size, notes)


def _chosen(names: pd.Series, wanted: str) -> str:
    """The id that is wanted, among the `names` by id."""
    if wanted in names.index or (not wanted and len(names) == 1):
        return wanted or str(names.index[0])
    named = names[(names != "") & (names.str.casefold() == wanted.strip().casefold())]
    if len(named) == 1:
        return str(named.index[0])
    if len(named):
        raise InputError(
            'Several are called "{name}".',
            "Choose one ({control}) of: {ids}.",
            name=wanted,
            control=controls.FAULT,
            ids=some(named.index, 12),
        )
    names = names.iloc[np.argsort((names == "").to_numpy(), kind="stable")]
    listed = [f"{key} ({name})" if name else key for key, name in names.items()]
    raise event_not_chosen(Message("The file"), wanted, listed, controls.FAULT)


def sources_of(
    events: pd.DataFrame, i0: float | None = None, magnitude: float | None = None
) -> list[Source]:
    """A source for each event. `i0` and `magnitude` size those that have neither of their own."""
    unsized = events["i0"].isna() & events["magnitude"].isna()
    events = events.copy()
    for column, value in (("i0", i0), ("magnitude", magnitude)):
        if value is not None:
            events.loc[unsized, column] = value
    sources = []
    for event in events.itertuples():
        try:
            if pd.isna(event.lat):
                raise InputError("It has no position.", "Give it one, or leave it out.")
            source = event_source(event)
        except InputError as error:
            raise error.at(Message('Source "{name}"', name=event.name or event.Index)) from None
        sources.append(replace(source, name="") if _NUMBERED.fullmatch(source.name) else source)
    return sources


def given_source(
    given: Mapping[str, Any],
    file: Input | None = None,
    event_id: str = "",
    options: ReadOptions | None = None,
) -> tuple[Source, list[str]]:
    """From values for `Source`, which override those of a file, and notes on reading that."""
    values = {name: value for name, value in given.items() if value not in (None, "")}
    notes: list[str] = []
    if values.get("planes") and values.keys() & {"tips", "strike", "length_km"}:
        raise InputError("Give a rupture by its trace, its tips, or strike and length: only one.")
    if file is not None:
        size = {name: values[name] for name in ("i0", "magnitude") if name in values}
        if "i0" in size:
            size["i0"] = parse_intensity(size["i0"], "I0")
        source, _, notes = read_source(file, event_id, options, **size)
        if values.keys() & {"planes", "tips", "strike", "length_km"}:
            source = source.without_rupture()
        elif source.rupture is not None and source.length_km and values.keys() & {"lat", "lon"}:
            tips = source.rupture.tips  # the fault stays put
            source = replace(source, strike=None, length_km=None, tips=tips)
        outdated = {"i0": None, "magnitude_type": ""} if "magnitude" in size else {}
        changed = Source(**{**source.to_json(), **outdated, **values}).as_version_of(source)
        if source.is_real and not changed.is_real:
            notes.append(
                Message("With another place or size than its file gives, this is a scenario.")
            )
        return changed, notes
    if "lat" in values and "lon" in values:
        return Source(**values), notes
    if "lat" in values or "lon" in values or not values.keys() & {"planes", "tips"}:
        raise InputError("The source has no epicentre.", "{remedy}", remedy=controls.EPICENTRE)
    if "tips" in values:
        return Source.from_tips(*values.pop("tips"), **values), notes
    return Source.from_planes(values.pop("planes"), **values), notes
