"""The Processing provider."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ...core.support.about import RESOURCES
from .classes import ClassifyAlgorithm, TransferAlgorithm
from .events import EventAlgorithm, EventsAlgorithm
from .fit import FitAlgorithm
from .hazard import HazardAlgorithm
from .impact import ImpactAlgorithm
from .import_ import ImportAlgorithm
from .locate import LocateAlgorithm
from .losses import LossesAlgorithm
from .scenario import ScenarioAlgorithm
from .sensitivity import SensitivityAlgorithm
from .series import SeriesAlgorithm
from .sheet import SheetAlgorithm
from .validate import AnomaliesAlgorithm, ValidateAlgorithm

ALGORITHMS = (
    ImportAlgorithm,
    FitAlgorithm,
    ValidateAlgorithm,
    AnomaliesAlgorithm,
    SensitivityAlgorithm,
    ClassifyAlgorithm,
    TransferAlgorithm,
    ScenarioAlgorithm,
    EventAlgorithm,
    EventsAlgorithm,
    SeriesAlgorithm,
    SheetAlgorithm,
    HazardAlgorithm,
    ImpactAlgorithm,
    LossesAlgorithm,
    LocateAlgorithm,
)


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "isoseist"

    def name(self) -> str:
        return "Isoseist"

    def icon(self) -> QIcon:
        return QIcon(str(RESOURCES / "icons" / "isoseist.svg"))

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
