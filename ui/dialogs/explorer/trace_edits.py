"""The vertices of a rupture's traces that the hand can move, add and remove."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from qgis.PyQt.QtCore import QPoint

from ....core.ruptures.line import Point
from ....core.ruptures.plane import Plane
from ....core.source import Source
from .projector import Projector

_VERTEX_PIXELS = 9
_LINE_PIXELS = 5


class Handle(NamedTuple):
    """A vertex of one plane's trace, or a new one that would stand before it."""

    plane: int
    vertex: int
    is_new: bool = False


def editable_planes(source: Source | None, follows_surface: bool) -> tuple[Plane, ...]:
    """A surface that a file gives exactly has no trace to edit."""
    if source is None or any(plane.rows for plane in source.planes):
        return ()
    if source.planes or not follows_surface or source.surface is None:
        return source.planes
    return (Plane(source.surface.grids[0][0, :, :2].tolist()),)


def handle_at(planes: Sequence[Plane], pixel: QPoint, projector: Projector) -> Handle | None:
    """The nearest vertex within reach, or else the nearest stretch between two."""
    found = []
    for number, plane in enumerate(planes):
        pixels = (projector.pixel(*point) for point in plane.trace)
        offsets = np.array([(np.nan,) * 2 if at is None else (at.x(), at.y()) for at in pixels])
        offsets -= (pixel.x(), pixel.y())
        steps = np.diff(offsets, axis=0)
        share = -(offsets[:-1] * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-9)
        beside = offsets[:-1] + share.clip(0, 1)[:, None] * steps
        for is_new, apart, reach in (
            (False, offsets, _VERTEX_PIXELS),
            (True, beside, _LINE_PIXELS),
        ):
            away = np.nan_to_num(np.hypot(*apart.T), nan=1e9)
            if away.min() <= reach:
                found.append(
                    (is_new, away.min(), Handle(number, int(away.argmin()) + is_new, is_new))
                )
    return min(found)[2] if found else None


def _spliced(planes: Sequence[Plane], handle: Handle, *points: Point) -> tuple[Plane, ...]:
    trace = list(planes[handle.plane].trace)
    trace[handle.vertex : handle.vertex + (not handle.is_new)] = points
    changed = replace(planes[handle.plane], trace=tuple(trace))
    return tuple(changed if n == handle.plane else plane for n, plane in enumerate(planes))


def moved(planes: Sequence[Plane], handle: Handle, position: Point) -> tuple[Plane, ...]:
    return _spliced(planes, handle, position)


def without(planes: Sequence[Plane], handle: Handle) -> tuple[Plane, ...]:
    return _spliced(planes, handle)
