"""The algorithm isoseist:losses."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFileDestination, QgsProcessingParameterRasterLayer

from ...core.settings.reading import ReadOptions
from ...core.support.endings import TABLE
from ...core.support.language import tr
from ...core.support.messages import Message
from .algorithm import Algorithm
from .given import Given


class LossesAlgorithm(Algorithm):
    key = "losses"
    title = Message("People and deaths of many earthquakes")
    about = Message(
        "Gives each earthquake of a layer or file its alert level, the people whom it would shake "
        "today, and the chances of at least 1, 10, 100, 1,000 and 10,000 deaths."
    )

    def declare(self) -> None:
        self.add_input("EVENTS", tr("Earthquakes"))
        self.add_text("EVENT_COLUMNS", tr("Columns of the earthquakes"), advanced=True)
        self.add_model()
        self.add(
            QgsProcessingParameterRasterLayer("POPULATION", tr("Population raster"), optional=True)
        )
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Losses"), "CSV (*.csv)"))

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.formats.events import read_catalogue
        from ...core.impact.catalogue_losses import catalogue_losses
        from ...core.models.model_file import load_model
        from ..files.population import census_with

        path = given.output_file("OUTPUT", TABLE)
        raster = given.raster("POPULATION")
        options = ReadOptions({}, given.columns("EVENT_COLUMNS"), **given.options(ReadOptions))
        catalogue = read_catalogue(given.input("EVENTS"), options, is_catalogue=False)
        model = load_model(given.model())
        census = census_with(raster)
        losses = catalogue_losses(catalogue.events, model, census, given.progress, catalogue.lines)
        given.write_table("OUTPUT", losses.table, "losses", given.progress.quiet)
        given.tell([*catalogue.notes, *losses.notes])
        given.warn(losses.warnings)
        return {"OUTPUT": str(path)}
