"""Small widgets that the dock and the dialogs share."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Mapping
from typing import Any, Callable

from qgis.PyQt.QtCore import QEvent, QLocale, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QValidator
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from ...core.formats.cells.angles import parse_angle
from ...core.support.errors import InputError
from ...core.support.language import tr_message
from ..charts.palette import INK, WARNING
from . import glossary


class Ground(QWidget):
    """Tells the colour behind a widget. Under QGIS's themes the palette does not: so it looks."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.resize(3, 3)
        self.hide()

    @property
    def paper(self) -> QColor:
        return self.grab().toImage().pixelColor(1, 1)

    @property
    def is_dark(self) -> bool:
        return bool(self.paper.lightness() < 128)

    @property
    def ink(self) -> QColor:
        return QColor("#e4e6e9" if self.is_dark else INK)


class NumberBox(QDoubleSpinBox):
    """Takes a decimal point or comma in any locale. With `empty`, its lowest value means None."""

    def __init__(
        self, low: float, high: float, decimals: int, step: float, suffix: str = "", empty: str = ""
    ) -> None:
        super().__init__()
        locale = QLocale.c()
        locale.setNumberOptions(QLocale.NumberOption.RejectGroupSeparator)
        self.setLocale(locale)
        self.setDecimals(decimals)
        self.setRange(low, high)
        self.setSingleStep(step)
        self.setSuffix(suffix)
        self.setSpecialValueText(empty)
        self.setKeyboardTracking(False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(64)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.lineEdit().installEventFilter(self)
        self.editingFinished.connect(self._settle)

    def wheelEvent(self, event: QEvent) -> None:
        """The wheel scrolls the panel, and never changes a number in passing."""
        event.ignore()

    def _settle(self) -> None:
        self.lineEdit().setModified(False)

    def eventFilter(self, watched: Any, event: QEvent) -> bool:
        """A click selects the number, so that typing replaces it. While typing, it does not."""
        if event.type() == QEvent.Type.MouseButtonRelease and watched is self.lineEdit():
            is_in_hand = watched.isModified() or watched.hasSelectedText()
            if not is_in_hand:
                self.selectAll()
        return bool(super().eventFilter(watched, event))

    def validate(self, text: str, position: int) -> Any:
        if self.specialValueText() and not text.removesuffix(self.suffix()).strip():
            return self._emptied(text, position)
        is_special = text == self.specialValueText()
        return super().validate(text if is_special else text.replace(",", "."), position)

    def _emptied(self, text: str, position: int) -> Any:
        return super().validate(self.specialValueText(), 0)[0], text, position

    def valueFromText(self, text: str) -> float:
        if not text.removesuffix(self.suffix()).strip():
            return float(self.minimum())
        return float(super().valueFromText(text.replace(",", ".")))

    def textFromValue(self, value: float) -> str:
        text = f"{value:.{self.decimals()}f}"
        return text.rstrip("0").rstrip(".") if "." in text else text

    def number(self) -> float | None:
        is_empty = self.specialValueText() and self.value() == self.minimum()
        return None if is_empty else float(self.value())

    def set_number(self, value: float | None) -> None:
        self.setValue(self.minimum() if value is None else value)


class AngleBox(NumberBox):
    """Also takes what a cell may hold, such as 33.5 S or 42°57'18"."""

    def __init__(self, hemispheres: str, empty: str) -> None:
        self._hemispheres = hemispheres
        # The range is wide so that a mistyped number gets a message instead of being refused.
        super().__init__(-999, 999, 5, 0.05, f"° {hemispheres[0]}", empty)

    def _angle(self, text: str) -> float:
        try:
            return parse_angle(text.removesuffix(self.suffix()).strip(), self._hemispheres)
        except InputError:
            return math.nan

    def validate(self, text: str, position: int) -> Any:
        """Qt's own check would take the spaces out as they are typed."""
        if text == self.specialValueText() or not text.removesuffix(self.suffix()).strip():
            return super().validate(text, position)
        states = QValidator.State
        return (
            states.Acceptable if abs(self._angle(text)) < 999 else states.Intermediate,
            text,
            position,
        )

    def valueFromText(self, text: str) -> float:
        return super().valueFromText(text) if math.isnan(angle := self._angle(text)) else angle


class Choice(QComboBox):
    """A drop-down list of values, which does not force its dialog to be wide."""

    opening = pyqtSignal()

    def __init__(self, labels: Mapping[Any, str] | None = None) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(5)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.offer((tr_message(label), value) for value, label in (labels or {}).items())

    def wheelEvent(self, event: QEvent) -> None:
        """The wheel scrolls the panel, and never changes a choice in passing."""
        event.ignore()

    def offer(self, entries: Iterable[tuple[str, Any]]) -> None:
        """Replace the entries, silently, keeping the chosen value if it is still there."""
        chosen = self.currentData()
        was_blocked = self.blockSignals(True)
        self.clear()
        for label, value in entries:
            self.addItem(label, value)
            self.setItemData(self.count() - 1, glossary.tip(label), Qt.ItemDataRole.ToolTipRole)
        self.setCurrentIndex(max(0, self.findData(chosen)) if self.count() else -1)
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        self.blockSignals(was_blocked)

    def choose(self, value: Any) -> None:
        self.setCurrentIndex(max(0, self.findData(value)))

    def showPopup(self) -> None:
        self.opening.emit()
        super().showPopup()


class Checklist(QListWidget):
    """Values with a tick box each."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFixedHeight(9 * (self.fontMetrics().height() + 3))

    def offer(self, entries: Iterable[tuple[str, str]]) -> None:
        ticked = self.ticked()
        self.clear()
        for label, value in entries:
            QListWidgetItem(label, self).setData(Qt.ItemDataRole.UserRole, value)
        self.tick(ticked)

    def _items(self) -> list[tuple[QListWidgetItem, str]]:
        items = map(self.item, range(self.count()))
        return [(item, item.data(Qt.ItemDataRole.UserRole)) for item in items]

    def tick(self, values: Container[str]) -> None:
        for item, value in self._items():
            item.setCheckState(
                Qt.CheckState.Checked if value in values else Qt.CheckState.Unchecked
            )

    def ticked(self) -> list[str]:
        return [
            value for item, value in self._items() if item.checkState() == Qt.CheckState.Checked
        ]


class Note(QLabel):
    """Wrapped plain text, hidden when there is none."""

    def __init__(self, text: str = "", is_warning: bool = False) -> None:
        super().__init__()
        self._is_warning = is_warning
        self._ground = Ground(self)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setMinimumWidth(1)
        self.setText(tr_message(text))
        if not text:
            self.hide()

    def say(self, *lines: str) -> None:
        if (text := "\n".join(map(tr_message, filter(None, lines)))) != self.text():
            self.setText(text)
            self.setToolTip(glossary.tip(text))
        if self._is_warning and self.text():
            style = f"QLabel {{ color: {'#ffb27d' if self._ground.is_dark else WARNING} }}"
            if style != self.styleSheet():  # setting it lays the panel out anew
                self.setStyleSheet(style)
        self.setHidden(not self.text())


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tip)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: action())
    return made


def buddy(text: str, widget: QWidget) -> QLabel:
    label = QLabel(text)
    label.setBuddy(widget)
    label.setToolTip(widget.toolTip())
    widget.setAccessibleName(text.replace("&", ""))
    return label


def row(*widgets: QWidget) -> QWidget:
    """Side by side. Labels and buttons keep their size and the rest share the width."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget, 0 if type(widget) in (QLabel, QPushButton) else 1)
    holder.setFocusProxy(next(w for w in widgets if type(w) is not QLabel))
    return holder


def column(
    holder: QWidget, *widgets: QWidget, grows: QWidget | None = None, margin: int = 0
) -> Any:
    """One above another, in `holder`, which is returned."""
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget, int(widget is grows))
    if grows is None:
        layout.addStretch(1)
    return holder


class Form(QWidget):
    """Labelled rows, which can be hidden."""

    def __init__(self) -> None:
        super().__init__()
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setVerticalSpacing(4)
        self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def add(self, label: str, widget: Any, tip: str = "") -> Any:
        if explained := glossary.tip(label, tip):
            widget.setToolTip(explained)
        if isinstance(widget, NumberBox):
            widget.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        if label:
            self.rows.addRow(buddy(label, widget), widget)
        else:
            self.rows.addRow(widget)
        return widget

    def show_row(self, widget: QWidget, is_shown: bool) -> None:
        for part in (widget, self.rows.labelForField(widget)):
            if part is not None:
                part.setHidden(not is_shown)


def as_tip(text: str) -> str:
    """A tool tip that wraps, and shows any markup in the text as typed."""
    return glossary.tip("", text)


def align_labels(forms: Iterable[Form]) -> None:
    """Make the fields of several forms start at one line."""
    role = QFormLayout.ItemRole.LabelRole
    items = [form.rows.itemAt(n, role) for form in forms for n in range(form.rows.rowCount())]
    labels = [item.widget() for item in items if item is not None]
    width = max((label.sizeHint().width() for label in labels), default=0)
    for label in labels:
        label.setMinimumWidth(width)
