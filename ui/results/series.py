"""A series of scenarios: a folder for each, one PDF with a page for each, and their losses."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
from qgis.core import QgsProject

from ...core.formats.sites import SiteList
from ...core.impact.losses import kept_losses
from ...core.models.model_file import load_model
from ...core.scenarios.folder import scenario_folder
from ...core.scenarios.scenario import Scenario, ScenarioRequest
from ...core.settings.maps import SheetOptions
from ...core.source import Source
from ...core.support.errors import InputError
from ...core.support.files import folder_name, write_csv
from ...core.support.guards import check_not_input
from ...core.support.jobs import in_order
from ...core.support.messages import Message, headed
from ...core.support.progress import SILENT, Progress
from ...core.support.result_folder import has_our_mark, not_ours
from ...core.support.staging import Staging
from ..files.gui_thread import in_steps, on_gui_thread
from ..files.population import with_population
from ..sheets.export import PdfBook
from ..sheets.scenario import using_own_sheet
from .scenario import finish_folder, renewing, write_data


def write_series(
    request: ScenarioRequest,
    sources: Sequence[Source],
    sites: SiteList | None,
    folder: Path,
    sheet: SheetOptions,
    progress: Progress = SILENT,
    project: QgsProject | None = None,
    overwrite: bool = False,
    inputs: Sequence[str] = (),
) -> tuple[Path, Sequence[str]]:
    """Return the PDF and the warnings. The visible layers of `project` are the base map.

    Each scenario's folder is replaced as a whole, and the PDF only when every page is made.
    """
    model = load_model(request.model)
    scenarios = []
    for number, source in enumerate(sources, start=1):
        try:
            scenarios.append(Scenario(replace(request, source=source), model))
        except InputError as error:
            raise error.at(
                Message(
                    "Source {number} ({name})", number=number, name=source.name or source.position
                )
            ) from None
    folders = [
        folder / f"{number:03d}-{folder_name(scenario.title)}"
        for number, scenario in enumerate(scenarios, start=1)
    ]
    results = [
        scenario_folder(own, each, inputs, overwrite) for each, own in zip(scenarios, folders)
    ]
    for result in results:
        result.check()
    pdf = folder / "series.pdf"
    table = folder / "series-losses.csv"
    check_not_input([pdf, table], inputs)
    for path in (pdf, table):
        if os.path.lexists(path) and not (path.is_file() and has_our_mark(path)):
            raise not_ours(folder, [path.name])
    with Staging(folder) as staging, ExitStack() as stack:
        jobs = [(each, sites, staging.path / own.name) for each, own in zip(scenarios, folders)]
        written = stack.enter_context(closing(in_order(_write, jobs, progress.quiet)))
        book = on_gui_thread(partial(PdfBook, staging.path / "series.pdf", folder.name), progress)
        try:
            for number, places in enumerate(written):
                part = progress.part(number / len(jobs), (number + 1) / len(jobs))
                scenario = scenarios[number]
                own = folders[number]
                release = renewing(project, scenario, own)

                with Staging(own) as own_staging:
                    own_staging.path.rmdir()
                    (staging.path / own.name).rename(own_staging.path)
                    finish_folder(
                        scenario,
                        places,
                        own_staging,
                        results[number],
                        part.part(0, 0.3),
                        before_replacing=release,
                    )
                in_steps(using_own_sheet(book.adding, scenario, own, sheet, project), part)
        finally:
            on_gui_thread(book.close, progress, always=True)  # where its painter was begun
        book.check()
        rows = [
            {"folder": own.name, "title": each.title, **kept_losses(each, own).to_row()}
            for each, own in zip(scenarios, folders)
        ]
        write_csv(staging.path / table.name, pd.DataFrame(rows))
        staging.commit()
    warnings = [headed(each.title, warning) for each in scenarios for warning in each.warnings]
    return pdf, warnings


def _write(job: tuple[Scenario, SiteList | None, Path], progress: Progress) -> SiteList:
    scenario, sites, folder = job
    sites = with_population(scenario, sites or scenario.towns())
    write_data(scenario, sites, folder, progress)
    return sites
