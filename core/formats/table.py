"""Cells with a header: what every format is turned into before its columns are interpreted."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
import pandas as pd

from ..observations import lines_named
from ..settings import controls
from ..support.arrays import Array, FloatArray, IntArray
from ..support.errors import InputError
from ..support.files import QUOTED_FORMULA
from ..support.messages import Message, joined, key_text, sentences, some
from ..support.numerals import could_be_thousands, decimal_marks, parse_number
from .content import check_rows
from .shapes import Shape

# Why a file's own format may rule a row out. A column "set_aside" carries these.
SUSPECT = key_text("a flag of doubt from its source")
NOT_PREFERRED = key_text("a study that is not its event's preferred one")
OTHER_STUDY = key_text("another, smaller study of the same earthquake")
FEW_RESPONSES = key_text("too few responses")
_EVIDENCE_ROWS = 500  # that are looked at to find a table's decimal mark


def cell_text(value: Any) -> str:
    """A cell as clean text. The quote that keeps a formula from running is taken off again."""
    if isinstance(value, str):
        text = value.strip()
        return text[1:] if text[:1] == "'" and QUOTED_FORMULA.match(text) else text
    if value is None or pd.isna(value):
        return ""
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def unique_names(header: Iterable[str]) -> list[str]:
    """Column names, with blank ones numbered and repeated ones told apart."""
    names: dict[str, None] = {}
    for position, name in enumerate(header, start=1):
        first = name = name or f"column {position}"
        repeat = 1
        while name in names:
            repeat += 1
            name = f"{first} ({repeat})"
        names[name] = None
    return list(names)


class Distinct(NamedTuple):
    """The different texts of a column, and which of them each row has."""

    codes: IntArray
    texts: list[str]


@dataclass(frozen=True, eq=False)
class Table:
    """`lines` says where each row stood, counted in `unit`s.

    `roles` holds the columns whose meaning the format fixes, and `event_id` the name of the one
    earthquake that a file with no such column is about.
    """

    name: str
    cells: pd.DataFrame
    lines: IntArray
    unit: str = "line"
    roles: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    event_id: str = ""
    is_settled: bool = False  # whether the user's choice of columns has been applied already
    folder: Path | None = None  # where the files that its cells name are looked for
    shape_of: Callable[[int], Shape | None] | None = None  # the line or polygon of a row
    units: Mapping[str, str] = field(default_factory=dict)  # by column, from a row of units
    meant_for: str = ""  # "observations", "events" or "sites", if the format says
    is_utc: bool = False  # whether the format says that its times are in UTC

    @classmethod
    def of_records(
        cls, name: str, records: Sequence[Mapping[str, Any]], unit: str, **more: Any
    ) -> Table:
        """From one mapping a row; a "line" entry, if there is one, says where the row stood."""
        check_rows(len(records), name)
        cells = pd.DataFrame(list(records), dtype=object)
        numbered = "line" in cells
        lines = cells.pop("line").to_numpy(int) if numbered else np.arange(1, len(cells) + 1)
        return cls(name, cells, lines, unit, **more)

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    def where(self, row: int) -> str:
        return joined([self.name, lines_named(self.unit, str(self.lines[row]))])

    def rows(self, keep: Any) -> Table:
        """Those at these positions, or where this mask is true."""
        kept = np.arange(len(self))[keep]
        shape_of = self.shape_of
        return replace(
            self,
            cells=self.cells.iloc[kept].reset_index(drop=True),
            lines=self.lines[kept],
            shape_of=shape_of and (lambda row: shape_of(kept[row])),
        )

    def named_lines(self, rows: Any) -> str:
        return lines_named(self.unit, some(self.lines[rows]))

    def distinct(self, column: str) -> Distinct:
        codes, values = pd.factorize(self.cells[column].to_numpy())
        texts = [cell_text(value) for value in np.asarray(values).tolist()]
        if (codes < 0).any():
            return Distinct(np.where(codes < 0, len(texts), codes), [*texts, ""])
        return Distinct(codes, texts)

    def text(self, column: str) -> Array:
        codes, texts = self.distinct(column)
        return np.array(texts, dtype=object)[codes]

    def parsed(
        self, column: str, parse: Callable[[str], Any], on_error: Any = None
    ) -> tuple[IntArray, list[Any]]:
        """Like `distinct`, with each text parsed. A failure gives `on_error`, or else raises."""
        codes, texts = self.distinct(column)
        values = []
        for code, text in enumerate(texts):
            try:
                values.append(parse(text))
            except InputError as error:
                if on_error is None:
                    row = int(np.argmax(codes == code))
                    raise error.about(column).at(self.where(row)) from None
                values.append(on_error)
        return codes, values

    def numbers(
        self, column: str, parse: Callable[[str], float] = parse_number, on_error: Any = None
    ) -> FloatArray:
        cells = self.cells[column]
        if pd.api.types.is_float_dtype(cells) or pd.api.types.is_integer_dtype(cells):
            return cells.to_numpy(dtype=float, copy=True)
        codes, values = self.parsed(column, parse, on_error)
        return np.array(values, dtype=float)[codes]

    def decimal_marks(self, never_grouped: Iterable[str] = ()) -> set[str]:
        """Return the marks that the table's numbers show to be decimal.

        Args:
            never_grouped: Columns such as coordinates, in which even the mark of 42.350 is decimal.
        """
        head = self.cells.head(_EVIDENCE_ROWS)
        marks = {could_be_thousands(cell_text(c)) for name in never_grouped for c in head[name]}
        return decimal_marks(map(cell_text, head.to_numpy().ravel())) | marks - {""}

    def as_text(self) -> pd.DataFrame:
        """Every cell as text, to carry through to an output."""
        return pd.DataFrame({name: self.text(name) for name in self.columns})


@contextmanager
def skippable() -> Iterator[None]:
    """An error in a cell then also says how to go on without its row."""
    try:
        yield
    except InputError as error:
        more = Message("Or have such rows set aside ({control}).", control=controls.SKIP_BAD_ROWS)
        error.remedy = sentences(error.remedy, more)
        raise error.because(error.cause) from None
