"""A scenario's files as styled layers."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

import numpy as np
from qgis.core import (
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ...core.formats.sites import SiteList
from ...core.geography.sites import Sites
from ...core.intensity import degree_names
from ...core.measure import Measure
from ...core.scenarios.exposure import exceedance_degree
from ...core.scenarios.footprint import footprint
from ...core.scenarios.scenario import Scenario
from ...core.support.language import tr, tr_message
from ..charts.palette import DIFFERENCE_STEPS, PROBABILITY_STEPS
from ..files.raster_reading import RasterReader
from . import styles
from .frames import View
from .groups import ResultLayers, open_raster, open_vector, twin_in

QUANTILES = tuple(Measure("at-probability", probability=q) for q in (0.25, 0.5, 0.75))


class ScenarioLayers:
    """The layers of a scenario's folder, opened with the styles that it holds.

    Those that `project` already has are taken from it, as the user may have restyled them.
    """

    def __init__(self, scenario: Scenario, folder: Path, project: QgsProject | None = None) -> None:
        self.scenario = scenario
        self.folder = folder
        measure = scenario.request.measure
        package = folder / "scenario.gpkg"
        scale = f" ({tr_message(scenario.model.info.scale)})"
        self.source = open_vector(package, "source", tr("Epicentre"))
        self.rupture = self.projection = None
        drawn = footprint(scenario.decay)
        if drawn.lines:
            self.rupture = open_vector(package, "rupture", tr("Rupture"))
        if drawn.areas:
            name = tr("Likely rupture") if scenario.decay.likely else tr("Ground above the rupture")
            self.projection = open_vector(package, "projection", name)
        self.residuals = self.reports = None
        if scenario.field is not None:
            name = tr("Observed minus forecast")
            if scenario.request.observed:
                name = tr("Observed minus the forecast without reports")
            self.residuals = open_vector(package, "residuals", name)
            self.reports = open_vector(package, "residuals", tr("Reports"), "reports")
            styles.style_reports(
                self.reports, degree_names(np.unique(scenario.field.intensity).astype(int).tolist())
            )
        self.sites = open_vector(package, "sites", tr("Places"))
        name = tr("Isoseismals of the mode") if measure.is_probability else tr("Isoseismals")
        self.isoseismals = open_vector(package, "isoseismals", name)
        self.intensity = open_raster(folder / "intensity.tif", measure.in_degrees.title + scale)
        title = Measure("at-least", exceedance_degree(scenario)).title
        self.exceedance = open_raster(folder / "exceedance.tif", title + scale)
        for name in (
            "source",
            "rupture",
            "projection",
            "residuals",
            "reports",
            "sites",
            "isoseismals",
            "intensity",
            "exceedance",
        ):
            setattr(self, name, twin_in(project, getattr(self, name)))

    @classmethod
    def in_project(cls, scenario: Scenario, folder: Path, project: QgsProject) -> ScenarioLayers:
        """The project's own, which are added if it lacks any."""
        layers = cls(scenario, folder, project)
        if any(project.mapLayer(layer.id()) is None for layer in layers.result.shown):
            cls(scenario, folder).result.add_to(project)
            layers = cls(scenario, folder, project)
        return layers

    @property
    def result(self) -> ResultLayers:
        """An updated map shows its reports; one that is only compared, how they differ from it."""
        request = self.scenario.request
        title = self.scenario.title
        points = self.residuals
        other = self.reports
        if request.observed:
            points, other = other, points
        marks = [self.source, self.rupture, points, self.sites, self.projection]
        maps = [[self.isoseismals, self.intensity], [self.exceedance]]
        shown, hidden = maps[::-1] if request.measure.is_probability else maps
        shown, hidden = (
            [each for each in group if each is not None]
            for group in (marks + shown, [*hidden, other])
        )
        return ResultLayers(title, shown, hidden, detail=self.scenario.model.info.name)

    @property
    def marks(self) -> list[QgsVectorLayer]:
        """The epicentre, and what there is of the rupture."""
        return [each for each in (self.source, self.rupture, self.projection) if each is not None]

    def named(self, degrees: Iterable[int]) -> dict[int, str]:
        return degree_names(degrees, self.scenario.model.end_degrees)

    @cached_property
    def quantile_degrees(self) -> list[int]:
        """The degrees that the maps of the `QUANTILES` have between them."""
        with RasterReader(self.folder / "quantiles.tif") as raster:
            return raster.degrees()

    def quantile(self, band: int) -> QgsRasterLayer:
        """One of the `QUANTILES`, counted from 1."""
        layer = open_raster(
            self.folder / "quantiles.tif", QUANTILES[band - 1].title, f"band {band}"
        )
        styles.style_degree_raster(layer, self.named(self.quantile_degrees), band)
        return layer

    def at_least(self, degree: int) -> QgsRasterLayer:
        layer = open_raster(
            self.folder / "exceedance.tif", Measure("at-least", degree).title, f"band {degree}"
        )
        styles.style_stepped_raster(layer, PROBABILITY_STEPS, degree)
        return layer

    def labels_only(self, sites: Sites) -> QgsVectorLayer:
        """The places for a small map: a few names, and no dots in the colours of another map."""
        layer = open_vector(self.folder / "scenario.gpkg", "sites", tr("Place names"), "names")
        styles.style_named_places(layer, sites.roles.get("place"))
        return layer

    def save_styles(self, places: SiteList) -> None:
        """Style the layers of a folder that has just been written, and keep the styles in it."""
        measure = self.scenario.request.measure
        sites = places.sites
        degrees = self.named(zone.degree for zone in self.scenario.isoseismals)
        population = sites.roles.get("population")
        if measure.is_probability:
            styles.style_stepped_points(self.sites, measure.column, PROBABILITY_STEPS, population)
        else:
            at_sites = set(measure.of(self.scenario.at_sites(places)).tolist())
            styles.style_degree_points(self.sites, measure.column, self.named(at_sites), population)
        if "place" in sites.roles:
            styles.label_places(self.sites, sites.roles["place"])
        styles.style_isoseismals(self.isoseismals, degrees)
        styles.style_epicentre(self.source)
        if self.rupture is not None:
            styles.style_rupture(self.rupture)
        if self.projection is not None:
            styles.style_projection(self.projection)
        if self.scenario.grid.east > 180:
            for layer in (self.isoseismals, self.projection):
                if layer is not None:
                    styles.hide_cut_at_180(layer)
        if self.residuals is not None:
            styles.style_stepped_points(
                self.residuals, "residual", DIFFERENCE_STEPS, shape="diamond"
            )
        styles.style_degree_raster(self.intensity, degrees)
        degree = exceedance_degree(self.scenario)
        styles.style_stepped_raster(self.exceedance, PROBABILITY_STEPS, degree)
        for layer in (*self.result.shown, *self.result.hidden, self.quantile(2)):
            if layer is not self.reports:  # its table keeps the style of the residuals
                styles.save_style(layer)


def scenario_view(scenario: Scenario) -> View:
    return View.of(scenario.grid, scenario.decay.metric.lat, scenario.decay.metric.lon)
