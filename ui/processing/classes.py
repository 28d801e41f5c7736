"""The algorithms isoseist:classify and isoseist:transfer."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import (
    QgsProcessingOutputString,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
)

from ...core.settings.classes import ClassSettings
from ...core.settings.fitting import TransferSettings
from ...core.support.endings import MODEL, TABLE
from ...core.support.language import tr
from ...core.support.messages import Message
from .algorithm import Algorithm
from .given import Given


class ClassifyAlgorithm(Algorithm):
    key = "classify"
    title = Message("Attenuation classes")
    about = Message(
        "Groups macroseismic fields by how fast their intensity decays. It gives a report with "
        "the dendrogram and a classification tree, a layer of epicentres, and a model for each "
        "class."
    )

    def declare(self) -> None:
        self.add_observations()
        self.add_options(ClassSettings)
        self.add_load()
        self.add_overwrite()
        self.add_report()
        self.add(
            QgsProcessingParameterFileDestination(
                "EPICENTRES", tr("Epicentres"), "GeoPackage (*.gpkg)", None, True
            )
        )
        self.add(QgsProcessingParameterFolderDestination("MODELS", tr("Models"), None, True, False))

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.classes.classification import classify
        from ...core.classes.library import ClassLibrary
        from ...core.models.info import ModelInfo, fitted_to
        from ..charts.classes import classes_report
        from ..layers.classes import class_layers, write_classes

        path = given.output_file("EPICENTRES", TABLE) if given.is_given("EPICENTRES") else None
        settings = ClassSettings(**given.options(ClassSettings))
        result = classify(given.observations(), settings, given.progress.part(0, 0.6))
        given.tell(result.observations.notes)
        results = given.save_report(result, result.table, classes_report)
        if path is not None:
            layer = partial(write_classes, result)
            writing = given.progress.part(0.6, 0.7)
            if given.write_table("EPICENTRES", result.table, layer, writing):
                self.layers = partial(class_layers, path)
            results["EPICENTRES"] = str(path)
        if given.is_given("MODELS"):
            folder = given.output("MODELS")
            info = ModelInfo(folder.name, source=fitted_to(result.observations))
            library = ClassLibrary.of(result, info, None, given.progress.part(0.7, 1))
            library.save(folder, given.flag("OVERWRITE"))
            given.tell(library.notes)
            results["MODELS"] = str(folder)
        return results


class TransferAlgorithm(Algorithm):
    key = "transfer"
    title = Message("Model for my region")
    about = Message(
        "Makes a model from a few local earthquakes: it takes the attenuation class that decays "
        "most like them, scales its distances, updates it, and checks it by leaving out each "
        "earthquake. If they have magnitudes it also adapts the world model, and says which of "
        "the two is better."
    )

    def declare(self) -> None:
        self.add_observations()
        self.add_text("REGION", tr("Region"))
        self.add_options(TransferSettings)
        self.add(QgsProcessingParameterFileDestination("MODEL", tr("Model"), "JSON (*.json)"))
        self.add_report()
        self.add(
            QgsProcessingParameterFileDestination(
                "RECOMMENDED_MODEL", tr("The better of the two models"), "JSON (*.json)", None, True
            )
        )
        self.addOutput(QgsProcessingOutputString("RECOMMENDED", tr("Recommended method")))

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.fitting import FitRequest
        from ...core.models.model_file import save_model
        from ...core.validation.regional import models_for_region
        from ..charts.region import region_report

        keys = [
            key for key in ("MODEL", "RECOMMENDED_MODEL") if key == "MODEL" or given.is_given(key)
        ]
        paths = {key: given.output_file(key, MODEL) for key in keys}
        region = given.text("REGION")
        request = FitRequest(
            "transfer", given.options(TransferSettings), region or paths["MODEL"].stem, region
        )
        regional = models_for_region(given.observations(), request, given.progress.part(0, 0.5))
        fitted, table, report = region_report(regional, given.progress.part(0.5, 1))
        for path, each in zip(paths.values(), (fitted, regional.fitted[regional.recommended])):
            save_model(each.model, path)
        given.tell(report.lines)
        results = {"RECOMMENDED": regional.recommended, **{k: str(p) for k, p in paths.items()}}
        return {**results, **given.save_report(fitted, table, lambda _: report)}
