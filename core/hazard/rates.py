"""The sum over earthquakes of P(I >= k) / years, fast and in bounded memory.

    rate(place, k) = Σ over earthquakes e of rate(e) P(I >= k | e, distance from e to the place)

Each point source becomes a table of P(I >= k) by distance.
The distance is the chord through the Earth, whose square for many pairs is one matrix product.
Within a tile of places, reading all the tables and adding them up is one more product.
Ruptures, and decays that jump at the edges of bins, are asked directly.
A likely rupture is tabled as round, and its shape is added afterwards.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple, Union

import numpy as np

from ..decay import FARTHEST_KM, Decay
from ..directed import DirectedDecay
from ..forecast import Forecast
from ..geography import geodesy
from ..geography.grid import Grid
from ..geography.sites import Sites
from ..models.advice import advice
from ..models.base import Model
from ..source import Source
from ..support.arrays import Array, BoolArray, FloatArray
from ..support.errors import InputError
from ..support.log_nodes import LogNodes
from ..support.messages import Message
from ..support.progress import Progress
from .directions import Departure, departures_over
from .smoothing import smoothed
from .tiling import rows_until_small, smooth_from_km, tiled_sum

Places = Union[Grid, Sites]

TOLERANCE = 0.001  # on a probability within the exposure time, against the plain sum
SKIPPED = TOLERANCE / 100  # the part of it that skipping far earthquakes may use
# The rows of a table are even in ln(1 + (chord / _KNEE_KM)²), which needs no square root.
_KNEE_KM = 0.2
_STEP = 0.016  # in ln(chord), far from the epicentre
_NODES = int(np.log(FARTHEST_KM / _KNEE_KM) / _STEP) + 2
_SQUARED_CHORDS = LogNodes(_KNEE_KM**2, 2 * _STEP, _NODES)
_CHORDS_KM = np.sqrt(_SQUARED_CHORDS.values)
_TAILS = np.tri(12, dtype=np.float32)  # from P(I = k) to P(I >= k)
# For larger products than these, BLAS starts threads of its own and is slower.
_TILE = 128  # places
_GROUP = 512  # earthquakes
_TILE_ROWS = 8  # of a grid's tile
_TABLES_AT_ONCE = 32
_ROUGHEST = 0.002  # the most by which interpolation may change one earthquake's P(I >= k)
# Or else it may change the sum of all by this share. That moves 1 - exp(-years rate) by at most
# 1 / e of the share, whatever the years and the rate, which is under a quarter of the tolerance.
_SHARE_OF_RATE = 0.00065


@dataclass(frozen=True, eq=False)
class Batch:
    """Some earthquakes with their yearly rates: one independent job.

    A difference in P(I >= k) of up to `negligible` may be ignored for each of them.
    """

    model: Model
    sources: Sequence[Source]
    rates: FloatArray
    smoothing_km: float
    negligible: float

    def decay(self, number: int) -> Decay:
        """Return the forecast of one earthquake. Smoothing makes a point of its rupture."""
        source = self.sources[number]
        try:
            decay = self.model.decay(source)
            if self.smoothing_km and decay.from_surface is not None:
                decay = self.model.decay(source.without_rupture())
        except InputError as error:
            raise error.at(Message('Earthquake "{name}"', name=source.name)) from None
        return smoothed(decay, self.smoothing_km) if self.smoothing_km else decay


@cache
def _arcs_km(lat: int) -> FloatArray:
    """Return the distance along the ground for each row of a table, at a latitude.

    It is in single precision, which lets a model take its quicker way.
    """
    return geodesy.arc_km(_CHORDS_KM**2 / 4, lat).astype(np.float32)


def _nodes(rows: Array, squared: Array) -> tuple[Array, Array]:
    """Return where some squared chords of shape (places, earthquakes) lie in the tables.

    The first array is the row below each, among the rows of all the tables in turn.
    The second is the share of the way to the next row.
    """
    below, past = _SQUARED_CHORDS.between(squared)
    below += rows * _NODES
    return below, past


@dataclass(frozen=True, eq=False)
class Tables:
    """The tables of the earthquakes of one batch.

    Attributes:
        values: P(I >= k), with shape (earthquakes, chords, degrees).
        tabled: Which earthquakes have a table. The values of the others are 0.
        reach_km: From where each table stays within the batch's `negligible` of its last row.
        centres: The geocentric epicentres in km, with shape (earthquakes, 3).
        notes, warnings: What the model said of all the earthquakes.
        departures: By their numbers, what the shapes of likely ruptures add to their tables.
    """

    values: Array
    tabled: BoolArray
    reach_km: FloatArray
    centres: FloatArray
    notes: list[str]
    warnings: list[str]
    departures: dict[int, Departure] = field(default_factory=dict)

    @classmethod
    def of(cls, batch: Batch, progress: Progress) -> Tables:
        """Ask the model about each earthquake of a batch."""
        values = np.zeros((len(batch.sources), _NODES, 12), dtype=np.float32)
        tabled = np.zeros(len(values), dtype=bool)
        reach_km = np.zeros(len(values))
        notes: list[str] = []
        warnings: list[str] = []
        departures = {}
        # Those of one magnitude come together, since they share the average over unknown ruptures.
        by_size = sorted(enumerate(batch.sources), key=lambda each: each[1].magnitude or 0)
        for done, (number, source) in enumerate(by_size):
            progress(done / len(values))
            decay = batch.decay(number)
            remarks = advice(batch.model, source)
            notes += [*decay.notes, *remarks.notes]
            warnings += [*decay.warnings, *remarks.warnings]
            if isinstance(decay, DirectedDecay):
                departures[number] = Departure.of(source.lat, source.lon, decay.departure)
            is_round = (decay.is_radial or number in departures) and decay.metric.are_circles
            if is_round and decay.step_km is None and decay.at_sites is None:
                values[number] = decay.distributions(_arcs_km(round(source.lat))) @ _TAILS
                tabled[number] = True
        for rows in (slice(n, n + _TABLES_AT_ONCE) for n in range(0, len(values), _TABLES_AT_ONCE)):
            change = values[rows] - values[rows, -1:]
            reach_km[rows] = _CHORDS_KM[rows_until_small(change, batch.negligible)]
        lat, lon = np.array([(source.lat, source.lon) for source in batch.sources]).T
        centres = geodesy.geocentric_km(lat, lon).T
        return cls(values, tabled, reach_km, centres, notes, warnings, departures)

    def _squared_chords(self, rows: Array, xyz: FloatArray) -> Array:
        """Return |x - c|² for places x and the centres c of some `rows`, as (places, earthquakes).

        It is the product of (x, |x|², 1) and (-2 c, 1, |c|²).
        Both are measured from the middle of the places, so that little cancels.
        """
        middle = xyz.mean(axis=0)
        places = xyz - middle
        centres = self.centres[rows] - middle
        first = np.column_stack([places, (places**2).sum(axis=1), np.ones(len(places))])
        second = np.column_stack([-2 * centres, np.ones(len(centres)), (centres**2).sum(axis=1)])
        return (first @ second.T).astype(np.float32)

    def add_up(self, rates: FloatArray, xyz: FloatArray) -> FloatArray:
        """Return the rates as (places, degrees), for a tile of geocentric places (places, 3).

        An earthquake that cannot reach the tile adds only the last row of its table.
        """
        middle = xyz.mean(axis=0)
        radius_km = np.linalg.norm(xyz - middle, axis=1).max()
        is_near = np.linalg.norm(self.centres - middle, axis=1) - radius_km < self.reach_km
        total = np.tile((rates * ~is_near) @ self.values[:, -1], (len(xyz), 1))
        rows = np.flatnonzero(is_near & self.tabled)
        starts = np.arange(0, rows.size, _GROUP)
        return sum(self._sums(rates, rows, self._squared_chords(rows, xyz), starts), total)

    def _sums(self, rates: FloatArray, rows: Array, squared: Array, starts: Array) -> list[Array]:
        """Return the rates of each group of some earthquakes, each as (places, degrees).

        Args:
            rows: The numbers of the earthquakes.
            squared: Their squared chords, with shape (places, earthquakes).
            starts: Where each group begins among them.
        """
        # Each earthquake's rate is shared between the row below its distance and the row above.
        below, upper = _nodes(rows, squared)
        weights = rates[rows].astype(np.float32)
        upper *= weights
        lower = weights - upper
        flat = self.values.reshape(-1, 12)
        sums = []
        for group in map(slice, starts, [*starts[1:], None]):
            own = lower[:, None, group] @ flat.take(below[:, group], axis=0, mode="clip")
            own += upper[:, None, group] @ flat[1:].take(below[:, group], axis=0, mode="clip")
            sums.append(own[:, 0])
        return sums

    def over(
        self, rates: FloatArray, grid: Grid, allowed: FloatArray, progress: Progress
    ) -> FloatArray:
        """Return the rates on a grid, as (cells, degrees).

        Args:
            allowed: About the most by which P(I >= k) may be out, by earthquake and perhaps degree.
        """
        lat, lon = geodesy.geographic(self.centres.T)
        smooth_km = partial(smooth_from_km, self.values, _CHORDS_KM, allowed=allowed)
        rows = np.flatnonzero(self.tabled)
        return tiled_sum(grid, lat, lon, rows, smooth_km, partial(self._sums, rates), progress)

    def each_at(self, lat: float, lon: float) -> FloatArray:
        """Return P(I >= k) at one place, with shape (earthquakes, degrees)."""
        xyz = geodesy.geocentric_km(lat, lon)[None]
        flat = self.values.reshape(-1, 12)
        rows = np.arange(len(self.values))
        below, past = (part[0] for part in _nodes(rows, self._squared_chords(rows, xyz)))
        each = (flat[below] * (1 - past[:, None]) + flat[below + 1] * past[:, None]).astype(float)
        for number, departure in self.departures.items():
            each[number] += departure.at(xyz.T)[0]
        return each


class Job(NamedTuple):
    """A batch to add up at some places, with its tables if they have been kept.

    On a grid, interpolation may cost each earthquake a yearly rate of `slack`.
    It may cost more for a degree that is frequent everywhere on the grid.
    `least_rates` has the lowest rate of each degree there, from all the batches together.
    """

    batch: Batch
    tables: Tables | None
    where: Places
    slack: float = 0.0
    least_rates: FloatArray = np.zeros(12)


def as_sites(where: Places) -> Sites:
    """Return sites as they are, or the cells of a grid as sites, row by row."""
    if isinstance(where, Sites):
        return where
    return Sites(np.repeat(where.lats, where.columns), np.tile(where.lons, where.rows))


def _tiles(where: Places) -> Iterator[tuple[Array, FloatArray]]:
    """Compact groups of places: their positions in `as_sites`, and their geocentric ones."""
    if isinstance(where, Sites):
        order = np.lexsort((where.lon, np.floor(where.lat)))
        for rows in (order[first : first + _TILE] for first in range(0, len(order), _TILE)):
            yield rows, geodesy.geocentric_km(where.lat[rows], where.lon[rows]).T
        return
    height = min(_TILE_ROWS, where.rows)
    width = _TILE // height
    lats, lons = where.lats, where.lons
    for top in range(0, where.rows, height):
        for left in range(0, where.columns, width):
            down = np.arange(top, min(top + height, where.rows))
            across = np.arange(left, min(left + width, where.columns))
            lat, lon = np.repeat(lats[down], len(across)), np.tile(lons[across], len(down))
            yield (
                (down[:, None] * where.columns + across).ravel(),
                geodesy.geocentric_km(lat, lon).T,
            )


def plain_sum(job: Job, progress: Progress) -> FloatArray:
    """A batch's rates by place and degree, from the model itself for every pair."""
    batch, _, where, *_ = Job(*job)
    sites = as_sites(where)
    total = np.zeros((len(sites), 12))
    for number, rate in enumerate(batch.rates):
        progress(number / len(batch.rates))
        total += rate * batch.decay(number).at(sites).exceedance
    return total


def fast_sum(job: Job, progress: Progress) -> FloatArray:
    """Return what `plain_sum` does, within `TOLERANCE`. Tables that are not given are made."""
    batch, tables, where, slack, least_rates = Job(*job)
    unnoticed = _SHARE_OF_RATE * least_rates
    tables = tables or Tables.of(batch, progress.part(0, 0.3))
    if slack and isinstance(where, Grid):
        each = batch.rates[:, None]
        allowed = np.maximum(np.minimum(slack / each, _ROUGHEST), unnoticed / each)
        total = tables.over(batch.rates, where, allowed, progress)
    else:
        total = np.zeros((where.size, 12), dtype=np.float32)
        done = 0
        for rows, xyz in _tiles(where) if tables.tabled.any() else ():
            done += len(rows)
            progress(done / where.size)
            total[rows] = tables.add_up(batch.rates, xyz)

    shapes = list(tables.departures.values())
    rates = batch.rates[list(tables.departures)]
    if shapes and slack and isinstance(where, Grid):
        slacks = np.maximum(slack, unnoticed)
        total += departures_over(where, shapes, rates, slacks, progress.part(1, 1)).reshape(-1, 12)
    elif shapes:
        sites = as_sites(where)
        places = geodesy.geocentric_km(sites.lat, sites.lon)
        for departure, rate in zip(shapes, rates):
            progress(1)
            total += np.float32(rate) * departure.at(places)
    for number in np.flatnonzero(~tables.tabled):
        progress(1)
        forecast = batch.decay(number).at(where)
        part = forecast.transformed(partial(_yearly, batch.rates[number]))
        total += part.reshape(-1, 12)
    return total


def _yearly(rate: float, forecast: Forecast) -> FloatArray:
    return (rate * forecast.exceedance).astype(np.float32)
