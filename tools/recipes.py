"""One recipe for each built-in model. It builds the file, and is scored for the file's record."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any, Callable, cast

import datasets
import pandas as pd
import protocols
import regions
from isoseist.core import (
    BetaBinomialSettings,
    ClassLibrary,
    ClassSettings,
    Model,
    ModelInfo,
    Observations,
    WorldSettings,
    classify,
)
from isoseist.core.classes.library import class_model
from isoseist.core.classes.transfer import fit_transfer
from isoseist.core.geography import geodesy
from isoseist.core.models.advice import automatic
from isoseist.core.models.auto import Auto
from isoseist.core.models.equations.model import Equation
from isoseist.core.models.info import ITALIAN_RELATION
from isoseist.core.models.spatial_probit.fit import fit_spatial_probit
from isoseist.core.models.world.fit import fit_world_probit, with_large_curves
from isoseist.core.models.world.model import WorldProbit
from isoseist.core.settings.validation import ValidationSettings
from isoseist.core.tectonics import earth as tectonics
from isoseist.core.validation.comparison import compare, scored_points
from protocols import Build, Protocol
from published_models import CENTRAL_ASIA, ETNA, ITALY, cameletti, equations, etna
from scipy.spatial import cKDTree

_WORLD_CREDIT = (
    "Data: USGS ShakeMap by way of GEM (CC BY-NC-SA 4.0); USGS Did You Feel It? (CC0 where "
    "stated); INGV ASMI (CC BY 4.0); EMSC, Geoscience Australia, JMA and Martin et al. 2022 (terms "
    "not stated)."
)
_ITALIAN = "Italian surveys to 1997"
_ASIAN = "Central Asian surveys"
_WORLDWIDE = "the world's fields"
_ITALY_MW_CREDIT = (
    "Model world, adapted to CFTI5Med (INGV, CC BY 4.0) with the magnitudes of ISC-GEM (CC BY-SA "
    "3.0), and lowered by 0.35 degrees for today's surveys."
)
# Damaging surveys since 2000 rate 0.5 ± 0.2 degrees lower than older ones. That rests on six
# earthquakes, so it is drawn towards zero.
_ERA_DEGREES = 0.35
_LARGE_FROM = 5.5  # the magnitude of the fields to which the curve for large earthquakes is fitted
_SAME_PLACE_KM = 10.0
_FEWEST_PAIRS = 5
_FROM = {"both": "I0 and {}", "i0": "I0", "magnitude": "{}"}


@dataclass(frozen=True, eq=False)
class Recipe:
    """`build` makes the model of `data`. `about` says in a record what `protocol` scores."""

    build: Build
    data: Observations
    protocol: Protocol
    about: str

    @cached_property
    def folds(self) -> dict[int, Model]:
        return self.protocol.fitted(self.build, self.data)

    @cached_property
    def built(self) -> Model:
        return self.build(self.data)

    @cached_property
    def model(self) -> Model:
        """With a record for each size that it can follow, and for today's magnitudes in Italy."""
        model = self.built
        kind = {"CFTI5Med": "Me", "Schwarz's data": "MLH"}.get(self.data.origin, "Mw")
        sizes = model.variants.get("size") or (model.needs[0].size,)
        records = [
            self.protocol.score(self.folds, **({"size": size} if len(sizes) > 1 else {})).record(
                f"{self.about}, from {_FROM[size].format(kind)}"
            )
            for size in sizes
        ]
        if model.info.name in ("italy-mw", "italy-spatial-probit"):
            recent = protocols.by_event(datasets.norcia()).score(model)
            records.append(recent.record("the survey of Norcia 2016, from Mw"))
        return replace(model, info=replace(model.info, records=tuple(records)))


def italy_info(name: str, title: str) -> ModelInfo:
    return ModelInfo(
        name,
        title,
        scale="MCS",
        source="Data: CFTI5Med, INGV (Guidoboni et al. 2018, 2019), CC BY 4.0.",
        region="Italy",
        magnitude_type="Mw",
        i0_relation=ITALIAN_RELATION,
    )


def central_asia_info(name: str, title: str) -> ModelInfo:
    return ModelInfo(
        name,
        title,
        scale="MSK-64",
        source="Data: Schwarz (2018), after Bindi et al. (2011).",
        region="Tien Shan and Pamir",
        magnitude_type="MLH",
    )


def with_measured_sigma(equation: Equation, observations: Observations, data: str) -> Equation:
    """Where no sigma is published, take the root mean square residual on our data."""
    points = (
        compare(observations, {"": equation}, ValidationSettings(within_km=300.0)).records[0].points
    )
    sigma = round(float((points["residual"] ** 2).mean() ** 0.5), 2)
    note = f" No sigma is published: {sigma} is its root mean square residual on {data}, to 300 km."
    coefficients = {equation.size: {**equation.coefficients[equation.size], "sigma": sigma}}
    info = replace(equation.info, source=equation.info.source + note)
    return replace(equation, info=info, coefficients=coefficients)


def italian_classes(observations: Observations) -> ClassLibrary:
    """Four classes, as Rotondi et al. have, from the fields of 40 points or more.

    A group of under five fields is too small for a model, so the tree is cut further down.
    """
    result = classify(
        observations, ClassSettings(4, min_field_points=40, min_class_fields=5), compare_all=False
    )
    while len(result.classes) < 4:
        result = result.cut_at(result.settings.classes + 1)
    settings = BetaBinomialSettings(prior="other-i0", max_distance_km=300.0)
    return ClassLibrary.of(result, italy_info("italy", "Italy"), settings)


def _within(model: Model, **region: Any) -> Model:
    """With a stated region and range, in place of those of its data."""
    return replace(model, info=replace(model.info, **region))


def _in_italy(model: Model) -> Model:
    return _within(model, **{key: ITALY[key] for key in ("bounds", "outline", "depth_range_km")})


def _in_central_asia(model: Model) -> Model:
    return _within(model, **{key: CENTRAL_ASIA[key] for key in ("bounds", "outline")})


def build_italy(data: Observations) -> Model:
    info = replace(italy_info("italy-spatial-probit", "Italy, spatial probit"), magnitude_type="Me")
    return _in_italy(fit_spatial_probit(data, None, info).model)


def build_central_asia(data: Observations) -> Model:
    info = central_asia_info("central-asia-spatial-probit", "Central Asia, spatial probit")
    return _in_central_asia(fit_spatial_probit(data, None, info).model)


def web_less_field(data: Observations) -> pd.Series:
    """Return the web reports less the survey at the same places, by earthquake that has both.

    Each web report is paired with the nearest point of the survey, if that is within 10 km.
    """
    differences = {}
    for day, events in data.events.groupby("date"):
        kinds = (events.index[events["survey"] == kind] for kind in ("web", "field"))
        web, field = (data.of_events(ids).points for ids in kinds)
        if len(web) and len(field):
            places = (geodesy.geocentric_km(each["lat"], each["lon"]).T for each in (field, web))
            km, rows = cKDTree(next(places)).query(next(places))
            apart = (web["intensity"] - field["intensity"].to_numpy()[rows])[km <= _SAME_PLACE_KM]
            if len(apart) >= _FEWEST_PAIRS:
                differences[day] = apart.mean()
    return pd.Series(differences)


def _drawn_towards_zero(values: pd.Series) -> float:
    """Return the mean of a few values, less the share of it that its standard error explains."""
    return round(float(values.mean() ** 3 / (values.mean() ** 2 + values.sem() ** 2)), 2)


def build_world(data: Observations) -> Model:
    """The Indonesian fields are old and have rough epicentres, so like Japan's they only lend."""
    lenders = {**datasets.japan(), "indonesia": datasets.of_sets(data, "indonesia")}
    data = data.of_events(data.events.index.difference(lenders["indonesia"].events.index))
    info = ModelInfo(
        "world",
        "World, spatial probit",
        "MMI / EMS-98",
        f"{_WORLD_CREDIT} {tectonics.CREDIT}",
        "the world",
        magnitude_type="Mw",
    )
    fitted = fit_world_probit(data, WorldSettings("nothing"), info)
    large = data.select(data.event_values("magnitude") >= _LARGE_FROM)
    model = with_large_curves(fitted.model, large, lenders)
    return _within(
        replace(model, web_less_field=_drawn_towards_zero(web_less_field(data))),
        bounds=None,
        outline="",
        magnitude_range=(3.5, 9.0),
        distance_range_km=(0.0, 600.0),
    )


def build_italy_mw(data: Observations, parent: Model | None = None) -> Model:
    """Web reports and small earthquakes, of which these data have none, are as in `world`."""
    world = cast(WorldProbit, parent or recipes()["world"].built)
    info = ModelInfo("italy-mw", "Italy, from instrumental Mw", "MCS / EMS-98", magnitude_type="Mw")
    model = fit_world_probit(
        data, WorldSettings(era_degrees=_ERA_DEGREES), info, parent=world
    ).model
    field = replace(world.surveys["field"], large=model.surveys["field"].large)
    return _within(
        _in_italy(
            with_web_of(world, replace(model, surveys={"field": field}, unknown_rupture="circle"))
        ),
        source=f"{_ITALY_MW_CREDIT} {_WORLD_CREDIT}",
        region="Italy",
        magnitude_range=(3.5, 7.5),
        distance_range_km=(0.0, 300.0),
    )


@cache
def auto_folds() -> dict[int, Model]:
    """Return `auto` as it ships, but with no member that has seen the world's fields of a fold."""
    models: dict[int, Model] = {}
    for fold, world in recipes()["world"].folds.items():
        italy = build_italy_mw(recipes()["italy-mw"].data, world)
        models[fold] = Auto.of({**automatic().members, "world": world, "italy-mw": italy})
    return models


def with_web_of(world: Any, model: Any) -> Model:
    return cast(Model, replace(model, surveys={**model.surveys, "web": world.surveys["web"]}))


def _build_ischia(data: Observations) -> Model:
    """Its earthquakes have no instrumental magnitudes, so it takes Etna's relation to I0."""
    info = replace(italy_info("ischia", "Ischia, transferred"), region="Ischia", i0_relation=None)
    model = fit_transfer(data, None, info, library=classes()).model
    relation = ETNA["i0_relation"]
    return _within(
        model,
        **regions.volcano_region("ischia"),
        i0_relation=relation,
        magnitude_type=ETNA["magnitude_type"],
        magnitude_range=tuple(round(relation.magnitude(i0), 1) for i0 in model.info.i0_range or ()),
    )


def _build_beta_binomial(
    info: ModelInfo, settings: BetaBinomialSettings, data: Observations
) -> Model:
    model = class_model(data, settings, info)
    return _in_italy(model) if info.region == "Italy" else _in_central_asia(model)


@cache
def classes() -> ClassLibrary:
    return italian_classes(datasets.region_observations("italy"))


def _published(model: Model, data: Observations) -> Model:
    """Where the paper states no sigma or no range, those of the data that it is scored on."""
    if isinstance(model, Equation) and model.info.name in ("kovesligethy", "ullah2015"):
        model = with_measured_sigma(model, data, data.origin)
    seen = ModelInfo("").including(data.usable(), 300)
    info = model.info
    ranges = [f"{size}_range" for size in model.sizes] + ["distance_range_km"]
    if info.i0_relation and "i0" in model.sizes:  # the data's magnitudes are of another type
        limits = (
            round(info.i0_relation.magnitude(i0), 1) for i0 in info.i0_range or seen.i0_range or ()
        )
        seen = replace(seen, magnitude_range=cast(Any, tuple(limits)))
    return _within(model, **{key: getattr(info, key) or getattr(seen, key) for key in ranges})


@cache
def recipes() -> dict[str, Recipe]:
    italy = replace(datasets.region_observations("italy"), origin="CFTI5Med")
    asia = replace(datasets.region_observations("central-asia"), origin="Schwarz's data")
    in_italy = partial(Recipe, data=italy, protocol=protocols.regional("italy"), about=_ITALIAN)
    in_asia = partial(Recipe, data=asia, protocol=protocols.regional("central-asia"), about=_ASIAN)
    in_world = partial(
        Recipe, data=datasets.world(), protocol=protocols.worldwide(), about=_WORLDWIDE
    )

    def on_volcano(name: str, build: Build) -> Recipe:
        fields = datasets.volcano(name)
        return Recipe(build, fields, protocols.volcanic(name), f"surveys on {name.title()}")

    older = datasets.instrumental_italy()
    far = BetaBinomialSettings(max_distance_km=300.0)
    found = {
        "world": in_world(build_world),
        "italy-mw": Recipe(build_italy_mw, older, protocols.by_event(older), _ITALIAN),
        "italy-spatial-probit": in_italy(build_italy),
        "central-asia-spatial-probit": in_asia(build_central_asia),
        "ischia": on_volcano("ischia", _build_ischia),
        "italy-beta-binomial": in_italy(
            partial(
                _build_beta_binomial, italy_info("italy-beta-binomial", "Italy, beta-binomial"), far
            )
        ),
        "central-asia-beta-binomial": in_asia(
            partial(
                _build_beta_binomial,
                central_asia_info("central-asia-beta-binomial", "Central Asia, beta-binomial"),
                BetaBinomialSettings(),
            )
        ),
    }
    for model in classes().models.values():
        members = italy.of_events(model.info.seen(italy.events))
        found[model.info.name] = Recipe(
            partial(
                _build_beta_binomial,
                italy_info(model.info.name, model.info.title),
                cast(Any, model).settings,
            ),
            members,
            protocols.by_event(scored_points(members, ValidationSettings(within_km=300.0))),
            "the surveys of its own class",
        )
    web = datasets.italian_web_fields()
    by_region: dict[str, Callable[[Build], Recipe]] = {
        "Mount Etna": partial(on_volcano, "etna"),
        "Central Asia": in_asia,
        "active crust": in_world,
    }
    for model in (etna(), *equations()):
        found[model.info.name] = by_region.get(model.info.region, in_italy)(
            partial(_published, model)
        )
    found["cameletti2017"] = Recipe(
        partial(_published, cameletti()), web, protocols.by_event(web), "Italian web reports"
    )
    return found
