"""How many degrees more or less than usual one kind of survey finds about a place."""

from __future__ import annotations

from functools import reduce
from typing import NamedTuple

import numpy as np

from ...geography import geodesy
from ...geography.nearest import straight_distances
from ...support.arrays import FloatArray

_CELL_DEGREES = 0.25
_MOST_PATTERNS = 60


def _geocentric(places: FloatArray) -> FloatArray:
    return geodesy.geocentric_km(places[:, 0], places[:, 1]).T


class Kernel(NamedTuple):
    """The term is a Gaussian field, with a `spread` in degrees at each of some ranges."""

    ranges_km: tuple[float, ...]
    spread: float

    def covariance(self, first: FloatArray, second: FloatArray) -> FloatArray:
        return self.at(straight_distances(_geocentric(first), _geocentric(second)))

    def at(self, apart_km: FloatArray) -> FloatArray:
        """Return the covariance of places that are so far apart."""
        return self.spread**2 * reduce(np.add, (np.exp(-apart_km / km) for km in self.ranges_km))


OF_SMALL = Kernel((600.0, 80.0), 0.1)


def shifts(knots: FloatArray, places: FloatArray, kernel: Kernel = OF_SMALL) -> FloatArray:
    """At rows of latitude and longitude. `knots` also have a height; far from them it is 0."""
    return kernel.covariance(places, knots) @ knots[:, 2] if len(knots) else np.zeros(len(places))


class RegionalShift:
    """Gives what `shifts` does, for one place after another."""

    def __init__(self, knots: FloatArray, kernel: Kernel = OF_SMALL) -> None:
        self._kernel = kernel
        self._knots = _geocentric(knots).T.copy()  # by axis and knot
        self._heights = knots[:, 2]

    def at(self, xyz: FloatArray) -> float:
        """Return the term in degrees at a geocentric place."""
        apart = self._knots - xyz[:, None]
        return float(self._kernel.at(np.sqrt((apart * apart).sum(axis=0))) @ self._heights)


class Patterns:
    """The main ways in which the term can vary among some epicentres, each a standard normal."""

    def __init__(self, places: FloatArray, kernel: Kernel = OF_SMALL) -> None:
        self._kernel = kernel
        centres = np.clip((places // _CELL_DEGREES + 0.5) * _CELL_DEGREES, (-90, -360), (90, 360))
        self._cells = np.unique(centres, axis=0)
        variances, vectors = np.linalg.eigh(kernel.covariance(self._cells, self._cells))
        self._heights = (vectors / np.sqrt(np.maximum(variances, 1e-9)))[:, -_MOST_PATTERNS:]

    def at(self, places: FloatArray) -> FloatArray:
        return self._kernel.covariance(places, self._cells) @ self._heights

    def knots(self, amounts: FloatArray) -> FloatArray:
        return np.column_stack([self._cells, (self._heights @ amounts).round(4)])
