"""The algorithm isoseist:hazard."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputRasterLayer,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from ...core.settings.hazard import HazardSettings
from ...core.settings.maps import PageOptions
from ...core.settings.reading import ReadOptions
from ...core.support.errors import InputError
from ...core.support.language import tr
from ...core.support.messages import Message
from .algorithm import Algorithm
from .given import Given

if TYPE_CHECKING:
    from ...core.formats.recognise import Input


class HazardAlgorithm(Algorithm):
    key = "hazard"
    title = Message("Hazard map")
    about = Message(
        "Maps how likely each degree is within some years, from a catalogue of earthquakes with "
        "dates and sizes, from faults with slip rates, or from an OpenQuake source model. A "
        "recurrence law is recommended for a catalogue. It is not a building-code map."
    )

    def declare(self) -> None:
        self.add_input("CATALOGUE", tr("Catalogue, or faults with slip rates"), True)
        self.add(
            QgsProcessingParameterFile(
                "SOURCE_MODEL", tr("Or an OpenQuake source model"), extension="xml", optional=True
            )
        )
        self.add_text("EVENT_COLUMNS", tr("Columns of the earthquakes"), advanced=True)
        self.add_model()
        self.add_options(HazardSettings)
        self.add_input("ZONES", tr("Zones of the recurrence law"), True)
        self.add(QgsProcessingParameterExtent("AREA", tr("Area"), optional=True))
        self.add_sites()
        self.add_input("OBSERVED", tr("Observed intensities"), True)
        self.add_input(
            "OBSERVED_EVENTS", tr("Earthquakes, unless the observations have them"), True
        )
        self.add_text("NAME", tr("Title"))
        self.add_variants_and_crs()
        self.add(QgsProcessingParameterBoolean("PDF", tr("Write sheet.pdf"), False))
        self.add_options(PageOptions, advanced=True)
        self.add_load()
        self.add_overwrite()
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder")))
        self.addOutput(QgsProcessingOutputRasterLayer("HAZARD", tr("Probability")))
        self.addOutput(QgsProcessingOutputRasterLayer("INTENSITY", tr("Intensity")))
        self.addOutput(QgsProcessingOutputRasterLayer("RETURN_PERIOD", tr("Return period")))
        self.addOutput(QgsProcessingOutputVectorLayer("PLACES", tr("Places")))
        self.addOutput(QgsProcessingOutputFile("TABLE", "sites.csv"))

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.hazard.folder import hazard_folder
        from ...core.hazard.preparation import prepare_hazard
        from ...core.hazard.request import HazardRequest
        from ..layers.hazard import HazardLayers
        from ..results.hazard import renewing_hazard, write_hazard

        keys = ("CATALOGUE", "SITES", "OBSERVED", "OBSERVED_EVENTS", "ZONES")
        (catalogue, sites_name, observed, their_events, zones), layer = given.named_inputs(*keys)
        source_model = given.text("SOURCE_MODEL")
        if bool(catalogue) == bool(source_model):
            raise InputError("A hazard map needs a catalogue or a source model.", "Give just one.")

        def opened(name: str) -> Input:
            return name if name == source_model else layer(name)

        request = HazardRequest(
            catalogue or source_model,
            given.model(),
            HazardSettings(**given.options(HazardSettings)),
            given.area("AREA"),
            sites=sites_name,
            observed=observed,
            observed_events=their_events,
            catalogue_columns=given.columns("EVENT_COLUMNS"),
            site_columns=given.columns("SITE_COLUMNS"),
            variants=given.variants(),
            crs=given.crs("CRS"),
            name=given.text("NAME"),
            reading=given.options(ReadOptions),
            zones=zones,
        )
        hazard, sites, notes = prepare_hazard(request, opened, None, given.progress.quiet)
        sheet = PageOptions(**given.options(PageOptions)) if given.flag("PDF") else None
        folder = given.output("OUTPUT")
        result = hazard_folder(folder, hazard, given.flag("OVERWRITE"))
        release = renewing_hazard(given.context.project(), hazard, folder)
        write_hazard(hazard, sites, result, given.progress, sheet, None, release)
        given.tell([*notes, *hazard.summary, *hazard.model_notes])
        given.warn(hazard.warnings)
        self.layers = lambda: HazardLayers(hazard, folder).result
        return {
            "OUTPUT": str(folder),
            "HAZARD": str(folder / "hazard.tif"),
            "INTENSITY": str(folder / "intensity.tif"),
            "RETURN_PERIOD": str(folder / "return_period.tif"),
            "PLACES": f"{folder / 'hazard.gpkg'}|layername=sites",
            "TABLE": str(folder / "sites.csv"),
        }
