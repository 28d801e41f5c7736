"""The algorithm isoseist:import."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsProcessingOutputVectorLayer, QgsProcessingParameterFileDestination

from ...core.support.endings import TABLE
from ...core.support.language import tr
from ...core.support.messages import Message
from .algorithm import Algorithm
from .given import Given


class ImportAlgorithm(Algorithm):
    key = "import"
    title = Message("Import observations")
    about = Message(
        "Reads felt reports from a layer or a file of any known format and writes them as a "
        "styled GeoPackage, or as a plain CSV. The log tells which rows were set aside, and why."
    )

    def declare(self) -> None:
        self.add_observations()
        self.add_load()
        formats = "GeoPackage (*.gpkg);;CSV (*.csv)"
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Observations"), formats))
        self.addOutput(QgsProcessingOutputVectorLayer("POINTS", tr("Points")))

    def perform(self, given: Given) -> dict[str, Any]:
        from ..layers.observations import observation_layers, write_observations

        path = given.output_file("OUTPUT", TABLE)
        observations = given.observations()
        observations.check_rated()
        layers = partial(write_observations, observations)
        if not given.write_table("OUTPUT", observations.to_table(), layers, given.progress):
            return {"OUTPUT": str(path), "POINTS": str(path)}
        self.layers = lambda: observation_layers(observations, path)
        return {"OUTPUT": str(path), "POINTS": f"{path}|layername=observations"}
