"""The page of the import window that shows how the chosen files are read, before the import."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QWidget

from ...core.formats.choose import choose_table
from ...core.formats.columns import ColumnError
from ...core.formats.ledger import Account, keeping_ledger
from ...core.formats.observations import observations_of
from ...core.formats.recognise import read_tables
from ...core.settings.reading import ReadOptions
from ...core.support.alerts import alert_texts, without_alerts
from ...core.support.errors import InputError
from ...core.support.language import tr
from ..widgets.account_view import AccountView
from ..widgets.controls import Note, column
from ..widgets.inputs import Opener
from ..widgets.observations_form import ObservationsForm
from .tasks import Task, Tasks, explained

_PAUSE_MS = 150  # so that several changes in a row lead to one reading


class _Trial(NamedTuple):
    """A trial reading: each table's account and whether it is complete, and what to tell."""

    accounts: list[tuple[Account, bool]]
    notes: list[str]
    problems: list[str]


def _tried(source: Opener, events: Opener | None, options: ReadOptions) -> _Trial:
    tables = read_tables(source(), options)
    with keeping_ledger() as ledger:
        try:
            notes = observations_of(tables, events() if events else None, options).report()
        except InputError as error:
            table = choose_table(tables, "observations", options)
            of_events = False
            if isinstance(error, ColumnError):
                table = error.table
                of_events = error.of_events
            chosen = options.event_columns if of_events else options.columns
            uses = {name: role for role, name in chosen.items() if name}
            stopped = Account(table, of_events, chosen, uses, [])
            whole = [(each, True) for each in ledger.accounts]
            return _Trial([*whole, (stopped, False)], [], [error.message])
    notes += ledger.unused_alerts(options)
    whole = [(each, True) for each in ledger.accounts]
    return _Trial(whole, without_alerts(notes)[:1], alert_texts(notes))


class ColumnsPage(QWidget):
    """Reads the files of `inputs` on trial whenever they, their options or their roles change."""

    def __init__(self, inputs: ObservationsForm, tasks: Tasks) -> None:
        super().__init__()
        self._inputs = inputs
        self._tasks = tasks
        self.task: Task | None = None
        self.problems = Note(is_warning=True)
        self.summary = Note()
        self.views = {False: AccountView(), True: AccountView()}  # by "of the earthquakes"
        layout = column(self, self.problems, self.summary, *self.views.values(), margin=4).layout()
        self._pause = QTimer(self)
        self._pause.setSingleShot(True)
        self._pause.setInterval(_PAUSE_MS)
        self._pause.timeout.connect(self._read)
        for view in self.views.values():
            layout.setStretchFactor(view, 100)
            view.chosen.connect(inputs.choose_columns)
        inputs.changed.connect(self._pause.start)
        self._read()

    @property
    def is_busy(self) -> bool:
        """Whether what is shown is about to change."""
        return self._pause.isActive() or self.task is not None

    def _read(self) -> None:
        if self.task is not None:
            self.task.is_silenced = True
            self.task.cancel()
        self.task = None
        try:
            source = self._inputs.observations.opener()
            events = self._inputs.events.opener()
            options = self._inputs.read_options()
        except InputError as error:
            self._fail(error)
            return
        if source is None:
            self._show(_Trial([], [tr("Choose a file to see how its columns are read.")], []))
            return
        read = partial(_tried, source, events, options)
        self.task = Task(tr("Reading the columns"), lambda _: read(), self._show, self._fail)
        self._tasks.start(self.task)

    def _fail(self, error: BaseException | None) -> None:
        self._show(_Trial([], [], [tr("Cancelled.") if error is None else explained(error)]))

    def _show(self, trial: _Trial) -> None:
        self.task = None
        self.problems.say(*trial.problems)
        self.summary.say(*trial.notes)
        latest = {account.of_events: (account, is_whole) for account, is_whole in trial.accounts}
        for of_events, view in self.views.items():
            view.setVisible(of_events in latest)
            if of_events in latest:
                view.show_account(*latest[of_events])
