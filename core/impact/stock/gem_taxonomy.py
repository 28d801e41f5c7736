"""Strings of the GEM building taxonomy, versions 2 to 4, as types of EMS-98.

A string has attributes between slashes, and their details after plus signs, as in
CR+PC/LWAL+CDM+LFC:9.0/HBET:3-5. The material, the system that resists shaking, the level of the
building code and the height are read. Which EMS-98 types they stand for is model-made.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...support.arrays import FloatArray
from .ems_types import ANY_TYPE, shares_of

_MATERIAL = re.compile(
    r"MUR|MCF|MR|M|M99|E|EU|ER|E99|CR|SRC|CU|C|C99|S|S99|ME|W|W99|MIX|HYB|MATO|MAT99|MAT|UNK|INF"
)
_DIRECTION = re.compile(r"D[XY]|D99|PF|OF|DXP|DYP|")
_HEIGHT = re.compile(r"H(?:EX|APP|BET)?:?<?>?(\d+)(?:[-,](\d*))?")
_LEVELS = {
    "L": ("CDN", "CDL", "DNO", "DUL", "ERN", "ERL"),
    "M": ("CDM", "DUM", "ERM"),
    "H": ("CDH", "DUH", "DBD", "ERH", "ERS"),
    "MH": ("DUC",),
}
_UNKNOWN_LEVEL = "LLM"  # two chances in three that it is low
_TALL_MASONRY, _TALL = 4, 6  # storeys
# A quarter of a class is 0.04 in the vulnerability index, the usual size of one such modifier.
_ONE_WEAKNESS = 0.25


def _has(details: Sequence[str], form: str) -> bool:
    return any(re.fullmatch(form, detail) for detail in details)


def _levels(details: Sequence[str]) -> str:
    """Return one letter for each equally likely level of earthquake-resistant design."""
    stated = (level for level, codes in _LEVELS.items() if not set(codes).isdisjoint(details))
    levels = next(stated, _UNKNOWN_LEVEL)
    if _has(details, r"LFC:0(\.0*)?"):  # the code asks for no sideways force at that place
        return levels.replace("M", "L").replace("H", "M")
    return levels


def _unreinforced(details: Sequence[str]) -> str:
    if _has(details, "STRUB|STR|MON"):
        return "M1"
    if _has(details, "ADO|ETR|ETC"):
        return "M2"
    if _has(details, r"ST\w*|SP\w\w"):
        return "M1 M3" if "MOM" in details else "M3 M4" if "STDRE" in details else "M3"
    if "MOM" in details:
        return "M2 M5"
    if _has(details, r"F[CW]\w*") and not _has(details, r"FWC\w*"):  # FWC is a connection
        return "M6" if _has(details, r"FC\w*") else "M5"
    return "M5 M6" if _has(details, r"C[LB]\w*|RCB") else "M3 M5 M6"


def _concrete(details: Sequence[str], level: str) -> str:
    has_walls = _has(details, "LWAL|LDUAL|LH")
    if _has(details, "PC|PCPS"):
        return f"RC{6 if has_walls else 5}-{level.replace('H', 'M')}"
    if _has(details, "LFLS|LFLSINF"):
        return "RC4"
    return f"RC{2 if 'LWAL' in details else 3 if has_walls else 1}-{level}"


def _timber(details: Sequence[str], level: str) -> str:
    if _has(details, "WWD|WBB"):
        return "T1 M2"
    if level != "L":
        return "T2-M/H"
    return "T1" if _has(details, "WHE|WS|CDN|DNO") else "T2-L" if "WLI" in details else "T1 T2-L"


def _types(material: str, details: Sequence[str], level: str) -> str:
    """Return the EMS-98 types that a material stands for, at one level of design."""
    if material == "MUR":
        return _unreinforced(details)
    if material in ("MCF", "MR"):
        return "M6 M7" if level == "L" else "M7"
    if material in ("CR", "SRC", "C", "C99"):
        return _concrete(details, level)
    if material in ("W", "W99"):
        return _timber(details, level)
    if material in ("S", "S99"):
        return "S-L" if level == "L" else "S-M/H"
    by_material = {"E": "M2", "M": "M3 M5 M6 M7", "CU": "M5 M6", "ME": "T1", "INF": "M2 T1"}
    by_material.update(EU="M1 M2", ER="M2", E99="M2", M99=by_material["M"])
    return by_material.get(material, "M5 M6 RC1-L" if material in ("MIX", "HYB") else ANY_TYPE)


def _weaknesses(material: str, details: Sequence[str]) -> int:
    """Return how many of these it has: a soft storey, and more storeys than suit its material."""
    heights = filter(None, (_HEIGHT.fullmatch(detail) for detail in details if detail != "H99"))
    ends = [int(end) for height in heights for end in height.groups() if end]
    storeys = sum(ends) / max(len(ends), 1)
    return ("SOS" in details) + (storeys >= (_TALL_MASONRY if material == "MUR" else _TALL))


def _parsed(text: str) -> tuple[list[str], list[str]]:
    """Return a string's materials and all its details. One that starts otherwise has neither."""
    text = text.strip().upper()
    mixed = re.match(r"(?:MIX|HYB)\(([^)]*)\)", text)
    plain = re.sub(r"\([^)]*\)", "", text)  # which name the material of an infill or the like
    details = re.split(r"[/+_;]|-(?=[A-Z])", plain)
    first = next((each for each in details if not _DIRECTION.fullmatch(each)), "")
    if not _MATERIAL.fullmatch(first) or re.search(r"[^\w/+;:.,<>-]", plain):
        return [], []
    materials = [first]
    if "DY" in details:  # the other direction may be of another material
        materials += [each for each in details[details.index("DY") :] if _MATERIAL.fullmatch(each)][
            :1
        ]
    if mixed:
        materials = list(filter(_MATERIAL.fullmatch, re.split(r"\W+", mixed[1]))) or materials
    return materials, details


def gem_shares(text: str) -> tuple[FloatArray, str] | None:
    """Return the shares of the classes and the EMS-98 types behind them; None for any other text.

    >>> gem_shares("CR/LFINF+CDM+LFC:9.0/H:2")[1]
    'RC1-M'
    """
    materials, details = _parsed(text)
    if not materials:
        return None
    every = [_types(each, details, level) for each in materials for level in _levels(details)]
    weaker = _ONE_WEAKNESS * _weaknesses(materials[0], details)
    shares = sum(shares_of(types, weaker) for types in every) / len(every)
    return shares, " ".join(dict.fromkeys(" ".join(every).split()))  # type: ignore[return-value]
