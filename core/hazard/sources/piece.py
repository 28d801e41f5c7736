"""A part of a source that is small enough for one flat map, and for one forecast of each size."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Callable, NamedTuple

import numpy as np

from ...geography.frame import Frame
from ...ruptures.plane import Plane
from ...seismicity import SeismicSource
from ...source import Source
from ...support.arrays import Array, FloatArray
from .responses import Responses, Tables, fine_rows, refined

_KEPT_FINE = 256  # earthquakes whose refined tables a piece keeps, of 120 kB each


class SeenRuptures(NamedTuple):
    """Some ruptures of one size that share a table, as some places see them.

    Attributes:
        table: The `refined` P(I >= k).
        distance_km: By rupture and place, as the model measures it.
        rates: The earthquakes a year of each rupture.
        scenario: Gives the rupture of a number as an earthquake.
    """

    size: float
    table: Array
    distance_km: Array
    rates: FloatArray
    scenario: Callable[[int], Source]

    @property
    def chances(self) -> Array:
        """P(I >= k) by rupture, place and degree."""
        return self.table.take(fine_rows(self.distance_km), axis=0)

    def summed(self) -> Array:
        """Return the yearly rate of at least each degree, by place."""
        flat = self.chances.reshape(len(self.rates), -1)
        return (self.rates.astype(np.float32) @ flat).reshape(-1, 12)


class Piece(ABC):
    """Places are given to it in km `ahead` of its middle along the `azimuth`, and to the `right`.

    It is made for one sum and then let go, with all that it has worked out.

    Attributes:
        box: The least and the greatest of those two coordinates within the piece, as two rows.
        step_km: The spacing of a lattice that follows its hazard closely.
        margin: The steps by which each of its lattices reaches beyond it.
    """

    box: FloatArray
    step_km: float
    margin = 24

    def __init__(
        self, source: SeismicSource, responses: Responses, frame: Frame, azimuth: float = 0.0
    ) -> None:
        self.source = source
        self.responses = responses
        self.frame = frame
        self.azimuth = azimuth
        self.fine_tables = lru_cache(_KEPT_FINE)(partial(_fine_tables, source, responses, frame))

    def gap_km(self, ahead: Array, right: Array) -> Array:
        """Return how far each place lies outside the `box`, along its farther axis."""
        (back, left), (front, edge) = self.box.tolist()
        outside = np.maximum(np.maximum(back - ahead, ahead - front), left - right)
        return np.maximum(np.maximum(outside, right - edge), 0)

    def earthquake(self, size: float, depth_km: float | None) -> Source:
        """Return an earthquake of the source in the middle of the piece, with no rupture."""
        return earthquake_of(self.source, self.frame, size, depth_km)

    def plane_of(self, corners: FloatArray) -> Plane:
        """Return the plane through rows of corners, each as km ahead, right and down."""
        rows = self.frame.geographic(turned(corners, -self.azimuth))
        return Plane(rows=rows.round(5).tolist())

    @abstractmethod
    def ruptures(self, step_km: float, ahead: Array, right: Array) -> Iterator[SeenRuptures]:
        """Yield all its ruptures, in as much detail as a lattice of `step_km` needs."""

    @abstractmethod
    def places_at_once(self, step_km: float) -> int:
        """Return for how many places the distances to its ruptures fit in a few megabytes."""

    def at(self, step_km: float, ahead: Array, right: Array) -> Array:
        """Return the rates by place and degree, added up rupture by rupture."""
        total = np.zeros((len(ahead), 12), dtype=np.float32)
        at_once = max(1, self.places_at_once(step_km))
        for rows in (slice(n, n + at_once) for n in range(0, len(ahead), at_once)):
            for some in self.ruptures(step_km, ahead[rows], right[rows]):
                total[rows] += some.summed()
        return total

    def is_quicker_at(self, places: int, nodes: int) -> bool:
        """Whether `at` so many places is quicker than `on_lattice` of so many nodes."""
        return places <= nodes

    def on_lattice(self, step_km: float, aheads: FloatArray, rights: FloatArray) -> Array:
        """Return the rates by row, column and degree, at whole multiples of `step_km`."""
        ahead, right = np.meshgrid(np.float32(aheads), np.float32(rights), indexing="ij")
        return self.at(step_km, ahead.ravel(), right.ravel()).reshape(*ahead.shape, 12)


def turned(corners: FloatArray, angle: float) -> FloatArray:
    """Return corners in axes that are turned clockwise by an angle in degrees."""
    cosine, sine = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return corners @ np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])


def earthquake_of(
    source: SeismicSource, frame: Frame, size: float, depth_km: float | None
) -> Source:
    """Return an earthquake of a source at the middle of a frame, with no rupture."""
    if source.measure == "i0":
        return Source(frame.lat, frame.lon, i0=size, depth_km=depth_km)
    return Source(
        frame.lat,
        frame.lon,
        magnitude=float(size),
        depth_km=depth_km,
        magnitude_type=source.magnitude_type,
        setting=source.setting,
    )


def _fine_tables(
    source: SeismicSource, responses: Responses, frame: Frame, size: float, depth_km: float | None
) -> Tables:
    """It is no method, since a piece that its own cache held would not be freed at once."""
    tables = responses.tables(
        earthquake_of(source, frame, size, depth_km), bool(source.style.planes)
    )
    return {kind: refined(table) for kind, table in tables.items()}
