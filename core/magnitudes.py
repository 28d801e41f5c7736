"""The types of magnitude. One is never converted into another."""

from __future__ import annotations

import re

from .support.numerals import MISSING

USUAL_TYPE = "Mw"  # what a magnitude of no stated type is taken to be
FROM_INTENSITIES = "Me"
ENERGY = "Me (energy)"  # what seismic networks call Me: a magnitude from the radiated energy

_SPELLINGS = {
    "Mw": r"mw(w|c|b|r|p|pd|def)?|momentmagnitude",
    "ML": r"ml(v|r)?|localmagnitude",
    "Me": r"me|maw|mwm|macroseismic",
    "Ms": r"ms(20|z|bb)?",
    "MLH": r"mlh",
    "mb": r"mb",
    "Md": r"md",
    ENERGY: r"meenergy",
}
# Which of an earthquake's magnitudes is used if none is preferred. Any other type comes last.
_ORDER = ("Mw", "", "Ms", "MLH", "ML", "mb", "Md", "Me")


def known_type(text: str) -> str:
    """The usual name of a type, or nothing.

    >>> known_type("mww"), known_type("magnitude (ML)"), known_type("mag")
    ('Mw', 'ML', '')
    """
    plain = re.sub(r"^mag(nitud[eo]?)?|[\W_]", "", text.lower())
    return next((name for name, form in _SPELLINGS.items() if re.fullmatch(form, plain)), "")


def magnitude_type(text: str) -> str:
    """One that is not known stays as it is written."""
    text = text.strip()
    return "" if text.upper() in (*MISSING, "M", "UNKNOWN") else known_type(text) or text


def instrumental(kind: str) -> str:
    """Return a type as a seismic network means it.

    >>> instrumental("me"), instrumental("mww")
    ('Me (energy)', 'Mw')
    """
    kind = magnitude_type(kind)
    return ENERGY if kind == FROM_INTENSITIES else kind


def type_order(kind: str) -> int:
    """Return the place of a type, by its usual name, among those to choose from. 0 is the best."""
    return _ORDER.index(kind) if kind in _ORDER else len(_ORDER)


def type_in_name(column: str) -> str:
    """
    >>> type_in_name("EQ_MAG_MS"), type_in_name("MwDef"), type_in_name("magnitude")
    ('Ms', 'Mw', '')
    """
    return known_type(column) or known_type(re.split(r"(?i)mag(?:nitud[eo]?)?", column)[-1])
