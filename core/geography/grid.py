"""A regular grid in latitude and longitude."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..support.arrays import BoolArray, FloatArray
from ..support.errors import InputError, check_number
from . import geodesy

MAX_CELLS = 200_000_000


@dataclass(frozen=True)
class Grid:
    """Cells between four edges, in degrees. Row 0 is the northernmost; values are at centres.

    A grid across 180 degrees has `east` above 180; west=179, east=-179 is read that way too.
    """

    west: float
    south: float
    east: float
    north: float
    columns: int
    rows: int

    def __post_init__(self) -> None:
        check_number("The grid's west edge", self.west, -360, 360)
        check_number("The grid's east edge", self.east, -540, 540)
        check_number("The grid's south edge", self.south, -90, 90)
        check_number("The grid's north edge", self.north, -90, 90)
        if self.east < self.west:
            object.__setattr__(self, "east", self.east + 360)
        if not (self.south < self.north and 0 < self.east - self.west <= 360 + 1e-9):
            raise InputError("The grid has no area.", "Check the order of its four edges.")
        if not all(isinstance(n, (int, np.integer)) and n > 0 for n in self.shape):
            raise InputError("The grid needs a whole number of columns and rows, 1 or more.")
        if self.size > MAX_CELLS:
            raise InputError(
                "The grid would have {size:,} cells; the limit is {limit:,}.",
                "Choose larger cells or a smaller area.",
                size=self.size,
                limit=MAX_CELLS,
            )

    @classmethod
    def around(cls, lat: float, lon: float, radius_km: float, cell_km: float) -> Grid:
        """The square of half-side `radius_km` about a point, or a whole cap if a pole is in it."""
        lat_km, lon_km = geodesy.km_per_degree(lat)
        south, north = lat - radius_km / lat_km, lat + radius_km / lat_km
        cells = max(1, round(2 * radius_km / cell_km))
        if south <= -90 or north >= 90:
            south, north = max(south, -90), min(north, 90)
            rows = max(1, round((north - south) * lat_km / cell_km))
            return cls(-180, south, 180, north, 3 * cells, rows)
        # A circle reaches furthest east on the poleward side of its centre.
        reach = math.sin(math.radians(radius_km / lat_km)) / math.cos(math.radians(lat))
        bulge = math.asin(reach) / reach if lat else 1.0
        half_width = radius_km / lon_km * bulge
        west = float(geodesy.unwrap(lon - half_width))
        return cls(west, south, west + 2 * half_width, north, cells, cells)

    @property
    def shape(self) -> tuple[int, int]:
        """The number of rows and the number of columns."""
        return self.rows, self.columns

    @property
    def size(self) -> int:
        """The number of cells."""
        return self.rows * self.columns

    @property
    def cell_width(self) -> float:
        """The width of a cell, in degrees of longitude."""
        return (self.east - self.west) / self.columns

    @property
    def cell_height(self) -> float:
        """The height of a cell, in degrees of latitude."""
        return (self.north - self.south) / self.rows

    @property
    def lats(self) -> FloatArray:
        """The latitude of the middle of each row, from north to south."""
        return self.north - (np.arange(self.rows) + 0.5) * self.cell_height

    @property
    def lons(self) -> FloatArray:
        """The longitude of the middle of each column, from west to east."""
        return self.west + (np.arange(self.columns) + 0.5) * self.cell_width

    def strip(self, first_row: int, rows: int) -> Grid:
        """Some whole rows, as a grid of their own."""
        north = self.north - first_row * self.cell_height
        south = max(self.south, north - rows * self.cell_height)
        return replace(self, north=north, south=south, rows=rows)

    def unwrap(self, lon: FloatArray) -> FloatArray:
        """Longitudes numbered as this grid numbers them."""
        return geodesy.unwrap(lon, (self.west + self.east) / 2)

    def contains(self, lat: FloatArray, lon: FloatArray) -> BoolArray:
        """Tell which points lie on the grid or on its edges."""
        lon = self.unwrap(lon)
        return (self.south <= lat) & (lat <= self.north) & (self.west <= lon) & (lon <= self.east)

    def distance_km(self, lat: float, lon: float) -> FloatArray:
        """Return the distance from a point to the middle of each cell, by row and column."""
        return geodesy.lattice_distance_km(lat, lon, self.lats, self.lons)

    def offsets_km(self, lat: float, lon: float, azimuth: float) -> tuple[FloatArray, FloatArray]:
        """Offsets from a point, along `azimuth` and across it."""
        return geodesy.lattice_offsets_km(lat, lon, azimuth, self.lats, self.lons)
