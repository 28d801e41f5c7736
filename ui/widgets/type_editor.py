"""The window in which the classes of each type of building are seen, edited, saved and opened."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ...core.formats.table import Table
from ...core.impact.stock.type_table import NO_BUILDINGS, TypeTable
from ...core.impact.vulnerability import CLASSES
from ...core.support.arrays import FloatArray
from ...core.support.endings import completed
from ...core.support.errors import InputError
from ...core.support.files import write_csv
from ...core.support.language import grouped, tr, tr_message
from .controls import Note, as_tip, button, column

_FIRST_CLASS = 2  # the column of class A, after the type and its buildings


class TypeEditor(QDialog):
    """Once it is accepted, `chosen` has the edited table."""

    def __init__(self, parent: QWidget, types: TypeTable, buildings: FloatArray) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Classes of the building types"))
        self.chosen = self._first = types
        # Those with no class come first, and then the most numerous.
        self._order = np.lexsort((-buildings, types.is_mapped))
        self._buildings = buildings
        self.cells = QTableWidget(len(types.names), _FIRST_CLASS + len(CLASSES) + 1)
        self.cells.setAccessibleName(self.windowTitle())
        self.cells.setHorizontalHeaderLabels([tr("Type"), tr("Buildings"), *CLASSES, tr("Source")])
        self.cells.verticalHeader().hide()
        self.cells.horizontalHeader().setStretchLastSection(True)
        self.cells.setWordWrap(False)
        self.problem = Note(is_warning=True)
        about = tr(
            "Each row gives the percentage of a type's buildings in each class, from A, the "
            'weakest, to F, the strongest. Type "{none}" in a row that counts no buildings.',
            none=NO_BUILDINGS,
        )
        standard = QDialogButtonBox.StandardButton
        roles = QDialogButtonBox.ButtonRole
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.button(standard.Cancel).setText(tr("Cancel"))  # Qt's own catalogue may be missing
        buttons.addButton(button(tr("Open…"), self.open_file), roles.ResetRole)
        buttons.addButton(button(tr("Save as…"), self.save_file), roles.ResetRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column(self, Note(about), self.cells, self.problem, buttons, grows=self.cells, margin=8)
        self._show(types)
        self.resize(980, 480)

    def _show(self, types: TypeTable) -> None:
        for row, number in enumerate(self._order):
            name = types.names[number]
            shares = [f"{round(100 * n, 2):g}" if n else "" for n in types.shares[number]]
            shares[0] = NO_BUILDINGS if name in types.ignored else shares[0]
            source = tr_message(types.sources[number]) or tr("No class yet.")
            texts = [tr_message(name), grouped(self._buildings[number]), *shares, source]
            for position, text in enumerate(texts):
                item = QTableWidgetItem(text)
                if not 0 <= position - _FIRST_CLASS < len(CLASSES):
                    item.setToolTip(as_tip(text))
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
                self.cells.setItem(row, position, item)
        self.cells.resizeColumnsToContents()
        self.cells.setColumnWidth(0, min(self.cells.columnWidth(0), 300))
        for position in range(_FIRST_CLASS, _FIRST_CLASS + len(CLASSES)):
            self.cells.setColumnWidth(position, self.fontMetrics().horizontalAdvance("00.000") + 8)

    def _edited(self) -> TypeTable:
        """Return the table as it now stands, checked as a file of it would be."""
        rows = range(self.cells.rowCount())
        cells = {
            letter: [self.cells.item(row, position).text() for row in rows]
            for position, letter in enumerate(CLASSES, start=_FIRST_CLASS)
        }
        cells["type"] = [str(self._first.names[number]) for number in self._order]
        table = Table(self.windowTitle(), pd.DataFrame(cells), np.add(rows, 1), "row")
        return self._first.overridden_by(TypeTable.read(table))

    def open_file(self, name: str = "") -> None:
        name = name or QFileDialog.getOpenFileName(self, tr("Open…"), "", "CSV (*.csv)")[0]
        try:
            if name:
                self._first = self._first.overridden_by(TypeTable.read(name))
                self._show(self._first)
                self.problem.say()
        except InputError as error:
            self.problem.say(error.message)

    def save_file(self, name: str = "") -> None:
        try:
            table = self._edited().to_table()
            title = tr("Save as…")
            usual = "type-classes.csv"
            if name := name or QFileDialog.getSaveFileName(self, title, usual, "CSV (*.csv)")[0]:
                write_csv(completed(Path(name), (".csv",)), table)
                self.problem.say()
        except InputError as error:
            self.problem.say(error.message)

    def accept(self) -> None:
        try:
            self.chosen = self._edited()
        except InputError as error:
            self.problem.say(error.message)
        else:
            super().accept()
