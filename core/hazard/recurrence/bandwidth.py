"""How widely to smooth epicentres, chosen by how well earlier ones predict later ones.

Each epicentre is spread as two Gaussians: one of some width, and a share of one four times as wide.
The wide one allows for earthquakes where none has been seen.
The largest of the later half of the earthquakes are forecast, each from those over a year before.
The width and share that give them the greatest likelihood are taken (Helmstetter et al. 2007).
So is the smallest size to learn from, since small earthquakes may show only where records are good.
"""

from __future__ import annotations

from itertools import product, starmap
from typing import NamedTuple

import numpy as np

from ...geography.geodesy import geocentric_km
from ...support.arrays import FloatArray
from ...support.log_nodes import LogNodes

WIDTHS_KM = (5.0, 7.0, 10.0, 14.0, 20.0, 28.0, 40.0, 56.0, 80.0, 110.0)
WIDE_SHARES = (0.02, 0.1, 0.3)
WIDER = 4
_USUAL = 28.0, 0.1  # the width and the share, where too few earthquakes can be forecast
_FEWEST, _MOST = 5, 1000  # earthquakes that are forecast
_KEPT_SHARES = (1.0, 0.5, 0.25, 0.1)  # of the earthquakes, from the largest down, that may teach
_ENOUGH = 100  # earthquakes, to which neither those that teach nor those forecast are cut down
_AFTERSHOCK_YEARS = 1.0
_STRAYS = 0.01  # the share of a forecast that is even, so that one far earthquake cannot decide
_RINGS = LogNodes.up_to(13_000.0, knee=2.0, count=400)


class Smoothing(NamedTuple):
    """The `width_km` of a Gaussian, and the share of one that is `WIDER` times as wide.

    Only earthquakes of the `smallest` size or more are smoothed.
    `gain` is how many times likelier it made each later earthquake than an even spread did.
    It is None if the width was not chosen by that test.
    """

    width_km: float
    wide_share: float = 0.0
    smallest: float = -np.inf
    gain: float | None = None

    @property
    def spread(self) -> tuple[tuple[float, float], ...]:
        """The share and the width of each Gaussian."""
        both = (1 - self.wide_share, self.width_km), (self.wide_share, WIDER * self.width_km)
        return tuple(each for each in both if each[0])


def best_smoothing(
    lat: FloatArray, lon: FloatArray, year: FloatArray, size: FloatArray
) -> Smoothing:
    """Return the smoothing that best forecasts the later large ones of some earthquakes."""
    order = np.argsort(year, kind="stable")
    size = size[order]
    places = geocentric_km(lat[order], lon[order]).T
    earlier = np.searchsorted(year[order], year[order] - _AFTERSHOCK_YEARS)
    later = np.flatnonzero((np.arange(len(order)) >= len(order) // 2) & (earlier > 0))
    if len(later) < _FEWEST:
        return Smoothing(*_USUAL)
    later = later[size[later] >= _smallest_kept(size[later], _KEPT_SHARES[-1])]
    later = later[:: len(later) // _MOST + 1]
    thresholds = sorted({_smallest_kept(size, share) for share in _KEPT_SHARES})
    # By threshold and later earthquake, the share of the earlier ones in each ring about it.
    shares = {each: np.zeros((len(later), _RINGS.count)) for each in thresholds}
    for row, number in enumerate(later):
        distance_km = np.linalg.norm(places[: earlier[number]] - places[number], axis=1)
        ring = np.rint(_RINGS.position(distance_km)).astype(np.intp)
        for smallest, table in shares.items():
            own = ring[size[: earlier[number]] >= smallest]
            table[row] = np.bincount(own, minlength=_RINGS.count) / max(len(own), 1)
    # An even spread over a rectangle has the variance of each side's square over 12.
    sides_km = np.sqrt(12 * np.abs(np.linalg.eigvalsh(np.cov(places.T))[1:])) + WIDTHS_KM[0]
    even = 1 / sides_km.prod()

    def gain(smoothing: Smoothing) -> float:
        density = sum(
            share * np.exp(-((_RINGS.values / km) ** 2) / 2) / (2 * np.pi * km**2)
            for share, km in smoothing.spread
        )
        forecast = shares[smoothing.smallest] @ density
        return float(np.exp(np.log((1 - _STRAYS) * forecast / even + _STRAYS).mean()))

    best = max(starmap(Smoothing, product(WIDTHS_KM, WIDE_SHARES, thresholds)), key=gain)
    return best._replace(gain=gain(best))


def _smallest_kept(size: FloatArray, share: float) -> float:
    """Return the smallest size among the largest `share` of some earthquakes."""
    kept = min(max(int(share * len(size)), _ENOUGH), len(size))
    return float(np.sort(size)[-kept])
