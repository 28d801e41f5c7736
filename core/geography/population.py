"""Where people live: the bundled estimate, and how a better count takes its place.

The estimate gives the people of each cell of 5', and how they are shared among its 16 parts.
`tools/build_people.py` makes it, and docs/methods.md gives its error.
"""

from __future__ import annotations

import io
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Protocol

import numpy as np
import pandas as pd

from ..support.arrays import Array, BoolArray, FloatArray
from ..support.messages import Message
from .countries import CELLS_PER_DEGREE, FOLDER, countries_at
from .grid import Grid
from .sites import Sites

FILE = FOLDER / "people.npz"
PARTS = 4  # to the side of a cell
TILE_CELLS = 120  # to the side of a tile, in which the parts' weights are kept
# A cell's byte n stands for 2 ** (n / PEOPLE_STEPS) - 1 people.
# A part's byte n stands for a weight of 2 ** -(n - 1), and 0 is the sea.
PEOPLE_STEPS = 6
PEOPLE_OF = np.exp2(np.arange(256) / PEOPLE_STEPS) - 1
WEIGHT_OF = np.append(0, np.exp2(-np.arange(255.0))).astype(np.float32)
_MOST_PIECES = 400_000  # into which a raster's cells are cut, for a grid that is finer


class Census(Protocol):
    """A count of people by place. `name` is what a result records of it."""

    @property
    def name(self) -> str: ...

    def residents(self, grid: Grid) -> Sites:
        """Return the people of each inhabited cell of a grid, at their own centre."""

    def covers(self, lat: FloatArray, lon: FloatArray) -> BoolArray:
        """Tell at which points it knows who lives there."""


class Tally:
    """Adds up people in the cells of a grid, and keeps track of their centre in each."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._sums = np.zeros((3, grid.size))

    def add(self, lat: FloatArray, lon: FloatArray, people: FloatArray) -> None:
        """Add those of the points that are on the grid."""
        grid = self._grid
        lon = grid.unwrap(np.nan_to_num(lon, posinf=0)) + np.where(np.isfinite(lon), 0, 1e3)
        row = np.floor((grid.north - lat) / grid.cell_height)
        column = np.floor((lon - grid.west) / grid.cell_width)
        inside = (row >= 0) & (row < grid.rows) & (column >= 0) & (column < grid.columns)
        cell = (row[inside] * grid.columns + column[inside]).astype(int)
        people = people[inside]
        for total, values in zip(self._sums, (people, people * lat[inside], people * lon[inside])):
            total += np.bincount(cell, values, grid.size)

    def add_raster(self, people: Array, north: float, west: float, step: float) -> None:
        """Add a raster whose square cells are `step` degrees wide, each evenly inhabited."""
        grid = self._grid
        pieces = np.ceil(step / min(grid.cell_height, grid.cell_width) - 1e-6)
        pieces = int(max(1, min(pieces, np.sqrt(_MOST_PIECES / max(people.size, 1)))))
        if pieces > 1:
            people = people.repeat(pieces, axis=0).repeat(pieces, axis=1) / pieces**2
        row, column = np.nonzero(people)
        step /= pieces
        self.add(north - (row + 0.5) * step, west + (column + 0.5) * step, people[row, column])

    def residents(self) -> Sites:
        people, lat, lon = self._sums[:, self._sums[0] > 0]
        return residents_at(lat / people, lon / people, people)


def residents_at(lat: FloatArray, lon: FloatArray, people: FloatArray) -> Sites:
    return Sites(lat, lon, pd.DataFrame({"population": people}), {"population": "population"})


def together(*groups: Sites) -> Sites:
    """Return several groups of residents as one."""
    parts = zip(*((each.lat, each.lon, each.population) for each in groups))
    return residents_at(*map(np.concatenate, parts))


@lru_cache(maxsize=1)
def _packed() -> np.lib.npyio.NpzFile:
    return np.load(io.BytesIO(FILE.read_bytes()))


@lru_cache(maxsize=1)
def _cell_bytes() -> Array:
    return _packed()["cells"]


@lru_cache(maxsize=64)
def _part_bytes(tile_row: int, tile_column: int) -> Array:
    name = f"{tile_row} {tile_column}"
    if name not in _packed().files:
        return np.zeros((TILE_CELLS * PARTS,) * 2, dtype=np.uint8)
    return _packed()[name]


def unpack_estimate() -> None:
    """Read the bundled people and countries now, rather than when they are first needed."""
    _cell_bytes()
    countries_at(np.zeros(1), np.zeros(1))


def _runs(first: int, last: int) -> Iterator[tuple[int, slice, slice]]:
    """Yield each tile in a run of cells, with its parts there as it and the run number them."""
    for tile in range(first // TILE_CELLS, (last - 1) // TILE_CELLS + 1):
        start = tile * TILE_CELLS
        ends = np.array([max(first, start), min(last, start + TILE_CELLS)])
        yield tile, slice(*(ends - start) * PARTS), slice(*(ends - first) * PARTS)


def _shared_among_parts(people: FloatArray, top: int, left: int) -> FloatArray:
    rows, columns = people.shape
    around = 360 * CELLS_PER_DEGREE // TILE_CELLS
    weights = np.zeros((rows * PARTS, columns * PARTS), dtype=np.float32)
    for down, across in product(_runs(top, top + rows), _runs(left, left + columns)):
        tile = _part_bytes(down[0], across[0] % around)
        weights[down[2], across[2]] = WEIGHT_OF[tile[down[1], across[1]]]
    by_cell = weights.reshape(rows, PARTS, columns, PARTS)
    each = people / np.maximum(by_cell.sum(axis=(1, 3)), 1e-9)
    return (by_cell * each[:, None, :, None]).reshape(weights.shape)


def is_land(lat: FloatArray, lon: FloatArray) -> BoolArray:
    """Tell which points are on land, to about 2 km. Antarctica and desert islands are not known."""
    steps = CELLS_PER_DEGREE * PARTS
    side = TILE_CELLS * PARTS
    rows, columns = ((90 - lat) * steps).astype(int), ((lon + 180) % 360 * steps).astype(int)
    tiles = rows // side * 100 + columns // side
    found = np.zeros(len(lat), dtype=bool)
    for tile in np.unique(tiles).tolist():
        own = tiles == tile
        found[own] = _part_bytes(*divmod(tile, 100))[rows[own] % side, columns[own] % side] > 0
    return found


class Estimate:
    """The bundled estimate, which covers the world."""

    name = "estimate"

    def residents(self, grid: Grid) -> Sites:
        edges = 90 - grid.north, grid.west + 180, 90 - grid.south, grid.east + 180
        cells = np.multiply(edges, CELLS_PER_DEGREE)
        top, left = np.floor(cells[:2] + 1e-6).astype(int)
        bottom, right = np.maximum(np.ceil(cells[2:] - 1e-6).astype(int), (top + 1, left + 1))
        right = min(right, left + 360 * CELLS_PER_DEGREE)
        stored = _cell_bytes()[top:bottom].take(np.arange(left, right), axis=1, mode="wrap")
        people = PEOPLE_OF[stored]
        step = 1 / CELLS_PER_DEGREE
        if people.any() and min(grid.cell_height, grid.cell_width) < 0.99 * step:
            people = _shared_among_parts(people, top, left)
            step = step / PARTS
        tally = Tally(grid)
        tally.add_raster(people, 90 - top / CELLS_PER_DEGREE, left / CELLS_PER_DEGREE - 180, step)
        return tally.residents()

    def covers(self, lat: FloatArray, lon: FloatArray) -> BoolArray:
        return np.ones(len(lat), dtype=bool)


ESTIMATE = Estimate()
CREDIT = Message(
    "People: estimated from GeoNames, NASA's night lights and Blue Marble, and World Bank totals."
)


@dataclass(frozen=True)
class Patched:
    """A count where it reaches, and another beyond it."""

    first: Census
    second: Census

    @property
    def name(self) -> str:
        return self.first.name

    def residents(self, grid: Grid) -> Sites:
        beyond = self.second.residents(grid)
        beyond = beyond.select(~self.first.covers(beyond.lat, beyond.lon))
        return together(self.first.residents(grid), beyond)

    def covers(self, lat: FloatArray, lon: FloatArray) -> BoolArray:
        return self.first.covers(lat, lon) | self.second.covers(lat, lon)


def shares_by_census(census: Census, residents: Sites, weights: FloatArray) -> dict[str, float]:
    """Return the sum of some weights over the residents that each part of a census has counted."""
    shares = {}
    while isinstance(census, Patched):
        is_first = census.first.covers(residents.lat, residents.lon)
        shares[census.first.name] = float(weights[is_first].sum())
        census = census.second
        weights = weights * ~is_first
    return {**shares, census.name: float(weights.sum())}
