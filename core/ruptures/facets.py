"""The shortest distance from the ground to surfaces of triangles, in a flat frame."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..support.arrays import FloatArray, IntArray
from ..support.matrices import matmul

_FLAT_KM = 0.02  # how far the triangles may lie from the surface that they stand for
_MOST_CUTS = 8
_CHUNK = 60_000  # pairs of a place and a side at a time, so that they stay in the cache
_STRIDE = 4
_SHARE, _FLOOR_KM = 0.002, 0.01  # the error allowed on a grid: of the distance, and at least
_DRAFT_SHARE = 0.03


def _bends(grid: FloatArray) -> list[int]:
    """The rows that straight lines cannot stand in for (Douglas & Peucker 1973)."""
    kept = {0, len(grid) - 1}
    spans = [(0, len(grid) - 1)]
    while spans:
        first, last = spans.pop()
        chord = grid[last] - grid[first]
        offsets = grid[first + 1 : last] - grid[first]
        share = (offsets * chord).sum(axis=-1) / np.maximum((chord**2).sum(axis=-1), 1e-12)
        off_km = np.linalg.norm(offsets - np.clip(share, 0, 1)[..., None] * chord, axis=-1)
        if off_km.size and off_km.max() > _FLAT_KM:
            middle = first + 1 + int(off_km.max(axis=1).argmax())
            kept.add(middle)
            spans += [(first, middle), (middle, last)]
    return sorted(kept)


def simplified(grid: FloatArray) -> FloatArray:
    """Rows by columns of corners, without those that add nothing to the shape."""
    grid = grid[_bends(grid)]
    return grid[:, _bends(grid.swapaxes(0, 1))]


def _untwisted(grid: FloatArray) -> FloatArray:
    """Cut finer where four corners are not in one plane; the surface between them is bilinear."""
    rising = grid[1:, 1:] - grid[:-1, :-1]
    falling = grid[:-1, 1:] - grid[1:, :-1]
    twist = np.abs((_unit(np.cross(rising, falling)) * (grid[:-1, 1:] - grid[:-1, :-1])).sum(-1))
    cuts = int(np.clip(np.ceil(np.sqrt(twist.max(initial=0) / 2 / _FLAT_KM)), 1, _MOST_CUTS))
    for _ in range(2):
        share = (np.arange(cuts) / cuts)[:, None, None]
        between = grid[:-1, None] * (1 - share) + grid[1:, None] * share
        grid = np.concatenate([between.reshape(-1, *grid.shape[1:]), grid[-1:]]).swapaxes(0, 1)
    return grid


def triangles_of(grid: FloatArray) -> FloatArray:
    """Two for each cell, as n by 3 corners by 3 coordinates."""
    a = grid[:-1, :-1]
    b = grid[:-1, 1:]
    c = grid[1:, 1:]
    d = grid[1:, :-1]
    return np.concatenate([np.stack(each, 2).reshape(-1, 3, 3) for each in ((a, b, c), (a, c, d))])


def _sides_of(grid: FloatArray) -> FloatArray:
    pairs = (grid[:, :-1], grid[:, 1:]), (grid[:-1], grid[1:]), (grid[:-1, :-1], grid[1:, 1:])
    return np.concatenate([np.stack(pair, 2).reshape(-1, 2, 3) for pair in pairs])


def _unit(vectors: FloatArray) -> FloatArray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)


def _forms(directions: Sequence[FloatArray], origins: Sequence[FloatArray]) -> FloatArray:
    """Rows that turn (north, east, 1) on the ground into the offset along each direction."""
    rows = [np.column_stack([d[:, :2], -(d * o).sum(axis=1)]) for d, o in zip(directions, origins)]
    return np.concatenate(rows).astype(np.float32)


class Facets:
    """Made from grids of corners (north, east, depth), each rows by columns by 3.

    The nearest point is on a side of a triangle or straight across from its inside. Either
    distance follows from offsets along a few fixed directions, which are one matrix product.
    """

    def __init__(self, grids: Sequence[FloatArray]) -> None:
        grids = [_untwisted(simplified(grid)) for grid in grids]
        sides = np.concatenate([_sides_of(grid) for grid in grids])
        chords = sides[:, 1] - sides[:, 0]
        self._half_km = np.linalg.norm(chords, axis=1, keepdims=True).astype(np.float32) / 2
        along = _unit(np.where(self._half_km > 0, chords, [1, 0, 0]))
        across = _unit(np.cross(along, np.eye(3)[np.abs(along).argmin(axis=1)]))
        self._sides = _forms([along, across, np.cross(along, across)], [sides.mean(axis=1)] * 3)

        triangles = np.concatenate([triangles_of(grid) for grid in grids])
        edges = np.roll(triangles, -1, axis=1) - triangles
        normal = np.cross(edges[:, 0], edges[:, 1])
        # A sliver is as near as its sides, and rounding could put a far place inside it.
        is_wide = np.linalg.norm(normal, axis=1) > 0.005 * np.linalg.norm(edges, axis=2).max(axis=1)
        corners = triangles[is_wide].swapaxes(0, 1)
        edges = edges[is_wide].swapaxes(0, 1)
        normal = _unit(normal[is_wide])
        inward = [_unit(np.cross(normal, edge)) for edge in edges]
        self._insides = _forms([*inward, normal], [*corners, corners[0]])

    def distance_km(
        self, north: FloatArray, east: FloatArray, is_draft: bool = False
    ) -> FloatArray:
        """Exact for a list of places; a lattice of them is interpolated where it is smooth.

        A draft of the preview allows a larger error.
        """
        if north.ndim == 2 and min(north.shape) > 8 * _STRIDE:
            return self._over_lattice(north, east, _DRAFT_SHARE if is_draft else _SHARE)
        return self._exact(north, east)

    def _exact(self, north: FloatArray, east: FloatArray) -> FloatArray:
        places = np.ones((3, north.size), dtype=np.float32)
        places[0], places[1] = north.ravel(), east.ravel()
        squared = np.empty(north.size, dtype=np.float32)
        step = max(64, _CHUNK // len(self._half_km))
        for first in range(0, north.size, step):
            squared[first : first + step] = self._squared(places[:, first : first + step])
        return np.sqrt(squared).reshape(north.shape)

    def _squared(self, places: FloatArray) -> FloatArray:
        offsets = matmul(self._sides, places).reshape(3, -1, places.shape[1])
        past_end = np.abs(offsets[0], out=offsets[0])
        past_end -= self._half_km
        np.maximum(past_end, 0, out=past_end)
        nearest = np.einsum("dsp,dsp->sp", offsets, offsets).min(axis=0)
        if not len(self._insides):
            return nearest
        offsets = matmul(self._insides, places).reshape(4, -1, places.shape[1])
        across = np.where(offsets[:3].min(axis=0) >= 0, offsets[3] * offsets[3], np.float32("inf"))
        return np.minimum(nearest, across.min(axis=0))

    def _over_lattice(self, north: FloatArray, east: FloatArray, share: float) -> FloatArray:
        """A second difference is at least twice the error of a straight line, even at a kink."""
        nodes = [np.minimum(np.arange(0, n + _STRIDE - 1, _STRIDE), n - 1) for n in north.shape]
        y, x = north[np.ix_(*nodes)], east[np.ix_(*nodes)]
        coarse = self._exact(y, x)
        bend, side_km = np.zeros((2, *coarse.shape), dtype=np.float32)
        for axis in (0, 1):
            ends = [(1, 1) if n == axis else (0, 0) for n in (0, 1)]
            bend += np.pad(np.abs(np.diff(coarse, 2, axis)), ends, "edge")
            steps_km = np.hypot(np.diff(y, 1, axis), np.diff(x, 1, axis))
            side_km += np.pad(steps_km, [(0, after) for _, after in ends], "edge")
        is_rough = (bend > 2 * (share * coarse + _FLOOR_KM)) | (coarse < side_km)
        is_rough = is_rough[:-1] | is_rough[1:]
        is_rough = is_rough[:, :-1] | is_rough[:, 1:]
        for axis in (1, 0):
            cell, past = _cells(nodes[axis])
            past = past[:, None] if axis == 0 else past
            coarse = coarse.take(cell, axis) + np.diff(coarse, 1, axis).take(cell, axis) * past
            is_rough = is_rough.take(cell, axis)
        coarse[is_rough] = self._exact(north[is_rough], east[is_rough])
        return coarse


def _cells(nodes: IntArray) -> tuple[IntArray, FloatArray]:
    """For each row or column: the node before it, and how far it is on the way to the next."""
    every = np.arange(nodes[-1] + 1)
    cell = np.minimum(every // _STRIDE, len(nodes) - 2)
    return cell, ((every - nodes[cell]) / np.diff(nodes)[cell]).astype(np.float32)
