"""The command `isoseist fit`."""

from __future__ import annotations

import argparse
from pathlib import Path

from ...core.fitting import FitRequest, fit_model
from ...core.models.base import Model
from ...core.models.beta_binomial.transferred import Transferred
from ...core.models.fitted import Fitted
from ...core.models.model_file import save_model
from ...core.settings.fitting import METHOD_SETTINGS
from ...core.support.endings import MODEL, format_of
from ...core.support.guards import check_not_input
from ...core.support.language import tr
from ...core.support.messages import Message
from ...core.support.progress import Progress
from ...core.validation.candidates import skill_in_words
from ...core.validation.transfer_check import check_transfer
from .arguments import add_observation_arguments, add_options, given_options, observations_from
from .terminal import showing_progress, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_observation_arguments(parser)
    parser.add_argument("--method", choices=list(METHOD_SETTINGS), default="beta-binomial")
    parser.add_argument("--out", required=True, type=Path, metavar="MODEL.json")
    parser.add_argument("--name", help="The model's name. Default: that of its file.")
    parser.add_argument("--region", default="", help="The region that it is for, in words.")
    parser.add_argument("--credit", default="", help="The source of the data, printed on sheets.")
    parser.add_argument(
        "--update", default="", metavar="M", help="Add the observations to this model."
    )
    parser.add_argument(
        "--validate", action="store_true", help="Also score it on left-out earthquakes."
    )
    offered: set[str] = set()
    for name, method in METHOD_SETTINGS.items():
        add_options(parser.add_argument_group(name), method, skip=offered)
        offered |= set(method.options())


def _scores(fitted: Fitted[Model], progress: Progress) -> list[str]:
    model = fitted.model
    used = fitted.observations
    check = check_transfer(model, used, progress) if isinstance(model, Transferred) else None
    if check is None:
        return [skill_in_words(model, used, progress)]
    return [
        Message(
            "{model}: log score {score:.3f} ({basis}).",
            model=each.name,
            score=each.log_score,
            basis=each.basis,
        )
        for each in check.ranked
    ]


def run(arguments: argparse.Namespace) -> None:
    settings = {}
    for method in METHOD_SETTINGS.values():
        settings.update(given_options(arguments, method))
    request = FitRequest(
        arguments.method,
        settings,
        arguments.name or arguments.out.stem,
        arguments.region,
        arguments.credit,
        arguments.update,
    )
    # The model given to --update is not among the inputs: updating it in place is a use of its own.
    inputs = [arguments.observations, arguments.events, settings.get("prior_model")]
    check_not_input([arguments.out], inputs)
    format_of(arguments.out, MODEL)
    observations = observations_from(arguments)
    with showing_progress(tr("Fitting")) as progress:
        fitting, scoring = progress.parts(1, 4 * arguments.validate)
        fitted = fit_model(observations, request, fitting)
        save_model(fitted.model, arguments.out)  # before the scores, which may be stopped
        scores = _scores(fitted, scoring) if arguments.validate else []
    tell([*observations.report(), *fitted.report(), *scores])
    print(arguments.out)
