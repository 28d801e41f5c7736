"""Delimited text, as people and spreadsheets save it."""

from __future__ import annotations

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...observations import lines_named
from ...support.arrays import IntArray
from ...support.errors import InputError
from ...support.messages import Message, some
from ..cells.quantities import unit_km
from ..content import check_columns, check_rows
from ..roles.names import header_score, is_coordinate
from ..table import Table, cell_text, unique_names

HEADER_WITHIN = 200  # lines
STRAY_GAP = 3  # empty cells between a table and what is no part of it
_DELIMITERS = ("\t", ";", "|", ",", " ")
_UNITS = re.compile(r"(?i)[(\[]? ?([°º]|deg\w*|dd|gra[d]\w*|decimal deg\w*) ?_?[a-z]{0,5} ?[)\]]?")
_NUMERIC = re.compile(r"[+-]?\d+[.,]\d+")


class Header(NamedTuple):
    """Which row is a table's header, how sure that is, and how many cells most rows fill.

    With no header, `position` is that of the first row of data, less one, and `score` is -1.
    """

    position: int
    score: int
    usual_width: int


class _Layout(NamedTuple):
    """How a text reads with one delimiter, and whether that gives known names or just columns."""

    delimiter: str
    header: Header
    names: list[str]
    has_known_names: bool
    has_columns: bool


def find_header(rows: Sequence[Sequence[str]], chosen: Sequence[str]) -> Header:
    """With no known name among a table's first rows, it is the first row as wide as most."""
    widths = [sum(map(bool, row)) for row in rows]
    usual = Counter(width for width in widths if width).most_common(1)
    width = usual[0][0] if usual else 0
    scores = [header_score(row, chosen) for row in rows]
    if scores and max(scores) >= 2:
        return Header(scores.index(max(scores)), max(scores), width)
    first = next((n for n, filled in enumerate(widths) if filled >= width), 0)
    # R leaves the first name empty, so a header of words may be narrower than the rows below it.
    above = rows[first - 1] if first else ()
    if len(above) > 2 and len(above) == len(rows[first]) and not above[0] and all(above[1:]):
        first -= 1
    if rows and sum(bool(_NUMERIC.fullmatch(cell)) for cell in rows[first]) >= 2:
        return Header(first - 1, -1, width)
    return Header(first, 0, width)


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell_text(cell) for cell in cells]


def _layout(lines: list[str], delimiter: str, chosen: Sequence[str]) -> _Layout:
    rows = [_split(line.lstrip("#\ufeff"), delimiter) for line in lines]
    header = find_header(rows, chosen)
    names = [""] * max(map(len, rows)) if header.score < 0 else rows[header.position]
    below = [row for row in rows[header.position + 1 :] if any(row)]
    # Spaces split any sentence into words, so they must also give rows as wide as the header.
    fits = delimiter != " " or not below or any(len(row) == len(names) for row in below)
    fits &= len(names) > 1
    return _Layout(
        delimiter,
        header,
        names,
        has_known_names=fits and header.score >= 2,
        has_columns=fits and header.usual_width > 1,
    )


def _best_layout(lines: list[str], chosen: Sequence[str]) -> _Layout:
    def merit(layout: _Layout) -> tuple[bool, bool, bool, int]:
        score = layout.header.score if layout.has_known_names else 0
        return layout.has_known_names, layout.has_columns, layout.delimiter != " ", score

    return max((_layout(lines, delimiter, chosen) for delimiter in _DELIMITERS), key=merit)


def read_delimited(
    text: str, name: str, chosen: Sequence[str] = (), keep_text: bool = False
) -> Table:
    """Read a table. Coordinates are parsed at once, for speed, unless `keep_text` is set."""
    if not text or text.isspace():
        raise InputError(
            "{name} is empty.", "Give a file with a header and at least one row.", name=name
        )
    line_count = text.count("\n") + (not text.endswith("\n"))
    check_rows(line_count - 1, name)
    head = [line[:100_000] for line in text[:2_000_000].split("\n", HEADER_WITHIN)[:HEADER_WITHIN]]
    layout = _best_layout(head, chosen)
    delimiter = layout.delimiter
    position = layout.header.position
    header = layout.names
    width = max((n + 1 for n, cell in enumerate(header) if cell), default=len(header))
    check_columns(width, name)
    body = text.split("\n", position + 1)[-1] if position + 1 < line_count else ""
    if len(header) > width + 50:  # a spreadsheet's empty formatted columns
        body = re.sub(rf"(?m)(?<!{re.escape(delimiter)})[{re.escape(delimiter)}]+$", "", body)
        header = header[:width]
    names = unique_names(header)

    parsed = [] if keep_text else [column for column in names if is_coordinate(column)]
    cells = _parse_quickly(body, delimiter, names, parsed)
    first_line = position + 2
    stray: list[int] = []
    if cells is None or len(cells) != line_count - position - 1:
        cells, lines = _parse_carefully(body, delimiter, names, first_line, name, stray)
    else:
        lines = np.arange(first_line, first_line + len(cells))
    unnamed = [column for column, given in zip(names, header) if not given]
    cells = cells.drop(columns=[column for column in unnamed if cells[column].isna().all()])
    return without_empty_rows(Table(name, cells, lines, notes=stray_notes(name, "line", stray)))


def stray_notes(name: str, unit: str, lines: Sequence[int]) -> tuple[str, ...]:
    note = Message(
        "{name}: cells that stand apart from the table are not read: {lines}.",
        name=name,
        lines=lines_named(unit, some(lines)),
    )
    return (note,) * bool(lines)


def _parse_quickly(
    body: str, delimiter: str, names: list[str], parsed: list[str]
) -> pd.DataFrame | None:
    """One row a line with pandas' C parser; None for whatever needs a closer look."""
    if delimiter == " " or not body.strip():
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", pd.errors.ParserWarning)  # a long first row
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # Table copes with a mixture
            return pd.read_csv(
                io.BytesIO(body.encode()),
                sep=delimiter,
                header=None,
                names=names,
                index_col=False,
                dtype={column: object for column in names if column not in parsed},
                keep_default_na=False,
                na_values=[""],
                skip_blank_lines=False,
                skipinitialspace=True,
            )
    except (ValueError, pd.errors.ParserWarning):
        return None


def _records(body: str, delimiter: str, first_line: int, name: str) -> Iterator[tuple[int, Any]]:
    lines: Any = io.StringIO(body)
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = first_line
    try:
        for row in reader:
            yield line, row
            line = first_line + reader.line_num
    except csv.Error:
        raise InputError(
            '{name}, line {line}: a quotation mark (") opens a cell and does not close it.',
            "Close it or remove it.",
            name=name,
            line=line,
        ) from None


def _parse_carefully(
    body: str, delimiter: str, names: list[str], first_line: int, name: str, stray: list[int]
) -> tuple[pd.DataFrame, IntArray]:
    """Cells that span lines, space-separated rows, and the message for a row that does not fit.

    The lines that have cells far to the right of the table are added to `stray`.
    """
    rows = []
    lines = []
    width = len(names)
    for line, row in _records(body, delimiter, first_line, name):
        if not any(row):
            continue
        if not any(row[width : width + STRAY_GAP]) and any(cell.strip() for cell in row[width:]):
            stray.append(line)
            row = row[:width]
        is_short = delimiter == " " and len(row) < width
        if is_short or any(cell.strip() for cell in row[width:]):
            if not row[0].startswith("#"):
                raise InputError(
                    "{name}, line {line}: the row has {number} cells and the header {width}.",
                    'Put quotes round empty cells and those that hold "{delimiter}", or save the '
                    "file with another separator.",
                    name=name,
                    line=line,
                    number=len(row),
                    width=width,
                    delimiter=delimiter,
                )
            row = [" ".join(row)]
        rows.append([cell or None for cell in row[:width]] + [None] * (width - len(row)))
        lines.append(line)
    return pd.DataFrame(rows, columns=names, dtype=object), np.array(lines, dtype=int)


def _is_row_of_units(texts: Sequence[str], coordinate: str) -> bool:
    if _UNITS.fullmatch(coordinate):
        return True
    return any(map(unit_km, texts)) and not any(re.search(r"\d", text) for text in texts)


def without_empty_rows(table: Table) -> Table:
    """Drop the rows that hold no data: blank ones, comments, units, and a repeated header."""
    cells = table.cells
    columns = table.columns
    if len(columns) < 2 or not len(cells):
        return table
    # A row whose coordinate is a number is data, which spares most rows a look at their text.
    probe = next((column for column in columns if is_coordinate(column)), columns[-1])
    if pd.api.types.is_numeric_dtype(cells[probe]):
        doubtful = np.flatnonzero(cells[probe].isna())
    else:
        codes, texts = table.distinct(probe)
        doubtful = np.flatnonzero(np.array([not t[:1].isdigit() for t in texts])[codes])
    keep = np.ones(len(cells), dtype=bool)
    units = {}
    for row, values in zip(doubtful, cells.iloc[doubtful].itertuples(index=False, name=None)):
        texts = [cell_text(value) for value in values]
        has_no_number = not re.search(r"\d", texts[columns.index(probe)])
        is_comment = texts[0].startswith(("#", "```")) and has_no_number
        if row == 0 and _is_row_of_units(texts, texts[columns.index(probe)]):
            units = {column: text for column, text in zip(columns, texts) if text}
        is_filled = any(
            text.strip("-") for text in texts
        )  # dashes alone rule a table, or its units
        keep[row] = (
            is_filled and not (is_comment or (units and row == 0)) and texts[:2] != columns[:2]
        )
    return table if keep.all() else replace(table.rows(keep), units=units)
