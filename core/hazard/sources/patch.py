"""A tile of an area or of a set of points, in which the earthquakes of every place are alike.

The hazard about one epicentre, summed over magnitudes, depths and nodal planes, is the kernel.
The hazard of the tile is the convolution of that kernel with the rates of its epicentres.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np
from scipy import fft

from ...geography import geodesy
from ...geography.frame import Frame
from ...ruptures.polar import read_polar
from ...ruptures.scaling import mechanism_of_rake
from ...seismicity import NodalPlane, RuptureStyle, SeismicSource
from ...source import Source
from ...support.arrays import Array, FloatArray
from ..smoothing import spread_weights
from .piece import Piece, SeenRuptures, turned
from .responses import EPICENTRAL, NODES, Responses, fine_rows
from .tiles import covered_cells, ring_corners

_FEW = 3  # points, up to which their ruptures are added up one by one
_FINEST_KM, _COARSEST_KM = 1.0, 2.0  # the spacing of the finest lattice
_STEPS_ACROSS = 64
_STEPS_A_SPREAD = 4
_MERGED_SHARE = 1 / 3  # of a coarse lattice's spacing, within which epicentres are merged
_AZIMUTHS = 48  # of the kernel
_RANK_ERROR = 1e-3  # of a rate, from taking the points' laws as mixtures of a few
_AT_ONCE = 200_000  # distances
_SHORTEST_KM = 1.0  # a rupture below this is opened as a point


class Epicentres(NamedTuple):
    """Rows of km north and east, and for each the amount that it has of each of some laws."""

    places: FloatArray
    amounts: FloatArray


class Rectangle(NamedTuple):
    """A rupture about a hypocentre. Its middle is at `depth_km`, and `aside_km` down the dip."""

    plane: NodalPlane
    length_km: float
    width_km: float
    depth_km: float
    aside_km: float

    @classmethod
    def of(cls, style: RuptureStyle, plane: NodalPlane, size: float, depth_km: float) -> Rectangle:
        """It is centred on the hypocentre, or slid along its dip until it lies in the layer."""
        dip = np.radians(plane.dip)
        widest_km = (style.bottom_km - style.top_km) / np.sin(dip)
        length_km, width_km = style.sides_km(size, plane.rake, widest_km)
        half_km = width_km * np.sin(dip) / 2
        middle_km = min(max(depth_km, style.top_km + half_km), style.bottom_km - half_km)
        return cls(plane, length_km, width_km, middle_km, (middle_km - depth_km) / np.tan(dip))

    def distance_km(self, kind: str, north: Array, east: Array) -> Array:
        """Return the distance of a `kind` from places that lie so far from the epicentre."""
        if kind == EPICENTRAL:
            return np.hypot(north, east)
        angles = np.radians([self.plane.strike, self.plane.dip])
        cos_strike, cos_dip = np.cos(angles).tolist()
        sin_strike, sin_dip = np.sin(angles).tolist()
        length, width, depth, aside = map(float, self[1:])
        past_end = np.maximum(np.abs(north * cos_strike + east * sin_strike) - length / 2, 0)
        across = east * cos_strike - north * sin_strike - aside
        if kind == "projection":
            return np.hypot(past_end, np.maximum(np.abs(across) - width * cos_dip / 2, 0))
        past_edge = np.maximum(np.abs(across * cos_dip - depth * sin_dip) - width / 2, 0)
        off_plane = across * sin_dip + depth * cos_dip
        return np.sqrt(past_end * past_end + past_edge * past_edge + off_plane * off_plane)

    def corners(self) -> FloatArray:
        """Return its top and bottom edges, in km along its strike, to the right and down."""
        dip = np.radians(self.plane.dip)
        ahead = np.array([self.length_km / 2, 0, 0])
        down = self.width_km / 2 * np.array([0, np.cos(dip), np.sin(dip)])
        edges = [[-ahead - down, ahead - down], [-ahead + down, ahead + down]]
        return np.add(edges, [0, self.aside_km, self.depth_km])


def frame_of(source: SeismicSource) -> Frame:
    """Return the flat map about the middle of a tile."""
    lat, lon = source.corners.T
    lon = geodesy.unwrap(lon, lon[0])
    middle = geodesy.unwrap((lon.min() + lon.max()) / 2)
    return Frame(round((lat.min() + lat.max()) / 2, 4), round(float(middle), 4))


class Patch(Piece):
    """One tile. With a `power` of 2, it adds up the squares of its points' rates instead."""

    def __init__(self, source: SeismicSource, responses: Responses, power: int = 1) -> None:
        super().__init__(source, responses, frame_of(source))
        self._power = power
        self._rings = [self.frame.local(ring) for ring in ring_corners(source)]
        self._points = self.frame.local(source.points) if len(source.points) else None
        corners = np.concatenate(self._rings) if self._points is None else self._points
        self.box = np.array([corners.min(axis=0), corners.max(axis=0)])
        across_km = float(np.ptp(corners, axis=0).max())
        self.step_km = min(max(across_km / _STEPS_ACROSS, _FINEST_KM), _COARSEST_KM)
        if source.spread:
            narrowest_km = min(km for _, km in source.spread)
            self.step_km = max(self.step_km, narrowest_km / _STEPS_A_SPREAD)
        self._amounts, self._laws = _few_laws(source.rates, len(source.points))
        self._is_few = 0 < len(source.points) <= _FEW and bool(source.style.planes)
        if self._is_few:  # no neighbours even out the errors about a lone point
            self.step_km = _FINEST_KM / 2
            self.margin = 2 * Piece.margin

    def _epicentres(self, step_km: float) -> Epicentres:
        spacing_km = max(self.step_km, _MERGED_SHARE * step_km)
        if self._points is None:
            places, shares = covered_cells(self._rings, spacing_km)
            return Epicentres(places, shares[:, None])
        if spacing_km == self.step_km:
            return Epicentres(self._points, self._amounts)
        cells = np.rint(self._points / spacing_km) @ [1e6, 1]
        cell = np.unique(cells, return_inverse=True)[1]
        weights = np.abs(self._amounts @ self._laws.sum(axis=1)) + 1e-300
        moments = _sums(cell, self._points * weights[:, None])
        return Epicentres(moments / _sums(cell, weights[:, None]), _sums(cell, self._amounts))

    def _kinds(self) -> Iterator[tuple[int, float | None, float, Rectangle | None]]:
        """Yield each size's number, with each depth and rupture and their share of the rate."""
        style = self.source.style
        for number in np.flatnonzero(self._laws.any(axis=0)).tolist():
            for share, depth_km in style.depths:
                if not style.planes:
                    yield number, depth_km, share, None
                for plane in style.planes:
                    rectangle = Rectangle.of(style, plane, self.source.sizes[number], depth_km or 0)
                    yield number, depth_km, share * plane.share, rectangle

    def places_at_once(self, step_km: float) -> int:
        return _AT_ONCE // len(self._epicentres(step_km).places)

    def ruptures(self, step_km: float, ahead: Array, right: Array) -> Iterator[SeenRuptures]:
        """Points that are smoothed can be seen from one place only."""
        places, amounts = self._epicentres(step_km)
        if self.source.spread:
            places, amounts = self._rings_about(np.array([ahead[0], right[0]]))
        north: Array = ahead - places[:, :1].astype(np.float32)
        east: Array = right - places[:, 1:].astype(np.float32)
        rates = np.maximum(amounts @ self._laws, 0)
        for number, depth_km, share, rectangle in self._kinds():
            size = float(self.source.sizes[number])
            scenario = partial(self._scenario, size, depth_km, rectangle, places)
            for kind, table in self.fine_tables(size, depth_km).items():
                km = (
                    rectangle.distance_km(kind, north, east) if rectangle else np.hypot(north, east)
                )
                yield SeenRuptures(size, table, km, share * rates[:, number], scenario)

    def _rings_about(self, site: FloatArray) -> Epicentres:
        """Return the smoothed rates in rings about a site, each placed towards the points."""
        places, amounts = self._epicentres(0)
        offsets = places - site
        distance_km = np.hypot(*offsets.T)
        shares = NODES.read(_smoothing(self.source.spread), distance_km)
        nearest = offsets[distance_km.argmin()]
        azimuth = np.arctan2(nearest[1], nearest[0])
        rings = site + NODES.values[:, None] * [np.cos(azimuth), np.sin(azimuth)]
        return Epicentres(rings, shares.T @ amounts)

    def _scenario(
        self,
        size: float,
        depth_km: float | None,
        rectangle: Rectangle | None,
        places: FloatArray,
        number: int,
    ) -> Source:
        lat, lon = self.frame.geographic(places[number]).round(4).tolist()
        earthquake = replace(self.earthquake(size, depth_km), lat=lat, lon=lon)
        if rectangle is None or rectangle.length_km < _SHORTEST_KM:
            return earthquake
        corners = turned(rectangle.corners(), -rectangle.plane.strike)
        plane = self.plane_of(corners + np.append(places[number], 0))
        mechanism = mechanism_of_rake(rectangle.plane.rake)
        return replace(earthquake, planes=(plane,), mechanism=mechanism)

    @cached_property
    def _kernel(self) -> Array:
        """The rates about one epicentre of each law, by azimuth, radius, and law and degree."""
        azimuths = _AZIMUTHS if self.source.style.planes else 1
        turns = 2 * np.pi * np.arange(azimuths)[:, None] / azimuths
        north, east = (np.array([np.cos(turns), np.sin(turns)]) * NODES.values).astype(np.float32)
        by_size = np.zeros((len(self.source.sizes), azimuths, NODES.count, 12), dtype=np.float32)
        for number, depth_km, share, rectangle in self._kinds():
            size = float(self.source.sizes[number])
            if rectangle is None:
                tables = self.responses.tables(self.earthquake(size, depth_km), False)
                by_size[number] += np.float32(share) * tables[EPICENTRAL]
                continue
            for kind, table in self.fine_tables(size, depth_km).items():
                rows = fine_rows(rectangle.distance_km(kind, north, east))
                by_size[number] += np.float32(share) * table.take(rows, axis=0)
        kernel = np.tensordot(self._laws.astype(np.float32), by_size, 1)
        if self.source.spread:
            kernel = _smoothing(self.source.spread) @ kernel
        by_place = np.moveaxis(kernel, 0, 2).reshape(azimuths, NODES.count, -1)
        return (by_place**self._power).astype(np.float32)

    def _about_one(self, north: Array, east: Array) -> Array:
        """Return the kernel at some offsets, with law and degree as the last two axes."""
        if len(self._kernel) == 1:
            values = NODES.read(self._kernel[0], np.hypot(north, east))
        else:
            values = read_polar(self._kernel, north, east, NODES)
        return values.reshape(*values.shape[:-1], -1, 12)

    def is_quicker_at(self, places: int, nodes: int) -> bool:
        if self._is_few:
            return places <= nodes
        return self._points is not None and places * len(self._points) <= 8 * nodes

    def at(self, step_km: float, ahead: Array, right: Array) -> Array:
        if self._is_few:
            return super().at(step_km, ahead, right)
        places, amounts = (each.astype(np.float32) for each in self._epicentres(step_km))
        total = np.zeros((len(ahead), 12), dtype=np.float32)
        at_once = max(1, _AT_ONCE // amounts.size)
        for rows in (slice(n, n + at_once) for n in range(0, len(ahead), at_once)):
            north, east = ahead[rows, None] - places[:, 0], right[rows, None] - places[:, 1]
            values = self._about_one(north, east)
            total[rows] = amounts.ravel() @ values.reshape(len(values), -1, 12)
        return total

    def on_lattice(self, step_km: float, aheads: FloatArray, rights: FloatArray) -> Array:
        if self._is_few:
            return super().on_lattice(step_km, aheads, rights)
        first, density = _on_nodes(self._epicentres(step_km), step_km)
        # The kernel is needed at every offset from a node with epicentres to one of the lattice.
        offsets = [
            wanted[0] + step_km * (np.arange(len(wanted) + size - 1) - start - size + 1)
            for wanted, start, size in zip((aheads, rights), first, density.shape)
        ]
        north, east = np.meshgrid(*(each.astype(np.float32) for each in offsets), indexing="ij")
        shape = [fft.next_fast_len(len(each), real=True) for each in offsets]
        kernel = self._about_one(north, east).astype(float)
        spectrum = fft.rfft2(kernel, shape, axes=(0, 1))
        spectrum *= fft.rfft2(density, shape, axes=(0, 1))[..., None]
        whole = fft.irfft2(spectrum.sum(axis=2), shape, axes=(0, 1))
        top, left = np.subtract(density.shape[:2], 1)
        return whole[top : top + len(aheads), left : left + len(rights)]


def _few_laws(rates: FloatArray, points: int) -> tuple[FloatArray, FloatArray]:
    """Return amounts by point and law, and a few laws by size, whose product is the rates."""
    if rates.ndim == 1:
        return np.ones((points, 1)), rates[None]
    scale = np.maximum(rates.max(axis=0), 1e-300)  # so that the rare sizes count as much
    left, values, right = np.linalg.svd(rates / scale, full_matrices=False)
    kept = values > _RANK_ERROR * values[0]
    return left[:, kept] * values[kept], right[kept] * scale * rates.any(axis=0)


def _sums(group: Array, rows: FloatArray) -> FloatArray:
    return np.column_stack([np.bincount(group, column) for column in rows.T])


def _on_nodes(epicentres: Epicentres, step_km: float) -> tuple[Array, FloatArray]:
    """Return the numbers of the first node, and the amounts by row, column and law.

    Each epicentre is shared among nine nodes by the weights of a parabola.
    That keeps its mean position, and adds no spread.
    """
    place = epicentres.places / step_km
    nearest = np.rint(place).astype(np.intp)
    past = place - nearest
    first = nearest.min(axis=0) - 1
    rows, columns = nearest.max(axis=0) - first + 2
    weights = np.array([past * (past - 1) / 2, 1 - past**2, past * (past + 1) / 2])
    shares = (weights[:, None, :, 0] * weights[None, :, :, 1]).reshape(9, -1)
    around = (np.arange(-1, 2)[:, None] * columns + np.arange(-1, 2)).reshape(9, 1)
    nodes = ((nearest - first) @ [columns, 1] + around).ravel()
    sums = [np.bincount(nodes, (shares * a).ravel(), rows * columns) for a in epicentres.amounts.T]
    return first, np.stack(sums, axis=1).reshape(rows, columns, -1)


@lru_cache(maxsize=4)
def _smoothing(spread: tuple[tuple[float, float], ...]) -> FloatArray:
    """Return the chance of each true distance, by node, for an epicentre at each node."""
    return np.sum([share * spread_weights(km, NODES) for share, km in spread], axis=0)
