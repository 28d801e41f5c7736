"""The algorithms isoseist:validate and isoseist:anomalies."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterFileDestination,
)

from ...core.models.names import built_in_names
from ...core.settings.fitting import METHOD_SETTINGS
from ...core.settings.validation import AnomalySettings, ValidationSettings
from ...core.support.endings import TABLE
from ...core.support.language import tr
from ...core.support.messages import Message, headed
from .algorithm import Algorithm
from .given import Given

if TYPE_CHECKING:
    from ...core.validation.comparison import Comparison


def _compare(given: Given, names: list[str]) -> Comparison:
    from ...core.validation.candidates import named_candidates
    from ...core.validation.comparison import compare

    settings = ValidationSettings(**given.options(ValidationSettings))
    comparison = compare(given.observations(), named_candidates(names), settings, given.progress)
    given.tell(comparison.observations.notes)
    given.warn(
        headed(record.name, text) for record in comparison.records for text in record.warnings
    )
    return comparison


class ValidateAlgorithm(Algorithm):
    key = "validate"
    title = Message("Compare models")
    about = Message(
        "Scores models on the same felt reports and ranks them, with the exceedance test and "
        "charts of reliability and residuals. A method among the models is cross-validated."
    )

    def declare(self) -> None:
        self.add_observations()
        self.add_choices("MODELS", tr("Models"), [*built_in_names(), *METHOD_SETTINGS])
        self.add_text("MODEL_FILES", tr("Model files, with ; between them"))
        self.add_options(ValidationSettings)
        self.add_load()
        self.add_report()
        self.add(
            QgsProcessingParameterFileDestination(
                "RESIDUALS", tr("Residuals"), "GeoPackage (*.gpkg)", None, True
            )
        )
        self.addOutput(QgsProcessingOutputString("BEST", tr("Best model")))
        self.addOutput(QgsProcessingOutputNumber("LOG_SCORE", tr("Log score")))

    def perform(self, given: Given) -> dict[str, Any]:
        from ..charts.comparison import comparison_report
        from ..layers.residuals import residual_layers, residuals_writer

        path = given.output_file("RESIDUALS", TABLE) if given.is_given("RESIDUALS") else None
        files = [name.strip() for name in given.text("MODEL_FILES").split(";") if name.strip()]
        comparison = _compare(given, [*given.choices("MODELS"), *files])
        best = comparison.best
        results = {"BEST": str(best.name), "LOG_SCORE": best.log_score}
        results.update(given.save_report(comparison, comparison.ranking, comparison_report))
        if path is not None:
            table = comparison.residuals()
            name = tr("Observed minus {model}", model=best.name)
            layer = residuals_writer(table, f"residual {best.name}")
            if given.write_table("RESIDUALS", table, layer, given.progress.quiet):
                self.layers = partial(residual_layers, path, tr("Residuals"), name)
            results["RESIDUALS"] = str(path)
        return results


class AnomaliesAlgorithm(Algorithm):
    key = "anomalies"
    title = Message("Anomaly map")
    about = Message(
        "For each place, the mean and the standard deviation of observed minus forecast over the "
        "earthquakes felt there. Red places shake more than the model says, and blue ones less."
    )

    def declare(self) -> None:
        self.add_observations()
        self.add_model()
        self.add_options(AnomalySettings)
        self.add_options(ValidationSettings, advanced=True)
        self.add_load()
        self.add(
            QgsProcessingParameterFileDestination("OUTPUT", tr("Anomalies"), "GeoPackage (*.gpkg)")
        )

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.validation.anomalies import anomalies
        from ..charts.palette import ANOMALY_STEPS
        from ..layers.residuals import residual_layers, residuals_writer

        path = given.output_file("OUTPUT", TABLE)
        record = _compare(given, [given.model()]).best
        places = anomalies(record, AnomalySettings(**given.options(AnomalySettings)))
        layer = residuals_writer(places, "residual", ANOMALY_STEPS)
        if given.write_table("OUTPUT", places, layer, given.progress.quiet):
            name = tr("Observed minus {model}", model=record.name)
            self.layers = partial(residual_layers, path, tr("Anomalies"), name)
        return {"OUTPUT": str(path)}
