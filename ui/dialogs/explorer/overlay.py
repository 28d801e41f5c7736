"""What the explorer draws over the canvas: the preview, towns, reports, the source and a key."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.gui import QgsMapCanvasItem
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import (
    QColor,
    QFontMetricsF,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
    QRegion,
    QTransform,
)

from ....core.decay import Decay
from ....core.geography.geodesy import unwrap
from ....core.impact.losses import Losses
from ....core.ruptures.line import Point
from ....core.scenarios.footprint import Footprint, footprint
from ....core.source import Source
from ...charts.palette import DIFFERENCE_STEPS, INK
from ...layers.styles import font
from ..host import Host
from .key import paint_key
from .preview import Listing, Picture
from .projector import Projector
from .trace_edits import editable_planes

_MOST_TOWNS = 400
_MOST_LABELS = 45
_MOST_REPORTS = 5000


class Overlay(QgsMapCanvasItem):
    def __init__(self, host: Host) -> None:
        super().__init__(host.canvas)
        self._host = host
        self.picture: Picture | None = None
        self.source: Source | None = None
        self.marked: Point | None = None
        self.sketch: Sequence[Point] = ()  # a trace that is being drawn
        self._used = Footprint([], [])
        self._unused: list[Any] = []  # what is known of the rupture, but not used by the model
        self._handles: list[Point] = []
        self.reports: list[tuple[float, float, str]] = []
        self._towns: list[tuple[float, float, str]] = []
        self._losses: Losses | None = None
        self._font = font(8.5)
        self.labelled: list[str] = []  # the towns that found room
        self._lettered: tuple[object, QImage] | None = None

    def clear(self) -> None:
        self.picture = None
        self.marked = None
        self.reports = []
        self._towns = []
        self._lettered = None
        self.update()

    def set_picture(self, picture: Picture) -> None:
        self.picture = picture
        self.update()

    def set_losses(self, losses: Losses) -> None:
        self._losses = losses
        self.update()

    def show_rupture(self, decay: Decay | None) -> None:
        """At the next repaint."""
        self._used = Footprint([], [])
        self._unused = []
        self._handles = []
        if decay is not None and decay.likely is not None:
            self._used = footprint(decay)
        if decay is not None and (line := decay.source.rupture) is not None:
            source = decay.source
            on_surface = decay.from_surface is not None
            self._used = footprint(decay)
            traces = [plane.trace for plane in editable_planes(source, on_surface)]
            if not on_surface:
                self._unused = [plane.trace for plane in source.planes] or [line.tips]
            if self._used.lines:
                self._handles = [
                    p for trace in traces or [line.tips] * (not source.planes) for p in trace
                ]

    def set_listing(self, listing: Listing) -> None:
        """The epicentre's town is named first. A city is named, and not its districts."""
        affected = listing.affected
        town = listing.scenario.town
        rank = np.log10(np.nan_to_num(affected.people).clip(1)) + 0.25 * affected.forecast.mean
        others = affected.sites.select(np.argsort(-rank)[:_MOST_TOWNS])
        self._towns = [
            place for each in (town, others) for place in zip(each.lat, each.lon, each.names)
        ]
        self.reports = []
        self._lettered = None
        if (residuals := listing.scenario.residuals()) is not None:
            shown = residuals.iloc[np.argsort(residuals["residual"].abs())[-_MOST_REPORTS:]]
            steps = np.searchsorted([step.upper for step in DIFFERENCE_STEPS], shown["residual"])
            colours = [DIFFERENCE_STEPS[step].colour for step in steps]
            self.reports = list(zip(shown["lat"], shown["lon"], colours))
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self._host.canvas.width(), self._host.canvas.height())

    def updatePosition(self) -> None:
        self.prepareGeometryChange()
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        projector = Projector(self._host)
        if self.picture is not None:
            self._paint_picture(painter, self.picture)
            key = paint_key(
                painter, self.boundingRect(), self.picture, self._losses, bool(self.reports)
            )
            painter.drawImage(0, 0, self._lettering(projector, key))
        if self.source is not None:
            self._paint_source(painter, projector, self.source)
        self._paint_handles(painter, projector, self.sketch)
        if self.marked is not None and (at := projector.pixel(*self.marked)) is not None:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for colour, width in (("white", 4.5), ("#1560bd", 2.2)):
                painter.setPen(QPen(QColor(colour), width))
                painter.drawEllipse(at, 9, 9)

    def _lettering(self, projector: Projector, key: QRectF) -> QImage:
        """The reports and towns, which stay as they are while the source is dragged."""
        canvas = self._host.canvas
        state = (
            canvas.extent(),
            canvas.size(),
            canvas.rotation(),
            key,
            canvas.mapSettings().destinationCrs(),
        )
        if self._lettered is None or self._lettered[0] != state:
            ratio = canvas.devicePixelRatioF()
            image = QImage(canvas.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
            image.setDevicePixelRatio(ratio)
            image.fill(0)
            painter = QPainter(image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setClipRegion(QRegion(canvas.rect()) - QRegion(key.toRect()))
            painter.setPen(QPen(QColor(INK), 0.7))
            for lat, lon, colour in self.reports:
                if (at := projector.pixel(lat, lon)) is not None:
                    painter.setBrush(QColor(colour))
                    painter.drawPolygon(_star(at, 5, 5, 2))
            self._paint_towns(painter, projector, key)
            painter.end()
            self._lettered = state, image
        return self._lettered[1]

    def _paint_picture(self, painter: QPainter, picture: Picture) -> None:
        """Where it belongs on the map, even if the view has moved since it was computed."""
        if picture.view.crs != self._host.canvas.mapSettings().destinationCrs():
            return
        corners = QPolygonF([self.toCanvasCoordinates(point) for point in picture.view.corners])
        placing = QTransform()
        if QTransform.squareToQuad(corners, placing):
            painter.save()
            painter.setTransform(placing, True)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(QRectF(0, 0, 1, 1), picture.image)
            if picture.scenery is not None:
                painter.drawImage(QRectF(0, 0, 1, 1), picture.scenery)
            painter.restore()

    def _paint_towns(self, painter: QPainter, projector: Projector, key: QRectF) -> None:
        metrics = QFontMetricsF(self._font)
        taken = [key]
        self.labelled = []
        if self.source and (at := projector.pixel(self.source.lat, self.source.lon)) is not None:
            taken.append(QRectF(at.x() - 6, at.y() - 6, 12, 12))
        for number, (lat, lon, name) in enumerate(self._towns):
            at = projector.pixel(lat, lon)
            if at is None or len(taken) > _MOST_LABELS:
                continue
            box = QRectF(at.x() - 3, at.y() - 8, metrics.horizontalAdvance(name) + 9, 16)
            is_crowded = any(map(box.intersects, taken if number else taken[:1]))
            if is_crowded or not self.boundingRect().contains(box):
                continue
            self.labelled.append(name)
            taken.append(box.adjusted(-22, -16, 22, 16))
            halo = QPainterPath()
            halo.addText(at + QPointF(5 if number else 11, 4), self._font, name)
            painter.strokePath(halo, QPen(QColor(255, 255, 255, 190), 2.5))
            painter.fillPath(halo, QColor(INK))
            painter.setPen(QPen(QColor("white"), 0.8))
            painter.setBrush(QColor(INK))
            painter.drawEllipse(at, 2.3, 2.3)

    def _paint_source(self, painter: QPainter, projector: Projector, source: Source) -> None:
        rings = [ring for area in self._used.areas for ring in area]
        _paint_lines(painter, projector, self._unused, 1.2, Qt.PenStyle.DotLine)
        _paint_lines(painter, projector, rings, 1.4, Qt.PenStyle.DashLine)
        _paint_lines(painter, projector, self._used.lines, 2.5, Qt.PenStyle.SolidLine)
        self._paint_handles(painter, projector, self._handles)
        painter.setBrush(QColor(INK))
        if (at := projector.pixel(source.lat, source.lon)) is not None:
            painter.setPen(QPen(QColor("white"), 1.2))
            painter.drawPolygon(_star(at, 10, 4.2, 5))

    def _paint_handles(
        self, painter: QPainter, projector: Projector, points: Sequence[Point]
    ) -> None:
        painter.setBrush(QColor(INK))
        painter.setPen(QPen(QColor("white"), 1.5))
        radius = 5 if len(points) <= 12 else 3
        for point in points:
            if (at := projector.pixel(*point)) is not None:
                painter.drawEllipse(at, radius, radius)


def _paint_lines(
    painter: QPainter, projector: Projector, lines: Sequence[Any], width: float, style: Qt.PenStyle
) -> None:
    for line in lines:
        lat, lon = np.transpose(line)
        pixels = list(map(projector.pixel, lat.tolist(), unwrap(lon).tolist()))
        if all(at is not None for at in pixels):
            for pen in (QPen(QColor("white"), 2 * width), QPen(QColor(INK), width, style)):
                painter.setPen(pen)
                painter.drawPolyline(QPolygonF(pixels))


def _star(centre: QPointF, outer: float, inner: float, points: int) -> QPolygonF:
    angles = np.arange(2 * points) * np.pi / points
    radii = np.resize([outer, inner], 2 * points)
    offsets = zip(radii * np.sin(angles), -radii * np.cos(angles))
    return QPolygonF([centre + QPointF(x, y) for x, y in offsets])
