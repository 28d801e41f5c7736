"""OpenDocument spreadsheets."""

from __future__ import annotations

import re

from ...support.calendars import day_number, iso_date, shown_date
from ...support.errors import InputError
from .archive import Archive
from .markup import stream_xml
from .sheet import Sheet

_VALUES = ("office:date-value", "office:time-value", "office:value")
_STORED_DATE = re.compile(r"^(-?\d{4,5})-(\d\d)-(\d\d)")
_WIDEST = 16_385  # columns; no spreadsheet has more


def _as_shown(stored: re.Match[str]) -> str:
    """The file has Gregorian dates throughout, and no year 0."""
    year, month, day = map(int, stored.groups())
    return iso_date(*shown_date(day_number(year + (year < 0), month, day)))


def is_ods(archive: Archive) -> bool:
    return "content.xml" in archive.members and "META-INF/manifest.xml" in archive.members


def read_ods(archive: Archive) -> list[Sheet]:
    cells = _Cells(archive.name)
    try:
        stream_xml(archive.read("content.xml"), archive.name, cells.start, cells.end, cells.text)
    except InputError:
        raise
    except (IndexError, ValueError):
        raise InputError(
            "{name} is a damaged workbook.", "Open it and save it again.", name=archive.name
        ) from None
    return cells.sheets


class _Cells:
    def __init__(self, name: str) -> None:
        self.sheets: list[Sheet] = []
        self._name = name
        self._text = ""
        self._style = ""
        self._hidden: set[str] = set()  # the styles of hidden sheets
        self._row = self._column = self._row_repeats = self._paragraphs = self._comments = 0
        self._cells: dict[int, str] = {}
        self._cell: dict[str, str] = {}
        self._merged: dict[int, tuple[int, str]] = {}  # by column: the last row, and the value

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if tag == "style":
            self._style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self._hidden.add(self._style)
        elif tag == "table":
            is_hidden = attributes.get("table:style-name") in self._hidden
            self.sheets.append(Sheet(self._name, attributes.get("table:name", ""), is_hidden))
            self._row = 1
            self._merged = {}
        elif tag == "table-row":
            self._row_repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._column = 1
            self._cells = {}
        elif tag in ("table-cell", "covered-table-cell"):
            self._cell = attributes
            self._text = ""
        elif tag in ("p", "s", "tab", "line-break"):
            self._paragraphs += tag == "p"
            self.text(" ")
        elif tag == "annotation":
            self._comments += 1

    def text(self, content: str) -> None:
        if self._paragraphs and not self._comments:
            self._text += content

    def end(self, tag: str) -> None:
        if tag in ("table-cell", "covered-table-cell"):
            self._end_cell()
        elif tag == "table-row":
            self.sheets[-1].add_row(self._row, self._cells, self._row_repeats)
            self._row += self._row_repeats
        elif tag == "p":
            self._paragraphs -= 1
        elif tag == "annotation":
            self._comments -= 1

    def _end_cell(self) -> None:
        cell = self._cell
        text = self._text.strip()
        value = next((cell[key] for key in _VALUES if key in cell), text)
        if "office:date-value" in cell:
            value = _STORED_DATE.sub(_as_shown, value)
        if text.isdigit() and text.lstrip("0") == value:  # shown with leading zeros
            value = text
        last_row, above = self._merged.get(self._column, (0, ""))
        if not value and self._row <= last_row:
            value = above
        if (spanned := int(cell.get("table:number-rows-spanned", 1))) > 1:
            self._merged[self._column] = self._row + spanned - 1, value
        repeats = int(cell.get("table:number-columns-repeated", 1))
        if value:
            repeats = min(repeats, _WIDEST - min(self._column, _WIDEST))
            self._cells.update(dict.fromkeys(range(self._column, self._column + repeats), value))
        self._column += repeats
