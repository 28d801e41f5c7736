"""A form made from a `Settings` class."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QLineEdit, QWidget

from ...core.settings.options import Option, Settings
from ...core.support.language import tr, tr_message
from .controls import Choice, Form, NumberBox, column


def folded(title: str, *widgets: QWidget) -> QgsCollapsibleGroupBoxBasic:
    """A group that starts closed."""
    group = column(QgsCollapsibleGroupBoxBasic(title), *widgets, margin=6)
    group.setScrollOnExpand(True)
    group.setCollapsed(True)
    return group


class OptionsForm(Form):
    """The advanced options are folded away, unless `flat` is set."""

    changed = pyqtSignal()

    def __init__(
        self, settings: type[Settings], skip: Iterable[str] = (), flat: bool = False
    ) -> None:
        super().__init__()
        self._options = {k: option for k, option in settings.options().items() if k not in skip}
        self.editors = {name: _editor(option) for name, option in self._options.items()}
        advanced = Form()
        for name, option in self._options.items():
            form = advanced if option.advanced and not flat else self
            label = "" if option.kind is bool else tr_message(option.label)
            form.add(label, self.editors[name], tr_message(option.help))
            _signal(self.editors[name]).connect(self.changed)
        if advanced.rows.rowCount():
            self.add("", folded(tr("Advanced"), advanced))

    def values(self) -> dict[str, Any]:
        return {name: _value(self.editors[name], option) for name, option in self._options.items()}

    def show_values(self, values: Mapping[str, Any]) -> None:
        """Those that are not given go back to their defaults."""
        for name, option in self._options.items():
            editor = self.editors[name]
            value = values.get(name, option.default)
            setter = {bool: "setChecked", str: "setText"}.get(option.kind, "set_number")
            getattr(editor, "choose" if option.choices else setter)(value)

    def changed_values(self) -> dict[str, Any]:
        """Those that differ from their defaults."""
        return {k: value for k, value in self.values().items() if value != self._options[k].default}


def _signal(editor: Any) -> Any:
    """Return the signal by which an editor tells of a new value."""
    names = ("currentIndexChanged", "toggled", "valueChanged", "textChanged")
    return next(getattr(editor, name) for name in names if hasattr(editor, name))


def _editor(option: Option) -> Any:
    if option.choices is not None:
        choice = Choice(option.choices)
        choice.choose(option.default)
        return choice
    if option.kind is bool:
        box = QCheckBox(tr_message(option.label))
        box.setChecked(option.default)
        return box
    if option.kind is str:
        return QLineEdit(option.default)
    decimals = 0 if option.kind is int else 3
    step = 0.01 if option.high <= 1 else 1
    is_optional = option.default is None
    low = min(0, option.low - 1 if option.low <= 0 else 0) if is_optional else option.low
    suffix = f" {tr_message(option.unit)}" if option.unit else ""
    number = NumberBox(
        low, option.high, decimals, step, suffix, tr("not set") if is_optional else ""
    )
    number.set_number(option.default)
    return number


def _value(editor: Any, option: Option) -> Any:
    if option.choices is not None:
        return editor.currentData()
    if option.kind is bool:
        return editor.isChecked()
    if option.kind is str:
        return editor.text().strip()
    editor.interpretText()
    return None if editor.number() is None else option.kind(editor.number())
