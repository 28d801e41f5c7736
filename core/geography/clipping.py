"""Areas and lines in degrees, kept within a frame or cut at 180 degrees."""

from __future__ import annotations

import numpy as np
from shapely import affinity
from shapely.geometry import LineString, MultiLineString, MultiPolygon, Polygon, box
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ..support.arrays import FloatArray


def wrapped_into(zone: BaseGeometry, frame: Polygon) -> MultiPolygon:
    copies = [affinity.translate(zone, xoff=turn) for turn in (-720, -360, 0, 360, 720)]
    return polygons(unary_union([polygons(frame.intersection(copy)) for copy in copies]))


def cut_at_180(zone: BaseGeometry) -> MultiPolygon:
    zone = polygons(zone)
    world = box(-180, -90, 180, 90)
    return zone if zone.is_empty or world.contains(zone) else wrapped_into(zone, world)


def polygons(geometry: BaseGeometry) -> MultiPolygon:
    """The parts that have area; clipping can leave lines and slivers along the frame."""
    parts = getattr(geometry, "geoms", [geometry])
    return MultiPolygon([part for part in parts if part.area > 1e-14])


def lines_cut_at_180(lines: list[FloatArray]) -> MultiLineString:
    """From lines of (latitude, longitude) whose longitudes run on past it."""
    world = box(-180, -90, 180, 90)
    parts = []
    for line in lines:
        if np.abs(line[:, 1]).max() <= 180:
            parts.append(LineString(line[:, ::-1]))
            continue
        for turn in (-360, 0, 360):
            inside = world.intersection(LineString(line[:, ::-1] + [turn, 0]))
            parts += [part for part in getattr(inside, "geoms", [inside]) if part.length > 0]
    return MultiLineString(parts)
