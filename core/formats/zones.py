"""A layer of named polygons, such as districts or seismic zones."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import shapely
from shapely.geometry import LineString
from shapely.ops import polygonize, unary_union

from ..geography.areas import flat_rings, is_broken
from ..geography.clipping import cut_at_180
from ..settings.reading import ReadOptions
from ..support.arrays import BoolArray, FloatArray
from ..support.errors import InputError
from ..support.messages import Message, some
from .columns import Columns
from .recognise import Input, read_tables


class ZoneLayer(NamedTuple):
    """The name and the shape of each zone of the layer `origin`. Shapes are cut at 180 degrees."""

    origin: str
    names: list[str]
    shapes: list[Any]
    warnings: tuple[str, ...]


def covers(shape: Any, lon: FloatArray, lat: FloatArray) -> BoolArray:
    """Return which of some places lie in a shape or on its outline."""
    if hasattr(shapely, "intersects_xy"):  # from Shapely 2
        return shapely.intersects_xy(shape, lon, lat)
    from shapely import vectorized

    return vectorized.contains(shape.buffer(1e-9), lon, lat)


def _enclosed(ring: FloatArray) -> Any:
    """Return all that a ring encloses, even if it crosses itself."""
    return unary_union(list(polygonize([unary_union([LineString([*ring, ring[0]])])])))


def _shape(polygons: Sequence[Sequence[Any]]) -> Any:
    parts = []
    for outer, *holes in filter(None, map(flat_rings, polygons)):
        parts.append(reduce(lambda area, n: area.difference(_enclosed(n)), holes, _enclosed(outer)))
    return cut_at_180(unary_union(parts))


def read_zones(source: Input) -> ZoneLayer:
    """Read a file or a layer of polygons. A zone with no name is called by its number."""
    table = read_tables(source, ReadOptions(), keep_text=True)[0]
    found = [table.shape_of(row) if table.shape_of else None for row in range(len(table))]
    shapes = [_shape(shape.polygons if shape else ()) for shape in found]
    if all(shape.is_empty for shape in shapes):
        raise InputError(
            "{name} has no polygons.", "Give the zones as a layer of polygons.", name=table.name
        )
    columns = Columns(table, {})
    named = [
        name
        for key in ("own_name", "zone", "place", "name", "id")
        for name in columns.candidates(key)
    ]
    numbers = table.lines.astype(str).tolist()
    names = [
        name or number for name, number in zip(table.text(named[0]) if named else numbers, numbers)
    ]
    broken = [name for name, own in zip(names, found) if own and is_broken(own.polygons)]
    warning = Message(
        "The outline of {zones} crosses itself. All that it encloses is used.", zones=some(broken)
    )
    return ZoneLayer(table.name, names, shapes, (warning,) * bool(broken))
