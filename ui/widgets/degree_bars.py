"""A bar for each degree. It is painted directly, so that it can follow the pointer."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ...core.intensity import ROMAN
from ..charts.palette import DEGREE_COLOURS
from .controls import Ground


class DegreeBars(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.probabilities: list[float] = []
        self._ground = Ground(self)
        self._ink = QColor()
        self.setMinimumHeight(100)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_probabilities(self, probabilities: Any) -> None:
        self.probabilities = [float(p) for p in probabilities]
        pairs = zip(ROMAN, self.probabilities)
        self.setAccessibleDescription(", ".join(f"{k} {p:.0%}" for k, p in pairs if p >= 0.005))
        self.update()

    def showEvent(self, event: Any) -> None:
        self._ink = self._ground.ink

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        step = self.width() / 12
        small = self.font()
        while small.pointSizeF() > 5 and painter.fontMetrics().horizontalAdvance("88%") > step - 1:
            small.setPointSizeF(small.pointSizeF() - 0.5)
            painter.setFont(small)
        line = painter.fontMetrics().height()
        floor = self.height() - line - 2
        tallest = max([0.4, *self.probabilities])
        centred = Qt.AlignmentFlag.AlignCenter
        painter.setPen(QPen(self._ink, 1))
        painter.drawLine(0, floor, self.width(), floor)
        for position, numeral in enumerate(ROMAN):
            painter.drawText(QRectF(position * step, floor + 1, step, line), centred, numeral)
        for position, probability in enumerate(self.probabilities):
            if probability >= 0.005:
                height = (floor - line - 1) * probability / tallest
                painter.setBrush(QColor(DEGREE_COLOURS[position]))
                painter.drawRect(QRectF(position * step + 2, floor - height, step - 4, height))
                above = QRectF(position * step - 9, floor - height - line, step + 18, line)
                painter.drawText(above, centred, f"{min(probability, 0.99):.0%}")
