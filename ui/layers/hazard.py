"""A hazard map's files as styled layers."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from qgis.core import QgsProject, QgsRectangle

from ...core.geography import geodesy
from ...core.geography.sites import Sites
from ...core.hazard.preparation import AnyHazard
from ...core.hazard.study import Hazard
from ...core.intensity import DAMAGING, degree_names, roman
from ...core.support.language import tr
from ..charts.palette import PROBABILITY_STEPS, RETURN_PERIOD_STEPS
from . import styles
from .frames import View
from .groups import ResultLayers, open_raster, open_vector, twin_in
from .seismic_sources import open_sources, style_sources


def intensity_title(hazard: AnyHazard) -> str:
    return tr(
        "Intensity with {percent:g}% probability in {years:g} years ({scale})",
        percent=100 * hazard.settings.probability,
        years=hazard.settings.years,
        scale=hazard.model.info.scale,
    )


class HazardLayers:
    """The layers of a hazard map's folder, opened with the styles that it holds."""

    def __init__(self, hazard: AnyHazard, folder: Path) -> None:
        self.hazard = hazard
        self.folder = folder
        package = folder / "hazard.gpkg"
        words = {"degree": roman(DAMAGING), "years": hazard.settings.years}
        self.sites = open_vector(package, "sites", tr("Places"))
        self.earthquakes = None
        if hazard.events is not None:
            self.earthquakes = open_vector(package, "earthquakes", tr("Earthquakes"))
        self.sources = {} if isinstance(hazard, Hazard) else open_sources(package, hazard.sources)
        self.intensity = open_raster(folder / "intensity.tif", intensity_title(hazard))
        self.exceedance = open_raster(
            folder / "hazard.tif",
            tr("Probability of at least {degree} in {years:g} years", **words),
        )
        self.periods = open_raster(
            folder / "return_period.tif", tr("Return period of at least {degree}", **words)
        )

    @classmethod
    def in_project(cls, hazard: AnyHazard, folder: Path, project: QgsProject) -> HazardLayers:
        """The project's own, which are added if it lacks any."""
        layers = cls(hazard, folder)
        layers.result.add_to(project)
        layers.sites = twin_in(project, layers.sites)
        layers.intensity = twin_in(project, layers.intensity)
        for name in layers._outlines:
            layers.sources[name] = twin_in(project, layers.sources[name])
        return layers

    @property
    def _outlines(self) -> list[str]:
        """The layers of sources that are shown. Points are often so many as to hide the map."""
        return [name for name in self.sources if name != "source_points"]

    @property
    def result(self) -> ResultLayers:
        shown = [self.sites, *(self.sources[name] for name in self._outlines), self.intensity]
        others = self.sources.get("source_points"), self.earthquakes, self.exceedance, self.periods
        hidden = [layer for layer in others if layer is not None]
        return ResultLayers(self.hazard.title, shown, hidden, detail=self.folder.name)

    def save_styles(self, sites: Sites, degrees: Iterable[int]) -> None:
        """Style the layers of a folder that has just been written, and keep the styles in it."""
        names = degree_names(degrees, self.hazard.model.end_degrees)
        population = sites.roles.get("population")
        styles.style_degree_points(self.sites, "hazard_intensity", names, population)
        if len(sites) > 2000:
            styles.thin_places(self.sites)
        if "place" in sites.roles:
            styles.label_places(self.sites, sites.roles["place"])
        if self.earthquakes is not None:
            styles.style_earthquakes(self.earthquakes)
        style_sources(self.sources)
        styles.style_degree_raster(self.intensity, names)
        styles.style_stepped_raster(self.exceedance, PROBABILITY_STEPS, DAMAGING)
        styles.style_stepped_raster(self.periods, RETURN_PERIOD_STEPS, DAMAGING)
        for layer in (*self.result.shown, *self.result.hidden):
            styles.save_style(layer)


def hazard_view(hazard: AnyHazard) -> View:
    """Return a view of the whole mapped area."""
    grid = hazard.grid
    lat, lon = (grid.south + grid.north) / 2, float(geodesy.unwrap((grid.west + grid.east) / 2))
    lons, lats = np.meshgrid(
        np.linspace(grid.west, grid.east, 21), np.linspace(grid.south, grid.north, 21)
    )
    return View(lat, lon, QgsRectangle()).about(lats.ravel(), lons.ravel(), 0.01)
