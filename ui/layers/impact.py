"""A damage estimate's files as styled layers."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from qgis.core import QgsRectangle

from ...core.geography.cells import centres
from ...core.geography.geodesy import unwrap
from ...core.impact.estimate import Impact
from ...core.impact.sides import OUTCOMES
from ...core.intensity import degree_names
from ...core.measure import Measure
from ...core.scenarios.scenario import Scenario
from ...core.support.arrays import BoolArray
from ...core.support.language import tr
from ..charts.palette import DAMAGE_STEPS, YEARLY_DAMAGE_STEPS
from . import styles
from .frames import View
from .groups import ResultLayers, open_raster, open_vector

SHAKING = "shaking.tif"
_SHAKING_OPACITY = 0.3
_UNUSABLE = OUTCOMES.index("unusable")
_LEAST_DRAWN = 0.01  # the share of unusable buildings from which a rough stock is drawn
_NEAR_ENOUGH = 1.0  # times the exposure's width: an epicentre that close is kept in view


class ImpactLayers:
    """The layers of a damage estimate's folder, opened with the styles that it holds."""

    def __init__(self, impact: Impact, folder: Path) -> None:
        self.impact = impact
        self.folder = folder
        package = folder / "impact.gpkg"
        self.steps = YEARLY_DAMAGE_STEPS if impact.is_yearly else DAMAGE_STEPS
        self.sites = open_vector(package, "sites", tr("Unusable buildings, by site"))
        self.zones = open_vector(package, "zones", tr("Unusable buildings, by zone"))
        self.source = None if impact.is_yearly else open_vector(package, "source", tr("Epicentre"))
        self.shaking = None
        self.degrees = {}
        if isinstance(impact.shaking, Scenario) and (folder / SHAKING).is_file():
            self.degrees = degree_names(range(1, 13), impact.shaking.model.end_degrees)
            self.shaking = open_raster(folder / SHAKING, Measure().title)

    @property
    def result(self) -> ResultLayers:
        title = impact_title(self.impact)
        marks = [self.source] * (self.source is not None)
        zones = [self.zones]
        under = [self.shaking] * (self.shaking is not None)
        shown, hidden = (zones, []) if self.impact.zones.shapes else ([], zones)
        return ResultLayers(
            title, [*marks, self.sites, *shown, *under], hidden, detail=self.folder.name
        )

    def save_styles(self) -> None:
        styles.style_damage(self.sites, self.steps)
        styles.style_damage(self.zones, self.steps, "zone")
        if self.source is not None:
            styles.style_epicentre(self.source)
        if self.shaking is not None:
            styles.style_degree_raster(self.shaking, self.degrees)
            self.shaking.renderer().setOpacity(_SHAKING_OPACITY)
        for layer in (*self.result.shown, *self.result.hidden):
            styles.save_style(layer)


def impact_title(impact: Impact) -> str:
    return tr("Damage: {title}", title=impact.shaking.title)


def is_drawn(impact: Impact) -> BoolArray:
    """Which points are mapped. Those of a rough stock would hide the land, so only the damaged."""
    shares = impact.means[:, _UNUSABLE] / np.maximum(impact.buildings, 1e-9)
    least = min(_LEAST_DRAWN, shares.max() / 4) if impact.exposure.is_rough else 0
    return shares >= least


def impact_view(impact: Impact) -> View:
    """About the buildings on the mapped area, or about the damage of a rough stock."""
    points = impact.exposure.places.points
    shaking = impact.shaking
    is_mapped = shaking.grid.contains(points.lat, points.lon)
    points = points.select(is_drawn(impact) & (is_mapped | impact.exposure.is_rough))
    middle = centres(np.zeros(len(points), dtype=int), points)
    view = View(float(middle.lat[0]), float(unwrap(middle.lon[0])), QgsRectangle())
    lat, lon = points.lat, points.lon
    if isinstance(shaking, Scenario):
        source = shaking.request.source
        width_km = view.about(lat, lon, 0, 5).squared().width_km
        if middle.distance_km(source.lat, source.lon)[0] < _NEAR_ENOUGH * width_km:
            lat, lon = np.append(lat, source.lat), np.append(lon, source.lon)
    return view.about(lat, lon, 0.2, 3)
