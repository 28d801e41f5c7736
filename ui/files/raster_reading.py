"""Reading a raster, and its first band by latitude and longitude."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from ...core.geography.geodesy import unwrap
from ...core.support.arrays import BoolArray, FloatArray
from .gdal_errors import gdal_errors
from .rasters import WGS84, spatial_reference, transformed

_MOST_SAMPLED = 2000  # cells a side
_ROWS_AT_A_TIME = 256


class RasterReader:
    """Open within a `with`. Any failure is an OSError. Columns and rows may be fractions."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._stack = ExitStack()
        self._dataset: Any = None

    def __enter__(self) -> RasterReader:
        with ExitStack() as stack:
            stack.enter_context(gdal_errors())
            dataset = gdal.Open(str(self._path)) if self._path.is_file() else None
            if dataset is None or not dataset.RasterCount or not dataset.GetProjection():
                raise OSError(str(self._path))
            self._crs = spatial_reference(dataset.GetProjection())

            self._dataset = dataset
            self._stack = stack.pop_all()
        self.columns, self.rows = dataset.RasterXSize, dataset.RasterYSize
        self._affine = np.reshape(dataset.GetGeoTransform(), (2, 3))
        self._middle_lon = (
            self._affine[0] @ [1, self.columns / 2, 0] if self._crs.IsGeographic() else None
        )
        return self

    def __exit__(self, *error: Any) -> None:
        self._dataset = None
        self._stack.__exit__(*error)

    @property
    def frame_in_degrees(self) -> tuple[float, float, float] | None:
        """Its north and west edges and a cell's side, if cells are upright squares in degrees."""
        (west, step, skew), (north, turn, down) = self._affine.tolist()
        is_plain = step > 0 and not skew and not turn and np.isclose(step, -down, rtol=1e-4)
        return (north, west, step) if is_plain and self._middle_lon is not None else None

    def degrees(self) -> list[int]:
        """Return the degrees from the lowest to the highest that any band of the raster has."""
        lowest, highest = 12, 1
        for top in range(0, self.rows, _ROWS_AT_A_TIME):
            rows = min(_ROWS_AT_A_TIME, self.rows - top)
            values = np.frombuffer(self._dataset.ReadRaster(0, top, self.columns, rows), np.uint8)
            self._dataset.FlushCache()  # or GDAL would keep the whole raster in memory
            lowest = min(
                lowest, int((values - np.uint8(1)).min()) + 1
            )  # 0, for no value, wraps round
            highest = max(highest, int(values.max()))
        return list(range(lowest, highest + 1))

    def cells_of(self, lat: FloatArray, lon: FloatArray) -> FloatArray:
        x, y = transformed(spatial_reference(WGS84), self._crs, unwrap(lon), lat)
        x = x if self._middle_lon is None else unwrap(x, self._middle_lon)
        offsets = np.nan_to_num([x, y], posinf=1e30) - self._affine[:, :1]
        return np.linalg.inv(self._affine[:, 1:]) @ offsets

    def positions(self, column: FloatArray, row: FloatArray) -> tuple[FloatArray, FloatArray]:
        x, y = self._affine @ [np.ones(len(row)), column, row]
        lon, lat = transformed(self._crs, spatial_reference(WGS84), x, y)
        return lat, lon

    def contains(self, column: FloatArray, row: FloatArray) -> BoolArray:
        return (column >= 0) & (column < self.columns) & (row >= 0) & (row < self.rows)

    def window(self, column: FloatArray, row: FloatArray, margin: float = 0.0) -> list[int] | None:
        """The left, top, width and height of its part about some cells, if it has any."""
        cells = np.array([column, row])
        size = [self.columns, self.rows]
        more = margin * np.ptp(cells, axis=1)
        low = np.clip(np.floor(cells.min(axis=1) - more), 0, size).astype(int)
        high = np.clip(np.floor(cells.max(axis=1) + more) + 1, 0, size).astype(int)
        return [*low.tolist(), *(high - low).tolist()] if (high > low).all() else None

    def read(self, *window: int, most: int = 2**30) -> FloatArray:
        """Thinned to `most` cells a side; NaN where there is no value."""
        band = self._dataset.GetRasterBand(1)
        columns, rows = np.minimum(window[2:], most).tolist()
        cells = band.ReadRaster(*window, columns, rows, gdal.GDT_Float64)
        if cells is None:
            raise OSError(str(self._path))
        values = np.frombuffer(cells).reshape(rows, columns)
        is_empty = np.isclose(values, band.GetNoDataValue() or np.inf, rtol=1e-7, atol=0)
        return np.where(is_empty, np.nan, values * (band.GetScale() or 1) + (band.GetOffset() or 0))

    def sample(self, lat: FloatArray, lon: FloatArray) -> FloatArray:
        column, row = self.cells_of(lat, lon)
        inside = self.contains(column, row)
        found = np.full(len(lat), np.nan)
        if inside.any() and (window := self.window(column[inside], row[inside])):
            values = self.read(*window, most=_MOST_SAMPLED)
            left, top, width, height = window
            down = (row[inside] - top) * values.shape[0] / height
            across = (column[inside] - left) * values.shape[1] / width
            found[inside] = values[down.astype(int), across.astype(int)]
        return found
