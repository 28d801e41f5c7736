"""Taking the explorer's source from a selected feature or from a file; see `read_source`."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from qgis.core import (
    QgsFeatureRequest,
    QgsGeometry,
    QgsMapLayer,
    QgsPointXY,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtWidgets import QInputDialog, QWidget

from ....core.formats.agencies.shakemap_grid import is_grid_file
from ....core.formats.columns import ColumnError
from ....core.formats.events import read_events
from ....core.formats.gis import needs_gis
from ....core.formats.sources import ReadSource, read_source
from ....core.models.shakemap import ShakeMap, read_shakemap
from ....core.settings.reading import ReadOptions
from ....core.support.errors import InputError
from ....core.support.language import tr
from ....core.support.progress import Progress
from ...files.layer_tables import LayerSnapshot, gis_file_table
from ...layers.frames import BASE_MAP
from ...layers.groups import RESULT
from ...widgets.column_picker import ColumnPicker

_PICK_PIXELS = 10


def selected_source(layer: QgsMapLayer | None, size: dict[str, float]) -> ReadSource:
    selected = layer.selectedFeatureCount() if isinstance(layer, QgsVectorLayer) else 0
    if selected != 1:
        raise InputError(
            "{count} features are selected in the active layer.",
            "Select exactly one.",
            count=selected,
        )
    return read_source(LayerSnapshot(layer, selected_only=True).table(), "", None, **size)


def clicked_source(canvas: QgsMapCanvas, point: QgsPointXY, size: dict[str, float]) -> ReadSource:
    """From the nearest line of any visible layer, or else a polygon of the active one."""
    settings = canvas.mapSettings()
    reach = _PICK_PIXELS * canvas.mapUnitsPerPixel()
    click = QgsGeometry.fromPointXY(point)
    near = click.boundingBox().buffered(reach)
    kinds = QgsWkbTypes.GeometryType
    found = []
    for layer in canvas.layers():
        if not isinstance(layer, QgsVectorLayer) or any(
            map(layer.customProperty, (RESULT, BASE_MAP))
        ):
            continue
        is_area = layer.geometryType() == kinds.PolygonGeometry and layer == canvas.currentLayer()
        if not is_area and layer.geometryType() != kinds.LineGeometry:
            continue
        request = QgsFeatureRequest().setNoAttributes().setFilterRect(near)
        request.setDestinationCrs(settings.destinationCrs(), settings.transformContext())
        for feature in layer.getFeatures(request):
            if (apart := feature.geometry().distance(click)) <= reach:
                found.append(((is_area, apart), layer, feature.id()))
    if not found:
        raise InputError(
            "There is no fault there.",
            "Click a line of a visible layer, or a polygon of the active one.",
        )
    _, layer, feature_id = min(found, key=lambda each: each[0])
    return read_source(LayerSnapshot(layer, feature_id=feature_id).table(), "", None, **size)


def is_shakemap(name: str) -> bool:
    """Whether a file is a ShakeMap's grid. If it cannot be read, the other readers will say why."""
    with suppress(OSError), Path(name).open("rb") as file:
        return is_grid_file(file.read(2000))
    return False


def shakemap_from_file(grid: Path, scale: str, progress: Progress) -> ShakeMap:
    """Read a ShakeMap, with any uncertainty file that lies beside it under the usual name."""
    name = grid.name.replace("grid", "uncertainty")
    beside = (grid.with_name(each) for each in (name, f"{name}.zip") if name != grid.name)
    return read_shakemap(grid, next((str(path) for path in beside if path.is_file()), ""), scale)


def source_from_file(
    parent: QWidget, name: str, size: dict[str, float], options: ReadOptions
) -> ReadSource | None:
    """Asks which column or which earthquake where it must; None if the user gives up."""
    file = gis_file_table(name) if needs_gis(name) else name
    try:
        events, _ = read_events(file, options, is_catalogue=False)
    except ColumnError as error:
        picker = ColumnPicker(parent, error.table, {}, True, error.message)
        if not picker.exec():
            return None
        options = replace(options, event_columns=picker.chosen())
        events, _ = read_events(file, options, is_catalogue=False)
    labels = [" ".join(filter(None, (e.Index, e.date, e.name))) for e in events.itertuples()]
    label = labels[0]
    is_chosen = True
    if len(labels) > 1:
        label, is_chosen = QInputDialog.getItem(parent, "Isoseist", tr("Event"), labels, 0, False)
    return (
        read_source(file, events.index[labels.index(label)], options, **size) if is_chosen else None
    )
