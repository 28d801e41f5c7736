"""The automatic choice of a model, and what is said when a model does not suit."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from isoseist.core import (
    FitRequest,
    HazardRequest,
    InputError,
    Observations,
    Scenario,
    ScenarioRequest,
    Sites,
    Source,
    ValidationSettings,
    built_in_names,
    compare,
    fit_model,
    hazard_of,
    load_hazard,
    load_model,
    read_events,
    read_observations,
)
from isoseist.core.formats.sites import SiteList
from isoseist.core.hazard.folder import write_tables
from isoseist.core.models.advice import offered

NORCIA, ETNA, ISCHIA, TOKYO = (42.8, 13.1), (37.65, 15.12), (40.74, 13.9), (35.7, 139.7)


@pytest.mark.parametrize(
    ("source", "name"),
    [
        (Source(*NORCIA, i0=9), "italy"),
        (Source(*NORCIA, i0=9, magnitude=6.1), "italy"),
        (Source(*NORCIA, magnitude=6.1, magnitude_type="Me"), "italy"),
        (Source(*NORCIA, magnitude=6.1), "italy-mw"),
        (Source(39, 15.5, i0=6, magnitude=6, depth_km=250), "world"),
        (Source(38, 23.7, i0=8, magnitude=6), "world"),  # Athens
        (Source(*TOKYO, magnitude=7.4), "world"),
        (Source(*ETNA, magnitude=4), "etna"),
        (Source(*ISCHIA, magnitude=4, depth_km=2), "ischia"),
        (Source(*ETNA, magnitude=6.5), "italy-mw"),
        (Source(*ETNA, magnitude=4, depth_km=25), "italy-mw"),
        (Source(*ISCHIA, i0=8), "ischia"),
        (Source(40.85, 14.27, i0=8), "italy"),  # Naples
        (Source(42.9, 74.6, magnitude=6.5), "central-asia"),
        (Source(38.5, 72, magnitude=6.5, depth_km=200), "world"),
    ],
)
def test_the_choice_is_made_told_and_stored(source, name):
    scenario = Scenario(ScenarioRequest(source))
    assert scenario.decay.notes[0].startswith(f"Model {name} is used, since ")
    content = json.loads(json.dumps(scenario.to_json(scenario.towns())))
    assert content["model"]["info"]["name"] == load_model(name).info.name
    again, site = Scenario.from_json(content, ""), Sites([source.lat + 0.1], [source.lon])
    assert (again.decay.notes, again.warnings) == (scenario.decay.notes, scenario.warnings)
    expected = load_model(name).predict(source, site).probabilities
    assert again.forecast(site).probabilities == pytest.approx(expected)
    assert load_model("auto").predict(source, site).probabilities == pytest.approx(expected)
    assert offered(source)[:2] == ["auto", name]


def test_a_damaging_earthquake_on_etna_is_forecast_as_one():
    forecast = Scenario(ScenarioRequest(Source(*ETNA, magnitude=4))).forecast(Sites(*ETNA))
    assert forecast.at_least(7)[0] > 0.5


def test_a_size_that_cannot_be_used_is_asked_for():
    unrelated = replace(load_model("ischia").info, i0_relation=None)
    with pytest.raises(InputError, match="Give I0"):
        replace(load_model("ischia"), info=unrelated).decay(Source(*ISCHIA, magnitude=4))
    assert "Give a magnitude" in " ".join(Scenario(ScenarioRequest(Source(*TOKYO, i0=9))).warnings)


def test_an_instrumental_magnitude_is_not_passed_off_as_me():
    typed = Scenario(ScenarioRequest(Source(*NORCIA, 9, 7, magnitude_type="mww")))
    alone, site = load_model("italy").decay(Source(*NORCIA, 9)), Sites(43.2, 13)
    assert typed.forecast(site).probabilities == pytest.approx(alone.at(site).probabilities)


@pytest.mark.parametrize(
    ("model", "source", "words"),
    [
        ("italy", Source(*TOKYO, magnitude=7.4), "Model world suits"),
        ("italy", Source(38, 23.7, i0=8), "outside the model's region"),
        ("italy", Source(*NORCIA, magnitude=6), "Model italy-mw suits"),
        ("italy", Source(*NORCIA, magnitude=6), "taken as Mw, and the model's is Me"),
        ("italy", Source(*NORCIA, i0=8, depth_km=300), "Depth 300 km is outside"),
        ("italy", Source(*ISCHIA, i0=8), "Model ischia suits"),
        ("world", Source(*ETNA, magnitude=4), "Model etna suits"),
        ("world", Source(*TOKYO, magnitude=5, magnitude_type="mb"), "is mb, and the model's is Mw"),
        ("allen2012", Source(38, -122, magnitude=9.2), "range, 5 to 7.9"),
        ("bindi2011", Source(42, 75, magnitude=6, depth_km=220), "Depth 220 km is outside"),
        ("ischia", Source(*ISCHIA, i0=8), "rests on only 60 points of 5 events"),
    ],
)
def test_a_chosen_model_stays_and_warns(model, source, words):
    scenario = Scenario(ScenarioRequest(source, model))
    assert scenario.model.info is load_model(model).info
    assert words in " ".join(scenario.warnings)


def test_a_suitable_model_has_no_warning():
    for source in (Source(*NORCIA, i0=9), Source(*TOKYO, magnitude=6)):
        assert Scenario(ScenarioRequest(source)).warnings == ()


@pytest.mark.parametrize("name", [name for name in built_in_names() if name != "auto"])
def test_every_built_in_model_states_its_range_and_record(name):
    model = load_model(name)
    assert all(getattr(model.info, f"{size}_range") for size in model.sizes)
    assert model.info.depth_range_km
    assert model.info.distance_range_km
    assert 1 < model.info.records[0].log_score < np.log(12)


def test_a_hazard_map_chooses_for_each_earthquake(write, tmp_path):
    text = (
        "date,lat,lon,i0,magnitude,MagType\n1900,42.8,13.1,9,,\n1950,42,13,,6,ML\n"
        "1960,37.65,15.12,8,,\n1970,40.74,13.9,,4,Mw\n1980,42.5,13,8,,\n"
    )
    events, _ = read_events(write(text))
    hazard, sites = hazard_of(events, HazardRequest("")), Sites([42.4, 37.66], [13, 15.1])
    assert "italy for 2 events" in hazard.model_notes[0]
    assert hazard.notes[0] == "5 of 5 earthquakes count."
    assert "The magnitude is ML" in " ".join(hazard.warnings)
    assert set(hazard.model.info.scale.split(" / ")) == {"MCS", "EMS-98"}
    chances = [load_model("auto").predict(source, sites).exceedance for source in hazard.sources]
    curves = hazard.curves(sites)
    assert curves.rates == pytest.approx(np.sum(chances, axis=0) / 81)
    write_tables(
        hazard,
        SiteList(sites, pd.DataFrame({"lat": sites.lat, "lon": sites.lon})),
        curves,
        tmp_path,
    )
    assert load_hazard(tmp_path).curves(sites).rates == pytest.approx(curves.rates)


def field(intensity, size=60):
    km = np.geomspace(1, 150, size)
    points = {"event_id": "a", "lat": 43 + km / 111, "lon": 13.0, "intensity": intensity(km)}
    event = {"event_id": ["a"], "lat": 43.0, "lon": 13.0, "i0": 8.0, "magnitude": 5.6}
    return Observations.from_tables(pd.DataFrame(points), pd.DataFrame(event))


@pytest.mark.parametrize(
    "method", ["spatial-probit", "beta-binomial", "least-squares", "world-probit"]
)
def test_no_decay_is_refused_and_thin_data_warn_at_every_use(method):
    noise = np.random.default_rng(1).integers(4, 8, 60) * 1.0
    for flat in (lambda km: 6 + 0 * km, lambda km: noise, lambda km: np.round(3 + np.log(km))):
        with pytest.raises(InputError, match="fall with distance"):
            fit_model(field(flat), FitRequest(method))
    fitted = fit_model(field(lambda km: np.round(8 - np.log(km))), FitRequest(method))
    for said in (fitted.report(), fitted.model.decay(Source(43, 13, 8, 5.6)).warnings):
        assert "rests on only 60 points of 1 event" in " ".join(said)


def test_a_fitted_region_is_not_a_box(sample):
    events = sample.events.copy()
    events.iloc[0, events.columns.get_indexer(["lat", "lon"])] = 35.2, 25  # Crete
    info = replace(load_model("etna").info, bounds=None, outline="")
    info = info.including(replace(sample, events=events), 100)
    assert info.covers(35.3, 25.1)
    assert all(map(info.covers, events["lat"], events["lon"]))
    assert not info.covers(38, 23.7)


def test_sparse_fields_do_not_raise_the_forecast(sample):
    extra = sample.events.iloc[np.arange(200) % 16].set_axis([f"s{n}" for n in range(200)])
    lone = extra[["lat", "lon"]].assign(event_id=extra.index, intensity=extra["i0"])
    lone["lat"] += 0.15
    mixed = Observations.from_tables(
        pd.concat([sample.rated().points[list(lone)], lone]), pd.concat([sample.events, extra])
    )

    def at_16_km(observations, **settings):
        fitted = fit_model(observations, FitRequest("spatial-probit", settings))
        return fitted.model.decay(Source(0, 0, i0=8)).by_distance(np.array([16.0])).exceedance.sum()

    assert at_16_km(mixed) == pytest.approx(at_16_km(sample), abs=0.01)
    assert at_16_km(mixed, sparse_points=1) > at_16_km(sample) + 0.2


def test_the_shipped_italian_model_is_calibrated(italy):
    settings = ValidationSettings(within_km=300.0, min_event_points=20)
    record = compare(italy, {"italy": load_model("italy")}, settings).best
    assert record.exceedance["ratio"][4:8].between(0.9, 1.1).all()
    assert abs(record.points["residual"].mean()) < 0.1
    stored = load_model("italy").info.records[0]
    assert stored.points == len(record.points)
    assert record.log_score < stored.log_score <= 1.29
    assert all(0.9 <= ratio <= 1.1 for ratio in stored.ratios)


def test_the_default_forecasts_italian_earthquakes_from_mw(data):
    older = read_observations(
        data / "italy/observations.csv", data / "italy/events-instrumental.csv"
    )
    assert load_model("italy-mw").info.records[0].log_score < 1.44  # allen2012 has 1.447
    for fields in (older, read_observations(next((data / "formats/asmi").iterdir()))):
        models = {name: load_model(name) for name in ("auto", "allen2012")}
        auto, allen = compare(fields, models, ValidationSettings(within_km=300.0)).records
        assert auto.is_in_sample == (fields is older)
        assert abs(auto.by("event_id")["residual"].mean()) < 0.5
        assert fields is not older or auto.log_score < allen.log_score
