"""A table's first rows under the role of each column, which the user can change."""

from __future__ import annotations

from functools import partial

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QTableWidget, QWidget

from ...core.formats.account import unused_note
from ...core.formats.ledger import Account
from ...core.settings.reading import ROLES
from ...core.support.language import tr, tr_message
from .column_picker import roles_offered, show_rows
from .controls import Choice, Note, column

_NO_ROLE = ""
_LEAST_WIDTH = 130  # of a column, in pixels, so that the name of its role can be read


class AccountView(QWidget):
    """Shows one table's `Account`.

    `chosen` is emitted with whether the table is of earthquakes, and with the user's new choices
    of column by role. An empty name there means that no column is to have the role.
    """

    chosen = pyqtSignal(bool, dict)

    def __init__(self) -> None:
        super().__init__()
        self.title = Note()
        self.rows = QTableWidget()
        self.choices: dict[str, Choice] = {}
        column(self, self.title, self.rows, grows=self.rows)

    def show_account(self, account: Account, is_complete: bool) -> None:
        """Show an account, which is not complete if the reader stopped with an error."""
        self.title.say(unused_note(account) if account.unused else account.table.name)
        show_rows(self.rows, account.table, spare_rows=1)
        self.rows.verticalHeaderItem(0).setText(tr("Role"))
        self.choices = {}
        for position, name in enumerate(account.table.columns):
            choice = self.choices[name] = self._choice(account, name, is_complete)
            self.rows.setCellWidget(0, position, choice)
            self.rows.setColumnWidth(position, max(self.rows.columnWidth(position), _LEAST_WIDTH))

    def _choice(self, account: Account, name: str, is_complete: bool) -> Choice:
        role = _offered_as(account, account.uses.get(name, _NO_ROLE))
        labels: dict[str | None, str] = {_NO_ROLE: tr("not used")}
        labels.update({each: ROLES[each] for each in roles_offered(account.of_events)})
        current: str | None = role
        if role and name not in account.roles.values():
            labels[None] = tr("with {role}", role=tr_message(ROLES[role]))
            current = None
        elif not role and not is_complete:
            labels[None] = tr("automatic")
            current = None
        elif role:
            labels[role] = ROLES[role]
        choice = Choice(labels)
        choice.choose(current)
        choice.setAccessibleName(tr('Role of "{column}"', column=name))
        choice.currentIndexChanged.connect(partial(self._choose, account, name, role, choice))
        return choice

    def _choose(self, account: Account, name: str, earlier: str, choice: Choice, *_: int) -> None:
        role = choice.currentData()
        if role:
            self.chosen.emit(account.of_events, {role: name})
        elif role == _NO_ROLE and earlier:
            # A column that only helps another is left out by naming the other one alone.
            own = {_offered_as(account, key): each for key, each in account.roles.items()}
            main = own.get(earlier, "")
            self.chosen.emit(account.of_events, {earlier: "" if main == name else main})


def _offered_as(account: Account, role: str) -> str:
    """In a table of earthquakes the epicentre's coordinates are just latitude and longitude."""
    return role[-3:] if account.of_events and role in ("event_lat", "event_lon") else role
