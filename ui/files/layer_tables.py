"""Map layers and GIS files as tables for the readers, with positions on WGS84."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QVariant

from ...core.formats.agencies.geojson import shape_of
from ...core.formats.content import check_rows
from ...core.formats.gis import GEOMETRY_COLUMNS, with_geometry
from ...core.formats.recognise import Input
from ...core.formats.shapes import Shape, line_position
from ...core.formats.table import Table, unique_names
from ...core.support.errors import InputError
from ...core.support.messages import Control, Message, joined
from ...core.support.progress import SILENT, Progress
from .read_only import open_read_only

_OWN_LAYERS = {
    **dict.fromkeys(("observations", "residuals"), "observations"),
    **dict.fromkeys(("events", "earthquakes", "source"), "events"),
    "sites": "sites",
}


def plain(value: Any) -> Any:
    """An attribute as a Python value; an empty one is a null QVariant on Qt5 and None on Qt6."""
    if isinstance(value, (QDate, QDateTime, QTime)):
        return value.toString(Qt.DateFormat.ISODate) or None
    if isinstance(value, QVariant):
        return None if value.isNull() else value.value()
    return value if value is None or isinstance(value, (str, int, float)) else str(value)


def to_wgs84(
    crs: QgsCoordinateReferenceSystem, name: str, context: QgsCoordinateTransformContext
) -> QgsCoordinateTransform:
    if not crs.isValid():
        raise InputError(
            "{name} has no CRS, so its places are unknown.", "Set its CRS first.", name=name
        )
    return QgsCoordinateTransform(crs, QgsCoordinateReferenceSystem("EPSG:4326"), context)


def folder_of(layer: QgsVectorLayer | None) -> Path | None:
    """Where its file is, if it has one."""
    if layer is None:
        return None
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    return Path(parts["path"]).parent if parts.get("path") else None


class LayerSnapshot:
    """A layer's features, taken on the GUI thread. A task can read them even if the layer goes."""

    def __init__(
        self, layer: QgsVectorLayer, selected_only: bool = False, feature_id: int | None = None
    ) -> None:
        self.name: str = Message('The layer "{name}"', name=layer.name())
        self.source = layer.publicSource() if layer.providerType() != "memory" else layer.name()
        self._features = QgsVectorLayerFeatureSource(layer)
        self._request = QgsFeatureRequest()
        if selected_only:
            self._request.setFilterFids(layer.selectedFeatureIds())
        if feature_id is not None:
            self._request.setFilterFid(feature_id)
        self._count = layer.selectedFeatureCount() if selected_only else layer.featureCount()
        self._fields = unique_names(layer.fields().names())
        self._folder = folder_of(layer)
        self._transform = None
        if layer.isSpatial():
            self._transform = to_wgs84(layer.crs(), self.name, layer.transformContext())

    def table(self, progress: Progress = SILENT) -> Table:
        check_rows(self._count, self.name)
        features = self._features.getFeatures(self._request)
        table = features_table(
            self.name, self._fields, features, self._count, self._transform, progress
        )
        return replace(table, folder=self._folder)


def features_table(
    name: str,
    fields: list[str],
    features: Any,
    count: int,
    transform: QgsCoordinateTransform | None,
    progress: Progress = SILENT,
) -> Table:
    """A point gives a position, and a line or a polygon its middle and its shape."""
    rows: list[list[Any]] = []
    positions = []
    numbers = []
    shapes = {}
    for feature in features:
        if len(rows) % 1000 == 0:
            progress(len(rows) / max(count, len(rows), 1))
        rows.append([plain(value) for value in feature.attributes()])
        numbers.append(feature.id())
        if transform is not None:
            positions.append(_position(feature.geometry(), transform, name, feature.id()))
            if feature.geometry().type() != QgsWkbTypes.GeometryType.PointGeometry:
                shapes[len(rows) - 1] = feature.geometry()
    table = Table(
        name, pd.DataFrame(rows, columns=fields, dtype=object), np.array(numbers), "feature"
    )
    if transform is None:
        return table
    if shapes:  # made only when asked for, as the outlines of towns can be huge
        to_degrees = transform
        table = replace(
            table, shape_of=lambda row: _shape(shapes.get(row, QgsGeometry()), to_degrees)
        )
    return with_geometry(table, pd.DataFrame(positions, columns=GEOMETRY_COLUMNS, dtype=float))


def _position(
    geometry: QgsGeometry, transform: QgsCoordinateTransform, name: str, number: int
) -> list[float]:
    if geometry.isEmpty():
        return [np.nan] * 5
    is_line = geometry.type() == QgsWkbTypes.GeometryType.LineGeometry
    is_point = QgsWkbTypes.flatType(geometry.wkbType()) == QgsWkbTypes.Type.Point
    kept = geometry if is_line or is_point else geometry.centroid()  # must outlive its iterator
    vertices = list(kept.vertices())
    try:
        moved = [transform.transform(vertex.x(), vertex.y()) for vertex in vertices]
    except QgsCsException:
        raise InputError(
            "{name}, feature {number}: its position cannot be put on WGS84.",
            "Check the layer's CRS.",
            name=name,
            number=number,
        ) from None
    if not is_line:
        return [round(moved[0].y(), 8), round(moved[0].x(), 8), np.nan, np.nan, vertices[0].z()]
    return [*line_position([(point.y(), point.x()) for point in moved]), np.nan]


def _shape(geometry: QgsGeometry, transform: QgsCoordinateTransform) -> Shape | None:
    """Z stays as it is, whatever the CRS."""
    if geometry.isEmpty() or geometry.type() == QgsWkbTypes.GeometryType.PointGeometry:
        return None
    straight = QgsGeometry(geometry.constGet().segmentize())
    straight.transform(transform)
    return shape_of(json.loads(straight.asJson(8)))


def gis_file_table(source: str) -> Input:
    """The layer of a GIS file. Of a file with several, `FILE|layername=NAME` chooses one.

    Isoseist's own files need no choice: each of their layers says what it is for.
    """
    path = Path(source.split("|")[0])
    layer = open_read_only(source, path.name)
    if not layer.isValid():
        raise InputError(
            "{source} cannot be opened as a layer.", "Check the file and the name.", source=source
        )
    names = [entry.split("!!::!!")[1] for entry in layer.dataProvider().subLayers()]
    names = [name for name in dict.fromkeys(names) if name != "layer_styles"]
    if len(names) > 1 and "|" not in source:
        if own := [name for name in names if name in _OWN_LAYERS]:
            return [
                replace(
                    cast(Table, gis_file_table(f"{source}|layername={name}")),
                    meant_for=_OWN_LAYERS[name],
                )
                for name in own
            ]
        choice = f'"{path.name}|layername={names[0]}"'
        remedy = Control(
            Message("Choose one, like {example}.", example=choice),
            Message("Add the one that you want to the project, and choose that layer."),
        )
        raise InputError(
            "{name} has the layers {layers}.",
            "{remedy}",
            name=path.name,
            layers=joined(names),
            remedy=remedy,
        )
    snapshot = LayerSnapshot(layer)
    snapshot.name = path.name
    return snapshot.table()
