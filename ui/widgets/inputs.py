"""Choosing a layer or a file as an input."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QHBoxLayout, QSizePolicy, QToolButton, QWidget

from ...core.formats.gis import needs_gis
from ...core.formats.recognise import Input
from ...core.support.language import tr
from ..files.layer_tables import LayerSnapshot, gis_file_table
from ..layers.frames import BASE_MAP
from .controls import Choice

Opener = Callable[[], Input]


class InputPicker(QWidget):
    """A list of the project's layers of one `kind` and of files, with a button to add a file."""

    changed = pyqtSignal()

    def __init__(self, project: QgsProject, nothing: str, kind: Any = QgsVectorLayer) -> None:
        super().__init__()
        self._project = project
        self._nothing = nothing
        self._kind = kind
        self._files: list[str] = []
        self.choice = Choice()
        self.browse = QToolButton()
        self.browse.setText("…")
        self.browse.setToolTip(tr("Choose a file"))
        self.browse.clicked.connect(self._browse)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.choice, 1)
        layout.addWidget(self.browse)
        self.setFocusProxy(self.choice)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._list()
        self.choice.currentIndexChanged.connect(self.changed)
        project.layersAdded.connect(self._list)
        project.layersRemoved.connect(self._list)
        project.cleared.connect(self._forget)

    def _forget(self) -> None:
        """A file that was chosen for one project is not chosen for the next."""
        self.choose("")

    def _list(self) -> None:
        before = self.choice.currentData()
        layers = [
            (layer.name(), layer.id())
            for layer in self._project.mapLayers().values()
            if isinstance(layer, self._kind) and not layer.customProperty(BASE_MAP)
        ]
        files = [(Path(name).name, name) for name in self._files]
        self.choice.offer([(self._nothing, ""), *files, *sorted(layers)])
        if before and self.choice.currentData() != before:
            self.changed.emit()

    def _browse(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, tr("Choose a file"))
        if name:
            self.choose(name)

    def choose(self, source: str | Path) -> None:
        """Choose a layer by its id or its source, a file by its path, or nothing."""
        key = str(source)
        for layer in self._project.mapLayers().values():
            if isinstance(layer, self._kind) and key == _layer_name(layer):
                key = layer.id()
        if self.choice.findData(key) < 0:
            self._files.insert(0, key)
            self._list()
        self.choice.choose(key)

    def layer(self) -> QgsVectorLayer | None:
        return self._project.mapLayer(self.choice.currentData() or "")

    def name(self) -> str:
        """What a request records of the choice; empty for nothing."""
        layer = self.layer()
        return str(self.choice.currentData() or "") if layer is None else _layer_name(layer)

    def opener(self) -> Opener | None:
        """A function that gives the input to a reader. A task may call it."""
        layer = self.layer()
        name = self.name()
        if layer is not None:
            return LayerSnapshot(layer).table
        if not name:
            return None
        return lambda: gis_file_table(name) if needs_gis(name) else name


def _layer_name(layer: QgsVectorLayer) -> str:
    """A layer's file, or for one that has none, such as a scratch or database layer, its id."""
    is_file = needs_gis(layer.source()) or layer.providerType() == "gdal"
    return str(layer.source() if is_file else layer.id())
