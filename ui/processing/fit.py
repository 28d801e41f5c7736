"""The algorithm isoseist:fit."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFile, QgsProcessingParameterFileDestination

from ...core.settings.fitting import METHOD_SETTINGS
from ...core.support.endings import MODEL
from ...core.support.language import tr
from ...core.support.messages import Message
from .algorithm import Algorithm
from .given import Given


class FitAlgorithm(Algorithm):
    key = "fit"
    title = Message("Fit model")
    about = Message(
        "Fits an attenuation model to felt reports and saves it as a model file, which the "
        "scenario algorithms take. The log tells which rows were used and which were set aside."
    )

    def declare(self) -> None:
        self.add_observations()
        self.add_choice("METHOD", tr("Method"), METHOD_SETTINGS, "beta-binomial")
        for settings in METHOD_SETTINGS.values():
            self.add_options(settings)
        self.add_text("NAME", tr("Name"))
        self.add_text("REGION", tr("Region"))
        update = QgsProcessingParameterFile("UPDATE", tr("Model to update"), optional=True)
        self.add(update, tr("An update keeps the model's settings."), advanced=True)
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Model"), "JSON (*.json)"))

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.fitting import FitRequest, fit_model
        from ...core.models.model_file import save_model

        path = given.output_file("OUTPUT", MODEL)
        settings = {}
        for method in METHOD_SETTINGS.values():
            settings.update(given.options(method))
        request = FitRequest(
            given.text("METHOD"),
            settings,
            given.text("NAME") or path.stem,
            given.text("REGION"),
            update=given.text("UPDATE"),
        )
        fitted = fit_model(given.observations(), request, given.progress)
        save_model(fitted.model, path)
        given.tell(fitted.report())
        return {"OUTPUT": str(path)}
