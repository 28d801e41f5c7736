"""Printing a sheet into a result's folder, from a task."""

from __future__ import annotations

from pathlib import Path
from typing import Callable, NamedTuple

from qgis.core import QgsPrintLayout

from ...core.support.files import unused
from ...core.support.progress import Progress
from ...core.support.result_folder import ResultFolder
from ..files.gui_thread import on_gui_thread
from ..sheets.export import export_sheet

# About how long these take, for an even bar.
PROJECT_SECONDS, SHEET_SECONDS = 0.3, 1.3


class Printed(NamedTuple):
    layout: QgsPrintLayout
    path: Path


def print_into(
    result: ResultFolder, draw: Callable[[], QgsPrintLayout], ending: str, progress: Progress
) -> Printed:
    """Only the GUI thread may touch a layout. Between the two steps it shows the progress."""
    progress(0.1)
    layout = on_gui_thread(draw, progress)
    progress(0.5)
    written = on_gui_thread(
        lambda: export_sheet(layout, unused(result.path / f"sheet{ending}")), progress
    )
    result.adopt(written)
    return Printed(layout, written[0])
