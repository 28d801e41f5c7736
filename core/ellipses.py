"""The distance that a model sees: circles about an epicentre, or ellipses about a rupture."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .geography import geodesy
from .geography.where import Where
from .source import Source
from .support.arrays import FloatArray

_NEWTON_TOLERANCE = 1e-3  # on the last relative step; the error left is about its square


def azzaro_distance_km(
    along_km: FloatArray, across_km: FloatArray, length_km: float, width_km: float
) -> FloatArray:
    """The semi-minor axis d of the ellipse through a site (Azzaro et al. 2013).

    The first ellipse has the rupture as its major axis and `width_km` as its semi-minor axis;
    later ones add equally to both. With c = length / 2 - width, d solves
    along² / (d + c)² + across² / d² = 1. Inside the first ellipse the plane is squeezed evenly.
    """
    excess = length_km / 2 - width_km
    u2 = along_km * along_km
    v2 = across_km * across_km
    inner = np.sqrt(u2 * (2 * width_km / length_km) ** 2 + v2)
    inside = inner <= width_km
    # Newton's method on 1 / sqrt(left side), which is concave and nearly straight in d, climbs
    # from this lower bound to the root without overshooting. Sites inside are given a dummy root.
    v2 = np.where(inside, (2 * width_km) ** 2, v2)
    d = np.maximum(np.maximum(np.sqrt(u2 + v2) - excess, np.sqrt(v2)), width_km)
    while True:
        major = d + excess
        first, second = u2 / (major * major), v2 / (d * d)
        total = first + second
        step = total * (np.sqrt(total) - 1) / (first / major + second / d)
        d += step
        if not (step > _NEWTON_TOLERANCE * d).any():
            return np.where(inside, inner, d)


def confocal_distance_km(
    along_km: FloatArray, across_km: FloatArray, length_km: float
) -> FloatArray:
    """The semi-minor axis of the ellipse through a site that has the tips as its foci."""
    v2 = across_km * across_km
    half_gap = (along_km * along_km + v2 - (length_km / 2) ** 2) / 2
    root = np.sqrt(half_gap * half_gap + v2 * (length_km / 2) ** 2)
    # Two forms of one root, each where it does not cancel.
    near = v2 * (length_km / 2) ** 2 / np.maximum(root - half_gap, 1e-20)
    return np.sqrt(np.where(half_gap > 0, half_gap + root, near))


@dataclass(frozen=True)
class Ellipses:
    """The lines of equal distance about a source. With `kind` "none" they are circles."""

    lat: float
    lon: float
    kind: str = "none"
    strike: float = 0.0
    length_km: float = 0.0
    width_km: float = 0.0

    @classmethod
    def about(cls, source: Source, kind: str, width_km: float) -> Ellipses:
        """Circles for a point, and for a rupture too short to hold Azzaro's first ellipse."""
        rupture = source.rupture
        if (
            rupture is None
            or kind == "none"
            or (kind == "azzaro" and rupture.length_km <= 2 * width_km)
        ):
            return cls(source.lat, source.lon)
        return cls(rupture.lat, rupture.lon, kind, rupture.strike, rupture.length_km, width_km)

    @property
    def are_circles(self) -> bool:
        return self.kind == "none"

    def distance_km(self, where: Where) -> FloatArray:
        if self.are_circles:
            return where.distance_km(self.lat, self.lon)
        along, across = where.offsets_km(self.lat, self.lon, self.strike)
        if self.kind == "confocal":
            return confocal_distance_km(along, across, self.length_km)
        return azzaro_distance_km(along, across, self.length_km, self.width_km)

    def semi_major_km(self, distance_km: float) -> float:
        half_length = self.length_km / 2
        if self.kind != "azzaro":
            return float(np.hypot(distance_km, half_length))
        if distance_km < self.width_km:
            return distance_km * half_length / self.width_km
        return distance_km + half_length - self.width_km

    def outline(self, distance_km: float, vertices: int = 360) -> tuple[FloatArray, FloatArray]:
        """Latitudes and longitudes of the line at this distance, clockwise."""
        angle = np.linspace(0, 2 * np.pi, vertices, endpoint=False)
        along, across = self.semi_major_km(distance_km) * np.cos(angle), distance_km * np.sin(angle)
        azimuth = self.strike + np.degrees(np.arctan2(across, along))
        return geodesy.forward(self.lat, self.lon, azimuth, np.hypot(along, across))
