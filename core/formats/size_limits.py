"""The limits of an earthquake's numbers, applied to a column."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..ruptures.limits import LIMITS
from ..settings import controls
from ..support.arrays import FloatArray
from ..support.errors import InputError, check_number
from ..support.messages import Message, labels, sentences
from .columns import Columns
from .optional_cells import unread_note

_SIZE_WORDS = labels(
    {
        "magnitude": "magnitude",
        "depth_km": "depth",
        "strike": "strike",
        "length_km": "rupture length",
    }
)


def note_unread(columns: Columns, column: str, rows: Any) -> None:
    if np.any(rows):
        columns.notes.append(unread_note(columns.table, column, rows))


def within_limits(
    columns: Columns, column: str, field: str, values: FloatArray, skip_bad: bool
) -> FloatArray:
    """Infinity stands for a cell that could not be read."""
    limit = LIMITS[field]
    is_bad = (values < limit.low) | (values > limit.high)
    for row in np.flatnonzero(is_bad & (not skip_bad))[:1]:
        try:
            check_number(_SIZE_WORDS[field], values[row], limit.low, limit.high, limit.unit)
        except InputError as error:
            if field == "depth_km":
                control = controls.columns(columns.of_events, f"depth_m={column}")
                hint = Message("If it is in metres, say so ({control}).", control=control)
                downwards = Message("Depths count downwards, so drop the minus sign.")
                error.remedy = sentences(error.remedy, downwards if values[row] < 0 else hint)
            raise error.at(columns.table.where(row)) from None
    note_unread(columns, column, is_bad)
    return np.where(is_bad, np.nan, values)
