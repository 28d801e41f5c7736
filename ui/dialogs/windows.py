"""The plugin's windows, each made at its first use."""

from __future__ import annotations

from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog

from .classes import ClassesDialog
from .compare import CompareDialog
from .explorer.dock import Explorer
from .fit import FitDialog
from .hazard import HazardDialog
from .host import Host
from .import_ import ImportDialog
from .region import RegionDialog
from .sensitivity import SensitivityDialog

_DIALOGS = {
    "hazard": HazardDialog,
    "import": ImportDialog,
    "fit": FitDialog,
    "compare": CompareDialog,
    "sensitivity": SensitivityDialog,
    "classes": ClassesDialog,
    "region": RegionDialog,
}


class Windows:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.host = Host(
            iface.mapCanvas(), iface.messageBar(), iface.openLayoutDesigner, self._explore
        )
        self.explorer: Explorer | None = None
        self.dialogs: dict[str, QDialog] = {}

    def _explore(self, source: Any, model: Any = None) -> None:
        self.open("scenario")
        if source is not None and self.explorer is not None:
            self.explorer.show_source(source, model)

    def open(self, name: str) -> None:
        if name == "scenario":
            if self.explorer is None:
                self.explorer = Explorer(self.host, self._iface.mainWindow())
                self._iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.explorer)
                self._iface.mainWindow().resizeDocks(
                    [self.explorer], [370], Qt.Orientation.Horizontal
                )
            self.explorer.start()
            return
        if name not in self.dialogs:
            self.dialogs[name] = _DIALOGS[name](self.host, self._iface.mainWindow())
        self.dialogs[name].show()
        self.dialogs[name].raise_()
        self.dialogs[name].activateWindow()

    def close(self) -> None:
        self.host.close()
        if self.explorer is not None:
            self.explorer.dispose()
            self._iface.removeDockWidget(self.explorer)
            sip.delete(self.explorer)
        for dialog in self.dialogs.values():
            sip.delete(dialog)
