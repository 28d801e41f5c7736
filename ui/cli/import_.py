"""The command `isoseist import`."""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from ...core.formats.choose import choose_table, holds_only_events
from ...core.formats.events import events_of
from ...core.formats.observations import observations_of
from ...core.formats.recognise import read_tables
from ...core.observations import Observations, plain_events
from ...core.support.guards import check_not_input
from ...core.support.messages import Message, count
from ..files.output import write_table
from .arguments import add_observation_arguments, opened, read_options
from .outputs import TABLE_HELP, check_tables
from .terminal import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_observation_arguments(parser)
    parser.add_argument("--out", required=True, type=Path, metavar="TIDY.csv", help=TABLE_HELP)
    parser.add_argument(
        "--events-out", type=Path, metavar="EVENTS.csv", help="Also write the earthquakes alone."
    )


def _write_layers(observations: Observations, *arguments: Any) -> None:
    from ..layers.observations import write_observations

    write_observations(observations, *arguments)


def run(arguments: argparse.Namespace) -> None:
    outputs = [path for path in (arguments.out, arguments.events_out) if path]
    check_not_input(outputs, [arguments.observations, arguments.events])
    check_tables(outputs)
    options = read_options(arguments)
    tables = read_tables(opened(arguments.observations), options)
    if not arguments.events and holds_only_events(tables, options):
        events, notes = events_of(choose_table(tables, "events", options), options)
        earthquakes = plain_events(events)
        write_table(arguments.out, earthquakes, "events")
        notes.insert(
            0,
            Message(
                "Read {earthquakes} and no felt reports.",
                earthquakes=count(len(events), "earthquake"),
            ),
        )
    else:
        catalogue = opened(arguments.events) if arguments.events else None
        observations = observations_of(tables, catalogue, options)
        observations.check_rated()
        earthquakes = observations.event_table()
        notes = observations.report()
        write_table(arguments.out, observations.to_table(), partial(_write_layers, observations))
    if arguments.events_out:
        write_table(arguments.events_out, earthquakes, "events")
    tell(notes)
    print(*outputs, sep="\n")
