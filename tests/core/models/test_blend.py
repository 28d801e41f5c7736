"""`auto` has no cliffs, and what it blends is told, stored and updated."""

import json

import numpy as np
import pandas as pd
import pytest
from isoseist.core import (
    Field,
    HazardRequest,
    Scenario,
    ScenarioRequest,
    Sites,
    Source,
    hazard_of,
    load_model,
)
from isoseist.core.geography import geodesy
from isoseist.core.models.model_file import model_from_json, model_to_json

AUTO = load_model("auto")
ETNA, BISHKEK = (37.62, 15.1), (42.6, 74.6)
PLACES = {
    "Etna": ETNA,
    "Ischia": (40.74, 13.9),
    "Norcia": (42.8, 13.1),
    "Bishkek": BISHKEK,
    "Oklahoma": (36, -97),
    "Fiji": (-17, 179.9),
    "Tokyo": (35.7, 139.7),  # where three subduction zones meet
}


def about(source, km):
    azimuths = np.arange(0, 360, 45.0)
    return Sites(*geodesy.forward(source.lat, source.lon, azimuths, np.full(8, km)))


def steps(sources):
    """How the mean degree 5 km from the epicentre changes from each source to the next."""
    return np.diff([AUTO.predict(each, about(each, 5.0)).mean.mean() for each in sources])


@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
def test_no_step_in_magnitude_or_depth_is_a_cliff(place):
    for depth_km in (None, 10, 40):
        sizes = np.arange(3.5, 9.3, 0.1)
        larger = steps(Source(*place, magnitude=size, depth_km=depth_km) for size in sizes)
        assert -0.1 < larger.min() <= larger.max() < 0.3
    for magnitude in (4.5, 7):
        deeper = steps(Source(*place, magnitude=magnitude, depth_km=km) for km in range(4, 85))
        assert -0.25 < deeper.min() <= deeper.max() < 0.1


@pytest.mark.parametrize(
    ("start", "azimuth", "km"),
    [
        (ETNA, 170, 30),
        (PLACES["Ischia"], 70, 30),
        ((47, 11), 0, 100),
        ((43, 74.6), 0, 130),
        ((40, -105.2), 90, 130),
    ],
)
def test_no_step_across_the_edge_of_a_region_is_a_cliff(start, azimuth, km):
    way = list(zip(*geodesy.forward(*start, np.full(km, azimuth), np.arange(km * 1.0))))
    for size in ({"magnitude": 4.8}, {"magnitude": 6.5}, {"i0": 9}):
        assert np.abs(steps(Source(*place, **size) for place in way)).max() < 0.25


@pytest.mark.parametrize("more", [{}, {"strike": 150}])
def test_a_blend_is_the_weighted_sum_and_is_told_and_stored(more):
    source = Source(*ETNA, magnitude=5.15, **more)  # a quarter of the way from M 4.8 to 6.2
    scenario, sites = Scenario(ScenarioRequest(source)), about(source, 6.0)
    etna, italy = (
        load_model(name).predict(source, sites).probabilities for name in ("etna", "italy-mw")
    )
    assert "75% etna, 25% italy-mw" in scenario.decay.notes[1]
    content = json.loads(json.dumps(scenario.to_json(scenario.towns())))
    assert (content["model"]["info"]["name"], content["format_version"]) == ("etna", 3)
    again = Scenario.from_json(content, "")
    assert again.decay.notes == scenario.decay.notes
    for each in (scenario, again):
        assert each.forecast(sites).probabilities == pytest.approx(0.75 * etna + 0.25 * italy)
    assert len(scenario.isoseismals) > 3
    named = Scenario(ScenarioRequest(source, "etna"))
    assert named.forecast(sites).probabilities == pytest.approx(etna)


def test_a_stored_choice_that_did_not_blend_still_does_not():
    content = model_to_json(AUTO)
    del content["parameters"]["blends"]
    stored = model_from_json(content, "")
    for source, name in (
        (Source(*ETNA, magnitude=5.4), "etna"),
        (Source(*ETNA, magnitude=5.5), "italy-mw"),
        (Source(*ETNA, magnitude=4.5, depth_km=10), "etna"),
        (Source(*ETNA, magnitude=4.5, depth_km=10.1), "italy-mw"),
        (Source(*BISHKEK, magnitude=8.3, depth_km=40), "central-asia"),
        (Source(*BISHKEK, magnitude=6, depth_km=41), "world"),
        (Source(*BISHKEK, magnitude=4), "world"),
    ):
        sites = about(source, 200.0)
        expected = load_model(name).predict(source, sites).probabilities
        assert stored.predict(source, sites).probabilities == pytest.approx(expected)


def test_a_volcanos_model_loses_a_degree_for_each_range_beyond_its_own():
    source, km = Source(*ETNA, i0=9), np.array([25.0, 50, 75])
    own, faded = (model.decay(source).by_distance(km) for model in (load_model("etna"), AUTO))
    for lost in range(3):
        assert faded.exceedance[lost, 1:9] == pytest.approx(
            own.exceedance[lost, 1 + lost : 9 + lost]
        )


def test_a_century_on_etna_is_no_hazard_far_away():
    events = pd.DataFrame({"lat": 37.7, "lon": 15.1, "magnitude": 4.0, "year": range(1900, 2000)})
    rates = hazard_of(events, HazardRequest("")).curves(Sites([37.7, 39.2, 46], [15.1] * 3)).rates
    assert rates[0, 4] > 0.9
    assert 50 * rates[1:, 4].max() < 0.01


def test_on_a_volcano_a_report_that_agrees_leaves_the_map_and_one_that_does_not_moves_it():
    source, site = Source(37.66, 15.12, i0=8), Sites([37.705], [15.12])
    towns = Sites([37.66, 37.705, 37.84], [15.12] * 3)
    plain = AUTO.predict(source, towns).mean
    agreeing, higher = (AUTO.predict(source, towns, Field(site, [k])).mean for k in (5, 7))
    assert agreeing == pytest.approx(plain, abs=0.15)
    assert higher[1] > plain[1] + 0.7


TOKYO = Source(35.7, 139.7, magnitude=6.5, depth_km=10)


def updated(sites, degrees):
    request = ScenarioRequest(TOKYO, observed="reports")
    return Scenario(request, field=Field(sites, np.resize(degrees, len(sites))))


def test_reports_from_far_away_are_not_used_or_counted():
    near, far = about(TOKYO, 30.0), about(TOKYO, 3000.0)
    plain = AUTO.predict(TOKYO, near).probabilities
    elsewhere = updated(far, 6)
    assert "Not used: 8 reports, 3,000 km or more" in elsewhere.decay.warnings[0]
    assert not any("Updated" in note for note in elsewhere.decay.notes)
    assert elsewhere.forecast(near).probabilities == pytest.approx(plain)
    both = updated(Sites(np.r_[near.lat, far.lat], np.r_[near.lon, far.lon]), 7)
    assert "Updated with 8 reports of this earthquake." in both.decay.notes
    assert both.residuals()["wild"].tolist() == [False] * 8 + [True] * 8
    assert both.forecast(near).mean == pytest.approx(updated(near, 7).forecast(near).mean)


def test_reports_that_move_the_whole_map_are_warned_of():
    near = about(TOKYO, 30.0)
    assert updated(near, 7).decay.learnt_warnings == ()
    assert "move the map on every side, by up to -" in updated(about(TOKYO, 5.0), 3).warnings[1]
    assert "Most of the reports are at odds" in updated(near, 1).warnings[1]
    three = updated(Sites([34.8, 34.79, 34.81], [139.7] * 3), 12)
    assert "by up to +" in three.warnings[1]
    assert "degrees below them" in three.decay.prepare()[0]
