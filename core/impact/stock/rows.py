"""A table of buildings as it is being read: its columns, its bad rows, and what is said of it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...formats.account import account_of
from ...formats.columns import ROLE_WORDS, ColumnError, Columns, listed
from ...formats.counts import read_counts
from ...formats.table import Table, cell_text, skippable
from ...settings import controls
from ...settings.reading import ReadOptions
from ...support.arrays import FloatArray
from ...support.calendars import plain_letters
from ...support.errors import InputError
from ...support.messages import Message
from ...support.numerals import MISSING, parse_counts

_MOST = 1e8  # buildings or occupants in one row
_SAMPLE_ROWS = 2000
_NUMERIC_SHARE = 0.8  # of a column's filled cells
# Words in the name of a column of numbers that show it to count no buildings.
_NO_COUNT = re.compile(
    r"(^| )(\w?id|\w*_?id|objectid|gid|uid|osm|code?|codice|codigo|key|cell|grid|index|row|zip|cap"
    r"|istat|geoid|fips|[xyz]|lat\w*|lon\w*|year|yr|anno|ano|age|date|month|day|time|d[0-5]|ds\d?"
    r"|h|hgt|sqm|m2|km2?|vs30|pga|mmi|is|per|mean|avg|average|pct|percent|class|type|use|zone)( |$)"
    r"|east|north|elev|altit|altez|altura|height|floor|stor(e?y|ies)|level|piani|pisos|area|superf"
    r"|volum|length|perim|width|slope|dist|cost|valu|valor|price|struct|content|income|damage|dann"
    r"|grade|intensi|quality|fraction|ratio|share|densit|built|postal|postcode|civico|house ?n"
    r"|occup|ocup|pop|pob|abit|people|person|resident|night|transit|urban|rural|confiden|version"
)


def words_of(name: str) -> str:
    """Return a column's name as plain words in lower case, with one space between them.

    >>> words_of("BuildingClass"), words_of("COST_PER_AREA (EUR)")
    ('building class', 'cost per area eur')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name[:100])
    return " ".join(re.findall(r"[a-z0-9]+", plain_letters(spaced)))


class Rows:
    """The state of one reading.

    Attributes:
        is_bad: The rows to set aside, where the options allow that.
        notes: How the table was read.
        warnings: What may be wrong with it.
        assumptions: What the figures rest on. A sheet prints these.
    """

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table = table
        self.columns = Columns(table, options.columns)
        self.skips = options.skip_bad_rows
        self.is_bad = np.zeros(len(table), dtype=bool)
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.assumptions: list[str] = []

    def refuse(self, rows: Any, cause: Message, remedy: Message) -> None:
        """Raise an error about the first of these rows, or else mark them all to be set aside."""
        if rows.any() and not self.skips:
            with skippable():
                raise InputError(cause, remedy).at(self.table.where(int(np.argmax(rows))))
        self.is_bad |= rows

    def counts(self, column: str, most: float = _MOST) -> FloatArray:
        """Return a column's numbers, with NaN for an empty cell."""
        counts = read_counts(self.columns, column)
        is_wrong = counts > most
        text = cell_text(self.table.cells[column].iloc[np.argmax(is_wrong)])
        cause = Message('{column} "{text}" is negative, or no count.', column=column, text=text)
        self.refuse(is_wrong, cause, Message("Give a number of 0 or more."))
        return np.where(is_wrong, 0, counts)

    @cached_property
    def samples(self) -> dict[str, FloatArray]:
        """Some numbers from each column that holds mostly numbers of 0 or more."""
        step = max(1, len(self.table) // _SAMPLE_ROWS)
        found = {}
        for name in self.table.columns:
            texts = map(cell_text, self.table.cells[name].iloc[::step])
            numbers = np.array(parse_counts([n for n in texts if n.upper() not in MISSING], set()))
            if len(numbers) and np.isfinite(numbers).mean() >= _NUMERIC_SHARE:
                found[name] = numbers[np.isfinite(numbers)]
        return found

    @property
    def unused(self) -> list[str]:
        """The filled columns that have no role so far, and that the user has given none."""
        chosen = self.columns.chosen.values()
        return [name for name in account_of(self.columns).unused if name not in chosen]

    def take(self, role: str, *forms: str) -> str | None:
        """Return the column for a role: the user's, or else the unused one of the first form.

        Raises:
            ColumnError: If two columns have the same form.
        """
        if role in self.columns.chosen:
            return self.columns.find(role)
        words = {name: words_of(name).replace(" ", "") for name in self.unused}
        for form in forms:
            names = [name for name, plain in words.items() if re.fullmatch(form, plain)]
            if len(names) > 1:
                raise self.columns.ambiguity(role, names)
            if names:
                self.columns.found[role] = names[0]
                return names[0]
        return None

    def is_coordinate(self, name: str) -> bool:
        """Whether a column is the E or the N of a pair of projected coordinates."""
        pair = [each for each in self.samples if each.upper() in ("E", "N")]
        return name in pair and len(pair) == 2

    def could_count(self, name: str) -> bool:
        """Whether nothing in a column's name or numbers says that it does not count buildings."""
        numbers = self.samples.get(name, np.zeros(0))
        is_numbering = len(numbers) > 2 and len(set(np.diff(numbers))) == 1 and np.ptp(numbers) > 0
        is_other = _NO_COUNT.search(words_of(name)) or self.is_coordinate(name)
        return bool(numbers.any()) and not (is_other or (is_numbering and numbers[0] <= 1))

    def doubt(self, role: str, names: Sequence[str]) -> ColumnError:
        """Return the error for columns that could have a role, on which a total would depend."""
        return ColumnError(
            "{file}: no column is known as the {role}, but {columns} could be.",
            "Name the column ({control}), or say that there is none ({none}).",
            file=self.table.name,
            role=ROLE_WORDS[role],
            columns=listed(list(names), 5),
            control=controls.columns(False, f"{role}={names[0]}"),
            none=controls.columns(False, f"{role}="),
            table=self.table,
        )
