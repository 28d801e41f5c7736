"""The guided dialog "Model for my region"."""

from __future__ import annotations

from typing import Any, Callable

from qgis.PyQt.QtWidgets import QLineEdit, QWidget

from ...core.fitting import FitRequest
from ...core.models.model_file import save_model
from ...core.settings.fitting import TransferSettings
from ...core.support.errors import InputError
from ...core.support.files import folder_name, unused
from ...core.support.language import tr
from ...core.support.progress import Progress
from ...core.validation.regional import models_for_region
from ..charts.region import region_report
from ..widgets.controls import Form, Note
from ..widgets.options_form import OptionsForm
from .host import Host
from .report_dialog import ReportDialog, Reported


class RegionDialog(ReportDialog):
    def __init__(self, host: Host, parent: QWidget | None = None) -> None:
        super().__init__(host, parent, tr("Model for my region"), tr("&Make the model"))
        form = Form()
        self.settings = OptionsForm(TransferSettings)
        self.region = form.add(tr("&Region"), QLineEdit())
        self.explore_button = self.add_action(tr("Open in the e&xplorer"), self._explore)
        steps = [
            Note(
                tr(
                    "1. Choose the felt reports of your region. A few earthquakes are enough; "
                    "each needs an epicentre, and I0 or a magnitude."
                )
            ),
            self.inputs,
            Note(tr("2. Name the region. The model takes that name.")),
            form,
            Note(
                tr(
                    "3. Isoseist adapts the world model to your reports, and also the Italian "
                    "class that decays most like your region. It recommends the better of the two. "
                    "Set k or the class only if you know them."
                )
            ),
            self.settings,
        ]
        self.arrange(
            steps, self.view, tr("The model is checked by leaving out one earthquake at a time.")
        )

    def work(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        read = self.inputs.reader()
        region = self.region.text().strip()
        if not region:
            raise InputError("The region has no name.", "Give it one.")
        request = FitRequest("transfer", self.settings.changed_values(), region, region)
        folder = self.host.models.folder

        def work(progress: Progress) -> Any:
            observations = read()
            regional = models_for_region(observations, request, progress.part(0, 0.5))
            made = region_report(regional, progress.part(0.5, 1))
            paths = []
            for fitted in regional.fitted.values():
                paths.append(unused(folder / f"{folder_name(fitted.model.info.name)}.json"))
                save_model(fitted.model, paths[-1])
            saved = [tr("Saved as {path}.", path=path) for path in paths]
            return Reported(*made, [*observations.report(), *saved]), paths

        def show(result: Any) -> None:
            self.show_report(result[0])
            for path in reversed(result[1]):  # the explorer takes the last
                self.host.models.add(path)

        return work, show

    def _explore(self) -> None:
        self.host.explore(None)
        self.host.zoom_to(*self.outcome.model.info.bounds)
        self.hide()
