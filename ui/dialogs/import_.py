"""The dialog "Import observations"."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.PyQt.QtWidgets import QTabWidget, QWidget

from ...core.geography.sites import Sites
from ...core.observations import Observations
from ...core.support.endings import CSV
from ...core.support.files import folder_name, unused, write_csv
from ...core.support.guards import check_not_input
from ...core.support.language import tr
from ...core.support.progress import Progress
from ..charts.decay import observed_decay
from ..layers.observations import observation_layers, show_event, write_observations
from ..layers.releasing import released
from ..widgets.controls import Choice, Form, Note, button, column, row
from ..widgets.figure_view import FigureView
from .columns_page import ColumnsPage
from .host import Host
from .task_dialog import OutputFile, TaskDialog


class ImportDialog(TaskDialog):
    def __init__(self, host: Host, parent: QWidget | None = None) -> None:
        super().__init__(host, parent, tr("Import observations"), tr("&Import"))
        self.observations: Observations | None = None
        self.layer_ids: list[str] = []
        form = Form()
        self.output = form.add(tr("&Save as"), OutputFile(tr("beside the project"), ".gpkg"))
        self.table = form.add(tr("Also as CSV"), OutputFile(tr("no"), *CSV.endings))
        self.columns = ColumnsPage(self.inputs, host.tasks)
        self.events = Choice()
        self.events.setAccessibleName(tr("Event"))
        self.previous = button(tr("&Previous"), partial(self._step, -1))
        self.next = button(tr("&Next"), partial(self._step, 1))
        self.stepper = row(self.previous, self.events, self.next)
        self.stepper.setEnabled(False)
        self.about = Note()
        self.chart = FigureView()
        fields = column(QWidget(), self.stepper, self.about, self.chart, grows=self.chart, margin=4)
        self.pages = QTabWidget()
        self.pages.addTab(self.columns, tr("Columns"))
        self.pages.addTab(fields, tr("Imported reports"))
        self.inputs.changed.connect(partial(self.pages.setCurrentIndex, 0))
        hint = tr("The rows that were read, used and set aside are told here.")
        self.arrange([self.inputs, form], self.pages, hint)
        self.events.currentIndexChanged.connect(self._show_event)

    def work(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        read = self.inputs.reader()
        table = self.table.path()
        name = folder_name(Path(self.inputs.observations.choice.currentText()).stem)
        path = self.output.path() or unused(self.host.results_folder() / f"{name}.gpkg")
        check_not_input(filter(None, (path, table)), self.inputs.names())
        release = partial(released, self.host.project, [path])

        def work(progress: Progress) -> Observations:
            observations = read()
            observations.check_rated()
            write_observations(observations, path, progress.part(0.2, 1), release)
            if table is not None:
                write_csv(table, observations.to_table())
            return observations

        return work, partial(self._show, path)

    def _show(self, path: Path, observations: Observations) -> None:
        self.observations = observations
        layers = observation_layers(observations, path)
        self.host.show(layers)
        self.layer_ids = [layer.id() for layer in layers.shown]
        self.tell([*observations.report(), tr("Saved as {path}.", path=path)])
        self.pages.setCurrentIndex(1)
        labels = observations.event_labels()
        self.events.offer([(tr("All events"), "")] * (len(labels) > 1) + labels)
        self.stepper.setEnabled(len(labels) > 1)
        self._show_event()

    def _step(self, by: int) -> None:
        self.events.setCurrentIndex((self.events.currentIndex() + by) % self.events.count())

    def _show_event(self) -> None:
        if self.observations is None:
            return
        event_id = self.events.currentData()
        shown = self.observations.rated()
        for layer_id in self.layer_ids:
            if (layer := self.host.project.mapLayer(layer_id)) is not None:
                show_event(layer, event_id)
        shown = shown.of_events([event_id]) if event_id else shown
        self.host.zoom_to_points(shown.points["lat"].to_numpy(), shown.points["lon"].to_numpy())
        event = shown.events.iloc[0]
        has_chart = bool(event_id) and not shown.events["lat"].isna().all()
        self.chart.show_drawing(None)
        if has_chart:
            points = shown.points
            distance_km = Sites(points["lat"], points["lon"]).distance_km(
                event["lat"], event["lon"]
            )
            intensity = points["intensity"].to_numpy()
            self.chart.show_drawing(
                partial(
                    observed_decay, distance_km=distance_km, intensity=intensity, i0=event["i0"]
                )
            )
            self.about.say(tr("I0 is estimated from the field.") if event["i0_estimated"] else "")
        elif event_id:
            self.about.say(tr("The chart needs an epicentre. Choose the file of earthquakes too."))
        else:
            self.about.say(tr("Step to an event to see its field and its decay with distance."))
