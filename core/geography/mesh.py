"""The pixels of a map in any projection, as positions at which to forecast."""

from __future__ import annotations

import numpy as np

from ..support.arrays import FloatArray
from . import geodesy


class Mesh:
    """`rows` by `columns` pixels, from the latitudes and longitudes of a coarse lattice over them.

    The lattice's outer nodes are the map's edges; one that is off the Earth is NaN. Positions are
    interpolated as geocentric vectors, which are smooth across 180 degrees and the poles.
    """

    def __init__(
        self, lat: FloatArray, lon: FloatArray, rows: int, columns: int, is_draft: bool = False
    ) -> None:
        self.is_draft = is_draft
        nodes = geodesy.geocentric_km(lat, lon)
        is_lost = np.isnan(nodes[0])
        self._origin = np.zeros(3) if is_lost.all() else np.nanmean(nodes, axis=(1, 2))
        down = _weights(rows, lat.shape[0])
        across = _weights(columns, lat.shape[1]).T
        offsets = np.nan_to_num(nodes - self._origin[:, None, None]).astype(np.float32)
        self._xyz = np.array([down @ axis @ across for axis in offsets])
        self.on_earth = down @ is_lost.astype(np.float32) @ across == 0
        self.lat, self.lon = geodesy.geographic(self._xyz + self._origin.astype("f")[:, None, None])

    def _from(self, lat: float, lon: float) -> FloatArray:
        start = geodesy.geocentric_km(lat, lon) - self._origin
        return self._xyz - start.astype(np.float32)[:, None, None]

    def distance_km(self, lat: float, lon: float) -> FloatArray:
        chords = self._from(lat, lon)
        return geodesy.arc_km(np.einsum("krc,krc->rc", chords, chords) * 0.25, lat)

    def offsets_km(self, lat: float, lon: float, azimuth: float) -> tuple[FloatArray, FloatArray]:
        return geodesy.chord_offsets_km(lat, lon, azimuth, self._from(lat, lon))


def _weights(pixels: int, nodes: int) -> FloatArray:
    """Linear interpolation from evenly spaced nodes to pixel centres, as a matrix."""
    position = (np.arange(pixels) + 0.5) / pixels * (nodes - 1)
    return np.maximum(0, 1 - np.abs(position[:, None] - np.arange(nodes))).astype(np.float32)
