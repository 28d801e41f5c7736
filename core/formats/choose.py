"""Which of a file's tables holds the observations, the events or the sites."""

from __future__ import annotations

from collections.abc import Mapping

from ..errors import InputError
from ..settings.reading import ReadOptions
from .columns import ColumnError, Columns, header_score
from .table import Table


def _columns(table: Table, chosen: Mapping[str, str]) -> Columns | None:
    try:
        return Columns(table, chosen)
    except ColumnError:
        return None


def holds(table: Table, what: str, options: ReadOptions) -> bool:
    """Whether a table has the columns of "observations", "events" or "sites"."""
    columns = _columns(table, options.event_columns if what == "events" else options.columns)
    if columns is None or not len(table):
        return False
    if what == "events":
        located = columns.has("event_lat", "event_lat", "lat") or columns.is_fixed("lat")
        return located and not columns.has("intensity")
    located = columns.has("lat", "site_lat", "lat")
    return located and (what == "sites" or columns.has("intensity"))


def choose_table(tables: list[Table], what: str, options: ReadOptions) -> Table:
    """The one table that holds `what`; or else the likeliest, whose reader says why not."""
    if options.sheet and len(tables) > 1:
        named = [table for table in tables if table.name.endswith(f'"{options.sheet}"')]
        if named and (what != "events" or holds(named[0], what, options)):
            return named[0]
        if what != "events":
            names = "; ".join(table.name for table in tables)
            raise InputError(f'There is no sheet "{options.sheet}". There are: {names}.')
    suitable = [table for table in tables if holds(table, what, options)]
    if len(suitable) > 1:
        names = " and ".join(table.name for table in suitable)
        raise InputError(f"{names} could each hold the {what}. Choose one (--sheet NAME).")
    return max(suitable or tables, key=lambda table: (header_score(table.columns), len(table)))
