"""The zones by which damage is added up: the user's polygons, a column, or the nearest towns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..formats.recognise import Input
from ..formats.zones import covers, read_zones
from ..geography import gazetteer
from ..geography.geodesy import geocentric_km, unwrap
from ..geography.nearest import nearest
from ..geography.sites import Sites
from ..support.arrays import IntArray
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
    points = exposure.places.points
    spread = exposure.places.spread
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


def _within(source: Input, points: Sites) -> Zones:
    origin, names, shapes, warnings = read_zones(source)
    lon = unwrap(points.lon)
    zone = np.full(len(points), len(shapes))
    order = np.argsort(lon)
    overlaps = False
    for number, shape in enumerate(shapes):
        if shape.is_empty:
            continue
        west, south, east, north = shape.bounds
        near = order[slice(*np.searchsorted(lon, [west - 1e-9, east + 1e-9], sorter=order))]
        near = near[(points.lat[near] >= south) & (points.lat[near] <= north)]
        inside = near[covers(shape, lon[near], points.lat[near])]
        overlaps |= bool((zone[inside] < number).any())
        zone[inside] = np.minimum(zone[inside], number)
    is_outside = zone == len(shapes)
    if is_outside.all():
        raise InputError(
            "No building lies in the zones of {name}.",
            "Check the two layers and their CRS.",
            name=origin,
        )
    notes = [Message("A building in two zones counts for the first.")] * overlaps
    if is_outside.any():
        names = [*names, NO_ZONE]
        shapes = [*shapes, None]
        notes.append(Message("Buildings outside every zone are listed as {name}.", name=NO_ZONE))
    return Zones(names, zone, shapes, tuple(notes), warnings)
