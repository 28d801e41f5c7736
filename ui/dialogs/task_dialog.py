"""A dialog with inputs on the left, results on the right, and a task between them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QPlainTextEdit,
    QProgressBar,
    QScrollArea,
    QSplitter,
    QWidget,
)

from ...core.formats.choose import choose_table
from ...core.formats.columns import ColumnError
from ...core.formats.recognise import read_tables
from ...core.formats.table import Table
from ...core.settings.reading import ReadOptions
from ...core.support.alerts import alerts_first
from ...core.support.endings import completed
from ...core.support.errors import InputError
from ...core.support.language import tr, tr_message
from ...core.support.progress import Progress
from ..widgets import glossary
from ..widgets.controls import Form, Note, align_labels, button, column
from ..widgets.inputs import InputPicker
from ..widgets.observations_form import ObservationsForm
from .host import Host
from .tasks import Task, explained


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(content)
    return area


class OutputFile(QgsFileWidget):
    """The name of a file to write, or with no `endings` a folder.

    A name whose ending belongs to no known format gets the first of the `endings`.
    """

    def __init__(self, placeholder: str, *endings: str) -> None:
        super().__init__()
        self._endings = endings
        modes = QgsFileWidget.StorageMode
        self.setStorageMode(modes.SaveFile if endings else modes.GetDirectory)
        self.setFilter(";;".join(f"{ending[1:].upper()} (*{ending})" for ending in endings))
        self.lineEdit().setPlaceholderText(placeholder)
        self.setFocusProxy(self.lineEdit())

    def path(self) -> Path | None:
        text = self.lineEdit().text().strip()
        if not text:
            return None
        path = Path(text).expanduser()
        if not path.is_absolute():
            raise InputError('"{name}" is not a full path.', "Choose a folder too.", name=text)
        return completed(path, self._endings) if self._endings else path


class TaskDialog(QDialog):
    """A subclass lays out its widgets with `arrange` and says what to do in `work`."""

    def __init__(self, host: Host, parent: QWidget | None, title: str, verb: str) -> None:
        super().__init__(parent)
        self.host = host
        self.task = None
        self.setWindowTitle(title)
        self.inputs = ObservationsForm(host.project)
        self.report = QPlainTextEdit()
        self.report.setReadOnly(True)
        self.report.setTabChangesFocus(True)
        self.report.setMaximumHeight(130)
        self.problem = Note(is_warning=True)
        self.progress = QProgressBar()
        self.progress.hide()
        self.run_button = button(verb, self.run)
        self.cancel_button = button(tr("Cancel"), self.cancel)
        self.cancel_button.setEnabled(False)
        self.buttons = QDialogButtonBox()
        roles = QDialogButtonBox.ButtonRole
        self.buttons.addButton(self.run_button, roles.ActionRole)
        self.buttons.addButton(self.cancel_button, roles.ActionRole)
        self.buttons.addButton(button(tr("Close"), self.reject), roles.RejectRole)
        self.topic = "help"  # its name among the pages of the manual
        self.help_button = button(tr("Help"), lambda: host.open_help(self.topic))
        self.help_button.setShortcut("F1")
        self.buttons.addButton(self.help_button, roles.HelpRole)
        self.run_button.setDefault(True)
        for of_events, each in self.inputs.column_buttons.items():
            each.clicked.connect(partial(self._ask_columns, of_events))

    def _ask_columns(self, of_events: bool, *_: object) -> None:
        inputs = self.inputs
        picker = inputs.events if of_events and inputs.events.name() else inputs.observations
        of_events = picker is inputs.events
        self.with_table(
            picker,
            "events" if of_events else "observations",
            inputs.read_options,
            lambda table: inputs.pick_columns(table, of_events, "", lambda: None),
        )

    def with_table(
        self,
        picker: InputPicker,
        what: str,
        options: Callable[[], ReadOptions],
        then: Callable[[Table], object],
    ) -> None:
        """Read in a task the table of `picker` that holds `what`, and hand it to `then`."""

        def plan() -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
            source = picker.opener()
            given = options()
            if source is None:
                raise InputError("No file is chosen.", "Choose a layer or a file.")
            return lambda _: choose_table(read_tables(source(), given), what, given), then

        self.start(plan)

    def arrange(self, settings: Sequence[QWidget], results: QWidget, hint: str) -> None:
        self.report.setPlaceholderText(hint)
        left = scrolling(column(QWidget(), *settings, margin=4))
        left.setMinimumWidth(350)
        align_labels(form for form in settings if isinstance(form, Form))
        sides = QSplitter()
        sides.addWidget(left)
        sides.addWidget(column(QWidget(), results, self.report, grows=results))
        sides.setStretchFactor(1, 1)
        sides.setSizes([370, 630])
        column(self, sides, self.problem, self.progress, self.buttons, grows=sides, margin=8)
        self.resize(1000, 640)

    def work(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        """From the widgets: what the task does, and what is then done with its result."""
        raise NotImplementedError

    def run(self) -> None:
        self.start(self.work)

    def start(self, plan: Callable[[], tuple[Callable[[Progress], Any], Callable]]) -> None:
        if self.task is not None:
            return
        self.problem.say()
        try:
            work, show = plan()
        except InputError as error:
            self.problem.say(error.message)
            return

        def on_result(result: Any) -> None:
            self.show_task(None)
            show(result)

        task = Task(self.windowTitle(), work, on_result, self._on_failure)
        self.show_task(task)
        self.host.tasks.start(task)

    def cancel(self) -> None:
        if self.task is not None:
            self.task.cancel()

    def reject(self) -> None:
        self.cancel()
        super().reject()

    def tell(self, lines: Iterable[str]) -> None:
        self.report.setPlainText("\n".join(map(tr_message, alerts_first(lines))))
        self.report.setToolTip(glossary.tip(self.report.toPlainText()))

    def show_task(self, task: Any) -> None:
        """Show the progress of a task and offer to cancel it, or with None that there is none."""
        self.task = task
        self.run_button.setEnabled(task is None)
        self.cancel_button.setEnabled(task is not None)
        self.progress.setVisible(task is not None)
        if task is not None:
            self.progress.setValue(0)
            task.progressChanged.connect(self._show_progress)

    def _show_progress(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _on_failure(self, error: BaseException | None) -> None:
        self.show_task(None)
        self.problem.say(tr("Cancelled.") if error is None else explained(error))
        if isinstance(error, ColumnError):
            self.settle(error)

    def settle(self, error: ColumnError) -> None:
        """Ask which column is which, and run again."""
        self.inputs.settle(error, self.run)
