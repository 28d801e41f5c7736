"""Beside a hazard map: what to know of it, and the hazard wherever it is clicked."""

from __future__ import annotations

from typing import Callable

from qgis.gui import QgsDockWidget
from qgis.PyQt.QtWidgets import QProgressBar, QPushButton, QWidget

from ...core.source import Source
from ...core.support.language import tr
from ..widgets.controls import Note, column, row
from ..widgets.site_hazard import SiteHazard
from .task_dialog import scrolling


class HazardDock(QgsDockWidget):
    def __init__(
        self, explore: Callable[[Source], object], buttons: list[QPushButton], parent: QWidget
    ) -> None:
        super().__init__(tr("Isoseist hazard"), parent)
        self.setObjectName("IsoseistHazard")
        self.site = SiteHazard(explore)
        self.problems = Note(is_warning=True)
        self.notes = Note()
        self.progress = QProgressBar()
        self.progress.hide()
        body = scrolling(column(QWidget(), self.problems, self.site, self.notes, grows=self.site))
        self.setWidget(column(QWidget(), body, self.progress, row(*buttons), grows=body, margin=4))
        self.hide()
