"""Columns that count something, such as people or buildings, and may group their thousands."""

from __future__ import annotations

import numpy as np

from ..support.alerts import alert
from ..support.arrays import FloatArray
from ..support.messages import Message
from ..support.numerals import could_be_thousands, decimal_marks, parse_counts
from .columns import Columns


def decimal_of(columns: Columns, column: str) -> set[str]:
    """Return the decimal marks of a column: those that it shows itself, or else its table's."""
    table = columns.table
    texts = columns.table.distinct(column).texts
    own = decimal_marks(texts)
    if own or not any(map(could_be_thousands, texts)):
        return own
    coordinates = [name for role, name in columns.found.items() if role.endswith(("lat", "lon"))]
    return table.decimal_marks(coordinates)


def read_counts(columns: Columns, column: str) -> FloatArray:
    """Return each row's count: NaN if it is missing, and infinity if the cell is no count.

    A note is added to `columns` if its cells could be read in two ways.
    """
    codes, texts = columns.table.distinct(column)
    decimal = decimal_of(columns, column)
    counts = parse_counts(texts, decimal)
    doubtful = next((n for n, text in enumerate(texts) if could_be_thousands(text)), None)
    if doubtful is not None and not decimal_marks(texts):
        text = texts[doubtful]
        about = {"name": columns.table.name, "column": column, "text": text}
        if not decimal:
            note = Message(
                '{name}: in "{column}", "{text}" is read as {number:g}, as nothing in the table '
                "shows its mark to be decimal.",
                number=counts[doubtful],
                **about,
            )
            columns.notes.append(note)
        elif could_be_thousands(text) in decimal:
            note = Message(
                '{name}: in "{column}", "{text}" is read as {number:g}, as the other columns have '
                "that decimal mark. If it groups thousands, take it out.",
                number=counts[doubtful],
                **about,
            )
            columns.notes.append(alert(note))
    return np.array(counts, dtype=float)[codes]
