"""Degrees of intensity: how they are written, and what a half degree means."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from .support.arrays import FloatArray
from .support.calendars import month_of
from .support.errors import InputError
from .support.language import tr
from .support.messages import Message, key_text
from .support.numerals import DASHES, MISSING

ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
DAMAGING = 7  # the degree from which damage is general
DEGREES = np.arange(1, 13)
WIDE_RANGE = key_text("a range of more than two degrees")
UNSTATED_SCALE = Message("unstated")

# Effects that the Italian and European databases record without assigning a degree.
CODES = frozenset("NF|F|HF|SF|S|G|N|NC|NR|RS|SD|D|HD|A|B|C|E|EE|SW|W|FELT|NOT FELT".split("|"))


_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(E[+-]?\d{1,2})?", re.ASCII)
_RANGE = re.compile(r"([IVX]+|\d{1,2}) ?[-/] ?([IVX]+|\d{1,2})", re.ASCII)
_DATE = re.compile(
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}([ T].*)?|\d{1,2}[-/ .]+[^\W\dIVX]\w{2,}\.?([-/ ]\d+)?"
    r"|[^\W\dIVX]\w{2,}\.?[-/ ]\d{1,2}"
)
_ROUNDINGS: dict[str, Any] = {"floor": np.floor, "ceiling": np.ceil, "round": np.rint}
# A degree with its scale or its label, such as "VII MCS" or "III - weak".
SCALE_AFTER = re.compile(r"(?i)(?<=[\dIVX]) ?\(?\b(MCS|EMS(?:-?98)?|MSK(?:-?64)?|MMI?)\)?$")
_LABEL = re.compile(r"(?<=[\dIVX])(?: - |: ?| \()([^\W\d]{3,}(?:[ ,/-]+[^\W\d]+)*)\)?$")
_HEDGES = frozenset(
    "OR O OU TO MORE LESS PLUS MINUS LEAST MOST ABOVE BELOW HIGHER LOWER GREATER MAX MIN MAXIMUM "
    "MINIMUM PIÙ MENO OLTRE ALMENO MOINS MÁS MENOS".split()
)


class Reading(NamedTuple):
    """A cell of an intensity column: its value, or NaN and why it is no degree."""

    value: float
    reason: str = ""


def read_intensity(text: str) -> Reading:
    """Read an intensity as databases write it. Raise for text that means nothing known.

    >>> read_intensity("VII–VIII").value, read_intensity("NF").reason
    (7.5, 'a code, not a degree')
    """
    word = unicodedata.normalize("NFKC", re.sub(r"(?<=\d) ?(½|(?<= )1/2)", ".5", text))
    word = _without_label(" ".join(word.translate(DASHES).upper().split()))
    if word in MISSING:
        return Reading(math.nan, key_text("no intensity"))
    word = word.strip("?'° ").rstrip(".")
    if not any(letter.isdigit() for letter in word):  # a spreadsheet writes -1 as (1)
        word = word.strip("()[]? ")
    if word in CODES:
        return Reading(math.nan, key_text("a code, not a degree"))
    if word in ROMAN:
        return Reading(ROMAN.index(word) + 1.0)
    if _NUMBER.fullmatch(word):
        value = float(word.replace(",", "."))
        if value <= 0:
            return Reading(math.nan, key_text("0 or a negative placeholder"))
        if 1 <= value <= 12:
            return Reading(value)
    elif ends := _RANGE.fullmatch(word):
        low, high = (_whole_degree(end) for end in ends.groups())
        if low and high in (low, low + 1):
            return Reading((low + high) / 2)
        if low and high > low:
            return Reading(math.nan, WIDE_RANGE)
    if _DATE.fullmatch(word) or (word.isdecimal() and 20_000 < int(word) < 70_000):
        raise InputError(
            '"{text}" is not a degree; it looks like a range such as 7-8 that a spreadsheet '
            "turned into a date.",
            "Format the column as text and type it again, or write 7.5.",
            text=text,
        )
    raise _not_a_degree(text)


def _without_label(word: str) -> str:
    word = SCALE_AFTER.sub("", word)
    label = _LABEL.search(word)
    words = re.findall(r"\w+", label[1]) if label else []
    if label is None or any(w in ROMAN or w in _HEDGES or month_of(w) for w in words):
        return word
    return word[: label.start()]


def _not_a_degree(text: str) -> InputError:
    return InputError(
        '"{text}" is not a degree.',
        "Write I to XII, 1 to 12, or a range such as VII-VIII.",
        text=text,
    )


def _whole_degree(word: str) -> int:
    degree = ROMAN.index(word) + 1 if word in ROMAN else int(word) if word.isdigit() else 0
    return degree if degree <= 12 else 0


def parse_intensity(value: Any, name: str = Message("Intensity")) -> float:
    """The number for an intensity that must be a degree: 9, "IX", 8.5, "VIII-IX" or "8-9"."""
    text = f"{value:.12g}" if isinstance(value, float) else str(value)
    try:
        reading = read_intensity(text)
    except InputError as error:
        raise error.about(name) from None
    if reading.reason:
        raise _not_a_degree(text).about(name)
    return value if isinstance(value, float) else reading.value


def roman(intensity: float) -> str:
    """Write an intensity the usual way.

    >>> roman(9), roman(7.5), roman(4.3)
    ('IX', 'VII-VIII', '4.3')
    """
    low = int(intensity)
    if intensity == low:
        return ROMAN[low - 1]
    if intensity == low + 0.5:
        return f"{ROMAN[low - 1]}-{ROMAN[low]}"
    return f"{intensity:.3g}"


def degree_names(degrees: Iterable[int], ends: tuple[int, int] = (1, 12)) -> dict[int, str]:
    """Labels from the highest degree down, for a model whose end classes may be open."""
    names = {degree: roman(degree) for degree in sorted(degrees, reverse=True)}
    if ends[0] > 1 and ends[0] in names:
        names[ends[0]] = tr("{degree} or less", degree=roman(ends[0]))
    if ends[1] < 12 and ends[1] in names:
        names[ends[1]] = tr("{degree} or more", degree=roman(ends[1]))
    return names


def degree_weights(intensity: Any, rule: str = "split") -> FloatArray:
    """Spread each intensity over the degrees I to XII, on a new last axis.

    With "split", VII-VIII is half of each degree and 4.3 is 0.7 of IV and 0.3 of V.
    """
    value = np.asarray(intensity, dtype=float)
    if rule in _ROUNDINGS:
        value = _ROUNDINGS[rule](value)
    return np.maximum(0.0, 1.0 - np.abs(value[..., None] - DEGREES))


def i0_shares(i0: float, rule: str = "split") -> dict[int, float]:
    """The whole degrees that an epicentral intensity stands for, with the chance of each."""
    weights = degree_weights(i0, rule)
    return {int(k) + 1: float(weights[k] / weights.sum()) for k in np.flatnonzero(weights > 1e-12)}


def i0_from_reports(highest: Any, second: Any, least: Any = 1.0) -> Any:
    """To the half degree. A lone highest report is lowered towards the second, by one at most."""
    return np.floor(2 * np.maximum(np.maximum(second, highest - 1), least) + 0.5) / 2
