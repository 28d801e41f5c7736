"""The curve for large earthquakes: its closed form, and a fit to fields of a known law."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from isoseist.core import FitRequest, Observations, Source, fit_model, load_model
from isoseist.core.geography import geodesy
from isoseist.core.models.model_file import model_from_json, model_to_json
from isoseist.core.models.world.curve_fit import WorldData
from isoseist.core.models.world.fit import with_large_curves
from isoseist.core.models.world.large import SETTING_TERMS, TERMS, saturation_km, terms
from isoseist.core.models.world.large_fit import fit_large
from isoseist.core.support.progress import SILENT

WORLD = load_model("world")
TRUTH = dict(zip(TERMS, (8.2, 0.3, 0.1, 1.0, 0.1, 0.2, 0.6, 0.5, -0.4, 0)))


def law(setting, magnitude, depth_km, km):
    """Written apart from the code."""
    near = 3.6 * np.exp(0.8 * (magnitude - 6))
    depth = np.log(np.clip(np.hypot(np.minimum(depth_km, km), near), 8, 150) / 20)
    size = np.where(magnitude < 7, 0.3, 0.1) * (magnitude - 7)
    decay = np.log(1 + (km / near) ** 2) / 2 + 0.001 * km
    own = 0.5 * (setting == "stable") - 0.4 * (setting == "interface")
    return 8.2 + size - decay + np.where(depth < 0, 0.2, 0.6) * depth + own


def one_hot(setting):
    return {name: setting == name for name in SETTING_TERMS}


def drawn(rng, fields, deepest_km):
    field = np.repeat(np.arange(fields), 30)
    setting = rng.choice(["active", "stable", "interface"], fields)[field]
    magnitude, depth_km = (
        rng.uniform(5.5, 9, fields)[field],
        rng.uniform(3, deepest_km, fields)[field],
    )
    km = np.maximum(np.exp(rng.uniform(0, 5.6, len(field))), depth_km - 25)
    return field, setting, magnitude, depth_km, km


def test_the_terms_are_those_of_the_equation():
    _, *about = drawn(np.random.default_rng(0), 50, 200)
    assert terms(one_hot(about[0]), *about[1:]) @ list(TRUTH.values()) == pytest.approx(law(*about))


def test_the_saturation_is_near_that_of_allen_et_al():
    magnitude = np.arange(5, 9.1, 0.5)
    assert saturation_km(magnitude) == pytest.approx(1 + 0.813 * np.exp(magnitude - 5), rel=0.16)


def test_fields_on_another_scale_lend_their_depth_term_and_nothing_else():
    rng, parts = np.random.default_rng(1), []
    for name, deepest_km in (("field", 20), ("other", 150)):
        field, *about = drawn(rng, 150, deepest_km)
        degrees = law(*about) + rng.normal(0, 0.8, len(field))
        if name == "other":  # a coarser scale, with another zero
            degrees = 3 + 0.6 * degrees
        values = np.clip(degrees.round(), 2, 12)
        parts.append((field + 150 * len(parts), np.full(len(field), name), *about, values))
    columns = list(map(np.concatenate, zip(*parts)))
    size, chances = len(columns[0]), np.column_stack(list(one_hot(columns[2]).values()))
    found = fit_large(WorldData(*columns, np.zeros(size), np.zeros((size, 0)), chances), SILENT)
    for depth_km, allowed in ((10, 0.15), (100, 0.3)):
        about = "active", 7.0, depth_km, np.array([100.0, 200])
        assert terms({}, *about[1:]) @ found.mean == pytest.approx(law(*about), abs=allowed)
    assert found.spread == pytest.approx(np.hypot(0.8, 0.2), abs=0.07)


def surveyed(magnitude, shift, events=12):
    """Fields that lie `shift` degrees above the shipped model, and web fields 0.5 below those."""
    rng, points = np.random.default_rng(2), []
    table = pd.DataFrame({"event_id": list(map(str, range(events))), "lat": 35.0, "depth_km": 10.0})
    table = table.assign(lon=np.linspace(60, 62, events), magnitude=magnitude)
    table["survey"] = ["field", "web"] * (events // 2)
    for event in table.itertuples():
        km = np.exp(rng.uniform(1, 5, 40))
        lat, lon = geodesy.forward(35, event.lon, rng.uniform(0, 360, 40), km)
        degrees = mean(WORLD, magnitude, km) + shift - 0.5 * (event.survey == "web")
        values = np.clip((degrees + rng.normal(0, 0.6, 40)).round(), 2, 12)
        points.append(
            pd.DataFrame({"event_id": event.event_id, "lat": lat, "lon": lon, "intensity": values})
        )
    return Observations.from_tables(pd.concat(points), table)


def mean(model, magnitude, km=(10.0, 50.0), survey=""):
    source = Source(35, 61, magnitude=magnitude, depth_km=10, survey=survey)
    return model.decay(source).by_distance(np.asarray(km)).mean


def test_a_model_gets_large_curves_for_each_survey_and_keeps_them_in_its_file():
    model = with_large_curves(WORLD, surveyed(7, 1), {})
    content = model_to_json(model)
    assert content["format_version"] == 3
    for each in (model, model_from_json(content, "")):
        assert mean(each, 7) == pytest.approx(mean(WORLD, 7) + 1, abs=0.2)
        assert mean(each, 7, survey="web") == pytest.approx(mean(WORLD, 7) + 0.5, abs=0.2)
        assert mean(each, 4.8) == pytest.approx(mean(WORLD, 4.8))


@pytest.mark.parametrize(("taught", "other"), [(7, 4.5), (4.5, 7)])
def test_an_adaptation_changes_only_the_sizes_that_it_has_seen(taught, other):
    model = fit_model(surveyed(taught, 1), FitRequest("world-probit")).model
    assert (mean(model, taught) > mean(WORLD, taught) + 0.5).all()
    assert mean(model, other) == pytest.approx(mean(WORLD, other))


def test_small_italian_earthquakes_are_as_in_the_world():
    source, km = Source(43, 12.9, magnitude=4, depth_km=10), np.array([0.0, 30])
    own, world = (
        load_model(name).decay(source).by_distance(km).mean for name in ("italy-mw", "world")
    )
    assert own == pytest.approx(world)


def test_a_large_deep_earthquake_reaches_damaging_degrees_far_away():
    deep = Source(45.77, 26.76, magnitude=7.4, depth_km=94)
    forecast, shallow = (
        WORLD.decay(each).by_distance(np.array([0.0, 160]))
        for each in (deep, replace(deep, depth_km=10))
    )
    assert forecast.mode[0] >= 7
    assert forecast.mean[1] > shallow.mean[1] + 0.4
