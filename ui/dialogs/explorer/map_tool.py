"""The map tool that places an epicentre, moves it and its rupture, and pans."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from qgis.gui import QgsMapTool
from qgis.PyQt.QtCore import QPoint, QPointF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QKeySequence

from ....core.ruptures.line import Point, Rupture
from ....core.ruptures.plane import Plane, best_line
from ....core.source import Source
from ....core.support.errors import InputError
from ..host import Host
from .projector import Projector
from .trace_edits import Handle, editable_planes, handle_at, moved, without

_GRAB_PIXELS = 12
_CLICK_PIXELS = 5


class SourceTool(QgsMapTool):
    """Looking never changes the earthquake: a drag pans, and a click inspects.

    A click places the epicentre only while there is none, or while the tool `is_armed`.
    A drag on the star or on a handle moves it, and a drag with Shift draws a rupture.
    A drag on a trace adds a vertex, and a right click on a vertex removes it.
    While placing, Enter takes the middle of the map. Escape ends that, or undoes a drag.
    """

    placed = pyqtSignal(float, float)
    moved = pyqtSignal(float, float)  # by its star
    armed = pyqtSignal(bool)
    undo_asked = pyqtSignal()
    drawn = pyqtSignal(object)  # a Rupture
    traced = pyqtSignal(object, bool)  # planes, and whether they are a new rupture
    undone = pyqtSignal(object)  # the Source as it was before the drag
    inspected = pyqtSignal(float, float)
    released = pyqtSignal()

    def __init__(self, host: Host) -> None:
        super().__init__(host.canvas)
        self._host = host
        self.source: Source | None = None
        self.takes_ruptures = True
        self.follows_surface = False
        self._before: Source | None = None
        self._start: QPoint | None = None
        self._anchor: Point | None = None  # the end of the rupture that stays put
        self._grip: str | Handle | None = None
        self._has_moved = self._is_panning = self.is_armed = False
        self.setCursor(Qt.CursorShape.CrossCursor)
        host.canvas.keyPressed.connect(self._key_in_drag)  # not passed on while a button is down

    def arm(self, is_armed: bool) -> None:
        self.is_armed = is_armed
        self.armed.emit(is_armed)

    @property
    def is_dragging(self) -> bool:
        return self._start is not None

    @property
    def _is_placing(self) -> bool:
        return self.is_armed or self.source is None

    def _place(self, pixel: QPoint) -> None:
        if (position := self._position(pixel)) is not None:
            self.arm(False)
            self.placed.emit(*position)
            self.released.emit()

    def _planes(self, source: Source | None) -> tuple[Plane, ...]:
        return editable_planes(source, self.follows_surface) if self.takes_ruptures else ()

    def _grip_at(self, pixel: QPoint) -> str | Handle | None:
        if self.source is None:
            return None
        grips = {"epicentre": (self.source.lat, self.source.lon)}
        is_line = self.takes_ruptures and not (self.follows_surface or self.source.planes)
        if is_line and self.source.rupture is not None:
            grips["first"], grips["second"] = self.source.rupture.tips
        projector = Projector(self._host)
        apart = {}
        for name, position in grips.items():
            if (at := projector.pixel(*position)) is not None:
                apart[name] = (at - QPointF(pixel)).manhattanLength()
        nearest = min(apart, key=lambda name: apart[name], default=None)
        if nearest and apart[nearest] <= _GRAB_PIXELS:
            return nearest
        return handle_at(self._planes(self.source), pixel, projector)

    def _position(self, pixel: QPoint) -> Point | None:
        return Projector(self._host).position(pixel.x(), pixel.y())

    def _right_click(self, pixel: QPoint) -> None:
        grip = self._grip_at(pixel)
        planes = self._planes(self.source)
        if isinstance(grip, Handle) and not grip.is_new and len(planes[grip.plane].trace) > 2:
            with suppress(InputError):
                self.traced.emit(without(planes, grip), False)
        elif at := self._position(pixel):
            self.inspected.emit(*at)

    def canvasPressEvent(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            if event.button() == Qt.MouseButton.RightButton:
                self._right_click(event.pos())
            return
        self._start = event.pos()
        self._before = self.source
        self._has_moved = False
        self._grip, self._anchor = self._grip_at(event.pos()), self._position(event.pos())
        is_drawing = self.takes_ruptures and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        self._is_panning = self._grip is None and not is_drawing
        if self._grip in ("first", "second") and self.source and self.source.rupture:
            self._anchor = self.source.rupture.tips[self._grip == "first"]

    def canvasMoveEvent(self, event: Any) -> None:
        if self._start is None:
            shapes = Qt.CursorShape
            is_near = self._grip_at(event.pos()) is not None
            usual = shapes.CrossCursor if self._is_placing else shapes.OpenHandCursor
            self._host.canvas.setCursor(shapes.SizeAllCursor if is_near else usual)
            return
        slack = 2 if self._grip else _CLICK_PIXELS if self._is_panning else _GRAB_PIXELS
        self._has_moved |= (event.pos() - self._start).manhattanLength() > slack
        position = self._position(event.pos())
        if self._has_moved and self._is_panning:
            self._host.canvas.panAction(event)
        if not self._has_moved or self._is_panning or position is None:
            return
        if self._grip == "epicentre" or self._anchor is None:
            self.moved.emit(*position)
            return
        tips = (position, self._anchor) if self._grip == "first" else (self._anchor, position)
        # With no length yet, or longer than any fault: wait for the hand to move.
        with suppress(InputError):
            if isinstance(self._grip, Handle):
                planes = moved(self._planes(self._before), self._grip, position)
                best_line(planes)
                self.traced.emit(planes, False)
            elif self.follows_surface:
                self.traced.emit((Plane(Rupture.between(*tips).tips),), True)
            else:
                self.drawn.emit(Rupture.between(*tips))

    def canvasReleaseEvent(self, event: Any) -> None:
        if self._start is None or event.button() != Qt.MouseButton.LeftButton:
            return
        self.canvasMoveEvent(event)
        self._start = None
        if self._has_moved and self._is_panning:
            self._host.canvas.panActionEnd(event.pos())
        elif self._has_moved:
            self.released.emit()
        elif self._is_placing:
            self._place(event.pos())
        elif (position := self._position(event.pos())) is not None:
            self.inspected.emit(*position)

    def _key_in_drag(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape and self.is_dragging and not self._is_panning:
            self._start = None
            if self._before is not None:
                self.undone.emit(self._before)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._is_placing:
            self._place(self._host.canvas.viewport().rect().center())
        elif event.key() == Qt.Key.Key_Escape and self.is_armed:
            self.arm(False)
        elif event.matches(QKeySequence.StandardKey.Undo):
            self.undo_asked.emit()
        else:
            event.ignore()

    def deactivate(self) -> None:
        self._start = None
        self.arm(False)
        super().deactivate()
