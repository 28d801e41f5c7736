"""A decay that depends on the direction from the epicentre, as about a likely rupture."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .decay import Decay
from .forecast import Forecast
from .geography.mesh import Mesh
from .geography.where import Where
from .ruptures.polar import RADII, read_polar
from .support.arrays import Array

_DRAFT_AZIMUTHS, _DRAFT_RINGS = 180, 4  # of the table of a draft; the rings to each node of RADII


@dataclass(frozen=True)
class DirectedDecay(Decay):
    """`distributions` gives the mean over all directions, by the distance from the epicentre.

    `departure` is what each direction adds to that, by azimuth, node of `RADII` and degree.
    """

    departure: Array = field(default_factory=lambda: np.zeros((1, 2, 12)))

    @property
    def is_radial(self) -> bool:
        return False

    @property
    def shape(self) -> Array:
        """The probabilities by azimuth, node of `RADII` and degree."""
        return self.distributions(RADII.values[: self.departure.shape[1]]) + self.departure

    def at(self, where: Where) -> Forecast:
        north_km, east_km = where.offsets_km(self.source.lat, self.source.lon, 0)
        if isinstance(where, Mesh) and where.is_draft:
            return self._draft(north_km, east_km)
        mean = super().at(where)
        probabilities = read_polar(self.departure, north_km, east_km).astype(
            north_km.dtype, copy=False
        )
        probabilities += mean.probabilities
        np.maximum(probabilities, 0, out=probabilities)
        return Forecast(probabilities, None, mean.warnings, lambda: mean.distance_km)

    def _draft(self, north_km: Array, east_km: Array) -> Forecast:
        """Give each pixel the nearest row of a small table, which is quick enough for a drag."""
        distance_km = np.sqrt(north_km * north_km + east_km * east_km)
        ring = (RADII.position(distance_km) * _DRAFT_RINGS).astype(np.intp)
        first, last = int(ring.min()), int(ring.max())
        rings_km = RADII.knee * np.expm1(
            (np.arange(first, last + 1) + 0.5) * RADII.step / _DRAFT_RINGS
        )
        azimuths = (np.arange(_DRAFT_AZIMUTHS)[:, None] + 0.5) * (
            2 * np.pi / _DRAFT_AZIMUTHS
        ) - np.pi
        table = read_polar(self.departure, rings_km * np.cos(azimuths), rings_km * np.sin(azimuths))
        table += self.distributions(rings_km)
        turn = (np.arctan2(east_km, north_km) + np.pi) * (_DRAFT_AZIMUTHS / (2 * np.pi))
        index = np.minimum(turn.astype(np.intp), _DRAFT_AZIMUTHS - 1) * len(rings_km) + ring - first
        return Forecast(table.reshape(-1, 12), index, self.warnings, distance_km)
