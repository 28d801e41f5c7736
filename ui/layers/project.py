"""A QGIS project of its own for a result."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from qgis.core import (
    QgsProject,
    QgsReferencedRectangle,
)
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from .base_map import base_layers, world_layers
from .frames import SEA, View
from .groups import ResultLayers


@contextmanager
def own_project(
    layers: ResultLayers, view: View, folder: Path | None = None
) -> Iterator[QgsProject]:
    """A project apart from the user's, with a base map. On leaving, its files are closed."""
    project = QgsProject()
    try:
        project.setTitle(layers.title)
        project.setCrs(view.crs)
        project.writeProject.connect(partial(_name_crs, view))
        project.setEllipsoid("EPSG:7030")
        project.setBackgroundColor(QColor(SEA))
        project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(view.extent, view.crs))
        layers.add_to(project)
        add_world(project, view, folder)

        yield project
    finally:
        project.clear()


def add_world(project: QgsProject, view: View | None = None, folder: Path | None = None) -> None:
    """Put coasts and borders above the project's layers, and land below them."""
    over, under = base_layers(view, folder) if view and folder else world_layers(view)
    project.addMapLayers([*over, *under], False)
    root = project.layerTreeRoot()
    for layer in reversed(over):
        root.insertLayer(0, layer).setExpanded(False)
    for layer in under:
        root.addLayer(layer).setExpanded(False)


def write_project(project: QgsProject, path: Path) -> None:
    """Paths are stored relative to the project, so the folder can be moved."""
    if not project.write(str(path)):
        raise OSError(project.error())


def _name_crs(view: View, document: QDomDocument) -> None:
    """Only in the file; see `View.crs`."""
    name = f"Equidistant from {view.lat:.2f}, {view.lon:.2f}"
    crs = document.documentElement().firstChildElement("projectCrs").firstChildElement()
    for tag in ("wkt", "description"):
        text = crs.firstChildElement(tag).firstChild()
        text.setNodeValue(text.nodeValue().replace("unknown", name, 1))


def blank_styles(folder: Path) -> None:
    """For new rasters. With no style, QGIS reads all their bands to choose a contrast."""
    renderer = '<rasterrenderer type="singlebandgray" grayBand="1"/>'
    for raster in folder.glob("*.tif"):
        raster.with_suffix(".qml").write_text(
            f'<qgis minScale="1e8"><pipe>{renderer}</pipe></qgis>'
        )
