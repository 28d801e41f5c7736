"""The command `isoseist scenario`."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path

from ...core.formats.sites import SiteList
from ...core.formats.sources import given_source
from ...core.models.names import AUTO
from ...core.models.shakemap import USUAL_SPREAD, ShakeMap, read_shakemap
from ...core.ruptures.plane import Plane
from ...core.scenarios.folder import kept_sites, scenario_folder
from ...core.scenarios.scenario import Scenario, prepare_scenario
from ...core.settings.fitting import VARIANTS
from ...core.settings.reading import ReadOptions
from ...core.settings.sources import MAGNITUDE_TYPES, MECHANISMS, SETTINGS, SURVEYS
from ...core.source import KINDS, Source
from ...core.support.errors import InputError
from ...core.support.messages import Message
from .arguments import (
    add_column_flag,
    add_model_arguments,
    add_overwrite_argument,
    add_reading_arguments,
    given_options,
    idle_flags,
    in_turn,
    kilometres,
    latitude,
    longitude,
    magnitude,
    number,
    opened,
    refuse_flags,
)
from .maps import Prints, add_map_arguments, add_print_arguments, map_request, write_folder
from .terminal import tell, warn

_SOURCE_FLAGS = {
    "lat": "lat",
    "lon": "lon",
    "i0": "i0",
    "magnitude": "magnitude",
    "depth": "depth_km",
    "strike": "strike",
    "length": "length_km",
    "name": "name",
    "mechanism": "mechanism",
    "dip": "dip",
    "top": "top_km",
    "bottom": "bottom_km",
    **{name: name for name in KINDS},
}
_OF_THE_FORECAST = (
    *_SOURCE_FLAGS,
    "model",
    "tips",
    "trace",
    "source",
    "observed",
    "faults",
    *VARIANTS,
)
_OF_THE_MAP = ("map", "degree", "probability", "radius", "cell", "sites", "compare", "population")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="Result folder.")
    add_overwrite_argument(parser)
    add_model_arguments(parser)
    parser.add_argument(
        "--again", metavar="FILE", help="Make the scenario of a scenario.json again."
    )
    parser.add_argument(
        "--shakemap",
        metavar="GRID.xml",
        help="Take the earthquake and its shaking from an agency's ShakeMap, in place of a model.",
    )
    parser.add_argument(
        "--uncertainty",
        metavar="FILE",
        help=f"That map's uncertainty.xml. Default: a spread of {USUAL_SPREAD} degrees.",
    )
    source = parser.add_argument_group("source")
    source.add_argument("--lat", type=latitude, metavar="Y", help="Epicentre, degrees north.")
    source.add_argument("--lon", type=longitude, metavar="X", help="Epicentre, degrees east.")
    source.add_argument("--i0", metavar="I", help="Epicentral intensity: 9, IX, 8.5, VIII-IX, 8-9.")
    source.add_argument("--magnitude", type=magnitude, metavar="M")
    source.add_argument(
        "--magnitude-type",
        metavar="TYPE",
        help=f"{', '.join(MAGNITUDE_TYPES)}; Me is from intensities. Default: instrumental Mw.",
    )
    source.add_argument("--depth", type=kilometres, metavar="KM")
    source.add_argument(
        "--setting", choices=list(SETTINGS), help="Default: from the place and the depth."
    )
    source.add_argument(
        "--survey", choices=list(SURVEYS), help="Whose degrees are forecast. Default: field."
    )
    source.add_argument("--strike", type=number, metavar="DEG", help="Clockwise from north.")
    source.add_argument("--length", type=kilometres, metavar="KM", help="Default: from the size.")
    source.add_argument(
        "--tips",
        nargs=4,
        metavar=("LAT1", "LON1", "LAT2", "LON2"),
        help="The rupture's ends. Without --lat and --lon the epicentre is midway.",
    )
    source.add_argument(
        "--trace",
        nargs="+",
        action="append",
        metavar="LAT LON",
        help=(
            "The vertices above a plane's top edge; it dips to their right. Repeat for each plane."
        ),
    )
    source.add_argument(
        "--mechanism", choices=list(MECHANISMS), help="Sets the usual size and dip."
    )
    source.add_argument("--dip", type=number, metavar="DEG", help="To the right of the strike.")
    source.add_argument("--top", type=number, metavar="KM", help="Depth of the rupture's top.")
    source.add_argument("--bottom", type=number, metavar="KM", help="Depth of its bottom.")
    source.add_argument(
        "--source",
        "--rupture",
        metavar="FILE",
        help="Take the source from a file of events or a rupture file. Other flags override it.",
    )
    source.add_argument(
        "--faults",
        metavar="FILE",
        help='Mapped faults, which weigh on the likely rupture; or "gem", once it is downloaded.',
    )
    add_column_flag(source, "--event-column", "that file")
    source.add_argument("--name", help="Title of the scenario.")
    area = add_map_arguments(parser)
    area.add_argument(
        "--compare", metavar="FILE", help="Map observed minus forecast at its points."
    )
    area.add_argument(
        "--event",
        default="",
        metavar="ID",
        help="The earthquake in --source (by id or name), --observed or --compare.",
    )
    area.add_argument("--observed", metavar="FILE", help="Update the map with these reports.")
    add_reading_arguments(parser)
    add_print_arguments(parser)


def _vertices(texts: list[str]) -> tuple[tuple[float, float], ...]:
    angles = in_turn(texts, "NS", "EW")
    return tuple(zip(angles[::2], angles[1::2]))


def _source(arguments: argparse.Namespace) -> tuple[Source, list[str]]:
    given = {field: getattr(arguments, flag) for flag, field in _SOURCE_FLAGS.items()}
    if arguments.magnitude:
        given["magnitude"], stated = arguments.magnitude
        given["magnitude_type"] = given["magnitude_type"] or stated
    if arguments.tips:
        given["tips"] = _vertices(arguments.tips)
    if arguments.trace:
        if any(len(trace) % 2 for trace in arguments.trace):
            raise InputError(
                "--trace has an odd count of numbers.", "Give LAT LON for each vertex."
            )
        given["planes"] = [Plane(_vertices(trace)) for trace in arguments.trace]
    file = opened(arguments.source) if arguments.source else None
    options = ReadOptions(
        event_columns=dict(arguments.event_column), **given_options(arguments, ReadOptions)
    )
    return given_source(given, file, arguments.event, options)


def _shakemap(arguments: argparse.Namespace) -> ShakeMap | None:
    if not arguments.shakemap:
        if arguments.uncertainty:
            raise InputError("An uncertainty file belongs to a ShakeMap.", "Give its grid too.")
        return None
    cause = Message("A ShakeMap brings its own earthquake and shaking.")
    refuse_flags(arguments, [flag for flag in _OF_THE_FORECAST if flag != "name"], cause)
    return read_shakemap(
        arguments.shakemap, arguments.uncertainty or "", getattr(arguments, "scale", "")
    )


def _scenario(arguments: argparse.Namespace) -> tuple[Scenario, SiteList, list[str]]:
    if arguments.again:
        cause = Message("--again takes the whole request from its file.")
        refuse_flags(arguments, [*_OF_THE_FORECAST, *_OF_THE_MAP, "shakemap", "uncertainty"], cause)
        scenario = Scenario.load(arguments.again)
        path = Path(arguments.again)
        folder = path if path.is_dir() else path.parent
        return scenario, kept_sites(folder) if scenario.request.sites else scenario.towns(), []

    shakemap = _shakemap(arguments)
    if shakemap is None:
        source, notes = _source(arguments)
    else:
        source = replace(shakemap.source, name=arguments.name or shakemap.source.name)
        notes = []
    request = replace(
        map_request(arguments, source),
        model=shakemap.info.name if shakemap else arguments.model or AUTO,
        compare=arguments.compare or "",
        event=arguments.event,
        observed=arguments.observed or "",
        faults=arguments.faults or "",
    )
    return (*prepare_scenario(request, opened, shakemap), notes)


def run(arguments: argparse.Namespace) -> None:
    prints = Prints.of(arguments)
    scenario, sites, source_notes = _scenario(arguments)
    files = [arguments.source, arguments.shakemap, arguments.uncertainty]
    result = scenario_folder(arguments.out, scenario, files, arguments.overwrite)
    notes = write_folder(scenario, sites, result, prints)
    warn(scenario.warnings)
    idle = [] if arguments.source or arguments.observed or arguments.compare else ["event"]
    tell(
        [
            *idle_flags(arguments, [*prints.idle_options, *idle]),
            *source_notes,
            *scenario.decay.notes,
            *notes,
        ]
    )
    print(arguments.out)
