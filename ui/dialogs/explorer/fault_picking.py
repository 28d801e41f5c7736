"""Getting a rupture from the map: by drawing its trace, or by a click on a fault."""

from __future__ import annotations

from qgis.core import QgsPointXY
from qgis.gui import QgsMapTool
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ....core.ruptures.line import Point
from ....core.ruptures.plane import Plane, best_line
from ....core.source import Source
from ....core.support.errors import InputError
from ....core.support.language import tr
from ..host import Host
from .fault_tools import PickTool, TraceTool
from .feature_source import clicked_source
from .overlay import Overlay
from .panel import Panel


class FaultPicking(QObject):
    """When either tool has done, the canvas goes back to the `usual` one."""

    taken = pyqtSignal(object)  # a ReadSource

    def __init__(self, host: Host, panel: Panel, overlay: Overlay, usual: QgsMapTool) -> None:
        super().__init__()
        self._canvas = host.canvas
        self._panel = panel
        self._overlay = overlay
        self._usual = usual
        self.tracer = TraceTool(host)
        self.picker = PickTool(host)
        self._before: Source | None = None
        self.tracer.setButton(panel.source.draw)
        self.picker.setButton(panel.source.pick_fault)
        panel.source.draw.clicked.connect(self._start_tracing)
        panel.source.pick_fault.clicked.connect(self._start_picking)
        self.tracer.changed.connect(self._traced)
        self.tracer.deactivated.connect(lambda: self._sketch(()))
        self.tracer.ended.connect(self._end_tracing)
        self.picker.picked.connect(self._picked)
        self.picker.ended.connect(lambda _: self._canvas.setMapTool(usual))

    def stop(self) -> None:
        for tool in (self.tracer, self.picker):
            self._canvas.unsetMapTool(tool)

    def _start(self, tool: QgsMapTool, hint: str) -> None:
        is_starting = self._canvas.mapTool() is not tool
        self._canvas.setMapTool(tool if is_starting else self._usual)
        self._canvas.setFocus()
        if is_starting:
            self._panel.notes.say(hint)

    def _start_tracing(self) -> None:
        try:
            self._before = self._panel.source.source()
        except InputError:
            self._before = None
        self._start(self.tracer, tr("Click each vertex of the trace; double-click the last."))

    def _start_picking(self) -> None:
        self._start(self.picker, tr("Click a fault in one of your layers."))

    def _sketch(self, points: tuple[Point, ...]) -> None:
        self._overlay.sketch = points
        self._overlay.update()

    def _traced(self, points: tuple[Point, ...]) -> None:
        self._sketch(points)
        if len(points) > 1:
            try:
                planes = (Plane(points),)
                best_line(planes)
            except InputError as error:
                self._panel.problems.say(error.message)
            else:
                self._panel.source.set_planes(planes, True)

    def _end_tracing(self, is_kept: bool) -> None:
        if not is_kept and self._before is not None:
            self._panel.source.set_source(self._before)
        elif not is_kept:
            self._panel.source.has_rupture.setChecked(False)
        self._canvas.setMapTool(self._usual)

    def _picked(self, point: QgsPointXY) -> None:
        try:
            found = clicked_source(self._canvas, point, self._panel.source.size_given())
        except InputError as error:
            self._panel.problems.say(error.message)
        else:
            self._canvas.setMapTool(self._usual)
            self.taken.emit(found)
