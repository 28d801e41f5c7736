"""For each row of a table, what it says of its earthquake besides the epicentre."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..intensity import WIDE_RANGE, Reading, read_intensity
from ..observations import MARKS
from ..settings.reading import ReadOptions
from ..support.arrays import FloatArray
from ..support.numerals import parse_number
from .cells.dates import Dates, dates_of_column, dates_of_parts
from .cells.quantities import PLACEHOLDERS, lengths_km
from .columns import Columns
from .ledger import record_use
from .magnitude_columns import read_magnitudes
from .positions import read_positions
from .size_limits import note_unread, within_limits
from .table import skippable


def _lengths(columns: Columns, skip_bad: bool) -> dict[str, FloatArray]:
    table = columns.table
    values = {}
    on_error = np.inf if skip_bad else None
    for role, name, usual_km in (
        ("depth_km", "depth_km", 1),
        ("depth_m", "depth_km", 0.001),
        ("length_km", "length_km", 1),
    ):
        is_outranked = role == "depth_km" and columns.fixed("depth_m")
        if name not in values and not is_outranked and (column := columns.find(role)):
            km = lengths_km(table, column, usual_km, on_error)
            km[(km == 0) & (name == "length_km")] = np.nan
            values[name] = within_limits(columns, column, name, km, skip_bad)
    if column := columns.find("strike"):
        strike = table.numbers(column, lambda text: parse_number(text.rstrip("°º ")), on_error)
        strike[np.isin(strike, PLACEHOLDERS)] = np.nan
        values["strike"] = within_limits(columns, column, "strike", strike, skip_bad)
    return values


def _dates(columns: Columns, options: ReadOptions, is_catalogue: bool) -> Dates | None:
    """A column of dates, unless there are years with months, or years alone."""
    table = columns.table
    future = not is_catalogue
    has_parts = columns.has("year") and (columns.has("month") or not columns.has("date"))
    if has_parts and (year := columns.find("year")):
        month = columns.find("month")
        parts = filter(None, (year, month, month and columns.find("day")))
        return dates_of_parts(table, list(parts), future)
    if column := columns.find("date"):
        dates = dates_of_column(table, column, options.date_order, future)
        record_use(options, "date_order")
        if not columns.has("year") or not (np.isnan(dates.year).any() or dates.doubt):
            return dates
        years = dates_of_parts(table, [columns.require("year")], future)
        lacks = np.isnan(dates.year)
        return dates._replace(
            date=np.where(lacks, years.date, dates.date),
            year=np.where(lacks, years.year, dates.year),
        )
    return None


def _dated(columns: Columns, options: ReadOptions, is_catalogue: bool) -> dict[str, Any]:
    """Only in a catalogue does anything rest on the dates, so elsewhere a bad one is just noted."""
    dates = _dates(columns, options, is_catalogue)
    if dates is None:
        return {}
    errors = list(dates.problems.values())
    if is_catalogue and errors and not options.skip_bad_rows:
        with skippable():
            raise errors[0]
    if is_catalogue and dates.doubt:
        raise dates.doubt
    columns.notes += dates.notes + [error.message for error in (*errors[:1], dates.doubt) if error]
    note_unread(
        columns,
        columns.found.get("date") or columns.found["year"],
        np.isin(np.arange(len(dates.year)), list(dates.problems)),
    )
    clock = dates.clock
    for name in columns.ranked("clock") if columns.of_events else ():
        clock = clock + " " + columns.table.text(name)
        columns.also_use("date", name)
    return {"date": dates.date, "year": dates.year, "clock": clock}


def event_values(
    columns: Columns, options: ReadOptions, *name_keys: str, is_catalogue: bool = False
) -> pd.DataFrame:
    """`clock` is the time of day as it is written, which tells earthquakes of one day apart."""
    table = columns.table
    skip_bad = options.skip_bad_rows
    values: dict[str, Any] = {}
    with skippable():
        if column := columns.find("i0"):
            unread = Reading(np.inf) if skip_bad else None
            codes, readings = table.parsed(column, read_intensity, unread)
            i0 = np.array([reading.value for reading in readings])[codes]
            is_wide = np.array([r.reason == WIDE_RANGE for r in readings], dtype=bool)[codes]
            note_unread(columns, column, np.isinf(i0) | is_wide)
            values["i0"] = np.where(np.isinf(i0), np.nan, i0)
    values.update(read_magnitudes(columns, skip_bad))
    values.update(_lengths(columns, skip_bad))
    if column := columns.find("name", *name_keys):
        values["name"] = table.text(column)
    values.update(_dated(columns, options, is_catalogue))
    if {"rupture_lat", "rupture_lon"} <= set(table.columns):
        middle = read_positions(table, "rupture_lat", "rupture_lon")
        columns.also_use("rupture", "rupture_lat", "rupture_lon")
        values["rupture_lat"], values["rupture_lon"] = middle.lat, middle.lon
    for mark in set(MARKS) & set(table.columns):
        values[mark] = np.isin(table.text(mark), ("True", "true", "TRUE", "1"))
        columns.also_use("i0", mark)
    return pd.DataFrame(values, index=pd.RangeIndex(len(table)))
