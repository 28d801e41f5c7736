"""Writing a damage estimate's folder. The explorer, Processing and the command line come here."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import numpy as np
from qgis.core import QgsPrintLayout, QgsProject

from ...core.geography.cells import centres, gathered_sites
from ...core.geography.grid import Grid
from ...core.impact.estimate import Impact
from ...core.impact.folder import ImpactRequest, impact_folder, write_tables
from ...core.measure import Measure
from ...core.scenarios.scenario import Scenario
from ...core.settings.maps import PageOptions
from ...core.support.progress import SILENT, Progress
from ...core.support.result_folder import ResultFolder
from ...core.support.staging import Staging
from ..files.committing import BeforeReplacing, commit_within
from ..files.gdal_errors import on_staged_files
from ..files.geopackage import Features, write_geopackage
from ..files.gui_thread import Steps, in_steps, on_gui_thread
from ..files.rasters import WGS84, Cells, RasterFile, write_rasters
from ..layers.base_map import write_base
from ..layers.frames import View
from ..layers.impact import SHAKING, ImpactLayers, impact_view, is_drawn
from ..layers.project import own_project, write_project
from ..layers.releasing import released
from ..sheets.arrangement import options_of
from ..sheets.export import exporting
from ..sheets.impact import impact_sheet
from .printing import PROJECT_SECONDS, SHEET_SECONDS
from .scenario import source_features

_MOST_DRAWN = 20_000  # more sites than this are gathered on the map


def write_impact(
    impact: Impact,
    request: ImpactRequest,
    result: ResultFolder,
    progress: Progress = SILENT,
    sheet: PageOptions | None = None,
    before_replacing: BeforeReplacing | None = None,
) -> None:
    """Write all the files or none, with `sheet.pdf` if there is a `sheet`."""
    result.check(["sheet.pdf"] * (sheet is not None))
    view = impact_view(impact)
    thousands = len(impact.means) / 1000
    tabling, packing, finishing = progress.parts(
        0.1 + thousands / 60,
        0.3 + min(thousands / 20, 1),
        PROJECT_SECONDS + SHEET_SECONDS * (sheet is not None),
    )
    with Staging(result.path) as staging:
        write_tables(impact, request, staging.path, tabling)
        write_geopackage(staging.path / "impact.gpkg", _features(impact), packing.part(0.2, 0.9))
        write_base(staging.path, view.squared(), margin=1.6)
        if isinstance(impact.shaking, Scenario):
            _write_shaking(impact.shaking, view.squared(), staging.path, progress.quiet)

        def writing_project_and_sheet() -> Steps[None]:
            layers = ImpactLayers(impact, staging.path)
            with own_project(layers.result, view, staging.path) as project:
                layers.save_styles()
                yield None
                if sheet is not None:
                    layout = impact_sheet(project, layers, sheet)
                    finishing(0.6)
                    yield from exporting(layout, staging.path / "sheet.pdf")
                write_project(project, staging.path / "impact.qgz")

        finishing(0)
        in_steps(on_staged_files(writing_project_and_sheet()), progress)
        on_gui_thread(
            partial(commit_within, before_replacing, partial(result.commit, staging)), progress
        )


def renewing_impact(project: QgsProject | None, impact: Impact, folder: Path) -> BeforeReplacing:
    """For a project that may show an earlier estimate of this folder, in layers and on sheets."""

    def renew(layouts: list[QgsPrintLayout]) -> None:
        ImpactLayers(impact, folder).result.add_to(project)
        for layout in layouts:
            if (options := options_of(layout)) is not None:
                impact_sheet(project, ImpactLayers(impact, folder), PageOptions(**options), layout)

    return lambda: released(project, impact_folder(folder).paths, renew)


def _write_shaking(scenario: Scenario, view: View, folder: Path, progress: Progress) -> None:
    """Write the most probable degree over all that the damage page can show."""
    (lat,), (lon,) = view.degrees([view.extent.center().x()], [view.extent.center().y()])
    grid = Grid.around(lat, lon, view.width_km, view.width_km / 250)
    mode = Measure()
    file = RasterFile(SHAKING, [mode.title], lambda forecast: mode.of(forecast)[..., None], True)
    metadata = {"INTENSITY_SCALE": scenario.model.info.scale}
    write_rasters(folder, Cells(grid, WGS84), [file], scenario.forecast, metadata, progress)


def _features(impact: Impact) -> list[Features]:
    points = impact.exposure.places.points
    spread = impact.exposure.places.spread
    if spread is not None and len(impact.exposure.buildings) <= _MOST_DRAWN:
        site = spread.site
    else:
        site = gathered_sites(points, 0.002, _MOST_DRAWN)
    at = centres(site, points)
    zones = impact.zone_table()
    drawn = np.unique(site[is_drawn(impact)])
    layers = [
        Features.points("sites", at.lat[drawn], at.lon[drawn], impact.by_group(site).iloc[drawn]),
        Features.of_points("zones", zones),
    ]
    if shapes := impact.zones.shapes:
        outlines = [None if shape is None or shape.is_empty else shape.wkb for shape in shapes]
        layers[1] = Features("zones", "polygon", outlines, zones)
    return layers + (
        source_features(impact.shaking)[:1] if isinstance(impact.shaking, Scenario) else []
    )
