"""Wires Isoseist into QGIS, and unwires it. Everything heavy is imported at first use."""

from __future__ import annotations

import html
import sys
from functools import partial
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from .core.support.about import RESOURCES
from .core.support.language import tr_message, use_language
from .core.support.messages import labels
from .core.support.moved import forget_old_names
from .core.support.requirements import missing_packages_advice
from .ui.processing.provider import Provider

MENU = "&Isoseist"
# The name of each window, which is also that of its icon, and its menu entry.
WINDOWS = labels(
    {
        "scenario": "Scenario",
        "events": "Recent earthquakes",
        "hazard": "Hazard map",
        "locate": "Locate earthquakes",
        "import": "Import observations",
        "fit": "Fit model",
        "compare": "Compare models",
        "sensitivity": "Sensitivity study",
        "classes": "Attenuation classes",
        "region": "Model for my region",
        "downloads": "Downloads",
        "help": "Help",
    }
)


class IsoseistPlugin:
    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: Provider | None = None
        self.windows: Any = None
        self.toolbar: Any = None
        self.actions: list[QAction] = []
        use_language(QgsApplication.instance().translation() or QgsApplication.locale())

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        self.toolbar = self.iface.addToolBar("Isoseist")
        self.toolbar.setObjectName("IsoseistToolbar")
        for name, text in WINDOWS.items():
            action = QAction(
                QIcon(str(RESOURCES / "icons" / f"{name}.svg")), tr_message(text), self.toolbar
            )
            action.setObjectName(f"isoseist_{name}")
            action.triggered.connect(partial(self.open, name))
            self.toolbar.addAction(action)
            self.iface.addPluginToMenu(MENU, action)
            self.actions.append(action)

    def open(self, name: str, *_: object) -> None:
        if advice := missing_packages_advice():
            self.iface.messageBar().pushCritical("Isoseist", html.escape(advice))
            return
        if self.windows is None:
            from .ui.dialogs.windows import Windows

            self.windows = Windows(self.iface)
        self.windows.open(name)

    def unload(self) -> None:
        if self.windows is not None:
            self.windows.close()
        for action in self.actions:
            self.iface.removePluginMenu(MENU, action)
        if self.toolbar is not None:
            sip.delete(self.toolbar)
        if self.provider is not None and not sip.isdeleted(self.provider):
            QgsApplication.processingRegistry().removeProvider(self.provider)
        self.windows = None
        self.toolbar = None
        self.provider = None
        self.actions = []
        forget_old_names()
        # QGIS forgets the modules but not the packages, which would hand them to the next version.
        for name, module in list(sys.modules.items()):
            if name.startswith(f"{__package__}.") and hasattr(module, "__path__"):
                del sys.modules[name]
