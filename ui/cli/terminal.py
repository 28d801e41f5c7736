"""Notes, progress and tables in a terminal."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from ...core.support.alerts import alert, alerts_first
from ...core.support.language import FrontEnd, tr_message
from ...core.support.progress import SILENT, Progress


def worded(text: str) -> str:
    return tr_message(text, FrontEnd.COMMAND_LINE)


def tell(lines: Iterable[str]) -> None:
    """Notes go to standard error. Commands tell them last, so that a failure is one message."""
    for line in alerts_first(lines):
        print(worded(line), file=sys.stderr)


def warn(lines: Iterable[str]) -> None:
    tell(map(alert, lines))


@contextmanager
def showing_progress(label: str, *notices: str) -> Iterator[Progress]:
    """If a person is watching, show any `notices` and then a percentage on one line."""
    if not sys.stderr.isatty():
        yield SILENT
        return
    tell(notices)
    try:
        yield Progress(lambda done: print(f"\r{label} {done:4.0%}", end="", file=sys.stderr))
    finally:
        print("\r" + " " * (len(label) + 5) + "\r", end="", file=sys.stderr)


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip())
