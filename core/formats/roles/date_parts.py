"""The months, days and times that stand in a row with a column of years, whatever their names."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ...support.arrays import FloatArray
from ...support.calendars import month_of
from ...support.numerals import parse_number
from ..table import Table
from .found import RoleEvidence

# Names too short to outweigh their place, such as "Me" for mese and "H" for hour.
_WEAK = re.compile(r"(?i)(m|me|mm|ms|md|h|i|y)( \(\d+\))?")
_AFTER_YEAR = (("month", 12), ("day", 31), ("hour", 24), ("minute", 60))
_CLOCK_NAME = re.compile(r"(?i)(h|hh|m|mm|min\w*)( \(\d+\))?")


def _wholes(table: Table, name: str) -> FloatArray | None:
    """The filled cells, if nearly all are whole numbers or the names of months."""

    def parse(text: str) -> float:
        return month_of(text) or parse_number(text)

    values = table.rows(slice(2000)).numbers(name, parse, on_error=0.5)
    values = values[~np.isnan(values) & ~np.isin(values, (-1, -9, -99, 99))]
    return values if len(values) and (values % 1 == 0).mean() > 0.98 else None


def _fits(table: Table, found: RoleEvidence, name: str, part: str, highest: int) -> bool:
    key = part if part in ("month", "day") else "clock"
    if key in found.ranks[name]:
        return True
    if found.ranks[name] and not _WEAK.fullmatch(name):
        return False
    values = _wholes(table, name)
    if values is None or (key == "clock" and not _CLOCK_NAME.fullmatch(name)):
        return False
    # One mistyped cell must not turn the months into magnitudes.
    return bool(
        ((values >= 0) & (values <= highest)).mean() > 0.9 and (key == "clock" or values.any())
    )


def _run(
    table: Table, found: RoleEvidence, names: Sequence[str], parts: Sequence[tuple[str, int]]
) -> dict[str, str]:
    run = {}
    for name, (part, highest) in zip(names, parts):
        is_named_elsewhere = set(found.columns_for(part)) - {name}
        if is_named_elsewhere or not _fits(table, found, name, part, highest):
            break
        run[part] = name
    return run


def _is_in_doubt(table: Table, found: RoleEvidence, name: str, key: str) -> bool:
    """For the last of a run, which no later part bears out: could it be what its name says?"""
    if key not in found.ranks[name] or len(found.columns_for(key)) > 1:
        return False
    values = _wholes(table, name)
    return values is not None and (key != "magnitude" or bool(((values > 1) & (values < 10)).all()))


def find_date_parts(table: Table, found: RoleEvidence) -> None:
    names = table.columns
    for at, name in enumerate(names):
        if "year" not in found.ranks[name]:
            if not re.fullmatch("(?i)y|yy|a|aa|aaaa|an", name) or found.columns_for("year"):
                continue
            values = _wholes(table, name)
            if values is None or not 360 < values.max() <= 2200 or values.min() < -3000:
                continue
            found.ranks[name] = {"year": 1}
        run = _run(table, found, names[at + 1 :], _AFTER_YEAR)
        if not run and at >= 2:
            before = _run(table, found, names[at - 1 :: -1], _AFTER_YEAR[:2])
            is_named = all(re.match("(?i)[mdgj]", each) for each in before.values())
            is_month_first = re.match("(?i)m", before.get("day", ""))
            run = before if len(before) == 2 and is_named and not is_month_first else {}
        for part, column in list(run.items())[-1:]:
            rival = {"month": "magnitude", "hour": "depth_km"}.get(part, "")
            if _is_in_doubt(table, found, column, rival):
                found.doubts[column] = rival, part
                del run[part]
        for part, column in run.items():
            found.ranks[column] = {part if part in ("month", "day") else "clock": 0}
