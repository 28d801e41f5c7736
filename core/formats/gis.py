"""Tables whose positions come from geometry, and the files that need a GIS to be read."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..support.numerals import parse_number
from .columns import Columns
from .table import Table

GEOMETRY_COLUMNS = ("lat", "lon", "strike", "length_km", "z")
_GIS_ENDINGS = (".shp", ".tab", ".mif", ".gml", ".kml", ".kmz", ".gpx")
# A GeoPackage, a FlatGeobuf, or a GeoJSON that names a CRS of its own.
_GIS_CONTENT = re.compile(
    rb'\ASQLite format 3|\Afgb|\A\s*\{.*"crs"\s*:(?!.{0,120}CRS84)', re.DOTALL
)


def needs_gis(source: str | Path) -> bool:
    """Whether a file, perhaps with `|layername=NAME` after it, is one that only QGIS reads."""
    path = Path(str(source).split("|")[0])
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return path.suffix.lower() in _GIS_ENDINGS or bool(_GIS_CONTENT.search(file.read(600)))
    except OSError:
        return False


def _in_dialect(table: Table, z: pd.Series) -> Table:
    """The features of the agencies, whether they come as a file or as a layer."""
    cells = table.cells
    if {"cdi", "nresp", "name"} <= set(cells):  # the name is written as "code<br>town"
        names = cells["name"].astype(str).str.rpartition("<br>")[2]
        return replace(table, cells=cells.assign(name=names, survey="web"))
    is_varied = "magType" in cells or ("mag" in cells and cells["mag"].nunique() > 1)
    if not ({"mag", "time"} <= set(cells) and is_varied) or Columns(table, {}).has("site_lat"):
        return table
    if set(Columns(table, {}).ranked("intensity")) - {"cdi", "mmi"}:
        return table
    # An event service's catalogue: "cdi" is a maximum, and Z is the depth in km.
    if z.notna().any() and not Columns(table, {}).has("depth_km", "depth_km", "depth_m"):
        cells = cells.assign(depth_km=z.to_numpy())
    roles = {"name": "place"} if "place" in cells else {}
    return replace(table, cells=cells, roles={**roles, **table.roles}, meant_for="events")


def with_geometry(table: Table, geometry: pd.DataFrame) -> Table:
    """Add the positions of a table's features, which outrank any columns of coordinates.

    The exception is a layer whose points are not at the columns that it names as the site's:
    there the points are the epicentres, and the columns stay in charge.
    """
    table = _in_dialect(table, geometry["z"])
    geometry = geometry.drop(columns="z")
    cells = table.cells.copy()
    roles = dict(table.roles)
    columns = Columns(table, {})
    for axis in ("lat", "lon"):
        for name in columns.candidates(f"site_{axis}") + columns.candidates(axis):
            values = table.numbers(name, parse_number, on_error=np.nan)
            if np.allclose(values, geometry[axis], atol=1e-4, rtol=0, equal_nan=True):
                roles.setdefault(axis, name)
    at_few_spots = geometry["lat"].nunique() * 5 <= len(table)
    if at_few_spots and columns.has("site_lat") and columns.has("site_lon"):
        roles.update({axis: columns.candidates(f"site_{axis}")[0] for axis in ("lat", "lon")})
    for name in geometry.columns[geometry.notna().any() | geometry.columns.isin(["lat", "lon"])]:
        if name not in roles:
            roles[name] = f"geometry_{name}" if name in map(str.lower, cells) else name
            cells[roles[name]] = geometry[name].to_numpy()
    return replace(table, cells=cells, roles=roles)
