"""Regions as polygons in degrees, kept as well-known text so that a model file can hold one."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from shapely import wkt
from shapely.errors import ShapelyError
from shapely.geometry import MultiPolygon, Polygon, box
from shapely.geometry.polygon import orient
from shapely.ops import unary_union

from ..support.arrays import FloatArray
from ..support.errors import InputError
from . import geodesy
from .clipping import cut_at_180

_CELL_DEGREES = 0.25


def _parts(shape: Any) -> list[Polygon]:
    return list(getattr(shape, "geoms", [shape]))


@lru_cache(maxsize=64)
def edges(outline: str) -> FloatArray:
    """Four rows: the longitude and latitude at which each edge starts, and at which it ends."""
    try:
        parts = _parts(wkt.loads(outline))
        rings = [np.array(r.coords)[:, :2] for p in parts for r in (p.exterior, *p.interiors)]
        return np.vstack([np.hstack([ring[:-1], ring[1:]]) for ring in rings]).T
    except (ShapelyError, AttributeError, IndexError, ValueError):
        raise InputError("The outline is no polygon.") from None


@lru_cache(maxsize=1024)
def _edges_about(outline: str, parallel: int) -> list[list[float]]:
    """Those that reach into the degree north of it."""
    _, y0, _, y1 = every = edges(outline)
    return every[
        :, (np.minimum(y0, y1) <= parallel + 1) & (np.maximum(y0, y1) >= parallel)
    ].T.tolist()


def contains(outline: str, lat: float, lon: float) -> bool:
    """
    >>> contains("POLYGON ((0 0, 4 0, 0 4, 0 0))", 1, 361)
    True
    """
    x, y = (float(lon) + 180) % 360 - 180, float(lat)
    crossings = sum(
        (y0 > y) != (y1 > y) and ((x1 - x0) * (y - y0) > (y1 - y0) * (x - x0)) == (y1 > y0)
        for x0, y0, x1, y1 in _edges_about(outline, math.floor(y))
    )
    return bool(crossings % 2)


@lru_cache(maxsize=16_384)  # a catalogue asks about each of its earthquakes several times
def inside_km(outline: str, lat: float, lon: float) -> float:
    """Return how far within an outline a place lies; outside, that is negative.

    The distance is measured on a flat map about the place, so it is rough beyond some 500 km.

    >>> round(inside_km("POLYGON ((0 0, 4 0, 0 4, 0 0))", 1, -0.5))
    -56
    """
    x0, y0, x1, y1 = edges(outline)
    north_km, east_km = geodesy.km_per_degree(lat)
    x, y = geodesy.unwrap(x0 - lon) * east_km, (y0 - lat) * north_km
    along_x, along_y = (x1 - x0) * east_km, (y1 - y0) * north_km
    share = np.clip(-(x * along_x + y * along_y) / (along_x**2 + along_y**2 + 1e-12), 0, 1)
    km = math.sqrt(((x + share * along_x) ** 2 + (y + share * along_y) ** 2).min())
    return km if contains(outline, lat, lon) else -km


def bounds(outline: str) -> tuple[float, float, float, float]:
    lon, lat = edges(outline)[:2]
    return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())


def written(shape: Any, tolerance_degrees: float) -> str:
    """Simplified, with no holes, and the same text wherever a ring happens to start."""
    rings = []
    for part in _parts(unary_union([Polygon(each.exterior) for each in _parts(shape)])):
        corners = list(orient(part).exterior.coords)[:-1]
        first = corners.index(min(corners))
        rings.append(corners[first:] + corners[:first])
    parts = [Polygon(ring).simplify(tolerance_degrees) for ring in sorted(rings)]
    return str(wkt.dumps(MultiPolygon(parts), rounding_precision=3))


def about(lat: Iterable[float], lon: Iterable[float], radius_km: float, also: str = "") -> str:
    """The cells of a lattice within about a distance of some places, and the outline `also`."""
    shapes = [wkt.loads(also).buffer(0)] if also else []
    places = np.unique(np.round(np.column_stack([list(lat), list(lon)]) / _CELL_DEGREES), axis=0)
    for y, x in places * _CELL_DEGREES:
        cell_km = np.maximum(geodesy.km_per_degree(y), 5) * _CELL_DEGREES
        for shares in ((1, 0.5), (0.75, 0.75), (0.5, 1)):
            high, wide = np.ceil(np.multiply(shares, radius_km) / cell_km) * _CELL_DEGREES
            shapes.append(cut_at_180(box(x - wide, y - high, x + wide, y + high)))
    return written(unary_union(shapes), 0)
