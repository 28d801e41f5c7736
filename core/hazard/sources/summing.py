"""The sum over the pieces of some sources, at sites or on a grid, in bounded memory.

The hazard of a piece changes ever more slowly with the distance from it.
So it is worked out on nested lattices, each three times as coarse and as wide as the last.
A place reads the logarithm of its rates from the finest lattice that holds it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geography import geodesy
from ...geography.frame import Frame
from ...geography.grid import Grid
from ...geography.sites import Sites
from ...seismicity import SeismicSource
from ...support.arrays import Array, FloatArray
from ...support.progress import Progress
from ..rates import Places, as_sites
from . import fault, patch
from .piece import Piece
from .responses import LEAST, REACH_KM, Responses

RELATIVE_TOLERANCE = 0.03  # as a share of a rate above 1 in 100,000 a year, against the plain sum
_COARSER = 3  # each lattice than the one before
_STRIDE = 4  # cells of a grid, between those at which a distant piece is read
_NEAR = 0.75  # strides for each step of a piece's margin, within which it is read at every cell
_MANY_CELLS = 40_000


class SourceJob(NamedTuple):
    """Some pieces to add up at some places. A `Patch` explains the `power`."""

    tiles: Sequence[SeismicSource]
    responses: Responses
    where: Places
    is_exact: bool = False
    power: int = 1


def piece_of(tile: SeismicSource, responses: Responses, power: int = 1) -> Piece:
    """Return a fault, or a tile of another source, ready to be added up."""
    return fault.Fault(tile, responses) if tile.planes else patch.Patch(tile, responses, power)


def frame_of(tile: SeismicSource) -> Frame:
    """Return the flat map about the middle of a piece, at which the model is asked."""
    return fault.frame_of(tile)[0] if tile.planes else patch.frame_of(tile)


def offsets_km(piece: Piece, sites: Sites) -> tuple[Array, Array]:
    """Return how far some sites lie ahead of a piece's middle, and to its right."""
    ahead, right = sites.offsets_km(piece.frame.lat, piece.frame.lon, piece.azimuth)
    return ahead.astype(np.float32), right.astype(np.float32)


def levels(piece: Piece, gap_km: Array) -> Array:
    """Return which lattice serves places that lie so far outside a piece, from 0 for the finest."""
    margins = np.maximum(gap_km / (piece.margin * piece.step_km), 1)
    return np.ceil(np.log(margins) / np.log(_COARSER)).astype(np.intp)


def step_km(piece: Piece, level: int) -> float:
    """Return the spacing of one of a piece's lattices."""
    return piece.step_km * _COARSER**level


class _Lattices:
    """The lattices of one piece, each made when it is first needed."""

    def __init__(self, piece: Piece) -> None:
        self._piece = piece
        self._logs: dict[int, Array] = {}

    def at(self, ahead: Array, right: Array) -> Array:
        """Return the rates at some places, with the degrees as a new last axis."""
        gap_km = self._piece.gap_km(ahead, right)
        level = np.where(gap_km <= REACH_KM, levels(self._piece, gap_km), -1)
        total = np.zeros((*ahead.shape, 12), dtype=np.float32)
        for number in range(max(level.min(initial=99), 0), level.max(initial=-1) + 1):
            if (own := level == number).any():
                total[own] = self._read(number, ahead[own], right[own])
        return total

    def _read(self, level: int, ahead: Array, right: Array) -> Array:
        piece = self._piece
        step = step_km(self._piece, level)
        first = np.floor(piece.box[0] / step) - piece.margin - 1
        last = np.ceil(piece.box[1] / step) + piece.margin + 1
        rows, columns = (last - first + 1).astype(int)
        if level not in self._logs:
            if piece.is_quicker_at(len(ahead), rows * columns):
                return piece.at(step, ahead, right)
            nodes = (step * np.arange(low, high + 1) for low, high in zip(first, last))
            rates = np.maximum(piece.on_lattice(step, *nodes), LEAST)
            self._logs[level] = np.log(rates.astype(np.float32)).reshape(-1, 12)
        row, down = np.divmod(ahead / np.float32(step) - np.float32(first[0]), 1)
        column, across = np.divmod(right / np.float32(step) - np.float32(first[1]), 1)
        node = row.astype(np.intp) * columns + column.astype(np.intp)
        logs = self._logs[level]
        upper, lower = (
            _between(logs.take(each, axis=0), logs.take(each + 1, axis=0), across[:, None])
            for each in (node, node + columns)
        )
        return np.exp(_between(upper, lower, down[:, None]))


def _between(first: Array, second: Array, share: Array) -> Array:
    """Interpolate along a straight line. `second` is overwritten."""
    second -= first
    second *= share
    second += first
    return second


def _filled_in(coarse: Array) -> Array:
    """Return values at every cell from those at each `_STRIDE`, less the last row and column."""
    shares = (np.arange(_STRIDE) / _STRIDE)[:, None, None]
    for _ in range(2):
        between = coarse[:-1, None] + np.diff(coarse, axis=0)[:, None] * shares
        coarse = between.reshape(-1, *coarse.shape[1:]).swapaxes(0, 1)
    return coarse


class _GridSum:
    """A sum on a large grid. Each piece is read at a few cells, and at all of those near it."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        rows, columns = (-(-length // _STRIDE) for length in grid.shape)
        steps = [np.arange(length * _STRIDE + 1) + 0.5 for length in (rows, columns)]
        self._lats = np.clip(grid.north - steps[0] * grid.cell_height, -90, 90)
        self._lons = grid.west + steps[1] * grid.cell_width
        self._coarse = np.zeros((rows + 1, columns + 1, 12))
        self._fine = np.zeros((rows * _STRIDE, columns * _STRIDE, 12))
        lat_km, lon_km = geodesy.km_per_degree(float(np.clip(0, grid.south, grid.north)))
        self._stride_km = _STRIDE * max(lat_km * grid.cell_height, lon_km * grid.cell_width)

    def add(self, piece: Piece) -> None:
        def offsets(rows: slice, columns: slice) -> tuple[Array, Array]:
            middle = piece.frame.lat, piece.frame.lon, piece.azimuth
            return geodesy.lattice_offsets_km(*middle, self._lats[rows], self._lons[columns])

        lattices = _Lattices(piece)
        few = offsets(slice(None, None, _STRIDE), slice(None, None, _STRIDE))
        near = np.nonzero(piece.gap_km(*few) < _NEAR * piece.margin * self._stride_km)
        spans = [(each.min(), each.max()) for each in near] if near[0].size else [(0, 0)] * 2
        cells = tuple(slice(low * _STRIDE, high * _STRIDE) for low, high in spans)
        is_near = all(low < high for low, high in spans)
        if is_near:
            self._fine[cells] += lattices.at(*offsets(*cells))
        coarse = lattices.at(*few).astype(float)
        self._coarse += coarse
        if is_near:  # there, take away what the coarse sum will add
            self._fine[cells] -= _filled_in(coarse[tuple(slice(a, b + 1) for a, b in spans)])

    def total(self) -> FloatArray:
        whole = self._fine + _filled_in(self._coarse)
        return whole[: self._grid.rows, : self._grid.columns].reshape(-1, 12)


def _plain(piece: Piece, sites: Sites, progress: Progress) -> Array:
    """Return the rates from every rupture at every site, with no lattice."""
    ahead, right = offsets_km(piece, sites)
    total = np.zeros((len(sites), 12), dtype=np.float32)
    rows = np.flatnonzero(piece.gap_km(ahead, right) <= REACH_KM)
    at_once = 1 if piece.source.spread else max(1, piece.places_at_once(piece.step_km))
    for first in range(0, len(rows), at_once):
        progress(first / len(rows))
        own = rows[first : first + at_once]
        for some in piece.ruptures(piece.step_km, ahead[own], right[own]):
            total[own] += some.summed()
    return total


def source_sum(job: SourceJob, progress: Progress) -> Array:
    """Return the yearly rate of at least each degree, by place and degree."""
    tiles, responses, where, is_exact, power = SourceJob(*job)
    pieces = (piece_of(tile, responses, power) for tile in tiles)
    if isinstance(where, Grid) and where.size >= _MANY_CELLS and not is_exact:
        on_grid = _GridSum(where)
        for number, piece in enumerate(pieces):
            progress(number / len(tiles))
            on_grid.add(piece)
        return on_grid.total().astype(np.float32)
    sites = as_sites(where)
    total = np.zeros((len(sites), 12))
    for number, piece in enumerate(pieces):
        own = progress.part(number / len(tiles), (number + 1) / len(tiles))
        own(0)
        if is_exact:
            total += _plain(piece, sites, own)
        else:
            total += _Lattices(piece).at(*offsets_km(piece, sites))
    return total.astype(np.float32)
