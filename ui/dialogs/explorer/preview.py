"""Computes the live preview on a thread of its own. Nothing is written and no layer is made."""

from __future__ import annotations

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsMapToPixel, QgsPointXY, QgsRasterLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtGui import QColor, QImage

from ....core.formats.sites import SiteList
from ....core.geography.mesh import Mesh
from ....core.impact.losses import Losses, estimate_losses
from ....core.scenarios.exposure import Affected
from ....core.scenarios.scenario import Scenario
from ....core.scenarios.shaken import lowest_counted
from ....core.support.arrays import Array
from ...charts.palette import DEGREE_COLOURS, PROBABILITY_STEPS
from ...files.population import census_with
from ...layers.styles import RASTER_OPACITY
from ...sheets.arrangement import users_layers
from ..host import Host
from ..tasks import explained
from .projector import lat_lon
from .scenery import scenery

MOST_PIXELS = 600_000  # a larger canvas is computed at a lower resolution and stretched
_DRAFT_PIXELS = 40_000
_PAUSE_SECONDS = 0.12
_COUNT_SECONDS = 0.3  # between two counts of the losses, while the hand keeps moving
_LATTICE = 33


class CanvasView:
    """What the canvas shows at one moment. Its mesh is made once, by the worker."""

    def __init__(self, host: Host) -> None:
        settings = host.canvas.mapSettings()
        self._transform: QgsCoordinateTransform = host.to_canvas()
        self._pixels = QgsMapToPixel(settings.mapToPixel())
        self.crs = settings.destinationCrs()
        self._has_own_base = any(
            isinstance(layer, QgsRasterLayer) for layer in users_layers(host.project)
        )
        self.width, self.height = settings.outputSize().width(), settings.outputSize().height()
        ends = ((0, 0), (self.width, 0), (self.width, self.height), (0, self.height))
        self.corners = [self._on_map(x, y) for x, y in ends]

    def _on_map(self, x: float, y: float) -> QgsPointXY:
        return self._pixels.toMapCoordinatesF(float(x), float(y))

    @cached_property
    def _nodes(self) -> Array:
        return np.array(
            [
                [
                    lat_lon(self._transform, self._on_map(x, y)) or (np.nan, np.nan)
                    for x in np.linspace(0, self.width, _LATTICE)
                ]
                for y in np.linspace(0, self.height, _LATTICE)
            ]
        )

    @cached_property
    def mesh(self) -> Mesh:
        return self._mesh_of(MOST_PIXELS)

    @cached_property
    def draft(self) -> Mesh:
        """For while the hand is moving."""
        return self._mesh_of(_DRAFT_PIXELS)

    @cached_property
    def scenery(self) -> QImage | None:
        """The landscape of the sheets, unless the user has a base map of their own."""
        if self._has_own_base:
            return None
        return scenery(self._nodes, self.width, self.height)

    def _mesh_of(self, pixels: int) -> Mesh:
        shrink = max(1.0, math.sqrt(self.width * self.height / pixels))
        nodes = self._nodes
        rows, columns = (max(1, round(side / shrink)) for side in (self.height, self.width))
        return Mesh(nodes[..., 0], nodes[..., 1], rows, columns, pixels == _DRAFT_PIXELS)


def colour_classes(scenario: Scenario, mesh: Mesh) -> Array:
    """For each pixel its degree, or its step of probability, from 1; and 0 where it is left clear.

    The picture does not end at the mapped square, but where the model does or the shaking is faint.
    """
    measure = scenario.request.measure
    forecast = scenario.forecast(mesh)
    classes = measure.of(forecast)
    reach_km = max(scenario.decay.range_km[1], 1.5 * scenario.radius_km)
    is_shown = mesh.on_earth & (forecast.distance_km <= reach_km)
    if measure.is_probability:
        probability = classes
        classes = np.ones(classes.shape, dtype=np.uint8)
        for step in PROBABILITY_STEPS[:-1]:
            classes += probability > step.upper
    else:
        is_shown &= classes >= max(2, lowest_counted(scenario.decay) - 1)
    return classes * is_shown


@dataclass(frozen=True)
class Picture:
    scenario: Scenario
    view: CanvasView
    image: QImage
    classes: list[int]  # those that are in view
    scenery: QImage | None = None


def _picture(scenario: Scenario, view: CanvasView, mesh: Mesh) -> Picture:
    classes = np.ascontiguousarray(colour_classes(scenario, mesh), dtype=np.uint8)
    is_probability = scenario.request.measure.is_probability
    names = [step.colour for step in PROBABILITY_STEPS] if is_probability else DEGREE_COLOURS
    colours = [QColor(name) for name in ("transparent", *names)]
    for colour in colours:
        colour.setAlphaF(colour.alphaF() * RASTER_OPACITY)
    rows, columns = classes.shape
    pixels = classes.tobytes()
    image = QImage(pixels, columns, rows, columns, QImage.Format.Format_Indexed8)
    image.setColorTable([colour.rgba() for colour in colours])
    image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
    least, most = classes.min(initial=255, where=classes > 0), classes.max()
    # The first draft of a view does not wait for its landscape.
    landscape = vars(view).get("scenery") if mesh.is_draft else view.scenery
    return Picture(scenario, view, image, list(range(int(least), int(most) + 1)), landscape)


@dataclass(frozen=True)
class Listing:
    scenario: Scenario
    affected: Affected
    losses: Losses


class Previewer(QObject):
    """Only the latest wish is worked on: those that a fast drag overtakes are dropped.

    A coarse picture comes at once; the fine one and the places come when the hand has paused.
    """

    pictured = pyqtSignal(object)
    counted = pyqtSignal(object)
    listed = pyqtSignal(object)
    failed = pyqtSignal(str)
    _done = pyqtSignal(int, object)

    def __init__(self) -> None:
        super().__init__()
        self._worker = ThreadPoolExecutor(1, "isoseist-preview")
        self._lock = threading.Lock()
        self._wished = threading.Event()
        self._wish: tuple[int, Scenario, CanvasView, SiteList | None] | None = None
        self._era = 0  # results from before the last `forget` are stale
        self._listed: Scenario | None = None
        self._counted_at = 0.0
        self._done.connect(self._deliver)

    def show(self, scenario: Scenario, view: CanvasView, sites: SiteList | None) -> None:
        with self._lock:
            is_queued = self._wish is not None
            self._wish = self._era, scenario, view, sites
            self._wished.set()
        if not is_queued:
            self._worker.submit(self._work)

    def forget(self) -> None:
        with self._lock:
            self._era = self._era + 1
            self._wish = None
            self._listed = None
            self._wished.set()

    def close(self) -> None:
        self.forget()
        self._worker.shutdown()

    def _work(self) -> None:
        with self._lock:
            wish = self._wish
            self._wish = None
            self._wished.clear()
        if wish is None:
            return
        era, scenario, view, sites = wish
        try:
            self._done.emit(era, _picture(scenario, view, view.draft))
            if self._wished.wait(_PAUSE_SECONDS):
                is_quick = not (scenario.report_load or scenario.request.population)
                if is_quick and time.monotonic() > self._counted_at + _COUNT_SECONDS:
                    self._count(era, scenario)
                return
            self._done.emit(era, _picture(scenario, view, view.mesh))
            if self._wish is None and scenario is not self._listed:
                places = sites or scenario.towns()
                self._listed = scenario
                losses = self._count(era, scenario)
                listing = Listing(scenario, Affected.of(scenario, places), losses)
                self._done.emit(era, listing)
        except Exception as error:
            self._done.emit(era, explained(error))

    def _count(self, era: int, scenario: Scenario) -> Losses:
        losses = estimate_losses(scenario, census_with(scenario.request.population))
        self._counted_at = time.monotonic()
        self._done.emit(era, losses)
        return losses

    def _deliver(self, era: int, result: object) -> None:
        if era == self._era:
            signals = {Picture: self.pictured, Losses: self.counted, Listing: self.listed}
            signals.get(type(result), self.failed).emit(result)


View = CanvasView  # the name under which it was released
