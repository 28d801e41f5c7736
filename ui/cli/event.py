"""The command `isoseist event`."""

from __future__ import annotations

import argparse
from pathlib import Path

from ...core.impact.revisions import Issue, changes, issue_in
from ...core.models.model_file import load_model
from ...core.online.events.agencies import event_service, identify
from ...core.online.events.fetch import event_notice, fetch_earthquake
from ...core.scenarios.folder import scenario_folder
from ...core.scenarios.real import real_scenario
from ...core.settings.fitting import VARIANTS
from ...core.settings.reading import ReadOptions
from ...core.source import Source
from ...core.support.language import tr
from ...core.support.messages import Message
from .arguments import (
    add_agency_arguments,
    add_model_arguments,
    add_overwrite_argument,
    add_reading_arguments,
    idle_flags,
    opened,
    refuse_flags,
)
from .maps import Prints, add_map_arguments, add_print_arguments, map_request, write_folder
from .terminal import showing_progress, tell, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="The agency's id, or the earthquake's web page.")
    add_agency_arguments(parser, "Default: the one whose ids look like this.")
    parser.add_argument(
        "--out",
        required=True,
        type=Path,
        metavar="DIR",
        help="Result folder. Give it again to refresh it: its earlier issue is kept in earlier/.",
    )
    add_overwrite_argument(parser)
    parser.add_argument(
        "--shakemap", action="store_true", help="Take the shaking from the agency's own ShakeMap."
    )
    add_model_arguments(parser)
    add_map_arguments(parser)
    add_reading_arguments(parser)
    add_print_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    agency, event_id = identify(arguments.id, arguments.agency or "")
    service = event_service(agency).at(arguments.server)
    prints = Prints.of(arguments)
    if arguments.shakemap:
        cause = Message("A ShakeMap brings its own earthquake and shaking.")
        refuse_flags(arguments, ["model", *VARIANTS], cause)
    # The flags and the folder are checked before anything is fetched.
    request = map_request(arguments, Source(0, 0, magnitude=0))
    load_model(request.model)
    scenario_folder(arguments.out, overwrite=arguments.overwrite).check(prints.names)
    before = issue_in(arguments.out)
    notice = event_notice(service, arguments.shakemap)
    with showing_progress(tr("Downloading"), notice) as progress:
        earthquake = fetch_earthquake(
            service,
            event_id,
            arguments.shakemap,
            before.scenario.bulletin if before else None,
            ReadOptions(**request.reading),
            progress,
        )
    scenario, sites = real_scenario(earthquake, request, opened)
    result = scenario_folder(arguments.out, scenario, overwrite=arguments.overwrite)
    notes = write_folder(scenario, sites, result, prints)
    warn(scenario.warnings)
    changed = changes(before, Issue.of(scenario, arguments.out))
    idle = idle_flags(arguments, prints.idle_options)
    tell([*idle, scenario.title, *scenario.notes, *notes, *changed])
    print(arguments.out)
