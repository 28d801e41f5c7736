"""When a real earthquake happened, and who says so.

An earthquake counts as real if its file gives the time of day in a known zone.
A time with no zone could be local, or that of an exercise, so it is never guessed at.
"""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple

from ..support.instants import UNIX_EPOCH, utc_text
from .columns import Columns
from .roles.names import meanings
from .table import Table, cell_text

_CLOCK = re.compile(
    r"(?i)(?<![\d:+-])(?P<hour>\d\d?):(?P<minute>\d\d?)(?::(?P<second>\d\d?(?:\.\d+)?))?"
    r" ?(?P<half>[ap]m)? ?(?P<utc>z|utc|gmt)? ?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<more>\d\d)?)?"
)
_MILLISECONDS = re.compile(r"-?\d{11,13}(\.0*)?")
_SECONDS_COLUMN = re.compile(r"(?i)se|ss|sec|seconds?")
# The columns that can name the agency, the best first.
_AGENCY_COLUMNS = ("agency", "net", "netid", "auth", "author", "contributor", "catalog")
_AGENCY_NAMES = {"us": "USGS"}


class Origin(NamedTuple):
    """`time` is in UTC, such as 2014-08-24T10:20:44Z. What is not known is empty."""

    time: str = ""
    agency: str = ""
    lacks_zone: bool = False  # whether a time of day is given, but in no stated zone


def _is_in_utc(table: Table, names: list[str]) -> bool:
    """Whether the format, or the name of a column of times, says that they are in UTC."""
    header = {re.sub(r"\W", "", name).lower() for name in table.columns}
    is_from_event_service = {"eventid", "time", "magtype"} <= header
    is_named_so = any(re.search("(?i)utc|gmt", name) for name in names)
    return table.is_utc or is_from_event_service or is_named_so


def _instant(day: str, text: str, is_utc: bool) -> datetime | None:
    clock = _CLOCK.search(text)
    if clock is None or not (is_utc or clock["utc"] or clock["sign"]):
        return None
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"].lower() == "pm")
    ahead = timedelta(hours=int(clock["hours"] or 0), minutes=int(clock["more"] or 0))
    on_the_clock = datetime.fromisoformat(day).replace(hour=hour, minute=int(clock["minute"]))
    on_the_clock += timedelta(seconds=float(clock["second"] or 0))
    return on_the_clock + ahead if clock["sign"] == "-" else on_the_clock - ahead


def origin_of(columns: Columns, row: int, day: str) -> Origin:
    """Return the time and the agency of one row of a table of earthquakes.

    Args:
        columns: Those of the table, after its dates have been read.
        row: The position of the row.
        day: The date that was read from it, such as 2014-08-24.
    """
    table = columns.table
    cells = {name: cell_text(cell) for name, cell in table.cells.iloc[row].items()}
    dates = [name for name in cells if name == columns.found.get("date")]
    dates += [name for name in cells if "date" in meanings(name) and name not in dates]
    clock = [name for name in cells if "clock" in meanings(name)]
    clock += filter(_SECONDS_COLUMN.fullmatch, cells)
    text = " ".join([*(cells[name] for name in dates), ":".join(cells[name] for name in clock)])
    if table.shape_of:  # the date of a mapped fault is that of its survey
        return Origin()
    instant = None
    with suppress(ValueError, OverflowError):  # the date is partial, or the time is impossible
        if dates and _MILLISECONDS.fullmatch(cells[dates[0]]):
            instant = UNIX_EPOCH + timedelta(milliseconds=float(cells[dates[0]]))
        else:
            instant = _instant(day, text, _is_in_utc(table, [*dates, *clock]))
            if instant is None:
                return Origin(lacks_zone=bool(_CLOCK.search(text)))
    if instant is None:
        return Origin()
    lower = {name.lower(): cell for name, cell in cells.items()}
    agency = next(filter(None, map(lower.get, _AGENCY_COLUMNS)), "")
    return Origin(utc_text(instant), _AGENCY_NAMES.get(agency, agency))
