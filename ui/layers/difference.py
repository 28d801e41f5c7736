"""The difference between two scenarios: a raster, its places, and their table."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from ...core.formats.sites import SiteList
from ...core.geography.sites import Sites
from ...core.scenarios.difference import Difference
from ...core.support.files import write_csv
from ...core.support.language import tr
from ...core.support.progress import Progress
from ...core.support.staging import Staging
from ..charts.palette import PROBABILITY_DIFFERENCE_STEPS, WHOLE_DIFFERENCE_STEPS
from ..files.committing import BeforeReplacing, commit_within
from ..files.gdal_errors import without_write_ahead_log
from ..files.geopackage import write_geopackage
from ..files.gui_thread import on_gui_thread
from ..files.rasters import Cells, RasterFile, write_rasters
from . import styles
from .groups import ResultLayers, open_raster, open_vector
from .places import site_features


def difference_files(path: Path) -> list[Path]:
    return [path.with_suffix(ending) for ending in (".tif", ".qml", ".gpkg", ".csv")]


def write_difference(
    difference: Difference,
    path: Path,
    progress: Progress,
    before_replacing: BeforeReplacing,
    sites: SiteList | None = None,
) -> pd.DataFrame:
    """Write the `difference_files`, and return the table."""
    file = RasterFile(path.name, [_title(difference)], lambda values: values[..., None])
    is_probability = difference.measure.is_probability
    table = difference.table(sites)
    steps = PROBABILITY_DIFFERENCE_STEPS if is_probability else WHOLE_DIFFERENCE_STEPS
    with Staging(path.parent) as staging:
        staged, _, package, text = difference_files(staging.path / path.name)
        write_rasters(
            staging.path, Cells(difference.grid), [file], difference.at, {}, progress.part(0, 0.8)
        )
        write_csv(text, table)
        places = Sites(table["lat"], table["lon"], table, {"population": "population"})
        features = site_features(
            SiteList(places, table), table, table["difference"].abs().to_numpy()
        )
        write_geopackage(package, [features], progress.part(0.8, 1))

        @without_write_ahead_log()
        def save_styles() -> None:
            points, raster = difference_layers(difference, staged).shown
            styles.style_stepped_raster(raster, steps)
            styles.style_stepped_points(points, "difference", steps, "population")
            styles.label_places(points, "place")
            for layer in (points, raster):
                styles.save_style(layer)

        on_gui_thread(save_styles, progress)
        on_gui_thread(lambda: commit_within(before_replacing, staging.commit), progress)
    return table


def difference_layers(difference: Difference, path: Path) -> ResultLayers:
    places = open_vector(path.with_suffix(".gpkg"), "sites", tr("Places"))
    return ResultLayers(_title(difference), [places, open_raster(path, difference.measure.title)])


def _title(difference: Difference) -> str:
    first, second = difference.names
    return tr("{second} minus {first}", second=second, first=first)
