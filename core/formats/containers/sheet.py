"""The filled cells of one sheet of a workbook, and the table among them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...support.errors import InputError
from ...support.messages import Message
from ..content import MAX_CELLS, check_columns, check_rows
from ..table import Table, cell_text, unique_names
from .delimited import HEADER_WITHIN, STRAY_GAP, find_header, stray_notes, without_empty_rows


class Sheet:
    """Empty cells take no room, however many of them a spreadsheet has formatted."""

    def __init__(self, workbook: str, title: str, is_hidden: bool = False) -> None:
        self.title = title
        self.is_hidden = is_hidden
        self.name = Message('{workbook}, sheet "{title}"', workbook=workbook, title=title)
        self.rows: dict[int, dict[int, str]] = {}
        self._cells = 0

    def check_room(self, rows: int, cells: int) -> None:
        check_rows(rows - 1, self.name)
        if cells > MAX_CELLS:
            raise InputError(
                "{name} has more cells than the limit of {limit:,}.",
                "Split it.",
                name=self.name,
                limit=MAX_CELLS,
            )

    def add_row(self, number: int, cells: dict[int, str], repeats: int = 1) -> None:
        """Rows are numbered from 1, as the spreadsheet shows them."""
        if cells:
            self._cells += len(cells) * repeats
            self.check_room(len(self.rows) + repeats, self._cells)
            for repeat in range(repeats):
                self.rows[number + repeat] = cells

    def _extent(self, chosen: Sequence[str]) -> tuple[list[int], list[int]]:
        """The table's columns and rows. They end at a gap after its header and its full rows."""
        numbers = sorted(self.rows)
        columns = sorted({c for row in self.rows.values() for c in row})
        head = [self.rows[number] for number in numbers[:HEADER_WITHIN]]
        position, score, width = find_header(
            [list(map(cell_text, row.values())) for row in head], chosen
        )
        if score >= 2:
            last = max(head[position])
            filled = Counter(c for row in self.rows.values() for c in row)
            for column in (c for c in columns if c > max(head[position])):
                if column > last + STRAY_GAP or filled[column] < 2:
                    break
                last = column
            columns = [column for column in columns if column <= last]
            end = max(n for n in numbers if len(self.rows[n]) > 1)
            if width > 2 and not any(end + gap in self.rows for gap in range(1, STRAY_GAP)):
                numbers = [number for number in numbers if number <= end]
        check_columns(len(columns), self.name)
        self.check_room(len(numbers), len(numbers) * len(columns))
        return columns, numbers

    def table(self, chosen: Sequence[str]) -> Table:
        columns, numbers = self._extent(chosen)
        rows = [[self.rows[number].get(column, "") for column in columns] for number in numbers]
        head = [[cell_text(cell) for cell in row] for row in rows[:HEADER_WITHIN]]
        position, score, _ = find_header(head, chosen)
        header = head[position] if rows and score >= 0 else [""] * len(columns)
        cells = pd.DataFrame(rows[position + 1 :], columns=unique_names(header), dtype=object)
        unused = [name for name, given in zip(cells, header) if not given and not cells[name].any()]
        lines = np.array(numbers[position + 1 :], dtype=int)
        stray = [n for n, row in self.rows.items() if n > numbers[-1] or max(row) > columns[-1]]
        notes = stray_notes(self.name, "row", stray)
        return without_empty_rows(
            Table(self.name, cells.drop(columns=unused), lines, "row", notes=notes)
        )
