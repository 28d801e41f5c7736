"""What is shared out among the grades of damage, and the consequences that follow from it.

Each thing that is shared out is a side: the buildings, their residents, and if the exposure has
them, the people who are indoors at the time and the value.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..settings import controls
from ..support.arrays import FloatArray
from ..support.errors import InputError
from ..support.messages import Message
from .exposure import Exposure
from .vulnerability import CONSEQUENCES, GRADES, DamageTable

OUTCOMES = (*GRADES, *CONSEQUENCES, "cost")


def _indoors(exposure: Exposure, time: str) -> tuple[FloatArray | None, str]:
    """Return the people who are indoors at each place, and the words for who they are."""
    night = exposure.by_night
    day = exposure.by_day
    if exposure.occupants is None:
        return None, ""
    if time == "day" and day is None:
        raise InputError(
            "{name} gives no occupants by day.",
            "Name their column ({column}), or count by night ({time}).",
            name=exposure.name,
            column=controls.columns(False, "occupants_day=NAME"),
            time=controls.TIME,
        )
    if time == "day" or night is None:
        return day, Message("The casualties are by day.")
    if day is None and np.array_equal(night, exposure.occupants):
        return night, Message("All occupants are taken to be indoors.")
    return night, Message("The casualties are by night.")


@dataclass(frozen=True, eq=False)
class Sides:
    """The sides of one estimate.

    Attributes:
        by_type: For each side, a sparse matrix of its amounts by place and type.
        indoors: Which side has the people who can be hurt.
        has_value: Whether the last side is the value.
        table: The rates of the consequences.
        time_words: What is assumed about who is indoors; empty with no occupants.
    """

    by_type: tuple[sparse.csr_matrix, ...]
    indoors: int
    has_value: bool
    table: DamageTable
    time_words: str

    @classmethod
    def of(cls, exposure: Exposure, table: DamageTable, time: str) -> Sides:
        """`time` is "night" or "day"."""
        indoors, words = _indoors(exposure, time)
        residents = exposure.occupants
        totals = [np.zeros(len(exposure.buildings)) if residents is None else residents]
        if indoors is not None and not np.array_equal(indoors, totals[0]):
            totals.append(indoors)
        values = [] if exposure.value is None else [exposure.value]
        by_type = (exposure.counts, *map(exposure.by_type, [*totals, *values]))
        return cls(by_type, len(totals), bool(values), table, words)

    @property
    def outcome_count(self) -> int:
        """How many of the `OUTCOMES` there are. The last needs a value."""
        return len(OUTCOMES) - (not self.has_value)

    def by_class(self, shares: FloatArray) -> FloatArray:
        """Return the amounts by place, and by side and class, from shares by type and class."""
        return np.hstack([side @ shares for side in self.by_type])

    def outcomes(self, graded: FloatArray) -> FloatArray:
        """Return the outcomes on the last axis, from amounts by side and grade on the last two."""
        rates = self.table.rates
        buildings = graded[..., 0, :]
        residents = graded[..., 1, :]
        hurt = graded[..., self.indoors, :] @ rates[:, 2:]  # the injured and the dead
        homeless = np.maximum(residents @ rates[:, 1:2] - hurt[..., 1:], 0)
        parts = [buildings, buildings @ rates[:, :1], homeless, hurt]
        if self.has_value:
            parts.append(graded[..., -1, :] @ self.table.cost_shares[:, None])
        return np.concatenate(parts, axis=-1)
