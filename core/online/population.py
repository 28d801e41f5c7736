"""GHS-POP (Schiavina et al. 2023), as tiles that are downloaded and then count the people.

A tile is kept as an array, so that reading it needs no GDAL.
"""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np

from ..geography.countries import CELLS_PER_DEGREE
from ..geography.geodesy import unwrap
from ..geography.grid import Grid
from ..geography.population import ESTIMATE, Census, Patched, Tally
from ..geography.sites import Sites
from ..support.arrays import Array, BoolArray, FloatArray, IntArray
from ..support.errors import InputError
from ..support.messages import Message, count
from ..support.progress import SILENT, Progress
from .cache import cache_folder, keep
from .service import Service, ServiceError

GHS_POP = "GHS-POP"
POPULATION_CREDIT = Message("People: GHS-POP R2023A for 2025 (Schiavina et al. 2023, CC BY 4.0).")
POPULATION = Service("population", "JRC", "https://jeodpp.jrc.ec.europa.eu")
_PRODUCT = "GHS_POP_E2025_GLOBE_R2023A_4326_30ss"
_FOLDER = f"/ftp/jrc-opendata/GHSL/GHS_POP_GLOBE_R2023A/{_PRODUCT}/V1-0/tiles"
_NORTH = 89.0995833
_WEST = -180.0079166
_TILE_DEGREES = 10
_COLUMNS = 36
_LARGEST_BYTES = 100_000_000  # of a tile's raster, unpacked
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


class Raster(NamedTuple):
    """People by cell, from the north-west corner, in square cells that are `step` degrees wide."""

    people: Array
    north: float
    west: float
    step: float

    def within(self, grid: Grid) -> Raster:
        """Return the part of it that a grid overlaps."""
        west = float(grid.unwrap(np.array(self.west + _TILE_DEGREES / 2))) - _TILE_DEGREES / 2
        edges = self.north - grid.north, grid.west - west, self.north - grid.south, grid.east - west
        top, left, bottom, right = np.maximum(np.add(np.divide(edges, self.step), (0, 0, 1, 1)), 0)
        rows, columns = slice(int(top), int(bottom)), slice(int(left), int(right))
        corner = self.north - rows.start * self.step, west + columns.start * self.step
        return Raster(self.people[rows, columns], *corner, self.step)

    def in_blocks(self) -> Raster:
        """Return its sums over blocks that match the cells of the bundled estimate."""
        side = max(1, round(1 / CELLS_PER_DEGREE / self.step))
        top, left = (round(edge / self.step) % side for edge in (90 - self.north, self.west + 180))
        people = np.pad(self.people, [(top, 0), (left, 0)])
        for axis in (0, 1):
            people = np.add.reduceat(people, range(0, people.shape[axis], side), axis)
        corner = self.north + top * self.step, self.west - left * self.step
        return Raster(people, *corner, side * self.step)


# Turns the content of a GeoTIFF into a raster, and raises OSError if it is none.
Decoder = Callable[[bytes], Raster]


def tiles_at(lat: FloatArray, lon: FloatArray) -> IntArray:
    """Return the tile of each point, as 100 times its row plus its column. Both count from 1."""
    row, column = ((each // _TILE_DEGREES).astype(int) for each in (_NORTH - lat, lon - _WEST))
    return 100 * (row + 1) + column % _COLUMNS + 1


def _name(tile: int) -> str:
    return "{}_V1_0_R{}_C{}".format(_PRODUCT, *divmod(tile, 100))


def _file(tile: int) -> Path:
    return cache_folder() / "population" / f"{_name(tile)}.npz"


@lru_cache(maxsize=12)
def _read(path: Path, changed: int) -> tuple[Raster, Raster] | None:
    try:
        with np.load(path) as kept:
            raster = Raster(kept["people"], *kept["frame"].tolist())
        return raster, raster.in_blocks()
    except (OSError, ValueError, TypeError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        return None


def _kept(tile: int) -> tuple[Raster, Raster] | None:
    """Return a tile and its blocks. One that is damaged counts as never downloaded."""
    try:
        return _read(_file(tile), _file(tile).stat().st_mtime_ns)
    except OSError:
        return None


class Tiles:
    """The tiles that are in the cache."""

    name = GHS_POP

    def residents(self, grid: Grid) -> Sites:
        tally = Tally(grid)
        is_coarse = grid.cell_height * CELLS_PER_DEGREE > 0.99
        lat, lon = np.meshgrid(
            np.append(np.arange(grid.south, grid.north, _TILE_DEGREES), grid.north),
            np.append(np.arange(grid.west, grid.east, _TILE_DEGREES), grid.east),
        )
        for kept in filter(None, map(_kept, np.unique(tiles_at(lat, lon)))):
            tally.add_raster(*kept[bool(is_coarse)].within(grid))
        return tally.residents()

    def covers(self, lat: FloatArray, lon: FloatArray) -> BoolArray:
        tiles = tiles_at(lat, lon)
        found = np.zeros(len(lat), dtype=bool)
        for tile in np.unique(tiles):
            if kept := _kept(tile):
                people, north, west, step = kept[0]
                down = (north - lat) / step
                across = unwrap(lon - west) / step
                is_on = (down < people.shape[0]) & (across < people.shape[1])
                found |= (tiles == tile) & is_on & (down >= 0) & (across >= 0)
        return found


def usual_census() -> Census:
    """Return the tiles that have been downloaded, with the estimate wherever there is none."""
    has_tiles = any((cache_folder() / "population").glob(f"{_PRODUCT}*.npz"))
    return Patched(Tiles(), ESTIMATE) if has_tiles else ESTIMATE


def missing_tiles(residents: Sites) -> list[int]:
    """Return the tiles in which some of these people live, and which are not in the cache."""
    tiles = np.unique(tiles_at(residents.lat, residents.lon)).tolist()
    return [tile for tile in tiles if tile > 100 and _kept(tile) is None]


def population_notice(service: Service, tiles: Sequence[int]) -> Message:
    """Return what will be fetched, from whom, and how large it is."""
    return Message(
        "This downloads {files} of GHS-POP (CC BY 4.0), up to about 10 MB each, from {server}.",
        files=count(len(tiles), "file"),
        server=service.server,
    )


def _unpacked(content: bytes, tile: int, decode: Decoder) -> Raster:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            name = next(each for each in archive.namelist() if each.lower().endswith(".tif"))
            with archive.open(name) as file:
                tiff = file.read(_LARGEST_BYTES + 1)
        # GDAL would open other formats too, some of which name further files and addresses.
        if len(tiff) > _LARGEST_BYTES or not tiff.startswith(_TIFF):
            raise OSError(name)
        raster = decode(tiff)
    except (OSError, EOFError, StopIteration, RuntimeError, zipfile.BadZipFile, zlib.error):
        raise InputError("It is cut short, or holds no raster of people.") from None
    down, across = np.multiply(raster.people.shape, raster.step / 2)
    if tiles_at(np.array([raster.north - down]), np.array([raster.west + across]))[0] != tile:
        raise InputError("It is of another part of the world.")
    return raster


def download_tiles(
    tiles: Sequence[int], decode: Decoder, service: Service, progress: Progress = SILENT
) -> list[Message]:
    """Fetch some tiles into the cache, and return a message for each that could not be had.

    Raises:
        ServiceError: If the service cannot be reached at all.
    """
    problems = []
    for number, tile in enumerate(tiles):
        part = progress.part(number / len(tiles), (number + 1) / len(tiles))
        try:
            raster = _unpacked(service.get(f"{_FOLDER}/{_name(tile)}.zip", part), tile, decode)
        except InputError as error:
            if isinstance(error, ServiceError) and error.is_unreachable:
                raise
            problem = Message(
                "Tile {tile} of GHS-POP was not downloaded: {cause} The estimate is used there.",
                tile="R{}_C{}".format(*divmod(tile, 100)),
                cause=error.cause,
            )
            problems.append(problem)
            continue
        packed = io.BytesIO()
        np.savez_compressed(packed, people=raster.people.astype(np.float32), frame=raster[1:])
        keep(_file(tile), packed.getvalue())
    return problems
