"""The rupture on the map: what the model uses, and nothing else."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from shapely.geometry import MultiPolygon, Polygon
from shapely.ops import unary_union

from ..decay import Decay
from ..geography import geodesy
from ..geography.clipping import cut_at_180
from ..geography.frame import Frame
from ..ruptures.completion import completed
from ..ruptures.line import Rupture
from ..ruptures.plane import Plane
from ..support.arrays import FloatArray

_WIDE = 0.01  # the area over the squared perimeter of a rupture 25 times as long as it is wide
_SLEEVE = 0.02  # the half width, in lengths, with which a vertical rupture is drawn
_RECTANGLE_VERTICES = 9  # along each long edge, so that it follows the geodesic


class Footprint(NamedTuple):
    """Lines of (latitude, longitude), and the rings of each part of the area above a rupture."""

    lines: list[FloatArray]
    areas: list[list[FloatArray]]

    @property
    def polygons(self) -> MultiPolygon:
        parts = [
            Polygon(rings[0][:, ::-1], [r[:, ::-1] for r in rings[1:]]) for rings in self.areas
        ]
        return cut_at_180(unary_union([part.buffer(0) for part in parts]))


def _sleeve(edge: FloatArray) -> FloatArray:
    """Return a narrow ring about a line, by which a vertical rupture is drawn as the others are."""
    line = Rupture.between(edge[0], edge[-1])
    lat, lon = edge.T
    sides = [
        geodesy.forward(lat, lon, line.strike + turn, _SLEEVE * line.length_km)
        for turn in (90, -90)
    ]
    ring = np.vstack([np.column_stack(sides[0]), np.column_stack(sides[1])[::-1]])
    return np.vstack([ring, ring[:1]])


def _band_outline(plane: Plane) -> FloatArray | None:
    """Return the ring through the edges of a wide rupture, which is quicker than its projection."""
    if len(plane.rows) != 2:
        return None
    top, bottom = np.array(plane.rows)[..., :2]
    ring = np.vstack([top, bottom[::-1], top[:1]])
    ring[:, 1] = geodesy.unwrap(ring[:, 1], ring[0, 1])
    shape = Polygon(ring)
    return ring if shape.is_valid and shape.area > _WIDE * shape.length**2 else None


def _rectangle_outline(plane: Plane) -> FloatArray | None:
    """Return the ring about a straight, plane rupture. A vertical one gets a narrow sleeve."""
    if len(plane.trace) != 2 or not plane.dip or plane.top_km is None or plane.bottom_km is None:
        return None
    frame = Frame(*plane.trace[0])
    ahead = frame.local(plane.trace[1])
    top = np.linspace(0, 1, _RECTANGLE_VERTICES)[:, None] * ahead
    if plane.dip == 90:
        return _sleeve(frame.geographic(top))
    width_km = (plane.bottom_km - plane.top_km) / np.tan(np.radians(plane.dip))
    to_the_right = np.array([-ahead[1], ahead[0]]) / np.hypot(*ahead)
    return frame.geographic(np.vstack([top, top[::-1] + width_km * to_the_right, top[:1]]))


def footprint(decay: Decay) -> Footprint:
    """Return the rupture as it is drawn. One that is only likely has an area, and no top edge."""
    if decay.from_surface is not None:
        surface = decay.from_surface.surface
        return Footprint(surface.top_edges, surface.projection)
    if decay.likely is not None:
        plane = decay.likely.plane
        if (ring := _band_outline(plane) if plane.rows else _rectangle_outline(plane)) is not None:
            return Footprint([], [[ring]])
        likely = completed([plane], decay.source.known).surface
        return Footprint([], likely.projection or [[_sleeve(edge)] for edge in likely.top_edges])
    line = decay.ellipses
    if line.are_circles:
        return Footprint([], [])
    along_km = np.linspace(-0.5, 0.5, 65) * line.length_km
    return Footprint(
        [np.column_stack(geodesy.forward(line.lat, line.lon, line.strike, along_km))], []
    )
