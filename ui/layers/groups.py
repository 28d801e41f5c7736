"""The layers of a result folder, and their place in a QGIS project."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLayerTreeGroup,
    QgsLayerTreeLayer,
    QgsMapLayer,
    QgsProject,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ...core.support.errors import InputError
from ...core.support.language import tr_message
from ...core.support.messages import Message
from ..files.gdal_errors import gdal_quiet
from .frames import BASE_MAP

RESULT = "isoseist/result"  # the custom property that marks a result's layers and group
ROLE = "isoseist/role"  # the one that tells apart two layers of one source
_MORE = Message("More maps")
# QGIS draws nothing of a raster beyond 180 degrees unless its CRS counts from 0 to 360. It takes
# +lon_wrap for plain EPSG:4326, so this is a plate carrée about 180 whose unit is one degree.
_PACIFIC = (
    "+proj=eqc +lon_0=180 +x_0=20037508.342789244 +a=6378137 +b=6378137 "
    "+to_meter=111319.49079327357 +no_defs"
)


@dataclass(frozen=True)
class ResultLayers:
    """`shown` and `hidden` layers, each from top to bottom."""

    title: str
    shown: Sequence[QgsMapLayer]
    hidden: Sequence[QgsMapLayer] = ()
    kind: str = "map"  # a "map" fills an area with colour; "points" can lie over one
    detail: str = ""  # what tells it from another result of the same title

    def add_to(self, project: QgsProject) -> QgsLayerTreeGroup:
        """Add the layers as one group at the top of the project, or to the group that has some."""
        root = project.layerTreeRoot()
        nodes = [root.findLayer(twin_in(project, layer).id()) for layer in self.shown]
        present = [node for node in nodes if node is not None]
        group = present[0].parent() if present else self._new_group(root)
        for place, (layer, node) in enumerate(zip(self.shown, nodes)):
            if node is None:
                _register(project, layer, group)
                place = min(place, len(group.children()))
                group.insertLayer(place, layer).setExpanded(layer is self.shown[-1])
        if present:
            present[0].setItemVisibilityCheckedParentRecursive(True)
        elif self.hidden:
            add_unticked(project, self.hidden, self.shown[0])
        return group

    def _new_group(self, root: QgsLayerTreeGroup) -> QgsLayerTreeGroup:
        name = distinct_name(self.title, self.detail, lambda name: root.findGroup(name) is not None)
        group = root.insertGroup(_under_the_sea(root) if self.kind == "map" else 0, name)
        group.setCustomProperty(RESULT, self.kind)
        return group


def _under_the_sea(root: QgsLayerTreeGroup) -> int:
    """Return the place below the base map's sea if only points lie over that, or else the top."""
    for place, node in enumerate(root.children(), start=1):
        owner = node.layer() if isinstance(node, QgsLayerTreeLayer) else node
        if owner is not None and owner.customProperty(BASE_MAP) == "over":
            return place
        if owner is None or owner.customProperty(RESULT) != "points":
            break
    return 0


def distinct_name(title: str, detail: str, is_taken: Callable[[str], bool]) -> str:
    """The title, with the detail and then a number if need be."""
    longer = f"{title}, {detail}" if detail else title
    names = chain([title, longer], (f"{longer} ({number})" for number in range(2, 10**6)))
    return next(name for name in names if not is_taken(name))


def _register(project: QgsProject, layer: QgsMapLayer, group: QgsLayerTreeGroup) -> None:
    """A list of the project's layers would otherwise offer "Places" for every result."""
    layer.setName(
        distinct_name(layer.name(), group.name(), lambda name: bool(project.mapLayersByName(name)))
    )
    layer.setCustomProperty(RESULT, True)
    project.addMapLayer(layer, False)


def add_unticked(
    project: QgsProject, layers: Iterable[QgsMapLayer], beside: QgsMapLayer
) -> list[Any]:
    """Add layers, unticked, to the group of the layer `beside`; return the project's own."""
    node = project.layerTreeRoot().findLayer(beside.id())
    parent = project.layerTreeRoot() if node is None else node.parent()
    group = parent.findGroup(tr_message(_MORE)) or parent.addGroup(tr_message(_MORE))
    group.setExpanded(False)
    own = [twin_in(project, layer) for layer in layers]
    for layer in own:
        if project.mapLayer(layer.id()) is None:
            _register(project, layer, parent)
            added = group.addLayer(layer)
            added.setItemVisibilityChecked(False)
            added.setExpanded(False)
    return own


def hide_maps(project: QgsProject) -> None:
    """Untick the results that fill an area, whose colours would mix with those of a new map."""
    for group in project.layerTreeRoot().findGroups():
        if group.customProperty(RESULT) == "map":
            group.setItemVisibilityChecked(False)


def _valid(layer: QgsMapLayer, path: Path) -> QgsMapLayer:
    if not layer.isValid():
        raise InputError("{path} is missing or damaged.", "Make the result again.", path=path)
    return layer


def open_vector(path: Path, table: str, name: str, role: str = "main") -> QgsVectorLayer:
    layer = _valid(QgsVectorLayer(f"{path}|layername={table}", name, "ogr"), path)
    layer.setCustomProperty(ROLE, role)
    return layer


def open_raster(path: Path, name: str, role: str = "main") -> QgsRasterLayer:
    with gdal_quiet():  # until it has a style, QGIS asks for the histogram of a constant band
        layer = _valid(QgsRasterLayer(str(path), name, "gdal"), path)
    if layer.crs().isGeographic() and layer.extent().xMaximum() > 180.001:
        layer.setCrs(QgsCoordinateReferenceSystem.fromProj(_PACIFIC))
    layer.setCustomProperty(ROLE, role)
    return layer


def file_of(layer: QgsMapLayer) -> Path | None:
    """None for a layer of a web service or a database, whose address Windows cannot resolve."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path = str(parts.get("path") or "")
    if not path or "://" in path or path.startswith("/vsi"):
        return None
    return Path(os.path.realpath(path))


def layers_reading(project: QgsProject, files: Iterable[Path]) -> list[QgsMapLayer]:
    wanted = {file.resolve() for file in files}
    return [layer for layer in project.mapLayers().values() if file_of(layer) in wanted]


def twin_in(project: QgsProject | None, layer: Any) -> Any:
    """The project's layer of the same source and role, or else `layer` itself."""
    if project is None or layer is None:
        return layer
    for other in project.mapLayers().values():
        role = other.customProperty(ROLE)  # release 0.1.0 set none
        is_same = role == layer.customProperty(ROLE) if role else other.name() == layer.name()
        if is_same and other.source() == layer.source():
            return other
    return layer
