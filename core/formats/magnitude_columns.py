"""Each row's magnitude and its type, from however many columns a table has for them."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..magnitudes import magnitude_type, type_in_name
from ..support.messages import Message, count, joined
from .cells.quantities import magnitudes
from .columns import Columns
from .optional_cells import optional_cells
from .roles.names import OTHER_MAGNITUDES
from .size_limits import within_limits


def _magnitude_columns(columns: Columns) -> list[str]:
    """In the order in which they count: the preferred, Mw, one of no type, then the others."""
    if columns.fixed("magnitude") or columns.is_unwanted("magnitude"):
        return columns.fixed("magnitude")
    ranks = columns.ranked("magnitude")

    def order(name: str) -> tuple[int, int]:
        kind = type_in_name(name).lower()
        return ranks[name], OTHER_MAGNITUDES.index(kind) if kind in OTHER_MAGNITUDES else 0

    names = sorted(filter(columns.is_filled, ranks), key=order) or list(ranks)[:1]
    for name in names:
        columns.check_no_doubt("magnitude", name)
    rivals = [name for name in names if ranks[name] == ranks[names[0]]]
    if sum((columns.table.text(name) != "").all() for name in rivals) > 1:
        raise columns.ambiguity("magnitude", rivals)
    return names


def read_magnitudes(columns: Columns, skip_bad: bool) -> dict[str, Any]:
    table, names = columns.table, _magnitude_columns(columns)
    if not names:
        return {}
    columns.found["magnitude"] = names[0]
    stated = optional_cells(columns, "magnitude_type", magnitude_type, columns.notes)
    values, types = np.full(len(table), np.nan), np.full(len(table), None, dtype=object)
    used = {}
    for name in names:
        if not (is_open := np.isnan(values)).any():
            break
        # A lesser column may be something else, and then must not stop the reading.
        is_lenient = skip_bad or name != names[0]
        own, in_cells = magnitudes(table, name, np.inf if is_lenient else None)
        own = within_limits(columns, name, "magnitude", np.where(is_open, own, np.nan), is_lenient)
        kinds = np.where(in_cells != "", in_cells, type_in_name(name))
        if stated is not None and name == names[0]:
            kinds = np.where(stated != "", stated, kinds)
        rows = ~np.isnan(own)
        columns.also_use("magnitude", *[name] * bool(rows.any()))
        values[rows], types[rows], used[name] = own[rows], kinds[rows], rows.sum()
    if any(used[name] for name in used if name != names[0]):
        parts = (
            Message('"{column}" for {rows}', column=name, rows=count(rows, "row"))
            for name, rows in used.items()
        )
        columns.notes.append(
            Message(
                "{name}: the magnitude is the first that is filled of {columns}; nothing is "
                "converted. To use one column alone, name it ({control}).",
                name=table.name,
                columns=joined(parts),
                control=columns.control("magnitude"),
            )
        )
    types[types == ""] = None
    return {"magnitude": values, "magnitude_type": types}
