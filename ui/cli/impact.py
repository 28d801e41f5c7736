"""The command `isoseist impact`."""

from __future__ import annotations

import argparse
from pathlib import Path

from ...core.impact.folder import ImpactRequest, impact_folder, prepare_impact, write_tables
from ...core.settings.impact import ImpactSettings
from ...core.settings.maps import PageOptions
from ...core.settings.reading import ReadOptions
from ...core.support.language import tr
from ...core.support.messages import Message
from ...core.support.staging import Staging
from ..charts.damage_words import total_rows
from .arguments import (
    add_column_flag,
    add_options,
    add_overwrite_argument,
    add_reading_arguments,
    given_options,
    idle_flags,
    opened,
)
from .headless import TABLES_ONLY, need_qgis, start_qgis
from .terminal import print_table, showing_progress, tell, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "shaking", metavar="SCENARIO_DIR", help="Folder of a scenario or a hazard map."
    )
    parser.add_argument(
        "--exposure",
        default="",
        metavar="FILE",
        help="Buildings by class or type, with any occupants and value. Default: a rough stock, "
        "from the people and the country's usual types.",
    )
    parser.add_argument(
        "--types",
        default="",
        metavar="FILE",
        help="Your own classes for types of building, such as an edited type-classes.csv.",
    )
    add_column_flag(parser, "--column", "the exposure")
    parser.add_argument(
        "--zones",
        default="",
        metavar="LAYER",
        help="Polygons to add up by, which also place a census. "
        "Default: a zone column, or the nearest towns.",
    )
    parser.add_argument(
        "--table",
        default="",
        metavar="FILE",
        help="Your own damage-table.csv of indices and rates.",
    )
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="Result folder.")
    add_overwrite_argument(parser)
    add_options(parser, ImpactSettings)
    parser.add_argument("--pdf", action="store_true", help="Write sheet.pdf.")
    add_options(parser, PageOptions)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    request = ImpactRequest(
        arguments.shaking,
        arguments.exposure,
        arguments.zones,
        arguments.table,
        ImpactSettings(**given_options(arguments, ImpactSettings)),
        dict(arguments.column),
        given_options(arguments, ReadOptions),
        arguments.types,
    )
    sheet = PageOptions(**given_options(arguments, PageOptions)) if arguments.pdf else None
    if arguments.pdf:
        need_qgis(Message("Writing {name}", name="sheet.pdf"))
    result = impact_folder(arguments.out, request, arguments.overwrite)
    notes: list[str] = []
    result.check()
    with showing_progress(tr("Estimating the damage")) as progress:
        impact = prepare_impact(request, opened, progress.part(0, 0.6))
        if start_qgis():
            from ..results.impact import write_impact

            write_impact(impact, request, result, progress.part(0.65, 1), sheet)
        else:
            with Staging(arguments.out) as staging:
                write_tables(impact, request, staging.path)
                result.commit(staging)
            notes.append(TABLES_ONLY)
    warn(impact.warnings)
    notes += idle_flags(arguments, () if arguments.pdf else PageOptions.options())
    tell([*impact.exposure.places.notes, *impact.notes, *notes])
    print_table(total_rows(impact))
    print(arguments.out)
