"""One plane of a rupture, as far as it is known."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache
from numbers import Real
from typing import Any

import numpy as np
from shapely.geometry import MultiLineString
from shapely.geometry import Point as ShapelyPoint

from ..geography import geodesy
from ..geography.frame import Frame
from ..support.arrays import FloatArray
from ..support.errors import InputError
from .limits import LIMITS, checked
from .line import Point, Rupture

Corner = tuple[float, ...]  # latitude, longitude and, if it is known, the depth in km
SHAPE = ("dip", "top_km", "bottom_km")
# Planes whose lengths add up to more than this many times their extent lie beside one another.
_MOST_OVERLAP = 1.25
_ON_FAULT_KM = 0.5


def check_depth_range(top_km: float | None, bottom_km: float | None) -> None:
    if bottom_km is not None and bottom_km <= (top_km or 0):
        raise InputError(
            "The rupture's bottom, at {bottom_km:g} km, is not below its top.",
            "Give depths in km, positive downwards.",
            bottom_km=bottom_km,
        )


def _corner(numbers: Sequence[Any]) -> Corner:
    lat, lon, *depth = numbers
    if isinstance(lon, Real) and -360 <= float(lon) < -180:  # a corner west of 180 degrees
        lon += 360
    return (checked("lat", lat), checked("lon", lon), *(checked("depth_km", d) for d in depth[:1]))


@dataclass(frozen=True)
class Plane:
    """A `trace` of (latitude, longitude) above its top edge. It dips to the right of the trace.

    What is left out comes from its source, or else from the magnitude. A surface that is known
    exactly has `rows` of (latitude, longitude, depth) instead, from the top edge down; rows
    without depths are an outline seen from above.

    >>> round(float(Plane([(42, 13), (42, 13.5)], dip=50, top_km=0, bottom_km=15).length_km), 1)
    41.4
    """

    trace: tuple[Point, ...] = ()
    dip: float | None = None
    top_km: float | None = None
    bottom_km: float | None = None
    rows: tuple[tuple[Corner, ...], ...] = ()

    def __post_init__(self) -> None:
        for name in SHAPE:
            if getattr(self, name) is not None:
                object.__setattr__(self, name, checked(name, getattr(self, name)))
        check_depth_range(self.top_km, self.bottom_km)
        rows = tuple(tuple(map(_corner, row)) for row in self.rows)
        if rows and len({(len(row), len(corner)) for row in rows for corner in row}) != 1:
            raise InputError("The rows of a plane differ in length.", "Give each as many corners.")
        object.__setattr__(self, "rows", rows)
        top_edge = rows[0] if rows else map(_corner, self.trace)
        object.__setattr__(self, "trace", tuple(corner[:2] for corner in top_edge))
        if len(self.trace) < 2 or self.length_km < LIMITS["length_km"].low:
            raise InputError("The rupture's trace has no length.", "Give two different places.")

    @cached_property
    def length_km(self) -> float:
        """Along the trace, with all its bends."""
        lat, lon = np.array(self.trace).T
        return geodesy.inverse(lat[:-1], lon[:-1], lat[1:], lon[1:]).distance_km.sum()

    @property
    def strike(self) -> float:
        """From the first end of the trace to the last."""
        return Rupture.through(self.trace).strike

    @property
    def spine(self) -> FloatArray:
        """Midway between its top and bottom edges if it has rows, and otherwise its trace."""
        if not self.rows:
            return np.array(self.trace)
        frame = Frame(*self.trace[0])
        return frame.geographic(frame.local(np.array(self.rows)[[0, -1], :, :2]).mean(axis=0))

    @property
    def has_depths(self) -> bool:
        """Whether it is a surface whose every corner has a depth."""
        return bool(self.rows) and len(self.rows[0][0]) == 3

    def as_trace(self) -> Plane:
        """Return a surface that is known exactly as every second vertex, a dip and two depths."""
        if not self.has_depths:
            return self
        top, bottom = np.array(self.rows)[[0, -1]]
        wide_km = geodesy.inverse(*top.T[:2], *bottom.T[:2]).distance_km.mean()
        top_km, bottom_km = top[:, 2].mean(), bottom[:, 2].mean()
        dip = np.degrees(np.arctan2(bottom_km - top_km, wide_km))
        trace = (*self.trace[:-1:2], self.trace[-1])
        dip, top_km, bottom_km = (round(float(each), 1) for each in (dip, top_km, bottom_km))
        return Plane(trace, dip, top_km, bottom_km)

    def to_json(self) -> dict[str, Any]:
        """Return it as the content of a JSON file."""
        if self.rows:
            return {"rows": self.rows}
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if value not in (None, ())}


def as_planes(planes: Sequence[Plane | Mapping[str, Any]]) -> tuple[Plane, ...]:
    return tuple(each if isinstance(each, Plane) else Plane(**each) for each in planes)


def planes_text(planes: Sequence[Plane]) -> str:
    """As the one cell that a table gives them."""
    return json.dumps([plane.to_json() for plane in planes], separators=(",", ":"))


def parse_planes(text: str) -> tuple[Plane, ...]:
    try:
        return as_planes(json.loads(text or "[]"))
    except InputError:
        raise
    except (ValueError, TypeError, RecursionError):
        raise InputError(
            "The planes of the rupture cannot be read.", "Import its rupture file again."
        ) from None


def hung_from(trace: Sequence[Point], dip: float, depths_km: Sequence[float]) -> FloatArray:
    """A row for each depth, down the dip from a trace that lies above the first."""
    line = Rupture.through(trace)
    frame = Frame(line.lat, line.lon)
    down = np.radians(line.strike + 90)
    step = [np.cos(down) / np.tan(np.radians(dip)), np.sin(down) / np.tan(np.radians(dip)), 1]
    top = frame.local([(*point, depths_km[0]) for point in trace])
    return frame.geographic([top + np.multiply(step, km - depths_km[0]) for km in depths_km])


def best_line(planes: Sequence[Plane]) -> Rupture:
    """It joins the farthest ends of the top edges, moved to the middle as seen from above.

    Where planes lie one below or beside another, it runs along them and not across.
    """
    return _best_line(tuple(planes))


def _line_of_tops(planes: Sequence[Plane]) -> Rupture:
    line = Rupture.through([point for plane in planes for point in plane.trace])
    frame = Frame(line.lat, line.lon)
    tops = [frame.local(plane.trace) for plane in planes]
    chords = np.array([top[-1] - top[0] for top in tops])
    # The mean direction of the planes, each turned to run the same way as the first.
    along = np.where(chords @ chords[0] < 0, -1, 1) @ chords
    along = along / max(np.hypot(*along), 1e-9)
    spans = np.array([[(top @ along).min(), (top @ along).max()] for top in tops])
    start, end = spans.min(), spans.max()
    if np.diff(spans).sum() <= _MOST_OVERLAP * (end - start):
        return line
    first, second = frame.geographic(np.outer([start, end], along))
    return Rupture.between(tuple(first), tuple(second))


@lru_cache(maxsize=16)
def _best_line(planes: tuple[Plane, ...]) -> Rupture:
    line = _line_of_tops(planes)
    frame = Frame(line.lat, line.lon)
    tops = [frame.local(plane.trace) for plane in planes]
    weights = np.concatenate([np.hypot(*np.diff(top, axis=0).T) for top in tops])
    wholes = [frame.local(plane.spine) for plane in planes]
    top, whole = (
        np.average(np.concatenate([(e[1:] + e[:-1]) / 2 for e in edges]), 0, weights)
        for edges in (tops, wholes)
    )
    along = np.array([np.cos(np.radians(line.strike)), np.sin(np.radians(line.strike))])
    lat, lon = frame.geographic(whole - (top @ along) * along)
    return Rupture(float(lat), float(geodesy.unwrap(lon)), line.strike, line.length_km)


def middle_of(planes: Sequence[Plane]) -> Point:
    """The middle of the best line, or of a bent or broken rupture the place on it nearest that."""
    line = best_line(planes)
    frame = Frame(line.lat, line.lon)
    spines = [frame.local(plane.spine) for plane in planes]
    spine = MultiLineString([spine.tolist() for spine in spines])
    nearest = spine.interpolate(spine.project(ShapelyPoint(0, 0))).coords[0]
    if np.hypot(*nearest) < _ON_FAULT_KM:
        return line.lat, line.lon
    lat, lon = frame.geographic(nearest)
    return float(lat), float(geodesy.unwrap(lon))
