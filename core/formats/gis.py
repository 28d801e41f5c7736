"""Tables whose positions come from geometry, and the files that need a GIS to be read."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from .columns import Columns
from .table import Table, parse_number

GEOMETRY_COLUMNS = ("lat", "lon", "strike", "length_km")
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


def with_geometry(table: Table, geometry: pd.DataFrame) -> Table:
    """Add the positions of a table's features, which outrank any columns of coordinates.

    The exception is a layer whose points are not at the columns that it names as the site's:
    there the points are the epicentres, and the columns stay in charge.
    """
    cells, roles = table.cells.copy(), dict(table.roles)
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
