"""A task dialog whose result is a report that can be saved."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from qgis.PyQt.QtWidgets import QDialogButtonBox, QFileDialog, QWidget

from ...core.support.endings import completed
from ...core.support.guards import check_not_input
from ...core.support.language import tr
from ..charts.report import ENDINGS, Report, save_result
from ..widgets.controls import button
from ..widgets.report_view import ReportView
from .host import Host
from .task_dialog import TaskDialog


class Reported(NamedTuple):
    """What a task found: the result itself, its main table, its report, and further notes."""

    outcome: Any
    table: pd.DataFrame
    report: Report
    notes: Sequence[str] = ()


class ReportDialog(TaskDialog):
    def __init__(self, host: Host, parent: QWidget | None, title: str, verb: str) -> None:
        super().__init__(host, parent, title, verb)
        self.view = ReportView()
        self.outcome: Any = None
        self._shown: Reported | None = None
        self.save_button = self.add_action(tr("Sa&ve…"), self._ask_and_save)

    def add_action(self, text: str, action: Any) -> Any:
        """A button that acts on the result, and so waits for one."""
        made = button(text, action)
        made.setEnabled(False)
        made.setProperty("needs_result", True)
        self.buttons.addButton(made, QDialogButtonBox.ButtonRole.HelpRole)
        return made

    def show_report(self, result: Reported) -> None:
        self.outcome = result.outcome
        self._shown = result
        report = result.report
        self.view.show_sections(list(report.sections), max(0, self.view.choice.currentIndex()))
        self.tell([*report.lines, *result.notes])
        for each in self.buttons.buttons():
            if each.property("needs_result"):
                each.setEnabled(True)

    def _ask_and_save(self) -> None:
        filters = ";;".join(f"{ending[1:].upper()} (*{ending})" for ending in ENDINGS)
        name, chosen = QFileDialog.getSaveFileName(self, tr("Save the report"), "", filters)
        if name:
            self.save(Path(name), f".{chosen.split()[0].lower()}")

    def save(self, name: Path, ending: str = ENDINGS[0]) -> None:
        """Save the result. A name with no known ending gets `ending`."""

        def plan(shown: Reported) -> Any:
            path = completed(name, tuple(dict.fromkeys([ending, *ENDINGS])))
            check_not_input([path], self.inputs.names())
            return (
                lambda _: save_result(path, shown.outcome, shown.table, lambda: shown.report),
                lambda _: self.host.tell(tr("Saved as"), path),
            )

        if self._shown is not None:
            self.start(partial(plan, self._shown))
