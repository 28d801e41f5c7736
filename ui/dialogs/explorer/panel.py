"""The explorer's widgets and their arrangement."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtWidgets import (
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QTabWidget,
    QToolButton,
    QWidget,
)

from ....core.scenarios.scenario import Scenario
from ....core.support.language import tr
from ...widgets.controls import Note, align_labels, column, row
from ...widgets.fold import Fold
from ..host import Host
from ..task_dialog import scrolling
from ..tasks import Task
from .answer import Answer
from .assumed import depth_line, model_line, rupture_line
from .damage_tab import DamageTab
from .decay_tab import DecayTab
from .keeper import Keeper
from .kept_list import KeptList
from .map_form import MapForm
from .options_page import OptionsPage
from .places import Places
from .probe import Probe
from .source_form import SourceForm


class _Tabs(QTabWidget):
    """Asks for little height, so that the dock scrolls only when it must."""

    def sizeHint(self) -> QSize:
        return QSize(300, 200)

    def minimumSizeHint(self) -> QSize:
        return QSize(super().minimumSizeHint().width(), 150)

    def hasHeightForWidth(self) -> bool:
        return False


class Panel(QWidget):
    def __init__(self, host: Host, worker: Keeper) -> None:
        super().__init__()
        self.source = SourceForm()
        self.map = MapForm(host.models)
        self.options = OptionsPage(host, worker)
        self.answer = Answer()
        self.problems = Note(is_warning=True)
        self.notes = Note()
        self.download_problems = Note(is_warning=True)
        self.probe = Probe()
        self.chart = DecayTab()
        self.places = Places()
        self.kept = KeptList()
        self.damage = DamageTab(host)
        self.tabs = _Tabs()
        self.tabs.setDocumentMode(True)
        self.tabs.tabBar().setStyleSheet("QTabBar::tab { padding: 4px 6px }")  # so that all fit
        for page, title in (
            (self.places, tr("Places")),
            (self.probe, tr("Probe")),
            (self.chart, tr("Decay")),
            (scrolling(self.damage), tr("Damage")),
            (self.kept, tr("Kept")),
            (scrolling(self.options), tr("More")),
        ):
            self.tabs.addTab(page, title)
        self.pick = QPushButton(tr("Place on m&ap"))
        self.pick.setCheckable(True)
        self.pick.setToolTip(tr("Then click the map to place the epicentre. Or drag its star."))
        self.undo = QToolButton()
        self.undo.setIcon(QgsApplication.getThemeIcon("/mActionUndo.svg"))
        self.undo.setToolTip(tr("Undo the last change of the earthquake"))
        self.undo.setAccessibleName(self.undo.toolTip())
        self.undo.setEnabled(False)
        self.edit_sheet = QPushButton(tr("Edit the layout of the last sheet"))
        self.keep = QPushButton(tr("&Keep"))
        self.sheet = QPushButton(tr("Print &sheet"))
        self.keep.setToolTip(tr("Write the scenario as files and add its layers to the project"))
        self.sheet.setToolTip(tr("Keep the scenario, export its sheet and open that"))
        self.offer = QPushButton()
        self.largest = QPushButton()
        self.edit_likely = QPushButton(tr("Edit the likely rupture"))
        for offer in (self.offer, self.largest, self.edit_likely, self.edit_sheet):
            offer.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            offer.hide()
        self.help = QToolButton()
        self.help.setText("?")
        self.help.setFixedWidth(24)
        self.help.setToolTip(tr("Help"))
        self.help.clicked.connect(lambda: host.open_help("scenario"))
        self.progress = QProgressBar()
        self.cancel = QPushButton(tr("Cancel"))
        self.busy = row(self.progress, self.cancel)
        self.busy.hide()
        self.actions_row = row(self.pick, self.keep, self.sheet, self.help)
        self.source.epicentre_row.layout().addWidget(self.undo)
        self.depth_fold = Fold(tr("Depth"), self.source.depth_form)
        self.rupture_fold = Fold(tr("Rupture"), self.source.rupture_form, self.edit_likely)
        self.model_fold = Fold(tr("Model and map"), self.map, self.notes)
        self.folds = self.depth_fold, self.rupture_fold, self.model_fold
        self.hint = Note()
        self.told = Note()
        parts = (
            *(self.source, self.offer, self.largest, self.hint, self.answer),
            *(self.problems, self.download_problems, self.told, *self.folds, self.tabs),
        )
        body = scrolling(column(QWidget(), *parts, grows=self.tabs))
        column(self, body, self.edit_sheet, self.actions_row, self.busy, grows=body, margin=4)
        align_labels([self.source, self.source.depth_form, self.source.rupture_form, self.map])

    def show_assumed(self, scenario: Scenario | None) -> None:
        """Say on the line of each fold what the scenario assumes."""
        for fold, line in zip(self.folds, (depth_line, rupture_line, model_line)):
            fold.say(line(scenario) if scenario else "")
        is_placed = self.source.lat.number() is not None
        self.hint.say("" if is_placed else tr("Find a town, or click the map."))

    def show_task(self, task: Task | None) -> None:
        """Swap the buttons for a progress bar while there is a task."""
        self.busy.setVisible(task is not None)
        self.actions_row.setVisible(task is None)
        self.progress.setValue(0)
        if task is not None:
            self.progress.setFormat(f"{task.description()}: %p%")
            task.progressChanged.connect(self._show_progress)

    def _show_progress(self, percent: float) -> None:
        self.progress.setValue(round(percent))
