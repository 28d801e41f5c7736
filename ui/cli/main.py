"""The `isoseist` command. Results go to standard output; notes and errors to standard error."""

from __future__ import annotations

import argparse
import atexit
import gc
import io
import os
import re
import sys
from collections.abc import Container, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from importlib import import_module
from keyword import iskeyword
from typing import Any, NoReturn

COMMANDS = {
    "scenario": "Map what one earthquake would do.",
    "event": "Map a real earthquake, with all that the USGS, EMSC or INGV has on it.",
    "events": "List the earthquakes of the USGS, EMSC or INGV as a catalogue.",
    "import": "Write any file of felt reports, or of earthquakes, as a plain, tidy table.",
    "fit": "Fit an attenuation model to felt reports.",
    "predict": "Forecast each row of a table from its own earthquake.",
    "validate": "Score one model, or several side by side, against felt reports.",
    "classify": "Group macroseismic fields into attenuation classes.",
    "sensitivity": "Study how the beta-binomial model's error depends on its data and settings.",
    "hazard": "Map how likely each degree is within some years, from a catalogue or sources.",
    "impact": "Estimate the damage to buildings, from a scenario or a hazard map.",
    "losses": "Give the people shaken and the chances of deaths, for each earthquake of a file.",
    "locate": "Find each earthquake's epicentre and magnitude from its felt reports.",
    "download": "Fetch better data into the cache, or list or clear the cache.",
    "models": "List the built-in models, or describe one.",
}
_WRITE_MAPS = {"scenario", "event", "hazard", "impact"}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **kwargs: Any) -> None:
        # Abbreviations would break when a later version adds a flag that begins alike.
        super().__init__(allow_abbrev=False, **kwargs)
        self._negative_number_matcher = re.compile(r"-[\d.,]")  # so that -33,5 is a value

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def build_parser(wanted: Container[str] = COMMANDS) -> argparse.ArgumentParser:
    """Only the `wanted` commands get their flags, since loading one takes most of a second."""
    from ...core.support.about import version
    from ...core.support.language import languages

    parser = _Parser(prog="isoseist", description="Probabilistic macroseismic intensity.")
    parser.add_argument("--version", action="version", version=f"isoseist {version()}")
    parser.add_argument(
        "--language",
        choices=languages(),
        default="en",
        help="Of messages, sheets, layers and reports.",
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, about in COMMANDS.items():
        command = commands.add_parser(name, help=about, description=about)
        if name in wanted:
            module = import_module(f".{name}{'_' * iskeyword(name)}", __package__)
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:  # the process is ours, and imports leave no garbage worth a search
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        # Files need only the providers in QGIS's core. Those of databases and web services take
        # a fifth of a second to load, so they are given a pattern that no name matches.
        for plugins in ("QGIS_PROVIDER_FILE", "QGIS_AUTHMETHOD_FILE"):
            os.environ.setdefault(plugins, "^$")
    try:
        return _run(arguments)
    except ModuleNotFoundError as error:
        package = (error.name or "").partition(".")[0]
        print(f"isoseist: the Python package {package} is missing. Install it.", file=sys.stderr)
        return 2


def run_and_exit() -> NoReturn:
    """As a program. Unloading QGIS's libraries one by one would take a tenth of a second more."""
    status: list[int] = []

    @atexit.register  # first, and so it runs after the other clean-ups
    def leave() -> None:
        if status:
            with suppress(OSError):
                sys.stderr.flush()
                sys.stdout.flush()
            os._exit(status[0])

    status.append(main())
    sys.exit(status[0])


def _accounting(parsed: argparse.Namespace) -> AbstractContextManager[None]:
    """A command that reads no tables is spared the time that it takes to import the readers."""
    if "column" not in parsed:
        return nullcontext()
    from .arguments import accounting_for_options

    return accounting_for_options(parsed)


def _run(arguments: Sequence[str] | None) -> int:
    from ...core.support.errors import NO_MEMORY, InputError
    from ...core.support.language import tr, use_language
    from .terminal import worded

    if isinstance(sys.stdout, io.TextIOWrapper):  # a console may lack a name's accents
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        words = sys.argv[1:] if arguments is None else arguments
        wanted = [word for word in words if word in COMMANDS][:1]
        if _WRITE_MAPS.intersection(wanted) and not {"-h", "--help"}.intersection(words):
            from .headless import start_qgis_early, unpack_places_early

            start_qgis_early()
            if wanted != ["impact"]:  # which needs none of them for a user's own buildings
                unpack_places_early()
        parsed = build_parser(wanted).parse_args(words)
        use_language(parsed.language)
        with _accounting(parsed):
            parsed.run(parsed)
        sys.stdout.flush()
    except InputError as error:
        print(f"isoseist: {' '.join(worded(error.message).splitlines())}", file=sys.stderr)
        return 2
    except MemoryError:
        print("isoseist:", worded(NO_MEMORY), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("isoseist:", tr("stopped; earlier results are as they were."), file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
