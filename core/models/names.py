"""The names, titles and records of the built-in models. Listing them loads none."""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path

from ..support.about import RESOURCES
from ..support.messages import Message, as_message
from .record import TrackRecord

AUTO = "auto"  # stands for the model that suits each source
AUTO_TITLE = Message("Automatic: the model that suits each earthquake")
# A region's name stands for its best model.
ALIASES = {"italy": "italy-spatial-probit", "central-asia": "central-asia-spatial-probit"}
VOLCANOES = ("etna", "ischia")
RECOMMENDED = ("world", "italy-mw", *ALIASES, *VOLCANOES)  # those among which `auto` chooses


def built_in_names() -> list[str]:
    """Return the names that `load_model` knows: the regions, then "auto", then every other."""
    return list(dict.fromkeys([*ALIASES, AUTO, *RECOMMENDED, *_file_names()]))


@cache
def _file_names() -> list[str]:
    return sorted(file.stem for file in (RESOURCES / "models").glob("*.json"))


def built_in_file(name: str) -> Path:
    return RESOURCES / "models" / f"{ALIASES.get(name, name)}.json"


@cache
def title_and_record(name: str) -> tuple[Message, str]:
    """Of a built-in model, with its first record."""
    if name == AUTO:
        return AUTO_TITLE, ""
    info = json.loads(built_in_file(name).read_text("utf-8"))["info"]
    first = info["records"][0]
    record = TrackRecord(**{**first, "data": as_message(first["data"])})
    return as_message(info["title"]), record.description
