"""The command `isoseist hazard`."""

from __future__ import annotations

import argparse
from pathlib import Path

from ...core.hazard.folder import hazard_folder, write_tables
from ...core.hazard.preparation import prepare_hazard
from ...core.hazard.request import HazardRequest
from ...core.models.names import AUTO
from ...core.settings.hazard import HazardSettings
from ...core.settings.maps import PageOptions
from ...core.settings.reading import ReadOptions
from ...core.support.language import tr
from ...core.support.messages import Message
from ...core.support.staging import Staging
from .arguments import (
    add_column_flag,
    add_model_arguments,
    add_options,
    add_overwrite_argument,
    add_reading_arguments,
    given_options,
    idle_flags,
    in_turn,
    opened,
    variants,
)
from .headless import TABLES_ONLY, need_qgis, start_qgis
from .terminal import showing_progress, tell, warn
from .workers import add_scheduler_argument, executor_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "catalogue",
        metavar="CATALOGUE",
        help="File of earthquakes with dates, an OpenQuake source model or logic tree, or faults "
        "with slip rates.",
    )
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="Result folder.")
    add_overwrite_argument(parser)
    add_model_arguments(parser)
    add_options(parser, HazardSettings)
    parser.add_argument(
        "--zones", default="", metavar="FILE", help="Polygons that each get a recurrence law."
    )
    add_column_flag(parser, "--event-column", "the catalogue")
    parser.add_argument(
        "--area",
        nargs=4,
        metavar=("WEST", "SOUTH", "EAST", "NORTH"),
        help="Default: a square about the sites, or the epicentres in the model's region.",
    )
    parser.add_argument("--sites", default="", metavar="FILE", help="Default: the map's towns.")
    add_column_flag(parser, "--column", "the sites")
    parser.add_argument(
        "--observed", default="", metavar="FILE", help="Intensities to use instead of forecasts."
    )
    parser.add_argument(
        "--observed-events",
        default="",
        metavar="FILE",
        help="Their earthquakes' dates and epicentres, if their ids are not the catalogue's.",
    )
    parser.add_argument("--crs", default="EPSG:4326", help="CRS of the rasters.")
    parser.add_argument("--name", default="", help="Title of the map.")
    parser.add_argument("--pdf", action="store_true", help="Write sheet.pdf.")
    add_options(parser, PageOptions)
    add_reading_arguments(parser)
    add_scheduler_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    request = HazardRequest(
        arguments.catalogue,
        arguments.model or AUTO,
        HazardSettings(**given_options(arguments, HazardSettings)),
        arguments.area and tuple(in_turn(arguments.area, "EW", "NS")),
        arguments.sites,
        arguments.observed,
        arguments.observed_events,
        dict(arguments.event_column),
        dict(arguments.column),
        variants(arguments),
        arguments.crs,
        arguments.name,
        given_options(arguments, ReadOptions),
        arguments.zones,
    )
    sheet = PageOptions(**given_options(arguments, PageOptions)) if arguments.pdf else None
    if arguments.pdf:
        need_qgis(Message("Writing {name}", name="sheet.pdf"))
    hazard, sites, notes = prepare_hazard(request, opened)
    result = hazard_folder(arguments.out, hazard, arguments.overwrite)
    with executor_from(arguments) as executor, showing_progress(tr("Adding up")) as progress:
        if start_qgis():
            from ..results.hazard import write_hazard

            write_hazard(hazard, sites, result, progress, sheet, executor)
        else:
            with Staging(arguments.out) as staging:
                curves = hazard.at_sites(sites, progress, executor)
                write_tables(hazard, sites, curves, staging.path)
                result.commit(staging)
            notes.append(TABLES_ONLY)
    warn(hazard.warnings)
    idle = [] if arguments.pdf else list(PageOptions.options())
    notes += idle_flags(arguments, idle if arguments.observed else [*idle, "observed_events"])
    tell([*notes, *hazard.summary, *hazard.model_notes])
    print(arguments.out)
