"""The dialog "Fit model"."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.PyQt.QtWidgets import QLineEdit, QWidget

from ...core.files import check_not_input
from ...core.fitting import FitRequest, fit_model
from ...core.intensity import roman
from ...core.language import tr
from ...core.models.base import Model
from ...core.models.beta_binomial import BetaBinomial
from ...core.models.model_file import save_model
from ...core.progress import Progress
from ...core.series import folder_name
from ...core.settings.fitting import METHOD_SETTINGS, METHOD_TITLES
from ..charts.decay import fitted_bins
from .figure_view import FigureView
from .host import Host
from .options_form import OptionsForm
from .task_dialog import OutputFile, TaskDialog, unused
from .widgets import Choice, Form, column


class FitDialog(TaskDialog):
    def __init__(self, host: Host, parent: QWidget | None = None) -> None:
        super().__init__(host, parent, tr("Fit model"), tr("&Fit"))
        about, form = Form(), Form()
        self.name = about.add(tr("&Name"), QLineEdit())
        self.name.setPlaceholderText(tr("that of the observations"))
        self.region = about.add(tr("&Region"), QLineEdit(), tr("The region that the model is for."))
        self.output = about.add(tr("&Save as"), OutputFile(tr("in the QGIS profile"), ".json"))
        self.base = form.add(
            tr("Start from"), Choice(), tr("An update keeps the model's settings.")
        )
        self.method = form.add(tr("&Method"), Choice(METHOD_TITLES))
        self.forms = {name: OptionsForm(settings) for name, settings in METHOD_SETTINGS.items()}
        self._method_form = form
        self.chart_choice, self.chart = Choice(), FigureView()
        self.chart_choice.hide()
        self._drawings: list[Any] = []
        results = column(QWidget(), self.chart_choice, self.chart, grows=self.chart)
        hint = tr("What was read and fitted is told here. The model then appears in the explorer.")
        self.arrange([self.inputs, form, *self.forms.values(), about], results, hint)
        self._list_models()
        host.models.added.connect(self._list_models)
        self.base.currentIndexChanged.connect(self._show_settings)
        self.method.currentIndexChanged.connect(self._show_settings)
        self.chart_choice.currentIndexChanged.connect(self._draw)
        self._show_settings()

    def _list_models(self) -> None:
        updatable = [
            (tr("an update of {model}", model=label), name)
            for label, name in self.host.models.entries()
            if name != label or name.endswith("beta-binomial")
        ]
        self.base.offer([(tr("a new model"), ""), *updatable])

    def _show_settings(self) -> None:
        is_new = not self.base.currentData()
        self._method_form.show_row(self.method, is_new)
        for name, form in self.forms.items():
            form.setVisible(is_new and name == self.method.currentData())

    def work(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        read, update, method = (
            self.inputs.reader(),
            self.base.currentData(),
            self.method.currentData(),
        )
        name = self.name.text().strip() or Path(self.inputs.observations.choice.currentText()).stem
        settings = {} if update else self.forms[method].changed_values()
        request = FitRequest(method, settings, name, self.region.text().strip(), update=update)
        path = self.output.path() or unused(self.host.models.folder / f"{folder_name(name)}.json")
        check_not_input([path], self.inputs.names())

        def fit(progress: Progress) -> tuple[Model, list[str]]:
            observations = read()
            fitted = fit_model(observations, request, progress.part(0.1, 1))
            progress(1)
            save_model(fitted.model, path)
            return fitted.model, [*fitted.report(), *observations.report()]

        return fit, lambda result: self._show(path, *result)

    def _show(self, path: Path, model: Model, report: list[str]) -> None:
        self.tell([tr("Saved as {path}.", path=path), *report])
        self.host.models.add(path)
        charts, first = model_charts(model)
        self._drawings = [drawing for _, drawing in charts]
        self.chart_choice.offer((title, number) for number, (title, _) in enumerate(charts))
        self.chart_choice.choose(first)
        self.chart_choice.setVisible(len(charts) > 1)
        self._draw()

    def _draw(self) -> None:
        self.chart.show_drawing(self._drawings[self.chart_choice.currentIndex()])


def model_charts(model: Model) -> tuple[list[tuple[str, Any]], int]:
    """The titled charts that show what was fitted, and which to show first."""
    if not isinstance(model, BetaBinomial):
        return [("", None)], 0
    points = model.counts.points.sum(axis=1)
    i0s = [i0 for i0 in range(1, 13) if points[i0 - 1]]
    charts = [
        (
            tr("I0 {i0}: {points:,.0f} points", i0=roman(i0), points=points[i0 - 1]),
            partial(fitted_bins, model=model, i0=i0),
        )
        for i0 in i0s
    ]
    return charts, i0s.index(int(points.argmax()) + 1)
