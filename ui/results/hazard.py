"""Writing a hazard map's folder. The dialog, Processing and the command line all come here."""

from __future__ import annotations

from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from qgis.core import QgsPrintLayout, QgsProject

from ...core.formats.sites import SiteList
from ...core.hazard.curves import HazardCurves
from ...core.hazard.folder import CHART, hazard_folder, kept_places, write_tables
from ...core.hazard.preparation import AnyHazard
from ...core.hazard.rates import Places
from ...core.hazard.recurrence.fit import Recurrence
from ...core.hazard.source_study import SourceHazard
from ...core.hazard.study import Hazard
from ...core.intensity import ROMAN
from ...core.settings.maps import PageOptions
from ...core.support.progress import SILENT, Progress
from ...core.support.result_folder import ResultFolder
from ...core.support.staging import Staging
from ..files.committing import BeforeReplacing, commit_within
from ..files.gdal_errors import on_staged_files
from ..files.geopackage import Features, write_geopackage
from ..files.gui_thread import Steps, in_steps, on_gui_thread
from ..files.rasters import EXCEEDANCE_BANDS, Cells, RasterFile, write_rasters
from ..layers.base_map import write_base
from ..layers.hazard import HazardLayers, hazard_view, intensity_title
from ..layers.places import site_features
from ..layers.project import blank_styles, own_project, write_project
from ..layers.releasing import released
from ..layers.seismic_sources import source_features
from ..sheets.arrangement import options_of
from ..sheets.export import exporting
from ..sheets.hazard import hazard_sheet
from .printing import PROJECT_SECONDS, SHEET_SECONDS


def write_hazard(
    hazard: AnyHazard,
    sites: SiteList,
    folder: str | Path | ResultFolder,
    progress: Progress = SILENT,
    sheet: PageOptions | None = None,
    executor: Executor | None = None,
    before_replacing: BeforeReplacing | None = None,
) -> HazardCurves:
    """Write all the files or none, with `sheet.pdf` if there is a `sheet`; return the sites'."""
    result = folder if isinstance(folder, ResultFolder) else hazard_folder(folder, hazard)
    cells = Cells(hazard.grid, hazard.request.crs)
    recurrence = hazard.recurrence if isinstance(hazard, SourceHazard) else None
    result.check(["sheet.pdf"] * (sheet is not None) + [CHART] * (recurrence is not None))
    preparing, at_places, on_grid, packing, finishing = progress.parts(
        *_seconds(hazard, sites), PROJECT_SECONDS + SHEET_SECONDS * (sheet is not None)
    )
    with Staging(result.path) as staging, ThreadPoolExecutor(1, "isoseist") as beside:
        # The tables keep only one core busy, so the base map is made meanwhile.
        base_map = beside.submit(write_base, staging.path, hazard_view(hazard))
        hazard.prepare(preparing, executor)
        curves = hazard.at_sites(
            sites, at_places.part(0, 0.6 if isinstance(hazard, Hazard) else 1), executor
        )
        table = write_tables(hazard, sites, curves, staging.path)
        degrees = _write_rasters(hazard, cells, staging.path, on_grid, executor)
        at_sites = curves.intensity(hazard.settings.probability)
        features = [site_features(sites, table, at_sites.astype(float))]
        if hazard.events is not None:
            features.append(Features.of_points("earthquakes", hazard.events.reset_index()))
        if isinstance(hazard, SourceHazard):
            features += source_features(hazard.sources)
        write_geopackage(staging.path / "hazard.gpkg", features, packing.part(0, 0.5))
        base_map.result()

        def writing_project_and_sheet() -> Steps[None]:
            if recurrence is not None:
                _write_chart(recurrence, staging.path / CHART)
            blank_styles(staging.path)
            layers = HazardLayers(hazard, staging.path)
            with own_project(layers.result, hazard_view(hazard), staging.path) as project:
                layers.save_styles(sites.sites, degrees | set(at_sites.tolist()))
                yield None
                if sheet is not None:
                    layout = hazard_sheet(project, layers, sites, curves, sheet)
                    finishing(0.6)
                    yield from exporting(layout, staging.path / "sheet.pdf")
                write_project(project, staging.path / "hazard.qgz")

        finishing(0)
        in_steps(on_staged_files(writing_project_and_sheet()), progress)
        finishing(1)
        on_gui_thread(
            partial(commit_within, before_replacing, partial(result.commit, staging)), progress
        )
    return curves


def _write_chart(recurrence: Recurrence, path: Path) -> None:
    from ..charts.hazard import recurrence_chart  # matplotlib is slow to import
    from ..charts.report import png_of

    path.write_bytes(png_of(partial(recurrence_chart, recurrence=recurrence)))


def _seconds(hazard: AnyHazard, sites: SiteList) -> tuple[float, float, float, float]:
    """About how long the tables, the sites, the grid and the layers take, for an even bar."""
    places = len(sites.points) / 10_000
    if isinstance(hazard, SourceHazard):
        tiles = len(hazard.tiles) / 100
        passes = 1 if hazard.recurrence is None else 2
        on_grid = tiles * (2 + hazard.grid.size / 250_000) * (100 if hazard.settings.exact else 1)
        return 0.2 * tiles, passes * tiles * (1.5 + places), on_grid, 0.3 + 0.3 * places
    events = len(hazard.events) / 1000
    on_grid = (0.2 + hazard.grid.size / 400_000) * (0.3 + events / 2)
    is_exact = hazard.settings.exact
    return (
        0.6 * events,
        places * (0.2 + events / 5),
        on_grid * (100 if is_exact else 1),
        0.3 + 0.3 * places,
    )


def renewing_hazard(project: QgsProject | None, hazard: AnyHazard, folder: Path) -> BeforeReplacing:
    """For a project that may show an earlier map of this folder, in layers and on sheets."""

    def renew(layouts: list[QgsPrintLayout]) -> None:
        layers = HazardLayers.in_project(hazard, folder, project)
        for layout in layouts:
            if (options := options_of(layout)) is not None:
                hazard_sheet(project, layers, *kept_places(folder), PageOptions(**options), layout)

    return lambda: released(project, hazard_folder(folder).paths, renew)


def _write_rasters(
    hazard: AnyHazard, cells: Cells, folder: Path, progress: Progress, executor: Executor | None
) -> set[int]:
    """Return the degrees that the map has."""
    degrees: set[int] = set()
    done = 0
    total = cells.rows * cells.columns

    def compute(where: Places) -> HazardCurves:
        nonlocal done
        start = done
        done = done + where.size
        curves = hazard.curves(where, progress.part(start / total, done / total), executor)
        return replace(curves, rates=curves.rates.astype(np.float32))  # as the files have them

    def intensity(curves: HazardCurves) -> np.ndarray:
        values = curves.intensity(hazard.settings.probability)
        degrees.update(np.unique(values).tolist())
        return values[..., None]

    periods = [f"Return period of I >= {numeral}, years" for numeral in ROMAN]
    files = [
        RasterFile("hazard.tif", EXCEEDANCE_BANDS, lambda curves: curves.exceedance),
        RasterFile("intensity.tif", [intensity_title(hazard)], intensity, True),
        RasterFile("return_period.tif", periods, lambda curves: curves.return_periods),
    ]
    info = hazard.model.info
    years = f"{hazard.settings.years:g}"
    metadata = {"MODEL": info.name, "INTENSITY_SCALE": info.scale, "EXPOSURE_YEARS": years}
    write_rasters(folder, cells, files, compute, metadata, progress)
    return degrees
