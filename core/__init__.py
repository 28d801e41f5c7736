"""Models, forecasts and readers. Nothing here needs QGIS.

>>> from isoseist.core import Sites, Source, load_model
>>> source = Source(lat=37.66, lon=15.15, i0="IX")
>>> load_model("etna").predict(source, Sites(lat=[37.66], lon=[15.2])).mode.tolist()
[6]
"""

from importlib import import_module
from typing import Any

from .support.moved import keep_old_names

keep_old_names()

# The public names by module. Each is imported at first use, so that QGIS starts without scipy.
_PUBLIC = {
    "classes.classification": "classify",
    "classes.library": "ClassLibrary load_library",
    "classes.transfer": "fit_transfer",
    "field": "Field",
    "fitting": "FitRequest fit_model",
    "forecast": "Forecast",
    "formats.events": "read_events",
    "formats.faults": "read_faults",
    "formats.observations": "read_observations",
    "formats.sites": "read_sites",
    "formats.sources": "read_source",
    "geography.grid": "Grid",
    "geography.sites": "Sites",
    "formats.source_models": "read_source_model",
    "hazard.curves": "HazardCurves",
    "hazard.folder": "load_hazard",
    "hazard.preparation": "hazard_of hazard_of_sources prepare_hazard",
    "hazard.request": "HazardRequest",
    "hazard.source_study": "SourceHazard",
    "hazard.study": "Hazard",
    "impact.catalogue_losses": "catalogue_losses",
    "impact.deaths": "Deaths",
    "impact.estimate": "Impact estimate_impact",
    "impact.exposure": "read_exposure",
    "impact.folder": "ImpactRequest prepare_impact stock_for",
    "impact.losses": "Losses estimate_losses",
    "impact.stock.type_table": "TypeTable",
    "impact.vulnerability": "DamageTable",
    "location.database": "locate_all",
    "location.locate": "locate",
    "location.solution": "Solution",
    "measure": "Measure",
    "models.base": "Formula Model",
    "models.beta_binomial.fit": "fit_beta_binomial update_beta_binomial",
    "models.distances": "EllipseRule SurfaceRule",
    "models.info": "ModelInfo",
    "models.model_file": "load_model save_model",
    "models.names": "built_in_names",
    "models.needs": "Needs",
    "models.prediction": "predict_points",
    "models.shakemap": "read_shakemap",
    "models.simulation": "simulate",
    "observations": "Observations",
    "online.events.agencies": "event_service",
    "online.events.fetch": "fetch_earthquake",
    "online.events.search": "EventSearch search_events",
    "ruptures.plane": "Plane",
    "ruptures.surface": "Surface",
    "scenarios.real": "real_scenario",
    "scenarios.scenario": "Scenario ScenarioRequest",
    "settings.classes": "ClassSettings",
    "settings.fitting": "BetaBinomialSettings LeastSquaresSettings OrderedProbitSettings "
    "SpatialProbitSettings TransferSettings WorldSettings",
    "settings.hazard": "HazardSettings",
    "settings.impact": "ImpactSettings",
    "settings.location": "LocationSettings",
    "settings.reading": "ReadOptions",
    "settings.validation": "AnomalySettings SensitivitySettings ValidationSettings",
    "source": "Source",
    "support.errors": "Cancelled InputError",
    "support.progress": "Progress",
    "tectonics.setting": "settings_of",
    "validation.anomalies": "anomalies",
    "validation.comparison": "compare",
    "validation.sensitivity": "study_sensitivity",
}
_MODULES = {name: module for module, names in _PUBLIC.items() for name in names.split()}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
