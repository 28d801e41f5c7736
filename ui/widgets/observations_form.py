"""The part of a dialog that says where observations come from and how to read them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Callable

from qgis.core import QgsProject
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QPushButton

from ...core.formats.columns import ColumnError
from ...core.formats.ledger import keeping_ledger
from ...core.formats.observations import read_observations
from ...core.formats.table import Table
from ...core.observations import Observations
from ...core.settings.reading import ReadOptions
from ...core.support.about import RESOURCES
from ...core.support.errors import InputError
from ...core.support.language import tr
from .column_picker import ColumnPicker
from .controls import Form, button
from .inputs import InputPicker
from .options_form import OptionsForm, folded


class ObservationsForm(Form):
    """`changed` is emitted when a file, an option or the role of a column changes."""

    changed = pyqtSignal()

    def __init__(self, project: QgsProject) -> None:
        super().__init__()
        self.observations = InputPicker(project, tr("choose a layer or a file"))
        self.events = InputPicker(project, tr("in the same file"))
        self.options = OptionsForm(ReadOptions, flat=True)
        self.picker: ColumnPicker | None = None
        self._columns: dict[bool, dict[str, str]] = {False: {}, True: {}}  # by "of the events"
        self.column_buttons = {
            False: QPushButton(tr("Choose the columns of the observations…")),
            True: QPushButton(tr("Choose the columns of the earthquakes…")),
        }
        for each in self.column_buttons.values():  # the dialog that holds the form acts on them
            each.setAutoDefault(False)
        self.sample = button(tr("Use the synthetic sample"), self.use_sample)
        self.add(
            tr("&Observations"), self.observations, tr("Felt reports: a position and a degree.")
        )
        self.add(tr("&Earthquakes"), self.events, tr("Their epicentres, with I0 or magnitude."))
        self.rows.addRow("", self.sample)
        self.add("", folded(tr("Reading"), *self.column_buttons.values(), self.options))
        self.observations.changed.connect(self._columns[False].clear)
        self.events.changed.connect(self._columns[True].clear)
        self._paired_events = ""  # those that went with the observations, once both were chosen
        self.events.changed.connect(self._pair)
        self.observations.changed.connect(self._observations_changed)
        for part in (self.observations, self.events, self.options):
            part.changed.connect(self.changed)

    def choose_columns(self, of_events: bool, chosen: Mapping[str, str]) -> None:
        """Add to the choices of column by role. A column loses any role that it had before."""
        columns = self._columns[of_events]
        for role in [role for role, name in columns.items() if name and name in chosen.values()]:
            del columns[role]
        columns.update(chosen)
        self.changed.emit()

    def _pair(self) -> None:
        self._paired_events = self.events.name() if self.observations.name() else ""

    def _observations_changed(self) -> None:
        """The earthquakes of one file of reports are not those of the next."""
        if self._paired_events:
            self.events.choose("")
        self._pair()

    def use_sample(self) -> None:
        self.observations.choose(RESOURCES / "sample" / "synthetic-observations.csv")
        self.events.choose(RESOURCES / "sample" / "synthetic-events.csv")

    def names(self) -> list[str]:
        return [picker.name().split("|")[0] for picker in (self.observations, self.events)]

    def read_options(self) -> ReadOptions:
        return ReadOptions(
            dict(self._columns[False]), dict(self._columns[True]), **self.options.values()
        )

    def reader(self) -> Callable[[], Observations]:
        """A function that reads the observations. A task may call it."""
        source = self.observations.opener()
        events = self.events.opener()
        options = self.read_options()
        if source is None:
            raise InputError("No observations are chosen.", "Choose a layer or a file.")

        def read() -> Observations:
            with keeping_ledger() as ledger:
                observations = read_observations(source(), events() if events else None, options)
            return observations.noting(*ledger.unused_alerts(options))

        return read

    def settle(self, error: ColumnError, retry: Callable[[], object]) -> None:
        self.pick_columns(error.table, error.of_events, error.message, retry)

    def pick_columns(
        self, table: Table, of_events: bool, why: str, then: Callable[[], object]
    ) -> None:
        """Open the column picker, and go on if the user accepts it."""
        columns = self._columns[of_events]
        picker = self.picker = ColumnPicker(self, table, columns, of_events, why)

        def accept() -> None:
            columns.clear()
            self.choose_columns(of_events, picker.chosen())
            then()

        picker.accepted.connect(accept)
        picker.open()
