"""The command `isoseist locate`."""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from ...core.location.database import Locations, locate_all
from ...core.settings.location import LocationSettings
from ...core.support.endings import LAYERS, format_of
from ...core.support.guards import check_not_input
from ...core.support.language import tr
from ...core.support.messages import Message
from ..files.output import write_table
from .arguments import (
    add_model_arguments,
    add_observation_arguments,
    add_options,
    given_options,
    model_from,
    observations_from,
)
from .headless import need_qgis
from .outputs import TABLE_HELP, check_tables
from .terminal import showing_progress, tell, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_observation_arguments(parser, skip=["estimate_i0"])
    add_model_arguments(parser)
    add_options(parser, LocationSettings)
    parser.add_argument("--out", required=True, type=Path, metavar="EVENTS.csv", help=TABLE_HELP)
    parser.add_argument(
        "--layers", type=Path, metavar="FILE.gpkg", help="Write the regions and reports as layers."
    )


def _write_layers(locations: Locations, *arguments: Any) -> None:
    from ..layers.location import write_locations

    write_locations(locations, *arguments)


def run(arguments: argparse.Namespace) -> None:
    outputs = [arguments.out, *filter(None, [arguments.layers])]
    check_not_input(outputs, [arguments.observations, arguments.events, arguments.model])
    check_tables([arguments.out])
    if arguments.layers:
        format_of(arguments.layers, LAYERS)
        need_qgis(Message("Writing layers"))
    settings = LocationSettings(**given_options(arguments, LocationSettings))
    model = model_from(arguments)
    observations = observations_from(arguments)
    with showing_progress(tr("Locating")) as progress:
        locations = locate_all(observations, model, settings, progress)
    if arguments.layers:
        _write_layers(locations, arguments.layers)
    write_table(arguments.out, locations.table(), partial(_write_layers, locations))
    tell([*observations.report(), *locations.notes])
    warn(locations.warnings)
    print(*outputs, sep="\n")
