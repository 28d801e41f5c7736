"""GeoJSON features on WGS84, the cells of "Did You Feel It?" among them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from shapely.geometry import MultiPolygon, Polygon

from ...geography.geodesy import unwrap
from ...support.arrays import FloatArray
from ..content import check_rows
from ..gis import GEOMETRY_COLUMNS, with_geometry
from ..shapes import Shape, line_position
from ..table import Table


def vertices(coordinates: Any) -> list[list[float]]:
    """The positions in a nested list of them."""
    if coordinates and not isinstance(coordinates[0], list):
        return [[float(number) for number in coordinates]]
    return [position for part in coordinates for position in vertices(part)]


def centre(geometry: Any) -> dict[str, float]:
    """A point itself, the centroid of an area, or the mean of other vertices."""
    corners = vertices((geometry or {}).get("coordinates", []))
    if not corners:
        return {"lat": np.nan, "lon": np.nan}
    if len(corners) == 1:
        return dict(zip(("lon", "lat", "z"), corners[0]))
    first = corners[0][0]

    def near(ring: Any) -> FloatArray:
        lon, lat = np.array([corner[:2] for corner in vertices(ring)]).T
        return np.column_stack([unwrap(lon, first), lat])

    x, y = np.unique(near(corners), axis=0).mean(axis=0)
    shape = shape_of(geometry) or Shape()
    parts = [rings for rings in shape.polygons if rings and min(map(len, rings)) >= 3]
    area = MultiPolygon([Polygon(near(rings[0]), list(map(near, rings[1:]))) for rings in parts])
    if area.area > 0:
        x, y = area.centroid.coords[0]
    return {"lat": round(float(y), 8), "lon": round(float(unwrap(x)), 8)}


def _kind(geometry: Any) -> str:
    return str((geometry or {}).get("type", "")).lower()


def _position(geometry: Any) -> dict[str, float]:
    if "line" not in _kind(geometry):
        return centre(geometry)
    try:
        points = [(y, x) for x, y, *_ in vertices(geometry["coordinates"])]
        return dict(zip(GEOMETRY_COLUMNS, line_position(points)))
    except (ValueError, TypeError, IndexError):  # its reader says so, and goes on to the others
        return centre(None)


def shape_of(geometry: Any) -> Shape | None:
    """None for a point."""
    kind = _kind(geometry)
    parts = (geometry or {}).get("coordinates")
    if not parts or "point" in kind:
        return None
    parts = parts if kind.startswith("multi") else [parts]
    return Shape(lines=parts) if "line" in kind else Shape(polygons=parts)


def records_table(records: Sequence[Mapping[str, Any]], name: str, unit: str) -> Table:
    check_rows(len(records), name)
    flat = [
        {k: str(v) if isinstance(v, (list, dict)) else v for k, v in r.items()} for r in records
    ]
    cells = pd.DataFrame(flat, index=range(len(flat)), dtype=object)
    return Table(name, cells, np.arange(1, len(cells) + 1), unit)


def read_features(content: Any, name: str) -> list[Table]:
    features = content["features"]
    table = records_table(
        [feature.get("properties") or {} for feature in features], name, "feature"
    )
    ids = [feature.get("id") for feature in features]
    if "id" not in table.columns and any(isinstance(each, str) for each in ids):
        table.cells.insert(0, "id", ids)  # as a layer has it
    positions = [_position(feature.get("geometry")) for feature in features]
    shapes = [shape_of(feature.get("geometry")) for feature in features]
    table = replace(table, shape_of=shapes.__getitem__ if any(shapes) else None)
    return [with_geometry(table, pd.DataFrame(positions, columns=GEOMETRY_COLUMNS, dtype=float))]
