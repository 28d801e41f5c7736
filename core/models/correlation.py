"""How the errors of a forecast are related between the sites of one earthquake.

Each site's error is a standard normal score, and the scores form a Gaussian field.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from ..support.arrays import FloatArray
from ..support.errors import check_number

LOCAL_RANGES = 8  # how many times shorter the local range is than the regional one


@dataclass(frozen=True)
class Correlation:
    """Three shares of the variance; what is left belongs to each site alone.

    `event` is the earthquake's own strength and decay: it is shared by sites at like distances
    from the source (within `decay_range` in ln distance), and fades beyond `reach_km`. `regional`
    and `local` fall off exponentially with the distance between two sites.
    """

    event: float
    regional: float
    local: float
    range_km: float
    decay_range: float
    reach_km: float

    def __post_init__(self) -> None:
        for share in (self.event, self.regional, self.local):
            check_number("A share of the variance", share, 0, 1)
        for length in (self.range_km, self.decay_range, self.reach_km):
            check_number("A range of the correlation", length, 1e-3, 1e5)
        check_number("The variance of a site alone", self.nugget, 0.01, 1)

    @property
    def nugget(self) -> float:
        return 1 - self.event - self.regional - self.local

    @classmethod
    def mixed(cls, parts: Sequence[Correlation], weights: Sequence[float]) -> Correlation:
        """Return the weighted mean of each share and range."""
        return cls(*np.average([astuple(each) for each in parts], 0, weights).tolist())

    def parts(self, apart_km: FloatArray, log_apart: FloatArray) -> tuple[FloatArray, ...]:
        """The event's, the regional and the local one."""
        local = np.exp(apart_km * (-1 / self.range_km))
        regional = self.regional * local
        for _ in range(int(np.log2(LOCAL_RANGES))):
            local *= local
        local *= self.local
        event = np.exp(log_apart * (-1 / self.decay_range) - (apart_km * (1 / self.reach_km)) ** 2)
        event *= self.event
        return event, regional, local

    def of(self, apart_km: FloatArray, log_apart: FloatArray) -> FloatArray:
        event, total, local = self.parts(apart_km, log_apart)
        total += local
        total += event
        return total

    def between(self, first: FloatArray, second: FloatArray) -> FloatArray:
        return self.of(*separations(first, second))


def positions(
    north_km: FloatArray,
    east_km: FloatArray,
    reach_km: float,
    distance_km: FloatArray | None = None,
) -> FloatArray:
    """Offsets from the source, with ln distance as a third coordinate, on the last axis."""
    distance_km = np.hypot(north_km, east_km) if distance_km is None else distance_km
    log_distance = np.log(distance_km + reach_km / 50)
    return np.stack([north_km, east_km, log_distance], axis=-1)


def separations(first: FloatArray, second: FloatArray) -> tuple[FloatArray, FloatArray]:
    north, east, log = (first[..., :, None, n] - second[..., None, :, n] for n in range(3))
    return np.sqrt(north * north + east * east), np.abs(log)
