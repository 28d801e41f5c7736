"""From a path to bytes and text, within stated limits."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from ..settings import controls
from ..support.errors import InputError, system_reason
from ..support.messages import Message

MAX_FILE_BYTES = 500_000_000
MAX_UNZIPPED_BYTES = 1_000_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 50_000_000  # of a workbook's sheet
MAX_NESTING = 100

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError("{path} is a folder.", "Give a file.", path=path)
        size = path.stat().st_size
        if size <= MAX_FILE_BYTES:
            with path.open("rb") as file:
                data = file.read(size or MAX_FILE_BYTES + 1)  # a pipe has no size
            size = len(data)
    except OSError as error:
        raise InputError(
            "Cannot read {path}: {reason}.",
            "Check the path.",
            path=path,
            reason=system_reason(error),
        ) from None
    if size > MAX_FILE_BYTES:
        raise InputError(
            "{name} is larger than the limit of {limit} MB.",
            "Split it.",
            name=path.name,
            limit=MAX_FILE_BYTES // 10**6,
        )
    return data


def check_rows(rows: int, name: str) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            "{name} has more rows than the limit of {limit:,}.",
            "Split it.",
            name=name,
            limit=MAX_ROWS,
        )


def check_columns(columns: int, name: str) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            "{name} has more filled columns than the limit of {limit:,}.",
            "Remove those that are not needed.",
            name=name,
            limit=MAX_COLUMNS,
        )


def stated_encoding(data: bytes) -> str:
    """Return the kind of Unicode that a text's first bytes show, or else an empty text."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), "")
    head = data[:2000]
    if not marked and head.count(0) > len(head) / 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return marked


def decode(data: bytes, name: str, encoding: str = "") -> tuple[str, tuple[str, ...]]:
    """The text with plain line ends, and a note if its encoding had to be assumed."""
    marked = stated_encoding(data)
    notes: tuple[str, ...] = ()
    try:
        text = data.decode(marked or encoding or "utf-8")
    except LookupError:
        raise InputError(
            'The encoding "{encoding}" is not known.',
            "Give one such as utf-8 or cp1250.",
            encoding=encoding,
        ) from None
    except UnicodeError:
        if marked or encoding:
            raise InputError(
                "{name} is not valid {encoding} text.",
                "Save it again as UTF-8.",
                name=name,
                encoding=marked or encoding,
            ) from None
        patched = data.decode("utf-8", errors="replace")
        broken = patched.count("\ufffd")
        if len(re.findall("[\xc0-\u017f]", patched)) > broken:
            line = patched.count("\n", 0, patched.index("\ufffd")) + 1
            raise InputError(
                "{name}, line {line}: a character is not UTF-8, though most of the file is.",
                "Type it again and save the file as UTF-8.",
                name=name,
                line=line,
            ) from None
        text = data.decode("cp1252", errors="replace")
        notes = (
            Message(
                "{name} is not UTF-8 and was read as Windows-1252 (Western European). If names "
                "look wrong, give its encoding, such as cp1250 ({control}).",
                name=name,
                control=controls.ENCODING,
            ),
        )
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(
            "{name} is not a format that Isoseist reads.", "Save it as CSV or xlsx.", name=name
        )
    if "\r" in text:
        text = re.sub(r"\r+\n", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")
        text = text.replace("\r", "\n")
    return text, notes


def no_earthquakes(name: str) -> InputError:
    """Return the error for a file that is sound but lists nothing."""
    return InputError("{name} has no earthquakes.", "Check that it is the right file.", name=name)
