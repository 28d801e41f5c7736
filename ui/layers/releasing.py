"""Taking files out of QGIS's hands so that they can be replaced, and giving them back."""

from __future__ import annotations

import shutil
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsDataProvider,
    QgsLayoutItemMap,
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsPrintLayout,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QEventLoop
from qgis.PyQt.QtWidgets import QApplication

from ...core.support.errors import InputError
from ...core.support.files import unused
from ..files.gdal_errors import gdal_quiet
from .frames import BASE_MAP
from .groups import RESULT, file_of, layers_reading

_PATIENCE_SECONDS = 5.0


class _Closed:
    """A layer that stays in the project, with its style, but reads no file."""

    def __init__(self, layer: QgsMapLayer) -> None:
        self.layer = layer
        self.source = layer.source()
        self._style = QgsMapLayerStyle()
        self._provider = layer.providerType()
        self._style.readFromLayer(layer)
        self._point_to("")

    def _point_to(self, source: str) -> None:
        with gdal_quiet():
            options = QgsDataProvider.ProviderOptions()
            self.layer.setDataSource(source, self.layer.name(), self._provider, options)

    def reopen(self) -> None:
        self._point_to(self.source)
        self._style.writeToLayer(self.layer)
        self.layer.triggerRepaint()


def repoint(layer: QgsMapLayer, source: str) -> None:
    closed = _Closed(layer)
    closed.source = source
    closed.reopen()


def _is_ours(layer: QgsMapLayer) -> bool:
    return bool(layer.customProperty(RESULT) or layer.customProperty(BASE_MAP))


def _check_not_edited(layers: Iterable[QgsMapLayer]) -> None:
    for layer in layers:
        if isinstance(layer, QgsVectorLayer) and layer.isModified():
            raise InputError(
                'The layer "{name}" has unsaved edits and would be replaced.',
                "Save or discard them, or write to another folder.",
                name=layer.name(),
            )


def _await_closed(files: Iterable[Path]) -> None:
    """Drawing that was stopped lets go of its files only as its events are handled."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    for file in filter(Path.is_file, files):
        while time.monotonic() < deadline:
            try:
                file.replace(file)  # which Windows refuses while it is open
                break
            except PermissionError:
                QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
                QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
                time.sleep(0.02)


@contextmanager
def _no_drawing() -> Iterator[None]:
    widgets = QApplication.allWidgets() if isinstance(QApplication.instance(), QApplication) else []
    # Told by name, since the command line is spared the import of qgis.gui.
    canvases = [each for each in widgets if each.inherits("QgsMapCanvas") and not each.isFrozen()]
    for canvas in canvases:
        canvas.freeze(True)
        canvas.stopRendering()
    try:
        yield
    finally:
        for canvas in canvases:
            canvas.freeze(False)
            canvas.refresh()


def _remove(project: QgsProject, layers: Iterable[QgsMapLayer]) -> None:
    ids = {layer.id() for layer in layers}
    root = project.layerTreeRoot()
    emptied = [
        group
        for group in root.findGroups()
        if group.customProperty(RESULT) and ids and set(group.findLayerIds()) <= ids
    ]
    project.removeMapLayers(list(ids))
    for group in emptied:
        root.removeChildNode(group)


def release_files(project: QgsProject, files: Iterable[Path]) -> None:
    """Take the layers that read these files out of the project."""
    layers = layers_reading(project, files)
    _check_not_edited(layers)
    _remove(project, layers)


@contextmanager
def released(
    project: QgsProject | None,
    files: Sequence[Path],
    renew: Callable[[list[QgsPrintLayout]], object] | None = None,
) -> Iterator[None]:
    """Close the layers on these files while they are replaced. If that fails, all come back.

    Otherwise the user's own come back, and the result's go: `renew` then adds the new ones, and
    is given the layouts that showed the old.
    """
    layers = [] if project is None else layers_reading(project, files)
    if project is None or not layers:
        yield
        return
    _check_not_edited(layers)
    results = [layer for layer in layers if _is_ours(layer)]
    maps = {
        item: [layer.source() if layer in results else layer for layer in item.layers()]
        for layout in project.layoutManager().printLayouts()
        for item in layout.items()
        if isinstance(item, QgsLayoutItemMap) and set(item.layers()) & set(results)
    }
    with _no_drawing():
        for layer in layers:
            if isinstance(layer, QgsVectorLayer) and layer.isEditable():
                layer.rollBack()
        closed = list(map(_Closed, layers))
        try:
            _await_closed(files)
            yield
            closed = [each for each in closed if each.layer not in results]
        finally:
            for each in closed:
                each.reopen()
        _remove(project, results)
        if renew is not None and results:
            renew(list(dict.fromkeys(item.layout() for item in maps)))
        _show_successors(project, maps)


def _show_successors(project: QgsProject, maps: Mapping[QgsLayoutItemMap, Sequence[Any]]) -> None:
    """In layouts of the user's own. Each map has its layers, or the sources that they had."""
    by_source = {layer.source(): layer for layer in reversed(project.layerTreeRoot().layerOrder())}
    for item, shown in maps.items():
        if not sip.isdeleted(item):
            layers = (by_source.get(each) if isinstance(each, str) else each for each in shown)
            item.setLayers(
                [layer for layer in layers if layer is not None and not sip.isdeleted(layer)]
            )


def bring_along(project: QgsProject, earlier: Path, later: Path) -> bool:
    """Copy the results that the project shows from one folder to another, and show the copies."""
    earlier = earlier.resolve()
    copies = {}
    for layer in project.mapLayers().values():
        file = file_of(layer) if _is_ours(layer) else None
        if file is None or earlier not in file.parents or earlier == later.resolve():
            continue
        if isinstance(layer, QgsVectorLayer) and layer.isEditable():
            continue
        whole = earlier / file.relative_to(earlier).parts[0]
        if whole not in copies:
            later.mkdir(parents=True, exist_ok=True)
            copies[whole] = unused(later / whole.name)
            (shutil.copytree if whole.is_dir() else shutil.copy2)(whole, copies[whole])
        _, bar, options = layer.source().partition("|")
        repoint(layer, f"{copies[whole] / file.relative_to(whole)}{bar}{options}")
    return bool(copies)
