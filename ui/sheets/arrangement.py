"""A sheet's layout in its project, and its base map."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsMapLayer, QgsPrintLayout, QgsProject

from ...core.geography import coast
from ...core.settings.maps import PageOptions
from ...core.support.language import tr_message
from ..layers.base_map import base_layers, world_layers
from ..layers.frames import BASE_MAP, View
from ..layers.groups import RESULT, distinct_name, twin_in
from .page import clear_own_items

_OPTIONS = "isoseist/sheet_options"


def users_layers(project: QgsProject) -> list[QgsMapLayer]:
    """Return the visible layers that are neither results nor our own base map."""
    root = project.layerTreeRoot()
    return [
        layer
        for layer in root.layerOrder()
        if layer in root.checkedLayers()
        and not (layer.customProperty(RESULT) or layer.customProperty(BASE_MAP))
    ]


@dataclass(frozen=True)
class BaseMap:
    """The layers to draw over and under a result, and the world map for the locator."""

    over: Sequence[QgsMapLayer]
    under: Sequence[QgsMapLayer]
    world: Sequence[QgsMapLayer]
    sea: Sequence[QgsMapLayer] = ()  # with the shores, which go over the result's lines too

    @classmethod
    def of(
        cls, project: QgsProject, view: View, folder: Path, shown_in: QgsProject | None = None
    ) -> BaseMap:
        """The visible layers, of `shown_in` if given, that are not results; else our own."""

        def kept(layers: Sequence[QgsMapLayer]) -> list[QgsMapLayer]:
            """A layout can only show its project's layers."""
            own = [twin_in(project, layer) for layer in layers]
            project.addMapLayers([each for each in own if not project.mapLayer(each.id())], False)
            return own

        world = [layer for layers in world_layers(view) for layer in kept(layers)]
        visible = users_layers(shown_in or project)
        over, under = base_layers(view, folder)
        sea = over[:2]
        over = over[2:]
        if visible:
            return cls([], visible, world, kept(sea))
        return cls(kept(over), kept(under), world, kept(sea))

    @property
    def credits(self) -> list[str]:
        """Our own base map's, and what the user's layers ask to be credited with."""
        rights = [text for layer in self.under for text in layer.metadata().rights()]
        return [coast.CREDIT, *dict.fromkeys(filter(None, rights))]


def new_layout(
    project: QgsProject, title: str, options: PageOptions, into: QgsPrintLayout | None = None
) -> QgsPrintLayout:
    """An empty layout under a name that no other has; or `into`, with only the user's items."""
    manager = project.layoutManager()
    values = asdict(options)
    choices = [(each.choices, values[name]) for name, each in options.options().items()]
    detail = ", ".join(tr_message(words[value]) for words, value in choices[:3] if words)
    name = distinct_name(title, detail, lambda name: manager.layoutByName(name) not in (None, into))

    layout = into or QgsPrintLayout(project)
    layout.setName(name)
    layout.setCustomProperty(_OPTIONS, json.dumps(values))
    if into is None:
        manager.addLayout(layout)
    else:
        clear_own_items(layout)
    return layout


def options_of(layout: QgsPrintLayout) -> dict[str, Any] | None:
    """Those with which Isoseist drew a layout; None if the user made it."""
    stored = layout.customProperty(_OPTIONS)
    if stored:
        return dict(json.loads(stored))
    if layout.itemById("Caution") is None or layout.itemById("Credits") is None:
        return None
    size = layout.pageCollection().page(0).pageSize()  # release 0.1.0 stored none
    return {
        "page": "A4" if max(size.width(), size.height()) < 300 else "A3",
        "orientation": "portrait" if size.width() < size.height() else "landscape",
    }
