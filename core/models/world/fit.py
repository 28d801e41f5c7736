"""Fitting the world model: from nothing, or from the built-in one to a region's own reports."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from ...observations import Observations
from ...settings.fitting import WorldSettings
from ...settings.sources import SETTINGS
from ...source import Source
from ...support.arrays import FloatArray
from ...support.messages import Message, sentences
from ...support.progress import SILENT, Progress
from ...tectonics.setting import Setting, chances_by_name, settings_of
from ..correlation import Correlation, positions
from ..fitted import Fitted, measured, with_scale
from ..info import ModelInfo
from ..model_file import load_model
from ..points import surface_distance_km
from ..spatial_probit.residual_field import fit_correlation, score_limits
from .curve import SurveyCurves
from .curve_fit import FROM_A_MODEL, FROM_NOTHING, SIMPLE_CURVES, WorldData, fit_curves
from .large import JOINED_BETWEEN, REGIONS, SETTING_TERMS, LargeCurve
from .large_fit import adapted, fit_large
from .model import Survey, WorldProbit
from .regions import Patterns, shifts
from .setting import setting_of

_MOST_POINTS = 80  # of one field, for the curves: more add time and nothing else
_REACH_KM = 500.0
OWN_CURVES = ("active", "stable")  # the other settings gain nothing in cross-validation


def _in_setting(source: Source, setting: Setting) -> Source:
    """Return a source whose unknown rupture has the size and the depth of a setting."""
    if source.has_rupture:
        return source
    return replace(source, setting=setting.name, depth_km=setting.depth_km)


def _points(used: Observations, stable_outline: str, progress: Progress) -> pd.DataFrame:
    """Each point's field and what the model knows of it, in the observations' order.

    With no `stable_outline`, the settings come from the tectonic data.
    """
    parts = []
    for number, (source, sites, rows) in enumerate(used.surveyed_fields()):
        progress(min(1, number / len(used.events)))
        north_km, east_km = sites.offsets_km(source.lat, source.lon, 0)
        settings = [Setting(setting_of(source, stable_outline), 1, source.known.hypocentre_km)]
        if not stable_outline:
            settings = settings_of(source)
            source = _in_setting(source, settings[0])
        chances = chances_by_name(settings)
        distance_km, on_rupture = surface_distance_km(source, sites, "rupture")
        own = {
            "field": number,
            "survey": source.survey or "field",
            "setting": next(iter(chances)),
            **{name: chances.get(name, 0.0) for name in SETTING_TERMS},
            **{name: getattr(source, name) for name in ("lat", "lon", "magnitude")},
            "depth_km": source.known.hypocentre_km,
            "distance_km": distance_km,
            "north_km": north_km,
            "east_km": east_km,
            "from_source_km": distance_km if on_rupture else np.hypot(north_km, east_km),
        }
        parts.append(pd.DataFrame(own, index=rows))
    return pd.concat(parts).sort_index().assign(intensity=used.points["intensity"].to_numpy())


def _shifts(points: pd.DataFrame, knots: Mapping[str, FloatArray]) -> FloatArray:
    fields = points.groupby("field")[["lat", "lon"]].first().to_numpy()
    parts = [
        shifts(own, fields)[points["field"]] * (points["survey"] == survey).to_numpy()
        for survey, own in knots.items()
    ]
    return np.sum(parts, axis=0)


def _data(
    points: pd.DataFrame, settings: Sequence[str], shift: FloatArray, patterns: FloatArray
) -> WorldData:
    """`patterns` has a row for each field."""
    shuffled = points.sample(frac=1, random_state=0)
    rows = np.sort(shuffled.groupby("field").head(_MOST_POINTS).index)
    some = points.assign(
        setting=points["setting"].where(points["setting"].isin(settings), "active")
    )
    names = "field", "survey", "setting", "magnitude", "depth_km", "distance_km", "intensity"
    columns = {name: some[name].to_numpy()[rows] for name in names}
    return WorldData(
        **columns,
        shift=shift[rows],
        patterns=patterns[columns["field"]],
        chances=some[list(SETTING_TERMS)].to_numpy()[rows],
    )


def _small_cuts(points: pd.DataFrame, curves: SurveyCurves, shift: FloatArray) -> FloatArray:
    cuts = np.zeros((len(points), 11))
    for setting, rows in points.groupby("setting").indices.items():
        magnitude, distance_km = points[["magnitude", "distance_km"]].to_numpy()[rows].T
        cuts[rows] = curves.standard_cuts(setting, magnitude, distance_km, shift[rows])
    return cuts


def _correlation(points: pd.DataFrame, cuts: FloatArray, progress: Progress) -> Correlation:
    own = {name: points[name].to_numpy() for name in points}
    places = positions(own["north_km"], own["east_km"], _REACH_KM, own["from_source_km"])
    low, high = score_limits(cuts, own["intensity"])
    return fit_correlation(own["field"], places, low, high, _REACH_KM, progress)


def _from_nothing(
    points: pd.DataFrame, settings: Sequence[str], by_region: bool, progress: Progress
) -> dict[str, Survey]:
    fields = points.groupby("field")[["lat", "lon", "survey"]].first()
    places = fields[["lat", "lon"]].to_numpy()
    is_of = {name: (fields["survey"] == name).to_numpy() for name in sorted(set(fields["survey"]))}
    patterns = {name: Patterns(places[own]) for name, own in is_of.items()}
    blocks = [patterns[name].at(places) * own[:, None] * by_region for name, own in is_of.items()]
    data = _data(points, settings, np.zeros(len(points)), np.hstack(blocks))
    start = dict.fromkeys(is_of, SIMPLE_CURVES)
    curves, amounts = fit_curves(data, start, settings, FROM_NOTHING, progress.part(0, 0.5))
    each = np.split(amounts, np.cumsum([block.shape[1] for block in blocks]))
    knots = {name: patterns[name].knots(own) for name, own in zip(is_of, each)}
    shift = _shifts(points, knots)
    surveys = {}
    for number, name in enumerate(is_of):
        own = (points["survey"] == name).to_numpy()
        part = progress.part(0.5 + 0.25 * number, 0.75 + 0.25 * number)
        correlation = _correlation(
            points[own], _small_cuts(points[own], curves[name], shift[own]), part
        )
        surveys[name] = Survey(curves[name], knots[name], correlation)
    return surveys


def _only(points: pd.DataFrame, rows: pd.Series) -> pd.DataFrame:
    """Return some of the points, with their fields numbered again from 0."""
    some = points[rows].reset_index(drop=True)
    return some.assign(field=pd.factorize(some["field"], sort=True)[0])


def _no_patterns(points: pd.DataFrame) -> FloatArray:
    return np.zeros((points["field"].max() + 1, 0))


def _from_a_model(
    points: pd.DataFrame, parent: WorldProbit, progress: Progress
) -> dict[str, Survey]:
    """Each curve learns only from the earthquakes of those sizes at which it counts."""
    surveys = dict(parent.surveys)
    smallest, largest = JOINED_BETWEEN
    small = _only(points, (points["magnitude"] < largest) | (not parent.has_large_curves))
    if len(small):
        start = {name: survey.curves for name, survey in surveys.items()}
        settings = list(start["field"].means)
        shift = _shifts(small, {name: survey.knots for name, survey in surveys.items()})
        data = _data(small, settings, shift, _no_patterns(small))
        curves, _ = fit_curves(data, start, settings, FROM_A_MODEL, progress)
        surveys = {name: replace(survey, curves=curves[name]) for name, survey in surveys.items()}
    for name, survey in surveys.items():
        large = _only(points, (points["magnitude"] > smallest) & (points["survey"] == name))
        if survey.large and len(large):
            shift = shifts(survey.large.knots, large[["lat", "lon"]].to_numpy(), REGIONS)
            data = _data(large, list(SETTINGS), shift, _no_patterns(large))
            surveys[name] = replace(survey, large=adapted(survey.large, data, progress.quiet))
    return surveys


def fit_world_probit(
    observations: Observations,
    settings: WorldSettings | None = None,
    info: ModelInfo | None = None,
    progress: Progress = SILENT,
    stable_outline: str | None = None,
    own_curves: Sequence[str] = OWN_CURVES,
    by_region: bool = True,
    parent: WorldProbit | None = None,
) -> Fitted[WorldProbit]:
    """The last four serve the recipes of the built-in models, and the study of their terms."""
    settings = settings or WorldSettings()
    info = with_scale(info, observations)
    used = measured(observations, ("magnitude",), settings.max_distance_km, progress.quiet).used
    if stable_outline is None:
        stable_outline = parent.stable_outline if parent else ""
    measuring, fitting = progress.parts(1, 3 if settings.start == "nothing" else 0.4)
    points = _points(used, stable_outline, measuring)
    info = info.including(used, points["distance_km"].max())
    if settings.start == "nothing":
        surveys = _from_nothing(points, own_curves, by_region, fitting)
    else:
        parent = parent or _built_in()
        surveys = _from_a_model(points, parent, fitting)
        start = Message("It starts from the world model.")
        info = replace(info, source=sentences(info.source, start, parent.info.source))
    if "field" in surveys:
        surveys["field"] = surveys["field"].lowered(settings.era_degrees)
    web_less_field = (
        None if parent is None or settings.start == "nothing" else parent.web_less_field
    )
    unknown_rupture = "" if stable_outline else "likely"
    model = WorldProbit(info, settings, surveys, stable_outline, web_less_field, unknown_rupture)
    return Fitted(model, used)


def with_large_curves(
    model: WorldProbit, fields: Observations, lenders: Mapping[str, Observations]
) -> WorldProbit:
    """Return the model with curves of their own for large earthquakes.

    Args:
        fields: The fields of large earthquakes, on the model's scale.
        lenders: By name, fields on other scales, which lend only the shape of the depth terms.
    """
    parts = [_points(fields, model.stable_outline, SILENT)]
    for name, lent in lenders.items():
        own = _points(lent, model.stable_outline, SILENT)
        parts.append(own.assign(survey=name, field=own["field"] + parts[-1]["field"].max() + 1))
    main = parts[0]
    points = pd.concat(parts, ignore_index=True)
    places = main.groupby("field")[["lat", "lon"]].first().to_numpy()
    patterns = Patterns(places, REGIONS)
    by_field = np.pad(patterns.at(places), [(0, points["field"].max() + 1 - len(places)), (0, 0)])
    found = fit_large(_data(points, list(SETTINGS), np.zeros(len(points)), by_field), SILENT)
    curve = LargeCurve(
        found.mean,
        found.widths,
        found.spread,
        patterns.knots(found.amounts),
        model.surveys["field"].correlation,
    )
    # The regional term is left out, since it has taken up part of each earthquake's own error.
    cuts = curve.standard_cuts(
        {name: main[name].to_numpy() for name in SETTING_TERMS},
        **{name: main[name].to_numpy() for name in ("magnitude", "depth_km", "distance_km")},
        shift=found.web * (main["survey"] == "web").to_numpy(),
    )
    curve = replace(curve, correlation=_correlation(main, cuts, SILENT))
    surveys = {
        name: replace(survey, large=curve.lowered(-found.web * (name == "web")))
        for name, survey in model.surveys.items()
    }
    return replace(model, surveys=surveys)


def _built_in() -> WorldProbit:
    return cast(WorldProbit, load_model("world"))
