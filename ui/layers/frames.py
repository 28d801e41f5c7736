"""The projection and extent in which a result is shown."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsRectangle,
)

from ...core.geography import geodesy
from ...core.geography.frame import Frame
from ...core.geography.grid import Grid
from ...core.support.arrays import FloatArray
from ..files.rasters import spatial_reference

SEA = "#dfe8ef"
BASE_MAP = "isoseist/base_map"  # the custom property that marks the bundled world layers


@dataclass(frozen=True)
class View:
    """An extent in metres, in a projection true to distance and direction from `lat` and `lon`.

    In it, circles about an epicentre look round.
    """

    lat: float
    lon: float
    extent: QgsRectangle

    @classmethod
    def of(cls, grid: Grid, lat: float, lon: float) -> View:
        """The largest square about a point that the grid fills."""
        extent = covered_extent(grid, lat, lon)
        edges = -extent.xMinimum(), extent.xMaximum(), -extent.yMinimum(), extent.yMaximum()
        half = 0.99 * min(edges)
        return cls(lat, lon, QgsRectangle(-half, -half, half, half))

    @property
    def proj(self) -> str:
        centre = f"+lat_0={self.lat:.6f} +lon_0={self.lon:.6f}"
        return f"+proj=aeqd {centre} +datum=WGS84 +units=m +no_defs"

    @cached_property
    def crs(self) -> QgsCoordinateReferenceSystem:
        """With no name, since QGIS takes up to a third of a second to look one up."""
        wkt = spatial_reference(self.proj).ExportToWkt(["FORMAT=WKT2_2018"])
        return QgsCoordinateReferenceSystem.fromWkt(wkt)

    @property
    def width_km(self) -> float:
        return float(self.extent.width() / 1000)

    def squared(self) -> View:
        centre = self.extent.center()
        side = max(self.extent.width(), self.extent.height())
        return replace(self, extent=QgsRectangle.fromCenterAndSize(centre, side, side))

    def metres(self, lat: Any, lon: Any) -> FloatArray:
        """East and north, on the first axis."""
        return 1000 * Frame(self.lat, self.lon).local(np.column_stack([lat, lon])).T[::-1]

    def degrees(self, east: Any, north: Any) -> FloatArray:
        """Latitude and longitude, on the first axis."""
        return Frame(self.lat, self.lon).geographic(np.column_stack([north, east]) / 1000).T

    def about(self, lat: Any, lon: Any, margin: float = 0.0, least_km: float = 0.0) -> View:
        """The same projection, on the rectangle that holds some points."""
        low, high = (extreme(self.metres(lat, lon), axis=1) for extreme in (np.min, np.max))
        middle = (low + high) / 2
        half = np.maximum((1 + margin) * (high - low), 1000 * least_km) / 2
        return replace(self, extent=QgsRectangle(*(middle - half), *(middle + half)))


def covered_extent(grid: Grid, lat: float, lon: float) -> QgsRectangle:
    """The largest rectangle of a `View` about the point that the grid fills."""
    across = np.linspace(grid.west, grid.east, 51)
    up = np.linspace(grid.south, grid.north, 51)

    def east(lats: object, lons: object) -> np.ndarray:
        distance_km, azimuth = geodesy.inverse(lat, lon, lats, lons)
        return 1000 * distance_km * np.sin(np.radians(azimuth))

    def north(lats: object, lons: object) -> np.ndarray:
        distance_km, azimuth = geodesy.inverse(lat, lon, lats, lons)
        return 1000 * distance_km * np.cos(np.radians(azimuth))

    if grid.east - grid.west >= 359:  # a cap about a pole
        half = abs(north(grid.south if lat > 0 else grid.north, lon))
        return QgsRectangle(-half, -half, half, half)
    return QgsRectangle(
        east(up, grid.west).max(),
        north(grid.south, across).max(),
        east(up, grid.east).min(),
        north(grid.north, across).min(),
    )
