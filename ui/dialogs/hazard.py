"""The dialog "Hazard map"."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, Callable, NamedTuple, cast

from qgis.core import QgsCsException, QgsPrintLayout
from qgis.gui import QgsMapToolEmitPoint
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QDialogButtonBox, QFileDialog, QLineEdit, QWidget

from ...core.formats.columns import ColumnError
from ...core.formats.events import read_events
from ...core.formats.sites import SiteList
from ...core.formats.table import Table
from ...core.hazard.catalogue import Completeness
from ...core.hazard.curves import HazardCurves
from ...core.hazard.folder import hazard_folder, kept_places, load_hazard
from ...core.hazard.preparation import AnyHazard, prepare_hazard
from ...core.hazard.request import HazardRequest
from ...core.hazard.source_study import SourceHazard
from ...core.models.model_file import load_model
from ...core.settings.hazard import FITTED, RECURRENCES, SUGGESTED, HazardSettings
from ...core.settings.maps import PageOptions
from ...core.settings.reading import ONLY_FOR_REPORTS, ReadOptions
from ...core.support.about import RESOURCES
from ...core.support.errors import InputError
from ...core.support.files import unused
from ...core.support.language import tr, tr_message
from ...core.support.messages import labels
from ...core.support.progress import Progress
from ..charts.hazard import completeness_chart, recurrence_chart
from ..layers.hazard import HazardLayers
from ..results.hazard import renewing_hazard, write_hazard
from ..results.printing import print_into
from ..sheets.hazard import hazard_sheet
from ..widgets.column_picker import ColumnPicker
from ..widgets.controls import Choice, Form, button
from ..widgets.figure_view import FigureView
from ..widgets.inputs import InputPicker
from ..widgets.model_note import ModelNote
from ..widgets.options_form import OptionsForm, folded
from ..widgets.site_hazard import ProbedSite
from .hazard_dock import HazardDock
from .host import Host
from .task_dialog import OutputFile, TaskDialog

_BY_THE_CATALOGUE = ("recurrence",)  # the settings that the window shows beside it
_AREAS = labels({"auto": "About the sites or the epicentres", "canvas": "What the map shows"})


class _Made(NamedTuple):
    """A hazard map in its folder, with the curves of its sites."""

    hazard: AnyHazard
    folder: Path
    sites: SiteList
    curves: HazardCurves
    notes: Sequence[str]


class HazardDialog(TaskDialog):
    def __init__(self, host: Host, parent: QWidget | None = None) -> None:
        super().__init__(host, parent, tr("Hazard map"), tr("&Make the map"))
        self.hazard: AnyHazard | None = None
        self._made: _Made | None = None
        self._columns: dict[str, dict[str, str]] = {"catalogue": {}, "sites": {}}
        self._again: Callable[[], object] = self.run  # what a choice of columns has interrupted
        main = Form()
        self._reading = "catalogue"
        self.catalogue = InputPicker(host.project, tr("choose a layer or a file"))
        self.sites = InputPicker(host.project, tr("the towns on the map"))
        self.zones = InputPicker(host.project, tr("none: smooth the epicentres"))
        self.settings = OptionsForm(HazardSettings, _BY_THE_CATALOGUE)
        self.recurrence = Choice(RECURRENCES)
        self.recurrence.choose(FITTED)
        self.recurrence.setToolTip(tr_message(HazardSettings.options()["recurrence"].help))
        self.model = Choice()
        self.area = Choice(_AREAS)
        self.name = QLineEdit()
        self.sample = button(
            tr("Use the synthetic sample"),
            lambda: self.catalogue.choose(RESOURCES / "sample" / "synthetic-catalogue.csv"),
        )
        self.output = OutputFile(tr("a new folder"))
        self.about = ModelNote()
        for label, widget in (
            (tr("Ca&talogue"), self.catalogue),
            ("", self.sample),
            (tr("&Recurrence"), self.recurrence),
            (tr("&Zones"), self.zones),
            (tr("Mo&del"), self.model),
            ("", self.about),
            (tr("&Area"), self.area),
            (tr("&Sites"), self.sites),
            (tr("Title"), self.name),
            (tr("Folder"), self.output),
        ):
            main.add(label, widget)
        self.page = OptionsForm(PageOptions)
        self.settings.editors["complete"].setText(SUGGESTED)
        self.completeness = FigureView()
        self._is_docked = False
        self.sheet_button = button(tr("Print &sheet"), partial(self.start, self._print))
        beside = [
            button(tr("Settings…"), self.show),
            self.sheet_button,
            button(tr("Help"), lambda: host.open_help("hazard")),
        ]
        self.dock = HazardDock(self._explore, beside, self)
        self.site = self.dock.site

        self.chart_button = button(tr("C&hart completeness"), partial(self.start, self._chart))
        self.probe_button = button(tr("&Probe the map"), self._start_probe)
        for each in (
            button(tr("Open…"), self._ask),
            self.chart_button,
            self.probe_button,
        ):
            self.buttons.addButton(each, QDialogButtonBox.ButtonRole.HelpRole)
        self.inputs.show_row(self.inputs.sample, False)
        self.reading = OptionsForm(ReadOptions, ONLY_FOR_REPORTS, flat=True)
        self.columns_button = button(tr("Choose the columns of the earthquakes…"), self._ask_roles)
        more = (
            folded(tr("Reading"), self.columns_button, self.reading),
            folded(tr("Observed intensities"), self.inputs),
            folded(tr("Sheet"), self.page),
        )
        hint = tr(
            "Choose a catalogue of earthquakes with dates and sizes, a layer of faults with slip "
            "rates, or an OpenQuake source model."
        )
        self.arrange([main, self.settings, *more], self.completeness, hint)
        self.resize(1080, 700)
        self.tool = QgsMapToolEmitPoint(host.canvas)
        self.tool.canvasClicked.connect(self._probe)
        self.destroyed.connect(partial(_delete, self.tool))
        self._list_models()
        self.model.currentIndexChanged.connect(self._describe_model)
        self._describe_model()
        host.models.added.connect(self._list_models)
        for name, columns in self._columns.items():
            getattr(self, name).changed.connect(columns.clear)
        self._suggested: str | None = None
        self.catalogue.changed.connect(self._forget_suggestion)
        self.dock.closed.connect(self._stop_probe)
        host.project.cleared.connect(self._project_cleared)
        self._enable()

    def _forget_suggestion(self) -> None:
        """The years of one catalogue are not those of the next."""
        if self.settings.values()["complete"] == self._suggested:
            self.settings.editors["complete"].setText(SUGGESTED)
        self._suggested = None

    def _project_cleared(self) -> None:
        self.hazard = self._made = None
        self.name.clear()
        self.output.lineEdit().clear()
        self.dock.hide()
        self._stop_probe()
        self._enable()

    def show_task(self, task: Any) -> None:
        self.dock.progress.setVisible(task is not None)
        if task is not None:
            self.dock.progress.setValue(0)
            task.progressChanged.connect(self._show_progress_in_dock)
        super().show_task(task)

    def _show_progress_in_dock(self, percent: float) -> None:
        self.dock.progress.setValue(round(percent))

    def _on_failure(self, error: BaseException | None) -> None:
        super()._on_failure(error)
        if not self.isVisible():
            self.dock.problems.say(self.problem.text())

    def _list_models(self, *_: object) -> None:
        self.model.offer(self.host.models.entries())

    def _describe_model(self) -> None:
        try:
            self.about.describe(load_model(self.model.currentData()))
        except InputError as error:
            self.about.say(error.message)

    def _enable(self) -> None:
        for each in (self.probe_button, self.sheet_button):
            each.setEnabled(self.hazard is not None)

    def _catalogue(self) -> Any:
        if (opener := self.catalogue.opener()) is None:
            raise InputError("No catalogue is chosen.", "Choose a layer or a file.")
        self._reading = "catalogue"
        return opener

    def _chart(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        opener = self._catalogue()
        settings = HazardSettings(**self.settings.values())
        options = ReadOptions(
            event_columns=dict(self._columns["catalogue"]), **self.reading.values()
        )

        self._again = partial(self.start, self._chart)

        def work(_: Progress) -> Any:
            events, notes = read_events(opener(), options)
            return events, Completeness.of(settings, events), notes

        def show(result: Any) -> None:
            events, completeness, notes = result
            drawing = partial(completeness_chart, events=events, completeness=completeness)
            self.completeness.show_drawing(drawing)
            if settings.complete.lower() == SUGGESTED:  # so that the years can be corrected
                self._suggested = completeness.text
                self.settings.editors["complete"].setText(completeness.text)
                self.settings.editors["complete_by"].choose(completeness.by)
            self.tell([completeness.description, *notes])

        return work, show

    def work(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        openers = {self.sites.name(): self.sites.opener(), self.catalogue.name(): self._catalogue()}
        openers[self.zones.name()] = self.zones.opener()
        self._again = self.run
        observed, their_events = self.inputs.names()
        read = self.inputs.reader() if observed else None
        request = HazardRequest(
            self.catalogue.name(),
            self.model.currentData(),
            HazardSettings(**self.settings.values(), recurrence=self.recurrence.currentData()),
            self.host.area() if self.area.currentData() == "canvas" else None,
            self.sites.name(),
            observed,
            their_events,
            dict(self._columns["catalogue"]),
            dict(self._columns["sites"]),
            name=self.name.text().strip(),
            reading=self.reading.changed_values(),
            zones=self.zones.name(),
        )
        folder = self.output.path() or unused(self.host.results_folder() / "hazard")
        if not self.host.may_replace(hazard_folder(folder)):
            raise InputError("Cancelled.")

        def work(progress: Progress) -> Any:
            self._reading = "observations"
            observations = None if read is None else read()
            self._reading = "catalogue"
            hazard, sites, notes = prepare_hazard(
                request, lambda name: openers[name](), observations, progress.quiet
            )
            release = renewing_hazard(self.host.project, hazard, folder)
            result = hazard_folder(folder, hazard, overwrite=True)
            curves = write_hazard(hazard, sites, result, progress, before_replacing=release)
            told = [*hazard.warnings, *hazard.model_notes, *notes]
            return _Made(hazard, folder, sites, curves, told)

        return work, self._show

    def settle(self, error: ColumnError) -> None:
        if self._reading == "observations":
            super().settle(error)
            return
        self._pick(error.table, error.of_events, error.message).accepted.connect(self._again)

    def _ask_roles(self) -> None:
        def options() -> ReadOptions:
            return ReadOptions(**self.reading.values())

        self.with_table(self.catalogue, "events", options, partial(self._pick, of_events=True))

    def _pick(self, table: Table, of_events: bool, why: str = "") -> ColumnPicker:
        columns = self._columns["catalogue" if of_events else "sites"]
        picker = self.picker = ColumnPicker(self, table, columns, of_events, why)
        picker.accepted.connect(columns.clear)
        picker.accepted.connect(lambda: columns.update(picker.chosen()))
        picker.open()
        return picker

    def _ask(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, tr("Choose a file"), "", "hazard.json")
        if name:
            self.open_result(Path(name).parent)

    def open_result(self, folder: Path) -> None:
        def work(progress: Progress) -> Any:
            hazard = load_hazard(folder)
            hazard.prepare(progress)
            return _Made(hazard, folder, *kept_places(folder), hazard.warnings)

        self.start(lambda: (work, self._show))

    def _show(self, made: _Made) -> None:
        hazard = made.hazard
        folder = made.folder
        grid = made.hazard.grid
        self.hazard = hazard
        self._made = made
        self.host.show(HazardLayers(hazard, folder).result)
        self.host.tell(tr("Saved as"), folder)
        self.tell([*hazard.summary, *made.notes])
        self.dock.problems.say(*hazard.warnings)
        self.dock.notes.say(*hazard.summary)
        self.site.clear()
        self._chart_recurrence(hazard)
        self._enable()
        self._start_probe()
        self.host.zoom_to(grid.west, grid.south, grid.east, grid.north)

    def _chart_recurrence(self, hazard: AnyHazard) -> None:
        """Show the fit here, and in the dock until a place is clicked."""
        if isinstance(hazard, SourceHazard) and hazard.recurrence is not None:
            drawing = partial(recurrence_chart, recurrence=hazard.recurrence)
            self.completeness.show_drawing(drawing)
            self.site.chart.show_drawing(drawing)

    def _start_probe(self) -> None:
        """This window makes way for the map."""
        if not self._is_docked:
            self._is_docked = True
            self.host.add_dock(self.dock)
        self.hide()
        self.dock.setUserVisible(True)
        self.host.canvas.setMapTool(self.tool)

    def _stop_probe(self) -> None:
        self.host.canvas.unsetMapTool(self.tool)

    def _probe(self, point: Any, *_: object) -> None:
        try:
            place = self.host.from_canvas().transform(point)
        except QgsCsException:
            return
        if self.hazard is not None:
            work = partial(ProbedSite.of, self.hazard, place.y(), place.x())
            self.start(lambda: (work, self.site.show_probe))

    def _explore(self, source: Any) -> None:
        if self.hazard is not None:
            self.host.explore(source, (self.hazard.request.model, self.hazard.model))

    def _print(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        made = cast(_Made, self._made)
        project = self.host.project
        options = PageOptions(**self.page.values())

        def draw() -> QgsPrintLayout:
            layers = HazardLayers.in_project(made.hazard, made.folder, project)
            return hazard_sheet(project, layers, made.sites, made.curves, options)

        return partial(print_into, hazard_folder(made.folder), draw, ".pdf"), self.host.show_printed


def _delete(tool: QgsMapToolEmitPoint, *_: object) -> None:
    """The canvas owns a map tool, and would keep it after the plugin has gone."""
    if not sip.isdeleted(tool):
        sip.delete(tool)
