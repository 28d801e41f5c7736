"""The zones by which damage is added up: the user's polygons, a column, or the nearest towns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.geometry import LineString
from shapely.ops import polygonize, unary_union

from ..formats.columns import Columns
from ..formats.recognise import Input, read_tables
from ..geography import gazetteer
from ..geography.areas import flat_rings, is_broken
from ..geography.clipping import cut_at_180
from ..geography.geodesy import geocentric_km, unwrap
from ..geography.nearest import nearest
from ..geography.sites import Sites
from ..settings.reading import ReadOptions
from ..support.arrays import BoolArray, FloatArray, IntArray
from ..support.errors import InputError
from ..support.messages import Message, some
from .exposure import Exposure

MOST_ZONES = 10_000
_TOWNS_OF_A_ROUGH_STOCK = 150
_APART_KM, _APART_WIDTHS = 30.0, 3.0  # from which two groups of buildings are two places
NO_ZONE = Message("(in no zone)")


@dataclass(frozen=True, eq=False)
class Zones:
    """`of_point` has the zone of each of an exposure's points. `shapes` are the user's polygons."""

    names: Sequence[str]
    of_point: IntArray
    shapes: Sequence[Any] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if len(self.names) > MOST_ZONES:
            raise InputError(
                "There are {count:,} zones; the limit is {most:,}.",
                "Give larger ones.",
                count=len(self.names),
                most=MOST_ZONES,
            )


def zones_of(exposure: Exposure, polygons: Input | None = None) -> Zones:
    """Return the zones of the `polygons`, or else of the exposure's own names, or else towns."""
    points, spread = exposure.places.points, exposure.places.spread
    if polygons is not None:
        return _within(polygons, points)
    if exposure.zones is not None:
        codes, names = pd.factorize(exposure.zones)
        return Zones(
            [name or NO_ZONE for name in names],
            codes if spread is None else codes[spread.site],
            warnings=_namesakes(names, codes, exposure.places.sites),
        )
    towns = gazetteer.towns_about(points)
    most = _TOWNS_OF_A_ROUGH_STOCK if exposure.is_rough else MOST_ZONES // 5
    towns = towns.select(np.flatnonzero(towns.table["part_of"] == "")[:most])
    among, at = (geocentric_km(each.lat, each.lon).T for each in (towns, points))
    codes, rows = pd.factorize(nearest(among, at)[1][:, 0])
    note = Message("With no zones given, each building counts for its nearest town.")
    return Zones(towns.names[rows].tolist(), codes, notes=(note,))


def _namesakes(names: Sequence[str], codes: IntArray, sites: Sites) -> tuple[str, ...]:
    """Return a warning if the buildings of one name lie in two groups that are far apart."""
    xyz = pd.DataFrame(geocentric_km(sites.lat, sites.lon).T).groupby(codes)
    widths = xyz.max() - xyz.min()
    found = []
    for code in widths.index[np.linalg.norm(widths, axis=1) > _APART_KM]:
        own = xyz.get_group(code).to_numpy()
        farthest = own[np.argmax(np.linalg.norm(own - own[0], axis=1))]
        along = np.sort(np.linalg.norm(own - farthest, axis=1))
        gap = np.diff(along).max()
        if names[code] and gap > max(_APART_KM, _APART_WIDTHS * (along[-1] - gap)):
            found.append(Message("{zone} ({km:,.0f} km)", zone=names[code], km=gap))
    warning = Message(
        "One name stands for places that are far apart, which are added up as one zone: {zones}.",
        zones=some(found),
    )
    return (warning,) * bool(found)


def _covers(shape: Any, lon: FloatArray, lat: FloatArray) -> BoolArray:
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


def _within(source: Input, points: Sites) -> Zones:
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
    lon, zone = unwrap(points.lon), np.full(len(points), len(shapes))
    order, overlaps = np.argsort(lon), False
    for number, shape in enumerate(shapes):
        if shape.is_empty:
            continue
        west, south, east, north = shape.bounds
        near = order[slice(*np.searchsorted(lon, [west - 1e-9, east + 1e-9], sorter=order))]
        near = near[(points.lat[near] >= south) & (points.lat[near] <= north)]
        inside = near[_covers(shape, lon[near], points.lat[near])]
        overlaps |= bool((zone[inside] < number).any())
        zone[inside] = np.minimum(zone[inside], number)
    is_outside = zone == len(shapes)
    if is_outside.all():
        raise InputError(
            "No building lies in the zones of {name}.",
            "Check the two layers and their CRS.",
            name=table.name,
        )
    notes = [Message("A building in two zones counts for the first.")] * overlaps
    if is_outside.any():
        names, shapes = [*names, NO_ZONE], [*shapes, None]
        notes.append(Message("Buildings outside every zone are listed as {name}.", name=NO_ZONE))
    broken = [name for name, own in zip(names, found) if own and is_broken(own.polygons)]
    warning = Message(
        "The outline of {zones} crosses itself. All that it encloses is used.", zones=some(broken)
    )
    return Zones(names, zone, shapes, tuple(notes), (warning,) * bool(broken))
