"""Rasters of people by cell: the user's own, such as WorldPop's, and the tiles of GHS-POP."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ...core.formats.sites import SiteList
from ...core.geography.grid import Grid
from ...core.geography.population import Census, Patched, Tally
from ...core.geography.sites import Sites
from ...core.online.population import Raster, usual_census
from ...core.scenarios.people import with_residents
from ...core.scenarios.scenario import Scenario
from ...core.support.arrays import BoolArray, FloatArray
from ...core.support.errors import InputError
from ...core.support.messages import Message
from ...core.support.progress import SILENT, Progress
from .raster_reading import RasterReader

_SIDE = 500  # the mapped square's people are gathered into this many cells a side
_STRIP_CELLS = 4_000_000
_LARGEST_TILE = 4000  # cells a side


@dataclass(frozen=True)
class RasterCensus:
    """The user's raster. Within its bounds, a cell with no value has nobody."""

    path: Path
    progress: Progress = SILENT

    @property
    def name(self) -> str:
        return self.path.name

    @contextmanager
    def opened(self) -> Iterator[RasterReader]:
        try:
            with RasterReader(self.path) as raster:
                yield raster
        except OSError:
            raise InputError(
                "{name} cannot be read as a raster with a CRS.",
                "Give a GeoTIFF of people by cell. "
                "Give municipalities as sites, with a population column.",
                name=self.name,
            ) from None

    def covers(self, lat: FloatArray, lon: FloatArray) -> BoolArray:
        if not len(lat):
            return np.zeros(0, dtype=bool)
        with self.opened() as raster:
            return raster.contains(*raster.cells_of(lat, lon))

    def residents(self, grid: Grid) -> Sites:
        tally = Tally(grid)
        with self.opened() as raster:
            column, row = raster.cells_of(*_probes(grid))
            window = raster.window(column, row, margin=0.02)
            left, top, width, height = window or (0, 0, 1, 0)
            block = max(1, min(width, height) // (2 * _SIDE))
            step = block * max(1, _STRIP_CELLS // width // block)
            for first in range(0, height, step):
                self.progress(first / height)
                strip = raster.read(left, top + first, width, min(step, height - first))
                people = _in_blocks(np.where(strip > 0, strip, 0), block)
                down, across = np.nonzero(people)
                lat, lon = raster.positions(
                    left + (across + 0.5) * block, top + first + (down + 0.5) * block
                )
                tally.add(lat, lon, people[down, across])
        return tally.residents()


def _probes(grid: Grid) -> tuple[FloatArray, FloatArray]:
    probes = replace(grid, columns=60, rows=60)
    lon, lat = np.meshgrid(probes.lons, probes.lats)
    return lat.ravel(), lon.ravel()


def _in_blocks(values: FloatArray, block: int) -> FloatArray:
    for axis in (0, 1):
        values = np.add.reduceat(values, range(0, values.shape[axis], block), axis, dtype=float)
    return values


def census_with(raster: str, progress: Progress = SILENT) -> Census:
    """Return the user's raster, if any, where it reaches, and elsewhere the usual count."""
    if not raster:
        return usual_census()
    census = RasterCensus(Path(raster), progress.quiet)
    with census.opened():
        return Patched(census, usual_census())


def with_population(scenario: Scenario, sites: SiteList, progress: Progress = SILENT) -> SiteList:
    """The sites with the residents of the raster that the request names, if it names one."""
    if not scenario.request.population:
        return sites
    census = RasterCensus(Path(scenario.request.population), progress)
    residents = census.residents(replace(scenario.grid, columns=_SIDE, rows=_SIDE))
    covered = float(census.covers(*_probes(scenario.grid)).mean())
    if not covered and not len(residents):
        raise InputError(
            "{name} does not reach the mapped square.", "Choose another.", name=census.name
        )
    note = Message(
        "{name} is read as people by cell: {people:,.0f} on the mapped square, of which it spans "
        "{share:.0%}.",
        name=census.name,
        people=residents.population.sum(),
        share=covered,
    )
    return replace(with_residents(sites, residents), notes=(*sites.notes, note))


def decoded_tile(content: bytes) -> Raster:
    """Return the people of a GeoTIFF in square cells of degrees, or raise OSError."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "tile.tif"
        path.write_bytes(content)
        with RasterReader(path) as raster:
            frame = raster.frame_in_degrees
            if frame is None or max(raster.columns, raster.rows) > _LARGEST_TILE:
                raise OSError(path.name)
            people = raster.read(0, 0, raster.columns, raster.rows)
    return Raster(np.where(np.isfinite(people) & (people > 0), people, 0), *frame)
