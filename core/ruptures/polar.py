"""How far a likely rupture is from places in each direction from its epicentre.

The places form a polar lattice of `AZIMUTHS` and `RADII`.
At each, the distance to the rupture is a random variable over the nodes `TO_RUPTURE`.
A forecast by that distance, times those chances, is the forecast on the lattice.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cache, lru_cache
from itertools import accumulate, product
from typing import NamedTuple

import numpy as np

from ..support.arrays import Array, FloatArray
from ..support.jobs import in_blocks
from ..support.log_nodes import LogNodes
from ..support.matrices import matmul
from .completion import Known
from .unknown import SAMPLES, even_sample, rectangle_distances_km

AZIMUTHS = 72  # clockwise from north, from 0
RADII = LogNodes.up_to(20_100.0, knee=10.0, count=64)
TO_RUPTURE = LogNodes.up_to(22_000.0, knee=3.0, count=112)
# A band reads the nearest of these nodes, which costs under 0.001 of a probability.
_FINE = LogNodes.up_to(22_000.0, knee=3.0, count=10_000)
_TURNS = 24  # from the strike, at which a rectangle's chances are worked out
# The Korobov lattices that sample the rectangles, each as its size, dimensions and generator.
# Up to magnitude `_SHORT` the rectangles differ so little that a smaller lattice will do.
# That costs up to about 0.007 of a probability, at that magnitude and some 5 km of depth.
_SHORT = 5.8
_AT_A_TURN, _AT_A_TURN_IF_SHORT = (47, 3, 13), (19, 3, 6)
_ANY_WAY_IF_SHORT = 255, 4, 73
ROUND_RADII = LogNodes.up_to(20_100.0, knee=3.0, count=112)  # of a forecast with no direction
# The chances change slowly with the size and the depth, so they are worked out only at these steps.
_MAGNITUDE_STEP = 0.25
_DEPTH_KNEE_KM = 3.0
_DEPTH_STEP = math.log1p(10 / _DEPTH_KNEE_KM) / 8  # in ln(1 + depth / knee), with a step at 10 km

# By azimuth and turn from the strike, both in steps: the strike's own azimuth.
_FROM_STRIKE = (np.arange(AZIMUTHS)[:, None] - np.arange(AZIMUTHS)) % AZIMUTHS
_BLOCK = 12_000  # places that are read at a time

STRIPS = 13  # of a band, on each side of the hypocentre
USUAL_STRIPS = 8  # in a rupture of the usual length
_LENGTHS = 5, USUAL_STRIPS, STRIPS  # in strips: the scatter of the scaling laws, in three steps
_OVERSHOOT_KM = 20.0  # each of these beyond the end of a fault makes a rupture e times less likely


def _chances(distance_km: Array) -> Array:
    """From distances by place and rupture, return the chances by place and node of `TO_RUPTURE`.

    All the ruptures are equally likely. Each is shared between the two nodes about its distance.
    """
    places, ruptures = distance_km.shape
    below, past = TO_RUPTURE.between(distance_km)
    below += TO_RUPTURE.count * np.arange(places)[:, None]
    size = places * TO_RUPTURE.count
    upper = np.bincount(below.ravel(), past.ravel(), size).astype(np.float32)
    counts = np.bincount(below.ravel(), minlength=size).astype(np.float32)
    counts -= upper
    counts[1:] += upper[:-1]
    counts *= 1 / ruptures
    return counts.reshape(places, -1)


def _steps_about(position: float) -> list[tuple[int, float]]:
    """Return the whole numbers on each side of a position, with their weights if those count."""
    below, past = divmod(round(position, 6), 1)
    return [(int(below) + n, weight) for n, weight in enumerate((1 - past, past)) if weight]


@lru_cache(maxsize=256)
def _any_way(known: Known, size_step: int, depth_step: int) -> Array:
    """Return the chances by node of `ROUND_RADII` and of `TO_RUPTURE`, over every strike.

    The earthquake is as `known`, but with the magnitude and the depth of these steps.
    """
    magnitude = size_step * _MAGNITUDE_STEP
    depth_km = _DEPTH_KNEE_KM * math.expm1(depth_step * _DEPTH_STEP)
    own = replace(known, magnitude=magnitude, depth_km=depth_km)
    sample = even_sample(SAMPLES, 4) if magnitude > _SHORT else even_sample(*_ANY_WAY_IF_SHORT)
    return _chances(rectangle_distances_km(own, "rupture", ROUND_RADII.values, sample))


def averaged_over_strikes(known: Known, table: Array) -> Array:
    """From a table by `TO_RUPTURE`, return one by `ROUND_RADII` with all strikes alike."""
    sizes = _steps_about((known.magnitude or 0) / _MAGNITUDE_STEP)
    depths = _steps_about(math.log1p(known.hypocentre_km / _DEPTH_KNEE_KM) / _DEPTH_STEP)
    rest = replace(known, magnitude=None, depth_km=None)
    chances = np.zeros((ROUND_RADII.count, TO_RUPTURE.count), dtype=np.float32)
    for (size, size_weight), (depth, depth_weight) in product(sizes, depths):
        chances += size_weight * depth_weight * _any_way(rest, size, depth)
    return matmul(chances, table)


@lru_cache(maxsize=128)
def _by_turn(known: Known) -> Array:
    """Return the chances by turn, radius and node. The turns run from up the dip to down it.

    The other half of the circle is their mirror image.
    """
    turns = np.arange(-_TURNS // 4, _TURNS // 4 + 1) / _TURNS
    shapes = even_sample(*(_AT_A_TURN if (known.magnitude or 0) > _SHORT else _AT_A_TURN_IF_SHORT))
    count = shapes.shape[1]
    sample = np.vstack([np.repeat(turns, count), np.tile(shapes, len(turns))])
    distance_km = rectangle_distances_km(known, "rupture", RADII.values, sample)
    by_turn = distance_km.reshape(RADII.count, len(turns), count).swapaxes(0, 1)
    return _chances(by_turn.reshape(-1, count))


@cache
def _turn_weights() -> FloatArray:
    """Return, for each azimuth from the strike, the weights of the turns of `_by_turn`."""
    turn = np.arcsin(np.sin(2 * np.pi * np.arange(AZIMUTHS) / AZIMUTHS)) / (2 * np.pi) * _TURNS
    return np.maximum(1 - np.abs(turn[:, None] - np.arange(-_TURNS // 4, _TURNS // 4 + 1)), 0)


class Rectangles(NamedTuple):
    """Plane ruptures of one mechanism and dip. `strikes` has a weight for each of `AZIMUTHS`."""

    known: Known
    strikes: FloatArray

    def averaged(self, table: Array) -> Array:
        """From a table by `TO_RUPTURE`, return its weighted sum by azimuth and radius."""
        by_turn = matmul(_by_turn(self.known), table).reshape(_TURNS // 2 + 1, -1)
        weights = (self.strikes[_FROM_STRIKE] @ _turn_weights()).astype(np.float32)
        return matmul(weights, by_turn).reshape(AZIMUTHS, RADII.count, -1)


@cache
def _lattice() -> Array:
    """The places, as rows of km north, km east and depth."""
    azimuth = 2 * np.pi * np.arange(AZIMUTHS)[:, None] / AZIMUTHS
    north, east = np.cos(azimuth) * RADII.values, np.sin(azimuth) * RADII.values
    return np.column_stack([north.ravel(), east.ravel(), 0 * east.ravel()]).astype(np.float32)


def _unit(vectors: FloatArray) -> FloatArray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9)


class Band(NamedTuple):
    """Ruptures that follow a bent fault, and reach any way along it from the hypocentre.

    `edges` has the top and the bottom edge, with shape (2, 2 `STRIPS` + 1, 3).
    Their points are km north and east of the epicentre and km down, and the middle ones pass it.
    `beyond_km` says how far each point lies past the end of the fault.
    """

    edges: FloatArray
    beyond_km: FloatArray
    weight: float

    def _spans(self) -> tuple[Array, Array, FloatArray]:
        """Return each rupture's strips before and after the hypocentre, and its chance."""
        before = np.concatenate([np.arange(length + 1) for length in _LENGTHS])
        length = np.repeat(_LENGTHS, np.add(_LENGTHS, 1))
        after = length - before
        overshoot_km = self.beyond_km[STRIPS - before] + self.beyond_km[STRIPS + after]
        chances = np.exp((overshoot_km.min() - overshoot_km) / _OVERSHOOT_KM) / length
        chances[(before == 0) | (after == 0)] /= 2
        return before, after, chances / chances.sum()

    @property
    def usual(self) -> FloatArray:
        """The `edges` of a rupture of the usual length, in the mean of its places."""
        before, after, chances = self._spans()
        first = STRIPS + round(chances @ (after - before) / 2) - USUAL_STRIPS // 2
        first = min(max(first, STRIPS - USUAL_STRIPS), STRIPS)
        return self.edges[:, first : first + USUAL_STRIPS + 1]

    def _strip_distances_km(self) -> Array:
        """Return the distances by strip and place. Each strip is taken as a rectangle."""
        middles = self.edges.mean(axis=0)
        ahead = np.diff(middles, axis=0)
        down = np.diff(self.edges[:, 1:] + self.edges[:, :-1], axis=0)[0] / 2
        normal = _unit(np.cross(ahead, down))
        axes = np.stack([_unit(ahead), np.cross(normal, _unit(ahead)), normal])
        halves = np.abs((axes * np.stack([ahead, down, 0 * down])).sum(axis=-1)) / 2
        centres = (axes * (middles[1:] + middles[:-1]) / 2).sum(axis=-1)
        outside = matmul(axes.reshape(-1, 3).astype(np.float32), _lattice().T)
        outside -= centres.reshape(-1, 1).astype(np.float32)
        np.abs(outside, out=outside)
        outside -= halves.reshape(-1, 1).astype(np.float32)
        np.square(np.maximum(outside, 0, out=outside), out=outside)
        return np.sqrt(outside.reshape(3, 2 * STRIPS, -1).sum(axis=0))

    def averaged(self, table: Array) -> Array:
        """From a table by `TO_RUPTURE`, return its weighted sum by azimuth and radius."""
        fine = TO_RUPTURE.read(table, _FINE.values.astype(np.float32))
        by_strip = (_FINE.position(self._strip_distances_km()) + 0.5).astype(np.int32)
        # Row n of each side has, by place, the fine node of the nearest among its first n strips.
        to_before, to_after = (
            [_FINE.count - 1, *accumulate(side, np.minimum)]
            for side in (by_strip[STRIPS - 1 :: -1], by_strip[STRIPS:])
        )
        total = np.zeros((by_strip.shape[1], table.shape[1]), dtype=np.float32)
        for before, after, chance in zip(*self._spans()):
            rows = fine.take(np.minimum(to_before[before], to_after[after]), axis=0, mode="clip")
            rows *= np.float32(self.weight * chance)
            total += rows
        return total.reshape(AZIMUTHS, RADII.count, -1)


def read_polar(table: Array, north_km: Array, east_km: Array, nodes: LogNodes = RADII) -> Array:
    """Return the rows of a table by azimuth and radius, interpolated at some places.

    The table may have any number of azimuths, and its radii are the first of the `nodes`.
    Beyond its last radius, that row holds.
    """
    total = np.zeros((*north_km.shape, table.shape[2]), dtype=np.float32)
    add_polar(table, north_km, east_km, total, nodes)
    return total


def add_polar(
    table: Array, north_km: Array, east_km: Array, total: Array, nodes: LogNodes = RADII
) -> None:
    """Add what `read_polar` returns to `total`, which may lie in memory in any order."""
    azimuths, radii, columns = table.shape
    rings = LogNodes(nodes.knee, nodes.step, radii)
    flat = np.concatenate([table, table[:1]], dtype=np.float32).reshape(-1, columns)
    corners = np.array([[0], [1], [radii], [radii + 1]])  # of a patch, in rows from its first

    def add(block: slice) -> None:
        north, east = north_km[block].ravel(), east_km[block].ravel()
        turn = np.arctan2(east, north) * (azimuths / (2 * np.pi)) + azimuths
        first = np.floor(turn)
        turn -= first
        inner, past = rings.between(np.sqrt(north * north + east * east))
        rows = first.astype(np.intp) % azimuths * radii + inner + corners
        both = turn * past
        weights = np.array([1 - turn - past + both, past - both, turn - both, both], np.float32)
        values = np.einsum("cp,cpd->pd", weights, flat.take(rows, axis=0))
        total[block] += values.reshape(total[block].shape)

    in_blocks(add, len(total), max(1, _BLOCK // max(1, math.prod(north_km.shape[1:]))))
