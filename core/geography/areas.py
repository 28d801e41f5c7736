"""Polygons as evenly spread points, over which a figure is averaged."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry import LinearRing

from ..support.arrays import FloatArray, IntArray
from . import geodesy
from .sites import Sites

_KM2_A_POINT = 1.0
_FEWEST = 12
_MOST = 3000
_MOST_IN_ALL = 300_000
_GOLDEN = (np.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class Spread:
    """Points that stand for some sites. Those of one `site` share its area equally."""

    site: IntArray
    lat: FloatArray
    lon: FloatArray

    @classmethod
    def of(cls, sites: Sites, polygons: Mapping[int, Sequence[Sequence[Any]]]) -> Spread:
        """`polygons` has rings of (longitude, latitude) for some sites; the rest are points."""
        most = int(np.clip(_MOST_IN_ALL // max(len(polygons), 1), _FEWEST, _MOST))
        parts = [np.array([position]) for position in zip(sites.lat, sites.lon)]
        for site, own in polygons.items():
            rings = [
                np.array([c[:2] for c in ring], float) for each in own for ring in each if ring
            ]
            if rings and len(points := points_within(rings, most)):
                parts[site] = points
        lat, lon = np.concatenate(parts).round(5).T
        return cls(np.repeat(np.arange(len(parts)), list(map(len, parts))), lat, lon)

    @property
    def shares(self) -> FloatArray:
        return 1 / np.bincount(self.site)[self.site]

    def points(self, sites: Sites) -> Sites:
        """Each with the columns of its site."""
        return Sites(self.lat, self.lon, sites.table.iloc[self.site], sites.roles)

    def mean(self, values: FloatArray) -> FloatArray:
        """By site, of rows of values by point."""
        firsts = np.flatnonzero(np.diff(self.site, prepend=-1))
        return np.add.reduceat(values * self.shares[:, None], firsts)


def points_within(rings: Sequence[FloatArray], most: int = _MOST) -> FloatArray:
    """Latitudes and longitudes, evenly spaced along the parallels' stretches inside the rings."""
    first = rings[0][0, 0]
    rings = [np.column_stack([geodesy.unwrap(ring[:, 0], first), ring[:, 1]]) for ring in rings]
    x0, y0 = np.concatenate(rings).T
    x1, y1 = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings]).T
    lat_km, lon_km = geodesy.km_per_degree(float(y0.mean()))
    count = int(np.clip(np.ptp(y0) * lat_km * np.ptp(x0) * lon_km / _KM2_A_POINT, _FEWEST, most))
    parallels = min(count, 200)
    lats = y0.min() + (np.arange(parallels) + 0.5) * np.ptp(y0) / parallels
    row, side = np.nonzero((y0 <= lats[:, None]) != (y1 <= lats[:, None]))
    x = x0[side] + (lats[row] - y0[side]) / (y1 - y0)[side] * (x1 - x0)[side]
    order = np.lexsort((x, row))
    west = x[order][::2]
    east = x[order][1::2]
    lat = lats[row[order][::2]]
    lengths = (east - west) * np.cos(np.radians(lat))
    if not lengths.sum() > 0:
        return np.empty((0, 2))
    # Staggered, so that the points of one parallel do not line up with those of the next.
    along = (np.arange(count) + (0.5 + _GOLDEN * np.arange(count)) % 1) * lengths.sum() / count
    stretch = np.minimum(np.searchsorted(np.cumsum(lengths), along), len(lengths) - 1)
    past = (along - (np.cumsum(lengths) - lengths)[stretch]) / lengths[stretch]
    return np.column_stack([lat[stretch], west[stretch] + past * (east - west)[stretch]])


def flat_rings(rings: Sequence[Any]) -> list[FloatArray]:
    """Return the rings of one polygon as longitudes and latitudes, with no jump at 180 degrees."""
    flat = [np.array([corner[:2] for corner in ring], float) for ring in rings if len(ring) > 2]
    for ring in flat:
        ring[:, 0] = geodesy.unwrap(ring[:, 0], flat[0][0, 0])
    return flat


def is_broken(polygons: Sequence[Sequence[Any]]) -> bool:
    """Whether a ring of any of these polygons crosses itself."""
    rings = (ring for each in polygons for ring in flat_rings(each))
    return not all(LinearRing(ring).is_simple for ring in rings)
