"""Isoseismals: exact circles or ellipses, or contours about a rupture and among reports."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable

import numpy as np
from shapely.geometry import MultiPolygon, Polygon, box
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ..decay import Decay
from ..ellipses import Ellipses
from ..forecast import Forecast
from ..geography import geodesy
from ..geography.clipping import cut_at_180, polygons, wrapped_into
from ..geography.contours import positive_area
from ..geography.grid import Grid
from ..geography.sites import Sites
from ..measure import Measure

_SURFACE_SIDE = 500  # cells on which distances to a rupture are contoured, whatever the raster has
_MOST_SIDE = 700  # cells of a grid that is forecast only to be contoured
CONTOURED_CELLS = 700_000  # a raster of up to this size is forecast whole, and contoured as it is


@dataclass(frozen=True)
class Isoseismal:
    """The part of the map that has one degree, cut at 180 degrees. None overlaps another."""

    degree: int
    zone: MultiPolygon
    outer_km: float | None  # the model's distance at its outer edge; None if it has no such edge

    @property
    def area_km2(self) -> float:
        return sum(geodesy.area_km2(polygon) for polygon in self.zone.geoms)


def isoseismals(
    decay: Decay, measure: Measure, grid: Grid, forecast: Forecast | None = None
) -> list[Isoseismal]:
    """Return the zones of each degree within the grid, from the lowest degree to the highest.

    Args:
        forecast: That on the grid, if it has been made already.
    """
    frame = _frame(grid)
    if not decay.is_radial:
        if grid.size > CONTOURED_CELLS:
            columns, rows = min(grid.columns, _MOST_SIDE), min(grid.rows, _MOST_SIDE)
            grid = replace(grid, columns=columns, rows=rows)
            forecast = None
        return _contoured(forecast or decay.at(grid), measure.in_degrees, grid, frame)
    lon, lat = np.array(frame.exterior.xy)
    reach_km = 1.01 * float(decay.metric.distance_km(Sites(lat, lon)).max())
    edges_km, profile = decay.profile(reach_km)
    degrees = measure.in_degrees.of(profile)

    within = _areas_within(decay, grid, frame)
    rings: dict[int, list[BaseGeometry]] = {}
    outer_km: dict[int, float | None] = {}
    inside = Polygon()
    for last in [*np.flatnonzero(np.diff(degrees.astype(int))), len(degrees) - 1]:
        degree = int(degrees[last])
        edge_km = outer_km[degree] = float(edges_km[last]) if last < len(degrees) - 1 else None
        disc = frame if edge_km is None else within(edge_km)
        rings.setdefault(degree, []).append(disc.difference(inside))
        inside = disc
    zones = {degree: cut_at_180(unary_union(parts)) for degree, parts in sorted(rings.items())}
    return [Isoseismal(k, zone, outer_km[k]) for k, zone in zones.items() if not zone.is_empty]


def _areas_within(decay: Decay, grid: Grid, frame: Polygon) -> Callable[[float], BaseGeometry]:
    """The part of the frame within any distance, as the model measures it."""
    if decay.from_surface is None:
        return lambda km: _disc(decay.ellipses, km, frame)
    fine = replace(grid, columns=_SURFACE_SIDE, rows=_SURFACE_SIDE)
    distance_km = decay.from_surface.distance_km(fine)
    return lambda km: polygons(positive_area(km - distance_km, fine).intersection(frame))


def _contoured(
    forecast: Forecast, measure: Measure, grid: Grid, frame: Polygon
) -> list[Isoseismal]:
    zones = []
    higher = Polygon()
    degrees = measure.of(forecast)
    for degree in range(degrees.max(), degrees.min() - 1, -1):
        area = frame
        if degree > degrees.min():
            area = polygons(
                positive_area(measure.margin(forecast, degree), grid).intersection(frame)
            )
        zones.append(Isoseismal(degree, cut_at_180(area.difference(higher)), None))
        higher = higher.union(area)
    return [zone for zone in zones[::-1] if not zone.zone.is_empty]


def _frame(grid: Grid) -> Polygon:
    """The grid's outline, with enough vertices to follow its parallels in any projection."""
    corners = np.array(box(grid.west, grid.south, grid.east, grid.north).exterior.coords)
    sides = [np.linspace(a, b, 90, endpoint=False) for a, b in zip(corners, corners[1:])]
    return Polygon(np.concatenate(sides))


def _disc(ellipses: Ellipses, distance_km: float, frame: Polygon) -> BaseGeometry:
    """The part of the frame within a distance of the source."""
    lat, lon = ellipses.outline(distance_km, vertices=720)
    lon = np.degrees(np.unwrap(np.radians(np.append(lon, lon[0]))))
    ring = np.column_stack([lon, np.append(lat, lat[0])])
    if abs(lon[-1] - lon[0]) > 180:  # the line goes round a pole: close it along that pole
        pole = np.copysign(90, ellipses.lat)
        ring = np.vstack([ring, [lon[-1], pole], [lon[0], pole]])
    else:
        ring = ring[:-1]
    disc = Polygon(ring).buffer(0)
    return wrapped_into(disc, frame)
