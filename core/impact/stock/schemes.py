"""The ways in which files name types of building, and the classes that each name stands for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Callable, NamedTuple, Optional

import numpy as np

from ...support.arrays import FloatArray
from ...support.calendars import plain_letters
from ...support.messages import Message
from ..vulnerability import CLASSES
from .ems_types import ANY_TYPE, EMS_TYPES, shares_of
from .gem_taxonomy import gem_shares

# The types of the USGS's PAGER (Jaiswal & Wald 2008), by their EMS-98 types. It is model-made.
_PAGER = {
    "M1": "M M1 RS RS1 RS2",
    "M2": "A A1 A2 A3 M2 RE UFB1",
    "M2 M3": "A4 A5",
    "M1 M3": "RS3 DS1",
    "M3": "RS4 DS DS2",
    "M3 M5": "RS5",
    "M3 M4": "DS3",
    "M4": "MS",
    "M2 M5": "UFB2",
    "M5": "UFB UFB3 UCB URM",
    "M5 M6": "UFB4",
    "M6": "UFB5 DS4",
    "M7": "RM RM1 RM2 RM3 CM",
    "RC1-L": "C3 C4",
    "RC1-L RC1-M": "C",
    "RC1-M RC1-H": "C1",
    "RC2-L RC2-M": "C2",
    "RC3-M": "C5",
    "RC3-L RC3-M": "C6",
    "RC4": "C7",
    "RC5-L": "PC1 PC3 TU",
    "RC6-L": "PC2",
    "RC6-L RC6-M": "PC4",
    "S-L": "S3 S5",
    "S-L S-M/H": "S S1 S2 S4",
    "T1": "W2 W4 W6 W7 MH",
    "T1 T2-L": "W",
    "T2-L": "W3",
    "T2-L T2-M/H": "W1",
    "T1 M2": "W5 INF",
    ANY_TYPE: "UNK",
}
_PAGER_TYPES = {code: types for types, codes in _PAGER.items() for code in codes.split()}
# Materials as a census words them, in English, Italian, Spanish or French. The first match counts.
_WORDS = {
    r"adobe|earth|mud|tapial|terra cruda|pise\b": "M2",
    r"wattle|bamboo|bahareque|quincha": "T1 M2",
    r"rubble|field.?stone|pietrame|moellon": "M1",
    r"confined|confinad|\breinforced masonry|muratura armata|reforzada": "M6 M7",
    r"stone|pietra|piedra|pierre": "M1 M3",
    r"brick|block|matton|lateriz|ladrillo|bloque|brique": "M5 M6",
    r"masonry|muratura|mamposter|albaniler|maconnerie": "M3 M5 M6",
    r"precast|prefab": "RC5-L RC6-L",
    r"concrete|cemento armato|calcestruzzo|hormigon|concreto|beton|^rc$": "RC1-L RC1-L RC1-M",
    r"steel|acciaio|acero|acier": "S-L",
    r"wood|timber|legno|madera|bois": "T1 T2-L",
    r"^(others?|unknown|mixed|altr[oi]|otr[oa]s?|autres?)( materi\w+)?$": ANY_TYPE,
}
_CLASS = re.compile(r"(?i)(?:(?:clas+e?|buildings)[ _]?|n[ _])?([a-f])")
_SUBCLASS = re.compile(r"(?i)([a-f])[12]?(?:[-_ ](?:l|m|h|ml|lm|mh))?")


class Meaning(NamedTuple):
    """The `shares` of the classes for one name, and their `source`.

    `is_vague` marks a name that says only that the material is not known.
    """

    shares: FloatArray
    source: str
    is_vague: bool = False


Scheme = Callable[[str], Optional[Meaning]]
AS_GIVEN = Message("The class is given.")
_MODEL_MADE = "Model-made: {scheme}, taken as the EMS-98 types {types}."


def _made(scheme: str, types: str, shares: FloatArray | None = None) -> Meaning:
    named = ", ".join(dict.fromkeys(types.split()))
    source = Message(
        "Model-made: {scheme}, taken as the EMS-98 types {types}.", scheme=scheme, types=named
    )
    return Meaning(shares_of(types) if shares is None else shares, source, types == ANY_TYPE)


def is_model_made(source: str) -> bool:
    """Whether a source is one that no publication stands behind."""
    return source.startswith(_MODEL_MADE.partition("{")[0])


def _of_class(name: str) -> Meaning | None:
    if not (match := _CLASS.fullmatch(name) or _SUBCLASS.fullmatch(name)):
        return None
    letter = match[1].upper()
    subclass = Message("A subclass, counted under class {letter}.", letter=letter)
    shares = np.eye(len(CLASSES))[CLASSES.index(letter)]
    return Meaning(shares, AS_GIVEN if _CLASS.fullmatch(name) else subclass)


def _of_ems(name: str) -> Meaning | None:
    """A type that is named without its level of design may have any."""
    plain = name.upper()
    types = [each for each in EMS_TYPES if plain in (each, each.partition("-")[0])]
    if not types:
        return None
    return Meaning(shares_of(" ".join(types)), Message("The range of this type in EMS-98."))


def _of_pager(name: str) -> Meaning | None:
    plain = name.upper()
    code = plain if plain in _PAGER_TYPES else re.sub(r"(?<=\d|M)[LMH]$", "", plain)
    return _made("PAGER", _PAGER_TYPES[code]) if code in _PAGER_TYPES else None


def _of_gem(name: str) -> Meaning | None:
    found = gem_shares(name)
    return _made(Message("GEM taxonomy"), found[1], found[0]) if found else None


def _of_words(name: str) -> Meaning | None:
    plain = plain_letters(name[:200]).replace("_", " ")
    types = next((types for form, types in _WORDS.items() if re.search(form, plain)), "")
    return _made(Message("a material in words"), types) if types else None


_SCHEMES: tuple[Scheme, ...] = (_of_class, _of_ems, _of_pager, _of_gem, _of_words)
PAGER_ONLY = (_of_pager,)


def meanings_of(names: Sequence[str], schemes: Sequence[Scheme] = _SCHEMES) -> list[Meaning | None]:
    """Return what each name of one file stands for, or None where no scheme knows it.

    A name such as C1 is a subclass in one scheme and a concrete frame in another. So the scheme
    that knows most of the file's names comes first, and the others serve only for the rest.
    """
    readings = [[scheme(name.strip()) for name in names] for scheme in schemes]
    readings.sort(key=lambda reading: -sum(each is not None for each in reading))
    return [next((each for each in own if each is not None), None) for own in zip(*readings)]


def could_be_pager(names: Sequence[str]) -> bool:
    """Whether names that are read as subclasses would all be PAGER's types as well."""
    is_plain = all(map(_CLASS.fullmatch, names))
    return not is_plain and all(_of_class(name) and _of_pager(name) for name in names)
