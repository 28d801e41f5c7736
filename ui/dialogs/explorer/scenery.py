"""The landscape of the sheets, drawn over the preview: relief, towns, rivers, borders and sea."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, Qt
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QPolygonF

from ....core.geography.coast import coast_about
from ....core.geography.frame import Frame
from ....core.support.arrays import Array
from ...layers.base_map import RIVER, river_lines
from ...layers.frames import SEA
from ...layers.landscape import landscape_about, stretched

_WIDEST_KM = 1500.0  # half a side. On a wider view the world map is detailed enough.
_ROUGH_RIVERS_KM = 40.0  # on a closer view the rivers would run beside their towns
_RELIEF_PIXELS = 500
_MOST_PIXELS = 2000
_RGBA = QImage.Format.Format_RGBA8888


def _path(lines: Iterable[Any]) -> QPainterPath:
    path = QPainterPath()
    for line in lines:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in line.coords]))
    return path


def _drawn(lat: float, lon: float, half_km: float, side: int) -> Array | None:
    """Return the landscape of a square in the equidistant projection, by row and column."""
    if (coast := coast_about(lat, lon, half_km)) is None:
        return None
    pixels = landscape_about(lat, lon, half_km, _RELIEF_PIXELS).tobytes()
    image = QImage(pixels, _RELIEF_PIXELS, _RELIEF_PIXELS, _RGBA).scaled(
        side, side, transformMode=Qt.TransformationMode.SmoothTransformation
    )
    painter = QPainter(image)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(side / 2, side / 2)
    painter.scale(side / half_km / 2000, -side / half_km / 2000)

    def stroke(lines: Any, colour: str, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> None:
        pen = QPen(QColor(colour), 1.1, style)
        pen.setCosmetic(True)
        painter.strokePath(_path(lines.geoms), pen)

    if half_km > _ROUGH_RIVERS_KM:
        stroke(river_lines(lat, lon, half_km), RIVER)
    rings = (ring for part in coast.sea.geoms for ring in (part.exterior, *part.interiors))
    painter.fillPath(_path(rings), QColor(SEA))
    stroke(coast.shores, "#3c4858")
    stroke(coast.borders, "#3c4858", Qt.PenStyle.DashDotLine)
    painter.end()
    image = image.convertToFormat(_RGBA)
    return np.frombuffer(image.constBits().asstring(4 * side * side), np.uint32).reshape(side, side)


def scenery(nodes: Array, width: int, height: int) -> QImage | None:
    """Return a picture for a canvas, given the latitude and longitude of a lattice over it."""
    if not np.isfinite(nodes).all():
        return None
    lat, lon = nodes[len(nodes) // 2, len(nodes) // 2].tolist()
    north, east = Frame(lat, lon).local(nodes.reshape(-1, 2)).T.reshape(2, *nodes.shape[:2])
    half_km = 1.01 * float(np.abs([north, east]).max())
    side = min(max(width, height), _MOST_PIXELS)
    if half_km > _WIDEST_KM or (drawn := _drawn(lat, lon, half_km, side)) is None:
        return None
    rows, columns = (
        ((stretched(km, height, width) / half_km + 1) * (side / 2)).astype(int)
        for km in (-north, east)
    )
    pixels = drawn[rows, columns].tobytes()
    image = QImage(pixels, width, height, _RGBA)
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
