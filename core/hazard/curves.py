"""Yearly rates of each degree, and what planners read from them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..intensity import DEGREES
from ..support.arrays import FloatArray, IntArray

LONGEST_RETURN_YEARS = 1e6
NINE_IN_TEN = 1.645  # standard errors, on either side


@dataclass(frozen=True, eq=False)
class HazardCurves:
    """`rates` of at least each degree in a year, with I to XII on the last axis.

    `spread` is the standard error of their logarithms, where a recurrence law gives one.

    >>> curves = HazardCurves(np.full(12, 1 / 475), years=50)
    >>> round(float(curves.exceedance[6]), 3)
    0.1
    """

    rates: FloatArray
    years: float
    spread: FloatArray | None = None

    @property
    def range(self) -> tuple[HazardCurves, HazardCurves] | None:
        """The curves between which the true one lies nine times in ten, if a `spread` is known."""
        if self.spread is None:
            return None
        factor = np.exp(NINE_IN_TEN * self.spread)
        low = np.minimum.accumulate(self.rates / factor, axis=-1)
        high = np.minimum.accumulate(self.rates * factor, axis=-1)
        return HazardCurves(low, self.years), HazardCurves(high, self.years)

    @property
    def exceedance(self) -> FloatArray:
        """The probability of at least each degree within `years`, for a Poisson process."""
        return -np.expm1(-self.years * self.rates)

    @property
    def return_periods(self) -> FloatArray:
        """In years, up to a million, which stands for that or longer."""
        return 1 / np.maximum(self.rates, 1 / LONGEST_RETURN_YEARS)

    def intensity(self, probability: float) -> IntArray:
        """The highest degree that has this probability or more; I if none has."""
        reached = self.rates >= -np.log1p(-probability) / self.years
        return np.maximum(reached.sum(axis=-1, dtype=np.uint8), 1)

    def to_table(self, probability: float) -> pd.DataFrame:
        """One row a site: hazard_intensity, exceed1 to exceed12, return1 to return12.

        With a `range`, exceed1_low to exceed12_high follow.
        """
        ends = {
            f"exceed{k}_{name}": end.exceedance[:, k - 1].round(12)
            for name, end in zip(("low", "high"), self.range or ())
            for k in DEGREES
        }
        exceedance = self.exceedance.round(12)
        periods = self.return_periods.round(3)
        return pd.DataFrame(
            {
                "hazard_intensity": self.intensity(probability).astype(int),
                **{f"exceed{k}": exceedance[:, k - 1] for k in DEGREES},
                **{f"return{k}": periods[:, k - 1] for k in DEGREES},
                **ends,
            }
        )
