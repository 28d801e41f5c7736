"""A hazard map's files as styled layers."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from qgis.core import QgsProject, QgsRectangle

from ...core.geography import geodesy
from ...core.geography.sites import Sites
from ...core.hazard.study import Hazard
from ...core.intensity import DAMAGING, degree_names, roman
from ...core.support.language import tr
from ..charts.palette import PROBABILITY_STEPS, RETURN_PERIOD_STEPS
from . import styles
from .frames import View
from .groups import ResultLayers, open_raster, open_vector, twin_in


def intensity_title(hazard: Hazard) -> str:
    return tr(
        "Intensity with {percent:g}% probability in {years:g} years ({scale})",
        percent=100 * hazard.settings.probability,
        years=hazard.settings.years,
        scale=hazard.model.info.scale,
    )


class HazardLayers:
    """The layers of a hazard map's folder, opened with the styles that it holds."""

    def __init__(self, hazard: Hazard, folder: Path) -> None:
        self.hazard, self.folder, package = hazard, folder, folder / "hazard.gpkg"
        words = {"degree": roman(DAMAGING), "years": hazard.settings.years}
        self.sites = open_vector(package, "sites", tr("Places"))
        self.earthquakes = open_vector(package, "earthquakes", tr("Earthquakes"))
        self.intensity = open_raster(folder / "intensity.tif", intensity_title(hazard))
        self.exceedance = open_raster(
            folder / "hazard.tif",
            tr("Probability of at least {degree} in {years:g} years", **words),
        )
        self.periods = open_raster(
            folder / "return_period.tif", tr("Return period of at least {degree}", **words)
        )

    @classmethod
    def in_project(cls, hazard: Hazard, folder: Path, project: QgsProject) -> HazardLayers:
        """The project's own, which are added if it lacks any."""
        layers = cls(hazard, folder)
        layers.result.add_to(project)
        layers.sites, layers.intensity = (twin_in(project, each) for each in layers.result.shown)
        return layers

    @property
    def result(self) -> ResultLayers:
        hidden = [self.earthquakes, self.exceedance, self.periods]
        return ResultLayers(
            self.hazard.title, [self.sites, self.intensity], hidden, detail=self.folder.name
        )

    def save_styles(self, sites: Sites, degrees: Iterable[int]) -> None:
        """Style the layers of a folder that has just been written, and keep the styles in it."""
        names = degree_names(degrees, self.hazard.model.end_degrees)
        population = sites.roles.get("population")
        styles.style_degree_points(self.sites, "hazard_intensity", names, population)
        if len(sites) > 2000:
            styles.thin_places(self.sites)
        if "place" in sites.roles:
            styles.label_places(self.sites, sites.roles["place"])
        styles.style_earthquakes(self.earthquakes)
        styles.style_degree_raster(self.intensity, names)
        styles.style_stepped_raster(self.exceedance, PROBABILITY_STEPS, DAMAGING)
        styles.style_stepped_raster(self.periods, RETURN_PERIOD_STEPS, DAMAGING)
        for layer in (*self.result.shown, *self.result.hidden):
            styles.save_style(layer)


def hazard_view(hazard: Hazard) -> View:
    """Return a view of the whole mapped area."""
    grid = hazard.grid
    lat, lon = (grid.south + grid.north) / 2, float(geodesy.unwrap((grid.west + grid.east) / 2))
    lons, lats = np.meshgrid(
        np.linspace(grid.west, grid.east, 21), np.linspace(grid.south, grid.north, 21)
    )
    return View(lat, lon, QgsRectangle()).about(lats.ravel(), lons.ravel(), 0.01)
