"""What the dock and the dialogs need of the QGIS window that they live in."""

from __future__ import annotations

import html
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
)
from qgis.gui import QgsMapCanvas, QgsMessageBar
from qgis.PyQt.QtCore import QCoreApplication, QEventLoop, QStandardPaths, Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QColor, QDesktopServices
from qgis.PyQt.QtWidgets import QDockWidget, QMessageBox

from ...core.geography.geodesy import unwrap
from ...core.support.errors import InputError, system_reason
from ...core.support.language import tr, tr_message
from ...core.support.messages import Message, some
from ...core.support.result_folder import ResultFolder
from ..layers.frames import SEA
from ..layers.groups import ResultLayers, hide_maps
from ..layers.project import add_world
from ..layers.releasing import bring_along
from ..results.printing import Printed
from ..widgets.controls import button
from .library import ModelLibrary
from .tasks import Tasks

WGS84 = "EPSG:4326"


def _documents() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(documents or Path.home()) / "Isoseist"


def _open_in_viewer(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))


@dataclass
class Host:
    canvas: QgsMapCanvas
    messages: QgsMessageBar
    open_layout: Callable[[QgsPrintLayout], object]
    explore: Callable[..., object] = lambda *_: None  # opens the explorer, on a source and a model
    project: QgsProject = field(default_factory=QgsProject.instance)
    tasks: Tasks = field(default_factory=Tasks)
    models: ModelLibrary = field(default_factory=ModelLibrary)
    open_help: Callable[[str], object] = lambda window: None
    add_dock: Callable[[QDockWidget], object] = lambda dock: None
    kept_changed: Callable[[], object] = lambda: None  # any window may keep a scenario
    open_file: Callable[[Path], object] = _open_in_viewer

    def __post_init__(self) -> None:
        # A result belongs to the project that asked for it.
        self.project.cleared.connect(self.tasks.cancel_all)
        self._has_home = bool(self.project.homePath())
        self.project.homePathChanged.connect(self._home_changed)
        self.project.projectSaved.connect(self._saved)

    def _saved(self) -> None:
        """A script that saves under a new name gives no earlier signal."""
        if self._home_changed():
            QTimer.singleShot(0, self.project.write)  # when the first has ended

    def _home_changed(self) -> bool:
        """At a project's first save, the results that it had so far come to lie beside it."""
        had_home = self._has_home
        self._has_home = bool(self.project.homePath())
        if self._has_home and not had_home:
            try:
                return bring_along(self.project, _documents(), self.results_folder())
            except OSError as error:
                self.warn(
                    Message(
                        "The results stay in {folder}: {reason}.",
                        folder=_documents(),
                        reason=system_reason(error),
                    )
                )
        return False

    def close(self) -> None:
        self.project.cleared.disconnect(self.tasks.cancel_all)
        self.project.homePathChanged.disconnect(self._home_changed)
        self.project.projectSaved.disconnect(self._saved)
        self.tasks.close()

    def tell(self, text: str, path: Path | None = None) -> None:
        link = ""
        if path is not None:
            address = html.escape(QUrl.fromLocalFile(str(path)).toString())
            link = f' <a href="{address}">{html.escape(str(path))}</a>'
        self._push(html.escape(text) + link, Qgis.MessageLevel.Success, 8)

    def show_printed(self, printed: Printed) -> None:
        """Open the file, and offer its layout for editing."""
        self.tell(tr("Printed to"), printed.path)
        edit = button(tr("Edit the layout"), lambda: self.edit_printed(printed))
        self.messages.currentItem().layout().addWidget(edit)
        self.open_file(printed.path)

    def edit_printed(self, printed: Printed) -> None:
        if printed.layout in self.project.layoutManager().layouts():
            self.open_layout(printed.layout)
        else:
            self.warn(Message("That layout is no longer in the project. Print the sheet again."))

    def agrees(self, question: str) -> bool:
        """Ask before something of the user's is lost."""
        box = QMessageBox(
            QMessageBox.Icon.Question, "Isoseist", question, parent=self.canvas.window()
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        yes = box.addButton(tr("Yes"), QMessageBox.ButtonRole.YesRole)
        box.setDefaultButton(box.addButton(tr("No"), QMessageBox.ButtonRole.NoRole))
        box.exec()
        return bool(box.clickedButton() is yes)

    def may_replace(self, result: ResultFolder) -> bool:
        """True if the folder holds no earlier result, or the user agrees."""
        own = result.own_files()
        if not own:
            return True
        question = tr(
            "Replace the result in {folder}? Its layers and sheets are made anew, so changes to "
            "their styles and texts are lost, and its printed sheets are deleted.",
            folder=result.path,
        )
        if edited := [name for name, is_edited in own.items() if is_edited]:
            question += "\n\n" + tr("You have edited: {names}.", names=some(edited))
        return self.agrees(question)

    def warn(self, text: str) -> None:
        self._push(html.escape(tr_message(text)), Qgis.MessageLevel.Warning, 0)

    def _push(self, markup: str, level: Qgis.MessageLevel, seconds: int) -> None:
        self.messages.pushMessage("Isoseist", f"<span>{markup}</span>", level, seconds)

    def results_folder(self) -> Path:
        """Beside the project if it is saved, and otherwise among the user's documents."""
        if self.project.homePath():
            return Path(self.project.homePath()) / "scenarios"
        return _documents()

    def to_canvas(self) -> QgsCoordinateTransform:
        """From WGS84 to the canvas's CRS."""
        crs = self.canvas.mapSettings().destinationCrs()
        return QgsCoordinateTransform(QgsCoordinateReferenceSystem(WGS84), crs, self.project)

    def from_canvas(self) -> QgsCoordinateTransform:
        crs = self.canvas.mapSettings().destinationCrs()
        return QgsCoordinateTransform(crs, QgsCoordinateReferenceSystem(WGS84), self.project)

    def zoom_to(self, west: float, south: float, east: float, north: float) -> None:
        """Show an area; of one across 180 degrees, as much as the canvas's CRS has in one piece."""
        transform = self.to_canvas()
        extents = []
        for low, high in ((west, min(east, 180)), (-180, east - 360)):
            if low < high:
                try:
                    extents.append(
                        transform.transformBoundingBox(QgsRectangle(low, south, high, north))
                    )
                except QgsCsException:
                    return
        extent = max(extents, key=QgsRectangle.width)
        both = QgsRectangle(extents[0])
        both.combineExtentWith(extents[-1])
        self.canvas.setExtent(both if both.width() < 5 * extent.width() else extent)
        self.canvas.refresh()

    def zoom_to_points(self, lat: Any, lon: Any) -> None:
        lon = unwrap(lon, lon[0])
        margin = max(0.05, 0.08 * (lat.max() - lat.min()))
        west = float(unwrap(lon.min() - margin))
        east = west + lon.max() - lon.min() + 2 * margin
        self.zoom_to(west, max(lat.min() - margin, -85), east, min(lat.max() + margin, 85))

    def area(self) -> tuple[float, float, float, float]:
        """The west, south, east and north of what the canvas shows."""
        try:
            box = self.from_canvas().transformBoundingBox(
                self.canvas.extent(), handle180Crossover=True
            )
        except QgsCsException:
            raise InputError("The map shows more than the Earth.", "Zoom in.") from None
        return box.xMinimum(), max(box.yMinimum(), -90), box.xMaximum(), min(box.yMaximum(), 90)

    def centre_on(self, lat: float, lon: float) -> None:
        with suppress(QgsCsException):
            self.canvas.setCenter(self.to_canvas().transform(lon, lat))
            self.canvas.refresh()

    def ensure_base_map(self) -> bool:
        """Give an empty project the world map, so that there is something to click on."""
        if self.project.count():
            return False
        add_world(self.project)
        # QGIS is about to give the project the CRS and extent of its first layers: let it.
        QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        mercator = QgsCoordinateReferenceSystem("EPSG:3857")  # in which circles look round
        self.project.setCrs(mercator)
        self.project.setBackgroundColor(QColor(SEA))
        self.canvas.setDestinationCrs(mercator)
        return True

    def show(self, layers: ResultLayers) -> None:
        self.ensure_base_map()
        if layers.kind == "map":
            hide_maps(self.project)
        layers.add_to(self.project)
