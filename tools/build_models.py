"""Rebuild the built-in models and their records, from $ISOSEIST_DATA and published coefficients."""

from __future__ import annotations

import argparse
from pathlib import Path

from isoseist.core import save_model
from isoseist.core.support.about import RESOURCES
from isoseist.core.support.files import write_json
from recipes import classes, recipes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", nargs="?", type=Path, default=RESOURCES)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="Default: every model.")
    parser.add_argument(
        "--unscored",
        action="store_true",
        help="Leave out the records, which take most of the time. It needs a target folder.",
    )
    arguments = parser.parse_args()
    if arguments.unscored and arguments.target.resolve() == RESOURCES.resolve():
        parser.error("--unscored would strip the shipped models' records. Name another folder.")
    write_json(arguments.target / "classes" / "italy.json", classes().to_json())
    for name in arguments.only or recipes():
        recipe = recipes()[name]
        model = recipe.built if arguments.unscored else recipe.model
        save_model(model, arguments.target / "models" / f"{name}.json")
        print(f"{name}: {model.info.data() or 'published'}; {model.info.ranges()}")
        print(*(f"  {record.description}" for record in model.info.records), sep="\n", flush=True)


if __name__ == "__main__":
    main()
