"""Printing a sheet into a result's folder, from a task."""

from __future__ import annotations

from pathlib import Path
from typing import Callable, NamedTuple

from qgis.core import QgsPrintLayout

from ...core.support.files import unused
from ...core.support.progress import Progress
from ...core.support.result_folder import ResultFolder
from ..files.gui_thread import in_steps, on_gui_thread
from ..sheets.export import exporting

# About how long these take, for an even bar.
PROJECT_SECONDS = 0.3
SHEET_SECONDS = 1.3


class Printed(NamedTuple):
    layout: QgsPrintLayout
    path: Path


def print_into(
    result: ResultFolder, draw: Callable[[], QgsPrintLayout], ending: str, progress: Progress
) -> Printed:
    """Draw a sheet on the GUI thread, which alone may touch a layout, and print it."""
    progress(0.1)
    return print_drawn(result, on_gui_thread(draw, progress), ending, progress.part(0.5, 1))


def print_drawn(
    result: ResultFolder, layout: QgsPrintLayout, ending: str, progress: Progress
) -> Printed:
    """Export a sheet into a result's folder, under a name that is still free."""
    progress(0)
    written = in_steps(exporting(layout, unused(result.path / f"sheet{ending}")), progress)
    result.adopt(written)
    return Printed(layout, written[0])
