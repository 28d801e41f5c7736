"""The explorer: ties the controls, the map tool, the preview and the keeper together."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pandas as pd
from qgis.core import QgsPointXY
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QKeySequence
from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from ....core.formats.sites import SiteList
from ....core.measure import three_degrees
from ....core.models.base import Model
from ....core.models.shakemap import ShakeMap
from ....core.scenarios.difference import Difference
from ....core.scenarios.folder import kept_sites
from ....core.scenarios.scenario import Scenario, ScenarioRequest
from ....core.settings.maps import PageOptions
from ....core.source import Source
from ....core.support.errors import InputError
from ....core.support.language import tr, tr_message
from ...layers.groups import hide_maps
from ...results.printing import Printed
from ..host import Host
from .fault_picking import FaultPicking
from .feature_source import is_shakemap, selected_source, shakemap_from_file, source_from_file
from .history import History
from .keeper import Keeper
from .kept_store import Kept, read_kept
from .map_tool import SourceTool
from .overlay import Overlay
from .panel import Panel
from .preview import CanvasView, Listing, Previewer
from .projector import Projector, lat_lon

_SMALLEST_MAP_PIXELS = 90
_WAIT_FOR_PICTURE_MS = 30  # so that a moved source and its picture are painted once, together


class Explorer(QgsDockWidget):
    def __init__(self, host: Host, parent: QWidget | None = None) -> None:
        super().__init__(tr("Isoseist scenario"), parent)
        self.setObjectName("IsoseistExplorer")
        self.previewer = Previewer()
        self.keeper = Keeper(host)
        self.host = host
        self.panel = Panel(host, self.keeper)
        self.setWidget(self.panel)
        self.tool = SourceTool(host)
        self.overlay = Overlay(host)
        self.faults = FaultPicking(host, self.panel, self.overlay, self.tool)
        self.scenario: Scenario | None = None
        self._kept: Kept | None = None  # the entry that holds the scenario as it now is
        self._view: CanvasView | None = None
        self._offered: Source | None = None  # the earthquake of the observed field
        self._adapted_to: str | None = None  # the name of the model whose controls are shown
        self._history = History()
        self._printed: Callable[[], None] = lambda: None  # opens the layout of the last sheet
        self._is_restoring = self._is_previewing = False
        self._view_timer = QTimer(self)
        self._source_timer = QTimer(self)
        for timer in (self._view_timer, self._source_timer):
            timer.setSingleShot(True)
        self._connect()
        self._model_changed()
        self._list_kept()

    def _connect(self) -> None:
        panel = self.panel
        canvas = self.host.canvas
        project = self.host.project
        for part in (panel.source, panel.map, panel.options):
            part.changed.connect(self.refresh)
        panel.map.model_changed.connect(self._model_changed)
        for failure in (panel.options.failed, panel.source.search.not_found, self.previewer.failed):
            failure.connect(panel.problems.say)
        panel.source.search.found.connect(self._go_to)
        panel.damage.sampled.connect(self._go_to)
        panel.options.offered.connect(self._offer)
        panel.places.pointed.connect(self._mark)
        panel.places.opened.connect(lambda lat, lon: self.host.centre_on(lat, lon))
        for widget, action in (
            (panel.source.from_feature, self._take_feature),
            (panel.source.from_file, self.take_file),
            (panel.offer, self._take_offered),
            (panel.edit_likely, self._edit_likely),
            (panel.largest, self._take_largest),
            (panel.pick, self._arm_tool),
            (panel.undo, self.undo),
            (panel.edit_sheet, self._edit_sheet),
            (panel.keep, self.keep),
            (panel.sheet, self.print_sheet),
            (panel.damage.keep, self.keep_damage),
            (panel.cancel, self.keeper.cancel),
            (panel.kept.reopen, self._reopen),
            (panel.kept.replace, self._replace),
            (panel.kept.compare, self._compare),
            (panel.kept.remove, self._remove),
        ):
            widget.clicked.connect(partial(self._attempt, action))
        self.tool.armed.connect(panel.pick.setChecked)
        self.tool.placed.connect(panel.source.set_place)
        self.tool.moved.connect(panel.source.set_epicentre)
        self.tool.undo_asked.connect(self.undo)
        self.tool.released.connect(self._remember)
        self.keeper.printed.connect(self._was_printed)
        self.tool.drawn.connect(panel.source.set_rupture)
        self.tool.traced.connect(panel.source.set_planes)
        self.faults.taken.connect(lambda found: self._take(*found))
        self.tool.undone.connect(panel.source.set_source)
        self.tool.released.connect(self._zoom_if_tiny)
        self.tool.inspected.connect(self._inspect)
        self.previewer.pictured.connect(self.overlay.set_picture)
        self.previewer.counted.connect(panel.answer.show_losses)
        self.previewer.counted.connect(self.overlay.set_losses)
        panel.options.people.scenario = lambda: self.scenario
        panel.options.people.said.connect(panel.download_problems.say)
        self.previewer.listed.connect(self._show_listing)
        self.keeper.started.connect(panel.show_task)
        self.keeper.ended.connect(self._task_ended)
        self.keeper.kept.connect(self._was_kept)
        self.host.kept_changed = self._list_kept
        self.keeper.compared.connect(self._was_compared)
        self._view_timer.timeout.connect(self._draw)
        self._source_timer.timeout.connect(self._repaint)
        self.previewer.pictured.connect(self._source_timer.stop)
        self.visibilityChanged.connect(self._visibility_changed)
        self._outside = [
            (canvas.extentsChanged, self._view_changed),
            (canvas.destinationCrsChanged, self._view_changed),
            (canvas.xyCoordinates, self._probe),
            (project.cleared, self._project_cleared),
            (project.readProject, self._list_kept),
            (project.projectSaved, self._project_saved),
        ]
        for signal, slot in self._outside:
            signal.connect(slot)

    def start(self) -> None:
        """Show the dock, ready for a click on the map."""
        self.setUserVisible(True)
        if self.host.ensure_base_map():
            self.host.zoom_to(6, 36, 19, 47.5)  # Italy
        self.host.canvas.setMapTool(self.tool)
        self.panel.source.search.setFocus()

    def dispose(self) -> None:
        """Leave nothing on the canvas and no connection to QGIS."""
        for signal, slot in self._outside:
            signal.disconnect(slot)
        self.visibilityChanged.disconnect(self._visibility_changed)
        self.host.kept_changed = lambda: None
        self._view_timer.stop()
        self._source_timer.stop()
        self.previewer.close()
        self.panel.damage.stop()
        self.faults.stop()
        self.host.canvas.unsetMapTool(self.tool)
        self.host.canvas.scene().removeItem(self.overlay)
        for tool in (self.tool, self.faults.tracer, self.faults.picker):
            tool.deleteLater()

    def _attempt(self, action: Callable[[], object], *_: object) -> None:
        try:
            action()
        except InputError as error:
            self.panel.problems.say(error.message)

    # The scenario in the controls

    def _model_changed(self) -> None:
        self._adapted_to = None
        self.refresh()

    def _source_for(self, model: Model) -> Source | None:
        """Shows the controls of the model, or of the one that `auto` takes for this source."""
        panel = self.panel
        form = self.panel.source
        choosers = model.inputs & {"i0", "magnitude", "both", "depth"}
        if self._adapted_to is None:
            form.adapt(model.inputs)
        source = form.source()
        chosen = model
        if source is not None:
            chosen = model.chosen_for(source, panel.options.learn.isChecked())
        if self._adapted_to != chosen.info.name:
            self._adapted_to = chosen.info.name
            self.tool.takes_ruptures = "rupture" in chosen.inputs
            self.tool.follows_surface = "surface" in chosen.inputs
            panel.options.adapt(chosen)
            form.adapt(chosen.inputs | choosers)
            source = form.source()
        panel.map.describe(chosen, source)
        return source

    def refresh(self) -> None:
        """Follow a change of any control."""
        if self._is_restoring:
            return
        panel = self.panel
        scenario = None
        problem = ""
        try:
            model = panel.map.model()
            if (source := self._source_for(model)) is not None:
                request = ScenarioRequest(source, panel.map.model_name(), panel.map.measure())
                scenario = Scenario(panel.options.complete(request), model, panel.options.field)
        except InputError as error:
            problem = error.message
        if scenario is not None and not self._is_previewing:
            hide_maps(self.host.project)
        self.scenario = scenario
        self._kept = None
        self._is_previewing = scenario is not None
        panel.problems.say(problem, *(scenario.first_warnings if scenario else ()))
        panel.notes.say(*(scenario.decay.notes if scenario else ()))
        panel.told.say(panel.options.in_force())
        panel.show_assumed(scenario)
        panel.answer.is_real = scenario is not None and scenario.request.source.is_real
        self._remember()
        panel.download_problems.say()
        self._show_offer()
        self._offer_for_rupture()
        panel.keep.setEnabled(scenario is not None)
        panel.sheet.setEnabled(scenario is not None)
        # Learning from reports is slow at first, so the probe then waits for the worker.
        panel.probe.show_scenario(scenario if scenario and not scenario.report_load else None)
        panel.chart.show_scenario(scenario)
        panel.damage.show_scenario(scenario)
        self.tool.source = self.overlay.source = (
            replace(scenario.decay.source, i0=scenario.request.source.i0) if scenario else None
        )
        self.overlay.show_rupture(scenario.decay if scenario else None)
        if not self._source_timer.isActive():
            self._source_timer.start(_WAIT_FOR_PICTURE_MS)
        if scenario is None:
            self._clear_preview()
            panel.places.show_listing(None)
            panel.answer.show_losses(None)
        self._draw()

    @property
    def _source(self) -> Source | None:
        return self.scenario.request.source if self.scenario else None

    def _remember(self) -> None:
        """A whole drag is one step."""
        if not self.tool.is_dragging:
            self._history.record(self._source)
            self.panel.undo.setEnabled(self._history.can_undo(self._source))

    def undo(self) -> None:
        if (earlier := self._history.undo(self._source)) is not None:
            self.panel.options.show_source(earlier)
            self.panel.source.set_source(earlier)

    def keyPressEvent(self, event: Any) -> None:
        if event.matches(QKeySequence.StandardKey.Undo):
            self.undo()
        else:
            super().keyPressEvent(event)

    def _repaint(self) -> None:
        self.overlay.update()

    def _draw(self) -> None:
        if self.scenario is not None and self._is_previewing and self.isVisible():
            self._view = self._view or CanvasView(self.host)
            self.previewer.show(self.scenario, self._view, self.panel.options.sites)

    def _clear_preview(self) -> None:
        self._is_previewing = False
        self.overlay.source = None
        self.previewer.forget()
        self.overlay.clear()

    def _show_listing(self, listing: Listing) -> None:
        self.overlay.marked = None
        if listing.scenario is self.scenario:
            self.panel.probe.show_scenario(listing.scenario)
            self.panel.problems.say(*listing.scenario.warnings)
            if notes := listing.scenario.decay.prepare():
                self.panel.notes.say(*notes, *listing.scenario.decay.notes)
        self.overlay.set_listing(listing)
        self.panel.places.show_listing(listing)

    def show_source(
        self, source: Source | Scenario, model: tuple[str, Model] | None = None
    ) -> None:
        """`model` is a name and the model itself, to use instead of the chosen one."""
        if isinstance(source, Scenario):
            self._restore(source, None)
            return
        if model is not None:
            self.panel.map.set_kept_model(*model)
        self.panel.options.show_source(source)
        self.panel.source.set_source(source)
        self._zoom()

    def _take(self, source: Source, has_size: bool, notes: list[str]) -> None:
        self.show_source(source)
        unsized = "" if has_size else tr("No size came with it, so the size is left as it was.")
        self.panel.told.say(*notes[-2:], unsized, self.panel.options.in_force())

    def _offer(self, source: Source | None) -> None:
        self._offered = source
        if source is not None and self.panel.source.lat.number() is None:
            self._take_offered()

    def _show_offer(self) -> None:
        offered = self._offered
        own = self.scenario and self.scenario.request.source
        if offered is not None:
            name = (offered.name or tr_message(offered.size)).replace("&", "&&")
            self.panel.offer.setText(tr("Use the reports' earthquake: {name}", name=name))
        is_in_use = (
            own
            and offered
            and np.allclose([own.lat, own.lon], [offered.lat, offered.lon], atol=1e-4, rtol=0)
        )
        self.panel.offer.setVisible(offered is not None and not is_in_use)

    def _largest(self) -> float | None:
        """Return the largest magnitude that the traced fault can host, unless it is in use."""
        source = self._source
        if source is None or not source.planes or source.magnitude is None:
            return None
        largest = source.known.largest_on(sum(plane.length_km for plane in source.planes))
        return largest if abs(largest - source.magnitude) > 0.1 + 1e-9 else None

    def _offer_for_rupture(self) -> None:
        self.panel.edit_likely.setVisible(bool(self.scenario and self.scenario.decay.likely))
        largest = self._largest()
        self.panel.largest.setVisible(largest is not None)
        if largest is not None:
            text = tr("Use M {magnitude:.1f}, the most that this fault can host", magnitude=largest)
            self.panel.largest.setText(text)

    def _take_largest(self) -> None:
        self.panel.source.magnitude.set_number(self._largest())

    def _edit_likely(self) -> None:
        if self.scenario and (source := self.scenario.on_likely_rupture):
            self.panel.source.set_source(source)

    def _take_offered(self) -> None:
        if self._offered is not None:
            self.show_source(self._offered)

    def _take_feature(self) -> None:
        self._take(
            *selected_source(self.host.canvas.currentLayer(), self.panel.source.size_given())
        )

    def take_file(self, name: str = "") -> None:
        name = name or QFileDialog.getOpenFileName(self, tr("Open an earthquake or a rupture"))[0]
        size = self.panel.source.size_given()
        options = self.panel.options.read_options()
        if name and is_shakemap(name):
            work = partial(shakemap_from_file, Path(name), options.scale)
            self.keeper.start(tr("Reading"), work, self._take_shakemap)
        elif name and (found := source_from_file(self, name, size, options)):
            source, has_size, notes = found
            self.panel.map.let_go_of_shakemap()
            if self.scenario and self.panel.options.let_go_of_reports(
                self.scenario.request.source, source
            ):
                notes = [*notes, tr("The reports of the last earthquake are no longer used.")]
            self._take(source, has_size, notes)

    def _take_shakemap(self, shakemap: ShakeMap) -> None:
        """Such a map has learnt from the reports already, so they can only be laid over it."""
        if self.scenario is not None:
            self.panel.options.let_go_of_reports(self.scenario.request.source, shakemap.source)
        self.panel.options.learn.setChecked(False)
        self.show_source(shakemap.source, (shakemap.info.name, shakemap))

    # The canvas

    def _view_changed(self) -> None:
        self._view = None
        self._view_timer.start(0)

    def _visibility_changed(self, is_visible: bool) -> None:
        self.overlay.setVisible(is_visible)
        if is_visible:
            self._draw()
        else:
            self.faults.stop()
            self.host.canvas.unsetMapTool(self.tool)

    def _arm_tool(self) -> None:
        is_armed = self.panel.pick.isChecked()
        self.host.canvas.setMapTool(self.tool)
        self.tool.arm(is_armed)
        if is_armed:
            self.host.canvas.setFocus()  # for Enter and Escape

    def _inspect(self, lat: float, lon: float) -> None:
        self.panel.places.select_nearest(lat, lon)
        self.panel.probe.show_point((lat, lon))

    def _probe(self, point: QgsPointXY) -> None:
        if self.isVisible():
            self.panel.probe.show_point(lat_lon(self.host.to_canvas(), point))

    def _mark(self, lat: float, lon: float) -> None:
        self.overlay.marked = lat, lon
        self.overlay.update()
        self.panel.probe.show_point((lat, lon))

    def _go_to(self, lat: float, lon: float) -> None:
        self.panel.source.set_place(lat, lon)
        self._zoom()

    def _zoom(self) -> None:
        if self.scenario is not None:
            grid = self.scenario.grid
            self.host.zoom_to(grid.west, grid.south, grid.east, grid.north)

    def _zoom_if_tiny(self) -> None:
        if self.scenario is None:
            return
        grid = self.scenario.grid
        lon = self.scenario.request.source.lon
        projector = Projector(self.host)
        top, bottom = projector.pixel(grid.north, lon), projector.pixel(grid.south, lon)
        if top is None or bottom is None or (top - bottom).manhattanLength() < _SMALLEST_MAP_PIXELS:
            self._zoom()

    # Kept scenarios

    def keep(self, folder: Any = None, then: Callable[[Kept], object] = lambda kept: None) -> None:
        if self.scenario is None:
            raise InputError("There is no scenario yet.", "Click the map to place an epicentre.")
        options = self.panel.options
        options.check_inputs()
        folder = folder or self.keeper.new_folder(options.folder.path(), self.scenario.title)
        self.keeper.keep(self.scenario, options.sites, folder, then)

    def print_sheet(self) -> None:
        options = self.panel.options
        paper = options.sheet_options()
        three_degrees(paper.degrees)
        finish = partial(
            self.keeper.print_sheet, options=paper, ending=options.ending.currentData()
        )
        self._when_kept(finish)

    def keep_damage(self) -> None:
        tab = self.panel.damage
        paper = self.panel.options.sheet_options()
        impact = tab.impact
        request = tab.request("")
        page = PageOptions(paper.page, paper.orientation)
        if impact is not None:
            self._when_kept(partial(self.keeper.keep_damage, impact, request, page))

    def _when_kept(self, finish: Callable[[Kept], object]) -> None:
        if self._kept is not None and (self._kept.folder / "scenario.json").is_file():
            finish(self._kept)
        else:
            self.keep(then=finish)

    def _task_ended(self, problem: str) -> None:
        self.panel.show_task(None)
        if problem:
            self.panel.problems.say(problem)

    def _was_kept(self, kept: Kept, scenario: Scenario) -> None:
        if scenario is self.scenario:  # the layers take the preview's place
            self._kept = kept
            self._clear_preview()
        elif self._is_previewing:
            hide_maps(self.host.project)

    def _was_printed(self, printed: Printed) -> None:
        self.host.show_printed(printed)
        self._printed = partial(self.host.edit_printed, printed)
        self.panel.edit_sheet.show()

    def _edit_sheet(self) -> None:
        self._printed()

    def _was_compared(self, difference: Difference, table: pd.DataFrame) -> None:
        self._clear_preview()
        self.panel.places.show_difference(difference, table)
        self.panel.tabs.setCurrentWidget(self.panel.places)

    def _list_kept(self, *_: object) -> None:
        self.panel.kept.show_kept([])
        self._attempt(lambda: self.panel.kept.show_kept(read_kept(self.host.project)))

    def _project_saved(self) -> None:
        """Its scenarios may have been copied to lie beside it."""
        self._list_kept()
        if self._kept is not None:
            entries = read_kept(self.host.project)
            self._kept = next((k for k in entries if k.layer_id == self._kept.layer_id), None)

    def _project_cleared(self) -> None:
        self.panel.kept.show_kept([])
        self.panel.source.reset()
        self.panel.options.reset()
        self._history.clear()
        self._remember()
        self.panel.edit_sheet.hide()

    def _reopen(self) -> None:
        (kept,) = self.panel.kept.selected()
        scenario = kept.scenario()
        has_sites = scenario.request.sites and (kept.folder / "sites.csv").is_file()
        self._restore(scenario, kept_sites(kept.folder) if has_sites else None)

    def _restore(self, scenario: Scenario, sites: SiteList | None) -> None:
        panel = self.panel
        self._is_restoring = True
        try:
            panel.map.set_kept_model(scenario.request.model, scenario.model)
            panel.map.set_measure(scenario.request.measure)
            panel.options.restore(scenario, sites)
            panel.source.set_source(scenario.request.source)
        finally:
            self._is_restoring = False
        self.refresh()
        self._zoom()

    def _replace(self) -> None:
        self.keep(self.panel.kept.selected()[0].folder)

    def _compare(self) -> None:
        self.keeper.compare(*self.panel.kept.selected())

    def _remove(self) -> None:
        for kept in self.panel.kept.selected():
            self.keeper.forget(kept)
        self._list_kept()
        self.refresh()
