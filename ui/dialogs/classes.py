"""The dialog "Attenuation classes"."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
from qgis.PyQt.QtWidgets import QGridLayout, QTabWidget, QWidget

from ...core.classes.classification import Classification, classify
from ...core.classes.library import ClassLibrary
from ...core.models.info import ModelInfo, fitted_to
from ...core.settings.classes import ClassSettings
from ...core.support.files import folder_name, unused
from ...core.support.language import tr
from ...core.support.progress import Progress
from ..charts import classes as charts
from ..layers.base_map import coast_lines
from ..layers.classes import class_layers, write_classes
from ..widgets.controls import Note
from ..widgets.figure_view import FigureView
from ..widgets.options_form import OptionsForm
from .host import Host
from .report_dialog import ReportDialog, Reported

_CHARTS = ("dendrogram", "silhouette_plot", "decay_by_class", "epicentre_map")


class ClassesDialog(ReportDialog):
    """A field that is selected in any chart, the table or the layer is marked in all of them."""

    def __init__(self, host: Host, parent: QWidget | None = None) -> None:
        super().__init__(host, parent, tr("Attenuation classes"), tr("C&lassify"))
        self.settings = OptionsForm(ClassSettings)
        self.layer_id = ""
        self.selected: list[int] = []
        self._coasts: list[Any] = []
        self.charts = {name: FigureView(140) for name in _CHARTS}
        board = QWidget()
        grid = QGridLayout(board)
        for number, view in enumerate(self.charts.values()):
            grid.addWidget(view, *divmod(number, 2))
        self.tabs = QTabWidget()
        self.tabs.addTab(board, tr("Charts"))
        self.tabs.addTab(self.view, tr("Tables"))
        self.layer_button = self.add_action(tr("Add to the &map"), self._add_layer)
        self.models_button = self.add_action(tr("&Fit the classes"), self._fit_models)
        how = Note(
            tr(
                "Click the dendrogram to cut it at that height. Click a field in any other chart "
                "to mark it in all."
            )
        )
        self.arrange(
            [self.inputs, self.settings, how],
            self.tabs,
            tr("Fields are grouped by how fast their intensity decays."),
        )
        self.resize(1150, 700)
        self.charts["dendrogram"].clicked.connect(lambda _, height: self._cut(height))
        self.charts["silhouette_plot"].clicked.connect(self._pick_bar)
        self.charts["decay_by_class"].clicked.connect(self._pick_line)
        self.charts["epicentre_map"].clicked.connect(self._pick_epicentre)
        self.view.table.pointed.connect(self._pick_row)
        self.settings.editors["classes"].valueChanged.connect(self._recut)

    def work(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        read = self.inputs.reader()
        settings = ClassSettings(**self.settings.values())

        def work(progress: Progress) -> Any:
            observations = read()
            return classify(observations, settings, progress), observations.report()

        def show(result: Any) -> None:
            self.selected = []
            self.layer_id = ""
            classification, notes = result
            self._coasts = coast_lines(*charts.epicentre_positions(classification))
            self._show(classification, notes)

        return work, show

    def _show(self, result: Classification, notes: Any = ()) -> None:
        self.show_report(Reported(result, result.table, charts.classes_report(result), notes))
        self.view.show_sections(charts.class_tables(result))
        self._draw()

    def _draw(self) -> None:
        for name, view in self.charts.items():
            more = {"coasts": self._coasts} if name == "epicentre_map" else {}
            view.show_drawing(
                partial(getattr(charts, name), result=self.outcome, selected=self.selected, **more)
            )

    def _cut(self, height: float) -> None:
        self.settings.editors["classes"].setValue(
            int((self.outcome.hierarchy.heights > height).sum()) + 1
        )

    def _recut(self, groups: float) -> None:
        if self.outcome is not None:
            self._show(self.outcome.cut_at(int(groups)))

    def _pick_row(self, row: int) -> None:
        if self.view.choice.currentIndex() == 0:  # the table of fields
            self.select([row])

    def _pick_bar(self, x: float, _: float) -> None:
        order = charts.silhouette_order(self.outcome)
        self.select([order[int(np.clip(round(x), 0, len(order) - 1))]])

    def _pick_line(self, km: float, decay: float) -> None:
        medians = self.outcome.summaries.km[:, 0]
        apart = np.abs(medians[:, int(np.clip(round(decay), 0, medians.shape[1] - 1))] - km)
        self.select([] if np.isnan(apart).all() else [np.nanargmin(apart)])

    def _pick_epicentre(self, lon: float, lat: float) -> None:
        lats, lons = charts.epicentre_positions(self.outcome)
        self.select([np.argmin(np.hypot(lats - lat, (lons - lon) * np.cos(np.radians(lat))))])

    def select(self, fields: list[Any]) -> None:
        """Mark fields, by their position."""
        fields = sorted(map(int, fields))
        if fields == self.selected:
            return
        self.selected = fields
        self._draw()
        if len(fields) == 1:
            row = self.outcome.table.iloc[fields[0]]
            self.report.appendPlainText(
                " ".join(filter(None, row[["event_id", "date", "name", "class"]]))
            )
            if self.view.choice.currentIndex() == 0:
                self.view.table.select_row(fields[0])
        if (layer := self.host.project.mapLayer(self.layer_id)) is not None:
            layer.selectByIds([field + 1 for field in fields])  # a GeoPackage counts from 1

    def _layer_selected(self, *_: object) -> None:
        if (layer := self.host.project.mapLayer(self.layer_id)) is not None:
            self.select(
                [n - 1 for n in layer.selectedFeatureIds() if 0 < n <= len(self.outcome.letters)]
            )

    def _add_layer(self) -> None:
        result = self.outcome
        path = unused(self.host.results_folder() / "classes.gpkg")

        def show(_: None) -> None:
            layers = class_layers(path)
            self.host.show(layers)
            self.host.zoom_to_points(*charts.epicentre_positions(result))
            self.layer_id = layers.shown[0].id()
            layers.shown[0].selectionChanged.connect(self._layer_selected)

        self.start(lambda: (partial(write_classes, result, path), show))

    def _fit_models(self) -> None:
        result = self.outcome
        name = folder_name(Path(self.inputs.observations.choice.currentText()).stem)
        folder = unused(self.host.models.folder / f"{name}-classes")

        def work(progress: Progress) -> Any:
            info = ModelInfo(name, source=fitted_to(result.observations))
            library = ClassLibrary.of(result, info, None, progress)
            return library.save(folder), library.notes

        def show(saved: Any) -> None:
            paths, notes = saved
            for path in paths:
                self.host.models.add(path)
            self.tell([tr("Saved as {path}.", path=folder), *notes])

        self.start(lambda: (work, show))
