"""The command `isoseist predict`."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path

from ...core.formats.observations import read_observations
from ...core.models.auto import Auto
from ...core.models.prediction import predict_points
from ...core.settings.reading import ONLY_FOR_REPORTS
from ...core.support.guards import check_not_input
from ...core.support.language import tr
from ...core.support.messages import Message
from ..files.output import write_table
from .arguments import (
    add_model_arguments,
    add_observation_arguments,
    model_from,
    observations_from,
    opened,
    read_options,
)
from .outputs import TABLE_HELP, check_tables
from .terminal import showing_progress, tell, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # Options that would make a forecast depend on the row's own intensity are not offered.
    add_observation_arguments(parser, skip=ONLY_FOR_REPORTS)
    add_model_arguments(parser)
    parser.add_argument(
        "--observed", metavar="FILE", help="Reports to learn from, each for its own event."
    )
    parser.add_argument("--out", required=True, type=Path, metavar="TABLE.csv", help=TABLE_HELP)


def run(arguments: argparse.Namespace) -> None:
    check_not_input(
        [arguments.out],
        [arguments.observations, arguments.events, arguments.model, arguments.observed],
    )
    check_tables([arguments.out])
    model = model_from(arguments)
    observations = observations_from(arguments, with_intensity=False)
    observed = None
    if arguments.observed:
        events = opened(arguments.events) if arguments.events else None
        observed = read_observations(
            opened(arguments.observed), events, replace(read_options(arguments), columns={})
        )
    with showing_progress(tr("Forecasting")) as progress:
        prediction = predict_points(model, observations, progress, observed)
    write_table(arguments.out, prediction.to_table(), "forecasts", positions=observations.points)
    tell([*observations.notes, *([] if observed is None else observed.report())])
    info = model.narrowed_to(observations.events).info
    tell([Message("{title}.", title=info.title)] * isinstance(model, Auto))
    warn([*info.scale_warnings(observations.scales), *prediction.forecast.warnings])
    print(arguments.out)
