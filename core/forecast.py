"""Probabilities over the degrees I to XII, and their summaries."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Callable

import numpy as np
import pandas as pd

from .intensity import DEGREES
from .support.arrays import Array, FloatArray, IntArray
from .support.errors import check_number
from .support.jobs import in_blocks

_ROUNDING = 1e-12  # so that an exact half counts as reaching one half
_BLOCK = 60_000  # cells that are looked up at a time


class Forecast:
    """How likely each degree is at each site or cell.

    Cells at the same distance have the same distribution, so a grid's forecast holds a table of
    `distributions` and an `index` into it. Summaries are taken on the table and then spread.

    >>> forecast = Forecast(np.array([[0, 0, 0, 0, 0.4, 0.3, 0.3, 0, 0, 0, 0, 0]]))
    >>> int(forecast.mode[0]), int(forecast.median[0]), float(forecast.at_least(7)[0])
    (5, 6, 0.3)
    """

    def __init__(
        self,
        distributions: FloatArray,
        index: IntArray | None = None,
        warnings: Sequence[str] = (),
        distance_km: FloatArray | Callable[[], FloatArray] | None = None,
    ) -> None:
        self._distributions = distributions
        self._index = index
        self._distance_km = distance_km
        self.warnings = tuple(warnings)

    def _spread(self, values: Array) -> Array:
        """Return the row of `values` for each site or cell."""
        if self._index is None:
            return values
        index = self._index.reshape(-1)
        spread = np.empty((index.size, *values.shape[1:]), dtype=values.dtype)
        in_blocks(
            lambda rows: values.take(index[rows], 0, spread[rows], "clip"), index.size, _BLOCK
        )
        return spread.reshape(*self._index.shape, *values.shape[1:])

    def transformed(self, summary: Callable[[Forecast], Array]) -> Array:
        """Any summary, taken once for each different distribution."""
        return self._spread(summary(Forecast(self._distributions)))

    def bands(self, summary: Callable[[Forecast], Array]) -> Array:
        """The same for a summary with a last axis, laid out in memory as the bands of a raster."""
        values = summary(Forecast(self._distributions))
        if self._index is None:
            return values
        return np.moveaxis(np.take(np.ascontiguousarray(values.T), self._index, axis=1), 0, -1)

    @cached_property
    def _at_least(self) -> FloatArray:
        """P(I >= k). In memory one degree follows another, as the bands of a raster do."""
        tail = np.moveaxis(self._distributions, -1, 0).copy()
        for degree in range(len(tail) - 2, 0, -1):
            tail[degree] += tail[degree + 1]
        np.minimum(tail, 1, out=tail)
        tail[0] = 1
        return np.moveaxis(tail, 0, -1)

    @cached_property
    def probabilities(self) -> FloatArray:
        """P(I = k), with k from I to XII on the last axis."""
        return self._spread(self._distributions)

    @cached_property
    def distance_km(self) -> FloatArray:
        """The geodesic distance from the epicentre; NaN if the forecast was made without one."""
        if self._distance_km is None:
            return np.full(self.mode.shape, np.nan)
        return self._distance_km() if callable(self._distance_km) else self._distance_km

    @property
    def exceedance(self) -> FloatArray:
        """P(I >= k), with k from I to XII on the last axis."""
        return self._spread(self._at_least)

    def at_least(self, degree: int) -> FloatArray:
        """P(I >= degree)."""
        return self._spread(self._at_least[..., int(check_number("Degree", degree, 1, 12)) - 1])

    @property
    def mode(self) -> IntArray:
        """The most probable degree; the lower of two that tie."""
        chances = self._distributions
        if chances.flags.c_contiguous:
            return self._spread((np.argmax(chances, axis=-1) + 1).astype(np.uint8))
        # One degree follows another in memory, and `argmax` would first reorder them all.
        highest = chances.max(axis=-1)
        is_passed = np.ones(highest.shape, dtype=bool)
        mode = np.ones(highest.shape, dtype=np.uint8)
        for degree in range(11):
            is_passed &= chances[..., degree] < highest
            mode += is_passed
        return self._spread(mode)

    @property
    def mean(self) -> FloatArray:
        """The mean degree, as a decimal."""
        return self._spread(self._distributions @ DEGREES)

    @property
    def median(self) -> IntArray:
        """The highest degree that has at least an even chance of being reached."""
        return self.at_probability(0.5)

    def at_probability(self, probability: float) -> IntArray:
        """The largest degree k with P(I >= k) >= probability."""
        check_number("Probability", probability, 1e-9, 1)
        reached = self._at_least >= probability - _ROUNDING
        return self._spread(reached.sum(axis=-1, dtype=np.uint8))

    def not_exceeded(self, probability: float) -> IntArray:
        """The smallest degree k with P(I <= k) >= probability (Zonno et al. 2009)."""
        check_number("Probability", probability, 1e-9, 1)
        short = 1 - self._at_least < probability - _ROUNDING
        return self._spread(short.sum(axis=-1, dtype=np.uint8))

    def to_table(self) -> pd.DataFrame:
        """One row a site: distance_km, mode, median, p1 to p12."""
        columns: dict[str, Any] = {
            "distance_km": self.distance_km.ravel().round(4),
            "mode": self.mode.ravel().astype(int),
            "median": self.median.ravel().astype(int),
        }
        for degree in DEGREES:
            columns[f"p{degree}"] = self.probabilities[..., degree - 1].ravel().round(12)
        return pd.DataFrame(columns)
