"""The dialog "Sensitivity study"."""

from __future__ import annotations

from typing import Any, Callable

from qgis.PyQt.QtWidgets import QCheckBox, QWidget

from ...core.settings.validation import STUDIES, SensitivitySettings
from ...core.support.errors import InputError
from ...core.support.language import tr, tr_message
from ...core.support.progress import Progress
from ...core.validation.sensitivity import study_sensitivity
from ..charts.sensitivity import sensitivity_report
from ..widgets.controls import Checklist
from ..widgets.options_form import OptionsForm
from .host import Host
from .report_dialog import ReportDialog, Reported


class SensitivityDialog(ReportDialog):
    def __init__(self, host: Host, parent: QWidget | None = None) -> None:
        super().__init__(host, parent, tr("Sensitivity study"), tr("&Run"))
        self.own_data = QCheckBox(tr("&Use my observations instead of synthetic data"))
        self.studies = Checklist(tr("Studies"))
        self.settings = OptionsForm(SensitivitySettings)
        self.studies.offer((tr_message(title), name) for name, title in STUDIES.items())
        self.studies.tick(STUDIES)
        hint = tr("How the beta-binomial model's error depends on its data and its settings.")
        self.arrange([self.own_data, self.inputs, self.studies, self.settings], self.view, hint)
        self.inputs.hide()
        self.own_data.toggled.connect(self._switch)

    def _switch(self, is_own: bool) -> None:
        self.inputs.setVisible(is_own)
        self.settings.show_row(self.settings.editors["points"], not is_own)

    def work(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        read = self.inputs.reader() if self.own_data.isChecked() else None
        studies = self.studies.ticked()
        settings = SensitivitySettings(**self.settings.values())
        if not studies:
            raise InputError("No study is ticked.", "Tick at least one.")

        def work(progress: Progress) -> Any:
            observations = read() if read else None
            result = study_sensitivity(observations, studies, settings, progress)
            notes = [] if observations is None else observations.report()
            return Reported(result, result.table, sensitivity_report(result), notes)

        return work, self.show_report
