"""What every kind of hazard map has, whatever its earthquakes come from."""

from __future__ import annotations

from abc import ABC, abstractmethod
from concurrent.futures import Executor

import numpy as np

from ..formats.sites import SiteList
from ..geography.grid import Grid
from ..models.base import Model
from ..models.info import Bounds
from ..support.alerts import alert_texts, without_alerts
from ..support.arrays import FloatArray
from ..support.language import tr
from ..support.progress import SILENT, Progress
from .area import area_grid
from .curves import HazardCurves
from .rates import Places
from .request import HazardRequest

_STRIP = 400_000  # places that are summed at once


class HazardMap(ABC):
    """Earthquakes with yearly rates, a model of their shaking, and an area.

    The alerts among the `notes` that are given become `alerts`, which lead the `warnings`.
    """

    def __init__(
        self, request: HazardRequest, model: Model, area: Bounds, notes: tuple[str, ...] = ()
    ) -> None:
        self.request = request
        self.settings = request.settings
        self.model = model
        self.grid = area_grid(area, self.settings.cell)
        self.notes = tuple(without_alerts(notes))
        self.alerts = tuple(alert_texts(notes))

    @property
    def title(self) -> str:
        return self.request.name or tr("Seismic hazard in intensity")

    @property
    @abstractmethod
    def summary(self) -> tuple[str, ...]:
        """Which earthquakes count, in a few sentences."""

    @property
    @abstractmethod
    def model_notes(self) -> tuple[str, ...]:
        """What the model assumed."""

    @property
    @abstractmethod
    def warnings(self) -> tuple[str, ...]:
        """What was left out, and where the model is stretched."""

    @abstractmethod
    def prepare(self, progress: Progress = SILENT, executor: Executor | None = None) -> None:
        """Ask the model about the earthquakes now rather than at the first use."""

    @abstractmethod
    def _rates(self, where: Places, progress: Progress, executor: Executor | None) -> FloatArray:
        """Return the yearly rate of at least each degree, by place and degree."""

    def curves(
        self, where: Places, progress: Progress = SILENT, executor: Executor | None = None
    ) -> HazardCurves:
        """The hazard at sites or on a grid."""
        if isinstance(where, Grid):
            height = max(1, _STRIP // where.columns)
            firsts = range(0, where.rows, height)
            strips: list[Places] = [where.strip(n, min(height, where.rows - n)) for n in firsts]
        else:
            strips = [where.select(slice(n, n + _STRIP)) for n in range(0, len(where), _STRIP)]
        parts = [
            self._rates(strip, progress.part(n / len(strips), (n + 1) / len(strips)), executor)
            for n, strip in enumerate(strips)
        ]
        shape = where.shape if isinstance(where, Grid) else (len(where),)
        rates = np.concatenate([np.zeros((0, 12)), *parts]).reshape(*shape, 12)
        return HazardCurves(_in_order_of_degree(rates), self.settings.years)

    def at_sites(
        self, sites: SiteList, progress: Progress = SILENT, executor: Executor | None = None
    ) -> HazardCurves:
        """A polygon gets the mean rates over its area."""
        rates = self.curves(sites.points, progress, executor).rates
        return HazardCurves(sites.averaged(rates), self.settings.years)


def _in_order_of_degree(rates: FloatArray) -> FloatArray:
    """Rounding must not make a rate negative, or a degree more frequent than the one below."""
    np.maximum(rates, 0, out=rates)
    for degree in range(1, 12):
        np.minimum(rates[..., degree], rates[..., degree - 1], out=rates[..., degree])
    return rates


def in_general(remark: str) -> str:
    """Return a remark on one earthquake in words that hold for others like it."""
    return getattr(remark, "general", None) or remark
