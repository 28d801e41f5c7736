"""The area of a hazard map."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..geography import geodesy
from ..geography.grid import Grid
from ..geography.sites import Sites
from ..models.info import Bounds
from ..support.arrays import FloatArray

_CELLS_ACROSS = 500
_BORDER_KM = 40.0


def default_area(events: pd.DataFrame, region: Bounds | None, sites: Sites | None) -> Bounds:
    """A square about the sites, or else about the epicentres, those in `region` if it has any."""
    places = sites if sites is not None else Sites(events["lat"], events["lon"])
    if sites is None and region is not None:
        inside = Grid(*region, 1, 1).contains(places.lat, places.lon)
        places = places.select(inside) if inside.any() else places
    lon = geodesy.unwrap(places.lon, places.lon[0])
    lat = (places.lat.min() + places.lat.max()) / 2
    lon_middle = (lon.min() + lon.max()) / 2
    sides_km = np.multiply(geodesy.km_per_degree(lat), (np.ptp(places.lat), np.ptp(lon)))
    radius_km = min(sides_km.max() / 2 + _BORDER_KM, 5000)
    square = Grid.around(float(lat), float(lon_middle), float(radius_km), float(radius_km))
    west, south, east, north = np.round([square.west, square.south, square.east, square.north], 4)
    return float(west), float(south), float(east), float(north)


def area_grid(area: Bounds, cell_km: float | None) -> Grid:
    """Cells that are square at the middle latitude."""
    box = Grid(*area, 1, 1)
    lat_km, lon_km = geodesy.km_per_degree((box.south + box.north) / 2)
    sides_km = lon_km * box.cell_width, lat_km * box.cell_height
    cell_km = cell_km or max(sides_km) / _CELLS_ACROSS
    columns, rows = (max(1, round(side / cell_km)) for side in sides_km)
    return Grid(*area, columns, rows)


def distance_to_km(grid: Grid, lat: FloatArray, lon: FloatArray) -> FloatArray:
    """To the point of the grid that is nearest in latitude and longitude."""
    nearest = np.clip(lat, grid.south, grid.north), np.clip(grid.unwrap(lon), grid.west, grid.east)
    return geodesy.inverse(lat, lon, *nearest).distance_km
