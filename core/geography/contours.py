"""The area where values on a grid are positive, bounded by marching squares."""

from __future__ import annotations

from functools import reduce

import numpy as np
from shapely.geometry import Polygon
from shapely.geometry.base import BaseGeometry

from ..support.arrays import FloatArray
from .grid import Grid


def positive_area(values: FloatArray, grid: Grid) -> BaseGeometry:
    """It reaches a little beyond the grid where the values are positive at the edge."""
    values = np.pad(np.pad(values, 1, mode="edge"), 1, constant_values=-1)
    width = values.shape[1]
    inside = values >= 0
    # A side of a square is named by its two nodes. The line enters a square where, going round it
    # clockwise, the values turn positive, and leaves where they next turn negative.
    corners = [inside[:-1, :-1], inside[:-1, 1:], inside[1:, 1:], inside[1:, :-1]]
    rows, columns = np.nonzero(reduce(np.logical_or, corners) ^ reduce(np.logical_and, corners))
    nodes = (rows * width + columns)[:, None] + [0, 1, width + 1, width]
    following = {}
    for square, signs in zip(nodes.tolist(), inside.ravel()[nodes].tolist()):
        crossed = [
            (n, tuple(sorted((square[n - 1], square[n]))))
            for n in range(4)
            if signs[n - 1] != signs[n]
        ]
        for (n, side), (_, next_side) in zip(crossed, crossed[1:] + crossed[:1]):
            if signs[n]:
                following[side] = next_side
    rings = []
    while following:
        ring = [next(iter(following))]
        while (side := following.pop(ring[-1])) != ring[0]:
            ring.append(side)
        first, second = np.array(ring).T
        near, far = np.maximum(np.abs(values.take([first, second]), dtype=float), 1e-6)
        share = np.clip(near / (near + far), 1e-3, 1 - 1e-3)
        row, column = (
            a + share * (b - a) for a, b in zip(divmod(first, width), divmod(second, width))
        )
        lon, lat = (
            grid.west + (column - 1.5) * grid.cell_width,
            grid.north - (row - 1.5) * grid.cell_height,
        )
        rings.append(Polygon(np.column_stack([lon, lat])))
    return reduce(lambda area, ring: area.symmetric_difference(ring), rings, Polygon())
