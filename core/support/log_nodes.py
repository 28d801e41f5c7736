"""Nodes that are even in the logarithm of a distance, and tables that have a row for each."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Array, FloatArray, IntArray


@dataclass(frozen=True)
class LogNodes:
    """Node n lies where ln(1 + distance / `knee`) is n times `step`.

    Intensity falls about evenly on that scale, so a short table serves every distance.

    >>> nodes = LogNodes.up_to(15.0, knee=1.0, count=5)
    >>> nodes.values.round(6).tolist()
    [0.0, 1.0, 3.0, 7.0, 15.0]
    """

    knee: float
    step: float
    count: int

    @classmethod
    def up_to(cls, last: float, knee: float, count: int) -> LogNodes:
        return cls(knee, float(np.log1p(last / knee)) / (count - 1), count)

    @cached_property
    def logs(self) -> FloatArray:
        """ln(1 + distance / knee) at each node."""
        return self.step * np.arange(self.count)

    @cached_property
    def values(self) -> FloatArray:
        """The distance of each node."""
        return self.knee * np.expm1(self.logs)

    def position(self, distance: Array) -> Array:
        """Return where each distance lies, counted in nodes. Its precision is kept."""
        position = distance * (1 / self.knee)
        position += 1
        np.log(position, out=position)
        position *= 1 / self.step
        return position

    def between(self, distance: Array) -> tuple[IntArray, Array]:
        """Return the node below each distance, and the share of the way to the next node.

        A distance beyond the last node is taken to lie at it.
        """
        past = self.position(distance)
        np.minimum(past, self.count - 1, out=past)
        below = np.minimum(np.trunc(past), self.count - 2)
        past -= below
        return below.astype(np.intp), past

    def read(self, table: Array, distance: Array) -> Array:
        """Return the rows of a table of shape (nodes, columns), interpolated at each distance."""
        below, past = self.between(distance)
        rows = table.take(below, axis=0)
        rows += (table.take(below + 1, axis=0) - rows) * past[..., None].astype(table.dtype)
        return rows
