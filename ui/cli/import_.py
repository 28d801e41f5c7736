"""Write any file of felt reports as a plain, tidy CSV."""

from __future__ import annotations

import argparse
from pathlib import Path

from ...core.files import check_not_input, write_csv
from .arguments import add_observation_arguments, observations_from
from .terminal import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_observation_arguments(parser)
    parser.add_argument("--out", required=True, type=Path, metavar="TIDY.csv")
    parser.add_argument(
        "--events-out", type=Path, metavar="EVENTS.csv", help="Also write the earthquakes alone."
    )


def run(arguments: argparse.Namespace) -> None:
    outputs = [path for path in (arguments.out, arguments.events_out) if path]
    check_not_input(outputs, [arguments.observations, arguments.events])
    observations = observations_from(arguments)
    observations.check_rated()
    write_csv(arguments.out, observations.to_table())
    if arguments.events_out:
        write_csv(arguments.events_out, observations.event_table())
    tell(observations.report())
    print(*outputs, sep="\n")
