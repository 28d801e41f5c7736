"""Relief and built-up land, as a translucent picture to lay over a result's colours."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from osgeo import gdal
from qgis.core import QgsMultiBandColorRenderer, QgsRasterLayer

from ...core.geography.frame import Frame
from ...core.geography.grid import Grid
from ...core.geography.population import ESTIMATE
from ...core.support.about import RESOURCES
from ...core.support.arrays import Array, FloatArray
from ...core.support.language import tr
from ...core.support.matrices import matmul
from ..files.gdal_errors import gdal_errors
from ..files.rasters import spatial_reference

FILE = "landscape.tif"
BUILT_UP_COLOUR = "#4c303040"  # as it shows over white; alpha comes first
_RELIEF = RESOURCES / "landscape" / "relief.tif"
_RELIEF_STEP, _PEOPLE_STEP = 1 / 30, 1 / 48  # degrees
_SHADOW, _LIGHT = 0.36, 0.4  # the opacity of the deepest shade and of the brightest light
_SHARP_KM = 700.0  # on a square of less than this half side the relief is blurred, so it fades
_BUILT_UP_PER_KM2 = 900.0, 1200.0
_BUILT_UP_OPACITY = 0.24
_MOST_CELLS = 900
_LATTICE = 33
_FINER = 1.6  # how many times finer than the picture the cells are eased, to be read at its pixels


def stretched(values: FloatArray, rows: int, columns: int) -> Array:
    """Return a lattice, whose nodes run from edge to edge, at the middles of a picture's pixels."""

    def weights(nodes: int, count: int) -> Array:
        at = (np.arange(count) + 0.5) / count * (nodes - 1)
        return np.maximum(1 - np.abs(at[:, None] - np.arange(nodes)), 0)

    return matmul(weights(values.shape[0], rows) @ values, weights(values.shape[1], columns).T)


def _cubic_weights(cells: int, count: int) -> Array:
    """Return the Catmull-Rom weights of a row of cells at `count` even steps, as (count, cells)."""
    at = np.clip((np.arange(count) + 0.5) / count * cells - 0.5, 0, cells - 1)
    away = np.abs(at[:, None] - np.arange(cells)).astype(np.float32)
    near = (1.5 * away - 2.5) * away * away + 1
    far = -0.5 * (away - 1) * np.maximum(2 - away, 0) ** 2
    weights = np.where(away < 1, near, far)
    return weights / weights.sum(axis=1, keepdims=True)


def _smooth(values: Array, row: Array, column: Array) -> Array:
    """Read between cells' middles, with an easing that hides their square edges."""
    rows, columns = values.shape
    side = round(_FINER * len(row))
    down = matmul(_cubic_weights(rows, side), values.astype(np.float32))
    fine = matmul(down, _cubic_weights(columns, side).T)
    top = np.clip((row * (side / rows)).astype(np.int32), 0, side - 1)
    left = np.clip((column * (side / columns)).astype(np.int32), 0, side - 1)
    return fine.take(top * side + left)


def _box(lat: Array, lon: Array, step: float) -> Grid:
    """Return the cells of a worldwide lattice that lie about some points."""
    step *= int(max(np.ptp(lat), np.ptp(lon)) / step / _MOST_CELLS) + 1
    top, left = (int(edge // step) - 2 for edge in (90 - lat.max(), 180 + lon.min()))
    bottom, right = (int(edge // step) + 3 for edge in (90 - lat.min(), 180 + lon.max()))
    top, bottom = max(top, 0), min(bottom, int(180 / step))
    edges = left * step - 180, 90 - bottom * step, right * step - 180, 90 - top * step
    return Grid(edges[0], max(edges[1], -90), edges[2], edges[3], right - left, bottom - top)


def _place(box: Grid, lat: Array, lon: Array) -> tuple[Array, Array]:
    return (box.north - lat) / box.cell_height, (box.unwrap(lon) - box.west) / box.cell_width


def _shade(lat: Array, lon: Array) -> Array:
    """Return the relief, from -1 in the deepest shade to 1 in the brightest light."""
    box = _box(lat, lon, _RELIEF_STEP)
    top, left = round((90 - box.north) / _RELIEF_STEP), round((box.west + 180) / _RELIEF_STEP)
    step = round(box.cell_height / _RELIEF_STEP)
    with gdal_errors():
        relief = gdal.Open(str(_RELIEF))
        around = relief.RasterXSize
        parts = []
        wanted = box.columns * step
        while wanted:  # in two parts across 180 degrees
            width, height = min(wanted, around - left % around), box.rows * step
            cells = relief.ReadRaster(left % around, top, width, height)
            parts.append(np.frombuffer(cells, np.uint8).reshape(height, width))
            left = left + width
            wanted = wanted - width
    cells = np.hstack(parts).reshape(box.rows, step, box.columns, step).mean(axis=(1, 3))
    return np.clip((_smooth(cells, *_place(box, lat, lon)) - 128) / 100, -1, 1)


def _built_up(lat: Array, lon: Array) -> Array:
    """Return how surely each point is in a town, from 0 to 1, by the bundled estimate."""
    box = _box(lat, lon, _PEOPLE_STEP)
    residents = ESTIMATE.residents(box)
    density = np.zeros(box.shape)
    km2 = (111.2 * box.cell_height) ** 2 * np.cos(np.radians(residents.lat))
    row, column = _place(box, residents.lat, residents.lon)
    np.add.at(density, (row.astype(int), column.astype(int)), residents.population / km2)
    low, high = np.sqrt(_BUILT_UP_PER_KM2)
    return np.clip((_smooth(np.sqrt(density), *_place(box, lat, lon)) - low) / (high - low), 0, 1)


def landscape_about(lat: float, lon: float, half_side_km: float, pixels: int) -> Array:
    """Return red, green, blue and opacity by row and column, for a square about a point.

    The square is in the point's equidistant projection, and must hold no pole.
    """
    east, north = np.meshgrid(*[np.linspace(-half_side_km, half_side_km, _LATTICE)] * 2)
    nodes = Frame(lat, lon).geographic(np.column_stack([-north.ravel(), east.ravel()]))
    nodes[:, 1] = (nodes[:, 1] - lon + 180) % 360 - 180 + lon
    lats, lons = (
        stretched(each.reshape(east.shape), pixels, pixels).astype(np.float32) for each in nodes.T
    )
    shade = _shade(lats, lons)
    built_up = _BUILT_UP_OPACITY * _built_up(lats, lons)
    shade *= np.clip(np.sqrt(half_side_km / _SHARP_KM), 0.25, 1)
    light = _LIGHT * np.maximum(shade, 0) * (1 - built_up / _BUILT_UP_OPACITY)
    opacity = light + np.maximum(_SHADOW * np.maximum(-shade, 0), built_up)
    grey = 48 + 207 * light / np.maximum(opacity, 1e-6)
    bands = grey, grey, np.minimum(grey + 16, 255), 255 * opacity
    return np.stack([band.astype(np.uint8) for band in bands], -1)


def write_landscape(folder: Path, picture: Array, half_side_km: float, proj: str) -> None:
    side = len(picture)
    half = 1000 * half_side_km
    options = ["COMPRESS=DEFLATE", "ZLEVEL=1", "PHOTOMETRIC=RGB", "ALPHA=YES"]
    with gdal_errors():
        driver = gdal.GetDriverByName("GTiff")
        raster = driver.Create(str(folder / FILE), side, side, 4, gdal.GDT_Byte, options)
        raster.SetGeoTransform([-half, 2 * half / side, 0, half, 0, -2 * half / side])
        raster.SetProjection(spatial_reference(proj).ExportToWkt())
        raster.WriteRaster(0, 0, side, side, np.moveaxis(picture, -1, 0).tobytes())
        del raster


def landscape_layer(folder: Path) -> QgsRasterLayer | None:
    """Return None for a folder that has no landscape."""
    if not (folder / FILE).is_file():
        return None
    options = QgsRasterLayer.LayerOptions(False)
    options.skipCrsValidation = True
    layer = QgsRasterLayer(str(folder / FILE), tr("Relief and towns"), "gdal", options)
    if not layer.isValid():
        return None
    provider = layer.dataProvider()
    renderer = QgsMultiBandColorRenderer(provider, 1, 2, 3)
    renderer.setAlphaBand(4)
    layer.setRenderer(renderer)
    provider.setZoomedInResamplingMethod(provider.ResamplingMethod.Bilinear)
    layer.setResamplingStage(type(layer.resamplingStage())(1))
    return layer
