"""EMSC's exports of testimonies: one report a row, under a few lines that begin with #."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..containers.delimited import read_delimited
from ..table import SUSPECT, Table

_HEADER = re.compile(r"(?im)^(?=.*\biraw\b)(?=.*\bicorr\b).*longitude")
_EVENT = re.compile(r"(?m)^\"?#\s*(\d{8}_\d+)\W*$")


def is_emsc(text: str) -> bool:
    return _HEADER.search(text[:2000]) is not None


def _usual_name(column: str) -> str:
    return "icorr" if column.lower() == "icorr" else column


def read_emsc(text: str, name: str) -> list[Table]:
    """The intensity is the corrected one, icorr (Bossu et al. 2016), unless iraw is chosen."""
    table = read_delimited(text, name)
    table = replace(table, cells=table.cells.rename(columns=_usual_name))
    if "icorr" not in table.columns:  # the words stood in a title
        return [table]
    cells = table.cells.assign(scale="EMS-98", survey="web", responses=1)
    # The correction stretches the scale, so the highest thumbnails come out above XII.
    too_high = table.numbers("icorr", on_error=np.nan) > 12
    cells["icorr"] = cells["icorr"].mask(too_high)
    cells["set_aside"] = np.where(too_high, SUSPECT, "")
    marks = list(_EVENT.finditer(text))
    if len(marks) > 1:
        first_lines = np.cumsum(
            [text.count("\n", a.start(), b.start()) for a, b in zip(marks, marks[1:])]
        )
        ids = np.array([mark[1] for mark in marks], dtype=object)
        cells["event_id"] = ids[np.searchsorted(first_lines, table.lines)]
    event_id = marks[0][1] if marks else ""
    return [replace(table, cells=cells, roles={"intensity": "icorr"}, event_id=event_id)]


def joined(tables: Sequence[Table], name: str) -> list[Table]:
    """The exports of several earthquakes in one zip as one table; other tables as they are."""
    exports = [table for table in tables if "icorr" in table.columns and table.event_id]
    if len(exports) < 2:
        return list(tables)
    cells = [
        t.cells if "event_id" in t.cells else t.cells.assign(event_id=t.event_id) for t in exports
    ]
    lines = np.concatenate([table.lines for table in exports])
    whole = replace(exports[0], name=name, cells=pd.concat(cells, ignore_index=True), lines=lines)
    return [whole, *(table for table in tables if table not in exports)]
