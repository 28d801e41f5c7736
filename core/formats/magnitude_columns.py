"""Each row's magnitude and its type, from however many columns a table has for them."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd

from ..magnitudes import instrumental, known_type, magnitude_type, type_in_name, type_order
from ..support.alerts import alert
from ..support.arrays import Array
from ..support.errors import InputError
from ..support.messages import Message, count, joined, some
from ..support.numerals import MISSING, NUMBER
from .cells.quantities import magnitudes
from .columns import Columns
from .size_limits import note_unread, within_limits
from .table import Table, skippable

_BY_TYPE = 3  # the rank of a name such as ML, and of those after it
_NUMBERED = 4  # the rank of a name such as mag_1, whose cells may each be of another type
_MOSTLY = 0.8  # of the filled cells


def _magnitude_columns(columns: Columns) -> list[str]:
    """In the order in which they count: the preferred, Mw, one of no type, then the others."""
    if columns.fixed("magnitude") or columns.is_unwanted("magnitude"):
        return columns.fixed("magnitude")
    ranks = columns.ranked("magnitude")

    def order(name: str) -> tuple[int, int]:
        return ranks[name], type_order(type_in_name(name))

    names = sorted(filter(columns.is_filled, ranks), key=order) or list(ranks)[:1]
    for name in names:
        columns.check_no_doubt("magnitude", name)
    rivals = [name for name in names if order(name) == order(names[0])]
    is_full = [(columns.table.text(name) != "").all() for name in rivals]
    if sum(is_full) > 1 and ranks[names[0]] != _NUMBERED:
        raise columns.ambiguity("magnitude", rivals)
    return names


def _holds_types(table: Table, name: str) -> bool:
    codes, texts = table.distinct(name)
    filled = np.array([text.upper() not in MISSING for text in texts])[codes]
    is_type = np.array([bool(re.fullmatch(r"(?i)m\w{0,7}\.?", text)) for text in texts])[codes]
    has_known = any(map(known_type, texts))
    return has_known and bool(is_type.sum() >= _MOSTLY * filled.sum())


def _type_columns(columns: Columns, names: list[str]) -> dict[str, str]:
    """Return the column of types that goes with each of these columns of magnitudes.

    It has the same number in its name, or else stands beside it.
    """
    table = columns.table
    pairs: dict[str, str] = {}
    free = [name for name in table.columns if name not in (*columns.found.values(), *names)]
    for name in names:
        at = table.columns.index(name)
        number = re.findall(r"\d+", name)
        alike = [other for other in free if number and re.findall(r"\d+", other) == number]
        beside = [table.columns[n] for n in (at + 1, at - 1) if 0 <= n < len(table.columns)]
        # Where the first magnitude has its type before it, so have the others.
        beside = beside[::-1] if pairs and _is_before(table, pairs) else beside
        for other in (*alike, *beside):
            if other in free and other not in pairs.values() and _holds_types(table, other):
                pairs[name] = other
                break
    return pairs


def _is_before(table: Table, pairs: dict[str, str]) -> bool:
    name, types = next(iter(pairs.items()))
    return table.columns.index(types) < table.columns.index(name)


def _stated_types(columns: Columns, column: str, skip_bad: bool) -> Array:
    """Return each row's type from a column of them."""
    table = columns.table
    codes, texts = table.distinct(column)
    # The event services of the USGS, EMSC and others all have these two columns.
    is_of_network = {"magtype", "time"} <= {name.lower() for name in table.columns}
    types = [(instrumental if is_of_network else magnitude_type)(text) for text in texts]
    is_number = np.array([bool(NUMBER.fullmatch(kind)) for kind in types])
    if all(kind.isdigit() for kind in types if kind) and is_number.any():
        note = Message(
            '{name}: in "{column}", the type of magnitude {codes} is not known. It may be the '
            "agency's own code; if so, write Mw, ML or the like in its place.",
            name=table.name,
            column=column,
            codes=some(f'"{kind}"' for kind in types if kind),
        )
        columns.notes.append(alert(note))
        types = [kind and f'"{kind}"' for kind in types]
    elif is_number.any() and skip_bad:
        note_unread(columns, column, is_number[codes])
        types = ["" if is_bad else kind for kind, is_bad in zip(types, is_number)]
    elif is_number.any():
        row = int(np.argmax(is_number[codes]))
        error = InputError(
            '"{text}" is a number, and no type of magnitude.',
            "Write a type such as Mw, and check that the row's cells are in the right columns.",
            text=texts[codes[row]],
        )
        with skippable():
            raise error.about(column).at(table.where(row))
    return np.array(types, dtype=object)[codes]


def _paired(columns: Columns, names: list[str]) -> dict[str, str]:
    """Return the column of types for each column of magnitudes that has one."""
    if columns.is_unwanted("magnitude_type"):
        return {}
    main = columns.fixed("magnitude_type") or columns.candidates("magnitude_type")
    pairs = {names[0]: columns.require("magnitude_type")} if len(main) == 1 else {}
    # A column that is named after its type, such as "ML", needs no other.
    untyped = [name for name in names if name not in pairs and not type_in_name(name)]
    pairs.update(_type_columns(columns, untyped))
    if names[0] in pairs:
        columns.found["magnitude_type"] = pairs[names[0]]
    return pairs


def read_magnitudes(columns: Columns, skip_bad: bool) -> dict[str, Any]:
    """Return each row's `magnitude` and `magnitude_type`, or nothing if the table has none."""
    table = columns.table
    names = _magnitude_columns(columns)
    if not names:
        return {}
    columns.found["magnitude"] = names[0]
    pairs = _paired(columns, names)
    values = np.full(len(table), np.nan)
    types = np.full(len(table), None, dtype=object)
    # For each row, the column that its magnitude is from, and how good that is; lower is better.
    sources = np.full(len(table), -1)
    merits = np.full(len(table), np.inf)
    for number, name in enumerate(names):
        rank = columns.evidence.ranks[name].get("magnitude", 0)
        is_open = merits > 0 if rank == _NUMBERED else np.isinf(merits)
        if not is_open.any():
            continue
        # A lesser column may be something else, and then must not stop the reading.
        is_lenient = skip_bad or number > 0
        own, in_cells = magnitudes(table, name, np.inf if is_lenient else None)
        own = within_limits(columns, name, "magnitude", np.where(is_open, own, np.nan), is_lenient)
        kinds = np.where(in_cells != "", in_cells, type_in_name(name))
        if name in pairs:
            stated = _stated_types(columns, pairs[name], is_lenient)
            kinds = np.where(stated != "", stated, kinds)
        # The table's own main column stands; after that the better type wins.
        merit = np.zeros(len(table))
        if rank >= _BY_TYPE:
            merit += 1 + pd.Series(kinds).map({k: type_order(k) for k in set(kinds)}).to_numpy()
        rows = ~np.isnan(own) & (merit < merits)
        values[rows] = own[rows]
        types[rows] = kinds[rows]
        sources[rows] = number
        merits[rows] = merit[rows]
    used = {name: (sources == number).sum() for number, name in enumerate(names)}
    used = {name: rows for name, rows in used.items() if rows}
    for name in used:
        columns.also_use("magnitude", name)
        columns.also_use("magnitude_type", pairs.get(name, ""))
    if used and names[0] not in used:  # every row has a better magnitude in another column
        columns.also_use("magnitude", names[0])
        columns.also_use("magnitude_type", columns.found.pop("magnitude_type", ""))
        columns.found["magnitude"] = main = next(iter(used))
        if main in pairs:
            columns.found["magnitude_type"] = pairs[main]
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
