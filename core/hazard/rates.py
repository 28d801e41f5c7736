"""The sum over earthquakes of P(I >= k) / years, fast and in bounded memory.

Each point source becomes a table of P(I >= k) by distance. Within a tile of places, reading all
the tables and adding them up is then one product. Ruptures and decays that jump at bin
edges are asked directly. A likely rupture is tabled as round, and its shape is added afterwards.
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
_KNEE_KM, _STEP = 0.2, 0.016
_NODES = int(np.log(FARTHEST_KM / _KNEE_KM) / _STEP) + 2
_SQUARED_CHORDS = LogNodes(_KNEE_KM**2, 2 * _STEP, _NODES)
_CHORDS_KM = np.sqrt(_SQUARED_CHORDS.values)
_TAILS = np.tri(12, dtype=np.float32)  # from P(I = k) to P(I >= k)
_TILE, _GROUP = 128, 512  # places, and earthquakes: for more, BLAS starts threads and is slower
_ROUGHEST = 0.002  # the most by which interpolation may change one earthquake's P(I >= k)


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
    """In single precision, which lets a model take its quicker way."""
    return geodesy.arc_km(_CHORDS_KM**2 / 4, lat).astype(np.float32)


def _nodes(rows: Array, squared: Array) -> tuple[Array, Array]:
    """The row of all the tables below each squared chord, and the rest."""
    below, past = _SQUARED_CHORDS.between(squared)
    below += rows * _NODES
    return below, past


@dataclass(frozen=True, eq=False)
class Tables:
    """P(I >= k) by earthquake, chord and degree, for those earthquakes that are `tabled`.

    From `reach_km` on, a table provably stays within the batch's `negligible` of its last row.
    """

    values: Array
    tabled: BoolArray
    reach_km: FloatArray
    centres: FloatArray
    notes: list[str]  # of all its earthquakes
    warnings: list[str]
    departures: dict[int, Departure] = field(default_factory=dict)  # of those that are not round

    @classmethod
    def of(cls, batch: Batch, progress: Progress) -> Tables:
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
        for rows in (slice(n, n + 32) for n in range(0, len(values), 32)):
            change = values[rows] - values[rows, -1:]
            reach_km[rows] = _CHORDS_KM[rows_until_small(change, batch.negligible)]
        lat, lon = np.array([(source.lat, source.lon) for source in batch.sources]).T
        centres = geodesy.geocentric_km(lat, lon).T
        return cls(values, tabled, reach_km, centres, notes, warnings, departures)

    def _squared_chords(self, rows: Array, xyz: FloatArray) -> Array:
        """By place and earthquake."""
        middle = xyz.mean(axis=0)
        own, other = xyz - middle, self.centres[rows] - middle
        first = np.column_stack([own, (own**2).sum(axis=1), np.ones(len(own))])
        second = np.column_stack([-2 * other, np.ones(len(other)), (other**2).sum(axis=1)])
        return (first @ second.T).astype(np.float32)

    def add_up(self, rates: FloatArray, xyz: FloatArray) -> FloatArray:
        """The rates at a tile of geocentric places."""
        middle = xyz.mean(axis=0)
        radius_km = np.linalg.norm(xyz - middle, axis=1).max()
        is_near = np.linalg.norm(self.centres - middle, axis=1) - radius_km < self.reach_km
        total = np.tile((rates * ~is_near) @ self.values[:, -1], (len(xyz), 1))
        rows = np.flatnonzero(is_near & self.tabled)
        starts = np.arange(0, rows.size, _GROUP)
        return sum(self._sums(rates, rows, self._squared_chords(rows, xyz), starts), total)

    def _sums(self, rates: FloatArray, rows: Array, squared: Array, starts: Array) -> list[Array]:
        """For each group of the earthquakes `rows`, by place, from their squared chords."""
        below, upper = _nodes(rows, squared)
        weights, flat = rates[rows].astype(np.float32), self.values.reshape(-1, 12)
        upper *= weights
        lower, sums = weights - upper, []
        for group in map(slice, starts, [*starts[1:], None]):
            own = lower[:, None, group] @ flat.take(below[:, group], axis=0, mode="clip")
            own += upper[:, None, group] @ flat[1:].take(below[:, group], axis=0, mode="clip")
            sums.append(own[:, 0])
        return sums

    def over(
        self, rates: FloatArray, grid: Grid, allowed: FloatArray, progress: Progress
    ) -> FloatArray:
        """The rates on a grid, with each earthquake's P(I >= k) out by about `allowed` at most."""
        lat, lon = geodesy.geographic(self.centres.T)
        smooth_km = partial(smooth_from_km, self.values, _CHORDS_KM, allowed=allowed)
        rows = np.flatnonzero(self.tabled)
        return tiled_sum(grid, lat, lon, rows, smooth_km, partial(self._sums, rates), progress)

    def each_at(self, lat: float, lon: float) -> FloatArray:
        """P(I >= k) at one place, by earthquake."""
        xyz, flat = geodesy.geocentric_km(lat, lon)[None], self.values.reshape(-1, 12)
        rows = np.arange(len(self.values))
        below, past = (part[0] for part in _nodes(rows, self._squared_chords(rows, xyz)))
        each = (flat[below] * (1 - past[:, None]) + flat[below + 1] * past[:, None]).astype(float)
        site = Sites(lat, lon)
        for number, departure in self.departures.items():
            each[number] += departure.at(site)[0]
        return each


class Job(NamedTuple):
    """A batch to add up at some places, with its tables if they have been kept.

    On a grid, interpolation may cost each earthquake a yearly rate of `slack`.
    """

    batch: Batch
    tables: Tables | None
    where: Places
    slack: float = 0.0


def as_sites(where: Places) -> Sites:
    """A grid's cells row by row."""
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
    height = min(8, where.rows)
    width, lats, lons = _TILE // height, where.lats, where.lons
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
    batch, sites = job[0], as_sites(job[2])
    total = np.zeros((len(sites), 12))
    for number, rate in enumerate(batch.rates):
        progress(number / len(batch.rates))
        total += rate * batch.decay(number).at(sites).exceedance
    return total


def fast_sum(job: Job, progress: Progress) -> FloatArray:
    """The same within `TOLERANCE`. Tables that are not given are made."""
    batch, tables, where, slack = Job(*job)
    tables = tables or Tables.of(batch, progress.part(0, 0.3))
    if slack and isinstance(where, Grid):
        total = tables.over(
            batch.rates, where, np.minimum(slack / batch.rates, _ROUGHEST), progress
        )
    else:
        total, done = np.zeros((where.size, 12), dtype=np.float32), 0
        for rows, xyz in _tiles(where) if tables.tabled.any() else ():
            progress((done := done + len(rows)) / where.size)
            total[rows] = tables.add_up(batch.rates, xyz)

    shapes, rates = list(tables.departures.values()), batch.rates[list(tables.departures)]
    if shapes and slack and isinstance(where, Grid):
        total += departures_over(where, shapes, rates, slack, progress.part(1, 1)).reshape(-1, 12)
    else:
        for departure, rate in zip(shapes, rates):
            progress(1)
            total += rate * departure.at(where).reshape(-1, 12)
    for number in np.flatnonzero(~tables.tabled):
        progress(1)
        forecast = batch.decay(number).at(where)
        part = forecast.transformed(partial(_yearly, batch.rates[number]))
        total += part.reshape(-1, 12)
    return total


def _yearly(rate: float, forecast: Forecast) -> FloatArray:
    return (rate * forecast.exceedance).astype(np.float32)
