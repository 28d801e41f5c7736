"""The table that gives each type of building its shares of the vulnerability classes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...formats.recognise import Input, read_tables
from ...formats.table import Table
from ...settings.reading import ReadOptions
from ...support.arrays import BoolArray, FloatArray
from ...support.errors import InputError
from ...support.messages import Message, joined
from ...support.numerals import parse_number
from ..vulnerability import CLASSES
from .schemes import meanings_of

NO_BUILDINGS = "none"  # in place of the classes, it says that a column counts something else
_SHARE = r"([A-Fa-f])\s*[=:]\s*(\d*[.,]?\d+)\s*%?[\s;,]*"
_ROUNDING = 0.011
_SAVED_WITHIN = 2e-4  # shares are written with four decimals
_USERS = Message("The user's own.")
ASSUMED = Message("Assumed: the shares that were given for buildings with no class.")


def _whole(shares: FloatArray) -> FloatArray | None:
    """Return fractions from fractions or percentages, or None if they do not add up."""
    is_whole = min(abs(shares.sum() - 1), abs(shares.sum() / 100 - 1)) <= _ROUNDING
    return shares / shares.sum() if is_whole and shares.min() >= 0 else None


def parse_shares(text: str) -> FloatArray | None:
    """Return the share of each class from fractions or percentages; None for an empty text.

    >>> parse_shares("A=20%; c=80%").tolist()
    [0.2, 0.0, 0.8, 0.0, 0.0, 0.0]
    """
    if not text.strip():
        return None
    entries = re.findall(_SHARE, text)
    shares = np.zeros(len(CLASSES))
    for letter, share in entries:
        shares[CLASSES.index(letter.upper())] = parse_number(share)
    is_repeated = len({letter.upper() for letter, _ in entries}) < len(entries)
    if re.sub(_SHARE, "", text).strip() or is_repeated or _whole(shares) is None:
        raise InputError(
            'The shares "{text}" cannot be used.',
            "Give each class once, adding up to 1 or 100, like A=0.2; B=0.5; C=0.3.",
            text=text,
        )
    return _whole(shares)


def shares_in_words(shares: FloatArray) -> Message:
    """Return shares such as "70% A, 30% B", without those that round to nothing."""
    return joined(f"{share:.0%} {name}" for name, share in zip(CLASSES, shares) if share >= 0.005)


def _row_shares(letters: Sequence[str], named: str) -> FloatArray:
    """Return the shares of one row of a user's table; zeros if it gives none."""
    shares = np.nan_to_num([parse_number(cell.rstrip("% ")) for cell in letters])
    if shares.any():
        if (whole := _whole(shares)) is None:
            raise InputError("its shares do not add up.", "Make them add up to 1 or 100.")
        return whole
    if re.search("[=:]", named) and "/" not in named:
        return np.asarray(parse_shares(named))
    (meaning,) = meanings_of([named])
    if named and meaning is None:
        raise InputError(
            'the class "{text}" is not known.', "Write A, B, C, D, E or F.", text=named
        )
    return shares if meaning is None else meaning.shares


@dataclass(frozen=True, eq=False)
class TypeTable:
    """Each type of building with its shares of the classes A to F.

    Attributes:
        names: The types, as the file of buildings writes them.
        shares: By type and class. A type that has no class has only zeros.
        sources: Where each row comes from. It says "Model-made" if no publication gives it.
        ignored: The columns of the file that the user has marked as counting no buildings.
    """

    names: tuple[str, ...]
    shares: FloatArray
    sources: tuple[str, ...]
    ignored: frozenset[str] = frozenset()

    @classmethod
    def read(cls, source: Input) -> TypeTable:
        """Read a table with the column `type`, and either the columns A to F or `class`.

        A `class` may be a letter, shares such as "A=0.3; B=0.7", or any type that is known.

        Raises:
            InputError: If a column is missing, a type is repeated, or shares do not add up.
        """
        table = read_tables(source, ReadOptions({"class": "type"}), keep_text=True)[0]
        names = {name.lower(): name for name in table.columns}
        key = names.get("type") or names.get("taxonomy")
        if not key or names.keys().isdisjoint(["class", *map(str.lower, CLASSES)]):
            raise InputError(
                "{name} needs the column type, and either class or the columns A to F.",
                "Start from the type-classes.csv of any damage estimate.",
                name=table.name,
            )
        return cls._of_rows(table, key, names)

    @classmethod
    def _of_rows(cls, table: Table, key: str, names: dict[str, str]) -> TypeTable:
        def texts(column: str) -> Any:
            return table.text(names[column]) if column in names else [""] * len(table)

        rows: dict[str, tuple[FloatArray, str]] = {}
        ignored = set()
        every = zip(table.text(key), texts("class"), texts("source"), *map(texts, "abcdef"))
        for row, (name, named, source, *letters) in enumerate(every):
            try:
                if name in rows:
                    raise InputError("it repeats an earlier row.", "Remove one of them.")
                if NO_BUILDINGS in map(str.lower, (named, *letters)):
                    ignored.add(name)
                else:
                    rows[name] = _row_shares(letters, named), source
            except InputError as error:
                raise error.at(table.where(row)) from None
        shares = np.reshape([own for own, _ in rows.values()], (-1, len(CLASSES)))
        return cls(tuple(rows), shares, tuple(s for _, s in rows.values()), frozenset(ignored))

    @classmethod
    def of(cls, names: Sequence[str], given: TypeTable | None = None) -> TypeTable:
        """Return the table for the types of one file. The rows of `given` come first."""
        meanings = meanings_of(names)
        shares = [np.zeros(len(CLASSES)) if each is None else each.shares for each in meanings]
        sources = tuple("" if each is None else each.source for each in meanings)
        usual = cls(tuple(names), np.reshape(shares, (-1, len(CLASSES))), sources)
        return usual if given is None else usual.overridden_by(given)

    def overridden_by(self, given: TypeTable) -> TypeTable:
        """Return its types, with the shares of `given` for those that that has."""
        shares = self.shares.copy()
        sources = list(self.sources)
        theirs = dict(zip(given.names, zip(given.shares, given.sources)))
        for row, name in enumerate(self.names):
            own, source = theirs.get(name, (shares[row], ""))
            if own.any() and np.abs(own - shares[row]).max() > _SAVED_WITHIN:
                # A saved row that has been edited no longer has the source that it names.
                sources[row] = source if source and source != sources[row] else _USERS
                shares[row] = own
        return TypeTable(self.names, shares, tuple(sources), given.ignored)

    @property
    def is_mapped(self) -> BoolArray:
        """Which types have classes."""
        return self.shares.any(axis=1)

    def filled(self, shares: FloatArray) -> TypeTable:
        """Return it with these shares for every type that has none."""
        is_mapped = self.is_mapped
        sources = (own if is_own else ASSUMED for own, is_own in zip(self.sources, is_mapped))
        every = np.where(is_mapped[:, None], self.shares, shares)
        return TypeTable(self.names, every, tuple(sources), self.ignored)

    @property
    def tilts(self) -> FloatArray:
        """What each type's shares gain if all its buildings are from their weaker half.

        The shares less this are those of the stronger half, so the two cases average to `shares`.
        """
        weaker = np.diff(np.minimum(2 * np.cumsum(self.shares, axis=1), 1), prepend=0)
        return np.where(self.is_mapped[:, None], weaker - self.shares, 0).round(12)

    def to_table(self) -> pd.DataFrame:
        """Return the rows that `read` takes back."""
        table = pd.DataFrame(self.shares.round(4), columns=list(CLASSES), dtype=object)
        table = table.assign(type=self.names, source=list(map(str, self.sources)))
        table = table[~table["type"].isin(self.ignored)]
        ignored = pd.DataFrame({"type": sorted(self.ignored), "A": NO_BUILDINGS}, dtype=object)
        return pd.concat([table, ignored], ignore_index=True)[["type", *CLASSES, "source"]]


class UnmappedTypes(InputError):
    """Some types have no class. The `table` and its `buildings` by type let a window ask."""

    table: TypeTable
    buildings: FloatArray
