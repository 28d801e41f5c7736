"""The window "Recent earthquakes": from an agency's list to a printed sheet."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, Callable, NamedTuple

import pandas as pd
from qgis.core import QgsExpression, QgsVectorLayer
from qgis.PyQt.QtWidgets import QCheckBox, QDialogButtonBox, QWidget

from ...core.impact.losses import kept_losses
from ...core.impact.revisions import Issue, changes, issue_in
from ...core.online.events.agencies import event_service, identify, is_id
from ...core.online.events.fetch import event_notice, fetch_earthquake
from ...core.online.events.search import EventList, search_events
from ...core.online.service import Service
from ...core.scenarios.real import real_scenario
from ...core.scenarios.scenario import Scenario
from ...core.settings.maps import SheetOptions
from ...core.support.errors import InputError
from ...core.support.files import folder_name, unused
from ...core.support.language import tr
from ...core.support.progress import Progress
from ..charts.loss_words import losses_summary
from ..files.network import in_qgis
from ..layers.events import events_layer
from ..layers.groups import RESULT, hide_maps
from ..widgets.controls import Note, button, column, row
from ..widgets.event_search_form import EventSearchForm
from ..widgets.table_view import Column, TableView, tenths
from .explorer.keeper import Keeper
from .explorer.kept_store import Kept
from .host import Host
from .task_dialog import TaskDialog

_MOST_LISTED = 2000


class _Wanted(NamedTuple):
    """An earthquake, and whether the agency's ShakeMap is wanted for it."""

    agency: str
    event_id: str
    with_shakemap: bool


def _latest_issue(parent: Path, name: str) -> Issue | None:
    """Return the last of an earthquake's issues, whose folders are name, name-2 and so on."""
    numbered = (re.fullmatch(rf"{name}(?:-(\d+))?", path.name) for path in parent.glob(f"{name}*"))
    folders = sorted(filter(None, numbered), key=lambda match: -int(match[1] or 1))
    return next(filter(None, (issue_in(parent / match[0]) for match in folders)), None)


class EventsDialog(TaskDialog):
    """Each fetch is kept in a folder of its own, so an earlier sheet is never replaced."""

    def __init__(self, host: Host, parent: QWidget | None = None) -> None:
        super().__init__(host, parent, tr("Recent earthquakes"), tr("&Search"))
        self.keeper = Keeper(host)
        self.listed = pd.DataFrame()
        self.kept: Kept | None = None  # the latest issue of the chosen earthquake, once fetched
        self._wanted: _Wanted | None = None  # what `kept` is of
        self._listed_by = ""  # the agency of the list
        self._layer_id = ""
        self.form = EventSearchForm()
        self.notice = Note()
        self.shakemap = QCheckBox(tr("Use the agency's own ShakeMap"))
        self.table = TableView()
        self.table.setAccessibleName(tr("Earthquakes"))
        self.print_button = button(
            tr("&Print"), self.print_sheet, tr("Download it, map it and print its sheet")
        )
        self.refresh_button = button(
            tr("Re&fresh"), self.refresh, tr("Download it again, and say what has changed")
        )
        self.explore_button = button(tr("Open in the e&xplorer"), self._explore)
        self.buttons.removeButton(self.run_button)
        for each in (self.print_button, self.refresh_button, self.explore_button):
            self.buttons.addButton(each, QDialogButtonBox.ButtonRole.ActionRole)
        hint = tr("Press Search, choose an earthquake, and press Print.")
        settings = [self.form, row(self.run_button), self.shakemap, self.notice]
        self.arrange(settings, column(QWidget(), self.table, grows=self.table), hint)
        self.resize(980, 520)

        self.keeper.started.connect(self.show_task)
        self.keeper.ended.connect(self._keeper_ended)
        self.keeper.printed.connect(host.show_printed)
        self.table.pointed.connect(self._pointed)
        self.table.selectionModel().selectionChanged.connect(self._chosen)
        self.form.event_id.textEdited.connect(self.table.clearSelection)
        self.form.event_id.textChanged.connect(self._chosen)
        self.form.agency.currentIndexChanged.connect(self._chosen)
        self.shakemap.toggled.connect(self._chosen)
        host.project.cleared.connect(self._let_go)
        self._chosen()

    # Which earthquake is chosen

    def _choice(self) -> _Wanted | None:
        """Return the earthquake whose id is typed, or else the selected one."""
        if text := self.form.event_id.text().strip():
            chosen = self.form.agency.currentData()
            agency, event_id = identify(text, chosen * is_id(text, chosen))
            return _Wanted(agency, event_id, self.shakemap.isChecked())
        if rows := self.table.selectionModel().selectedRows():
            event_id = self.listed["event_id"][self.table.rows.order[rows[0].row()]]
            return _Wanted(self._listed_by, event_id, self.shakemap.isChecked())
        return None

    def _service(self, agency: str) -> Service:
        return in_qgis(event_service(agency))

    def _chosen(self, *_: object) -> None:
        choice = None
        agency = self.form.agency.currentData()
        with suppress(InputError):  # an id that is half typed is judged when a button is pressed
            choice = self._choice()
            service = self._service(choice.agency if choice else agency)
            asks = tr("Search asks {server} for its list.", server=self._service(agency).server)
            fetches = event_notice(service, self.shakemap.isChecked())
            self.notice.say(fetches if choice else asks)
        if choice != self._wanted:
            self._let_go()
        self._enable()

    def _let_go(self) -> None:
        """Nothing of the last earthquake, neither its map nor its reports, stays in view."""
        if self.kept is not None:
            hide_maps(self.host.project)
            self.tell([])
        self.kept = self._wanted = None
        self._enable()

    def _enable(self) -> None:
        is_idle = self.task is None
        has_choice = self.form.event_id.text().strip() or self.table.selectionModel().hasSelection()
        for widget in (self.form, self.table, self.shakemap):
            widget.setEnabled(is_idle)
        for each in (self.print_button, self.refresh_button, self.explore_button):
            each.setEnabled(is_idle and bool(has_choice))

    def show_task(self, task: Any) -> None:
        super().show_task(task)
        self._enable()

    def _keeper_ended(self, problem: str) -> None:
        self.show_task(None)
        if problem:
            self.problem.say(problem)

    # The list

    def run(self) -> None:
        """With an id typed there is nothing to search for, so that earthquake is mapped."""
        if self.form.event_id.text().strip():
            self.refresh()
        else:
            super().run()

    def work(self) -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
        service = self._service(self.form.agency.currentData())
        search = self.form.search(self.host.area)
        work = partial(search_events, service, search, newest=_MOST_LISTED)
        return work, partial(self._show_list, service, search.area is None)

    def _show_list(self, service: Service, is_world: bool, found: EventList) -> None:
        table = self.listed = found.table
        self._listed_by = service.key
        times = table["time"].map(lambda time: time[:16].replace("T", " "))
        self.table.show_columns(
            [
                Column(tr("Place"), table["name"].to_numpy(object)),
                Column(tr("Magnitude"), table["magnitude"].to_numpy(), tenths),
                Column(tr("Type"), table["magnitude_type"].to_numpy(object)),
                Column(tr("Depth (km)"), table["depth_km"].to_numpy(), "{:.0f}".format),
                Column(tr("Time (UTC)"), times.to_numpy(object)),
            ]
        )
        self._chosen()
        self.tell(found.notes)
        self.host.ensure_base_map()
        self.host.project.removeMapLayer(self._layer_id)
        layer = events_layer(table, tr("Recent earthquakes") + f" ({service.name})")
        layer.setCustomProperty(RESULT, "points")  # so that it is no part of a sheet's base map
        self.host.project.addMapLayer(layer, False)
        self.host.project.layerTreeRoot().insertLayer(0, layer)
        self._layer_id = layer.id()
        layer.selectionChanged.connect(self._picked_on_map)
        placed = table.dropna(subset=["lat", "lon"])
        if is_world and len(placed):
            self.host.zoom_to(-179, -65, 179, 75)

    def _layer(self) -> QgsVectorLayer | None:
        return self.host.project.mapLayer(self._layer_id)

    def _pointed(self, position: int) -> None:
        self.form.event_id.clear()
        own = self.listed.iloc[position]
        if (layer := self._layer()) is not None:
            layer.selectByExpression(f'"event_id" = {QgsExpression.quotedString(own["event_id"])}')
        if pd.notna(own["lat"]) and pd.notna(own["lon"]):
            self.host.centre_on(own["lat"], own["lon"])

    def _picked_on_map(self, *_: object) -> None:
        layer = self._layer()
        picked = layer.selectedFeatures() if layer and self.task is None else []
        if len(picked) == 1:
            self.table.select_row(list(self.listed["event_id"]).index(picked[0]["event_id"]))

    # One earthquake

    def print_sheet(self) -> None:
        self._when_mapped(lambda kept: self.keeper.print_sheet(kept, SheetOptions(), ".pdf"))

    def _explore(self) -> None:
        self._when_mapped(lambda kept: self.host.explore(kept.scenario()))

    def _when_mapped(self, then: Callable[[Kept], object]) -> None:
        if self.kept is not None and (self.kept.folder / "scenario.json").is_file():
            then(self.kept)
        else:
            self.refresh(then)

    def refresh(self, then: Callable[[Kept], object] = lambda kept: None) -> None:
        """Fetch the chosen earthquake, keep it as a new issue, and say what has changed."""

        def plan() -> tuple[Callable[[Progress], Any], Callable[[Any], object]]:
            if (wanted := self._choice()) is None:
                raise InputError("No earthquake is chosen.", "Choose one, or type its id.")
            service = self._service(wanted.agency)
            parent = self.host.results_folder()
            name = folder_name(f"{wanted.agency} {wanted.event_id}")

            def work(progress: Progress) -> tuple[Scenario, Issue | None]:
                before = _latest_issue(parent, name)
                earlier = before.scenario.bulletin if before else None
                earthquake = fetch_earthquake(
                    service, wanted.event_id, wanted.with_shakemap, earlier, progress=progress
                )
                return real_scenario(earthquake)[0], before

            return work, partial(self._keep, wanted, parent / name, then)

        self.start(plan)

    def _keep(
        self,
        wanted: _Wanted,
        folder: Path,
        then: Callable[[Kept], object],
        fetched: tuple[Scenario, Issue | None],
    ) -> None:
        scenario, before = fetched

        def finish(kept: Kept) -> None:
            self.kept = kept
            self._wanted = wanted
            grid = scenario.grid
            summary = losses_summary(kept_losses(scenario, kept.folder), is_real=True)
            changed = changes(before, Issue.of(scenario, kept.folder))
            self.tell([*changed, scenario.title, *summary, *scenario.notes])
            self.problem.say(*scenario.warnings)
            self.host.zoom_to(grid.west, grid.south, grid.east, grid.north)
            then(kept)

        self.keeper.keep(scenario, None, unused(folder), finish)
