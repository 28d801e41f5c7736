"""The earthquakes of the Global CMT catalogue, and what those near a place say of it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..geography import geodesy
from ..support.arrays import Array, FloatArray

REACH_KM = 400.0
_KM_PER_DEGREE = 111.2


@dataclass(frozen=True, eq=False)
class Tensors:
    """One entry an earthquake, in the order of latitude. `day` counts from 1970.

    `planes` has the strike, dip and rake of both nodal planes, with shape (earthquakes, 2, 3).
    `on_interface` marks the thrusts that agree with a plate boundary.
    `expected` is the chance of that which the worldwide law gives from place and magnitude alone.
    """

    lat: FloatArray
    lon: FloatArray
    depth_km: FloatArray
    magnitude: FloatArray
    day: Array
    planes: FloatArray
    on_interface: Array
    expected: FloatArray

    def select(self, rows: Any) -> Tensors:
        return Tensors(*(values[rows] for values in vars(self).values()))

    def near(self, lat: float, lon: float) -> Nearby:
        """Return those within `REACH_KM` of a place."""
        return _near(self, lat, lon)


@lru_cache(maxsize=1)  # one forecast asks about its epicentre several times
def _near(tensors: Tensors, lat: float, lon: float) -> Nearby:
    band = np.searchsorted(tensors.lat, lat + np.array([-1, 1]) * REACH_KM / _KM_PER_DEGREE)
    own = tensors.select(slice(*band))
    north_km = (own.lat - lat) * _KM_PER_DEGREE
    east_km = geodesy.unwrap(own.lon - lon) * _KM_PER_DEGREE * np.cos(np.radians(lat))
    rows = np.flatnonzero(north_km**2 + east_km**2 < REACH_KM**2)
    return Nearby(own.select(rows), north_km[rows], east_km[rows])


class Nearby(NamedTuple):
    """The tensors within `REACH_KM` of a place, and how far north and east of it each lies."""

    tensors: Tensors
    north_km: FloatArray
    east_km: FloatArray

    def _faded(self, squared_ranges: FloatArray) -> FloatArray:
        """A weight that falls as the cube of distance, and smoothly reaches 0 at `REACH_KM`."""
        edge = 1 - (self.north_km**2 + self.east_km**2) / REACH_KM**2
        return edge * (1 + squared_ranges) ** -1.5

    def weights(self, range_km: float) -> FloatArray:
        """Return the weight of each tensor, which is 1 at the place itself."""
        return self._faded((self.north_km**2 + self.east_km**2) / range_km**2)

    def plane_weights(self, along_km: float, across_km: float) -> FloatArray:
        """Return a weight by tensor and nodal plane, with one range along it and one across.

        A fault is a line, so a plane that points at the place says more than one that passes it.
        """
        strike = np.radians(self.tensors.planes[:, :, 0]).T
        along = self.north_km * np.cos(strike) + self.east_km * np.sin(strike)
        across = self.east_km * np.cos(strike) - self.north_km * np.sin(strike)
        return self._faded((along / along_km) ** 2 + (across / across_km) ** 2).T
