"""The plugin's windows, each made at its first use."""

from __future__ import annotations

from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDockWidget

from .classes import ClassesDialog
from .compare import CompareDialog
from .downloads import DownloadsDialog
from .events import EventsDialog
from .explorer.dock import Explorer
from .fit import FitDialog
from .hazard import HazardDialog
from .host import Host
from .import_ import ImportDialog
from .locate import LocateDialog
from .manual import Manual
from .region import RegionDialog
from .sensitivity import SensitivityDialog

_DIALOGS: dict[str, Any] = {
    "events": EventsDialog,
    "hazard": HazardDialog,
    "locate": LocateDialog,
    "import": ImportDialog,
    "fit": FitDialog,
    "compare": CompareDialog,
    "sensitivity": SensitivityDialog,
    "classes": ClassesDialog,
    "region": RegionDialog,
    "downloads": lambda _, parent: DownloadsDialog(parent),
}


class Windows:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.host = Host(
            iface.mapCanvas(),
            iface.messageBar(),
            iface.openLayoutDesigner,
            self._explore,
            open_help=self._help,
            add_dock=self._dock,
        )
        self.manual: Manual | None = None
        self._docks: list[QDockWidget] = []
        self.explorer: Explorer | None = None
        self.dialogs: dict[str, QDialog] = {}

    def _explore(self, source: Any, model: Any = None) -> None:
        self.open("scenario")
        if source is not None and self.explorer is not None:
            self.explorer.show_source(source, model)

    def _help(self, window: str) -> None:
        self.manual = self.manual or Manual(self._iface.mainWindow())
        self.manual.show_topic(window)

    def _dock(self, dock: QDockWidget) -> None:
        """A second dock shares the first one's place: a small screen has no room for both."""
        window = self._iface.mainWindow()
        self._iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
        if self._docks:
            window.tabifyDockWidget(self._docks[0], dock)
        window.resizeDocks([dock], [370], Qt.Orientation.Horizontal)
        self._docks.append(dock)

    def open(self, name: str) -> None:
        if name == "help":
            self._help(name)
            return
        if name == "scenario":
            if self.explorer is None:
                self.explorer = Explorer(self.host, self._iface.mainWindow())
                self._dock(self.explorer)
            self.explorer.start()
            return
        if name not in self.dialogs:
            self.dialogs[name] = _DIALOGS[name](self.host, self._iface.mainWindow())
            self.dialogs[name].topic = name
        self.dialogs[name].show()
        self.dialogs[name].raise_()
        self.dialogs[name].activateWindow()

    def close(self) -> None:
        self.host.close()
        if self.explorer is not None:
            self.explorer.dispose()
        for dock in self._docks:
            self._iface.removeDockWidget(dock)
        for window in (*self._docks, *self.dialogs.values(), self.manual):
            if window is not None:
                sip.delete(window)
