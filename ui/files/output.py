"""The one writer of a table that the user names, in whichever front end."""

from __future__ import annotations

from pathlib import Path
from typing import Callable

import pandas as pd

from ...core.support.endings import TABLE, format_of
from ...core.support.files import write_csv, write_geojson
from ...core.support.progress import SILENT, Progress
from .committing import BeforeReplacing

# It is given the file, the progress, and the step that closes the earlier file in QGIS.
StyledWriter = Callable[[Path, Progress, BeforeReplacing], None]


def is_geopackage(path: Path) -> bool:
    """Whether a table of this name is written as layers, which needs QGIS.

    Raises:
        InputError: No table can be written under this name.
    """
    return format_of(path, TABLE) == ".gpkg"


def write_table(
    path: Path,
    table: pd.DataFrame,
    layer: str | StyledWriter,
    progress: Progress = SILENT,
    before_replacing: BeforeReplacing = lambda: None,
    positions: pd.DataFrame | None = None,
) -> None:
    """Write a table of points in the format that the name's ending asks for.

    Args:
        path: The file. A GeoPackage keeps its other layers.
        table: The rows.
        layer: For a GeoPackage, the name of a plain layer or a function that writes styled ones.
        progress: Told how far the writing is.
        before_replacing: Closes the layers that QGIS has open on an earlier GeoPackage.
        positions: Each row's lat and lon, if these are not columns of `table`.
    """
    ending = format_of(path, TABLE)
    positions = (table if positions is None else positions).reindex(columns=["lat", "lon"])
    if ending in (".csv", ".tsv"):
        write_csv(path, table, progress)
    elif ending != ".gpkg":
        write_geojson(path, table, positions)
    elif callable(layer):
        layer(path, progress, before_replacing)
    else:
        from .geopackage import Features, write_styled

        lat, lon = positions.to_numpy(float).T
        points = Features.points(layer, lat, lon, table)
        write_styled(path, [points], lambda _: None, progress, before_replacing)
