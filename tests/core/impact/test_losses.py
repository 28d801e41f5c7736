import json
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from isoseist.core import (
    Deaths,
    Field,
    Grid,
    InputError,
    Losses,
    Scenario,
    ScenarioRequest,
    Sites,
    Source,
    catalogue_losses,
    estimate_impact,
    estimate_losses,
    read_events,
    read_exposure,
)
from isoseist.core.geography import geodesy
from isoseist.core.geography.population import ESTIMATE, Patched
from isoseist.core.impact import estimate
from isoseist.core.impact.deaths import DeathModel
from isoseist.core.impact.losses import census_shares
from isoseist.core.impact.simulation import Fields
from isoseist.core.impact.two_tolls import two_tolls
from isoseist.core.scenarios.shaken import MEAN_DEGREES, Shaken
from scipy import stats

PAKTIKA = Source(33.02, 69.46, magnitude=6.0, depth_km=4)


def losses_of(source, **more):
    return estimate_losses(Scenario(ScenarioRequest(source, **more)))


def test_the_chances_are_those_of_a_lognormal():
    deaths = Deaths(np.log(300), 2.0, 1e9)
    expected = stats.lognorm(2.0, scale=300).sf([0.5, 9.5, 99.5, 999.5, 9999.5])
    assert list(deaths.chances.values()) == pytest.approx(expected)
    medians = 0.4, 0.6, 99, 100, 999, 1000
    alerts = [replace(deaths, mean=np.log(median)).alert for median in medians]
    assert alerts == ["green", "yellow", "yellow", "orange", "orange", "red"]
    assert replace(deaths, exposed=0).at_least(1) == 0
    assert replace(deaths, exposed=250).at_least(1000) == pytest.approx(expected[3] / 4)


def test_each_country_counts_by_its_share_of_the_risk():
    model = DeathModel(2.0, -5.0, 1.0, 3.0, {"A": (1.0, 0.0), "B": (-3.0, 0.0)})
    at_7, at_8 = (1000.0 * (degree == MEAN_DEGREES) for degree in (7, 8))
    risks = np.array([1000, 1000 * np.exp(-2)])
    expected = -5 + np.log(risks.sum()) + risks @ [1, -3] / risks.sum()
    assert model.deaths({"A": at_8, "B": at_7}).mean == pytest.approx(expected)


@pytest.mark.parametrize(
    "source",
    [PAKTIKA, Source(-17, 179.9, magnitude=7.5), Source(-36.1, -72.9, magnitude=8.8)],
    ids=["Paktika", "Fiji", "Maule"],
)
def test_the_nested_cells_count_as_an_even_fine_grid_does(source):
    scenario = Scenario(ScenarioRequest(source))
    radius_km = 150 * 2 ** (source.magnitude - 6)
    everyone = ESTIMATE.residents(Grid.around(source.lat, source.lon, radius_km, radius_km / 150))
    plain = everyone.population @ scenario.forecast(everyone).at_least(7)
    assert estimate_losses(scenario).at_least(7) == pytest.approx(plain, rel=0.03)


def test_the_countryside_is_counted_whatever_the_map_shows():
    losses = losses_of(PAKTIKA)
    assert losses.people_range[0] < losses.at_least(7) < losses.people_range[1]
    assert losses.at_least(7) > 30_000
    assert losses.deaths.at_least(100) > 0.2
    assert losses_of(PAKTIKA, radius_km=3) == losses


def test_a_model_that_never_fades_is_counted_within_its_range():
    etna = losses_of(Source(37.66, 15.15, 9), model="etna")
    assert 300_000 < etna.at_least(1) < 2_000_000  # Catania's province has 1.1 million


def test_the_range_of_people_is_that_of_simulated_fields():
    scenario = Scenario(ScenarioRequest(PAKTIKA))
    shaken, correlation = Shaken.of(scenario.decay, ESTIMATE), scenario.model.correlation(PAKTIKA)
    near = shaken.forecast.at_least(7) > 1e-3
    fields = Fields.of(
        scenario.decay,
        correlation,
        shaken.residents.select(near),
        shaken.forecast.probabilities[near],
    )
    counts = shaken.people[near] @ (fields.draw(1500, np.random.default_rng(0)) >= 7)
    assert shaken.range_at_least(7, correlation) == pytest.approx(
        tuple(np.quantile(counts, [0.05, 0.95])), rel=0.3
    )


@pytest.mark.parametrize("place", [(35.7, 51.4), (34, -118.2), (18.5, -72.4), (-17.8, 178)])
def test_a_larger_earthquake_is_never_safer(place):
    sources = (Source(*place, magnitude=size, depth_km=10) for size in (3, 4, 5, 6, 7))
    chances = np.array([list(losses_of(each).deaths.chances.values()) for each in sources])
    assert (np.diff(chances, axis=0) >= 0).all()
    assert (np.diff(chances, axis=1) <= 0).all()
    assert chances[0, 0] < 0.25 < chances[-1, 0]


@pytest.mark.parametrize("place", [(0, -140), (90, 0), (-89, 10), (-55, 180)])
def test_where_nobody_lives_nobody_dies(place):
    losses = losses_of(Source(*place, magnitude=7))
    assert (losses.alert, losses.at_least(7)) == ("green", 0)
    assert losses.deaths.at_least(1) < 1e-9


def test_reports_change_the_chances_only_by_what_they_tell():
    sites = Sites(*geodesy.forward(33.02, 69.46, np.arange(24) * 75.0, np.linspace(3, 40, 24)))
    plain = Scenario(ScenarioRequest(PAKTIKA))
    usual = np.rint(2 * plain.forecast(sites).mean) / 2
    lower, same, higher = (
        estimate_losses(
            Scenario(ScenarioRequest(PAKTIKA, observed="r"), field=Field(sites, usual + n))
        )
        for n in (-1, 0, 1)
    )
    before = estimate_losses(plain)
    assert same.deaths.at_least(100) == pytest.approx(before.deaths.at_least(100), abs=0.08)
    assert lower.deaths.at_least(100) + 0.15 < same.deaths.at_least(100)
    assert same.deaths.at_least(100) + 0.15 < higher.deaths.at_least(100)
    assert np.ptp(same.people_range) < 0.7 * np.ptp(before.people_range)


def test_losses_are_stored_whole_and_damage_to_them_is_named(tmp_path):
    losses, path = losses_of(PAKTIKA), tmp_path / "losses.json"
    losses.write(tmp_path)
    assert Losses.read(path) == losses
    content = json.loads(path.read_text())
    for key in content["losses"]:
        path.write_text(json.dumps({**content, "losses": {**content["losses"], key: None}}))
        with pytest.raises(InputError, match="losses.json"):
            Losses.read(path)


def test_a_catalogue_gives_what_each_scenario_does(write):
    events = read_events(write("id,lat,lon,mw,depth\na,33.02,69.46,6,4\nb,0,-140,7,10\n"))[0]
    first, second = catalogue_losses(events).table.to_dict("records")
    assert losses_of(PAKTIKA).to_row().items() <= first.items()
    assert (first["country"], second["country"], second["alert"]) == ("AF", "", "green")
    assert "tsunami" in second["warnings"]


@pytest.mark.parametrize(
    ("deaths", "share", "words"),
    [
        (5000, 1, "is the higher"),
        (400, 1, "agree"),
        (5, 0.01, "leaves out everyone else"),
        (5, 0.9, "even for their share"),
    ],
)
def test_a_disagreement_with_the_buildings_is_explained(deaths, share, words):
    losses = replace(losses_of(PAKTIKA), deaths=Deaths(np.log(500), 3.0, 1e7))
    said = two_tolls(losses, deaths, share * losses.at_least(7))
    assert words in said
    assert f"about {share:.0%} of the people" in said


def test_a_damage_estimate_stands_beside_the_alert(write):
    town = read_exposure(write("lat,lon,A,B,occupants\n33.03,69.47,300,20,2000\n"))
    note = estimate_impact(Scenario(ScenarioRequest(PAKTIKA)), town).notes[0]
    assert f"alert for the whole shaken area is {losses_of(PAKTIKA).alert.title()}" in note
    assert "about 1% of the people" in note


def test_the_fit_finds_known_parameters(root, monkeypatch):
    monkeypatch.syspath_prepend(root / "tools")
    from death_fit import fit_deaths

    rng, terms = np.random.default_rng(0), {"IR": 2.0, "JP": -2.0}
    codes, people = rng.choice(list(terms), 3000), np.exp(rng.uniform(4, 14, 3000))
    mean = -9 + 1.2 * np.log(people) + np.array([terms[code] for code in codes])
    by_country = [{code: n * (MEAN_DEGREES == 8)} for code, n in zip(codes, people)]
    deaths = np.rint(np.exp(rng.normal(mean, 2.5)))
    model = fit_deaths(pd.DataFrame({"by_country": by_country, "deaths": deaths}))
    assert (model.slope, model.deviation) == pytest.approx((1.2, 2.5), rel=0.05)
    iran, japan, nepal = (model.national[code] for code in ("IR", "JP", "NP"))
    assert iran[0] - japan[0] == pytest.approx(4, abs=0.3)
    assert nepal[0] > japan[0]  # it has no earthquake here, and follows its region
    assert nepal[1] > 5 * iran[1]


def test_too_many_fields_for_the_zones_are_refused(write, monkeypatch):
    monkeypatch.setattr(estimate, "_MOST_DRAWS", 1999)
    exposure = read_exposure(write("lat,lon,zone,A,B\n33,69.4,One,5,5\n33,69.5,Two,5,5\n"))
    with pytest.raises(InputError, match="too many zones for 1,000 fields"):
        estimate_impact(Scenario(ScenarioRequest(PAKTIKA)), exposure)


def test_each_census_has_its_share_of_the_people():
    def north(grid):
        every = ESTIMATE.residents(grid)
        return every.select(every.lat > PAKTIKA.lat)

    first = SimpleNamespace(name="north", residents=north, covers=lambda lat, _: lat > PAKTIKA.lat)
    shaken = Shaken.of(Scenario(ScenarioRequest(PAKTIKA)).decay, Patched(first, ESTIMATE))
    people = shaken.people * shaken.forecast.at_least(7)
    share = people[shaken.residents.lat > PAKTIKA.lat].sum() / people.sum()
    expected = {"north": share, ESTIMATE.name: 1 - share}
    assert census_shares(shaken, 7) == pytest.approx(expected, abs=1e-3)
