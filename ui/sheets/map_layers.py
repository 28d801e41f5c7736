"""Painting a page so that the layers of its maps, which take longest, leave the window free.

As in QGIS's own export of a map, each job is prepared on the GUI thread and run on another.
The rest of the page is then painted over the layers, so no item may lie under a map.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from qgis.core import (
    QgsLayoutExporter,
    QgsLayoutItemMap,
    QgsMapRendererCustomPainterJob,
    QgsPrintLayout,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QPainter

from ..files.gui_thread import Steps

_MM_AN_INCH = 25.4


def paint_page(layout: QgsPrintLayout, number: int, painter: QPainter, dpi: int) -> Steps[None]:
    """Paint one page, counted from 0, on white paper of `dpi` dots an inch."""
    items = layout.pageCollection().itemsOnPage(number)
    maps = [item for item in items if isinstance(item, QgsLayoutItemMap)]
    for item in maps:
        yield from _paint_layers(item, painter, dpi)
    with _see_through(layout, maps):
        QgsLayoutExporter(layout).renderPage(painter, number)


def _paint_layers(item: QgsLayoutItemMap, painter: QPainter, dpi: int) -> Steps[None]:
    size = item.rect().size() * (dpi / _MM_AN_INCH)
    box = QRectF(0, 0, size.width(), size.height())
    painter.save()
    try:
        painter.translate(item.pagePos() * (dpi / _MM_AN_INCH))
        painter.setClipRect(box)
        painter.fillRect(box, item.backgroundColor())
        settings = item.mapSettings(item.extent(), size, dpi, True)
        job = QgsMapRendererCustomPainterJob(settings, painter)
        job.prepare()
        yield job.renderPrepared
    finally:
        painter.restore()


@contextmanager
def _see_through(layout: QgsPrintLayout, maps: list[QgsLayoutItemMap]) -> Iterator[None]:
    """For a moment, leave of the maps only their frames and graticules, and take the paper away."""
    nothing = QgsVectorLayer("Point", "", "memory")  # with no layer, a map would show the project's
    layers = [item.layers() for item in maps]
    layout.renderContext().setPagesVisible(False)
    for item in maps:
        item.setLayers([nothing])
        item.setBackgroundEnabled(False)
    try:
        yield
    finally:
        layout.renderContext().setPagesVisible(True)
        for item, own in zip(maps, layers):
            item.setLayers(own)
            item.setBackgroundEnabled(True)
