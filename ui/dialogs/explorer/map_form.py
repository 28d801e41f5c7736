"""The explorer's controls for the model and for what is mapped."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QPushButton

from ....core.intensity import ROMAN
from ....core.measure import Measure
from ....core.models.base import Model
from ....core.models.model_file import load_model
from ....core.models.names import AUTO
from ....core.models.shakemap import ShakeMap
from ....core.settings.maps import MEASURES
from ....core.source import Source
from ....core.support.language import tr
from ...widgets.controls import Choice, Form, NumberBox, row
from ...widgets.model_note import ModelNote
from ..library import ModelLibrary

_KEPT = "\0kept"  # the entry for the model that a reopened scenario carries


class MapForm(Form):
    changed = pyqtSignal()
    model_changed = pyqtSignal()

    def __init__(self, library: ModelLibrary) -> None:
        super().__init__()
        self._library = library
        self._kept: tuple[str, Model] | None = None
        self._loaded: Model | None = None
        self._source: Source | None = None
        self.models = Choice()
        browse = QPushButton("…")
        browse.setToolTip(tr("Open a model file"))
        browse.setFixedWidth(28)
        self.about = ModelNote()
        self.kind = Choice(MEASURES)
        self.degree = Choice(dict(enumerate(ROMAN[1:], start=2)))
        self.degree.choose(7)
        self.degree.setAccessibleName(tr("Degree"))
        self.percent = NumberBox(0.1, 99.9, 1, 5, "%")
        self.percent.setValue(25)
        self.percent.setAccessibleName(tr("Probability"))
        self.add(tr("&Model"), row(self.models, browse))
        self.add("", self.about)
        measure = self.add(tr("Ma&p"), row(self.kind, self.degree, self.percent))
        measure.layout().setStretch(0, 4)

        self.models.offer(library.entries())
        self.models.choose(library.latest)
        self.models.currentIndexChanged.connect(self._chosen)
        self.models.opening.connect(lambda: self.models.offer(self._entries()))
        library.added.connect(self._added)
        browse.clicked.connect(self._browse)
        for signal in (self.kind.currentIndexChanged, self.degree.currentIndexChanged):
            signal.connect(self._edited)
        self.percent.valueChanged.connect(self._edited)
        self._edited()

    def _edited(self) -> None:
        self.degree.setVisible(self.measure().is_probability)
        self.percent.setVisible(self.measure().takes_probability)
        self.changed.emit()

    def _chosen(self) -> None:
        self._loaded = None
        self.about.say()
        self.model_changed.emit()

    def _browse(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, tr("Open a model file"), "", "JSON (*.json)")
        if name:
            self._library.add(Path(name))

    def _entries(self) -> list[tuple[str, str]]:
        entries = self._library.entries(self._source)
        if self._kept is not None:
            entries.append((tr("{model}, as kept", model=self._kept[1].info.name), _KEPT))
        return entries

    def describe(self, model: Model, source: Source | None) -> None:
        """Tell of the model that is in use, which for `auto` is the one that it chose."""
        self._source = source
        self.about.describe(model, source)
        self.models.setToolTip(self.about.toolTip())

    def _offer(self, chosen: str) -> None:
        self.models.offer(self._entries())
        self.models.blockSignals(True)
        self.models.choose(chosen)
        self.models.blockSignals(False)
        self._chosen()

    def _added(self, name: str) -> None:
        self._offer(name)

    def model_name(self) -> str:
        name = self.models.currentData()
        return self._kept[0] if self._kept and name == _KEPT else str(name)

    def model(self) -> Model:
        if self._loaded is None:
            name = self.models.currentData()
            self._loaded = self._kept[1] if self._kept and name == _KEPT else load_model(name)

        return self._loaded

    def set_kept_model(self, name: str, model: Model) -> None:
        """Use a scenario's own copy of its model, since the original may have changed or gone."""
        self._kept = name, model
        self._offer(_KEPT)

    def let_go_of_shakemap(self) -> None:
        """Go back to the automatic choice, since a ShakeMap cannot map another earthquake."""
        if isinstance(self._loaded, ShakeMap):
            self._offer(AUTO)

    def measure(self) -> Measure:
        probability = round(self.percent.value() / 100, 6)
        return Measure(self.kind.currentData(), self.degree.currentData(), probability)

    def set_measure(self, measure: Measure) -> None:
        self.kind.choose(measure.kind)
        self.degree.choose(measure.degree)
        self.percent.setValue(100 * measure.probability)
