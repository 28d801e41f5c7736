"""What a table says of the tectonic setting and the kind of survey."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..support.errors import InputError
from ..support.numerals import MISSING
from .columns import Columns
from .optional_cells import optional_cells

# The slab is tried first, since its names may begin with "subduction" too.
SUBDUCTION_WORDS = {
    "slab": r"(subduction\W*_?)?(in|intra)?.?slab|subduction\W*_?intra|deep",
    "interface": r"interface|subduction|megathrust",
}
_SETTING_WORDS = {
    "active": r"active|asc$|acr$|attiv",
    "stable": r"stab|craton|scc$|scr$",
    **SUBDUCTION_WORDS,
}
_SURVEY_WORDS = {
    "field": r"field|survey$|rilievo|historic",
    "web": r"web|internet|online|dyfi|hsit",
}


def _parsed(words: Mapping[str, str], text: str) -> str | None:
    if text.upper() in MISSING:
        return None
    for name, form in words.items():
        if re.match(form, text.lower()):
            return name
    raise InputError()


def with_kinds(values: pd.DataFrame, columns: Columns, notes: list[str]) -> pd.DataFrame:
    """Add to the `values` of each row."""
    found: dict[str, Any] = {
        role: optional_cells(columns, role, partial(_parsed, words), notes)
        for role, words in (("setting", _SETTING_WORDS), ("survey", _SURVEY_WORDS))
    }
    return values.assign(
        **{role: cells for role, cells in found.items() if np.any(pd.notna(cells))}
    )
