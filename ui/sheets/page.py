"""Text, boxes and tables on one page of a print layout.

Positions and sizes are in millimetres and points of an A4 page; on A3 all are enlarged alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from qgis.core import (
    QgsFillSymbol,
    QgsLayoutFrame,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemManualTable,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemShape,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsTableCell,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFontMetricsF

from ...core.settings.maps import PageOptions
from ..charts.palette import INK, RULE
from ..layers.styles import font, text_format

MM_PER_POINT = 25.4 / 72
LEFT = Qt.AlignmentFlag.AlignLeft
CENTRE = Qt.AlignmentFlag.AlignHCenter
RIGHT = Qt.AlignmentFlag.AlignRight
_MEASURING_PIXELS = 200  # text is measured large, where hinting does not distort it
_OWN = "isoseist/own"
_PAGES = "isoseist/pages_drawn"
LABELS = "isoseist/labels"  # the custom property of a layer that holds one map's labels
_SLACK = 1.03  # QGIS versions differ a little in how wide they set a line


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    def below(self, y: float) -> Box:
        """What is left of the box under `y`."""
        return replace(self, y=y, height=self.bottom - y)

    def above(self, y: float) -> Box:
        return replace(self, height=y - self.y)

    def beyond(self, x: float) -> Box:
        """What is left of the box to the right of `x`."""
        return replace(self, x=x, width=self.right - x)

    def grown(self, mm: float) -> Box:
        return Box(self.x - mm, self.y - mm, self.width + 2 * mm, self.height + 2 * mm)

    def holds(self, x: Any, y: Any) -> Any:
        return (self.x <= x) & (x <= self.right) & (self.y <= y) & (y <= self.bottom)

    def meets(self, other: Box) -> bool:
        return max(self.x, other.x) < min(self.right, other.right) and max(self.y, other.y) < min(
            self.bottom, other.bottom
        )


@dataclass(frozen=True)
class Type:
    """A size, weight and colour of text, and its measurements."""

    points: float
    bold: bool = False
    colour: str = INK

    def _metrics(self) -> tuple[QFontMetricsF, float]:
        large = font(self.points, self.bold)
        large.setPixelSize(_MEASURING_PIXELS)
        return QFontMetricsF(large), self.points * MM_PER_POINT / _MEASURING_PIXELS

    def width(self, text: str) -> float:
        metrics, mm = self._metrics()
        return float(metrics.horizontalAdvance(text) * mm * _SLACK)

    def height(self, text: str = "", width: float = 1000) -> float:
        metrics, mm = self._metrics()
        room = QRectF(0, 0, width / mm / _SLACK, 1e6)
        return float(
            metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text or "X").height() * mm
        )

    def elided(self, text: str, width: float) -> str:
        metrics, mm = self._metrics()
        one_line = " ".join(text.split())
        return str(metrics.elidedText(one_line, Qt.TextElideMode.ElideRight, width / mm / _SLACK))

    def sized(self, factor: float) -> Type:
        return replace(self, points=self.points * factor)


@dataclass(frozen=True)
class Cell:
    text: str
    background: str = ""
    colour: str = INK


def literal(text: str) -> str:
    """Text that a label prints as typed: it would evaluate [% ... %] and $CURRENT_DATE."""
    return text.replace("[%", "[% char(91) %]%").replace("$CURRENT", "[% char(36) %]CURRENT")


def clear_own_items(layout: QgsPrintLayout) -> None:
    """What the user has added stays, if the sheet is recent enough to tell that from its own."""
    items = [item for item in layout.items() if isinstance(item, QgsLayoutItem)]
    marked = [item for item in items if item.customProperty(_OWN)]
    for item in marked:
        if isinstance(item, QgsLayoutItemMap):
            labels = [each.id() for each in item.layers() if each.customProperty(LABELS)]
            layout.project().removeMapLayers(labels)
    for item in marked or [item for item in items if item.id()]:
        if isinstance(item, QgsLayoutFrame) and item.multiFrame() is not None:
            layout.removeMultiFrame(item.multiFrame())
        layout.removeItem(item)
        item.deleteLater()
    layout.setCustomProperty(_PAGES, 0)


class Page:
    """A new page at the end of a layout."""

    def __init__(self, layout: QgsPrintLayout, options: PageOptions) -> None:
        self.layout = layout
        self.is_portrait = options.orientation == "portrait"
        self.width, self.height = (210.0, 297.0) if self.is_portrait else (297.0, 210.0)
        self.zoom = 1.0 if options.page == "A4" else 420 / 297
        pages = layout.pageCollection()
        self.number = int(layout.customProperty(_PAGES, 0))
        layout.setCustomProperty(_PAGES, self.number + 1)
        if self.number < pages.pageCount():  # it is being drawn again
            return
        page = QgsLayoutItemPage(layout)
        page.setPageSize(
            QgsLayoutSize(round(self.width * self.zoom), round(self.height * self.zoom))
        )
        pages.addPage(page)

    def place(self, item: Any, box: Box, name: str) -> Any:
        """Add an item; `name` is how the layout designer lists it."""
        item.setId(name)
        item.setCustomProperty(_OWN, True)
        if item.scene() is None:
            self.layout.addLayoutItem(item)
        item.attemptResize(QgsLayoutSize(box.width * self.zoom, box.height * self.zoom))
        item.attemptMove(QgsLayoutPoint(box.x * self.zoom, box.y * self.zoom), page=self.number)
        return item

    def text(
        self, text: str, box: Box, style: Type, name: str, align: Any = LEFT, middle: bool = False
    ) -> float:
        """Set text in a box, at its top unless `middle`; return where the text ends."""
        label = QgsLayoutItemLabel(self.layout)
        label.setText(literal(text))
        if hasattr(label, "setTextFormat"):  # from QGIS 3.24
            label.setTextFormat(text_format(style.points * self.zoom, style.bold, style.colour))
        else:
            label.setFont(font(style.points * self.zoom, style.bold))
            label.setFontColor(QColor(style.colour))
        label.setMargin(0)
        label.setHAlign(align)
        label.setVAlign(Qt.AlignmentFlag.AlignVCenter if middle else Qt.AlignmentFlag.AlignTop)
        if not middle:
            box = replace(box, height=style.height(text, box.width))
        self.place(label, box, name)
        return box.bottom

    def rectangle(self, box: Box, fill: str, name: str, outline: str = "") -> Any:
        shape = QgsLayoutItemShape(self.layout)
        shape.setShapeType(QgsLayoutItemShape.Shape.Rectangle)
        edge = {"outline_color": outline, "outline_width": f"{0.15 * self.zoom}"}
        symbol = QgsFillSymbol.createSimple(edge if outline else {"outline_style": "no"})
        symbol.setColor(QColor(fill))
        shape.setSymbol(symbol)
        return self.place(shape, box, name)

    def table(
        self,
        rows: Sequence[Sequence[Cell]],
        widths: Sequence[float],
        box: Box,
        style: Type,
        name: str = "Places",
        has_header: bool = True,
    ) -> None:
        """A table that fills the box. Its first column has the names."""
        margin = 0.6
        line = 0.1
        table = QgsLayoutItemManualTable.create(self.layout)
        self.layout.addMultiFrame(table)
        contents = []
        is_filled = [any(cell.background for cell in each) for each in zip(*rows)]
        for number, row in enumerate(rows):
            own = replace(style, bold=has_header and number == 0)
            cells = []
            for column, (cell, width) in enumerate(zip(row, widths)):
                made = QgsTableCell(own.elided(cell.text, width - 2 * margin))
                made.setTextFormat(text_format(own.points * self.zoom, own.bold, cell.colour))
                made.setHorizontalAlignment(
                    CENTRE if is_filled[column] else RIGHT if column else LEFT
                )
                if cell.background:
                    made.setBackgroundColor(QColor(cell.background))
                cells.append(made)
            contents.append(cells)
        table.setCellMargin(margin * self.zoom)
        table.setGridStrokeWidth(line * self.zoom)
        table.setGridColor(QColor(RULE))
        table.setVerticalGrid(False)
        table.setTableContents(contents)
        table.setColumnWidths([(width - 2 * margin) * self.zoom for width in widths])
        row_mm = (box.height - 2 * line) / len(rows) - 2 * margin - line
        table.setRowHeights([row_mm * self.zoom] * len(rows))
        frame = QgsLayoutFrame(self.layout, table)
        table.addFrame(frame)
        self.place(frame, box, name)
