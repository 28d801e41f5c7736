"""From a file to its tables, by what is in it rather than by its name."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Union

from ..settings.reading import ReadOptions
from .content import decode, read_bytes
from .delimited import read_delimited
from .table import Table

Input = Union[str, Path, Table]


def read_tables(source: Input, options: ReadOptions, keep_text: bool = False) -> list[Table]:
    """The tables in a file. A table that was made from a map layer passes through."""
    if isinstance(source, Table):
        return [source]
    path = Path(source)
    text, notes = decode(read_bytes(path), path.name, options.encoding)
    table = read_delimited(text, path.name, options.chosen_names, keep_text)
    return [replace(table, notes=notes)]
