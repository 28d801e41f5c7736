"""QGIS with no screen."""

from __future__ import annotations

import atexit
import os
import shutil
import sys
import tempfile
import threading
from contextlib import suppress
from importlib import import_module

from ...core.support.errors import InputError
from ...core.support.messages import Message

TABLES_ONLY = Message("Wrote the tables only: rasters, layers, the project and sheets need QGIS.")
_application: list[object] = []


def _import_without_widgets() -> None:
    """The package would load qgis.gui, which takes as long again and is of no use here."""
    if "qgis" in sys.modules:
        return
    sys.modules["qgis.gui"] = None  # type: ignore[assignment]
    try:
        import_module("qgis")
    finally:
        del sys.modules["qgis.gui"]


def start_qgis() -> bool:
    """Start QGIS once, with a profile of its own; False if it is not installed."""
    try:
        _import_without_widgets()
        from qgis.core import QgsApplication
        from qgis.PyQt.QtCore import qInstallMessageHandler
    except ImportError:
        return False
    if QgsApplication.instance() is None:
        if os.name != "nt":  # Windows finds no fonts offscreen, and needs no screen anyway
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        # Qt's remarks on its own set-up are no use here, and failures are checked for.
        qInstallMessageHandler(lambda *_: None)
        profile = tempfile.mkdtemp(prefix="isoseist-")
        atexit.register(shutil.rmtree, profile, ignore_errors=True)
        application = QgsApplication([], True, profile)
        application.initQgis()  # without it, QGIS takes the working folder for its profile
        _application.append(application)
        atexit.register(application.exitQgis)
    return True


def start_qgis_early() -> None:
    """While another core imports the numerical libraries. Not pyproj, which shares QGIS's PROJ."""

    def import_libraries() -> None:
        with suppress(Exception):  # the command meets the same error again, and reports it
            for name in ("numpy", "pandas", "scipy.special", "shapely.geometry"):
                import_module(name)

    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # or its idle threads spin beside ours
    importing = threading.Thread(target=import_libraries)
    importing.start()
    try:
        if start_qgis():
            _open_projections()
    finally:
        importing.join()


def unpack_places_early() -> None:
    """Have another core read the bundled towns and people, while this one loads the command."""
    from ...core.geography.gazetteer import unpack_towns
    from ...core.geography.population import unpack_estimate

    def unpack() -> None:
        with suppress(Exception):  # the command meets the same error again, and reports it
            unpack_towns()
            unpack_estimate()

    threading.Thread(target=unpack).start()


def _open_projections() -> None:
    """Have QGIS read its list of projections, which it does at the first that has no name."""
    from qgis.core import QgsCoordinateReferenceSystem

    QgsCoordinateReferenceSystem.fromProj("+proj=aeqd +lat_0=1 +datum=WGS84")


def need_qgis(work: str) -> None:
    if not start_qgis():
        raise InputError(
            "{work} needs QGIS.",
            "Run this where QGIS is installed, or ask only for tables in CSV.",
            work=work,
        )
