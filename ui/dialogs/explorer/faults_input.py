"""The mapped faults that weigh on the likely rupture: a layer, a file, or a download."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsLineSymbol, QgsVectorLayer
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QWidget

from ....core.formats.faults import FaultMap, read_faults
from ....core.online.faults import (
    FAULTS,
    FAULTS_CREDIT,
    download_faults,
    faults_file,
    faults_notice,
)
from ....core.ruptures.plane import Plane
from ....core.source import Source
from ....core.support.errors import InputError
from ....core.support.language import tr, tr_message
from ...files.network import in_qgis
from ...widgets.controls import button, column, row
from ...widgets.inputs import InputPicker
from ..host import Host
from ..tasks import Task, explained
from .keeper import Keeper


class FaultsInput(QWidget):
    """`worker` runs the download, and shows its progress."""

    changed = pyqtSignal()
    failed = pyqtSignal(str)

    def __init__(self, host: Host, worker: Keeper) -> None:
        super().__init__()
        self._host = host
        self._worker = worker
        self._map: FaultMap | None = None
        self._kept: tuple[Plane, ...] | None = None  # those of a scenario that was reopened
        self._reading: Task | None = None
        self.picker = InputPicker(host.project, tr("no mapped faults"))
        tip = tr("Download the GEM Global Active Faults and show them")
        self.download = button(tr("Download"), self._download, tip)
        column(self, row(self.picker, self.download))
        self.setFocusProxy(self.picker)
        self.picker.changed.connect(self._chosen)

    def name(self) -> str:
        """Return what a request records, which is nothing until the faults have been read."""
        return self.picker.name() if self._map or self._kept is not None else ""

    def near(self, source: Source) -> tuple[Plane, ...]:
        return self._map.near(source.lat, source.lon) if self._map else self._kept or ()

    def restore(self, name: str, faults: tuple[Plane, ...]) -> None:
        """Use a kept scenario's own copy of its faults, since their file may have gone."""
        self._forget()
        self.picker.blockSignals(True)
        self.picker.choose(name)
        self.picker.blockSignals(False)
        self._kept = faults if name else None

    def _forget(self) -> None:
        if self._reading is not None:
            self._reading.is_silenced = True
            self._reading.cancel()
        self._map = None
        self._kept = None
        self._reading = None

    def _chosen(self) -> None:
        self._forget()
        self.changed.emit()
        try:
            source = self.picker.opener()
        except InputError as error:
            self._not_read(error)
            return
        if source is not None:
            task = Task(tr("Reading"), lambda _: read_faults(source()), self._take, self._not_read)
            self._reading = self._host.tasks.start(task)

    def _take(self, faults: FaultMap) -> None:
        self._map = faults
        self.changed.emit()

    def _not_read(self, error: BaseException | None) -> None:
        if error is not None:
            self.failed.emit(explained(error))

    def _download(self) -> None:
        if faults_file().is_file():
            self._show(faults_file())
            return
        try:
            service = in_qgis(FAULTS)
        except InputError as error:
            self._not_read(error)
            return
        if self._host.agrees(f"{tr_message(faults_notice(service))} {tr('Go on?')}"):
            self._worker.start(
                tr("Downloading"), lambda bar: download_faults(service, bar), self._show
            )

    def _show(self, path: Path) -> None:
        """Add the faults as a layer, unless the project has them, and use them."""
        layers = self._host.project.mapLayers().values()
        layer = next((each for each in layers if each.source() == str(path)), None)
        if layer is None:
            layer = QgsVectorLayer(str(path), tr("Active faults"), "ogr")
            layer.setReadOnly(True)
            layer.renderer().setSymbol(
                QgsLineSymbol.createSimple({"color": "#b2182b", "width": "0.3"})
            )
            metadata = layer.metadata()
            metadata.setRights([tr_message(FAULTS_CREDIT)])
            layer.setMetadata(metadata)
            self._host.project.addMapLayer(layer)
        self.picker.choose(layer.id())
