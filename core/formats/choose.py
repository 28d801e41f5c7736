"""Which of a file's tables holds the observations, the events or the sites."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from ..settings import controls
from ..settings.reading import ReadOptions
from ..support.errors import InputError
from ..support.messages import all_of, joined, labels
from .columns import ColumnError, Columns
from .ledger import record_use
from .roles.names import header_score
from .table import Table, cell_text

_MOST_A_DAY = 3  # rows on an average day, for their times to be those of earthquakes
_CONTENTS = labels({"observations": "observations", "events": "events", "sites": "sites"})


def _columns(table: Table, chosen: Mapping[str, str]) -> Columns | None:
    try:
        return Columns(table, chosen)
    except ColumnError:
        return None


def holds(table: Table, what: str, options: ReadOptions) -> bool:
    """Whether a table has the columns of "observations", "events" or "sites"."""
    columns = _columns(table, options.event_columns if what == "events" else options.columns)
    if columns is None:
        return False
    keys = ("event_lat" if what == "events" else "site_lat", "lat")
    names = [name for key in keys for name in columns.fixed(key) or columns.candidates(key)]
    # A sheet that explains the columns has their names too, but no numbers under them.
    if not any(
        re.search(r"^\W*\d", cell_text(cell)) for name in names for cell in table.cells[name][:1000]
    ):
        return False
    if what == "sites" or table.meant_for:
        return table.meant_for in ("", what)
    record_use(options, *["holds"] * (options.holds == "reports"))
    has_reports = columns.has("intensity") and (
        options.holds == "reports"
        or bool(columns.fixed("intensity"))
        or not is_of_earthquakes(columns)
    )
    return has_reports == (what == "observations")


def _own_times(columns: Columns, dates: list[str]) -> list[str]:
    """Return the columns of the time of day, if they could tell earthquakes apart.

    Felt reports may each have the time at which they were sent, but then a day has many of them.
    """
    if not dates:
        return []
    days = len(columns.table.cells[dates].drop_duplicates())
    return list(columns.ranked("clock")) if len(columns.table) <= _MOST_A_DAY * days else []


def is_of_earthquakes(columns: Columns) -> bool:
    """Whether each row is an earthquake: rows of one id, or date and size, lie at one place."""
    table = columns.table
    if columns.has("site_lat") or (columns.has("event_lat") and columns.has("lat")):
        return False

    def first(*keys: str) -> list[str]:
        return [
            name for key in keys for name in (columns.fixed(key) or columns.candidates(key))[:1]
        ]

    def groups(names: list[str]) -> int:
        return len(table.cells[names].drop_duplicates()) if names else 1

    ids = first("event_id")
    sizes = first("i0", "magnitude")
    dates = first("date", "year", "month", "day")
    place = first("event_lat", "lat")[:1]
    keys = ids or dates + _own_times(columns, dates) + sizes

    def is_own() -> bool:
        return bool(keys) and groups(keys + place) <= 1.25 * groups(keys)

    if columns.has("intensity"):
        return groups(sizes) > 1 and groups(dates) > 1 and is_own()
    if sizes and not ids:
        return len(table) == 1 or groups(sizes) > 1 or (bool(dates) and is_own())
    return (bool(sizes) or (bool(dates) and len(table) > 1)) and is_own()


def holds_only_events(tables: list[Table], options: ReadOptions) -> bool:
    """Whether a file is a catalogue or a rupture, rather than observations with an odd header."""
    record_use(options, "holds")
    if options.holds != "auto":
        return options.holds == "catalogue"
    if options.columns or any(holds(table, "observations", options) for table in tables):
        return False
    table = choose_table(tables, "events", options)
    shape = table.shape_of(0) if table.shape_of and len(table) else None
    if table.unit == "rupture" or (shape and (shape.lines or len(table) == 1)):
        return True
    is_said = options.event_columns or table.meant_for == "events"
    return bool(is_said) or is_of_earthquakes(Columns(table, {}))


def repeats(table: Table, column: str) -> bool:
    """Whether any text stands in more than one row of a column."""
    codes, texts = table.distinct(column)
    return any(text and rows > 1 for text, rows in zip(texts, np.bincount(codes)))


def _named(tables: list[Table], sheet: str) -> list[Table]:
    return [table for table in tables if sheet and table.name.endswith(f'"{sheet}"')]


def check_sheet(tables: list[Table], options: ReadOptions) -> None:
    if options.sheet and len(tables) > 1 and not _named(tables, options.sheet):
        raise InputError(
            'There is no sheet "{sheet}".',
            "There are: {names}.",
            sheet=options.sheet,
            names=joined((table.name for table in tables), "; "),
        )


def choose_table(tables: list[Table], what: str, options: ReadOptions) -> Table:
    """The one table that holds `what`; or else the likeliest, whose reader says why not."""
    named = _named(tables, options.sheet)
    if named and (what != "events" or holds(named[0], what, options)):
        record_use(options, "sheet")
        return named[0]
    if what != "events":
        check_sheet(tables, options)
    suitable = [table for table in tables if holds(table, what, options)]
    if len(suitable) > 1:
        candidates = all_of(table.name for table in suitable)
        raise InputError(
            "{candidates} could each hold the {contents}.",
            "Choose one ({control}).",
            candidates=candidates,
            contents=_CONTENTS[what],
            control=controls.SHEET,
        )
    return max(suitable or tables, key=lambda table: (header_score(table.columns), len(table)))
