"""The command `isoseist models`."""

from __future__ import annotations

import argparse
import json

from ...core.intensity import UNSTATED_SCALE, parse_intensity
from ...core.models.names import AUTO, AUTO_TITLE, built_in_file, built_in_names
from ...core.models.ranges import ranges_in_words
from ...core.support.errors import InputError
from ...core.support.language import tr
from ...core.support.messages import Message, as_message, sentences
from .terminal import print_table, worded


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", nargs="?", metavar="M", help="A built-in model or a model file.")
    parser.add_argument("--json", action="store_true", help="Print as JSON.")
    parser.add_argument(
        "--bins",
        metavar="I0",
        help="Print a beta-binomial model's bins for this I0 as CSV, with 90%% credible intervals.",
    )


def _row(name: str) -> list[str]:
    """From the file alone, since loading a model takes a second of imports."""
    if name == AUTO:
        return [
            name,
            name,
            *map(worded, (UNSTATED_SCALE, "", Message("not stated"), AUTO_TITLE, "")),
        ]
    content = json.loads(built_in_file(name).read_text("utf-8"))
    info = content["info"]
    first = content["info"]["records"][0]
    record = sentences(
        f"{first['log_score']:.2f}", Message("({data})", data=as_message(first["data"]))
    )
    scale, region, title = (as_message(info[key]) for key in ("scale", "region", "title"))
    return [
        name,
        content["method"],
        *map(worded, (scale, region, ranges_in_words(info), title, record)),
    ]


def run(arguments: argparse.Namespace) -> None:
    if arguments.model or arguments.json or arguments.bins:
        _describe(arguments)
    else:
        header = ["name", "method", "scale", "region", "range", "title", "log score"]
        print_table([header, *map(_row, built_in_names())])


def _describe(arguments: argparse.Namespace) -> None:
    from ...core.models.beta_binomial import BetaBinomial
    from ...core.models.model_file import load_model, model_to_json

    if arguments.bins:
        model = load_model(arguments.model) if arguments.model else None
        i0 = parse_intensity(arguments.bins, "I0")
        if not isinstance(model, BetaBinomial) or not i0.is_integer():
            raise InputError("--bins needs a fitted beta-binomial model and a whole degree.")
        print(model.bins(int(i0)).to_csv(index=False, float_format="%.6g"), end="")
        return
    names = [arguments.model] if arguments.model else built_in_names()
    models = {name: load_model(name) for name in names}
    if arguments.json:
        print(json.dumps({name: model_to_json(model) for name, model in models.items()}))
    else:
        model = models[arguments.model]
        relation = [model.info.i0_relation.description] if model.info.i0_relation else []
        method = tr("Method: {method}.", method=model.method)
        print(*map(worded, [model.info.description, method, *relation]), sep="\n")
        records = [record.description for record in model.info.records]
        for line in (*records, *model.info.cautions, *model.fit_notes()):
            print(worded(line))
