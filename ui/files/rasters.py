"""GeoTIFFs, written strip by strip so that memory does not grow with the grid."""

from __future__ import annotations

import traceback
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
from osgeo import gdal, osr

from ...core.geography.grid import Grid
from ...core.geography.sites import Sites
from ...core.intensity import ROMAN
from ...core.support.arrays import Array, BoolArray
from ...core.support.errors import InputError
from ...core.support.progress import Progress
from ..charts.palette import DEGREE_COLOURS
from .gdal_errors import gdal_errors, gdal_quiet, succeed

WGS84 = "EPSG:4326"
_STRIP_CELLS = 320_000
_BLOCK_ROWS = 32, 16, 8  # the larger compress better
_NO_VALUE = -9999.0


@dataclass(frozen=True)
class RasterFile:
    """`values` turns the result for one strip into an array with the bands on its last axis.

    `repeats` says that it holds few different values, which are then compressed as they are.
    `is_rounded` says that their last bits are 0, which allows a quicker compression.
    """

    name: str
    bands: Sequence[str]
    values: Callable[[Any], Array]
    in_degrees: bool = False
    repeats: bool = False
    is_rounded: bool = False


def spatial_reference(crs: str) -> osr.SpatialReference:
    reference = osr.SpatialReference()
    try:
        with gdal_errors():
            # GDAL would fetch a definition that is given as an address.
            succeed(crs.lower().startswith(("http", "/vsi")) or reference.SetFromUserInput(crs))
    except OSError:
        raise InputError(
            'The CRS "{crs}" is not known.', "Give one such as EPSG:32633.", crs=crs
        ) from None
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


class Strip(NamedTuple):
    """Some whole rows: where to forecast, and which cells those are if not all."""

    first_row: int
    where: Grid | Sites
    inside: BoolArray | None


class Cells:
    """The cells of a raster that covers a grid: the grid's own, or squares in another CRS.

    They are computed and written in strips of up to `strip_cells`.
    """

    def __init__(self, grid: Grid, crs: str = WGS84, strip_cells: int = _STRIP_CELLS) -> None:
        self._strip_cells = strip_cells
        self.grid = grid
        self.reference = spatial_reference(crs)
        self.is_grid = bool(self.reference.IsSame(spatial_reference(WGS84)))
        self.rows, self.columns = grid.shape
        self.transform = (grid.west, grid.cell_width, 0.0, grid.north, 0.0, -grid.cell_height)
        if self.is_grid:
            return
        lon, lat = np.meshgrid(
            np.linspace(grid.west, grid.east, 41), np.linspace(grid.south, grid.north, 41)
        )
        x, y = transformed(spatial_reference(WGS84), self.reference, lon, lat)
        steps = np.hypot(np.diff(x), np.diff(y))
        if not np.isfinite(steps).all() or steps.max() > 0.5 * np.ptp(x):
            raise InputError(
                "The map does not fit in the CRS {crs}.", "Choose one for this area.", crs=crs
            )
        size = float(np.sqrt(np.ptp(x) * np.ptp(y) / grid.size))
        self.columns, self.rows = (int(np.ceil(np.ptp(axis) / size)) for axis in (x, y))
        self.transform = (float(x.min()), size, 0.0, float(y.max()), 0.0, -size)

    @property
    def block_rows(self) -> int:
        """The rows of a compressed block: as many as a strip has room for."""
        fitting = (rows for rows in _BLOCK_ROWS if rows * self.columns <= self._strip_cells)
        return next(fitting, _BLOCK_ROWS[-1])

    def strips(self) -> Iterator[Strip]:
        if self.is_grid and self.grid.size <= self._strip_cells:
            yield Strip(0, self.grid, None)
            return
        height = max(1, self._strip_cells // self.columns // self.block_rows) * self.block_rows
        for first in range(0, self.rows, height):
            rows = min(height, self.rows - first)
            if self.is_grid:
                yield Strip(first, self.grid.strip(first, rows), None)
                continue
            west, size, _, north, _, _ = self.transform
            x, y = np.meshgrid(
                west + (np.arange(self.columns) + 0.5) * size,
                north - (first + np.arange(rows) + 0.5) * size,
            )
            lon, lat = transformed(self.reference, spatial_reference(WGS84), x, y)
            inside = np.isfinite(lon) & self.grid.contains(lat, np.nan_to_num(lon, posinf=0))
            yield Strip(first, Sites(lat[inside], lon[inside]), inside)


def transformed(source: Any, target: Any, x: Array, y: Array) -> tuple[Array, Array]:
    """Points that have no place in the target come back infinite."""
    if not x.size or source.IsSame(target):
        return x, y
    points = np.column_stack([x.ravel(), y.ravel()]).tolist()
    try:
        with gdal_quiet():
            moved = np.array(osr.CoordinateTransformation(source, target).TransformPoints(points))
    except (RuntimeError, TypeError):
        moved = np.full((len(points), 2), np.inf)
    return moved[:, 0].reshape(x.shape), moved[:, 1].reshape(x.shape)


def write_rasters(
    folder: Path,
    cells: Cells,
    files: Sequence[RasterFile],
    compute: Callable[[Grid | Sites], Any],
    metadata: Mapping[str, str],
    progress: Progress,
) -> None:
    """Call `compute` once for each strip, and write what each file takes of its result.

    One strip is compressed and written, on another thread, while the next is computed.
    """
    datasets: list[Any] = []

    def write(values: list[Array], strip: Strip) -> None:
        with gdal_errors():
            for number, file in enumerate(files):
                _write_strip(datasets[number], file, values[number], strip.first_row, strip.inside)

    with gdal_errors():
        try:
            datasets += [_create(folder, cells, file, metadata) for file in files]
            with ThreadPoolExecutor(1, "isoseist") as writer:
                written = writer.submit(lambda: None)
                for strip in cells.strips():
                    progress(strip.first_row / cells.rows)
                    result = compute(strip.where)
                    values = [file.values(result) for file in files]
                    written.result()
                    written = writer.submit(write, values, strip)
                written.result()
        except BaseException as error:
            traceback.clear_frames(error.__traceback__)  # they would keep the datasets open
            raise
        finally:
            datasets.clear()  # closes them, before their folder is moved or removed


def _create(folder: Path, cells: Cells, file: RasterFile, metadata: Mapping[str, str]) -> Any:
    options = ["COMPRESS=DEFLATE", "ZLEVEL=1", "INTERLEAVE=BAND", "BIGTIFF=IF_SAFER"]
    options += [f"BLOCKYSIZE={cells.block_rows}", "NUM_THREADS=ALL_CPUS"]
    if not (file.in_degrees or file.repeats):
        options.append("PREDICTOR=2" if file.is_rounded else "PREDICTOR=3")
    has_colours = file.in_degrees and len(file.bands) == 1
    options.append("PHOTOMETRIC=" + ("PALETTE" if has_colours else "MINISBLACK"))
    dataset = gdal.GetDriverByName("GTiff").Create(
        str(folder / file.name),
        cells.columns,
        cells.rows,
        len(file.bands),
        gdal.GDT_Byte if file.in_degrees else gdal.GDT_Float32,
        options,
    )
    succeed(dataset.SetGeoTransform(cells.transform))
    succeed(dataset.SetProjection(cells.reference.ExportToWkt()))
    succeed(dataset.SetMetadata({**metadata, "AREA_OR_POINT": "Area"}))
    for number, name in enumerate(file.bands, start=1):
        band = dataset.GetRasterBand(number)
        band.SetDescription(name)
        succeed(band.SetNoDataValue(0 if file.in_degrees else _NO_VALUE))
    if has_colours:
        colours = gdal.ColorTable()
        for degree, colour in enumerate(DEGREE_COLOURS, start=1):
            colours.SetColorEntry(degree, (*bytes.fromhex(colour[1:]), 255))
        succeed(band.SetRasterColorTable(colours))
    return dataset


def _write_strip(
    dataset: Any, file: RasterFile, values: Array, first_row: int, inside: BoolArray | None
) -> None:
    kind = np.uint8 if file.in_degrees else np.float32
    if inside is not None:
        known = values
        empty = 0 if file.in_degrees else _NO_VALUE
        values = np.full((*inside.shape, len(file.bands)), empty, dtype=kind)
        values[inside] = known
    rows, columns, bands = values.shape
    for number in range(bands):
        band = dataset.GetRasterBand(number + 1)
        content = values[..., number].astype(kind, copy=False).tobytes()
        succeed(band.WriteRaster(0, first_row, columns, rows, content))
    succeed(dataset.FlushCache())


EXCEEDANCE_BANDS = tuple(f"P(I >= {numeral})" for numeral in ROMAN)
