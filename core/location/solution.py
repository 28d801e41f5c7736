"""What the reports of one earthquake say of it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from shapely.geometry import MultiPolygon

from ..field import Field
from ..geography.clipping import cut_at_180
from ..geography.contours import positive_area
from ..geography.frame import Frame
from ..geography.geodesy import unwrap
from ..geography.grid import Grid
from ..models.base import Model
from ..source import Source
from ..support.arrays import FloatArray
from .curves import MAGNITUDES
from .posterior import Posterior

REGIONS = (0.5, 0.9)


@dataclass(frozen=True, eq=False)
class Solution:
    """`source` has a depth or a strike only if the reports constrain it.

    Positions are km on the `frame`, which lies about the strongest reports. `chances` are those of
    the instrumental epicentre at each node of the posterior's lattice.
    """

    source: Source
    model: Model
    field: Field
    frame: Frame
    posterior: Posterior
    chances: FloatArray
    i0: float
    gap: float  # the widest angle about the epicentre with no report, in degrees
    boxer: tuple[float, float]
    bakun_wentworth: Source
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def magnitude_chances(self) -> FloatArray:
        """Of each of the `MAGNITUDES`."""
        return self.posterior.by_magnitude

    @property
    def magnitude_sd(self) -> float:
        """The standard deviation of the magnitude."""
        deviations = MAGNITUDES - self.magnitude_chances @ MAGNITUDES
        return float(np.sqrt(self.magnitude_chances @ deviations**2))

    @property
    def radius90_km(self) -> float:
        """The radius about the solution that holds the true epicentre nine times in ten."""
        return self.posterior.radius_km(0.9, self.chances)

    def density(self, north_km: Any, east_km: Any) -> FloatArray:
        """The log of the chance for each km²."""
        lattice = self.posterior.lattice
        table = np.log(self.chances / lattice.areas_km2 + 1e-30).reshape(len(lattice.north_km), -1)
        between = RegularGridInterpolator(
            (lattice.north_km, lattice.east_km), table, "linear", False, -70
        )
        return between(np.stack([north_km, east_km], axis=-1))

    def level(self, share: float) -> float:
        """The `density` at the edge of the smallest region that holds this share."""
        densities = np.log(self.chances / self.posterior.lattice.areas_km2 + 1e-30)
        order = np.argsort(-densities)
        return float(
            np.interp(
                share, np.cumsum(self.chances[order]) - self.chances[order] / 2, densities[order]
            )
        )

    def holds(self, lat: float, lon: float, share: float = 0.9) -> bool:
        """Tell whether a point lies in the smallest region that has a `share` of the chance."""
        return bool(self.density(*self.frame.local([lat, lon])) >= self.level(share))

    def region(self, share: float) -> MultiPolygon:
        """In degrees."""
        reach_km = 2.5 * self.posterior.radius_km(share, self.chances)
        grid = replace(
            Grid.around(self.source.lat, self.source.lon, reach_km, reach_km), columns=120, rows=120
        )
        density = self.density(*grid.offsets_km(self.frame.lat, self.frame.lon, 0))
        return cut_at_180(positive_area(density - self.level(share), grid))

    def trade_off(self) -> tuple[FloatArray, FloatArray]:
        """Edges in km from the strongest reports, and the chances by ring and magnitude."""
        km = np.hypot(*self.posterior.lattice.places.T)
        reach_km = np.hypot(*self.posterior.middle) + self.posterior.radius_km(0.97) + 3
        edges = np.linspace(0, reach_km, 13)
        # Each node is shared among the rings that its cell reaches into.
        width = np.sqrt(self.posterior.lattice.areas_km2)
        shares = np.diff(
            np.clip((edges[:, None] - np.maximum(km - width / 2, 0)) / width, 0, 1), axis=0
        )
        return edges, shares @ self.posterior.chances.sum(axis=1)

    def record(self) -> dict[str, Any]:
        """Its row in a table of events."""
        source = self.source
        rival = self.bakun_wentworth
        return {
            "lat": source.lat,
            "lon": source.lon,
            "magnitude": source.magnitude,
            "magnitude_sd": round(self.magnitude_sd, 2),
            "radius90_km": round(self.radius90_km, 1),
            "magnitude_type": source.magnitude_type,
            "i0": self.i0,
            "depth_km": source.depth_km,
            "strike": source.strike,
            "survey": source.survey,
            "estimated": True,
            "i0_estimated": True,
            "reports": len(self.field.intensity),
            "gap": round(self.gap),
            "model": self.model.info.name,
            "boxer_lat": round(self.boxer[0], 4),
            "boxer_lon": round(float(unwrap(self.boxer[1])), 4),
            "bw_lat": rival.lat,
            "bw_lon": rival.lon,
            "bw_magnitude": rival.magnitude,
        }
