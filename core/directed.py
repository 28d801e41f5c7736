"""A decay that depends on the direction from the epicentre, as about a likely rupture."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from .decay import Decay
from .forecast import Forecast
from .geography.mesh import Mesh
from .geography.sites import Sites
from .geography.where import Where
from .ruptures.polar import RADII, add_polar
from .support.arrays import Array
from .support.matrices import matmul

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
        if isinstance(where, Sites):  # whose geodesics are too slow to work out twice
            distance_km = np.hypot(north_km, east_km)
            mean = self.by_distance(distance_km)
            mean.warnings += self.distance_warnings(distance_km)
        else:
            mean = super().at(where)
        # On a grid one degree follows another in memory, which makes its summaries quick.
        probabilities = mean.bands(lambda each: each.probabilities.astype(north_km.dtype))
        add_polar(self.departure, north_km, east_km, probabilities)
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
        in_view = self.departure[:, : last // _DRAFT_RINGS + 2].astype(np.float32, copy=False)
        azimuths, radii, _ = in_view.shape
        by_azimuth = matmul(_draft_weights(azimuths), in_view.reshape(azimuths, -1))
        by_radius = by_azimuth.reshape(-1, radii, 12).swapaxes(0, 1).reshape(radii, -1)
        to_rings = replace(RADII, count=radii).read(np.eye(radii, dtype=np.float32), rings_km)
        table = matmul(to_rings, by_radius).reshape(len(rings_km), _DRAFT_AZIMUTHS, 12)
        table += self.distributions(rings_km).astype(np.float32)[:, None]
        turn = (np.arctan2(east_km, north_km) + np.pi) * (_DRAFT_AZIMUTHS / (2 * np.pi))
        index = np.minimum(turn.astype(np.intp), _DRAFT_AZIMUTHS - 1)
        index += (ring - first) * _DRAFT_AZIMUTHS
        return Forecast(table.reshape(-1, 12), index, self.warnings, distance_km)


@cache
def _draft_weights(azimuths: int) -> Array:
    """Return the matrix that interpolates from even azimuths to those of a draft.

    The given ones start at north. A draft's are the middles of sectors that start at south.
    """
    turns = (np.arange(_DRAFT_AZIMUTHS)[:, None] + 0.5) / _DRAFT_AZIMUTHS - 0.5
    apart = (turns - np.arange(azimuths) / azimuths + 0.5) % 1 - 0.5
    weights = np.maximum(1 - np.abs(apart) * azimuths, 0)
    return (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)
