"""What the columns of one table can be, from their names, their values and their neighbours."""

from __future__ import annotations

import re
from weakref import WeakKeyDictionary

from ...support.numerals import NUMBER
from ..cells.angles import companions
from ..table import Table, cell_text
from .date_parts import find_date_parts
from .found import RoleEvidence
from .names import meanings
from .pairs import find_pairs

_ERROR_ELLIPSE = re.compile(
    r"(?i)s?(emi)?.?(maj|min)(or)?.?ax|semi.?m(aj|in)or|^s(maj|min)|err.*(maj|min)"
)
_WHOLE_DATE = re.compile(r"\d+[-/]\w+[-/]\d+|\d\.\d\d?\.\d{3}|\d{3}[.:]\d\d[.:]\d|\d{8}")
_YEAR = re.compile(r"(?i)(?<![\d.,:])([1-9]\d{3,4}|\d{6})(?!\d| ?(h|[ap]m))")
_KNOWN: WeakKeyDictionary[Table, RoleEvidence] = WeakKeyDictionary()


def evidence_of(table: Table) -> RoleEvidence:
    if table not in _KNOWN:
        found = RoleEvidence({name: dict(meanings(name)) for name in table.columns})
        find_date_parts(table, found)
        _times_of_day(table, found)
        _error_ellipses(table, found)
        _numbers_as_names(table, found)
        _parts_of_angles(table, found)
        find_pairs(table, found)
        _KNOWN[table] = found
    return _KNOWN[table]


def _times_of_day(table: Table, found: RoleEvidence) -> None:
    """A column that is named as a time is a date only if it holds years, and no other does."""
    has_date = found.columns_for("year") or any(r.get("date") == 0 for r in found.ranks.values())
    for name in [name for name, ranks in found.ranks.items() if ranks.get("date")]:
        texts = [cell_text(cell) for cell in table.cells[name][:200]]
        is_dated = any(map(_WHOLE_DATE.search, texts))
        has_years = not has_date and any(map(_YEAR.search, texts))
        if has_date or not (is_dated or has_years):
            found.ranks[name] = {"clock": 0, **({"date": 1} if is_dated else {})}


def _error_ellipses(table: Table, found: RoleEvidence) -> None:
    for name in found.columns_for("strike"):
        at = table.columns.index(name)
        if any(_ERROR_ELLIPSE.search(other) for other in table.columns[max(0, at - 2) : at + 3]):
            found.ranks[name], found.passed_over[name] = {}, "strike"


def _numbers_as_names(table: Table, found: RoleEvidence) -> None:
    """A column of numbers is no name, as with "area" for a fault's square kilometres."""
    for name in [name for name, ranks in found.ranks.items() if ranks.get("name")]:
        texts = [text for text in map(cell_text, table.cells[name][:200]) if text]
        if texts and all(map(NUMBER.fullmatch, texts)):
            del found.ranks[name]["name"]


def _parts_of_angles(table: Table, found: RoleEvidence) -> None:
    """Their minutes, seconds and hemispheres are nothing else."""
    for name, ranks in found.ranks.items():
        for axis in {key[-3:] for key in ranks} & {"lat", "lon"}:
            for other in companions(table, name, axis).values():
                found.ranks[other] = {"part": 0}
