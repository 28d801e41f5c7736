"""Writing a scenario's folder. The dock, Processing and the command line all come here."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from qgis.core import QgsPrintLayout, QgsProject

from ...core.forecast import Forecast
from ...core.formats.sites import SiteList
from ...core.geography.clipping import lines_cut_at_180
from ...core.impact.losses import LEFT_OUT, estimate_losses
from ...core.intensity import degree_names
from ...core.observations import SIZE_COLUMNS
from ...core.scenarios.folder import scenario_folder, write_tables
from ...core.scenarios.footprint import footprint
from ...core.scenarios.isoseismals import CONTOURED_CELLS
from ...core.scenarios.scenario import Scenario
from ...core.settings.maps import SheetOptions
from ...core.support.arrays import Array
from ...core.support.jobs import in_order
from ...core.support.progress import SILENT, Progress
from ...core.support.result_folder import ResultFolder
from ...core.support.staging import Staging
from ..charts.loss_words import losses_summary
from ..files.committing import BeforeReplacing, commit_within
from ..files.gdal_errors import on_staged_files
from ..files.geopackage import Features, write_geopackage
from ..files.gui_thread import Steps, in_steps, on_gui_thread
from ..files.population import census_with, with_population
from ..files.rasters import EXCEEDANCE_BANDS, Cells, RasterFile, write_rasters
from ..layers.base_map import write_base
from ..layers.places import site_features
from ..layers.project import blank_styles, own_project, write_project
from ..layers.releasing import released
from ..layers.scenario import QUANTILES, ScenarioLayers, scenario_view
from ..sheets.arrangement import options_of
from ..sheets.export import export_map_picture, exporting
from ..sheets.scenario import drawing_sheet, scenario_sheet
from .printing import PROJECT_SECONDS, SHEET_SECONDS

# The steps from 0 to 1 of a chance in a raster. Single precision has the first many near 1.
# A map that is not round has a value of its own in each cell, and takes the second.
_ROUND_STEPS, _OTHER_STEPS = 2.0**24, 2.0**20
_STRIP_CELLS = 100_000  # of a raster that is too large to be forecast whole


class _Seconds(NamedTuple):
    """About how long the data take, for an even bar. The rasters are written beside the rest."""

    learning: float
    rasters: float
    rest: float

    @classmethod
    def of(cls, scenario: Scenario) -> _Seconds:
        millions = scenario.grid.size / 1e6
        if not (share := scenario.report_load):
            return cls(0, millions * (0.25 if scenario.decay.is_radial else 0.6), 0.2)
        return cls(scenario.decay.seconds_to_prepare, 0.1 + (1 + share) * millions, 0.3 + share / 2)

    @property
    def of_data(self) -> float:
        return self.learning + max(self.rasters, self.rest)


def write_scenario(
    scenario: Scenario,
    sites: SiteList,
    folder: str | Path | ResultFolder,
    progress: Progress = SILENT,
    prints: Sequence[str] = (),
    sheet: SheetOptions | None = None,
    before_replacing: BeforeReplacing | None = None,
) -> tuple[str, ...]:
    """Write all the files or none, and return what to tell the user about the sites.

    `prints` names extra files: "map.png", or "sheet" with the ending .pdf, .png or .svg.
    """
    result = folder if isinstance(folder, ResultFolder) else scenario_folder(folder, scenario)
    result.check(prints)
    counting, writing, finishing = progress.parts(
        0.5 * bool(scenario.request.population),
        _Seconds.of(scenario).of_data,
        PROJECT_SECONDS + SHEET_SECONDS * len(prints),
    )
    if sites.residents is None:
        sites = with_population(scenario, sites, counting)
    with Staging(result.path) as staging:
        notes = write_data(scenario, sites, staging.path, writing)
        finish_folder(
            scenario,
            sites,
            staging,
            result,
            finishing,
            prints,
            sheet,
            before_replacing,
        )
    return notes


def renewing(project: QgsProject | None, scenario: Scenario, folder: Path) -> BeforeReplacing:
    """For a project that may show an earlier scenario of this folder, in layers and on sheets."""

    def renew(layouts: list[QgsPrintLayout]) -> None:
        layers = ScenarioLayers.in_project(scenario, folder, project)
        for layout in layouts:
            if (options := options_of(layout)) is not None:
                scenario_sheet(project, layers, SheetOptions(**options), into=layout)

    return lambda: released(project, scenario_folder(folder).paths, renew)


def write_data(
    scenario: Scenario, sites: SiteList, folder: Path, progress: Progress
) -> tuple[str, ...]:
    """The tables, rasters and GeoPackage, which any thread may write."""
    is_whole = scenario.grid.size <= CONTOURED_CELLS
    cells = Cells(
        scenario.grid, scenario.request.crs, CONTOURED_CELLS if is_whole else _STRIP_CELLS
    )
    seconds = _Seconds.of(scenario)
    learning, writing = progress.parts(seconds.learning, seconds.of_data - seconds.learning)
    folder.mkdir(parents=True, exist_ok=True)
    notes: list[str] = []
    layers: dict[str, Features] = {}

    def write_places(part: Progress) -> None:
        table, said = write_tables(scenario, sites, folder)
        losses = estimate_losses(scenario, census_with(scenario.request.population, part))
        losses.write(folder)
        summary = losses_summary(losses, scenario.request.source.is_real)
        notes.extend([*said, *summary, losses.who_is_counted, LEFT_OUT])
        layers["sites"] = site_features(sites, table, scenario.at_sites(sites).mean)
        if (residuals := scenario.residuals()) is not None:
            layers["residuals"] = Features.of_points("residuals", residuals)

    def write_maps(part: Progress) -> None:
        with scenario.sharing_forecast():
            zones = beside.submit(_zones, scenario)
            _write_rasters(scenario, cells, folder, part)
            layers["zones"] = zones.result()

    with ThreadPoolExecutor(1, "isoseist") as beside:
        base_map = beside.submit(write_base, folder, scenario_view(scenario))
        scenario.decay.prepare(learning)
        steps = write_maps, write_places
        costs = seconds.rasters, seconds.rest
        list(in_order(lambda step, part: step(part), steps, writing, costs=costs))
        ordered = [layers.pop("sites"), layers.pop("zones"), *source_features(scenario)]
        features = [*ordered, *layers.values()]
        write_geopackage(folder / "scenario.gpkg", features, writing.part(1, 1))
        base_map.result()
    return tuple(notes)


def finish_folder(
    scenario: Scenario,
    sites: SiteList,
    staging: Staging,
    result: ResultFolder,
    progress: Progress,
    prints: Sequence[str] = (),
    sheet: SheetOptions | None = None,
    before_replacing: BeforeReplacing | None = None,
) -> None:
    """Add the styles, the project and the prints to staged data, and put all in place."""
    progress(0)
    options = sheet or SheetOptions()
    steps = _writing_project(scenario, sites, staging.path, prints, options, progress)
    in_steps(on_staged_files(steps), progress)
    progress(1)
    on_gui_thread(
        partial(commit_within, before_replacing, partial(result.commit, staging)), progress
    )


def _rounded(probabilities: Array, count: float) -> Array:
    """Return them in single precision, each at the nearest of `count` even steps.

    Finer digits mean nothing, and would be much of the work of compressing a raster.
    """
    steps = np.multiply(probabilities, count, dtype=np.float32)
    np.rint(steps, out=steps)
    steps *= 1 / count
    return steps


def _write_rasters(scenario: Scenario, cells: Cells, folder: Path, progress: Progress) -> None:
    measure = scenario.request.measure.in_degrees
    info = scenario.model.info
    is_radial = scenario.decay.is_radial
    steps = _ROUND_STEPS if is_radial else _OTHER_STEPS

    def exceedance(forecast: Forecast) -> Array:
        return forecast.bands(lambda f: _rounded(f.exceedance, steps))

    def quantiles(forecast: Forecast) -> Array:
        return forecast.bands(lambda f: np.stack([each.of(f) for each in QUANTILES], axis=-1))

    files = [
        RasterFile("intensity.tif", [measure.title], lambda f: measure.of(f)[..., None], True),
        RasterFile(
            "exceedance.tif", EXCEEDANCE_BANDS, exceedance, repeats=is_radial, is_rounded=True
        ),
        RasterFile("quantiles.tif", [quantile.title for quantile in QUANTILES], quantiles, True),
    ]
    metadata = {"SCENARIO": scenario.title, "MODEL": info.name, "INTENSITY_SCALE": info.scale}
    write_rasters(folder, cells, files, scenario.forecast, metadata, progress)


def _zones(scenario: Scenario) -> Features:
    zones = scenario.isoseismals
    names = degree_names(range(1, 13), scenario.model.end_degrees)
    table = pd.DataFrame(
        {
            "degree": [zone.degree for zone in zones],
            "intensity": [names[zone.degree] for zone in zones],
            "area_km2": [round(zone.area_km2, 3) for zone in zones],
            "outer_km": np.array([zone.outer_km for zone in zones], dtype=float).round(3),
        }
    )
    return Features("isoseismals", "polygon", [zone.zone.wkb for zone in zones], table)


def source_features(scenario: Scenario) -> list[Features]:
    source = scenario.decay.source
    rupture = scenario.decay.source.rupture
    values = {name: getattr(source, name) for name in ("lat", "lon", *SIZE_COLUMNS)}
    if rupture is not None:
        values.update(strike=rupture.strike, length_km=rupture.length_km)
    table = pd.DataFrame([values], dtype=float)
    table.insert(0, "name", scenario.title)
    table["model"], table["scale"] = scenario.model.info.name, scenario.model.info.scale
    layers = [Features.of_points("source", table)]
    drawn = footprint(scenario.decay)
    if drawn.lines:
        layers.append(Features("rupture", "line", [lines_cut_at_180(drawn.lines).wkb], table))
    if drawn.areas:
        layers.append(Features("projection", "polygon", [drawn.polygons.wkb], table))
    return layers


def _writing_project(
    scenario: Scenario,
    sites: SiteList,
    folder: Path,
    prints: Sequence[str],
    sheet: SheetOptions,
    progress: Progress,
) -> Steps[None]:
    opening, printing = progress.parts(PROJECT_SECONDS, SHEET_SECONDS * len(prints))
    blank_styles(folder)
    view = scenario_view(scenario)
    layers = ScenarioLayers(scenario, folder)
    with own_project(layers.result, view, folder) as project:
        opening(0.5)
        yield None
        layers.save_styles(sites)
        printing(0.1)
        sheets = [name for name in prints if name != "map.png"]
        if sheets:
            layout = yield from drawing_sheet(project, layers, sheet)
            for number, name in enumerate(sheets):
                printing((number + 0.6) / len(prints))
                yield from exporting(layout, folder / name)
        if "map.png" in prints:
            printing(1 - 0.5 / len(prints))
            export_map_picture(project, view, folder / "map.png")
        yield None
        write_project(project, folder / "scenario.qgz")
