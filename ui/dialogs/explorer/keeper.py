"""Turns scenarios into files, layers, sheets and difference maps in the user's project."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsPrintLayout
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ....core.formats.sites import SiteList
from ....core.impact.estimate import Impact
from ....core.impact.folder import ImpactRequest, impact_folder
from ....core.scenarios.difference import Difference
from ....core.scenarios.folder import kept_sites, scenario_folder
from ....core.scenarios.scenario import Scenario
from ....core.settings.maps import PageOptions, SheetOptions
from ....core.support.files import folder_name, unused
from ....core.support.language import tr, tr_message
from ....core.support.messages import Message, sentences
from ....core.support.progress import Progress
from ...files.gui_thread import Steps, in_steps
from ...layers.difference import difference_files, difference_layers, write_difference
from ...layers.impact import ImpactLayers
from ...layers.releasing import release_files, released
from ...layers.scenario import ScenarioLayers
from ...results.impact import write_impact
from ...results.printing import print_drawn, print_into
from ...results.scenario import renewing, write_scenario
from ...sheets.impact import impact_sheet
from ...sheets.scenario import drawing_sheet
from ..host import Host
from ..tasks import Task, explained
from .kept_store import Kept, read_kept, write_kept


class Keeper(QObject):
    """One task at a time."""

    started = pyqtSignal(object)
    ended = pyqtSignal(str)  # with what went wrong, if anything
    kept = pyqtSignal(object, object)  # the Kept entry and its Scenario
    printed = pyqtSignal(object)
    compared = pyqtSignal(object, object)  # the Difference and its table

    def __init__(self, host: Host) -> None:
        super().__init__()
        self._host = host
        self.task: Task | None = None

    def start(self, title: str, work: Callable[[Progress], Any], finish: Callable) -> None:
        def on_result(result: Any) -> None:
            self.task = None
            self.ended.emit("")
            finish(result)

        def on_failure(error: BaseException | None) -> None:
            self.task = None
            self.ended.emit(tr("Cancelled.") if error is None else explained(error))

        if self.task is None:
            self.task = Task(title, work, on_result, on_failure)
            self.started.emit(self.task)
            self._host.tasks.start(self.task)

    def cancel(self) -> None:
        if self.task is not None:
            self.task.cancel()

    def keep(
        self,
        scenario: Scenario,
        sites: SiteList | None,
        folder: Path,
        then: Callable[[Kept], object] = lambda kept: None,
    ) -> None:
        """Write into `folder`, replacing any scenario that is there, and add the layers."""
        project = self._host.project
        read_kept(project)  # a list that cannot be read must not be written over

        result = scenario_folder(folder, scenario, overwrite=True)
        if not self._host.may_replace(result):
            return

        def release() -> Any:
            # The layers that are about to go may be all that knows where a moved folder is.
            write_kept(project, read_kept(project))
            return renewing(project, scenario, folder)()

        def work(progress: Progress) -> tuple[dict[str, Any], tuple[str, ...]]:
            places = sites or scenario.towns()
            notes = write_scenario(scenario, places, result, progress, before_replacing=release)
            return scenario.to_json(places), notes

        def finish(written: tuple[dict[str, Any], tuple[str, ...]]) -> None:
            content, notes = written
            self._host.show(ScenarioLayers(scenario, folder).result)
            layers = ScenarioLayers.in_project(scenario, folder, project)
            kept = self._record(Kept(folder.resolve(), layers.source.id(), content))
            self._host.tell(tr_message(sentences(*notes, Message("Kept in"))), folder)
            self.kept.emit(kept, scenario)
            self._host.kept_changed()
            then(kept)

        self.start(tr("Keeping the scenario"), work, finish)

    def new_folder(self, parent: Path | None, title: str) -> Path:
        return unused((parent or self._host.results_folder()) / folder_name(title))

    def _record(self, kept: Kept) -> Kept:
        entries = read_kept(self._host.project)
        others = [each for each in entries if each.folder.resolve() != kept.folder]
        place = next((n for n, each in enumerate(entries) if each not in others), len(others))
        write_kept(self._host.project, [*others[:place], kept, *others[place:]])
        return kept

    def forget(self, kept: Kept) -> None:
        """Take it out of the project. Its files stay."""
        project = self._host.project
        others = [each for each in read_kept(project) if each.folder != kept.folder]
        release_files(project, scenario_folder(kept.folder).paths)
        write_kept(project, others)

    def print_sheet(self, kept: Kept, options: SheetOptions, ending: str) -> None:
        """Make a layout of the kept layers, and export it beside them."""

        def work(progress: Progress) -> Any:
            scenario = kept.scenario()
            scenario.decay.prepare(progress.part(0, 0.2))

            def drawing() -> Steps[QgsPrintLayout]:
                layers = ScenarioLayers.in_project(scenario, kept.folder, self._host.project)
                self._record(replace(kept, layer_id=layers.source.id()))
                return (yield from drawing_sheet(self._host.project, layers, options))

            layout = in_steps(drawing(), progress)
            return print_drawn(scenario_folder(kept.folder), layout, ending, progress.part(0.5, 1))

        self.start(tr("Printing"), work, self.printed.emit)

    def keep_damage(
        self, impact: Impact, request: ImpactRequest, page: PageOptions, kept: Kept
    ) -> None:
        """Write it beside its scenario's folder, add its layers, and print its page."""
        folder = unused(kept.folder.with_name(f"{kept.folder.name}-damage"))
        request = replace(request, shaking=str(kept.folder))
        result = impact_folder(folder, request)
        project = self._host.project

        def draw() -> QgsPrintLayout:
            self._host.show(ImpactLayers(impact, folder).result)
            return impact_sheet(project, ImpactLayers(impact, folder), page)

        def work(progress: Progress) -> Any:
            write_impact(impact, request, result, progress.part(0, 0.6))
            return print_into(result, draw, ".pdf", progress.part(0.6, 1))

        self.start(tr("Printing"), work, self.printed.emit)

    def compare(self, first: Kept, second: Kept) -> None:
        difference = Difference(first.scenario(), second.scenario())
        result = scenario_folder(second.folder)
        own = result.own_files()
        names = (f"minus-{first.folder.name}{f'-{n}' * (n > 1)}.tif" for n in range(1, 10**6))
        path = next(
            second.folder / name
            for name in names
            if not any(
                own.get(f.name, True) and f.exists() for f in difference_files(second.folder / name)
            )
        )
        release = partial(released, self._host.project, difference_files(path))

        def work(progress: Progress) -> Any:
            sites = kept_sites(second.folder) if difference.second.request.sites else None
            return write_difference(difference, path, progress, release, sites)

        def finish(table: Any) -> None:
            result.adopt(difference_files(path))
            self._host.show(difference_layers(difference, path))
            self.compared.emit(difference, table)

        self.start(tr("Comparing the scenarios"), work, finish)
