"""What the shapes of likely ruptures add to the sum of their round forecasts.

A shape's departure from the round forecast changes ever more slowly with distance.
So on a grid it is read in a stack of ever coarser lattices, each only near its earthquake.
Each lattice holds what the next coarser one misses, and the stack is added up once at the end.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..geography import geodesy
from ..geography.grid import Grid
from ..ruptures.polar import RADII, read_polar
from ..support.arrays import Array, FloatArray
from ..support.progress import Progress

_COARSEST = 24  # steps across the grid, at most
# At r km, steps of h km cost at most about this share of the departure, times h / r.
_ROUGHNESS = 0.5
_UNIT = 2**-15  # of a kept departure, which is a whole number of two bytes
_TAILS = np.tri(12, dtype=np.float32)


class Departure(NamedTuple):
    """`table` has what an earthquake's shape adds to P(I >= k), by azimuth, radius and degree.

    It counts in `_UNIT`.
    """

    lat: float
    lon: float
    table: Array

    @classmethod
    def of(cls, lat: float, lon: float, probabilities: Array) -> Departure:
        """From the departure of P(I = k). It is kept only as far out as it matters."""
        table = np.rint(probabilities @ (_TAILS / _UNIT)).astype(np.int16)
        last = np.flatnonzero(table.any(axis=(0, 2))).max(initial=0)
        return cls(lat, lon, table[:, : last + 2].copy())

    def at(self, xyz_km: FloatArray) -> Array:
        """Return it by place and degree, at geocentric places of shape (3, places)."""
        chords_km = xyz_km - geodesy.geocentric_km(self.lat, self.lon)[:, None]
        offsets_km = geodesy.chord_offsets_km(self.lat, self.lon, 0, chords_km.astype(np.float32))
        return _UNIT * read_polar(self.table, *offsets_km)


def _doubled(values: Array) -> Array:
    """Return a lattice with a node between each two, by linear interpolation."""
    for _ in range(2):
        finer = np.repeat(values, 2, axis=0)[:-1]
        finer[1::2] = (values[:-1] + values[1:]) / 2
        values = finer.swapaxes(0, 1)
    return values


def departures_over(
    grid: Grid,
    departures: Sequence[Departure],
    rates: FloatArray,
    slack: FloatArray | float,
    progress: Progress,
) -> Array:
    """Return the sum of the departures times their rates, by row, column and degree.

    Interpolation may cost each earthquake a yearly rate of `slack`, which may go by degree.
    """
    cell_km = np.multiply(
        geodesy.km_per_degree(max(abs(grid.lats))), (grid.cell_height, grid.cell_width)
    )
    levels = max(0, int(np.ceil(np.log2(max(grid.shape) / _COARSEST))))
    # The steps of the coarsest lattice, rounded up.
    shape = -(-np.maximum(np.array(grid.shape) - 1, 1) // 2**levels)
    stack = [np.zeros((*(shape * 2**n + 1), 12), dtype=np.float32) for n in range(levels + 1)]
    north, west, middle_lon = grid.lats[0], grid.lons[0], grid.lons.mean()
    for number, (each, rate) in enumerate(zip(departures, rates)):
        progress(number / len(rates))
        table = each.table.astype(np.float32) * np.float32(rate * _UNIT)
        radii_km = RADII.values[: table.shape[1]]
        slacks = (np.abs(table).max(axis=0) / slack).max(axis=1)
        slacks_per_km = _ROUGHNESS * slacks / (radii_km + 1e-3)
        place = np.array(
            [
                (north - each.lat) / grid.cell_height,
                (geodesy.unwrap(each.lon, middle_lon) - west) / grid.cell_width,
            ]
        )
        first = np.zeros(2, dtype=int)
        last = shape
        known = None
        for level, total in enumerate(stack):
            step = 2 ** (levels - level)
            rows, columns = (np.arange(a, b + 1) * step for a, b in zip(first, last))
            lats = np.maximum(north - rows * grid.cell_height, -90)
            lons = west + columns * grid.cell_width
            offsets = geodesy.lattice_offsets_km(each.lat, each.lon, 0, lats, lons)
            values = read_polar(table, *offsets)
            own = total[first[0] : last[0] + 1, first[1] : last[1] + 1]
            own += values if known is None else values - known
            rough_km = radii_km[slacks_per_km * step * cell_km[0] > 1].max(initial=0)
            window = 1.15 * rough_km / (step * np.maximum(cell_km, 1e-3)) + 1
            low = np.maximum(np.floor(place / step - window).astype(int), first)
            high = np.minimum(np.ceil(place / step + window).astype(int), last)
            if (low >= high).any():
                break
            top, left = low - first
            bottom, right = high - first + 1
            first = 2 * low
            last = 2 * high
            known = _doubled(values[top:bottom, left:right])
    whole = stack[0]
    for finer in stack[1:]:
        whole = _doubled(whole) + finer
    return whole[: grid.rows, : grid.columns]
