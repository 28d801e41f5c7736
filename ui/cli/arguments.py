"""Flags that several commands share."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, Callable

from ...core.formats.cells.angles import parse_angle
from ...core.formats.cells.quantities import parse_length_km, parse_magnitude
from ...core.formats.gis import needs_gis
from ...core.formats.ledger import keeping_ledger, unused_option
from ...core.formats.observations import read_observations
from ...core.formats.recognise import Input
from ...core.models.base import Model
from ...core.models.model_file import load_model
from ...core.models.names import AUTO
from ...core.observations import Observations
from ...core.settings.events import AGENCY_NAMES
from ...core.settings.fitting import VARIANTS
from ...core.settings.options import Settings
from ...core.settings.reading import ONLY_FOR_REPORTS, ROLES, ReadOptions
from ...core.support.errors import InputError
from ...core.support.messages import Message
from ...core.support.numerals import NUMBER, could_be_thousands, parse_number
from .headless import need_qgis
from .terminal import tell


def _typed(parse: Callable[[str], float], text: str) -> float:
    try:
        value = parse(text.strip())
    except InputError:
        value = math.nan
    if math.isnan(value):
        raise argparse.ArgumentTypeError(Message('"{text}" is not a number', text=text))
    return value


def number(text: str) -> float:
    """A number with a decimal point or comma."""
    if could_be_thousands(text.strip()) == ",":
        raise argparse.ArgumentTypeError(
            Message(
                '"{text}" could be {whole} or {decimal}; write one of those',
                text=text,
                whole=text.replace(",", ""),
                decimal=f"{parse_number(text.strip()):g}",
            )
        )
    return _typed(parse_number, text)


def latitude(text: str) -> float:
    return _typed(partial(parse_angle, hemispheres="NS"), text)


def longitude(text: str) -> float:
    return _typed(partial(parse_angle, hemispheres="EW"), text)


def in_turn(texts: Sequence[str], first: str, second: str) -> list[float]:
    """Coordinates that alternate between two axes, each named by its hemispheres."""
    return [parse_angle(t.strip(), (first, second)[n % 2]) for n, t in enumerate(texts)]


def kilometres(text: str) -> float:
    return number(text) if NUMBER.fullmatch(text) else _typed(parse_length_km, text)


def magnitude(text: str) -> tuple[float, str]:
    """With the type that it states, as in "5.3 Mw"."""
    return _typed(lambda plain: parse_magnitude(plain)[0], text), parse_magnitude(text.strip())[1]


def add_agency_arguments(parser: argparse.ArgumentParser, default: str = "") -> None:
    """`default` says what happens with no agency, if it may be left out."""
    parser.add_argument(
        "--agency", required=not default, choices=list(AGENCY_NAMES), help=f"Whom to ask. {default}"
    )
    parser.add_argument(
        "--server", default="", metavar="URL", help="A mirror: its scheme, host and port."
    )


def add_overwrite_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--overwrite",
        action="store_true",
        help="Replace an earlier result's files even if they have been edited since.",
    )


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    """For a command that reads sites, earthquakes or reports."""
    add_options(parser.add_argument_group("reading"), ReadOptions, ONLY_FOR_REPORTS)


def add_options(parser: Any, settings: type[Settings], skip: Iterable[str] = ()) -> None:
    """One flag for each option. A flag that is not given leaves no attribute."""
    for name, option in settings.options().items():
        if name in skip:
            continue
        details: dict[str, Any] = {"action": "store_true"}
        text = option.help
        if option.kind is not bool:
            details = {"type": number if option.kind is float else option.kind}
            details["choices" if option.choices else "metavar"] = (
                list(option.choices)
                if option.choices
                else option.unit.upper() or ("TEXT" if option.kind is str else "N")
            )
            text += "" if option.default in (None, "") else f" Default: {option.default}."
        flag = "--" + name.replace("_", "-")
        parser.add_argument(
            flag, default=argparse.SUPPRESS, help=text.replace("%", "%%"), **details
        )


def given_options(arguments: argparse.Namespace, settings: type[Settings]) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in settings.options() if name in arguments}


def _role(text: str) -> tuple[str, str]:
    role, equals, name = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(
            Message('"{text}" is not of the form ROLE=NAME', text=text)
        )
    return role.strip().lower(), name.strip()


def add_column_flag(parser: Any, flag: str, of: str) -> None:
    parser.add_argument(
        flag,
        type=_role,
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help=f"Say which column of {of} holds what; repeat as needed. Roles: {', '.join(ROLES)}.",
    )


def add_observation_arguments(
    parser: argparse.ArgumentParser, skip: Iterable[str] = (), optional: str = ""
) -> None:
    """`optional` says what happens without observations, if they may be left out."""
    parser.add_argument(
        "observations",
        metavar="OBS",
        nargs="?" if optional else None,
        help=f"File of felt reports. {optional}",
    )
    parser.add_argument("--events", metavar="FILE", help="Their earthquakes, unless OBS has them.")
    group = parser.add_argument_group("reading")
    add_column_flag(group, "--column", "OBS")
    add_column_flag(group, "--event-column", "the events file")
    add_options(group, ReadOptions, skip)


def add_model_arguments(parser: argparse.ArgumentParser, required: bool = False) -> None:
    parser.add_argument(
        "--model",
        required=required,
        metavar="M",
        help="A built-in model or a model file. Default: auto, the one that suits each earthquake.",
    )
    add_variant_arguments(parser)


def add_variant_arguments(parser: argparse.ArgumentParser) -> None:
    for name, (label, choices) in VARIANTS.items():
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            choices=list(choices),
            help=f"{label}, if the model has a choice.",
        )


def variants(arguments: argparse.Namespace) -> dict[str, str]:
    chosen = {name: getattr(arguments, name) for name in VARIANTS}
    return {name: value for name, value in chosen.items() if value}


def model_from(arguments: argparse.Namespace) -> Model:
    return load_model(arguments.model or AUTO).varied(**variants(arguments))


def opened(name: str) -> Input:
    """A file as the readers take it: its name, or for a GIS file its table."""
    if not needs_gis(name):
        return name
    need_qgis(Message("Reading {name}", name=name))
    from ..files.layer_tables import gis_file_table

    return gis_file_table(name)


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    return ReadOptions(
        dict(arguments.column),
        dict(getattr(arguments, "event_column", ())),
        **given_options(arguments, ReadOptions),
    )


@contextmanager
def accounting_for_options(arguments: argparse.Namespace) -> Iterator[None]:
    """After a command has run, warn of each reading option that it was given and did not use."""
    with keeping_ledger() as ledger:
        yield
    tell(ledger.unused_alerts(read_options(arguments)))


def idle_flags(arguments: argparse.Namespace, names: Iterable[str]) -> list[str]:
    """Return an alert for each of these options that was given, since the run cannot use it."""
    given = (name for name in names if getattr(arguments, name, None) not in (None, "", []))
    return [unused_option("--" + name.replace("_", "-")) for name in given]


def refuse_flags(arguments: argparse.Namespace, names: Iterable[str], cause: Message) -> None:
    """Raise an error if any of these options was given, since it would contradict another."""
    for name in names:
        if getattr(arguments, name) is not None:
            raise InputError(cause, "Drop --{flag}.", flag=name.replace("_", "-"))


def observations_from(arguments: argparse.Namespace, with_intensity: bool = True) -> Observations:
    events = opened(arguments.events) if arguments.events else None
    source = opened(arguments.observations)
    return read_observations(source, events, read_options(arguments), with_intensity)
