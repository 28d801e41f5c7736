"""Finite faults from ShakeMap and OpenQuake, each as a table of one earthquake."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Callable

import numpy as np
import pandas as pd

from ...ruptures.outlines import plane_of_edges, plane_of_points, plane_of_profiles, plane_of_ring
from ...ruptures.plane import Plane, hung_from
from ...settings import controls
from ...support.arrays import FloatArray
from ...support.errors import InputError
from ...support.messages import Message
from ..columns import ColumnError
from ..containers.markup import Element
from ..shapes import Shape, lat_first, planes_of, rupture_note, rupture_record
from ..table import Table
from .geojson import shape_of, vertices
from .shakemap import date_of, mechanism_of

_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)"
_GAP = r"(?:\s*,\s*|\s+)"
_FAULT_LINE = re.compile(rf"\s*(?:(?:#.*|>.*|{_NUMBER}{_GAP}{_NUMBER}{_GAP}{_NUMBER})\s*)?")
_CORNERS = ("topLeft", "topRight", "bottomLeft", "bottomRight")


def _table(read: Callable[[], list[Plane]], name: str, event: Mapping[str, Any]) -> list[Table]:
    record = {key: value for key, value in event.items() if value not in (None, "")}
    try:
        planes = read()
        if not planes:
            raise InputError("It holds no surface.", "Check that it is the right file.")
        record.update(rupture_record(planes, "lat" in record and "lon" in record))
    except InputError as error:
        raise error.at(name) from None
    return [Table.of_records(name, [record], "rupture", notes=(rupture_note(name, planes),))]


def is_rupture_json(content: Any) -> bool:
    first = content["features"][0]
    is_typed = "rupture type" in (first.get("properties") or {})
    return is_typed or (
        len(content["features"]) == 1 and "reference" in content.get("metadata", ())
    )


def read_rupture_json(content: Any, name: str) -> list[Table]:
    about = content.get("metadata", {})
    geometries = [feature["geometry"] for feature in content["features"]]
    keys = {
        "event_id": ("id", "eventid"),
        "name": ("locstring", "title"),
        "agency": ("netid",),
        "lat": ("lat",),
        "lon": ("lon",),
        "magnitude": ("mag", "magnitude"),
        "depth_km": ("depth",),
    }
    event = {
        column: next((about[k] for k in names if k in about), None)
        for column, names in keys.items()
    }
    event.update(mechanism_of(about), date=date_of(about))
    corners = {tuple(corner) for each in geometries for corner in vertices(each["coordinates"])}
    if len(corners) == 1:
        lon, lat, *_ = corners.pop()
        known = {key: value for key, value in event.items() if value not in (None, "")}
        return [Table.of_records(name, [{"lat": lat, "lon": lon, **known}], "rupture")]
    return _table(lambda: [p for each in geometries for p in _shakemap_planes(each)], name, event)


def _shakemap_planes(geometry: Any) -> list[Plane]:
    """Every ring is a plane, and Z is the depth in km."""
    shape = shape_of(geometry) or Shape()
    rings = [lat_first(ring) for polygon in shape.polygons for ring in polygon]
    return [*map(plane_of_ring, rings), *planes_of(Shape(shape.lines))]


def is_fault_text(text: str) -> bool:
    """Rows of three numbers that close a polygon, which a table of observations does not do."""
    lines = text.splitlines() if len(text) < 1_000_000 else ["too long"]
    if not all(_FAULT_LINE.fullmatch(line) for line in lines):
        return False
    patches = _fault_patches(text)
    is_marked = bool(re.search(r"(?m)^\s*>", text))
    return bool(patches) and (is_marked or all(map(_is_closed, patches)))


def _is_closed(patch: list[list[float]]) -> bool:
    return len(patch) >= 5 and patch[0] == patch[-1]


def _fault_patches(text: str) -> list[list[list[float]]]:
    text = "\n".join(text.splitlines())
    parts = re.split(r"(?m)^\s*>.*$", re.sub(r"(?m)^\s*#.*$", "", text))
    rows = [
        [line.replace(",", " ").split() for line in part.splitlines() if line.strip()]
        for part in parts
    ]
    return [[[float(number) for number in row] for row in part] for part in rows if part]


def read_fault_text(text: str, name: str, chosen: Mapping[str, str]) -> list[Table]:
    """ShakeMap 3 writes latitude first and ShakeMap 4 longitude, and comments can be wrong."""
    patches = _fault_patches(text)
    rows = np.concatenate(patches)
    lines = [n for n, line in enumerate(text.splitlines(), 1) if line.strip()[:1] not in "#>"]
    for patch, end in zip(patches, np.cumsum([len(patch) for patch in patches])):
        if not _is_closed(patch):
            raise InputError(
                "{name}: the polygon ending at line {line} is not closed.",
                "Give four corners or more, and then the first again.",
                name=name,
                line=lines[end - 1],
            )
    possible = [column for column in (0, 1) if np.abs(rows[:, column]).max() <= 90]
    said = chosen.get("lat", "")[-1:]
    if said in ("1", "2"):
        possible = [int(said) - 1]
    if len(possible) != 1:
        cells = pd.DataFrame(rows, columns=["column 1", "column 2", "column 3"])
        either = Message("lat=1 or lat=2")
        raise ColumnError(
            "{name}: either of the first two columns could be the latitude.",
            "Choose one ({control}).",
            name=name,
            control=controls.columns(True, either),
            table=Table(name, cells, np.arange(1, len(rows) + 1), "corner"),
            of_events=True,
        )
    order = [possible[0], 1 - possible[0], 2]
    (table,) = _table(lambda: [plane_of_ring(np.array(p)[:, order]) for p in patches], name, {})
    return [replace(table, is_settled=True)]


def is_openquake(document: Element) -> bool:
    return document.children[0].tag == "nrml"


def read_openquake(document: Element, name: str) -> list[Table]:
    ruptures = [each for each in document.children[0].children if each.tag.endswith("Rupture")]
    if document.all("exposureModel"):
        raise InputError(
            "{name} is an OpenQuake exposure model.", "Give it as the buildings.", name=name
        )
    if document.all("sourceModel", "logicTree"):
        raise InputError(
            "{name} is an OpenQuake source model.",
            "Make a hazard map of it, from the file itself and not from an archive.",
            name=name,
        )
    if len(ruptures) != 1:
        raise InputError(
            "{name} is not an OpenQuake rupture file.", "Give one with a single rupture.", name=name
        )
    (rupture,) = ruptures
    start = rupture.at("hypocenter")
    event = {"lat": start.get("lat"), "lon": start.get("lon"), "depth_km": start.get("depth")}
    event.update(magnitude=rupture.value("magnitude"), rake=rupture.value("rake"))
    return _table(lambda: openquake_planes(rupture), name, event)


def openquake_planes(rupture: Element) -> list[Plane]:
    """Return the planes of every surface within a rupture or a source."""
    planes = [_planar(surface) for surface in rupture.all("planarSurface")]
    planes += map(_simple_fault, rupture.all("simpleFaultGeometry"))
    planes += [plane_of_edges(_lines(each)) for each in rupture.all("complexFaultGeometry")]
    planes += [plane_of_profiles(_lines(each)) for each in rupture.all("kiteSurface")]
    grids = rupture.all("griddedSurface")
    return planes + [plane_of_points(np.concatenate(_lines(each))) for each in grids]


def _lines(surface: Element, size: int = 3) -> list[FloatArray]:
    lists = (np.array(each.text.split(), dtype=float) for each in surface.all("posList"))
    return [lat_first(numbers.reshape(-1, size)) for numbers in lists]


def _planar(surface: Element) -> Plane:
    named = {corner.tag: corner for corner in surface.children}
    corners = [named[name] for name in _CORNERS] if len(named) == 4 else surface.children
    points = [[float(corner.get(key)) for key in ("lat", "lon", "depth")] for corner in corners]
    points = points if len(named) == 4 else sorted(points, key=lambda point: point[2])
    return plane_of_edges([points[:2], points[2:]])


def _simple_fault(fault: Element) -> Plane:
    """A trace on the ground, carried down the dip to its right."""
    top_km, bottom_km = (float(fault.value(f"{edge}SeismoDepth")) for edge in ("upper", "lower"))
    dip = float(fault.value("dip"))
    ground = Plane(_lines(fault, 2)[0].tolist(), dip, top_km, bottom_km)
    return Plane(rows=hung_from(ground.trace, dip, [0, top_km, bottom_km])[1:].round(6).tolist())
