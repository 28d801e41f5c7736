"""Painting a page so that the layers of its maps, which take longest, leave the window free.

As in QGIS's own export of a map, each job is prepared on the GUI thread and run on another.
The rest of the page is then painted over the layers, so no item may lie under a map.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from qgis.core import (
    QgsLayoutExporter,
    QgsLayoutItemMap,
    QgsLayoutRenderContext,
    QgsMapRendererCustomPainterJob,
    QgsPrintLayout,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QPainter

from ..files.gui_thread import Steps, is_on_gui_thread

DPI = 200
DOTS_A_MM = DPI / 25.4


@contextmanager
def for_export(layout: QgsPrintLayout, text_format: Any, as_vectors: bool) -> Iterator[None]:
    """Within this block a layout is painted at `DPI`, with its text in a `TextRenderFormat`."""
    context = layout.renderContext()
    dpi = context.dpi()
    own_format = context.textRenderFormat()
    flags = context.flags()
    context.setDpi(DPI)
    context.setTextRenderFormat(text_format)
    context.setFlag(QgsLayoutRenderContext.Flag.FlagForceVectorOutput, as_vectors)
    try:
        yield
    finally:
        context.setDpi(dpi)
        context.setTextRenderFormat(own_format)
        context.setFlags(flags)


def paint_page(layout: QgsPrintLayout, number: int, painter: QPainter) -> Steps[None]:
    """Paint one page, counted from 0, on white paper. Only for a task is that done in steps."""
    if (yield is_on_gui_thread):
        QgsLayoutExporter(layout).renderPage(painter, number)
        return
    for item in maps_on(layout, number):
        yield from paint_layers(item, painter)
    paint_rest(layout, number, painter)
    yield None


def maps_on(layout: QgsPrintLayout, number: int) -> list[QgsLayoutItemMap]:
    """Return the maps of one page."""
    items = layout.pageCollection().itemsOnPage(number)
    return [item for item in items if isinstance(item, QgsLayoutItemMap)]


def box_of(item: QgsLayoutItemMap) -> QRectF:
    """Return where a map lies on its page, in dots."""
    return QRectF(item.pagePos() * DOTS_A_MM, item.rect().size() * DOTS_A_MM)


def paint_layers(item: QgsLayoutItemMap, painter: QPainter) -> Steps[None]:
    """Paint the background and the layers of one map, in its place on the page."""
    box = box_of(item)
    painter.save()
    try:
        painter.setClipRect(box)
        painter.fillRect(box, item.backgroundColor())
        painter.translate(box.topLeft())
        settings = item.mapSettings(item.extent(), box.size(), DPI, True)
        job = QgsMapRendererCustomPainterJob(settings, painter)
        job.prepare()
        yield job.renderPrepared
    finally:
        painter.restore()


def paint_rest(layout: QgsPrintLayout, number: int, painter: QPainter) -> None:
    """Paint all of a page but its paper and what `paint_layers` paints."""
    with _see_through(layout, maps_on(layout, number)):
        QgsLayoutExporter(layout).renderPage(painter, number)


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
