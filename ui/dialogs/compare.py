"""The dialog "Compare models"."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

from qgis.PyQt.QtWidgets import QWidget

from ...core.models.names import AUTO
from ...core.settings.fitting import METHOD_TITLES
from ...core.settings.validation import AnomalySettings, ValidationSettings
from ...core.support.files import unused
from ...core.support.language import tr, tr_message
from ...core.support.progress import Progress
from ...core.validation.anomalies import anomalies
from ...core.validation.candidates import named_candidates
from ...core.validation.comparison import compare
from ..charts.comparison import comparison_report
from ..charts.palette import ANOMALY_STEPS, DIFFERENCE_STEPS
from ..layers.residuals import residual_layers, write_residuals
from ..widgets.controls import Checklist
from ..widgets.options_form import OptionsForm, folded
from .host import Host
from .report_dialog import ReportDialog, Reported


class CompareDialog(ReportDialog):
    def __init__(self, host: Host, parent: QWidget | None = None) -> None:
        super().__init__(host, parent, tr("Compare models"), tr("Co&mpare"))
        self.models = Checklist(tr("Models"))
        self.settings = OptionsForm(ValidationSettings)
        self.anomaly = OptionsForm(AnomalySettings)
        self.settings.editors["cross_validate"].setChecked(True)
        self.residual_button = self.add_action(tr("Map &residuals"), partial(self._map, False))
        self.anomaly_button = self.add_action(tr("Map &anomalies"), partial(self._map, True))
        self.anomaly_button.setToolTip(tr("The mean residual of each place, under the best model"))
        hint = tr("Choose observations and models. All are scored on the same points.")
        parts = [self.inputs, self.models, self.settings, folded(tr("Anomaly map"), self.anomaly)]
        self.arrange(parts, self.view, hint)
        self._list_models()
        self.models.tick([AUTO, "albarello2004", "pasolini2008"])
        host.models.added.connect(self._list_models)

    def _list_models(self, added: str = "") -> None:
        new = [
            (tr("new fit: {method}", method=tr_message(title)), name)
            for name, title in METHOD_TITLES.items()
        ]
        self.models.offer([*self.host.models.entries(), *new])
        self.models.tick([*self.models.ticked(), added])

    def work(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        read = self.inputs.reader()
        names = self.models.ticked()
        settings = ValidationSettings(**self.settings.values())

        def work(progress: Progress) -> Any:
            observations = read()
            comparison = compare(observations, named_candidates(names), settings, progress)
            report = comparison_report(comparison)
            return Reported(comparison, comparison.ranking, report, observations.report())

        return work, self.show_report

    def _map(self, by_place: bool) -> None:
        comparison = self.outcome
        settings = AnomalySettings(**self.anomaly.values())
        best = comparison.best
        title = tr("Anomalies") if by_place else tr("Residuals")
        path = unused(
            self.host.results_folder() / ("anomalies.gpkg" if by_place else "residuals.gpkg")
        )

        def work(progress: Progress) -> None:
            if by_place:
                write_residuals(
                    path, anomalies(best, settings), "residual", ANOMALY_STEPS, progress
                )
            else:
                field = f"residual {best.name}"
                write_residuals(path, comparison.residuals(), field, DIFFERENCE_STEPS, progress)

        def show(_: None) -> None:
            self.host.show(
                residual_layers(path, title, tr("Observed minus {model}", model=best.name))
            )
            self.host.zoom_to_points(best.points["lat"].to_numpy(), best.points["lon"].to_numpy())

        self.start(lambda: (work, show))
