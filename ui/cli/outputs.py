"""What the commands that write a single table share."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ...core.support.messages import Message
from ..files.output import is_geopackage
from .headless import need_qgis

TABLE_HELP = "The ending chooses the format: .csv, .tsv, .geojson or .gpkg."


def check_tables(paths: Iterable[Path]) -> None:
    """Raise unless each table can be written, and start QGIS for those that are GeoPackages."""
    for path in paths:
        if is_geopackage(path):
            need_qgis(Message("Writing {name}", name=path.name))
