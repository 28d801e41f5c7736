"""What the buildings of a table hold: their occupants, by day and by night, and their value."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ...formats.columns import ColumnError, listed
from ...support.arrays import BoolArray, FloatArray
from ...support.messages import Message
from .rows import Rows, words_of

_ROLES = ("occupants", "occupants_night", "occupants_day")
_OCCUPANTS = "(?:n|no|num|number|total)?(?:of)?oc+upant(?:e?s|i)(?:perasset)?"
_PEOPLE = (
    "(?:value|type|total?|n)?(?:residents|residenti|population|pop|people|persons|inhabitants"
    r"|abitanti|popolazione|poblacion|habitante?s)(?:total?e?|\d{4})?"
)
_PEOPLE_HINT = re.compile(r"occup|ocup|pop|pob|abit|people|person|resid|night|einw|nufus")
_NOT_PEOPLE = re.compile(r"type|densit|class|code|per (?!asset)|fraction|share|\bid\b|transit")
_CURRENCIES = "eur usd gbp chf try all jpy cny inr mxn clp cop pen ars brl nzd aud cad idr php ron"
_MONEY = f"(?:{_CURRENCIES.replace(' ', '|')})?"
_TOTAL_VALUE = (
    f"total(?:repl|replacement)?(?:cost|value){_MONEY}",
    f"(?:repl|replacement|reconstruction|building)?(?:cost|value|valore?|costo){_MONEY}",
)
_PART_OF_VALUE = re.compile(f"(?:cost|value)?(structural|nonstructural|contents)(?:cost)?{_MONEY}")
_VALUE_HINT = re.compile("cost|valu|valor|price")
_GREATEST_VALUE = 1e18


class Occupants(NamedTuple):
    """By row. `residents` can lose their homes. Each is None if the table does not give it."""

    residents: FloatArray | None
    night: FloatArray | None
    day: FloatArray | None


def _at(period: str) -> tuple[str, str]:
    """Return the forms of the name of a column of the occupants at one time."""
    return (
        f"(?:{_OCCUPANTS}|{_PEOPLE}|value){period}|{period}(?:{_OCCUPANTS}|{_PEOPLE})",
        period,
    )


def people_columns(rows: Rows) -> dict[str, str | None]:
    """Return the column of each role for occupants.

    Raises:
        ColumnError: If none is known, but some column could be one.
    """
    is_dated = any(re.fullmatch("month|mese|mes", words_of(n)) for n in rows.table.columns)
    if rows.columns.is_unwanted("occupants") and len(rows.columns.chosen.keys() & set(_ROLES)) == 1:
        return dict.fromkeys(_ROLES)
    found = {
        "occupants": rows.take("occupants", _OCCUPANTS, _PEOPLE),
        "occupants_night": rows.take("occupants_night", *_at("night(?:time)?")),
        "occupants_day": rows.take("occupants_day", *_at("day(?:time)?")[: 2 - is_dated]),
    }
    hinted = [
        name
        for name in rows.unused
        if name in rows.samples
        and _PEOPLE_HINT.search(words_of(name))
        and not _NOT_PEOPLE.search(words_of(name))
    ]
    if hinted and not any(found.values()):
        raise rows.doubt("occupants", hinted)
    return found


def _filled(rows: Rows, numbers: FloatArray, has_buildings: BoolArray, what: str) -> FloatArray:
    is_uncounted = np.where(has_buildings, np.isnan(numbers), numbers > 0) & ~rows.is_bad
    if is_uncounted.any():
        warning = Message(
            '"{column}" is missing, or has no building, in {lines}: nothing is counted there.',
            column=what,
            lines=rows.table.named_lines(is_uncounted),
        )
        rows.warnings.append(warning)
    return np.nan_to_num(numbers) * has_buildings


def read_people(rows: Rows, columns: dict[str, str | None], has_buildings: BoolArray) -> Occupants:
    """Return the occupants. Those of the night stand in for the residents, and the reverse."""
    own, night, day = (
        None if name is None else _filled(rows, rows.counts(name), has_buildings, name)
        for name in map(columns.get, _ROLES)
    )
    residents = next((each for each in (own, night, day) if each is not None), None)
    return Occupants(residents, own if night is None else night, day)


def value_columns(rows: Rows) -> list[str]:
    """Return the column of the whole value, or else those of its parts."""
    before = dict(rows.columns.found)
    total = rows.take("value", *_TOTAL_VALUE)
    if total and (total in rows.samples or "value" in rows.columns.chosen):
        return [total]
    rows.columns.found = before
    if total:
        warning = Message('"{column}" has no plain numbers, so there is no cost.', column=total)
        rows.warnings.append(warning)
    if rows.columns.is_unwanted("value"):
        return []
    matches = [(n, _PART_OF_VALUE.fullmatch(words_of(n).replace(" ", ""))) for n in rows.unused]
    parts = {name: match[1] for name, match in matches if match and name in rows.samples}
    if len(set(parts.values())) < len(parts):
        raise ColumnError(
            "{file}: {columns} give some values twice.",
            "Choose one ({control}).",
            file=rows.table.name,
            columns=listed(list(parts)),
            control=rows.columns.control("value"),
            table=rows.table,
        )
    rows.columns.also_use("value", *parts)
    hinted = [n for n in rows.unused if n in rows.samples and _VALUE_HINT.search(words_of(n))]
    hinted = [name for name in hinted if not re.search("quality|number", words_of(name))]
    if hinted and not parts:
        rows.warnings.append(rows.doubt("value", hinted).message)
    return list(parts)


def read_value(
    rows: Rows, names: list[str], has_buildings: BoolArray
) -> tuple[FloatArray | None, str]:
    """Return the cost of replacing each row's buildings, and its currency if that is stated."""
    if not names:
        return None, ""
    parts = [_filled(rows, rows.counts(n, _GREATEST_VALUE), has_buildings, n) for n in names]
    signs = {"€": "eur", "$": "usd", "£": "gbp"}
    stated = [rows.table.units.get(names[0], ""), words_of(names[0]).rpartition(" ")[2]]
    stated[1] *= stated[1] in _CURRENCIES.split()
    stated += [code for sign, code in signs.items() if sign in names[0]]
    rows.assumptions.append(
        Message("The value of all the buildings of a row is {columns}.", columns=listed(names))
    )
    return np.sum(parts, axis=0), next(filter(None, stated), "").upper()
