"""ZMAP catalogues: rows of numbers with no header, in a fixed order (Wiemer 2001)."""

from __future__ import annotations

import math
import re

from ...support.errors import InputError
from ...support.messages import Message
from ...support.numerals import parse_number
from ..containers.delimited import HEADER_WITHIN
from ..roles.names import header_score
from ..table import Table

# The columns in their order, with the values that each can have. Seconds and errors may follow.
_RANGES = {
    "lon": (-180, 360),
    "lat": (-90, 90),
    "year": (32, 2200),
    "month": (0, 12),
    "day": (0, 31),
    "magnitude": (-5, 10),
    "depth_km": (-10, 800),
    "hour": (0, 24),
    "minute": (0, 60),
}
_SOUND_SHARE = 0.5  # of the first rows. The others are mistakes, and are reported by their line.


def _cells(line: str) -> list[str]:
    """Split a row. A comma parts the cells only where nothing else does."""
    if ";" in line:
        return [cell.strip() for cell in line.split(";")]
    is_parted_by_commas = len(line.replace(", ", ",").split()) < len(_RANGES)
    return re.split(r"\s*,\s*", line.strip()) if is_parted_by_commas else line.split()


def _number(text: str) -> float:
    """Return a cell's number, or infinity if it is no number."""
    try:
        return parse_number(text)
    except InputError:
        return math.inf


def _is_row(line: str) -> bool:
    values = dict(zip(_RANGES, map(_number, _cells(line))))
    if len(values) < len(_RANGES) or math.isnan(values["year"]):
        return False
    are_whole = not any(values[name] % 1 > 0 for name in ("month", "day", "hour", "minute"))
    return are_whole and not any(
        values[name] < least or values[name] > most for name, (least, most) in _RANGES.items()
    )


def _begins_with_number(line: str) -> bool:
    return bool(re.match(r"\s*[+-]?\.?\d\S*[\s,;]+[+-]?\.?\d", line))


def is_zmap(text: str) -> bool:
    """Tell whether a text has ZMAP's columns, and no header that names columns of its own."""
    head = text[:100_000].splitlines()[:HEADER_WITHIN]
    rows = [line for line in head if _begins_with_number(line)]
    if not rows or sum(map(_is_row, rows)) < _SOUND_SHARE * len(rows):
        return False
    above = (_cells(line.lstrip("#%")) for line in head[: head.index(rows[0])])
    return not any(len(names) >= len(_RANGES) and header_score(names) >= 4 for names in above)


def _whole(text: str) -> str:
    """Return a number such as 2.0000e+00 as 2. Any other text is left for the reader to refuse."""
    value = _number(text)
    return str(int(value)) if math.isfinite(value) and value % 1 == 0 else text


def _year(text: str, month: str) -> str:
    """Return the year of a decimal year, which may have been rounded across the New Year."""
    value = _number(text)
    if not math.isfinite(value):
        return text
    return str(math.floor(value) + (month == "1" and value % 1 > 0.9))


def read_zmap(text: str, name: str) -> list[Table]:
    """Read the earthquakes. The month and day come from their columns, not the decimal year."""
    records: list[dict[str, object]] = []
    for number, line in enumerate(text.splitlines(), start=1):
        is_title = not records and not _begins_with_number(line)
        if is_title or not line.strip(" \t,;") or line.lstrip()[:1] in "#%":
            continue
        cells = _cells(line)
        if len(cells) < len(_RANGES):
            raise InputError(
                "{name}, line {line}: a row of a ZMAP catalogue has at least 9 numbers.",
                "Complete the row or remove it.",
                name=name,
                line=number,
            )
        row = dict(zip((*_RANGES, "second"), cells))
        row.update({part: _whole(row[part]) for part in ("month", "day", "hour", "minute")})
        clock = ":".join(row.pop(part) for part in ("hour", "minute", "second") if part in row)
        records.append(
            {**row, "line": number, "year": _year(row["year"], row["month"]), "hour": clock}
        )
    note = Message(
        "{name} has no header, and is read as a ZMAP catalogue: longitude, latitude, year, month, "
        "day, magnitude, depth in km and time.",
        name=name,
    )
    return [Table.of_records(name, records, "line", notes=(note,), meant_for="events")]
