"""Areas and sets of points, cut into tiles, and where the epicentres of each tile lie."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from shapely.geometry import MultiPolygon, Polygon, box
from shapely.geometry.polygon import orient

from ...geography import geodesy
from ...geography.clipping import polygons
from ...seismicity import SeismicSource
from ...support.arrays import FloatArray

_KM_A_DEGREE = 111.2
_LINES_A_CELL = 4  # along which an area's share of a cell is measured
_MOST_STEP_DEGREES = 0.2  # between the corners of a tile, so that its sides follow the parallels


def area_of(source: SeismicSource) -> MultiPolygon:
    """Return a source's outline as a shape in longitude and latitude."""
    parts = ([ring[:, ::-1] for ring in rings] for rings in source.outline)
    return MultiPolygon([Polygon(outer, holes) for outer, *holes in parts])


def outline_of(area: Any) -> tuple[tuple[FloatArray, ...], ...]:
    """Return a shape in longitude and latitude as the outline of a source."""
    return tuple(
        tuple(np.array(ring.coords)[:, 1::-1] for ring in (part.exterior, *part.interiors))
        for part in polygons(area).geoms
    )


def tiles_of(source: SeismicSource, side_km: float) -> list[SeismicSource]:
    """Return sources of about `side_km` across at most, which together are the one given."""
    if source.planes:
        return [source]
    return list((_area_tiles if source.outline else _point_tiles)(source, side_km / _KM_A_DEGREE))


def _area_tiles(source: SeismicSource, side: float) -> Iterator[SeismicSource]:
    area = area_of(source)
    west, south, east, north = area.bounds
    lats = np.linspace(south, north, int(np.ceil((north - south) / side)) + 1)
    parts = []
    for low, high in zip(lats, lats[1:]):
        width = side / max(np.cos(np.radians((low + high) / 2)), 0.01)
        lons = np.linspace(west, east, int(np.ceil((east - west) / width)) + 1)
        band = polygons(area.intersection(box(west, low, east, high)))
        parts += [polygons(band.intersection(box(a, low, b, high))) for a, b in zip(lons, lons[1:])]
    # A degree of longitude shortens with the cosine of the latitude.
    sizes = [p.area and p.area * np.cos(np.radians(p.centroid.y)) for p in parts]
    total = sum(sizes)
    for part, size in zip(parts, sizes):
        if size > 1e-9 * total:
            yield replace(source, rates=source.rates * size / total, outline=outline_of(part))


def _point_tiles(source: SeismicSource, side: float) -> Iterator[SeismicSource]:
    lat, lon = source.points.T
    row = np.floor(lat / side)
    column = np.floor(geodesy.unwrap(lon) * np.cos(np.radians((row + 0.5) * side)) / side)
    tile = np.unique(np.column_stack([row, column]), axis=0, return_inverse=True)[1].ravel()
    order = np.argsort(tile, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(tile[order])) + 1):
        rates = source.rates[own] if source.rates.ndim == 2 else source.rates
        if rates.any():
            yield replace(source, points=source.points[own], rates=rates)


def ring_corners(source: SeismicSource) -> list[FloatArray]:
    """Return the closed rings of an area, the outer ones and the holes turning opposite ways."""
    found = []
    for part in map(orient, area_of(source).geoms):
        for ring in (part.exterior, *part.interiors):
            corners = np.array(ring.coords)[:, ::-1]
            steps = np.abs(np.diff(corners, axis=0)).max(axis=1) // _MOST_STEP_DEGREES + 1
            ends = np.append(0, np.cumsum(steps))
            every = np.arange(ends[-1] + 1)
            found.append(np.column_stack([np.interp(every, ends, axis) for axis in corners.T]))
    return found


def covered_cells(rings: list[FloatArray], step_km: float) -> tuple[FloatArray, FloatArray]:
    """Return the middles of the cells of a lattice that an area covers, and its share in each.

    Along each of a few lines through a row of cells, the area begins and ends where its sides
    cross the line. A running sum of those crossings gives the part of each cell that is covered.

    Args:
        rings: Closed rings of corners in km on a flat map.
    """
    start = np.concatenate([ring[:-1] for ring in rings]) / step_km
    end = np.concatenate([ring[1:] for ring in rings]) / step_km
    first, last = np.rint(start.min(axis=0)), np.rint(start.max(axis=0))
    rows, columns = (last - first + 1).astype(int)
    lines = first[0] - 0.5 + (np.arange(rows * _LINES_A_CELL) + 0.5) / _LINES_A_CELL
    line, side = np.nonzero((start[:, 0] <= lines[:, None]) != (end[:, 0] <= lines[:, None]))
    run = (end - start)[side]
    crossing = start[side, 1] + run[:, 1] * (lines[line] - start[side, 0]) / run[:, 0]
    column, past = np.divmod(crossing - first[1] + 0.5, 1)
    changes = np.zeros((rows, columns + 2))
    for offset, part in ((0, 1 - past), (1, past)):
        np.add.at(
            changes, (line // _LINES_A_CELL, column.astype(int) + offset), np.sign(run[:, 0]) * part
        )
    covered = np.abs(np.cumsum(changes, axis=1))
    cells = np.nonzero(covered > 1e-9)
    if not len(cells[0]):  # a sliver between two lines
        return start.mean(axis=0, keepdims=True) * step_km, np.ones(1)
    return (np.column_stack(cells) + first) * step_km, covered[cells] / covered[cells].sum()
