"""From a file of buildings to one table, and from districts with no coordinates to their places."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...formats.agencies.openquake_exposure import exposure_model_in
from ...formats.choose import check_sheet, choose_table, holds
from ...formats.columns import Columns
from ...formats.recognise import Input, read_tables
from ...formats.table import Table, cell_text
from ...settings import controls
from ...settings.reading import ReadOptions
from ...support.calendars import plain_letters
from ...support.errors import InputError
from ...support.messages import Message, all_of, joined
from .rows import Rows, words_of

_MOST_SHARED = 0.5  # of the rows of two tables, for them to be parts of one stock


def _identities(table: Table) -> set[tuple[str, ...]]:
    """Return what tells a table's rows apart: its words, its ids and its coordinates."""
    numeric = Rows(table, ReadOptions()).samples
    is_key = re.compile(r"\b(id|lat\w*|lon\w*|[xy])\b").search
    keys = [name for name in table.columns if name not in numeric or is_key(words_of(name))]
    return set(zip(*map(table.text, keys)))


def _added_up(tables: Sequence[Table], name: str) -> Table:
    """Two sheets with the same rows may be two years of one census, and are never added up."""
    every = list(map(_identities, tables))
    if len(set().union(*every)) < sum(map(len, every)) - _MOST_SHARED * min(map(len, every)):
        raise InputError(
            "{candidates} list the same places, so they are not added up.",
            "Choose one ({control}).",
            candidates=all_of(table.name for table in tables),
            control=controls.SHEET,
        )
    note = Message(
        "The buildings of {tables} are added up, and their rows are numbered on. To use only one, "
        "name it ({control}).",
        tables=all_of(table.name for table in tables),
        control=controls.SHEET,
    )
    cells = pd.concat([table.cells for table in tables], ignore_index=True)
    notes = tuple(dict.fromkeys([note, *(each for table in tables for each in table.notes)]))
    return Table(name, cells, np.arange(1, len(cells) + 1), "record", notes=notes)


def exposure_table(source: Input, options: ReadOptions) -> Table:
    """Return the table of a file's buildings. Sheets or zipped files of one form are added up."""
    if isinstance(source, (str, Path)) and (model := exposure_model_in(Path(source), options)):
        return model
    tables = read_tables(source, options, keep_text=True)
    check_sheet(tables, options)
    suitable = [table for table in tables if holds(table, "sites", options)]
    largest = max(tables, key=len)
    suitable = suitable or [table for table in tables if table.columns == largest.columns]
    is_one_form = len({frozenset(table.columns) for table in suitable}) == 1
    if len(suitable) > 1 and is_one_form and not options.sheet and not suitable[0].shape_of:
        name = Path(source).name if isinstance(source, (str, Path)) else suitable[0].name
        return _added_up(suitable, name)
    return choose_table(tables, "sites", options)


def has_positions(table: Table, options: ReadOptions) -> bool:
    """Whether a table has a column that could be the latitude."""
    return Columns(table, options.columns).has("lat", "site_lat", "lat")


def _keys(table: Table, column: str) -> pd.Series:
    codes, texts = table.distinct(column)
    plain = [re.sub(r"^0+|\W", "", plain_letters(text)) for text in texts]
    return pd.Series(np.array(plain, dtype=object)[codes])


def placed_in(table: Table, districts: Input) -> tuple[Table, str]:
    """Return a census with the position and shape of each row's district, and the column used.

    The two are joined by the pair of columns that matches most rows. A row that matches no
    district, or several, gets no position.
    """
    places = read_tables(districts, ReadOptions(), keep_text=True)[0]
    position = Columns(places, {}).site_position()
    numeric = Rows(table, ReadOptions())
    keys = [name for name in table.columns if not numeric.could_count(name)]
    own = {name: _keys(table, name) for name in keys}
    best = np.full(len(table), -1), "", ""
    for theirs in (name for name in places.columns if name not in position):
        known = _keys(places, theirs).drop_duplicates(keep=False)
        row_of = pd.Series(known.index, known).drop("", errors="ignore")
        for name, texts in own.items():
            found = texts.map(row_of).fillna(-1).to_numpy(int)
            if (found >= 0).sum() > (best[0] >= 0).sum():
                best = found, name, theirs
    found, column, theirs = best
    if not column:
        raise InputError(
            "No column of {name} matches one of {zones}.",
            "Give both the same names or codes of the districts. It has: {columns}.",
            name=table.name,
            zones=places.name,
            columns=joined(keys),
        )
    added = {
        axis: np.where(found >= 0, places.cells[name].map(cell_text).to_numpy()[found], "")
        for axis, name in zip(("lat", "lon"), position)
    }
    note = Message(
        '{name} is placed by "{column}", which matches "{theirs}" of {zones}.',
        name=table.name,
        column=column,
        theirs=theirs,
        zones=places.name,
    )
    shape_of = places.shape_of
    placed = replace(
        table,
        cells=table.cells.assign(**added),
        notes=(*table.notes, note),
        shape_of=shape_of and (lambda row: shape_of(found[row]) if found[row] >= 0 else None),
    )
    return placed, column
