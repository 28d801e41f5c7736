"""The explorer's less used controls: title, area, sites, observed field, folder and paper."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QLineEdit

from ....core.field import Field
from ....core.formats.columns import ColumnError
from ....core.formats.observations import read_observations
from ....core.formats.sites import SiteList, read_sites
from ....core.geography.sites import Sites
from ....core.models.base import Model
from ....core.observations import Observations, event_source
from ....core.scenarios.scenario import Scenario, ScenarioRequest
from ....core.settings.fitting import VARIANTS
from ....core.settings.maps import SHEET_FORMATS, SheetOptions
from ....core.settings.reading import ONLY_FOR_REPORTS, ReadOptions
from ....core.settings.sources import SURVEYS
from ....core.source import Source
from ....core.support.errors import InputError
from ....core.support.language import tr, tr_message
from ...widgets.column_picker import ColumnPicker
from ...widgets.controls import Choice, Form, NumberBox, button, row
from ...widgets.inputs import InputPicker
from ...widgets.options_form import OptionsForm, folded
from ..host import Host
from ..task_dialog import OutputFile
from ..tasks import Task, explained
from .faults_input import FaultsInput
from .keeper import Keeper
from .population_input import PopulationInput

_VIEW = "view"
_ANOTHER_MAGNITUDE = 0.5  # more than a revision changes it by
_ANOTHER_EARTHQUAKE_KM = 25.0


class OptionsPage(Form):
    """`sites` and `field` are None until a chosen input has been read."""

    changed = pyqtSignal()
    failed = pyqtSignal(str)
    offered = pyqtSignal(object)  # the earthquake of the observed field, or None

    def __init__(self, host: Host, worker: Keeper) -> None:
        super().__init__()
        self._host = host
        self.sites: SiteList | None = None
        self.field: Field | None = None
        self.picker: ColumnPicker | None = None
        self._observations: Observations | None = None
        self._columns: dict[InputPicker, dict[str, str]] = {}
        self._reading: dict[InputPicker, Task] = {}
        self._crs = "EPSG:4326"
        self._titled_at: Sites | None = None  # the epicentre for which the title was given
        self.rows.setContentsMargins(4, 4, 4, 4)
        self.title = self.add(tr("Title"), QLineEdit())
        self.title.setPlaceholderText(tr("from the size and the nearest town"))
        self.radius = NumberBox(0, 9999, 1, 10, " km", tr("auto radius"))
        self.cell = NumberBox(0, 500, 3, 0.1, " km", tr("auto cell"))
        self.radius.setToolTip(tr("Half the side of the mapped square"))
        self.cell.setToolTip(tr("Size of a raster cell"))
        self.add(tr("Area"), row(self.radius, self.cell))
        self.site_input = self.add(tr("Sites"), InputPicker(host.project, tr("towns on the map")))
        self.people = self.add(
            tr("Population"),
            PopulationInput(host, worker),
            tr("A raster of people by cell, such as GHSL or WorldPop."),
        )
        self.population = self.people.picker
        self.people.downloaded.connect(self.changed)
        self.faults = self.add(
            tr("Faults"),
            FaultsInput(host, worker),
            tr("A fault nearby that is long enough weighs on the likely rupture."),
        )
        self.faults.changed.connect(self.changed)
        self.faults.failed.connect(self.failed)
        self.field_input = self.add(
            tr("Observed"),
            InputPicker(host.project, tr("no field")),
            tr("Felt reports to lay over the map, as observed minus forecast."),
        )
        self.events = self.add(tr("Event"), Choice())
        self.show_row(self.events, False)
        self.learn = self.add("", QCheckBox(tr("Update the map with these reports")))
        self.learn.toggled.connect(self.changed)
        self.reading = OptionsForm(ReadOptions, ONLY_FOR_REPORTS, flat=True)
        self.reread = button(tr("Read the files again"), self._read_again)
        self.add("", folded(tr("Reading"), self.reading, self.reread))
        self.survey = self.add(
            tr("Degrees of"), Choice(SURVEYS), tr("The kind of survey that is forecast.")
        )
        self.variants = {
            name: self.add(tr_message(variant.label), Choice())
            for name, variant in VARIANTS.items()
        }
        self.folder = self.add(tr("Keep in"), OutputFile(tr("beside the project")))
        self.paper = OptionsForm(SheetOptions, skip=["extent"])
        self.paper.editors["frame"].addItem(tr("The current view"), _VIEW)
        for name, editor in self.paper.editors.items():
            option = SheetOptions.options()[name]
            self.add(tr_message(option.label), editor, tr_message(option.help))
        self.ending = self.add(tr("Export as"), Choice({e: e[1:].upper() for e in SHEET_FORMATS}))

        self.title.editingFinished.connect(self.changed)
        self.title.textChanged.connect(self._retitled)
        self.population.changed.connect(self.changed)
        for box in (self.radius, self.cell):
            box.valueChanged.connect(self.changed)
        for choice in (self.survey, *self.variants.values()):
            choice.currentIndexChanged.connect(self.changed)
        self.site_input.changed.connect(self._sites_chosen)
        self.field_input.changed.connect(self._field_chosen)
        self.events.currentIndexChanged.connect(self._take_event)

    def show_source(self, source: Source) -> None:
        self.title.setText(source.name)
        self._titled_at = Sites(source.lat, source.lon)
        self.survey.choose(source.survey)

    def let_go_of_reports(self, before: Source, now: Source) -> bool:
        """Drop the reports if `now` is another earthquake, and tell whether any were dropped."""
        apart_km = Sites(before.lat, before.lon).distance_km(now.lat, now.lon)[0]
        sizes_differ = abs((before.magnitude or 0) - (now.magnitude or 0)) > _ANOTHER_MAGNITUDE
        if not self.field_input.name() or not (apart_km > _ANOTHER_EARTHQUAKE_KM or sizes_differ):
            return False
        self.learn.setChecked(False)
        self.field_input.choose("")
        return True

    def _retitled(self) -> None:
        self._titled_at = None

    def _title_for(self, source: Source) -> str:
        """A title stays with its earthquake."""
        at = self._titled_at
        if at is not None and at.distance_km(source.lat, source.lon)[0] > _ANOTHER_EARTHQUAKE_KM:
            self.title.clear()
        self._titled_at = self._titled_at or Sites(source.lat, source.lon)
        return str(self.title.text().strip())

    def reset(self) -> None:
        """For another project. The pickers forget their own inputs."""
        self.title.clear()
        self.folder.lineEdit().clear()
        self.learn.setChecked(False)
        self.reading.show_values({})
        self._crs = "EPSG:4326"
        for box in (self.radius, self.cell):
            box.set_number(None)
        for choice in (self.survey, *self.variants.values()):
            choice.setCurrentIndex(0)

    def in_force(self) -> str:
        """Those of its settings that shape the map, since this page is mostly out of sight."""
        pickers = self.site_input, self.population, self.faults.picker, self.field_input
        choices = [picker.choice for picker in pickers] + [self.survey, *self.variants.values()]
        found = [f'"{self.title.text().strip()}"'] * bool(self.title.text().strip())
        found += [box.text() for box in (self.radius, self.cell) if box.number() is not None]
        found += [choice.currentText() for choice in choices if choice.currentIndex() > 0]
        return tr("Set under More: {settings}.", settings=", ".join(found)) if found else ""

    def sheet_options(self) -> SheetOptions:
        values = self.paper.values()
        if values["frame"] == _VIEW:
            values.update(frame="zone", extent=", ".join(f"{x:.5f}" for x in self._host.area()))
        return SheetOptions(**values)

    def adapt(self, model: Model) -> None:
        self.show_row(self.survey, "survey" in model.inputs)
        for name, choice in self.variants.items():
            wanted = choice.currentData() if name == "unknown_rupture" else None
            choice.blockSignals(True)
            choice.clear()
            choice.offer(
                (tr_message(VARIANTS[name].choices[v]), v) for v in model.variants.get(name, ())
            )
            choice.choose(wanted if wanted == "circle" else None)
            choice.blockSignals(False)
            # The size has its own control.
            self.show_row(choice, choice.count() > 1 and name != "size")

    def complete(self, request: ScenarioRequest) -> ScenarioRequest:
        """The request with this page's part filled in."""
        survey = self.survey.currentData() if self.survey.currentIndex() else ""
        source = replace(request.source, faults=self.faults.near(request.source))
        return replace(
            request,
            source=replace(source, name=self._title_for(source), survey=survey),
            faults=self.faults.name(),
            radius_km=self.radius.number(),
            cell_km=self.cell.number(),
            sites=self.site_input.name(),
            site_columns=dict(self._columns.get(self.site_input, {})),
            variants={k: c.currentData() for k, c in self.variants.items() if c.currentIndex() > 0},
            crs=self._crs,
            compare="" if self.learn.isChecked() else self.field_input.name(),
            observed=self.field_input.name() if self.learn.isChecked() else "",
            event=self.events.currentData() or "",
            reading=self.reading.changed_values(),
            population=self.population.name(),
        )

    def check_inputs(self) -> None:
        """A result must not quietly do without an input that was chosen."""
        for picker, content in ((self.site_input, self.sites), (self.field_input, self.field)):
            if picker.name() and content is None:
                name = picker.choice.currentText()
                raise InputError("{name} has not been read.", "Wait, or choose another.", name=name)

    def restore(self, scenario: Scenario, sites: SiteList | None) -> None:
        """Show a kept scenario, with its own copies of the sites and the field."""
        request = scenario.request
        self.show_source(request.source)
        self.learn.setChecked(bool(request.observed))
        self.population.choose(request.population)
        self.faults.restore(request.faults, request.source.faults)
        self.reading.show_values(request.reading)
        self.radius.set_number(request.radius_km)
        self.cell.set_number(request.cell_km)
        for picker, name in (
            (self.site_input, request.sites),
            (self.field_input, request.compare or request.observed),
        ):
            self._stop_reading(picker)
            picker.blockSignals(True)
            picker.choose(name)
            picker.blockSignals(False)
        self.sites = sites
        self.field = scenario.field
        self._observations = None
        self.offered.emit(None)
        self._columns = {self.site_input: dict(request.site_columns)}
        self._crs = request.crs
        self.events.offer([(request.event, request.event)])
        self.show_row(self.events, False)
        if request.sites and sites is None:
            self._read(self.site_input, read_sites, self._take_sites)

    def read_options(self) -> ReadOptions:
        return ReadOptions(**self.reading.values())

    def _read_again(self) -> None:
        self._read(self.site_input, read_sites, self._take_sites)
        self._read(self.field_input, _read_rated, self._take_observations)

    def _sites_chosen(self) -> None:
        self.sites = None
        self._columns[self.site_input] = {}
        self._read(self.site_input, read_sites, self._take_sites)

    def _field_chosen(self) -> None:
        self._columns[self.field_input] = {}
        self._take_observations(None)
        self._read(self.field_input, _read_rated, self._take_observations)

    def _stop_reading(self, picker: InputPicker) -> None:
        if (earlier := self._reading.pop(picker, None)) is not None:
            earlier.is_silenced = True
            earlier.cancel()

    def _read(self, picker: InputPicker, read: Any, take: Any) -> None:
        self._stop_reading(picker)
        options = replace(self.read_options(), columns=self._columns.setdefault(picker, {}))

        def on_failure(error: BaseException | None) -> None:
            if error is not None:
                self.failed.emit(explained(error))
            if isinstance(error, ColumnError):
                ask = self.picker = ColumnPicker(
                    self, error.table, options.columns, False, error.message
                )
                ask.accepted.connect(lambda: self._columns.update({picker: ask.chosen()}))
                ask.accepted.connect(lambda: self._read(picker, read, take))
                ask.open()

        try:
            source = picker.opener()
        except InputError as error:
            on_failure(error)
            return
        if source is None:
            take(None)
            return
        task = Task(tr("Reading"), lambda _: read(source(), options), take, on_failure)
        self._reading[picker] = self._host.tasks.start(task)

    def _take_sites(self, sites: SiteList | None) -> None:
        self.sites = sites
        self.changed.emit()

    def _take_observations(self, observations: Observations | None) -> None:
        self._observations = observations
        self.events.offer([] if observations is None else observations.event_labels())
        self.show_row(self.events, self.events.count() > 1)
        self._take_event()

    def _take_event(self) -> None:
        known = self._observations
        self.field = None if known is None else Field.of(known, self.events.currentData())
        self.offered.emit(self._field_source())
        self.changed.emit()

    def _field_source(self) -> Source | None:
        if self._observations is not None:
            events = self._observations.events.loc[[self.events.currentData()]]
            with suppress(InputError):  # it has no epicentre, or no size
                return event_source(next(events.itertuples()))
        return None


def _read_rated(source: Any, options: ReadOptions) -> Observations:
    observations = read_observations(source, None, options)
    observations.check_rated()
    return observations
