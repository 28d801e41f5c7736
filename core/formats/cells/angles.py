"""Latitudes and longitudes: in one cell, or with minutes, seconds and hemisphere beside them."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...support.arrays import Array, FloatArray
from ...support.calendars import plain_letters
from ...support.errors import InputError
from ...support.numerals import DASHES, NUMBER, parse_number
from ..table import Table, cell_text

SIDES = {"lat": "NS", "lon": "EW"}
_ANGLE = re.compile(
    r"(?P<before>[NSEWO+-])? ?(?P<degrees>\d+(\.\d+)?) ?[°º˚D]? ?"
    r"((?:(?<=[°º˚D ])|:)(?P<minutes>[0-5]?\d(\.\d+)?) ?(?P<mark>['′’M:])? ?"
    r"((?<=['′’M: ])(?P<seconds>[0-5]?\d(\.\d+)?) ?(\"|″|”|''|′′)?)?)?"
    r" ?(?P<after>[NSEWO])?"
)
_SIDE_WORDS = {
    "N": "n north nord norte",
    "S": "s south sud sur",
    "E": "e east est este",
    "W": "w o west ovest ouest oeste",
}
_SIDE_OF = {word: side for side, words in _SIDE_WORDS.items() for word in words.split()}
_DEGREE_WORDS = frozenset("deg degree degrees dd dec decimal gradi grados degres positive".split())
_SIDE_NAME = re.compile(r"h?emis?[a-z]*|hem|dir[a-z]*|ref|[ns]{2}|[ewo]{2}")
_PARTS = re.compile(r"(min(ut[eio]s?)?|m|primi|')|(sec(ond[eis]?s?)?|seg(undos)?|s|\"|'')")


def parse_angle(text: str, hemispheres: str) -> float:
    """Decimal degrees, or degrees, minutes and seconds, with a sign or one of `hemispheres`.

    >>> parse_angle("42 57 18 N", "NS"), parse_angle("70,5 O", "EW")
    (42.955, -70.5)
    """
    plain = " ".join(text.translate(DASHES).upper().replace(",", ".").split())
    angle = None if NUMBER.fullmatch(plain) else _ANGLE.fullmatch(plain)
    if angle is None or (angle["before"] and angle["after"]):
        return parse_number(text)
    parts = [angle[name] for name in ("degrees", "minutes", "seconds") if angle[name]]
    sign = (angle["before"] or angle["after"] or "+").replace("O", "W")
    # "42 57" alone may be 42.57 with its point lost.
    is_bare = len(parts) == 2 and sign in "+-" and re.fullmatch(r"[+-]?\d+ \d+", plain)
    if is_bare or any("." in part for part in parts[:-1]):
        return parse_number(text)
    if sign not in hemispheres + "+-":
        raise InputError(
            '"{text}" points the wrong way.', "Are latitude and longitude swapped?", text=text
        )
    degrees = round(sum(float(part) / 60**n for n, part in enumerate(parts)), 12)
    return -degrees if sign in "SW-" else degrees


def _words(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[°º˚]", " ", name)
    return re.findall(r"[a-z]+|-(?=[a-z]+\W*$)(?<=[(\[]-)", plain_letters(spaced))


def side_in_name(name: str, axis: str) -> str:
    """The hemisphere that a name ends with, as in "Lat (ºS)" or "Longitud Oeste", or nothing."""
    words = [word for word in _words(name) if word not in _DEGREE_WORDS]
    if len(words) < 2 or words[-2] in (*_SIDE_OF, "-", "negative", "neg"):
        return ""
    side = _SIDE_OF.get(words[-1], "")
    return side if side in SIDES[axis] else ""


def without_side(name: str) -> str:
    """The name less its hemisphere."""
    return " ".join([word for word in _words(name) if word not in _DEGREE_WORDS][:-1])


def _sides(table: Table, column: str, axis: str) -> Array | None:
    """Each row's hemisphere, if that is all that the column holds."""
    if pd.api.types.is_numeric_dtype(table.cells[column]):
        return None
    first = {plain_letters(cell_text(cell)) for cell in table.cells[column][:20]}
    if not first <= {"", *_SIDE_OF}:
        return None
    codes, texts = table.distinct(column)
    sides = [text and _SIDE_OF.get(plain_letters(text), "?") for text in texts]
    is_all = any(sides) and all(side in SIDES[axis] for side in sides)
    return np.array(sides, dtype=object)[codes] if is_all else None


def _after_stem(name: str, degrees_name: str) -> str:
    """The letters of a name, less those with which the column of degrees begins too."""
    stem = [word for word in _words(degrees_name) if word not in (*_DEGREE_WORDS, "d", "g")]
    return re.sub(r"[^a-z'\"]", "", plain_letters(name)).removeprefix("".join(stem))


def _part_of(name: str, degrees_name: str) -> int:
    """1 if the name is that of minutes of the other, 2 of seconds, and otherwise 0."""
    part = _PARTS.fullmatch(_after_stem(name, degrees_name))
    return 0 if part is None else 1 if part[1] else 2


def companions(table: Table, column: str, axis: str) -> dict[str, str]:
    """The columns of the "minutes", "seconds" and "side" of one of degrees."""
    names = table.columns
    found = {}
    later = names[names.index(column) + 1 :]
    for number, part in enumerate(("minutes", "seconds"), start=1):
        own = [name for name in names if _part_of(name, column) == number and axis in name.lower()]
        # A bare "M" is minutes only next in line, and if the other axis has its like.
        bare = [name for name in names if _part_of(name, "") == number]
        own += [name for name in later[number - 1 : number] if name in bare and len(bare) > 1]
        if not own or (table.numbers(column, on_error=0.5) % 1 > 0).mean() > 0.5:
            break
        found[part] = own[0]
    beside = [name for name in later if name not in found.values()][:1]
    # One that stands elsewhere could belong to another pair, unless it has this one's name.
    is_alone = sum(axis in name.lower() for name in names if name not in found.values()) == 1
    named = [
        name
        for name in names
        if _SIDE_NAME.fullmatch(_after_stem(name, column)) and (is_alone or axis in name.lower())
    ]
    for name in (*beside, *named):
        if name != column and _sides(table, name, axis) is not None:
            return {**found, "side": name}
    return found


def angles(table: Table, column: str, axis: str, other: str, on_error: Any = None) -> FloatArray:
    """Signed degrees. `other` is the column of the other axis."""
    degrees = table.numbers(column, partial(parse_angle, hemispheres=SIDES[axis]), on_error)
    beside = companions(table, column, axis)
    if "minutes" in beside:
        is_negative = np.signbit(degrees)
        degrees = np.abs(degrees)
        for part, per_degree in (("minutes", 60), ("seconds", 3600)):
            if part in beside:
                values = table.numbers(beside[part], on_error=on_error)
                values = np.where((values < 0) | (values > 60), np.inf, values)
                degrees += np.where(np.isnan(values), 0, values) / per_degree
        degrees = np.where(is_negative, -degrees, degrees).round(10)
    if "side" in beside:
        sides = _sides(table, beside["side"], axis)
        is_far_side = sides == SIDES[axis][1]
        is_at_odds = (sides == SIDES[axis][0]) & (degrees < 0)
        return np.where(is_far_side, -np.abs(degrees), np.where(is_at_odds, np.inf, degrees))
    side = side_in_name(f"{column} {table.units.get(column, '')}", axis)
    is_name_of_pair = not table.units and _words(column)[-1:] == _words(other)[-1:]  # lat_s, lon_s
    if side != SIDES[axis][1] or is_name_of_pair:
        return degrees
    has_letter = np.array([bool(re.search("(?i)[nsewo]", t)) for t in table.text(column)])
    is_signed = not (degrees[~has_letter & np.isfinite(degrees)] > 0).any()
    return degrees if is_signed else np.where(has_letter, degrees, -degrees)
