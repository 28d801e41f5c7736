"""A grid's sum in nested tiles: a distant earthquake is read at a few nodes and interpolated."""

from __future__ import annotations

from functools import lru_cache
from typing import Callable, NamedTuple

import numpy as np

from ..geography import geodesy
from ..geography.grid import Grid
from ..support.arrays import Array, FloatArray, IntArray
from ..support.matrices import matmul
from ..support.progress import Progress
from ..support.sampling import cubic_weights

SIDES = (256, 128, 64, 32)  # of the tiles, in cells
_STEPS = 8  # between the nodes, across a tile
_NEAREST = 3  # steps: no earthquake is interpolated from closer
_AT_ONCE = 90_000  # readings, which stay in the processor's cache

# From earthquakes, their squared chords by place, and where groups of them start: the sums.
AddUp = Callable[[IntArray, Array, IntArray], list[Array]]


class Pairs(NamedTuple):
    """Earthquakes, each with the first row and column of a tile. Those of one tile are together."""

    top: IntArray
    left: IntArray
    event: IntArray

    def select(self, rows: Array | slice) -> Pairs:
        return Pairs(*(each[rows] for each in self))

    def quartered(self, side: int, grid: Grid) -> Pairs:
        """The same earthquakes, with those tiles of half the side that are on the grid."""
        top = (self.top + np.array([[0], [0], [1], [1]]) * (side // 2)).ravel()
        left = (self.left + np.array([[0], [1], [0], [1]]) * (side // 2)).ravel()
        inside = (top < grid.rows) & (left < grid.columns)
        return Pairs(top, left, np.tile(self.event, 4)).select(inside)

    @property
    def starts(self) -> IntArray:
        is_new = np.diff(self.top, prepend=-1) | np.diff(self.left, prepend=-1)
        return np.flatnonzero(is_new)


def step_km(grid: Grid, side: int) -> float:
    lat_km, lon_km = geodesy.km_per_degree(float(np.clip(0, grid.south, grid.north)))
    return side / _STEPS * max(lat_km * grid.cell_height, lon_km * grid.cell_width)


def smooth_from_km(
    values: Array, chords_km: FloatArray, step: float, allowed: FloatArray
) -> FloatArray:
    """For each table, the distance beyond which a cubic through nodes `step` apart is `allowed`."""
    tried = chords_km[chords_km >= _NEAREST * step][::2]
    tried = tried[tried < 60 * step]
    if not tried.size:
        return np.full(len(values), _NEAREST * step)
    weights = np.zeros((len(tried), len(chords_km)), dtype=np.float32)
    for offset, weight in zip((-1.5, -0.5, 0, 0.5, 1.5), np.array([-1, 9, -16, 9, -1]) / 16):
        place = np.interp(tried + offset * step, chords_km, np.arange(len(chords_km)) * (1 - 1e-9))
        below = place.astype(int)
        weights[range(len(tried)), below] += weight * (below + 1 - place)
        weights[range(len(tried)), below + 1] += weight * (place - below)
    first, last = np.flatnonzero(weights.any(axis=0))[[0, -1]]
    errors = weights[:, first : last + 1] @ values[:, first : last + 1]
    return np.append(_NEAREST * step, tried + step)[rows_until_small(errors, allowed)]


def rows_until_small(tables: Array, small: FloatArray | float) -> IntArray:
    """Return for each table how many rows there are up to the last with a value that is not small.

    Args:
        tables: With shape (tables, rows, degrees).
        small: One limit for all, one for each table, or one for each table and degree.
    """
    limits = np.array(small, dtype=np.float32, ndmin=1)
    is_large = (np.abs(tables) > limits.reshape(len(limits), 1, -1)).reshape(len(tables), -1)
    after = is_large[:, ::-1].argmax(axis=1) // tables.shape[2]
    return np.where(is_large.any(axis=1), tables.shape[1] - after, 0)


@lru_cache(maxsize=len(SIDES))
def _cubic(side: int) -> Array:
    """From the nodes of a tile's side, with one more at each end, to its cells."""
    below, past = np.divmod(np.arange(side) * _STEPS / side, 1)
    weights = np.zeros((side, _STEPS + 3), dtype=np.float32)
    np.put_along_axis(weights, below.astype(int)[:, None] + range(4), cubic_weights(past), axis=1)
    return weights


class _Sum:
    """The total so far. Tiles may reach past the grid's edges."""

    def __init__(self, grid: Grid, lat: FloatArray, lon: FloatArray, add_up: AddUp) -> None:
        self.grid = grid
        self.lat = lat
        self.lon = lon
        self.add_up = add_up
        self.total = np.zeros((*grid.shape, 12), dtype=np.float32)

    def chords(self, pairs: Pairs, nodes: IntArray) -> geodesy.ChordTerms:
        """By node along a side of the tile, and pair."""
        grid = self.grid
        tops, tile = np.unique(pairs.top, return_inverse=True)
        lats = grid.north - (tops + nodes[:, None] + 0.5) * grid.cell_height
        lons = grid.west + (pairs.left + nodes[:, None] + 0.5) * grid.cell_width
        return geodesy.chord_terms(self.lat[pairs.event], self.lon[pairs.event], lats, lons, tile)

    def add(self, pairs: Pairs, side: int, nodes: IntArray, progress: Progress) -> None:
        """Read the earthquakes at these nodes of their tiles, and spread that over the cells."""
        size = len(nodes)
        at_once = _AT_ONCE // len(nodes) ** 2
        for first in range(0, len(pairs.event), at_once):
            progress(first / len(pairs.event))
            some = pairs.select(slice(first, first + at_once))
            by_row, scale, by_column = self.chords(some, nodes)
            squared = scale[:, None] * by_column
            squared += by_row[:, None]
            starts = some.starts
            sums = self.add_up(some.event, squared.reshape(size**2, -1), starts)
            for top, left, values in zip(some.top[starts], some.left[starts], sums):
                tile = self.total[top : top + side, left : left + side]
                height, width, _ = tile.shape
                values = values.reshape(size, size, 12)
                if size == side:
                    tile += values[:height, :width]
                else:
                    across = (_cubic(side)[:width] @ values).reshape(size, -1)
                    tile += matmul(_cubic(side)[:height], across).reshape(tile.shape)


def tiled_sum(
    grid: Grid,
    lat: FloatArray,
    lon: FloatArray,
    events: IntArray,
    smooth_km: Callable[[float], FloatArray],
    add_up: AddUp,
    progress: Progress,
) -> FloatArray:
    """Of some `events` among the epicentres, by cell and degree.

    `smooth_km` says from how far each may be interpolated between nodes that are so many km apart.
    """
    work = _Sum(grid, lat, lon, add_up)
    tops, lefts = (np.arange(0, length, SIDES[0]) for length in grid.shape)
    pairs = Pairs(*(each.ravel() for each in np.meshgrid(tops, lefts, events, indexing="ij")))
    steps = []
    for side in SIDES:
        nodes = np.arange(-1, _STEPS + 2) * (side // _STEPS)
        by_row, scale, by_column = work.chords(pairs, nodes[1:-1])
        nearest = (by_row + scale * by_column.min(axis=0)).min(axis=0)
        is_far = nearest >= smooth_km(step_km(grid, side))[pairs.event] ** 2
        steps.append((pairs.select(is_far), side, nodes))
        pairs = pairs.select(~is_far)
        if side != SIDES[-1]:
            pairs = pairs.quartered(side, grid)
    steps.append((pairs, SIDES[-1], np.arange(SIDES[-1])))
    ends = np.cumsum([1, *(len(pairs.event) * len(nodes) ** 2 for pairs, _, nodes in steps)])
    for step, start, end in zip(steps, ends / ends[-1], ends[1:] / ends[-1]):
        work.add(*step, progress.part(start, end))
    return work.total.reshape(-1, 12)
