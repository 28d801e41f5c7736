"""A forecast that is read off a finished map of intensity, such as a ShakeMap."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from .decay import Decay
from .forecast import Forecast
from .geography.geodesy import km_per_degree
from .geography.grid import Grid
from .geography.sites import Sites
from .geography.where import Where
from .source import Source
from .support.arrays import FloatArray
from .support.messages import Message

_HALF_DEGREES = np.arange(1.5, 12)
# Beyond its edge a map is carried on with this fall, in degrees for each unit of ln distance.
# It is the coefficient of distance in the hypocentral equation of Allen et al. (2012).
_FALL = 1.4
_LEAST_SPREAD = 0.05  # degrees; a map may state none at all at a station
_RINGS_KM = np.r_[0, np.geomspace(1, 3000, 60)]
_AZIMUTHS = np.radians(np.arange(0, 360, 10))


def _rounded_normal(mean: FloatArray, spread: FloatArray) -> FloatArray:
    """Return P(k) = Phi((k + 0.5 - mean) / spread) - Phi((k - 0.5 - mean) / spread).

    The degrees k are on a new last axis. I and XII also take what lies beyond them.
    """
    cuts = _HALF_DEGREES.astype(mean.dtype) - mean[..., None]
    below = ndtr(cuts / np.maximum(spread, _LEAST_SPREAD)[..., None])
    ends = np.zeros_like(mean)[..., None]
    return np.diff(below, prepend=ends, append=ends + 1)


@dataclass(frozen=True, eq=False)
class IntensityMap:
    """The decimal intensity and its standard deviation at the centres of a grid's cells.

    `mean` and `spread` have the grid's shape, and `source` is the earthquake.
    """

    grid: Grid
    mean: FloatArray
    spread: FloatArray
    source: Source

    def _km(self, lat: FloatArray, lon: FloatArray) -> FloatArray:
        """Return the rough distance from the hypocentre, which serves only beyond the edge."""
        source = self.source
        lat_km, lon_km = km_per_degree(source.lat)
        east_km = (lon - self.grid.unwrap(np.array(source.lon))) * lon_km
        return np.hypot(np.hypot((lat - source.lat) * lat_km, east_km), source.depth_km or 10)

    def probabilities(self, lat: FloatArray, lon: FloatArray) -> FloatArray:
        """Return the chance of each degree, on a new last axis, by bilinear interpolation."""
        from scipy.ndimage import map_coordinates

        grid = self.grid
        lat, lon = np.broadcast_arrays(lat, grid.unwrap(lon))
        on_lat = np.clip(lat, grid.lats[-1], grid.lats[0])
        on_lon = np.clip(lon, grid.lons[0], grid.lons[-1])
        at = (grid.lats[0] - on_lat) / grid.cell_height, (on_lon - grid.lons[0]) / grid.cell_width
        mean, spread = (
            map_coordinates(values, at, lat.dtype, order=1, mode="nearest")
            for values in (self.mean, self.spread)
        )
        mean -= _FALL * np.log(np.maximum(self._km(lat, lon) / self._km(on_lat, on_lon), 1))
        return _rounded_normal(mean, spread)

    @cached_property
    def _by_ring(self) -> FloatArray:
        """The probabilities by ring of `_RINGS_KM` and degree, averaged over the directions."""
        lat_km, lon_km = km_per_degree(self.source.lat)
        lat = self.source.lat + np.outer(_RINGS_KM, np.cos(_AZIMUTHS)) / lat_km
        lon = self.source.lon + np.outer(_RINGS_KM, np.sin(_AZIMUTHS)) / lon_km
        return self.probabilities(lat, lon).mean(axis=1)

    def by_distance(self, distance_km: FloatArray) -> FloatArray:
        """Return the chance of each degree at a random place so far from the epicentre."""
        return np.stack([np.interp(distance_km, _RINGS_KM, each) for each in self._by_ring.T], -1)

    @property
    def half_side_km(self) -> float:
        """That of the largest square about the epicentre that lies on the map."""
        grid = self.grid
        source = self.source
        lat_km, lon_km = km_per_degree(source.lat)
        lon = float(grid.unwrap(np.array(source.lon)))
        down = min(grid.north - source.lat, source.lat - grid.south)
        return float(min(down * lat_km, min(grid.east - lon, lon - grid.west) * lon_km))

    @property
    def strongest_at_edge(self) -> float:
        """The highest intensity along its four edges."""
        return float(max(self.mean[[0, -1]].max(), self.mean[:, [0, -1]].max()))


@dataclass(frozen=True)
class MappedDecay(Decay):
    """The forecast of a `map`. `distributions` gives only its mean over all directions."""

    map: IntensityMap | None = None

    @property
    def is_radial(self) -> bool:
        return False

    def at(self, where: Where) -> Forecast:
        if self.map is None:
            raise ValueError("A mapped decay needs a map.")
        if isinstance(where, Grid):
            lat = where.lats[:, None].astype(np.float32)
            lon = where.lons[None].astype(np.float32)
        else:  # sites and meshes have their own positions
            lat = np.nan_to_num(where.lat)  # type: ignore[attr-defined]
            lon = np.nan_to_num(where.lon)  # type: ignore[attr-defined]
        warnings = self.warnings
        if isinstance(where, Sites) and not self.map.grid.contains(lat, lon).all():
            warnings += (
                Message(
                    "Beyond the edge of the ShakeMap, its intensity is carried on by a plain decay."
                ),
            )
        return Forecast(
            self.map.probabilities(lat, lon),
            None,
            warnings,
            lambda: where.distance_km(self.source.lat, self.source.lon),
        )
