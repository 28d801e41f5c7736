"""The dialog "Fit model"."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.PyQt.QtWidgets import QCheckBox, QLineEdit, QWidget

from ...core.fitting import FitRequest, fit_model
from ...core.models.base import Model
from ...core.models.fitted import Fitted
from ...core.models.model_file import save_model
from ...core.models.names import built_in_names
from ...core.settings.fitting import METHOD_SETTINGS, METHOD_TITLES
from ...core.support.files import folder_name, unused
from ...core.support.guards import check_not_input
from ...core.support.language import tr
from ...core.support.progress import Progress
from ...core.validation.candidates import skill_in_words
from ..charts.models import model_sections
from ..widgets.controls import Choice, Form
from ..widgets.options_form import OptionsForm
from ..widgets.report_view import ReportView
from .host import Host
from .task_dialog import OutputFile, TaskDialog


class FitDialog(TaskDialog):
    def __init__(self, host: Host, parent: QWidget | None = None) -> None:
        super().__init__(host, parent, tr("Fit model"), tr("&Fit"))
        about = Form()
        form = Form()
        self.name = about.add(tr("&Name"), QLineEdit())
        self.name.setPlaceholderText(tr("that of the observations"))
        self.region = about.add(tr("&Region"), QLineEdit(), tr("The region that the model is for."))
        self.output = about.add(tr("&Save as"), OutputFile(tr("in the QGIS profile"), ".json"))
        self.base = form.add(
            tr("Start from"), Choice(), tr("An update keeps the model's settings.")
        )
        self.method = form.add(tr("&Method"), Choice(METHOD_TITLES))
        self.method.choose("spatial-probit")
        self.forms = {name: OptionsForm(settings) for name, settings in METHOD_SETTINGS.items()}
        self._method_form = form
        self.view = ReportView()
        self.check = about.add("", QCheckBox(tr("Score it by cross-&validation")))
        self.check.setChecked(True)
        hint = tr("What was read and fitted is told here. The model then appears in the explorer.")
        self.arrange([self.inputs, form, *self.forms.values(), about], self.view, hint)
        self._list_models()
        host.models.added.connect(self._list_models)
        self.base.currentIndexChanged.connect(self._show_settings)
        self.method.currentIndexChanged.connect(self._show_settings)
        self._show_settings()

    def _list_models(self) -> None:
        updatable = [
            (tr("an update of {model}", model=label), name)
            for label, name in self.host.models.entries()
            if name not in built_in_names() or name.endswith("beta-binomial")
        ]
        self.base.offer([(tr("a new model"), ""), *updatable])

    def _show_settings(self) -> None:
        is_new = not self.base.currentData()
        self._method_form.show_row(self.method, is_new)
        for name, form in self.forms.items():
            form.setVisible(is_new and name == self.method.currentData())

    def work(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        read = self.inputs.reader()
        update = self.base.currentData()
        method = self.method.currentData()
        name = self.name.text().strip() or Path(self.inputs.observations.choice.currentText()).stem
        settings = {} if update else self.forms[method].changed_values()
        request = FitRequest(method, settings, name, self.region.text().strip(), update=update)
        path = self.output.path() or unused(self.host.models.folder / f"{folder_name(name)}.json")
        check_not_input([path], self.inputs.names())
        check = self.check.isChecked() and not update  # an update cannot be fitted again

        def fit(progress: Progress) -> tuple[Fitted[Model], list[str]]:
            observations = read()
            fitted = fit_model(observations, request, progress.part(0.05, 1))
            progress(1)
            save_model(fitted.model, path)
            saved = tr("Saved as {path}.", path=path)
            return fitted, [*fitted.report(), *observations.report(), saved]

        return fit, lambda result: self._show(path, check, *result)

    def _show(self, path: Path, check: bool, fitted: Fitted[Model], report: list[str]) -> None:
        """The score is a task of its own, so that cancelling it keeps the fit."""
        self.tell(report)
        self.host.models.add(path)
        self.view.show_sections(model_sections(fitted.model))
        if check:
            score = partial(skill_in_words, fitted.model, fitted.observations)
            self.start(lambda: (score, lambda skill: self.tell([skill, *report])))
