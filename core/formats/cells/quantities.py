"""Lengths and magnitudes, with their units from the cell, the header, or a column of units."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd

from ...magnitudes import known_type
from ...support.arrays import Array, FloatArray
from ...support.calendars import plain_letters
from ...support.numerals import (
    DASHES,
    could_be_thousands,
    decimal_marks,
    parse_grouped,
    parse_number,
)
from ..table import Table

_UNITS_KM = {
    r"kms?|[kc]h?ilomet(er|re|r[io])s?": 1.0,
    r"m|met(er|re|r[io])s?": 0.001,
    r"mi|miles?|miglia|millas|milles": 1.609344,
    r"ft|feet|piedi|pieds|pies": 0.0003048,
}
PLACEHOLDERS = (-9, -99, -999, -9999, -9.9, -99.9, -9.99)
_WITH_WORD = re.compile(r"(?:([^\W\d]+) ?=? ?)?([-+\d.,'’\s]*\d\.?)\s*\(?([^\W\d]+)?\.?\)?")
# Bulletins mark a depth that was held fixed or is rough: with a sign, or with F for fixed, G for
# set by a geophysicist, N for normal, R for restrained or D for found from depth phases.
_DEPTH_MARK = re.compile(
    r"^[*~≈(]\s*(?=[-\d])|(?<=\w)\s*\*+$|(?<=[\d.])\s*(?:[?)]|\(?(?:[FGNRDfg]|fix(?:ed)?)\)?)$"
)


def unit_km(word: str) -> float | None:
    word = plain_letters(word).strip("()[] .")
    return next((km for form, km in _UNITS_KM.items() if re.fullmatch(form, word)), None)


def _split(text: str) -> tuple[str, str]:
    """The number, and the one word before or after it."""
    parts = _WITH_WORD.fullmatch(text.translate(DASHES))
    if parts is None or (parts[1] and parts[3]):
        return text, ""
    return parts[2].strip(), parts[1] or parts[3] or ""


def parse_magnitude(text: str) -> tuple[float, str]:
    number, word = _split(text)
    is_type = known_type(word) or word.upper() == "M"
    return parse_number(number if is_type else text), known_type(word)


def parse_length_km(text: str) -> float:
    number, word = _split(text)
    unit = unit_km(word)
    return (
        parse_number(text)
        if unit is None or could_be_thousands(number) == ","
        else parse_number(number) * unit
    )


def unit_column(table: Table, column: str) -> str:
    """Return the name of the next column if it holds this one's units, or else an empty text."""
    for name in table.columns[table.columns.index(column) + 1 :][:1]:
        if re.search("(?i)unit|unidad|^udm$", name):
            texts = table.distinct(name).texts
            if all(unit_km(text) for text in texts if text) and any(texts):
                return name
    return ""


def _stated_km(table: Table, column: str) -> Any:
    """The unit of the column, or of each row; None if nothing states it."""
    if name := unit_column(table, column):
        codes, texts = table.distinct(name)
        return np.array([unit_km(text) or np.nan for text in texts])[codes]
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column))
    return next(filter(None, map(unit_km, (table.units.get(column, ""), *words[1:]))), None)


def lengths_km(
    table: Table, column: str, usual_km: float = 1.0, on_error: Any = None
) -> FloatArray:
    """`usual_km` is the unit where none is stated."""
    stated = _stated_km(table, column)
    units = np.broadcast_to(usual_km if stated is None else stated, len(table))
    units = np.where(np.isnan(units), usual_km, units)
    if pd.api.types.is_numeric_dtype(table.cells[column]):
        values = table.numbers(column)
        return np.where(np.isin(values, PLACEHOLDERS), np.nan, values * units)
    parts = [_split(_DEPTH_MARK.sub("", text)) for text in table.distinct(column).texts]
    decimal = decimal_marks(number for number, _ in parts)
    is_small = units.max(initial=0) < 0.01
    if not decimal and any(could_be_thousands(number) for number, _ in parts):
        decimal = table.decimal_marks() or {"."}

    def parse(text: str) -> tuple[float, float]:
        number, word = _split(_DEPTH_MARK.sub("", text))
        if word and not unit_km(word):
            return parse_number(text), np.nan
        unit = unit_km(word) or np.nan
        value = parse_grouped(number, decimal if unit < 0.01 or (is_small and not word) else ".,")
        return np.nan if value in PLACEHOLDERS else value, unit

    codes, parsed = table.parsed(column, parse, on_error and (on_error, np.nan))
    values, own = np.array(parsed, dtype=float).reshape(-1, 2)[codes].T
    return (values * np.where(np.isnan(own), units, own)).round(10)


def magnitudes(table: Table, column: str, on_error: Any = None) -> tuple[FloatArray, Array]:
    """The values, and the type that a cell such as "5.3 Mw" states."""

    codes, parsed = table.parsed(column, parse_magnitude, on_error and (on_error, ""))
    values, types = ([each[n] for each in parsed] for n in (0, 1))
    known = np.where(np.isin(values, (0, *PLACEHOLDERS)), np.nan, values)
    return known[codes], np.array(types, dtype=object)[codes]
