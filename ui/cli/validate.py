"""The command `isoseist validate`."""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from ...core.models.names import AUTO
from ...core.settings.validation import AnomalySettings, ValidationSettings
from ...core.support.language import tr
from ...core.support.messages import headed
from ...core.validation.anomalies import anomalies
from ...core.validation.candidates import named_candidates
from ...core.validation.comparison import compare
from ..charts.palette import ANOMALY_STEPS, DIFFERENCE_STEPS
from ..files.output import write_table
from .arguments import (
    add_observation_arguments,
    add_options,
    add_variant_arguments,
    given_options,
    idle_flags,
    observations_from,
    variants,
)
from .outputs import TABLE_HELP, check_tables
from .results import add_result_arguments, check_outputs, deliver
from .terminal import showing_progress, tell, warn
from .workers import add_scheduler_argument, executor_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_observation_arguments(parser)
    parser.add_argument(
        "--model",
        action="append",
        metavar="M",
        help="A built-in model, a model file, or a method to cross-validate. Repeat to compare. "
        "Default: auto.",
    )
    add_variant_arguments(parser)
    add_options(parser, ValidationSettings)
    add_result_arguments(parser)
    parser.add_argument(
        "--residuals", type=Path, metavar="FILE", help=f"Each point's residuals. {TABLE_HELP}"
    )
    parser.add_argument(
        "--anomalies",
        type=Path,
        metavar="FILE",
        help=f"Each place's mean residual under the best model. {TABLE_HELP}",
    )
    add_options(parser, AnomalySettings)
    add_scheduler_argument(parser)


def _write_layer(table: Any, field: str, steps: Any, path: Path, *more: Any) -> None:
    from ..layers.residuals import write_residuals

    write_residuals(path, table, field, steps, *more)


def run(arguments: argparse.Namespace) -> None:
    layers = [path for path in (arguments.residuals, arguments.anomalies) if path]
    names = arguments.model or [AUTO]
    check_outputs(arguments, layers, names)
    check_tables(layers)
    settings = ValidationSettings(**given_options(arguments, ValidationSettings))
    candidates = named_candidates(names, **variants(arguments))
    observations = observations_from(arguments)
    with executor_from(arguments) as executor, showing_progress(tr("Scoring")) as progress:
        comparison = compare(observations, candidates, settings, progress, executor)
    best = comparison.best
    tables: list[tuple[Path, Any, str, Any]] = []
    if arguments.residuals:
        field = f"residual {best.name}"
        tables.append((arguments.residuals, comparison.residuals(), field, DIFFERENCE_STEPS))
    if arguments.anomalies:
        places = anomalies(best, AnomalySettings(**given_options(arguments, AnomalySettings)))
        tables.append((arguments.anomalies, places, "residual", ANOMALY_STEPS))
    for path, table, field, steps in tables:
        write_table(path, table, partial(_write_layer, table, field, steps))
    shown = [
        comparison.ranking,
        *(r.exceedance for r in comparison.records if len(candidates) == 1),
    ]
    deliver(arguments, comparison, shown, "comparison")
    idle = idle_flags(arguments, () if arguments.anomalies else AnomalySettings.options())
    tell([*idle, *observations.report(), *comparison.observations.notes])
    for record in comparison.records:
        warn(headed(record.name, text) for text in record.warnings)
