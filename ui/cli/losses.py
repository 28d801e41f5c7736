"""The command `isoseist losses`."""

from __future__ import annotations

import argparse
from pathlib import Path

from ...core.formats.events import read_catalogue
from ...core.geography.population import Census
from ...core.impact.catalogue_losses import catalogue_losses
from ...core.settings.reading import ReadOptions
from ...core.support.guards import check_not_input
from ...core.support.language import tr
from ...core.support.messages import Message
from ..files.output import write_table
from .arguments import (
    add_column_flag,
    add_model_arguments,
    add_reading_arguments,
    given_options,
    model_from,
    opened,
)
from .headless import need_qgis
from .outputs import TABLE_HELP, check_tables
from .terminal import showing_progress, tell, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("events", metavar="EVENTS", help="File of earthquakes.")
    parser.add_argument("--out", required=True, type=Path, metavar="TABLE.csv", help=TABLE_HELP)
    parser.add_argument(
        "--population", metavar="RASTER", help="People by cell, to count where it reaches."
    )
    add_model_arguments(parser)
    add_column_flag(parser, "--event-column", "EVENTS")
    add_reading_arguments(parser)
    parser.set_defaults(column=[])


def _census(name: str | None) -> Census | None:
    if not name:
        return None
    need_qgis(Message("A population raster"))
    from ..files.population import census_with

    return census_with(name)


def run(arguments: argparse.Namespace) -> None:
    check_not_input([arguments.out], [arguments.events, arguments.model, arguments.population])
    check_tables([arguments.out])
    options = ReadOptions({}, dict(arguments.event_column), **given_options(arguments, ReadOptions))
    model = model_from(arguments)
    census = _census(arguments.population)
    catalogue = read_catalogue(opened(arguments.events), options, is_catalogue=False)
    with showing_progress(tr("Counting people")) as progress:
        losses = catalogue_losses(catalogue.events, model, census, progress, catalogue.lines)
    write_table(arguments.out, losses.table, "losses")
    tell([*catalogue.notes, *losses.notes])
    warn(losses.warnings)
    print(arguments.out)
