"""Earthquakes from a table: a catalogue, or the event columns beside observations."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
import pandas as pd

from ..left_out import left_out_alerts
from ..settings import controls
from ..settings.reading import ReadOptions
from ..support.errors import InputError
from ..support.messages import Message, some
from .account import close_account, lacking_in_events
from .cells.dates import parse_date as parse_date  # released under this name
from .choose import check_sheet, choose_table, is_of_earthquakes, repeats
from .columns import Columns
from .content import no_earthquakes
from .event_checks import one_row_each, other_types, repeat_notes, types_note, with_own_ids
from .event_columns import event_values
from .kinds import with_kinds
from .ledger import keeping_ledger, record_use
from .optional_cells import unread_note
from .origin_times import Origin, origin_of
from .positions import read_positions
from .recognise import Input, read_tables
from .rupture_columns import with_ruptures
from .table import Table


def event_id(text: str) -> str:
    """An id without the ".0" that a number column gives it. Leading zeros stay."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def _as_epicentre(roles: Mapping[str, str]) -> dict[str, str]:
    return {f"event_{r}" if r in ("lat", "lon") else r: name for r, name in roles.items()}


class Catalogue(NamedTuple):
    """`unusable` has the `name` and the `error` of each feature whose shape is no rupture.

    `lines` says by id where each earthquake stands in its file, such as "line 5".
    `origin` gives, for an id, the time and the agency of a real earthquake.
    """

    events: pd.DataFrame
    notes: list[str]
    unusable: pd.DataFrame
    lines: Mapping[str, str]
    origin: Callable[[str], Origin]


def events_of(
    table: Table, options: ReadOptions, is_catalogue: bool = True
) -> tuple[pd.DataFrame, list[str]]:
    """The earthquakes of a table of events, and what to tell the user about them."""
    return _usable(catalogue_of(table, options, is_catalogue))[:2]


def _usable(catalogue: Catalogue) -> Catalogue:
    """Add notes on the features that are left out, or raise if all are."""
    events, notes, unusable = catalogue[:3]
    errors = list(unusable["error"])
    if not len(events):
        raise errors[0]
    reasons = [""] * len(events) + [Message("its shape is no rupture")] * len(errors)
    notes += left_out_alerts(events.reindex([*events.index, *unusable.index]), reasons)
    notes += [Message("Left out: {error}", error=error.message) for error in errors[:3]]
    if len(errors) > 3:
        notes.append(Message("Also left out: {ids}.", ids=some(unusable.index[3:])))
    return catalogue


def rupture_file_events(path: Path) -> pd.DataFrame:
    """Such a file names no further ones."""
    options = ReadOptions()
    table = choose_table(read_tables(path, options), "events", options)
    cells = table.cells.drop(columns=Columns(table, {}).candidates("rupture"))
    with keeping_ledger():  # the user chooses no columns of this file, so its account is not shown
        return events_of(replace(table, cells=cells), options, is_catalogue=False)[0]


def _columns(table: Table, options: ReadOptions) -> Columns:
    return Columns(
        replace(table, roles=_as_epicentre(table.roles)),
        {} if table.is_settled else _as_epicentre(options.event_columns),
        of_events=True,
    )


def _only_earthquakes(columns: Columns, options: ReadOptions, leave_out: bool) -> Columns:
    types = other_types(columns)
    if not (types != "").any():
        return columns
    leave_out &= bool((types == "").any())
    notes: list[str] = [types_note(columns, types, leave_out)]
    kept = columns
    if leave_out:
        notes += left_out_alerts(_sizes(columns.table, options), list(types))
        kept = _columns(columns.table.rows(types == ""), options)
    kept.found = columns.found
    kept.helpers = columns.helpers
    kept.notes = notes
    return kept


def _sizes(table: Table, options: ReadOptions) -> pd.DataFrame:
    """The sizes and dates of all rows, as far as they can be read, each labelled with its line."""
    lenient = replace(options, skip_bad_rows=True)
    try:
        values = event_values(_columns(table, options), lenient)
    except InputError:  # a doubt about a column, which the reading of the kept rows will raise
        values = pd.DataFrame(index=range(len(table)))
    return values.set_axis([f"{table.unit} {line}" for line in table.lines])


def _account(columns: Columns, values: pd.DataFrame, is_catalogue: bool) -> list[str]:
    lacking = lacking_in_events(values)
    if is_catalogue:
        lacking["date"] = values.reindex(columns=["year"])["year"].isna().to_numpy()
    needed = ["date"] * is_catalogue + ["magnitude"] * bool(lacking["i0"].all())
    # A layer of faults has neither sizes nor dates, so there only a column's name can suggest one.
    vital = [] if columns.table.shape_of else [role for role in needed if lacking[role].all()]
    return close_account(columns, lacking, vital)


def catalogue_of(table: Table, options: ReadOptions, is_catalogue: bool = False) -> Catalogue:
    """In a table that `is_catalogue`, dates must be sound and only earthquakes count."""
    columns = _columns(table, options)
    record_use(options, "event_columns")
    if not len(table):
        raise no_earthquakes(table.name)
    record_use(options, *["holds"] * (options.holds == "catalogue"))
    has_repeats = any(repeats(table, name) for name in columns.candidates("event_id"))
    if (
        has_repeats
        and options.holds != "catalogue"
        and not is_of_earthquakes(columns)
        and columns.has("intensity")
        and not columns.has("event_lat")
        and not columns.has("site_lat")
    ):
        raise InputError(
            "{name} holds felt reports, not earthquakes.",
            "Check which file is which.",
            name=table.name,
        )
    columns = _only_earthquakes(columns, options, is_catalogue)
    table = columns.table
    lat_column = columns.require("event_lat", "event_lat", "lat")
    lon_column = columns.require("event_lon", "event_lon", "lon")
    lat, lon, is_unread = read_positions(table, lat_column, lon_column, options.skip_bad_rows)
    if is_unread.any():
        columns.notes.append(unread_note(table, f"{lat_column}, {lon_column}", is_unread))
    numbered = np.array([f"{table.unit} {line}" for line in table.lines], dtype=object)
    lines = numbered
    if column := columns.find("event_id", "event_id", "id"):
        ids = np.array([event_id(text) for text in table.text(column)], dtype=object)
        numbered = np.where(ids == "", numbered, ids)
    names = ("own_name", *["fault_name"] * bool(table.shape_of), "name", "place")
    values = event_values(columns, options, *names, is_catalogue=is_catalogue)
    values = values.assign(lat=lat, lon=lon)
    for column in columns.candidates("fault_name")[:1]:
        given = values.get("name", "")
        values["name"] = np.where(given == "", table.text(column), given)
        columns.also_use("name", column)
    values, rupture_notes, errors = with_ruptures(values, columns, rupture_file_events)
    values = with_kinds(values, columns, rupture_notes)
    columns.also_use("event_id", "agency")
    numbered = with_own_ids(values, numbered, columns, is_catalogue)
    events = one_row_each(values, numbered, columns, options.skip_bad_rows)
    failed = pd.Series(list(errors.values()), numbered[list(errors)], object, "error")
    unusable = events[["name"]].join(failed[~failed.index.duplicated()], how="inner")
    notes = [
        *table.notes,
        *[controls.columns_taken(table.name, columns.taken)] * (table.unit != "rupture"),
        *_account(columns, values, is_catalogue),
        *columns.remarks(),
        *rupture_notes,
        *repeat_notes(values, numbered, table),
    ]
    by_id = dict(zip(numbered[::-1], lines[::-1]))

    def origin(event_id: str) -> Origin:
        return origin_of(columns, list(numbered).index(event_id), events["date"][event_id])

    return Catalogue(events.drop(unusable.index), notes, unusable, by_id, origin)


def read_events(
    source: Input, options: ReadOptions | None = None, is_catalogue: bool = True
) -> tuple[pd.DataFrame, list[str]]:
    """Read the earthquakes in a file.

    Args:
        source: A file, or the table of a map layer.
        options: The choice of columns, and other ways of reading.
        is_catalogue: Whether the dates must be sound, and only natural earthquakes count.

    Returns:
        A table that is indexed by the earthquakes' ids, and what to tell the user about them.

    Raises:
        InputError: If the file cannot be read, or a column or a cell is in doubt.
    """
    return read_catalogue(source, options or ReadOptions(), is_catalogue)[:2]


def read_catalogue(source: Input, options: ReadOptions, is_catalogue: bool = True) -> Catalogue:
    """Return what `read_events` does, with the line of each earthquake."""
    tables = read_tables(source, options)
    check_sheet(tables, options)
    return _usable(catalogue_of(choose_table(tables, "events", options), options, is_catalogue))
