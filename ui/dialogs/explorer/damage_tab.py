"""The explorer's tab of damage, whose totals follow the scenario."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, Callable, NamedTuple

import numpy as np
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QLineEdit, QPushButton, QWidget

from ....core.formats.columns import ColumnError
from ....core.impact.estimate import Impact, estimate_impact
from ....core.impact.exposure import Exposure, read_exposure
from ....core.impact.folder import ImpactRequest, stock_for
from ....core.impact.stock.type_table import TypeTable, UnmappedTypes
from ....core.impact.vulnerability import USUAL_TABLE, DamageTable
from ....core.impact.zones import Zones, zones_of
from ....core.scenarios.scenario import Scenario
from ....core.settings.impact import ImpactSettings
from ....core.settings.reading import ONLY_FOR_EXPOSURE, ReadOptions
from ....core.support.about import RESOURCES
from ....core.support.arrays import FloatArray
from ....core.support.errors import Cancelled, InputError
from ....core.support.language import tr, tr_message
from ....core.support.progress import Progress
from ...charts.damage_words import figure, total_rows
from ...widgets.column_picker import ColumnPicker
from ...widgets.controls import Choice, Form, Note, button, column, row
from ...widgets.inputs import InputPicker
from ...widgets.options_form import folded
from ...widgets.table_view import Column, TableView
from ...widgets.type_editor import TypeEditor
from ..host import Host
from ..tasks import explained

SAMPLE = RESOURCES / "sample" / "synthetic-town.csv"
_SAMPLE_EPICENTRE = 43.02, 12.879


class _Inputs(NamedTuple):
    exposure: Exposure
    zones: Zones
    table: DamageTable


_Reader = Callable[[Scenario], _Inputs]


class DamageTab(QWidget):
    """`impact` is None unless it is that of the scenario and the inputs as they now are."""

    sampled = pyqtSignal(float, float)  # an epicentre that suits the sample
    _done = pyqtSignal(int, object)

    def __init__(self, host: Host) -> None:
        super().__init__()
        self.impact: Impact | None = None
        self.picker: ColumnPicker | None = None
        self._scenario: Scenario | None = None
        self._read: _Reader | None = None
        self.editor: TypeEditor | None = None
        self._types: TypeTable | None = None  # the user's own classes
        self._types_in_use: tuple[TypeTable, FloatArray] | None = None  # with their buildings
        self._columns: dict[str, str] = {}
        self._wish = 0
        self._worker = ThreadPoolExecutor(1, "isoseist-damage")
        self.buildings = InputPicker(host.project, tr("the country's, roughly"))
        self.buildings.setToolTip(
            tr("Your buildings by class or type, with any occupants and value.")
        )
        self.sample = button(tr("Sample"), self._use_sample, tr("Use the synthetic sample"))
        more = Form()
        shares = ImpactSettings.options()["shares"]
        self.zones = more.add(tr("Zones"), InputPicker(host.project, tr("a column, or the towns")))
        self.shares = more.add(tr("Shares"), QLineEdit(), tr_message(shares.help))
        self.rates = more.add(tr("Rates"), InputPicker(host.project, tr("the usual damage table")))
        self.time = Choice(ImpactSettings.options()["time"].choices)
        self.time.setAccessibleName(tr("Time of day"))
        self.types = button(
            tr("Types"), self._edit_types, tr("See and edit the class of each type")
        )
        self.by_type = TableView()
        self.by_type.setFixedHeight(8 * (self.fontMetrics().height() + 5))
        self.totals = TableView()
        self.problem = Note(is_warning=True)
        self.notes = Note()
        self.totals.setSortingEnabled(False)
        self.totals.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.keep = QPushButton(tr("Keep and print the damage"))
        column(
            self,
            row(self.buildings, self.sample),
            row(self.time, self.types),
            self.problem,
            self.totals,
            self.keep,
            folded(tr("By type"), self.by_type),
            folded(tr("Advanced"), more),
            self.notes,
            margin=4,
        )
        self.time.currentIndexChanged.connect(lambda: self._start())
        self.buildings.changed.connect(self._columns.clear)
        for signal in (
            self.buildings.changed,
            self.zones.changed,
            self.rates.changed,
            self.shares.editingFinished,
        ):
            signal.connect(self._inputs_changed)
        self._done.connect(self._show)
        self._inputs_changed()

    def request(self, shaking: str) -> ImpactRequest:
        names = self.buildings.name(), self.zones.name(), self.rates.name()
        settings = ImpactSettings(self.shares.text(), time=self.time.currentData())
        return ImpactRequest(shaking, *names, settings, dict(self._columns))

    def _use_sample(self) -> None:
        self.buildings.choose(SAMPLE)
        if self._scenario is None or not self._scenario.grid.contains(
            *map(np.array, _SAMPLE_EPICENTRE)
        ):
            self.sampled.emit(*_SAMPLE_EPICENTRE)

    def _inputs_changed(self) -> None:
        self._read = self.picker = self._types_in_use = None
        request = self.request("")
        types = self._types
        try:
            buildings, zones, rates = (p.opener() for p in (self.buildings, self.zones, self.rates))
        except InputError as error:
            self._start()
            self.problem.say(error.message)
            return

        def inputs(scenario: Scenario | None) -> _Inputs:
            polygons = zones() if zones else None
            settings = request.settings
            if scenario is not None:
                exposure = stock_for(scenario, settings, types)
            elif buildings is not None:
                options = ReadOptions(request.columns)
                exposure = read_exposure(buildings(), settings.shares, options, types, polygons)
            table = DamageTable.read(rates() if rates else USUAL_TABLE)
            return _Inputs(exposure, zones_of(exposure, polygons), table)

        # The user's buildings are read once, while a rough stock follows the scenario.
        once = cache(inputs)
        self._read = inputs if buildings is None else lambda _: once(None)
        self._start()

    def show_scenario(self, scenario: Scenario | None) -> None:
        self._scenario = scenario
        self._start()

    def showEvent(self, event: Any) -> None:
        if self.impact is None:
            self._start()

    def _start(self) -> None:
        """Totals that are out of date are greyed until the new ones come."""
        self._wish = self._wish + 1
        self.impact = None
        for widget in (self.totals, self.keep):
            widget.setEnabled(False)
        self.types.setEnabled(self._types_in_use is not None)
        if self._read is None or self._scenario is None:
            self.totals.hide()
            self.problem.say()
            self.notes.say(tr("Place an epicentre to see the damage."))
        elif self.isVisible():
            self._worker.submit(
                self._work, self._wish, self._scenario, self._read, self.request("").settings
            )

    def _work(self, wish: int, scenario: Scenario, read: _Reader, settings: ImpactSettings) -> None:
        progress = Progress(is_cancelled=lambda: wish != self._wish)
        try:
            progress(0)
            exposure, zones, table = read(scenario)
            self._done.emit(
                wish, estimate_impact(scenario, exposure, zones, settings, table, progress)
            )
        except Cancelled:
            return
        except Exception as error:
            self._done.emit(wish, error)

    def _show(self, wish: int, result: Impact | Exception) -> None:
        if wish != self._wish:
            return
        self.totals.setVisible(isinstance(result, Impact))
        if isinstance(result, Exception):
            self.problem.say(explained(result))
            self.notes.say()
            if isinstance(result, ColumnError) and self.picker is None:
                self._ask(result)
            if isinstance(result, UnmappedTypes):
                self._types_in_use = result.table, result.buildings
                self.types.setEnabled(True)
            return
        self.impact = result
        self._show_types(result)
        columns = list(zip(*total_rows(result)))[:3]
        self.totals.show_columns(
            [Column(own[0], np.array(own[1:], dtype=object)) for own in columns]
        )
        rows_high = self.totals.verticalHeader().length()
        self.totals.setFixedHeight(
            rows_high + self.totals.horizontalHeader().sizeHint().height() + 4
        )
        self.problem.say(*(text for text in result.warnings if text not in result.shaking.warnings))
        self.notes.say(*result.notes, *result.exposure.places.notes)
        for widget in (self.totals, self.keep):
            widget.setEnabled(True)

    def _show_types(self, impact: Impact) -> None:
        exposure = impact.exposure
        table = impact.type_table()
        self._types_in_use = exposure.type_table, exposure.buildings_by_type
        self.types.setEnabled(True)
        self.by_type.show_columns(
            [
                Column(tr("Type"), table["type"].to_numpy(object)),
                Column(tr("Buildings"), table["buildings"].to_numpy(), figure),
                Column(tr("Unusable"), table["unusable"].to_numpy(), figure),
            ]
        )

    def _edit_types(self) -> None:
        if self._types_in_use is None:
            return
        editor = self.editor = TypeEditor(self, *self._types_in_use)

        def take() -> None:
            self._types = editor.chosen
            self._inputs_changed()

        editor.accepted.connect(take)
        editor.open()

    def _ask(self, error: ColumnError) -> None:
        """Once for each file, or every move of the epicentre would ask again."""
        roles = ("lat", "lon", *ONLY_FOR_EXPOSURE)
        picker = self.picker = ColumnPicker(
            self, error.table, self._columns, False, error.message, roles
        )
        picker.accepted.connect(lambda: self._columns.update(picker.chosen()))
        picker.accepted.connect(self._inputs_changed)
        picker.open()

    def stop(self) -> None:
        self._wish += 1
        self._worker.shutdown()
