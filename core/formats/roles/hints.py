"""Whether a column that has no role could fill one: a looser test than that for taking it."""

from __future__ import annotations

import re
from functools import partial
from typing import Callable, NamedTuple

import numpy as np

from ...intensity import read_intensity
from ...magnitudes import known_type
from ...support.arrays import BoolArray
from ...support.calendars import plain_letters
from ...support.errors import InputError
from ...support.numerals import MISSING, parse_grouped
from ..cells.angles import parse_angle
from ..cells.date_forms import written_date
from ..cells.quantities import parse_length_km, parse_magnitude
from ..table import Table
from .names import meanings

_MOST_ROWS = 2000  # of those that lack the role, to judge a column by
_FITTING_SHARE = 0.8  # of its filled cells


class _Hint(NamedTuple):
    """`name` is searched for in a column's name, and `fits` is asked of each of its cells."""

    name: str
    fits: Callable[[str], bool]


def _between(low: float, high: float, parse: Callable[[str], float]) -> Callable[[str], bool]:
    return lambda text: low <= parse(text) <= high


def _is_dated(text: str) -> bool:
    days = [day for form, day in written_date(text).readings.items() if form != "year only"]
    return any(day.is_possible and day.year >= 1000 and not day.is_future for day in days)


def _is_worded(text: str) -> bool:
    return bool(re.search(r"[^\W\d]", text))


_NUMBER = partial(parse_grouped, decimal=".")
_DEGREE = _between(1, 12, lambda text: read_intensity(text).value)
_COUNT = _between(0, 1e8, _NUMBER)
_DEPTH = _between(-9, 800, parse_length_km)
_LATITUDE = _Hint("lat|north|^y", _between(-90, 90, partial(parse_angle, hemispheres="NS")))
_HINTS = {
    "lat": _LATITUDE,
    "event_lat": _LATITUDE,
    "intensity": _Hint(r"int|mmi|mcs|ems|msk|cdi|grad|degr|^i.{0,3}$", _DEGREE),
    "i0": _Hint(r"int|mmi|mcs|ems|msk|cdi|^i[o0x]|^i.?max|^i$", _DEGREE),
    "magnitude": _Hint(
        r"mag|richter|size|buyuk|(^|[\W_])m[wlsbdjcn]?($|[\W\d_])|^m\w{1,3}$",
        _between(0.5, 9.9, lambda text: parse_magnitude(text)[0]),
    ),
    "magnitude_type": _Hint("", lambda text: bool(known_type(text))),
    "depth_km": _Hint(r"dep|prof|tief|deep|derin|kedalam|hypo|^[zh]($|[\W_])|^km$", _DEPTH),
    "date": _Hint(r"dat|time|year|yr|when|fech|ann|jahr|tarih|origin|zeit", _is_dated),
    "strike": _Hint(r"strik|^str\W*\d?$|rumbo|direz", _between(-360, 360, _NUMBER)),
    "dip": _Hint(r"dip(?!\W*_?(dir|az))|inclin|buzam|pendage", _between(1, 90, _NUMBER)),
    "top_km": _Hint(r"top|upper|^u\W*s?d|min.?dep|dep.*min", _DEPTH),
    "bottom_km": _Hint(r"bot|lower|^l\W*s?d|max.?dep|dep.*max", _DEPTH),
    "mechanism": _Hint(r"mech|mecc|meca|sense|[kc]inem|style|faulting|slip.?type", _is_worded),
    "rake": _Hint(r"rake", _between(-360, 360, _NUMBER)),
    "population": _Hint(r"pop|pob|abit|people|person|resid|einw|^ew", _COUNT),
}
# A column about another, such as its error or the number of stations behind it.
_ABOUT = re.compile(r"err|unc|sig|std|dev|^sd|sd$|nst|_no$|source|author|agency|updat|rms")


def could_fill(table: Table, column: str, role: str, rows: BoolArray, any_name: bool) -> bool:
    """Whether a column looks like `role` in those `rows` that lack it.

    Args:
        table: The table that was read.
        column: One of its unused columns.
        role: What the rows lack.
        rows: Which rows lack it.
        any_name: Whether fitting values are enough, because nothing can be done without the role.
    """
    hint = _HINTS[role]
    name = plain_letters(column[:100])
    if _ABOUT.search(name) or not (any_name or re.search(hint.name, name)):
        return False
    if role == "magnitude" and meanings(column).keys() - {role}:  # such as "MMI" or "min"
        return False
    texts = table.text(column)[rows]
    filled = [text for text in texts[texts != ""][:_MOST_ROWS] if text.upper() not in MISSING]
    if any_name and role == "magnitude" and all(text.isdigit() for text in filled):
        return False  # small whole numbers are more often codes
    verdicts = {text: _fits(hint, text) for text in set(filled)}
    return bool(filled) and bool(np.mean([verdicts[text] for text in filled]) >= _FITTING_SHARE)


def _fits(hint: _Hint, text: str) -> bool:
    try:
        return hint.fits(text)
    except InputError:
        return False
