"""The world model: physical everywhere, and a fit that finds the law of simulated fields."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from isoseist.core import (
    Field,
    FitRequest,
    Observations,
    Sites,
    Source,
    fit_model,
    load_model,
    predict_points,
    read_observations,
    save_model,
)
from isoseist.core.geography import geodesy
from isoseist.core.validation.regional import models_for_region

WORLD = load_model("world")
KM = np.array([0, 1, 3, 10, 30, 60, 100, 200, 400, 800, 1600])
PLACES = {"Japan": (35.7, 139.7), "Oklahoma": (36, -97), "Perth": (-32, 116), "Fiji": (-17, 179.9)}


def reaching(source, km=KM, model=WORLD):
    return model.decay(source).by_distance(np.asarray(km, dtype=float)).exceedance


def mean(source, km, model=WORLD):
    return reaching(source, km, model).sum(axis=1)


@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
@pytest.mark.parametrize("survey", ["field", "web"])
def test_it_stays_physical(place, survey):
    """Within one setting. The sweeps of test_blend.py cover the change from one to another."""
    setting = "active" if place in (PLACES["Japan"], PLACES["Fiji"]) else "stable"
    base = Source(*place, magnitude=6, depth_km=10, survey=survey, setting=setting)
    larger = np.array([reaching(replace(base, magnitude=m)) for m in np.arange(2, 9.6, 0.5)])
    assert (np.diff(larger, axis=0) > -1e-6).all()
    assert (np.diff(larger, axis=1) < 1e-6).all()
    for magnitude in (4, 6.5, 8):
        depths = 0, 2, 5, 10, 20, 40, 60, 61, 100, 300, 700
        deeper = [reaching(replace(base, magnitude=magnitude, depth_km=h), [0]) for h in depths]
        assert (np.diff(deeper, axis=0) < 1e-3).all()
    near = [mean(replace(base, magnitude=m), [0])[0] for m in (5, 6, 8, 9)]
    assert near[3] - near[2] < 0.6 * (near[1] - near[0])
    assert near[3] < 10
    assert mean(replace(base, magnitude=4), [1500])[0] < 1.01


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (Source(36, -97, magnitude=5), "Stable continent"),
        (Source(30, -170, magnitude=5), "Stable continent or ocean"),
        (Source(35.7, 139.7, magnitude=5), "Active crust"),
        (Source(45.7, 26.6, magnitude=7, depth_km=130), "Deep, or within a slab"),
    ],
)
def test_the_setting_is_found_and_told(source, words):
    assert f"from the place and depth: {words}" in " ".join(WORLD.decay(source).notes)
    assert "from the place" not in " ".join(WORLD.decay(replace(source, setting="active")).notes)


def test_stable_crust_carries_farther():
    source = Source(36, -97, magnitude=5.5)
    assert mean(source, [200]) > mean(replace(source, setting="active"), [200]) + 0.3


def law(magnitude, km):
    return 1.2 + 1.3 * magnitude - 1.1 * np.log(np.hypot(km, 10))


def simulated(events, seed=0, shift=0.0, web_shift=None):
    """Fields of 60 points, from earthquakes small enough to be points, at 10 km."""
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(
        {
            "event_id": [f"e{n}" for n in range(events)],
            "lat": rng.uniform(34, 36, events),
            "lon": rng.uniform(136, 140, events),
            "magnitude": rng.uniform(4.5, 5.5, events),
            "depth_km": 10.0,
        }
    )
    own = table.loc[table.index.repeat(60)]
    km, is_web = np.exp(rng.uniform(1, 4.5, len(own))), rng.random(len(own)) < 0.5
    lat, lon = geodesy.forward(own["lat"], own["lon"], rng.uniform(0, 360, len(own)), km)
    degrees = law(own["magnitude"].to_numpy(), km) + shift + rng.normal(0, 0.6, len(own))
    degrees += is_web * (web_shift or 0)
    points = pd.DataFrame({"event_id": own["event_id"], "lat": lat, "lon": lon})
    points["intensity"] = np.clip(degrees.round(), 2, 12)
    if web_shift is not None:
        points["survey"] = np.where(is_web, "web", "field")
    return Observations.from_tables(points, table)


def test_a_fit_from_nothing_finds_the_law_of_each_survey(tmp_path):
    fields = simulated(60, shift=1, web_shift=-0.8)
    model = fit_model(fields, FitRequest("world-probit", {"start": "nothing"})).model
    save_model(model, tmp_path / "own.json")
    source, km = Source(35, 138, magnitude=5, depth_km=10), np.array([5, 20, 60])
    for each in (model, load_model(tmp_path / "own.json")):
        assert mean(source, km, each) == pytest.approx(law(5, km) + 1, abs=0.2)
        assert mean(replace(source, survey="web"), km, each) == pytest.approx(
            law(5, km) + 0.2, abs=0.2
        )
    errors = (
        predict_points(model, fields).forecast.exceedance.sum(axis=1) - fields.points["intensity"]
    )
    assert errors.groupby(fields.points["survey"]).mean().abs().max() < 0.1


def test_an_adaptation_moves_with_the_weight_of_the_data():
    source, truth = Source(35, 138, magnitude=5, depth_km=10), law(5, 20) + 2
    fits = [fit_model(simulated(n, shift=2), FitRequest("world-probit")).model for n in (1, 20)]
    before, one, many = (abs(mean(source, [20], each)[0] - truth) for each in (WORLD, *fits))
    assert before > one > many
    assert many < 0.15
    assert "USGS" in fits[0].info.source


def test_the_better_model_for_a_region_comes_first():
    fields = simulated(5, shift=2)
    regional = models_for_region(fields, FitRequest("transfer"))
    assert list(regional.fitted) == ["world-probit"]
    assert "There is no transferred class" in " ".join(regional.notes)
    misleading = replace(fields, events=fields.events.assign(i0=[7.0, 11, 8, 10, 7]))
    regional = models_for_region(misleading, FitRequest("transfer"))
    assert list(regional.fitted) == ["world-probit", "transfer"]
    assert regional.comparison.best.name == "adapted world model"


def test_a_cell_counts_by_its_responses_and_its_kind_of_survey():
    source, site = Source(35, 138, magnitude=6), Sites([35.2], [138])

    def after(**about):
        report = Field(site, [7.0], **{name: np.array([value]) for name, value in about.items()})
        assert Field.from_json(report.to_json()).to_json() == report.to_json()
        return WORLD.predict(source, site, report).exceedance.sum()

    plain = WORLD.predict(source, site).exceedance.sum()
    assert plain < after(responses=1.0) < after() < after(responses=100.0) < 7
    assert after(survey="web") == pytest.approx(after(), abs=0.06)


def test_a_map_follows_web_reports_though_it_is_of_a_survey():
    rng, source = np.random.default_rng(0), Source(38.3, -122.2, magnitude=6, depth_km=10)
    sites = Sites(38.3 + rng.normal(0, 0.4, 150), -122.2 + rng.normal(0, 0.4, 150))
    degrees = WORLD.predict(source, sites).mean - 1.2 + rng.normal(0, 0.4, 150)
    decay = WORLD.decay(source, Field(sites, degrees, survey=np.full(150, "web")))
    assert abs((decay.at(sites).mean - degrees).mean()) < 0.1
    assert (decay.prepare(), decay.learnt_warnings) == ((), ())


def test_napa_and_northridge_follow_their_web_reports(data):
    napa = Field.of(read_observations(data / "feeds/usgs/nc72282711-dyfi_geo_1km.geojson"))
    strong = read_observations(data / "strong/observations.csv", data / "strong/events.csv")
    for source, field in (
        (Source(38.215, -122.312, magnitude=6.02, depth_km=11.1), napa),
        (
            Source(34.213, -118.536, magnitude=6.7, depth_km=18),
            Field.of(strong, "19940117-northridge-web"),
        ),
    ):
        forecast = load_model("auto").predict(source, field.sites, field)
        assert abs((forecast.mean - field.intensity).mean()) < 0.15
        assert not any("move the map" in text for text in forecast.warnings)


def test_web_files_say_what_they_are(write):
    text = "Geocoded box,CDI,No. of responses,Latitude,Longitude\na,4.1,12,35,138\nb,3,1,35.1,138\n"
    field = Field.of(read_observations(write(text, "cdi_geo.txt")))
    assert (field.survey.tolist(), field.responses.tolist()) == (["web"] * 2, [12, 1])
