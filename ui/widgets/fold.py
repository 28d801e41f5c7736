"""Controls that fold away behind one line, which says what they assume."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QSizePolicy, QToolButton, QWidget

from .controls import as_tip, column

_ARROW_PIXELS = 30


class Fold(QWidget):
    """It starts closed. Space or a click on its line opens it."""

    def __init__(self, title: str, *widgets: QWidget) -> None:
        super().__init__()
        self._title = title
        self.summary = ""
        self.line = QToolButton()
        self.body = column(QWidget(), *widgets, grows=widgets[-1])
        self.line.setCheckable(True)
        self.line.setAutoRaise(True)
        self.line.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.line.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.line.setStyleSheet("QToolButton { padding: 0 }")
        self.line.toggled.connect(self.set_open)
        column(self, self.line, self.body, grows=self.body)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.set_open(False)
        self.say("")

    def set_open(self, is_open: bool) -> None:
        self.line.setChecked(is_open)
        self.line.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self.body.setVisible(is_open)

    def say(self, summary: str) -> None:
        self.summary = summary
        text = f"{self._title}: {summary}" if summary else self._title
        room = self.width() - _ARROW_PIXELS
        shown = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
        self.line.setText(shown.replace("&", "&&"))
        self.line.setToolTip(as_tip(text))
        self.line.setAccessibleName(text)

    def resizeEvent(self, event: object) -> None:
        self.say(self.summary)
        super().resizeEvent(event)
