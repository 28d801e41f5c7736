"""Numbers as people write them. A table has one convention for decimals and thousands."""

from __future__ import annotations

import math
import re
from collections.abc import Container, Iterable, Sequence

from .errors import InputError

MISSING = frozenset(
    ("", "NA", "-NA-", "<NA>", "N/A", "N.A.", "#N/A", "NAN", "NULL", "NONE", "ND", "N.D.")
) | {".", "-", "--", "---", "?", "–", "—"}
DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))

NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


def parse_number(text: str) -> float:
    """A number with a decimal point or comma; NaN for an empty cell or a word for "missing"."""
    if NUMBER.fullmatch(plain := text.translate(DASHES)):
        return float(plain.replace(",", "."))
    if text.upper() in MISSING:
        return math.nan
    raise InputError(
        '"{text}" is not a number.', "Write it like 12.5, or leave the cell empty.", text=text
    )


def could_be_thousands(text: str) -> str:
    """The mark, if it could as well be a decimal one, as in 9,800."""
    either = _EITHER.fullmatch(text)
    return either[1] if either else ""


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The marks that some of these numbers show to be decimal."""
    marks = set()
    for text in texts:
        if could_be_thousands(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            marks |= set({".": ",", ",": "."}.get(grouped[2], ""))
        elif NUMBER.fullmatch(text):
            marks |= set(text) & {".", ","}
    return marks


def parse_grouped(text: str, decimal: Container[str]) -> float:
    """A number whose thousands may be grouped; in doubt, by any mark that is not `decimal`.

    >>> parse_grouped("9,800", "."), parse_grouped("9,800", ","), parse_grouped("1 200,5", "")
    (9800.0, 9.8, 1200.5)
    """
    mark = could_be_thousands(text)
    grouped = _GROUPED.fullmatch(text)
    if grouped is None or (mark and mark in decimal):
        return parse_number(text)
    return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")


def parse_counts(texts: Sequence[str], decimal: Container[str] | None = None) -> list[float]:
    """NaN for a missing count, and infinity for what can be none.

    `decimal` has the decimal marks of their table. Without it the texts alone decide.
    """
    decimal = decimal_marks(texts) if decimal is None else decimal
    counts = []
    for text in texts:
        try:
            counts.append(math.inf if (number := parse_grouped(text, decimal)) < 0 else number)
        except InputError:
            counts.append(math.inf)
    return counts
