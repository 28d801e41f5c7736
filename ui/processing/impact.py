"""The algorithm isoseist:impact."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from ...core.settings.impact import ImpactSettings
from ...core.settings.maps import PageOptions
from ...core.settings.reading import ONLY_FOR_REPORTS, ReadOptions
from ...core.support.language import tr
from ...core.support.messages import Message
from .algorithm import Algorithm
from .given import Given


class ImpactAlgorithm(Algorithm):
    key = "impact"
    title = Message("Damage")
    about = Message(
        "Estimates the damage to your buildings in a scenario, with its range, or in an average "
        "year of a hazard map. It is no prediction of any one building."
    )

    def declare(self) -> None:
        self.add(QgsProcessingParameterFile("SCENARIO", tr("A scenario.json or a hazard.json")))
        self.add_input("EXPOSURE", tr("Buildings; by default a rough national stock"), True)
        self.add_text("COLUMNS", tr("Columns of the buildings"), advanced=True)
        self.add_input("ZONES", tr("Zones"), True)
        self.add_options(ImpactSettings)
        self.add(
            QgsProcessingParameterFile("TABLE", tr("Your own damage table"), optional=True),
            advanced=True,
        )
        label = tr("Your own classes for the types")
        self.add(QgsProcessingParameterFile("TYPES", label, optional=True), advanced=True)
        self.add(QgsProcessingParameterBoolean("PDF", tr("Write sheet.pdf"), False))
        self.add_options(PageOptions, advanced=True)
        self.add_options(ReadOptions, advanced=True, skip=ONLY_FOR_REPORTS)
        self.add_load()
        self.add_overwrite()
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder")))
        self.addOutput(QgsProcessingOutputFile("IMPACT", "impact.json"))
        self.addOutput(QgsProcessingOutputVectorLayer("BY_SITE", tr("Unusable buildings, by site")))
        self.addOutput(QgsProcessingOutputVectorLayer("BY_ZONE", tr("Unusable buildings, by zone")))

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.impact.folder import ImpactRequest, impact_folder, prepare_impact
        from ..charts.damage_words import damage_headline
        from ..layers.impact import ImpactLayers
        from ..results.impact import renewing_impact, write_impact

        (exposure, zones), opened = given.named_inputs("EXPOSURE", "ZONES")
        request = ImpactRequest(
            given.text("SCENARIO"),
            exposure,
            zones,
            given.text("TABLE"),
            ImpactSettings(**given.options(ImpactSettings)),
            given.columns("COLUMNS"),
            given.options(ReadOptions),
            given.text("TYPES"),
        )
        folder = given.output("OUTPUT")
        result = impact_folder(folder, request, given.flag("OVERWRITE"))
        result.check()
        impact = prepare_impact(request, opened, given.progress.part(0, 0.6))
        sheet = PageOptions(**given.options(PageOptions)) if given.flag("PDF") else None
        release = renewing_impact(given.context.project(), impact, folder)
        write_impact(impact, request, result, given.progress.part(0.65, 1), sheet, release)
        given.tell([*impact.exposure.places.notes, *impact.notes, damage_headline(impact)])
        given.warn(impact.warnings)
        self.layers = lambda: ImpactLayers(impact, folder).result
        return {
            "OUTPUT": str(folder),
            "IMPACT": str(folder / "impact.json"),
            "BY_SITE": f"{folder / 'impact.gpkg'}|layername=sites",
            "BY_ZONE": f"{folder / 'impact.gpkg'}|layername=zones",
        }
