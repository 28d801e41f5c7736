"""Models, forecasts and readers. Nothing here needs QGIS.

>>> from isoseist.core import Sites, Source, load_model
>>> source = Source(lat=37.66, lon=15.15, i0="IX")
>>> load_model("etna").predict(source, Sites(lat=[37.66], lon=[15.2])).mode.tolist()
[6]
"""

from importlib import import_module
from typing import Any

# The public names by module. Each is imported at first use, so that QGIS starts without scipy.
_PUBLIC = {
    "classes.classification": "classify",
    "classes.library": "ClassLibrary load_library",
    "classes.transfer": "fit_transfer",
    "settings.classes": "ClassSettings",
    "errors": "Cancelled InputError",
    "field": "Field",
    "forecast": "Forecast",
    "formats.events": "read_events",
    "formats.observations": "read_observations",
    "formats.sites": "read_sites",
    "formats.sources": "read_source",
    "grid": "Grid",
    "hazard.curves": "HazardCurves",
    "hazard.folder": "load_hazard",
    "hazard.preparation": "hazard_of prepare_hazard",
    "hazard.study": "Hazard HazardRequest",
    "settings.hazard": "HazardSettings",
    "measure": "Measure",
    "models.base": "Model",
    "models.beta_binomial_fit": "fit_beta_binomial update_beta_binomial",
    "models.info": "ModelInfo",
    "models.model_file": "load_model save_model",
    "models.names": "built_in_names",
    "observations": "Observations",
    "prediction": "predict_points",
    "progress": "Progress",
    "scenario": "Scenario ScenarioRequest",
    "settings.fitting": "BetaBinomialSettings LeastSquaresSettings OrderedProbitSettings "
    "SpatialProbitSettings TransferSettings",
    "settings.reading": "ReadOptions",
    "simulation": "simulate",
    "sites": "Sites",
    "settings.validation": "AnomalySettings SensitivitySettings ValidationSettings",
    "fitting": "FitRequest fit_model",
    "validation.anomalies": "anomalies",
    "validation.comparison": "compare",
    "validation.sensitivity": "study_sensitivity",
    "source": "Source",
}
_MODULES = {name: module for module, names in _PUBLIC.items() for name in names.split()}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
