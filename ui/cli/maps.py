"""The flags and the writing that are shared by the commands which make a scenario's folder."""

from __future__ import annotations

import argparse
from typing import Any, NamedTuple

from ...core.formats.sites import SiteList
from ...core.impact.losses import LEFT_OUT, estimate_losses
from ...core.measure import Measure
from ...core.models.names import AUTO
from ...core.scenarios.folder import write_tables
from ...core.scenarios.scenario import Scenario, ScenarioRequest
from ...core.settings.maps import MEASURES, SheetOptions
from ...core.settings.reading import ReadOptions
from ...core.source import Source
from ...core.support.errors import InputError
from ...core.support.language import tr
from ...core.support.messages import Message
from ...core.support.result_folder import ResultFolder
from ...core.support.staging import Staging
from ..charts.loss_words import losses_summary
from .arguments import (
    add_column_flag,
    add_options,
    given_options,
    number,
    variants,
)
from .headless import TABLES_ONLY, need_qgis, start_qgis
from .terminal import showing_progress


def add_map_arguments(parser: argparse.ArgumentParser) -> Any:
    """Add the flags for what is mapped and where, and return their group."""
    area = parser.add_argument_group("map")
    area.add_argument("--map", choices=list(MEASURES), help="What is mapped. Default: mode.")
    area.add_argument("--degree", metavar="I", help="For --map at-least. Default: VII.")
    area.add_argument(
        "--probability",
        type=number,
        metavar="P",
        help="For --map at-probability and not-exceeded, from 0 to 1. Default: 0.25.",
    )
    area.add_argument("--radius", type=number, metavar="KM", help="Half the side of the square.")
    area.add_argument("--cell", type=number, metavar="KM", help="Size of a raster cell.")
    area.add_argument("--crs", default="EPSG:4326", help="CRS of the rasters.")
    area.add_argument("--sites", metavar="FILE", help="Default: the towns on the map.")
    add_column_flag(area, "--column", "the sites")
    area.add_argument(
        "--population", metavar="RASTER", help="People by cell, to count instead of the estimate."
    )
    return area


def add_print_arguments(parser: argparse.ArgumentParser) -> None:
    prints = parser.add_argument_group("printing")
    prints.add_argument("--pdf", action="store_true", help="Write sheet.pdf.")
    prints.add_argument("--png", action="store_true", help="Write map.png, the map alone.")
    prints.add_argument(
        "--sheet-as",
        choices=["png", "svg"],
        action="append",
        default=[],
        help="Write the sheet as sheet.png or sheet.svg.",
    )
    add_options(prints, SheetOptions)


def _measure(arguments: argparse.Namespace) -> Measure:
    given = {name: getattr(arguments, name) for name in ("degree", "probability")}
    given = {name: value for name, value in given.items() if value is not None}
    implied = "at-least" if "degree" in given else "at-probability" if given else "mode"
    measure = Measure(arguments.map or implied, **given)
    for name, is_used in (
        ("degree", measure.is_probability),
        ("probability", measure.takes_probability),
    ):
        if name in given and not is_used:
            raise InputError(
                "--map {kind} takes no --{name}.",
                "Leave one of them out.",
                kind=measure.kind,
                name=name,
            )
    return measure


def map_request(arguments: argparse.Namespace, source: Source) -> ScenarioRequest:
    """Return the request for a source, from the flags of the model, the map and the reading."""
    return ScenarioRequest(
        source,
        arguments.model or AUTO,
        _measure(arguments),
        arguments.radius,
        arguments.cell,
        arguments.sites or "",
        dict(arguments.column),
        variants(arguments),
        arguments.crs,
        reading=given_options(arguments, ReadOptions),
        population=arguments.population or "",
    )


class Prints(NamedTuple):
    """The `names` of the files that are to be printed, and the options of the `sheet`."""

    names: list[str]
    sheet: SheetOptions

    @classmethod
    def of(cls, arguments: argparse.Namespace) -> Prints:
        """Read the flags, and make sure before any work that they can be met."""
        sheet = SheetOptions(**given_options(arguments, SheetOptions))
        names = ["sheet.pdf"] * arguments.pdf + ["map.png"] * arguments.png
        names += [f"sheet.{ending}" for ending in arguments.sheet_as]
        if names:
            need_qgis(Message("Writing {name}", name=names[0]))
        return cls(names, sheet)

    @property
    def idle_options(self) -> list[str]:
        """Those of the sheet, if none is printed."""
        return [] if set(self.names) - {"map.png"} else list(SheetOptions.options())


def write_folder(
    scenario: Scenario, sites: SiteList, result: ResultFolder, prints: Prints
) -> tuple[str, ...]:
    """Write the whole folder, or without QGIS its tables, and return what to tell the user."""
    if scenario.request.population:
        need_qgis(Message("A population raster"))
    if start_qgis():
        from ..results.scenario import write_scenario

        with showing_progress(tr("Writing the scenario")) as progress:
            notes = write_scenario(scenario, sites, result, progress, *prints)
    else:
        with Staging(result.path) as staging:
            _, notes = write_tables(scenario, sites, staging.path)
            losses = estimate_losses(scenario)
            losses.write(staging.path)
            result.commit(staging)
        summary = losses_summary(losses, scenario.request.source.is_real)
        notes += (*summary, losses.who_is_counted, LEFT_OUT, TABLES_ONLY)
    return notes
