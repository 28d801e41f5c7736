"""GeoPackages from tables and shapes."""

from __future__ import annotations

import itertools
import sqlite3
import struct
from collections.abc import Collection, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pandas as pd
from osgeo import ogr

from ...core.geography.geodesy import unwrap
from ...core.support.endings import LAYERS, format_of
from ...core.support.errors import InputError
from ...core.support.guards import check_layer_path
from ...core.support.progress import SILENT, Progress
from ...core.support.staging import Staging
from .committing import BeforeReplacing, commit_within
from .gdal_errors import gdal_errors, succeed, without_write_ahead_log
from .gui_thread import on_gui_thread
from .rasters import WGS84, spatial_reference

_SHAPES = {"point": ogr.wkbPoint, "line": ogr.wkbMultiLineString, "polygon": ogr.wkbMultiPolygon}
_MARK = "Written by Isoseist"
# For each main layer of release 0.1.0: how one of its columns begins, and the layers of its file.
_FIRST_RELEASE = {
    "observations": ("set_aside", ("observations", "events")),
    "residuals": ("residual", ("residuals",)),
    "classes": ("class", ("classes",)),
}
# How the names of the tables begin that every GeoPackage has, and that hold none of its data.
_BOOKKEEPING = (
    *("gpkg_contents", "gpkg_extensions", "gpkg_geometry_columns", "gpkg_ogr_contents"),
    *("gpkg_spatial_ref_sys", "gpkg_tile_matrix", "layer_styles", "rtree_", "sqlite_"),
)
# The spatial index's triggers name these, and call them only if a shape or an id changes.
_INDEX_FUNCTIONS = ("ST_IsEmpty", "ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY")
_MOST_BOUND = 900  # values in one statement, for an older SQLite


@dataclass(frozen=True)
class Features:
    """One layer: a shape in WKB (or None) for each row of `table`."""

    name: str
    shape: str
    geometries: Sequence[bytes | None]
    table: pd.DataFrame
    crs: str = WGS84

    @classmethod
    def of_points(cls, name: str, table: pd.DataFrame) -> Features:
        """From a table that has the columns lat and lon."""
        return cls.points(name, table["lat"].to_numpy(), table["lon"].to_numpy(), table)

    @classmethod
    def points(cls, name: str, lat: Any, lon: Any, table: pd.DataFrame) -> Features:
        geometries = [
            None if pd.isna(y) else struct.pack("<BIdd", 1, 1, x, y)
            for x, y in zip(unwrap(lon).tolist(), lat.tolist())
        ]
        return cls(name, "point", geometries, table)


def write_geopackage(path: Path, layers: Iterable[Features], progress: Progress = SILENT) -> None:
    """GDAL writes the shapes and SQLite the values, for which GDAL takes a call each."""
    layers = list(layers)
    ends = np.cumsum([1, *(len(features.geometries) for features in layers)])
    columns = {}
    with gdal_errors(), without_write_ahead_log():
        driver = ogr.GetDriverByName("GPKG")
        package = driver.Open(str(path), 1) if path.exists() else driver.CreateDataSource(str(path))
        try:
            for features, start, end in zip(layers, ends / ends[-1], ends[1:] / ends[-1]):
                part = progress.part(0, 0.8).part(start, end)
                columns[features.name] = _write_layer(package, features, part)
        finally:
            if package is not None:
                (package.Close if hasattr(package, "Close") else package.Destroy)()
    try:
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.execute("PRAGMA synchronous = OFF")  # it is staged
            for name in _INDEX_FUNCTIONS:
                connection.create_function(name, 1, lambda _: None)
            for name, values in columns.items():
                _fill(connection, name, values)
    except sqlite3.Error as error:
        raise OSError(str(error)) from None


def _fill(connection: sqlite3.Connection, table: str, columns: dict[str, list[Any]]) -> None:
    def quoted(name: str) -> str:
        return '"' + name.replace('"', '""') + '"'

    key = next(
        row[1] for row in connection.execute(f"PRAGMA table_info({quoted(table)})") if row[5]
    )
    names = list(columns)
    for some in (names[n : n + _MOST_BOUND] for n in range(0, len(names), _MOST_BOUND)):
        settings = ", ".join(f"{quoted(name)} = ?" for name in some)
        connection.executemany(
            f"UPDATE {quoted(table)} SET {settings} WHERE {quoted(key)} = ?",  # nosec B608
            zip(*(columns[name] for name in some), itertools.count(1)),
        )


def _is_of_first_release(package: sqlite3.Connection, layers: Collection[str]) -> bool:
    """Release 0.1.0 left no mark, so its files are known by their layers, columns and styles."""
    for name, (column, written) in _FIRST_RELEASE.items():
        if name in layers and {*layers} <= {*written}:
            columns = [row[1] for row in package.execute(f"PRAGMA table_info({name})")]
            has_styles = package.execute("PRAGMA table_info(layer_styles)").fetchone()
            return bool(has_styles) and any(each.startswith(column) for each in columns)
    return False


def _copy_others(path: Path, copy: Path, ours: Sequence[str]) -> None:
    """If a GeoPackage holds more than the layers `ours`, start from a copy without their styles."""
    if not path.stat().st_size:
        return
    try:
        with closing(sqlite3.connect(path)) as earlier:
            listed = earlier.execute("SELECT lower(table_name), description FROM gpkg_contents")
            layers = {name: about for name, about in listed if name != "layer_styles"}
            rows = earlier.execute("SELECT lower(name) FROM sqlite_master WHERE type = 'table'")
            tables = {name for (name,) in rows}
            taken = [name for name in ours if name in tables and layers.get(name) != _MARK]
            if taken and not _is_of_first_release(earlier, layers):
                raise InputError(
                    '{path} has a layer "{name}" that Isoseist did not write.',
                    "Choose another file.",
                    path=path,
                    name=taken[0],
                )
            others = {*tables, *layers}.difference(ours)
            if all(name.startswith(_BOOKKEEPING) for name in others):
                return
            with closing(sqlite3.connect(copy)) as new:
                earlier.backup(new)
                new.execute("PRAGMA journal_mode = DELETE")
                for name in ours if "layer_styles" in tables else ():
                    new.execute("DELETE FROM layer_styles WHERE f_table_name = ?", [name])
                new.commit()
    except sqlite3.Error as error:
        raise InputError(
            "{path} cannot be read as a GeoPackage ({reason}).",
            "Choose another file.",
            path=path,
            reason=str(error),
        ) from None


def write_styled(
    path: Path,
    layers: Sequence[Features],
    save_styles: Callable[[Path], None],
    progress: Progress,
    before_replacing: BeforeReplacing,
) -> None:
    """Write layers with their styles into a GeoPackage, which keeps its other layers."""
    format_of(path, LAYERS)
    check_layer_path(path)
    with Staging(path.parent) as staging:
        staged = staging.path / path.name

        def finish() -> None:
            """With the user's layers closed, so that no edit of theirs falls in between."""
            if path.is_file():
                _copy_others(path, staged, [features.name for features in layers])
            if staged.exists():
                write_geopackage(staged, layers)
            else:
                alone.rename(staged)
            with without_write_ahead_log():
                save_styles(staged)
            alone.unlink(missing_ok=True)
            staging.commit()

        alone = staging.path / f"new-{path.name}"
        write_geopackage(alone, layers, progress)
        on_gui_thread(partial(commit_within, before_replacing, finish), progress)


def _typed(column: pd.Series) -> pd.Series:
    """Text that is all plain numbers becomes numbers; a code such as 007 stays text."""
    if pd.api.types.is_numeric_dtype(column):
        return column
    text = column.fillna("").astype(str)
    filled = text[text != ""]
    for pattern, kind in (
        (r"-?(0|[1-9]\d{0,14})", "Int64"),
        (r"-?(0|[1-9]\d{0,8})(\.\d+)?", float),
    ):
        if len(filled) and filled.str.fullmatch(pattern).all():
            return pd.to_numeric(text, errors="coerce").astype(kind)
    return text


def _free_name(name: str, taken: set[str]) -> str:
    """A GeoPackage does not tell names apart by case."""
    while name.lower() in taken:
        name += "_"
    taken.add(name.lower())
    return name


def _write_layer(package: Any, features: Features, progress: Progress) -> dict[str, list[Any]]:
    """With empty fields; return the values that belong in them."""
    taken: set[str] = set()
    names = [_free_name(str(name), taken) for name in features.table.columns]
    options = [f"FID={_free_name('fid', taken)}", f"GEOMETRY_NAME={_free_name('geom', taken)}"]
    options += ["OVERWRITE=YES", f"DESCRIPTION={_MARK}"]
    layer = package.CreateLayer(
        features.name, spatial_reference(features.crs), _SHAPES[features.shape], options
    )
    columns = {}
    for name, (_, column) in zip(names, features.table.items()):
        if pd.api.types.is_bool_dtype(column):
            column = column.astype(int)
        elif name != "event_id":
            column = _typed(column)
        kind = ogr.OFTString
        if pd.api.types.is_integer_dtype(column):
            kind = ogr.OFTInteger64
        elif pd.api.types.is_float_dtype(column):
            kind = ogr.OFTReal
        succeed(layer.CreateField(ogr.FieldDefn(name, kind)))
        values = column.tolist()
        if kind == ogr.OFTString or pd.api.types.is_extension_array_dtype(column):
            convert = {ogr.OFTString: str, ogr.OFTReal: float}.get(kind, int)
            values = [value if value is pd.NA else convert(value) for value in values]
        for row in np.flatnonzero(column.isna()):
            values[row] = None
        columns[name] = values
    succeed(layer.StartTransaction())
    feature = ogr.Feature(layer.GetLayerDefn())
    for row, geometry in enumerate(features.geometries):
        if row % 1000 == 0:
            progress(row / len(features.geometries))
        succeed(feature.SetFID(row + 1))
        succeed(feature.SetGeometryDirectly(geometry and ogr.CreateGeometryFromWkb(geometry)))
        succeed(layer.CreateFeature(feature))
    succeed(layer.CommitTransaction())
    return columns
