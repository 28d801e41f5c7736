"""The scenarios that a QGIS project keeps.

Each entry holds the whole of its `scenario.json`, so it reopens even if its folder has gone.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsProject

from ....core.formats.versioned import check_format, damaged
from ....core.scenarios.scenario import Scenario
from ....core.support.messages import Message
from ...layers.groups import file_of

FORMAT = "isoseist-kept-scenarios"
FORMAT_VERSION = 1
_SCOPE = "isoseist"
_KEY = "kept_scenarios"


@dataclass(frozen=True)
class Kept:
    """`layer_id` is that of the epicentre's layer."""

    folder: Path
    layer_id: str
    content: dict[str, Any]

    @property
    def title(self) -> str:
        return str(self.content["title"])

    def scenario(self) -> Scenario:
        return Scenario.from_json(
            self.content, Message('The kept scenario "{title}"', title=self.title)
        )


def read_kept(project: QgsProject) -> list[Kept]:
    text, is_there = project.readEntry(_SCOPE, _KEY)
    if not is_there:
        return []
    origin = Message("This project's list of scenarios")
    what = Message("list of scenarios")
    with damaged(origin, what, Message("Restore the project from a copy.")):
        stored = json.loads(text)
    check_format(stored, FORMAT, FORMAT_VERSION, origin, what)
    kept = []
    with damaged(origin, what, Message("Restore the project from a copy.")):
        for entry in stored["scenarios"]:
            # QGIS follows a layer's file when the project is moved, so the layer knows best.
            layer = project.mapLayer(entry["layer_id"])
            file = None if layer is None else file_of(layer)
            folder = Path(entry["folder"]) if file is None else file.parent
            content = {**entry["scenario"], "title": entry["scenario"]["title"]}
            kept.append(Kept(folder, entry["layer_id"], content))
    return kept


def write_kept(project: QgsProject, kept: list[Kept]) -> None:
    entries = [
        {"folder": str(each.folder), "layer_id": each.layer_id, "scenario": each.content}
        for each in kept
    ]
    stored = {"format": FORMAT, "format_version": FORMAT_VERSION, "scenarios": entries}
    project.writeEntry(_SCOPE, _KEY, json.dumps(stored))
