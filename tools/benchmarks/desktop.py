"""Enabling the plugin, redrawing the preview and printing, in the QGIS application."""

from __future__ import annotations

import json
import runpy
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any, Callable


def _drag(desktop: Any, explorer: Any, move: Callable[[float], object]) -> float:
    """The median seconds from a change until its picture is painted."""
    from qgis.PyQt.QtCore import QCoreApplication

    move(0)
    desktop.settle()
    times = []
    for step in range(1, 32):
        start = time.perf_counter()
        move(step / 100)
        while explorer.overlay.picture.scenario is not explorer.scenario:
            QCoreApplication.processEvents()
            time.sleep(0.0005)
        for _ in range(2):  # the scene asks for a repaint, and then it is done
            QCoreApplication.processEvents()
        times.append(time.perf_counter() - start)
    return median(times)


def _start(desktop: Any) -> float:
    """Return the median seconds that enabling the plugin takes."""
    from qgis import utils
    from qgis.PyQt.QtTest import QTest

    starts = []
    for _ in range(9):
        utils.unloadPlugin("isoseist")
        QTest.qWait(50)  # QGIS tidies up after the last one
        start = time.perf_counter()
        utils.loadPlugin("isoseist")
        utils.startPlugin("isoseist")
        starts.append(time.perf_counter() - start)
    return median(starts)


def _longest_hold(desktop: Any, explorer: Any) -> float:
    """Print the sheet, and return the most seconds for which the window did not respond."""
    from qgis.PyQt.QtCore import QTimer

    ticks = [time.perf_counter()]
    printed: list[object] = []
    explorer.host.show_printed = printed.append  # or a viewer would open
    timer = QTimer()
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start(5)
    explorer.print_sheet()
    desktop.until(lambda: printed)
    timer.stop()
    return max(later - earlier for earlier, later in zip(ticks, ticks[1:]))


def _learning(cells: str) -> float:
    """Return the seconds in which the application learns from Napa's reports and maps them."""
    from isoseist.core import ScenarioRequest, Source
    from isoseist.core.scenarios.scenario import prepare_scenario

    napa = Source(38.2152, -122.3123, magnitude=6.02, depth_km=11.1)
    scenario, _ = prepare_scenario(ScenarioRequest(napa, "auto", observed=cells))
    start = time.perf_counter()
    scenario.forecast(scenario.grid)
    return time.perf_counter() - start


def main(desktop: Any) -> None:
    """Runs inside QGIS, on this version or the released one."""
    from qgis import utils

    desktop.install(desktop.value("zip"))
    times = {"Enabling the plugin": _start(desktop)}
    desktop.hide_panel("Browser")
    desktop.choose("scenario")
    from isoseist.core import Plane

    explorer = utils.plugins["isoseist"].windows.explorer
    form = explorer.panel.source
    form.size_kind.choose("magnitude")

    def dragged(magnitude: float, lat: float, lon: float, half_side: float) -> float:
        form.magnitude.setValue(magnitude)
        explorer.host.zoom_to(lon - half_side, lat - half_side, lon + half_side, lat + half_side)
        return _drag(desktop, explorer, lambda by: form.set_epicentre(lat + by, lon))

    def bend(by: float) -> None:
        form.set_planes([Plane([(42.7, 13.3), (42.9, 13 + by), (43.2, 12.9)])], not by)

    times["A drag of M 8.8 on Chile's trench"] = dragged(8.8, -36, -73, 5)
    times["A drag of M 7 in Anatolia, with its likely rupture"] = dragged(7, 40.7, 30, 1.5)
    times["A drag of M 6.5 in the Apennines"] = dragged(6.5, 43, 13, 1)
    times["The longest that printing its sheet holds the window"] = _longest_hold(desktop, explorer)
    form.magnitude.setValue(7)
    form.mechanism.choose("normal")
    times["A drag of a corner of a bent rupture"] = _drag(desktop, explorer, bend)
    desktop.settle()
    times["Napa's map with its reports, in the application"] = _learning(desktop.value("cells"))
    (desktop.home / "times.json").write_text(json.dumps(times))


def _times(root: Path) -> dict[str, float]:
    import datasets

    from .clock import ROOT, output

    cells = datasets.data_folder() / "formats/shakemap/dyfi_dat.xml"
    with tempfile.TemporaryDirectory() as home:
        archive = output(sys.executable, root / "tools/package.py", home).strip()
        runpy.run_path(str(ROOT / "tools/desktop.py"))["run"](
            Path(__file__), Path(home), zip=archive, cells=cells
        )
        return dict(json.loads((Path(home) / "times.json").read_text()))


def measure() -> Iterator[tuple[str, str, str]]:
    from .clock import ROOT
    from .released import beside, released

    with released() as root:
        then = _times(root)
        now = _times(ROOT)
    for what, seconds in now.items():
        yield beside(what, seconds, then[what])
