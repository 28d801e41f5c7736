"""A fault as a mesh of points, on which the rupture of each magnitude takes every position.

The distance to a rupture is the least of those to the points in its window of the mesh.
For all positions at once that is a sliding minimum.
Each magnitude widens the window of the one before, so all of them cost little more than one.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ...geography import geodesy
from ...geography.frame import Frame
from ...ruptures.facets import simplified
from ...seismicity import SeismicSource
from ...source import Source
from ...support.arrays import Array, FloatArray, IntArray
from .piece import Piece, SeenRuptures, turned
from .responses import EPICENTRAL, Responses

_FINEST_KM = 1.0
_STEPS_ACROSS = 100  # of the lattice, over the side of a square that is as large as the fault
_MESH_SHARE = 1 / 3  # the spacing of a coarse mesh, as a share of that of its lattice
_FEWEST_ALONG, _FEWEST_DOWN = 8, 7  # positions of a rupture, where the mesh has that many
_STEPS_APART, _POSITIONS_A_LENGTH = 2, 8  # positions need be no closer than either of these
_AT_ONCE = 1_000_000  # distances
_TRIED_DEPTHS_KM = 10.0, 30.0
# Between the depths that get tables. They matter more where distance is from the hypocentre.
_DEPTH_FACTOR = 1.1
_FINE_DEPTH_FACTOR = 1.03


def frame_of(source: SeismicSource) -> tuple[Frame, float]:
    """Return the flat map about the middle of a fault, and its strike."""
    lat, lon = source.corners.T
    lon = geodesy.unwrap(lon, lon[0])
    frame = Frame(round(lat.mean(), 4), round(float(geodesy.unwrap(lon.mean())), 4))
    first, *_, last = frame.local(max(source.planes, key=lambda plane: plane.length_km).trace)
    north, east = last - first
    return frame, math.degrees(math.atan2(east, north))


class Fault(Piece):
    """A whole fault source."""

    def __init__(self, source: SeismicSource, responses: Responses) -> None:
        super().__init__(source, responses, *frame_of(source))
        self._grids = [turned(self.frame.local(p.rows), self.azimuth) for p in source.planes]
        corners = np.concatenate([grid.reshape(-1, 3) for grid in self._grids])
        self.box = np.array([corners[:, :2].min(axis=0), corners[:, :2].max(axis=0)])
        area_km2 = sum(np.prod([_along_km(g, axis)[-1] for axis in (0, 1)]) for g in self._grids)
        self.step_km = max(_FINEST_KM, float(np.sqrt(area_km2)) / _STEPS_ACROSS)
        self._meshes: dict[float, Array] = {}

    def _mesh(self, step_km: float) -> Array:
        """Return points by row, column and axis. Those of a fault that breaks whole are one row."""
        if step_km not in self._meshes:
            spacing_km = max(self.step_km, _MESH_SHARE * step_km)
            meshes = [_resampled(grid, spacing_km) for grid in self._grids]
            if not self.source.floats:
                meshes = [np.concatenate([mesh.reshape(-1, 3) for mesh in meshes])[None]]
            self._meshes[step_km] = meshes[0].astype(np.float32)
        return self._meshes[step_km]

    @cached_property
    def _middle(self) -> Array:
        """Of all the planes' own middles, the one that is nearest to their mean."""
        middles = np.array([_resampled(grid, None)[1, 1] for grid in self._grids], dtype=np.float32)
        return middles[np.linalg.norm(middles - middles.mean(axis=0), axis=1).argmin()]

    def places_at_once(self, step_km: float) -> int:
        return _AT_ONCE // self._mesh(step_km)[..., 0].size

    def _windows(self, mesh: Array) -> Iterator[tuple[float, float, int, int]]:
        """Yield each magnitude with its rate, and the rows and columns that a rupture spans."""
        source = self.source
        rows, columns = mesh.shape[0] - 1, mesh.shape[1] - 1
        width_km, length_km = (_along_km(self._grids[0], axis)[-1] for axis in (0, 1))
        for size, rate in zip(source.sizes.tolist(), source.rates):
            if not rate:
                continue
            if not source.floats:
                yield size, rate, rows, columns
                continue
            length, width = source.style.sides_km(size, source.style.planes[0].rake, width_km)
            width *= max(1, length / length_km)  # one that is too long grows wider instead
            down = round(rows * min(1, width / width_km))
            yield size, rate, down, round(columns * min(1, length / length_km))

    @cached_property
    def _depth_matters(self) -> bool:
        size = float(self.source.sizes[-1])
        shallow, deep = (self.fine_tables(size, km) for km in _TRIED_DEPTHS_KM)
        return any(not np.array_equal(table, deep.get(kind, ())) for kind, table in shallow.items())

    def _usual_depth_km(self, depth_km: float) -> float:
        """Round the depth of a hypocentre, so that few tables serve."""
        if not self._depth_matters:
            return _TRIED_DEPTHS_KM[0]
        factor = _DEPTH_FACTOR if self.responses.follows_ruptures else _FINE_DEPTH_FACTOR
        return round(factor ** round(math.log(max(depth_km, 1), factor)), 2)

    def ruptures(self, step_km: float, ahead: Array, right: Array) -> Iterator[SeenRuptures]:
        mesh = self._mesh(step_km)
        flat = np.square(mesh[..., :1] - ahead) + np.square(mesh[..., 1:2] - right)
        least: dict[str, _SlidingLeast] = {}
        apart = _STEPS_APART * step_km / max(self.step_km, _MESH_SHARE * step_km)
        for size, rate, down, along in self._windows(mesh):
            tops, top_shares = _positions(mesh.shape[0] - down, down, apart, _FEWEST_DOWN)
            lefts, left_shares = _positions(mesh.shape[1] - along, along, apart, _FEWEST_ALONG)
            middles = self._middles(mesh, tops, lefts, down, along)
            depths = np.array([self._usual_depth_km(km) for km in middles[..., 2].mean(axis=1)])
            for depth_km in np.unique(depths).tolist():
                own = depths == depth_km
                rates = rate * np.outer(top_shares[own], left_shares).ravel()
                firsts = tops[own], lefts
                scenario = partial(self._scenario, mesh, size, firsts, (down, along))
                for kind, table in self.fine_tables(size, depth_km).items():
                    if kind == EPICENTRAL:
                        at = middles[own]
                        squared = np.square(at[..., :1] - ahead) + np.square(at[..., 1:2] - right)
                    else:
                        if kind not in least:
                            below = np.square(mesh[..., 2:]) if kind == "rupture" else 0
                            least[kind] = _SlidingLeast(flat + below)
                        squared = least[kind].over(down, along)[np.ix_(*firsts)]
                    distance_km = np.sqrt(squared).reshape(len(rates), -1)
                    yield SeenRuptures(size, table, distance_km, rates, scenario)

    def _middles(
        self, mesh: Array, tops: IntArray, lefts: IntArray, down: int, along: int
    ) -> Array:
        """Return the middle of each rupture, by its first row and column."""
        if not self.source.floats:
            return self._middle[None, None]
        before = mesh[np.ix_(tops + down // 2, lefts + along // 2)]
        after = mesh[np.ix_(tops + (down + 1) // 2, lefts + (along + 1) // 2)]
        return (before + after) / 2

    def _scenario(
        self,
        mesh: Array,
        size: float,
        firsts: tuple[IntArray, IntArray],
        spans: tuple[int, int],
        number: int,
    ) -> Source:
        row, column = divmod(number, len(firsts[1]))
        top, left = firsts[0][row : row + 1], firsts[1][column : column + 1]
        middle = turned(self._middles(mesh, top, left, *spans)[0, 0], -self.azimuth)
        lat, lon, depth_km = self.frame.geographic(middle).tolist()
        planes = self.source.planes
        if self.source.floats:
            window = mesh[top[0] : top[0] + spans[0] + 1, left[0] : left[0] + spans[1] + 1]
            planes = (self.plane_of(simplified(window.astype(float))),) if all(spans) else ()
        earthquake = self.earthquake(size, round(depth_km, 1))
        return replace(earthquake, lat=round(lat, 4), lon=round(lon, 4), planes=planes)


class _SlidingLeast:
    """The least of some values, by row, column and place, within ever larger windows."""

    def __init__(self, values: Array) -> None:
        self._values = values
        self._spans = [0, 0]

    def over(self, down: int, along: int) -> Array:
        """Return it by the window's first row and column. A span is one less than a count."""
        for axis, wanted in enumerate((down, along)):
            while (shift := min(wanted - self._spans[axis], self._spans[axis] + 1)) > 0:
                values = self._values.swapaxes(0, axis)
                self._values = np.minimum(values[:-shift], values[shift:]).swapaxes(0, axis)
                self._spans[axis] += shift
        return self._values


def _along_km(grid: FloatArray, axis: int) -> FloatArray:
    """Return how far each row or column of corners is from the first, on average."""
    steps = np.linalg.norm(np.diff(grid, axis=axis), axis=2).mean(axis=1 - axis)
    return np.append(0, np.cumsum(steps))


def _resampled(grid: FloatArray, spacing_km: float | None) -> FloatArray:
    """Return evenly spaced points on a surface of corners; with no spacing, three by three."""
    for axis in (1, 0):
        steps = max(1, round(_along_km(grid, axis)[-1] / spacing_km)) if spacing_km else 2
        lines = grid if axis else grid.swapaxes(0, 1)
        even = np.array([_evenly(line, steps) for line in lines])
        grid = even if axis else even.swapaxes(0, 1)
    return grid


def _evenly(line: FloatArray, steps: int) -> FloatArray:
    """Return the points that cut a line of corners into so many equal steps."""
    along_km = _along_km(line[None], 1)
    wanted = np.linspace(0, along_km[-1], steps + 1)
    return np.column_stack([np.interp(wanted, along_km, values) for values in line.T])


def _positions(count: int, span: int, apart: float, fewest: int) -> tuple[IntArray, FloatArray]:
    """Return some of a rupture's `count` positions along one axis, and the share of each.

    The rupture lies anywhere between the first and the last, so those two stand for half a step.
    """
    wanted = max(fewest, int(count / max(apart, span / _POSITIONS_A_LENGTH)))
    if count < 2 * wanted:
        shares = np.ones(count)
        shares[[0, -1]] = 0.5
        return np.arange(count), shares / shares.sum()
    middles = (np.arange(wanted) + 0.5) / wanted * (count - 1)
    return np.rint(middles).astype(np.intp), np.full(wanted, 1 / wanted)
