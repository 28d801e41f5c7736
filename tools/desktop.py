"""Drives the real QGIS application under Xvfb, for the tests and for the pictures in the docs.

Outside QGIS, `run` starts it on a script. Inside, that script's `main` is given a `Desktop`.
"""

from __future__ import annotations

import os
import runpy
import subprocess
import sys
import time
import traceback
from pathlib import Path
from typing import Any, Callable

_PATIENCE_SECONDS = 180
_LONGEST_RUN_SECONDS = 600
# What a QGIS that is not the system's, such as conda's, needs in order to find its own files.
_SETTINGS = ("CONDA_PREFIX", "PYTHONPATH", "QGIS_", "QT_PLUGIN_PATH", "PROJ_", "GDAL_")


def bare_environment(home: Path) -> dict[str, str]:
    """Return an environment with no venv, in which `qgis` and `python3` are those of this run."""
    kept = {name: value for name, value in os.environ.items() if name.startswith(_SETTINGS)}
    programs = os.pathsep.join([str(Path(sys.base_prefix) / "bin"), os.defpath])
    return {**kept, "HOME": str(home), "PATH": programs, "LANG": "C.UTF-8"}


def qgis_version() -> str:
    from qgis.core import Qgis

    return str(Qgis.version())


def run(script: Path, home: Path, language: str = "en_US", **values: object) -> None:
    """Run `script` in QGIS, with an empty profile under `home`; raise if it fails."""
    home.mkdir(parents=True, exist_ok=True)
    starter = home / "starter.py"
    verdict = home / "verdict.txt"
    starter.write_text(f"import runpy\nrunpy.run_path({__file__!r})['start']()\n")
    verdict.unlink(missing_ok=True)
    environment = bare_environment(home)
    values = {**values, "script": script, "version": qgis_version()}
    environment.update({f"DESKTOP_{k.upper()}": str(v) for k, v in values.items()})
    screen = ["timeout", str(_LONGEST_RUN_SECONDS)]  # which also ends the X server and QGIS
    screen += ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1366x768x24"]
    qgis = ["qgis", "--nologo", "--noversioncheck", "--lang", language]
    qgis += ["--profiles-path", str(home / "qgis"), "--code", str(starter)]
    ended = subprocess.run(screen + qgis, env=environment, cwd=home, capture_output=True, text=True)
    outcome = verdict.read_text() if verdict.exists() else "QGIS ended before the script did."
    if outcome != "ok" or ended.returncode:
        raise RuntimeError(f"{outcome}\nstatus {ended.returncode}\n{ended.stderr[-3000:]}")


class Desktop:
    """What a user can do in the application."""

    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.window = iface.mainWindow()
        self.canvas = iface.mapCanvas()
        self.home = Path(os.environ["HOME"])
        self.raised: list[str] = []
        sys.excepthook = lambda *error: self.raised.append(
            "".join(traceback.format_exception(*error))
        )
        self.window.setGeometry(0, 0, 1366, 768)

    def value(self, name: str) -> str:
        return os.environ[f"DESKTOP_{name.upper()}"]

    def until(self, condition: Callable[[], object]) -> None:
        from qgis.PyQt.QtTest import QTest

        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not condition() or self.raised:
            if self.raised or time.monotonic() > deadline:
                raise RuntimeError(self.raised[0] if self.raised else "It never happened.")
            QTest.qWait(20)

    def settle(self) -> None:
        later = time.monotonic() + 1.2
        self.until(lambda: time.monotonic() > later and not self.canvas.isDrawing())

    def install(self, archive: str) -> Any:
        """Install from ZIP, and return the plugin."""
        import pyplugin_installer
        from qgis.utils import plugins

        pyplugin_installer.instance().installFromZipFile(archive)
        self.iface.messageBar().clearWidgets()
        return plugins["isoseist"]

    def menu(self) -> Any:
        menus = [action.menu() for action in self.iface.pluginMenu().actions()]
        return next((menu for menu in menus if menu and "Isoseist" in menu.title()), None)

    def choose(self, name: str) -> None:
        """Trigger one of the entries of the plugin's menu."""
        next(a for a in self.menu().actions() if a.objectName() == f"isoseist_{name}").trigger()

    def press(self, widget: Any, at: Any = None) -> None:
        from qgis.PyQt.QtCore import Qt
        from qgis.PyQt.QtTest import QTest

        left = Qt.MouseButton.LeftButton
        no_key = Qt.KeyboardModifier.NoModifier
        QTest.mouseClick(widget, left, no_key, at or widget.rect().center())

    def click_map(self, lat: float, lon: float) -> None:
        from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProject

        crs = QgsCoordinateReferenceSystem("EPSG:4326"), self.canvas.mapSettings().destinationCrs()
        point = QgsCoordinateTransform(*crs, QgsProject.instance()).transform(lon, lat)
        pixel = self.canvas.getCoordinateTransform().transform(point).toQPointF().toPoint()
        self.press(self.canvas.viewport(), pixel)

    def hide_panel(self, name: str) -> None:
        from qgis.PyQt.QtWidgets import QDockWidget

        self.window.findChild(QDockWidget, name).hide()

    def picture(self, path: Path, widget: Any = None) -> None:
        self.settle()
        if not (widget or self.window).grab().save(str(path)):
            raise OSError(f"{path} could not be written")


def start() -> None:
    from qgis.core import QgsProject
    from qgis.PyQt.QtCore import QTimer
    from qgis.utils import iface

    def act() -> None:
        desktop = Desktop(iface)
        try:
            if qgis_version() != desktop.value("version"):
                raise RuntimeError(f"The application is another QGIS: {qgis_version()}.")
            runpy.run_path(desktop.value("script"))["main"](desktop)
            desktop.settle()
        except BaseException:
            (desktop.home / "verdict.txt").write_text(traceback.format_exc())
            os._exit(1)
        (desktop.home / "verdict.txt").write_text("ok")
        QgsProject.instance().clear()  # or QGIS would ask about layers in a temporary folder
        iface.actionExit().trigger()

    QTimer.singleShot(500, act)
