"""A preview of a table, in which the user says which column is which."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ...core.formats.table import Table, cell_text
from ...core.settings.reading import ONLY_FOR_EXPOSURE, ROLES
from ...core.support.language import tr, tr_message
from .controls import Choice, Note, buddy, column

_PREVIEW_ROWS = 12
_ROWS = 11
_NOT_FOR_EVENTS = ("intensity", "place", "scale", "responses", "event_lat", "event_lon")


def roles_offered(of_events: bool) -> list[str]:
    """Return the roles that a table of earthquakes, or else one of reports, can have."""
    left_out = ("population", *(_NOT_FOR_EVENTS if of_events else ("event_type",)))
    return [role for role in ROLES if role not in (*left_out, *ONLY_FOR_EXPOSURE)]


def show_rows(view: QTableWidget, table: Table, spare_rows: int = 0) -> None:
    """Fill `view` with the first rows of `table`, below some that are left empty."""
    shown = table.cells.head(_PREVIEW_ROWS)
    view.setRowCount(0)
    view.setRowCount(spare_rows + len(shown))
    view.setColumnCount(len(table.columns))
    view.setHorizontalHeaderLabels(table.columns)
    view.setVerticalHeaderLabels([*[""] * spare_rows, *map(str, table.lines[: len(shown)])])
    view.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    view.setTabKeyNavigation(False)
    for row, values in enumerate(shown.itertuples(index=False, name=None), start=spare_rows):
        for position, value in enumerate(values):
            view.setItem(row, position, QTableWidgetItem(cell_text(value)))
    view.resizeColumnsToContents()


class ColumnPicker(QDialog):
    def __init__(
        self,
        parent: QWidget,
        table: Table,
        chosen: Mapping[str, str],
        of_events: bool,
        why: str,
        only: Sequence[str] = (),
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Choose the columns"))
        self.preview = QTableWidget()
        show_rows(self.preview, table)

        roles = QWidget()
        grid = QGridLayout(roles)
        self.choices: dict[str, Choice] = {}
        for number, role in enumerate(only or roles_offered(of_events)):
            choice = self.choices[role] = Choice({None: tr("automatic"), "": tr("none")})
            for name in table.columns:
                choice.addItem(name, name)
            choice.choose(chosen.get(role))
            grid.addWidget(
                buddy(tr_message(ROLES[role]), choice), number % _ROWS, 2 * (number // _ROWS)
            )
            grid.addWidget(choice, number % _ROWS, 2 * (number // _ROWS) + 1)
            grid.setColumnStretch(2 * (number // _ROWS) + 1, 1)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.button(standard.Cancel).setText(tr("Cancel"))  # Qt's own catalogue may be missing
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column(
            self,
            Note(why or table.name),
            self.preview,
            roles,
            buttons,
            grows=self.preview,
            margin=8,
        )
        self.resize(820, 560)

    def chosen(self) -> dict[str, str]:
        names = {role: choice.currentData() for role, choice in self.choices.items()}
        return {role: name for role, name in names.items() if name is not None}
