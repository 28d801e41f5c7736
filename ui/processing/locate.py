"""The algorithm isoseist:locate."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsProcessingParameterFileDestination

from ...core.settings.location import LocationSettings
from ...core.support.endings import LAYERS, TABLE
from ...core.support.language import tr
from ...core.support.messages import Message
from .algorithm import Algorithm
from .given import Given


class LocateAlgorithm(Algorithm):
    key = "locate"
    title = Message("Locate earthquakes")
    about = Message(
        "Finds the epicentre and magnitude of each earthquake from its felt reports alone, with "
        "their uncertainty, and writes a table of events that the other algorithms take."
    )

    def declare(self) -> None:
        self.add_observations()
        self.add_model()
        self.add_options(LocationSettings)
        self.add_load()
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Earthquakes"), "CSV (*.csv)"))
        self.add(
            QgsProcessingParameterFileDestination(
                "LAYERS", tr("Where the epicentre lies"), "GeoPackage (*.gpkg)", None, True
            )
        )

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.location.database import locate_all
        from ...core.models.model_file import load_model
        from ..layers.location import location_layers, write_locations

        paths = {"OUTPUT": given.output_file("OUTPUT", TABLE)}
        if given.is_given("LAYERS"):
            paths["LAYERS"] = given.output_file("LAYERS", LAYERS)
        settings = LocationSettings(**given.options(LocationSettings))
        model = load_model(given.model())
        locations = locate_all(given.observations(), model, settings, given.progress.part(0, 0.9))
        if package := paths.get("LAYERS"):
            write_locations(
                locations, package, given.progress.part(0.9, 1), given.releasing([package])
            )
            self.layers = partial(location_layers, package)
        layers = partial(write_locations, locations)
        if given.write_table("OUTPUT", locations.table(), layers, given.progress.quiet):
            self.layers = partial(location_layers, paths["OUTPUT"])
        given.tell(locations.notes)
        given.warn(locations.warnings)
        return {name: str(path) for name, path in paths.items()}
