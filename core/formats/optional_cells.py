"""Columns that are written in many ways, where a cell that makes no sense is only noted."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np

from ..settings import controls
from ..support.arrays import Array
from ..support.messages import Message, some
from .columns import Columns
from .table import Table


def unread_note(table: Table, column: str, rows: Any) -> Message:
    return Message(
        '{name}: "{column}" cannot be read, and is not used, in {lines}.',
        name=table.name,
        column=column,
        lines=table.named_lines(rows),
    )


def optional_cells(
    columns: Columns, role: str, parse: Callable[[str], Any], notes: list[str]
) -> Array | None:
    """Each row's value, or None without such a column. What is passed over goes into `notes`."""
    table = columns.table
    unread = object()
    if len(columns.candidates(role)) > 1 and not columns.fixed(role):
        notes.append(
            Message(
                "{name}: none of the columns {columns} is used; choose one ({control}).",
                name=table.name,
                columns=some(columns.candidates(role)),
                control=controls.columns(columns.of_events, f"{role}=NAME"),
            )
        )
        return None
    if not (column := columns.find(role)):
        return None
    codes, values = table.parsed(column, parse, on_error=unread)
    if (is_unread := np.array([value is unread for value in values], dtype=bool)[codes]).any():
        notes.append(unread_note(table, column, is_unread))
    return np.array([None if value is unread else value for value in values], dtype=object)[codes]
