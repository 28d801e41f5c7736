"""One page of a layout as a PNG or an SVG picture."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from qgis.core import Qgis, QgsPrintLayout
from qgis.PyQt.QtCore import QBuffer, QRect, QRectF, QSize
from qgis.PyQt.QtGui import QColor, QImage, QPainter
from qgis.PyQt.QtSvg import QSvgGenerator

from ...core.support.messages import Message
from ..files.gui_thread import Steps
from .map_layers import (
    DOTS_A_MM,
    DPI,
    box_of,
    for_export,
    maps_on,
    paint_layers,
    paint_page,
    paint_rest,
)

_AS_OUTLINES = Qgis.TextRenderFormat.AlwaysOutlines


def _size(layout: QgsPrintLayout, number: int) -> QSize:
    paper = layout.pageCollection().page(number).pageSize()
    return QSize(int(paper.width() * DOTS_A_MM), int(paper.height() * DOTS_A_MM))


def writing_png(layout: QgsPrintLayout, number: int, path: Path) -> Steps[None]:
    """Write one page, counted from 0. Raise OSError if the file cannot be written."""
    image = QImage(_size(layout, number), QImage.Format.Format_RGB32)
    image.setDotsPerMeterX(round(1000 * DOTS_A_MM))
    image.setDotsPerMeterY(round(1000 * DOTS_A_MM))
    image.fill(QColor("white"))
    painter = QPainter(image)
    try:
        with for_export(layout, _AS_OUTLINES, as_vectors=False):
            yield from paint_page(layout, number, painter)
    finally:
        painter.end()
    if not (yield partial(image.save, str(path))):
        raise OSError(Message("{name} could not be written", name=path.name))


def writing_svg(layout: QgsPrintLayout, number: int, path: Path) -> Steps[None]:
    """Write one page, counted from 0. Raise OSError if the file cannot be written.

    Qt 5 leaves clipping out of an SVG, so a map would spill over its frame and hide the headline.
    Each map is therefore painted apart, and put into the page under a clip of its own.
    """
    size = _size(layout, number)
    documents: list[str] = []
    maps = maps_on(layout, number)
    with for_export(layout, _AS_OUTLINES, as_vectors=True):
        for item in maps:
            with _svg_painter(size, documents) as painter:
                yield from paint_layers(item, painter)
        with _svg_painter(size, documents) as painter:
            paint_rest(layout, number, painter)
    *layers, page = documents
    paper = f'<rect width="{size.width()}" height="{size.height()}" fill="white"/>\n'
    clipped = map(_clipped, range(len(maps)), layers, map(box_of, maps))
    start = page.index("<defs")
    yield partial(path.write_text, "".join([page[:start], paper, *clipped, page[start:]]), "utf-8")


@contextmanager
def _svg_painter(size: QSize, documents: list[str]) -> Iterator[QPainter]:
    """Give a painter, and afterwards add the SVG of what it painted to `documents`."""
    buffer = QBuffer()
    generator = QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setSize(size)
    generator.setViewBox(QRect(0, 0, size.width(), size.height()))
    generator.setResolution(DPI)
    painter = QPainter(generator)
    try:
        yield painter
    finally:
        painter.end()
    documents.append(bytes(buffer.data()).decode())


def _clipped(number: int, document: str, box: QRectF) -> str:
    """Return the content of an SVG document as a group that shows only within a box."""
    content = document[document.index("<defs") : document.rindex("</svg>")]
    edges = f'x="{box.x():g}" y="{box.y():g}" width="{box.width():g}" height="{box.height():g}"'
    clip = f'<clipPath id="map{number}"><rect {edges}/></clipPath>'
    return f'{clip}\n<g clip-path="url(#map{number})">\n{content}</g>\n'
