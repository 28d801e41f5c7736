"""Who is counted: a raster of the user's, or the tiles of GHS-POP once they are downloaded."""

from __future__ import annotations

from typing import Callable

from qgis.core import QgsRasterLayer
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QWidget

from ....core.geography.population import ESTIMATE
from ....core.online.population import POPULATION, download_tiles, missing_tiles, population_notice
from ....core.scenarios.scenario import Scenario
from ....core.scenarios.shaken import shaken_residents
from ....core.support.errors import InputError
from ....core.support.language import tr, tr_message
from ....core.support.messages import sentences
from ...files.network import in_qgis
from ...files.population import decoded_tile
from ...widgets.controls import button, column, row
from ...widgets.inputs import InputPicker
from ..host import Host
from .keeper import Keeper


class PopulationInput(QWidget):
    """`worker` runs the download. `scenario` gives the one whose tiles are wanted."""

    downloaded = pyqtSignal()
    said = pyqtSignal(str)

    def __init__(self, host: Host, worker: Keeper) -> None:
        super().__init__()
        self._host = host
        self._worker = worker
        self.scenario: Callable[[], Scenario | None] = lambda: None
        self.picker = InputPicker(host.project, tr("everyone, as estimated"), QgsRasterLayer)
        tip = tr("Download the tiles of GHS-POP for this scenario. They are used from then on.")
        self.download = button(tr("Download"), self._download, tip)
        column(self, row(self.picker, self.download))
        self.setFocusProxy(self.picker)

    def _download(self) -> None:
        try:
            if (scenario := self.scenario()) is None:
                raise InputError(
                    "There is no scenario yet.", "Click the map to place an epicentre."
                )
            service = in_qgis(POPULATION)
        except InputError as error:
            self.said.emit(tr_message(error.message))
            return
        tiles = missing_tiles(shaken_residents(scenario.plain, ESTIMATE))
        if not tiles:
            self.said.emit(tr("This scenario needs no further tile of GHS-POP."))
        elif self._host.agrees(f"{tr_message(population_notice(service, tiles))} {tr('Go on?')}"):
            self._worker.start(
                tr("Downloading"),
                lambda bar: download_tiles(tiles, decoded_tile, service, bar),
                self._finish,
            )

    def _finish(self, problems: list[str]) -> None:
        self.downloaded.emit()
        if problems:
            self.said.emit(tr_message(sentences(*problems)))
