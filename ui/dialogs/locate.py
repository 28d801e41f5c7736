"""The dialog "Locate earthquakes"."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
from qgis.PyQt.QtWidgets import QDialogButtonBox, QWidget

from ...core.location.database import Locations, locate_all
from ...core.location.solution import Solution
from ...core.models.model_file import load_model
from ...core.scenarios.scenario import Scenario, ScenarioRequest
from ...core.settings.location import LocationSettings
from ...core.support.endings import TABLE
from ...core.support.files import unused
from ...core.support.guards import check_not_input
from ...core.support.language import tr
from ...core.support.progress import Progress
from ..charts.location import solution_charts, solution_words
from ..files.output import is_geopackage, write_table
from ..layers.location import location_layers, write_locations
from ..layers.releasing import released
from ..widgets.controls import Choice, Form, Note, button, column
from ..widgets.figure_view import FigureView
from ..widgets.options_form import OptionsForm
from .host import Host
from .task_dialog import OutputFile, TaskDialog


class LocateDialog(TaskDialog):
    def __init__(self, host: Host, parent: QWidget | None = None) -> None:
        super().__init__(host, parent, tr("Locate earthquakes"), tr("&Locate"))
        self.locations: Locations | None = None
        self.solution: Solution | None = None
        self._origin = ""  # the name of the reports that were located
        form = Form()
        self.model = form.add(tr("Mo&del"), Choice())
        self.output = form.add(tr("&Save as"), OutputFile(tr("beside the project"), *TABLE.endings))
        self.settings = OptionsForm(LocationSettings)
        self.inputs.events.setToolTip(tr("Only their dates, names and kinds of survey are used."))
        self.events = Choice()
        self.summary = Note()
        self.doubts = Note(is_warning=True)
        self.events.setAccessibleName(tr("Event"))
        self.chart = FigureView(260)
        self.scenario_button = button(tr("Open as a s&cenario"), self._explore)
        self.scenario_button.setEnabled(False)
        self.buttons.addButton(self.scenario_button, QDialogButtonBox.ButtonRole.HelpRole)
        results = column(
            QWidget(), self.events, self.summary, self.doubts, self.chart, grows=self.chart
        )
        hint = tr("Choose felt reports. They need no epicentre.")
        self.arrange([self.inputs, form, self.settings], results, hint)
        self.report.setMaximumHeight(80)
        self._list_models()
        host.models.added.connect(self._list_models)
        self.events.currentIndexChanged.connect(self._choose)

    def _list_models(self, *_: object) -> None:
        self.model.offer(self.host.models.entries())

    def work(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        read = self.inputs.reader()
        model = self.model.currentData()
        settings = LocationSettings(**self.settings.values())
        path = self.output.path() or unused(self.host.results_folder() / "located.csv")
        package = path if is_geopackage(path) else unused(path.with_suffix(".gpkg"))
        origin = self.inputs.observations.name()
        release = partial(released, self.host.project, [path])
        check_not_input([path], self.inputs.names())

        def work(progress: Progress) -> Locations:
            locations = locate_all(read(), load_model(model), settings, progress.part(0, 0.9))
            layers = partial(write_locations, locations)
            if package != path:
                write_locations(locations, package, progress.part(0.9, 0.95))
            write_table(path, locations.table(), layers, progress.part(0.95, 1), release)
            return locations

        return work, partial(self._show, origin, path, package)

    def _show(self, origin: str, path: Path, package: Path, locations: Locations) -> None:
        self.locations = locations
        self._origin = origin
        self.host.show(location_layers(package))
        saved = tr("Saved as {path}.", path=path)
        self.tell([saved, *locations.notes, *locations.observations.report(), *locations.warnings])
        self.events.offer(
            each for each in locations.observations.event_labels() if each[1] in locations.located
        )
        self._choose()

    def _choose(self, *_: object) -> None:
        self.scenario_button.setEnabled(False)
        if (locations := self.locations) is not None:
            event_id = self.events.currentData()
            self.start(
                lambda: (lambda _: locations.solution(event_id), partial(self._draw, event_id))
            )

    def _draw(self, event_id: str, solution: Solution) -> None:
        if event_id != self.events.currentData():  # another was chosen meanwhile
            self._choose()
            return
        self.solution = solution
        sites = solution.field.sites
        self.summary.say(solution_words(solution), *solution.notes)
        self.doubts.say(*solution.warnings)
        self.chart.show_drawing(partial(solution_charts, solution=solution))
        self.host.zoom_to_points(
            np.append(sites.lat, solution.source.lat), np.append(sites.lon, solution.source.lon)
        )
        self.scenario_button.setEnabled(True)

    def _explore(self) -> None:
        """A model that cannot learn from the reports shows them beside its map."""
        if (found := self.solution) is None:
            return
        request = ScenarioRequest(
            found.source, found.model.info.name, event=self.events.currentData()
        )
        role: dict[str, Any] = {
            "observed" if found.model.takes_reports else "compare": self._origin
        }
        self.host.explore(Scenario(replace(request, **role), found.model, found.field))
        self.hide()
