"""A column of dates, or of years, months and days, read in one form throughout."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...settings import controls
from ...support.arrays import Array, FloatArray, IntArray
from ...support.calendars import iso_date, month_of
from ...support.errors import InputError
from ...support.messages import Message
from ...support.numerals import MISSING, parse_number
from ..table import Table
from .date_forms import Day, Written, written_date

_ANCIENT = 1500  # among dates before this year, "79" is the year 79
_LAST_DAY = 31  # a year up to this could be a day or a month that has lost its year
_STRAY_YEARS = 1000 + _LAST_DAY
_NUMBER_FORMS = ("stamp", "serial", "epoch ms", "epoch s", "decimal year")


class Dates(NamedTuple):
    """For each row its ISO text, which may be partial, its year, and its time of day.

    `problems` says, by row, why a filled cell gave no date; `doubt`, why none has day and month.
    """

    date: Array
    year: FloatArray
    clock: Array
    problems: dict[int, InputError]
    notes: list[str]
    doubt: InputError | None = None


def _is_sound(day: Day | None) -> bool:
    return day is not None and day.is_possible and not day.is_future


def _order(cells: Mapping[str, Written]) -> str:
    """Whether day or month comes first; nothing if the cells cannot tell and it matters."""
    both = {text: cell.readings for text, cell in cells.items() if "dmy" in cell.readings}
    only = {
        form: sum(r[form].is_possible and not r[other].is_possible for r in both.values())
        for form, other in (("dmy", "mdy"), ("mdy", "dmy"))
    }
    if all(re.search(r"\d\.\d", text[:6]) for text in both):  # with points, the day is first
        return "dmy"
    if any(only.values()):
        return max(only, key=only.__getitem__)
    return "dmy" if all(r["dmy"] == r["mdy"] for r in both.values()) else ""


def _number_form(cells: Mapping[str, Written]) -> str:
    """The one form of long numbers that the column has; serials must be its only dates."""
    filled = [cell.readings for cell in cells.values()]
    fits = {form: sum(_is_sound(r.get(form)) for r in filled) for form in _NUMBER_FORMS}
    fits["serial"] *= all("serial" in readings for readings in filled)
    fits["decimal year"] *= any(
        "decimal year" in r and not _is_sound(r.get("plain")) for r in filled
    )
    return max(fits, key=fits.__getitem__) if any(fits.values()) else ""


def _why_not(text: str, readings: Mapping[str, Day], day: Day | None) -> InputError:
    remedy: str = Message("Write it like 1997-09-26.")
    if "serial" in readings or (text.isdigit() and len(text) == 4):
        remedy = Message("It may be a spreadsheet's serial number. Write it like 1997-09-26.")
    elif any(_is_sound(readings.get(form)) for form in ("dmy", "mdy", "packed dmy", "packed mdy")):
        remedy = Message(
            "Write it like 1997-09-26, or say whether day or month comes first ({control}).",
            control=controls.DATE_ORDER,
        )
    if "short" in readings:
        return InputError('"{text}" has no century.', "Write the year in four digits.", text=text)
    if day is not None and day.is_possible:
        return InputError(Message('"{text}" is in the future.', text=text), remedy)
    return InputError(Message('"{text}" is not a date.', text=text), remedy)


def _problems(
    table: Table, column: str, codes: IntArray, errors: Mapping[int, InputError]
) -> dict[int, InputError]:
    """By row. The first also says where it is."""
    rows = np.flatnonzero(np.isin(codes, list(errors))).tolist()
    for row in rows[:1]:
        errors[codes[row]].about(column).at(table.where(row))
    return {row: errors[codes[row]] for row in rows}


def _dates(days: Sequence[Day | None], clocks: Sequence[str], codes: IntArray) -> tuple[Array, ...]:
    texts = np.array(["" if day is None else iso_date(*day) for day in days], dtype=object)
    years = np.array([np.nan if day is None else day.year for day in days], dtype=float)
    return texts[codes], years[codes], np.array(clocks, dtype=object)[codes]


def _stray_years(texts: Sequence[str], days: Sequence[Day | None]) -> list[int]:
    """Return the cells whose year could be a day or a month, and lies far before all the others.

    A year that is written in full, as 0017 or 17 AD, is believed.
    """
    later = [day.year for day in days if day and day.year > _LAST_DAY]
    if not later or min(later) < _STRAY_YEARS:
        return []
    early = [code for code, day in enumerate(days) if day and 0 <= day.year <= _LAST_DAY]
    return [code for code in early if not re.search(r"(?<!\d)0\d\d|[^\W\d]", texts[code])]


def _stray_error(text: str, days: Sequence[Day | None]) -> InputError:
    return InputError(
        '"{text}" would be over a thousand years before the other dates, which start in {year}.',
        "Correct it, or if it is so, write the year in four digits.",
        text=text,
        year=min(day.year for day in days if day and day.year > _LAST_DAY),
    )


def dates_of_column(table: Table, column: str, order: str = "auto", future: bool = False) -> Dates:
    """`order` is "dmy" or "mdy" if the user has said. With `future`, a date may lie ahead."""
    codes, texts = table.distinct(column)
    cells = {text: written_date(text) for text in texts if text.upper() not in MISSING}
    found = _order(cells) if order == "auto" else order
    number_form = _number_form(cells)
    forms = [number_form, "plain", found or "dmy", f"packed {order}", "year only"]
    years = [c.readings["plain"].year for c in cells.values() if "plain" in c.readings]
    is_ancient = min(years, default=_ANCIENT) < _ANCIENT
    days: list[Day | None] = []
    errors: dict[int, InputError] = {}
    for code, text in enumerate(texts):
        readings = cells[text].readings if text in cells else {}
        short = ["short"] * bool(is_ancient and re.fullmatch(r"\d\d?(-\d\d){0,2}", text))
        day = next((readings[form] for form in (*forms, *short) if form in readings), None)
        if text in cells and not (
            _is_sound(day) or (future and day and day.is_possible and not text.isdigit())
        ):
            day, errors[code] = None, _why_not(text, readings, day)
        days.append(day)
    for code in _stray_years(texts, days):
        days[code], errors[code] = None, _stray_error(texts[code], days)
    date, year, clock = _dates(days, [cells[t].clock if t in cells else "" for t in texts], codes)
    notes: list[str] = []
    if number_form == "serial":
        notes.append(
            Message(
                '{name}: "{column}" is read as spreadsheet serial numbers.',
                name=table.name,
                column=column,
            )
        )
    if (
        is_rough := np.array(
            [t in cells and "year only" in cells[t].readings for t in texts], bool
        )[codes]
    ).any():
        notes.append(
            Message(
                '{name}: of "{column}", only the year is understood in {lines}.',
                name=table.name,
                column=column,
                lines=table.named_lines(is_rough),
            )
        )
    doubt = None
    if not found:
        is_open = np.array([t in cells and "dmy" in cells[t].readings for t in texts])[codes]
        date = np.where(is_open, table.text(column), date)
        doubt = InputError(
            '{name}: in "{column}", such as "{text}", day or month could come first.',
            "Say which ({control}).",
            name=table.name,
            column=column,
            text=date[is_open][0],
            control=controls.DATE_ORDER,
        )
    return Dates(date, year, clock, _problems(table, column, codes, errors), notes, doubt)


def _whole(text: str, is_month: bool) -> int | None:
    """0 for a part that is not known, and None for one that cannot be read."""
    if is_month and (month := month_of(text, roman=True)):
        return month
    try:
        number = parse_number(text)
    except InputError:
        return None
    return (
        0
        if np.isnan(number) or number in (-1, -9, -99, 99)
        else int(number)
        if number % 1 == 0
        else None
    )


def dates_of_parts(table: Table, columns: Sequence[str], future: bool = False) -> Dates:
    """From a column of years, and perhaps those of months and days."""
    years = dates_of_column(table, columns[0], future=future)
    if len(columns) == 1:
        return years
    parts = [np.nan_to_num(years.year, nan=-1e6)]
    for number, column in enumerate(columns[1:]):
        codes, texts = table.distinct(column)
        wholes = [_whole(text, is_month=number == 0) for text in texts]
        parts.append(np.array([-1 if n is None else n for n in wholes])[codes])
    keys, codes = np.unique(np.array(parts, dtype=np.int64), axis=1, return_inverse=True)
    days: list[Day | None] = []
    errors: dict[int, InputError] = {}
    codes = codes.ravel()
    for code, key in enumerate(keys.T.tolist()):
        day = Day(*key)
        if day.year > -1e6 and not (_is_sound(day) or (future and day.is_possible)):
            row = table.rows([int(np.argmax(codes == code))])
            errors[code] = _why_not(" ".join(row.text(name)[0] for name in columns), {}, day)
        days.append(None if day.year <= -1e6 or code in errors else day)
    date, year, clock = _dates(days, [""] * len(days), codes)
    problems = {**_problems(table, ", ".join(columns), codes, errors), **years.problems}
    return Dates(date, year, clock, problems, years.notes)


def parse_date(text: str) -> tuple[str, float]:
    """One date as ISO text and its year. Where day and month are in doubt the text stays.

    >>> parse_date("30.4.1279"), parse_date("1456-12-00"), parse_date("03/04/1950")
    (('1279-04-30', 1279.0), ('1456-12', 1456.0), ('03/04/1950', 1950.0))
    """
    cells = pd.DataFrame({"date": [text, "0001"]})  # an ancient one, so that "62" is a year
    dates = dates_of_column(Table("", cells, np.arange(2)), "date")
    return dates.date[0] or text, float(dates.year[0])
