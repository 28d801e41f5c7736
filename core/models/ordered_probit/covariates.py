"""Further columns of a table of sites as terms of a regression."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...formats.table import Table
from ...support.arrays import FloatArray
from ...support.errors import InputError, check_number
from ...support.messages import some

_MOST_LEVELS = 20


@dataclass(frozen=True)
class Covariate:
    """A number, measured from its mean, or a class, against the commonest of its `levels`."""

    column: str
    mean: float = 0.0
    levels: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_number("A covariate's mean", self.mean, -1e15, 1e15)

    @classmethod
    def of(cls, column: str, cells: pd.DataFrame) -> Covariate:
        if column not in cells:
            raise InputError(
                'There is no column "{column}" for a covariate.',
                "There are: {columns}.",
                column=column,
                columns=some(cells, 20),
            )
        table = _table(cells)
        numbers = table.numbers(column, on_error=np.inf)
        texts = pd.Series(table.text(column))
        counts = texts[texts != ""].value_counts()
        if len(counts) < 2 or (np.isinf(numbers).any() and len(counts) > _MOST_LEVELS):
            raise InputError(
                'The covariate "{column}" has {number} different values.',
                "Give numbers that vary, or from 2 to {limit} classes.",
                column=column,
                number=len(counts),
                limit=_MOST_LEVELS,
            )
        if np.isinf(numbers).any():
            return cls(
                column, levels=tuple(sorted(counts.index, key=lambda name: (-counts[name], name)))
            )
        return cls(column, float(np.nanmean(numbers)))

    @property
    def terms(self) -> list[str]:
        return [f"{self.column} = {level}" for level in self.levels[1:]] or [self.column]

    @property
    def usual(self) -> str:
        return f"{self.column} {self.levels[0] if self.levels else format(self.mean, '.4g')}"

    def values(self, cells: pd.DataFrame) -> FloatArray:
        """One column for each term; NaN in the rows whose value is missing or not known."""
        if self.column not in cells:
            return np.full((len(cells), len(self.terms)), np.nan)
        if not self.levels:
            return _table(cells).numbers(self.column, on_error=np.nan)[:, None] - self.mean
        texts = _table(cells).text(self.column)
        matches = texts[:, None] == np.array(self.levels, dtype=object)
        return np.where(matches.any(axis=1, keepdims=True), matches[:, 1:], np.nan)


def _table(cells: pd.DataFrame) -> Table:
    return Table("", cells, np.arange(len(cells)))
