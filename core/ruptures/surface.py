"""A rupture that is known at every depth, and the distances to it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from shapely.geometry import MultiPoint, Polygon
from shapely.ops import unary_union

from ..geography import geodesy
from ..geography.frame import Frame
from ..geography.mesh import Mesh
from ..geography.where import Where
from ..support.arrays import FloatArray
from .facets import Facets, simplified, triangles_of

_STEP_KM = 10.0  # between the vertices of a line that is drawn, so that it follows the geodesic


class Surface:
    """`grids` holds, for each plane, rows by columns of (latitude, longitude, depth in km).

    Distances are measured in a flat frame about its middle, at `lat` and `lon`.

    >>> from isoseist.core import Sites
    >>> wall = Surface([[[(0, 0, 4), (1, 0, 4)], [(0, 0, 15), (1, 0, 15)]]])
    >>> beside = Sites(0.5, 3 / 111.32)
    >>> wall.distance_km(beside).round(2), wall.projection_distance_km(beside).round(2)
    (array([5.]), array([3.]))
    """

    def __init__(self, grids: Sequence[Any]) -> None:
        self.grids = [np.array(grid, dtype=float) for grid in grids]
        corners = np.concatenate([grid.reshape(-1, 3) for grid in self.grids])
        first = Frame(*corners[0, :2])
        flat = first.local(corners[:, :2])
        lat, lon = first.geographic((flat.min(axis=0) + flat.max(axis=0)) / 2)
        self.lat, self.lon = float(lat), float(geodesy.unwrap(lon))
        self.top_km, self.bottom_km = float(corners[:, 2].min()), float(corners[:, 2].max())
        self._frame = Frame(self.lat, self.lon)
        self._local = [self._frame.local(grid) for grid in self.grids]

    @property
    def half_side_km(self) -> float:
        """Of the square about its middle that holds it."""
        return max(float(np.abs(grid[..., :2]).max()) for grid in self._local)

    @cached_property
    def _facets(self) -> Facets:
        return Facets(self._local)

    @cached_property
    def _flattened(self) -> Facets:
        return Facets([grid * [1, 1, 0] for grid in self._local])

    def _measured(self, facets: Facets, where: Where) -> FloatArray:
        is_draft = isinstance(where, Mesh) and where.is_draft
        km = facets.distance_km(*where.offsets_km(self.lat, self.lon, 0), is_draft)
        return km.astype(float) if km.ndim == 1 else km

    def distance_km(self, where: Where) -> FloatArray:
        """From the ground to the nearest point of the rupture."""
        return self._measured(self._facets, where)

    def projection_distance_km(self, where: Where) -> FloatArray:
        """Along the ground to the area above the rupture (Joyner & Boore 1981)."""
        return self._measured(self._flattened, where)

    def has_corner_within(self, lat: float, lon: float, km: float) -> bool:
        """Along the ground. It settles most doubts with no need for the exact distance."""
        place = self._frame.local(np.array([[lat, lon]]))
        return any((np.linalg.norm(g[..., :2] - place, axis=-1) <= km).any() for g in self._local)

    @property
    def top_edges(self) -> list[FloatArray]:
        """Lines of (latitude, longitude) to draw. Longitudes run on past 180 degrees."""
        return [self._drawn(grid[0, :, :2]) for grid in self._local]

    @cached_property
    def projection(self) -> list[list[FloatArray]]:
        """The area above it, likewise: the rings of each part. A vertical plane has none."""
        corners = np.concatenate([triangles_of(simplified(grid)) for grid in self._local])
        triangles = (MultiPoint(each[:, :2]).convex_hull for each in corners)
        area = unary_union([each.buffer(1e-3, 1) for each in triangles if each.area > 1e-3])
        parts = getattr(area.simplify(0.005), "geoms", None) or [area.simplify(0.005)]
        return [
            [self._drawn(np.array(ring.coords)) for ring in (part.exterior, *part.interiors)]
            for part in parts
            if isinstance(part, Polygon) and part.area > 0.005 * part.length
        ]

    def _drawn(self, line: FloatArray) -> FloatArray:
        parts = [
            np.linspace(a, b, int(np.hypot(*(b - a)) / _STEP_KM) + 1, endpoint=False)
            for a, b in zip(line, line[1:])
        ]
        return self._frame.geographic(np.concatenate([*parts, line[-1:]]))


@dataclass(frozen=True)
class SurfaceDistance:
    """The distance that a model sees: to the "rupture", or to its "projection"."""

    surface: Surface
    kind: str
    are_circles = False

    @property
    def lat(self) -> float:
        return self.surface.lat

    @property
    def lon(self) -> float:
        return self.surface.lon

    @property
    def least_km(self) -> float:
        """No place on the ground is nearer."""
        return max(self.surface.top_km, 0) if self.kind == "rupture" else 0.0

    def distance_km(self, where: Where) -> FloatArray:
        if self.kind == "rupture":
            return self.surface.distance_km(where)
        return self.surface.projection_distance_km(where)
