"""Excel workbooks.

They are read here, and not through OGR, so that they work without QGIS, keep their row numbers,
stay within the limits, and show a date as a date wherever one stands.
"""

from __future__ import annotations

import posixpath
import re
from functools import lru_cache

from ...support.calendars import SPREADSHEET_EPOCH, day_number, iso_date, shown_date
from ...support.errors import InputError
from .archive import Archive
from .markup import Element, parse_xml, stream_xml
from .sheet import Sheet

_DATE_FORMATS = {*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)}
_ESCAPE = re.compile(r"_x([0-9A-CEFa-cef][0-9A-Fa-f]{3}|[Dd][0-7][0-9A-Fa-f]{2})_")


def _unescaped(escape: re.Match[str]) -> str:
    return chr(int(escape[1], 16)).replace("\r", "").replace("\0", "")


def is_xlsx(archive: Archive) -> bool:
    return "xl/workbook.xml" in archive.members


def read_xlsx(archive: Archive) -> list[Sheet]:
    def part(name: str) -> Element:
        return (
            parse_xml(archive.read(name), archive.name) if name in archive.members else Element("")
        )

    workbook = part("xl/workbook.xml")
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target")))[1:]
        for link in part("xl/_rels/workbook.xml.rels").all("Relationship")
    }
    strings = [
        "".join(
            run.text if run.tag == "t" else run.at("t").text
            for run in item.children
            if run.tag in ("t", "r")
        )
        for item in part("xl/sharedStrings.xml").all("si")
    ]
    is_1904 = any(each.get("date1904") in ("1", "true") for each in workbook.all("workbookPr"))
    epoch = day_number(1904, 1, 1) if is_1904 else SPREADSHEET_EPOCH
    sheets = []
    try:
        formats = _formats(part("xl/styles.xml"))
        for entry in workbook.all("sheet"):
            link = next(value for key, value in entry.attributes.items() if key.endswith(":id"))
            is_hidden = entry.get("state") in ("hidden", "veryHidden")
            cells = _Cells(
                Sheet(archive.name, entry.get("name"), is_hidden), strings, formats, epoch
            )
            stream_xml(
                archive.read(targets[link]), archive.name, cells.start, cells.end, cells.text
            )
            sheets.append(cells.sheet)
    except InputError:
        raise
    except (KeyError, IndexError, ValueError, StopIteration):
        raise InputError(
            "{name} is a damaged workbook.", "Open it and save it again.", name=archive.name
        ) from None
    return sheets


def _formats(styles: Element) -> dict[str, str]:
    """By style number: "date", or the zeros to which a whole number is padded, as in 00013."""
    codes = {entry.get("numFmtId"): entry.get("formatCode") for entry in styles.all("numFmt")}
    formats = {}
    for number, style in enumerate(styles.at("styleSheet/cellXfs").children):
        key = style.get("numFmtId") or "0"
        code = re.sub(r'"[^"]*"|\[[^\]]*\]|\\.|[_*].|General', "", codes.get(key, ""))
        if (key not in codes and int(key) in _DATE_FORMATS) or re.search("(?i)[dmyh]", code):
            formats[str(number)] = "date"
        elif re.fullmatch("00+", code):
            formats[str(number)] = code
    return formats


@lru_cache(maxsize=20_000)
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**n for n, letter in enumerate(reversed(letters[:3])))


class _Cells:
    def __init__(
        self, sheet: Sheet, strings: list[str], formats: dict[str, str], epoch: int
    ) -> None:
        self.sheet = sheet
        self._strings = strings
        self._formats = formats
        self._epoch = epoch
        self._row = self._column = 0
        self._cells: dict[int, str] = {}
        self._cell: dict[str, str] = {}
        self._text = ""
        self._is_value = False

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        self._is_value = tag in ("v", "t")
        if tag == "c":
            place = attributes.get("r")
            self._column = _column(place.rstrip("0123456789")) if place else self._column + 1
            self._cell = attributes
            self._text = ""
        elif tag == "row":
            self._row = int(attributes.get("r", self._row + 1))
            self._column = 0
            self._cells = {}
        elif tag == "mergeCell":
            self._fill_down(attributes.get("ref", ""))

    def text(self, content: str) -> None:
        if self._is_value:
            self._text += content

    def end(self, tag: str) -> None:
        self._is_value = False
        if tag == "c" and self._text:
            if value := _ESCAPE.sub(_unescaped, self._value()).strip():
                self._cells[self._column] = value
        elif tag == "row":
            self.sheet.add_row(self._row, self._cells)

    def _value(self) -> str:
        kind = self._cell.get("t", "n")
        if kind == "s":
            return self._strings[int(self._text)]
        if kind != "n":
            return {"0": "FALSE", "1": "TRUE"}[self._text] if kind == "b" else self._text
        number = float(self._text)
        shown = self._formats.get(self._cell.get("s", "0"), "")
        if shown == "date" and -2_000_000 < number < 2_900_000:
            days, seconds = divmod(round(number * 86_400), 86_400)
            clock = f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
            # Excel counts a 29 February 1900 that never was.
            day = self._epoch + days + (self._epoch == SPREADSHEET_EPOCH and 0 < days < 60)
            moment = f"{iso_date(*shown_date(day))}T{clock}".removesuffix("T00:00:00")
            return moment if days else clock
        return f"{number:.15g}".zfill(len(shown))

    def _fill_down(self, area: str) -> None:
        """A cell merged down a column, such as an event's id, holds for each of its rows."""
        merged = re.fullmatch(r"([A-Z]+)(\d+):\1(\d+)", area)
        if merged and (value := self.sheet.rows.get(int(merged[2]), {}).get(_column(merged[1]))):
            row = int(merged[2]) + 1
            while row <= int(merged[3]) and row in self.sheet.rows:
                self.sheet.rows[row][_column(merged[1])] = value
                row += 1
