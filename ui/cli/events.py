"""The command `isoseist events`."""

from __future__ import annotations

import argparse
from pathlib import Path

from ...core.online.events.agencies import event_service
from ...core.online.events.search import USUAL_DAYS, EventSearch, search_events
from ...core.support.instants import parse_instant
from ...core.support.language import tr
from ..files.output import write_table
from .arguments import add_agency_arguments, in_turn, number
from .outputs import TABLE_HELP, check_tables
from .terminal import showing_progress, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_agency_arguments(parser)
    parser.add_argument("--out", required=True, type=Path, metavar="TABLE.csv", help=TABLE_HELP)
    parser.add_argument(
        "--area", nargs=4, metavar=("W", "S", "E", "N"), help="In degrees. Default: the world."
    )
    parser.add_argument(
        "--start",
        metavar="DATE",
        help=f"Such as 2014-08-24, in UTC. Default: {USUAL_DAYS} days before the end.",
    )
    parser.add_argument("--end", metavar="DATE", help="The last day that counts. Default: now.")
    parser.add_argument("--min-magnitude", type=number, metavar="M")


def run(arguments: argparse.Namespace) -> None:
    service = event_service(arguments.agency).at(arguments.server)
    area = None
    if arguments.area:
        west, south, east, north = in_turn(arguments.area, "EW", "NS")
        area = west, south, east, north
    search = EventSearch(
        area,
        parse_instant(arguments.start) if arguments.start else None,
        parse_instant(arguments.end, at_end=True) if arguments.end else None,
        arguments.min_magnitude,
    )
    check_tables([arguments.out])
    with showing_progress(tr("Downloading"), search.notice(service)) as progress:
        table, notes = search_events(service, search, progress)
    write_table(arguments.out, table, "earthquakes")
    tell(notes)
    print(arguments.out)
