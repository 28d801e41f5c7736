"""A truncated Gutenberg-Richter law, fitted over unequal periods of completeness.

The method is that of Weichert (1980, BSSA 70, 1337-1346).
A bin of size m that is complete for t years expects a count in proportion to t 10^(-b m).
So the counts n give b the log likelihood

    Σ n ln(t 10^(-b m) / Σ t 10^(-b m)),

and the rate follows from the total count, independently of b.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ...seismicity import gutenberg_richter
from ...support.arrays import FloatArray

_LN10 = float(np.log(10))
_B_VALUES = 0.02, 5.0  # between which b is looked for
_FEWEST_ABOVE = 30  # earthquakes, with which a larger threshold can still be tried
_CLEAR_DISTANCE = 1.3  # times 1 / √n, which a fitted exponential passes once in a hundred times
_LARGE_DISTANCE = 0.05
_SAME_B = 0.05  # as a share of b: a smaller change is no sign of missing earthquakes


class PriorOnB(NamedTuple):
    """A normal prior on b."""

    mean: float
    deviation: float


class Bins(NamedTuple):
    """Even bins of size by their `middles`, with their `counts` and their complete `years`."""

    middles: FloatArray
    counts: FloatArray
    years: FloatArray
    width: float

    def above(self, size: float) -> Bins:
        """Return those whose middles are not below a size."""
        kept = self.middles >= size - 1e-9
        return Bins(self.middles[kept], self.counts[kept], self.years[kept], self.width)

    def rates_reaching(self) -> FloatArray:
        """Return the observed earthquakes a year in each bin and those above it."""
        return np.cumsum((self.counts / self.years)[::-1])[::-1]


@dataclass(frozen=True)
class RecurrenceLaw:
    """Between two sizes, 10^(a - b m1) - 10^(a - b m2) earthquakes happen in a year.

    Attributes:
        b_error: The standard error of b.
        count: How many earthquakes it rests on. The rate has a relative error of 1 / √count.
        a_slope: How much `a` rises with b, if that count is to stay the one expected.
        smallest, largest: The ends of the sizes that it was fitted to.
    """

    a: float
    b: float
    b_error: float
    count: float
    a_slope: float
    smallest: float
    largest: float

    def rate_reaching(self, size: FloatArray | float) -> FloatArray:
        """Return the earthquakes a year of at least a size."""
        beyond = 10 ** (self.a - self.b * self.largest)
        return np.maximum(10 ** (self.a - self.b * np.asarray(size)) - beyond, 0)

    def flatter(self) -> RecurrenceLaw:
        """Return the law whose b is lower by one standard error."""
        return replace(self, a=self.a - self.a_slope * self.b_error, b=self.b - self.b_error)

    def spread_reaching(self, size: FloatArray) -> FloatArray:
        """Return the standard error of the logarithm of `rate_reaching`, below the largest size."""
        from_b = np.log(self.flatter().rate_reaching(size) / self.rate_reaching(size))
        return np.sqrt(from_b**2 + 1 / self.count)

    def binned(self, smallest: float, largest: float, step: float) -> tuple[FloatArray, FloatArray]:
        """Return the middles of bins between two sizes, and the yearly rate in each."""
        return gutenberg_richter(self.a, self.b, smallest, largest, step)


def fit_law(bins: Bins, prior: PriorOnB | None = None, fewest: float = 0.0) -> RecurrenceLaw:
    """Return the law of greatest likelihood, which ends with the last bin.

    Args:
        prior: If there is one, b is the mode of its posterior.
        fewest: The count that stands in for a smaller one.
    """
    total = bins.counts.sum()
    above = bins.middles - bins.middles[0]
    precision = prior.deviation**-2 if prior else 0.0

    def shares(b: float) -> FloatArray:
        expected = bins.years * 10 ** (-b * above)
        return expected / expected.sum()

    def gradient(b: float) -> float:
        pull = precision * (prior.mean - b) if prior else 0.0
        return _LN10 * (total * shares(b) @ above - bins.counts @ above) + pull

    low, high = _B_VALUES
    b = low if gradient(low) < 0 else high if gradient(high) > 0 else brentq(gradient, low, high)
    variance = shares(b) @ (above - shares(b) @ above) ** 2
    error = float(max(_LN10**2 * total * variance + precision, 1e-12) ** -0.5)
    count = float(max(total, fewest))

    def a_value(b: float) -> float:
        lower, upper = (10 ** (-b * (bins.middles + side * bins.width / 2)) for side in (-1, 1))
        return float(np.log10(count / (bins.years @ (lower - upper))))

    change = min(error, b / 2)
    slope = (a_value(b) - a_value(b - change)) / change
    ends = bins.middles[0] - bins.width / 2, bins.middles[-1] + bins.width / 2
    return RecurrenceLaw(a_value(b), float(b), change, count, slope, *np.round(ends, 6).tolist())


def complete_from(bins: Bins, step: float, ahead: float) -> float:
    """Return the smallest size from which the counts follow one law.

    Missing small earthquakes lower b. So the threshold rises by `step` for as long as b is clearly
    higher from a size `ahead` of it (after Cao & Gao 2002).
    Clearly means by two standard errors of the difference between the two fits.
    """
    size = float(bins.middles[bins.counts > 0][0])
    while (larger := bins.above(size + ahead)).counts.sum() >= _FEWEST_ABOVE:
        own = fit_law(bins.above(size))
        next_law = fit_law(larger)
        error = np.sqrt(max(next_law.b_error**2 - own.b_error**2, 0))
        if next_law.b - own.b <= max(2 * error, _SAME_B * own.b):
            break
        size = round(np.floor(size / step + 1e-6) * step + step, 6)
    return size


def misfits(bins: Bins, b: float) -> bool:
    """Whether the counts stray from a law both clearly and by much, by Kolmogorov's distance."""
    expected = bins.years * 10 ** (-b * (bins.middles - bins.middles[0]))
    total = bins.counts.sum()
    distance = np.abs(np.cumsum(bins.counts / total - expected / expected.sum())).max()
    return bool(distance > max(_CLEAR_DISTANCE / np.sqrt(total), _LARGE_DISTANCE))
