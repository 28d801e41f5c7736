"""Enabling the plugin, and redrawing the explorer's preview, in the QGIS application."""

from __future__ import annotations

import json
import runpy
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any


def main(desktop: Any) -> None:
    """Runs inside QGIS."""
    from qgis import utils

    desktop.install(desktop.value("zip"))
    starts = []
    for _ in range(5):
        utils.unloadPlugin("isoseist")
        start = time.perf_counter()
        utils.loadPlugin("isoseist")
        utils.startPlugin("isoseist")
        starts.append(time.perf_counter() - start)
    desktop.hide_panel("Browser")
    desktop.choose("scenario")
    explorer, redraws = utils.plugins["isoseist"].windows.explorer, []
    explorer.panel.source.i0.choose(9.0)
    explorer.host.zoom_to(11.6, 42.0, 14.2, 44.0)
    desktop.settle()
    for step in range(21):
        shown, start = explorer.overlay.picture, time.perf_counter()
        explorer.panel.source.set_epicentre(43 + step / 100, 13)
        while explorer.overlay.picture in (shown, None) and time.perf_counter() < start + 30:
            utils.QCoreApplication.processEvents()
            time.sleep(0.0005)
        utils.QCoreApplication.processEvents()
        redraws.append(time.perf_counter() - start)
    from isoseist.core import Scenario
    from isoseist.ui.dialogs.explorer.preview import colour_classes

    picture, computing = explorer.overlay.picture, []
    for _ in range(21):
        start = time.perf_counter()
        colour_classes(
            Scenario(picture.scenario.request, picture.scenario.model), picture.view.mesh
        )
        computing.append(time.perf_counter() - start)
    medians = [sorted(times)[len(times) // 2] for times in (starts, computing, redraws)]
    size = f"{desktop.canvas.width()} by {desktop.canvas.height()}"
    (desktop.home / "times.json").write_text(json.dumps([*medians, size]))


def measure() -> Iterator[tuple[str, str, str]]:
    from .clock import ROOT, output

    with tempfile.TemporaryDirectory() as home:
        archive = output(sys.executable, ROOT / "tools/package.py", home).strip()
        runpy.run_path(str(ROOT / "tools/desktop.py"))["run"](
            Path(__file__), Path(home), zip=archive
        )
        start, computing, redraw, size = json.loads((Path(home) / "times.json").read_text())
    yield "Enabling the plugin", f"{1000 * start:.0f} ms", ""
    whole = f"{1000 * redraw:.0f} ms from the change until it is painted"
    yield f"Computing the preview, {size} pixels", f"{1000 * computing:.0f} ms", whole
