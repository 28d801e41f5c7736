"""The text files of the USGS's "Did You Feel It?", by cell or by postal code."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ..containers.delimited import read_delimited
from ..table import SUSPECT, Table

_HEADER = re.compile(r'(?im)^\s*"?(?:# ?Columns: ?)?(Geocoded box|ZIP/Location)"?[,;\t|]')


def is_dyfi(text: str) -> bool:
    return _HEADER.search(text[:2000]) is not None


def read_dyfi(text: str, name: str) -> list[Table]:
    # The header marks a last column that only some rows have as "[,cityid]".
    text = re.sub(r"(?i)\[(,cityid)\]", r"\1", text, count=1)
    text = re.sub(r"(?i)# ?Columns: ?", "", text, count=1)
    table = read_delimited(text, name)
    cells = table.cells.assign(survey="web")
    for column in (each for each in table.columns if each.lower() == "suspect?"):
        cells = cells.assign(set_aside=np.where(table.numbers(column) > 0, SUSPECT, ""))
    return [replace(table, cells=cells)]
