"""The algorithm isoseist:scenario."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputRasterLayer,
    QgsProcessingOutputString,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterRasterLayer,
)

from ...core.models.names import AUTO
from ...core.settings.maps import MEASURES
from ...core.settings.reading import ReadOptions
from ...core.settings.sources import MAGNITUDE_TYPES, MECHANISMS, SETTINGS, SURVEYS
from ...core.support.errors import InputError
from ...core.support.language import tr
from ...core.support.messages import Message
from .algorithm import Algorithm, explained_choices
from .given import Given

if TYPE_CHECKING:
    from ...core.formats.sites import SiteList
    from ...core.models.base import Model
    from ...core.scenarios.scenario import Scenario, ScenarioRequest
    from ...core.source import Source


def add_map_parameters(algorithm: Algorithm) -> None:
    """Those that a single scenario and a series share."""
    algorithm.add_choice(
        "MAP", tr("What is mapped"), MEASURES, "mode", help=explained_choices(MEASURES)
    )
    algorithm.add_text("DEGREE", tr("Degree, for at-least"), "VII")
    algorithm.add_number(
        "PROBABILITY", tr("Probability, for at-probability and not-exceeded"), 0.25
    )
    algorithm.add_sites()
    algorithm.add(
        QgsProcessingParameterRasterLayer("POPULATION", tr("Population raster"), optional=True)
    )
    algorithm.add_number("RADIUS_KM", tr("Half the side of the mapped square (km)"), advanced=True)
    algorithm.add_number("CELL_KM", tr("Cell size (km)"), advanced=True)
    algorithm.add_variants_and_crs()


def scenario_request(given: Given, source: Source) -> ScenarioRequest:
    from ...core.measure import Measure
    from ...core.scenarios.scenario import ScenarioRequest

    degree: Any = given.text("DEGREE")
    probability: Any = given.number("PROBABILITY")
    return ScenarioRequest(
        source,
        given.model(),
        Measure(given.text("MAP"), degree, probability),
        given.number("RADIUS_KM"),
        given.number("CELL_KM"),
        given.input_name("SITES"),
        given.columns("SITE_COLUMNS"),
        given.variants(),
        given.crs("CRS"),
        reading=given.options(ReadOptions),
        population=given.raster("POPULATION"),
    )


class ScenarioFolderAlgorithm(Algorithm):
    """One that writes a scenario's folder."""

    def add_folder(self) -> None:
        self.add_load()
        self.add_overwrite()
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", tr("Scenario folder")))
        self.addOutput(QgsProcessingOutputFile("SCENARIO", "scenario.json"))
        self.addOutput(QgsProcessingOutputRasterLayer("INTENSITY", tr("Intensity")))
        self.addOutput(QgsProcessingOutputRasterLayer("EXCEEDANCE", tr("Probability")))
        self.addOutput(QgsProcessingOutputVectorLayer("PLACES", tr("Places")))
        self.addOutput(QgsProcessingOutputVectorLayer("ISOSEISMALS", tr("Isoseismals")))
        self.addOutput(QgsProcessingOutputFile("LOSSES", "losses.csv"))
        self.addOutput(QgsProcessingOutputString("ALERT", tr("Alert level")))

    def write_folder(
        self, given: Given, scenario: Scenario, sites: SiteList, inputs: Sequence[str] = ()
    ) -> dict[str, Any]:
        """Write it, tell of it, and return the outputs. `inputs` are any beside the request's."""
        from ...core.impact.losses import kept_losses
        from ...core.scenarios.folder import scenario_folder
        from ..layers.scenario import ScenarioLayers
        from ..results.scenario import renewing, write_scenario

        folder = given.output("OUTPUT")
        result = scenario_folder(folder, scenario, inputs, given.flag("OVERWRITE"))
        release = renewing(given.context.project(), scenario, folder)
        notes = write_scenario(scenario, sites, result, given.progress, before_replacing=release)
        given.tell([*scenario.notes, *notes])
        given.warn(scenario.warnings)
        self.layers = lambda: ScenarioLayers(scenario, folder).result
        return {
            "OUTPUT": str(folder),
            "SCENARIO": str(folder / "scenario.json"),
            "INTENSITY": str(folder / "intensity.tif"),
            "EXCEEDANCE": str(folder / "exceedance.tif"),
            "PLACES": f"{folder / 'scenario.gpkg'}|layername=sites",
            "ISOSEISMALS": f"{folder / 'scenario.gpkg'}|layername=isoseismals",
            "LOSSES": str(folder / "losses.csv"),
            "ALERT": kept_losses(scenario, folder).alert,
        }


class ScenarioAlgorithm(ScenarioFolderAlgorithm):
    key = "scenario"
    title = Message("Scenario")
    about = Message(
        "Maps how likely each degree of intensity is in one earthquake. Give its epicentre and "
        "either I0 or a magnitude; a strike makes it a rupture. The folder gets rasters, places, "
        "isoseismals and a QGIS project, and replaces an earlier scenario only when all is "
        "written."
    )

    def declare(self) -> None:
        self.add_model()
        self.add_number("LAT", tr("Latitude of the epicentre"))
        self.add_number("LON", tr("Longitude of the epicentre"))
        self.add_text("I0", tr("Epicentral intensity, such as IX or 8-9"))
        self.add_number("MAGNITUDE", tr("Magnitude"))
        self.add_text(
            "MAGNITUDE_TYPE", tr("Type of magnitude"), help=explained_choices(MAGNITUDE_TYPES)
        )
        self.add_number("DEPTH_KM", tr("Depth (km)"))
        for name, label, choices in (
            ("SETTING", tr("Tectonic setting"), SETTINGS),
            ("SURVEY", tr("Kind of survey"), SURVEYS),
        ):
            self.add_choice(name, label, choices, help=explained_choices(choices), advanced=True)
        self.add_number("STRIKE", tr("Strike, clockwise from north"))
        self.add_number("LENGTH_KM", tr("Rupture length (km)"))
        self.add_input("RUPTURE", tr("Or a rupture file, or a layer of faults"), True)
        self.add_text("FAULT", tr("Name or id of the fault in it"))
        self.add_text("EVENT_COLUMNS", tr("Columns of the earthquakes"), advanced=True)
        self.add_choice(
            "MECHANISM", tr("Mechanism"), MECHANISMS, help=explained_choices(MECHANISMS)
        )
        self.add_number("DIP", tr("Dip, to the right of the strike"))
        self.add_number("TOP_KM", tr("Top of the rupture in km"), advanced=True)
        self.add_number("BOTTOM_KM", tr("Bottom of the rupture in km"), advanced=True)
        self.add_input("FAULTS", tr("Mapped faults, for the likely rupture"), True, advanced=True)
        for name, label in (
            ("SHAKEMAP", tr("Or an agency's ShakeMap (grid.xml), in place of all the above")),
            ("UNCERTAINTY", tr("That map's uncertainty.xml")),
        ):
            self.add(QgsProcessingParameterFile(name, label, optional=True))
        self.add_text("NAME", tr("Title"))
        add_map_parameters(self)
        self.add_input("OBSERVED", tr("Reports to update the map with"), True)
        self.add_input("COMPARE", tr("Observed field to lay over the map"), True, advanced=True)
        self.add_text("EVENT", tr("Event id in the observed field"), advanced=True)
        self.add_folder()

    def _earthquake(self, given: Given) -> tuple[Source, Model | None]:
        """Return the source, and the ShakeMap if one is given."""
        from ...core.formats.sources import given_source
        from ...core.models.shakemap import read_shakemap
        from ...core.ruptures.limits import LIMITS
        from ...core.source import KINDS

        values: dict[str, Any] = {name: given.number(name.upper()) for name in LIMITS}
        values.update({name: given.text(name.upper()) for name in ("i0", "mechanism", *KINDS)})
        file = given.input("RUPTURE") if given.input_name("RUPTURE") else None
        if grid := given.text("SHAKEMAP"):
            if file or given.model() != AUTO or set(values.values()) - {None, ""}:
                raise InputError(
                    "A ShakeMap brings its own earthquake and shaking.",
                    "Leave the model and the earthquake as they were.",
                )
            shakemap = read_shakemap(grid, given.text("UNCERTAINTY"), given.text("SCALE"))
            name = given.text("NAME") or shakemap.source.name
            return replace(shakemap.source, name=name), shakemap
        if given.text("UNCERTAINTY"):
            raise InputError("An uncertainty file belongs to a ShakeMap.", "Give its grid too.")
        options = ReadOptions(
            event_columns=given.columns("EVENT_COLUMNS"), **given.options(ReadOptions)
        )
        values["name"] = given.text("NAME")
        source, notes = given_source(values, file, given.text("FAULT"), options)
        given.tell(notes)
        return source, None

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.scenarios.scenario import prepare_scenario

        source, shakemap = self._earthquake(given)
        names, opened = given.named_inputs("SITES", "COMPARE", "OBSERVED", "FAULTS")
        inputs: dict[str, Any] = dict(zip(("sites", "compare", "observed", "faults"), names))
        request = replace(scenario_request(given, source), **inputs, event=given.text("EVENT"))
        if shakemap is not None:
            request = replace(request, model=shakemap.info.name)
        scenario, sites = prepare_scenario(request, opened, shakemap)
        files = given.input_name("RUPTURE"), given.text("SHAKEMAP"), given.text("UNCERTAINTY")
        return self.write_folder(given, scenario, sites, files)
