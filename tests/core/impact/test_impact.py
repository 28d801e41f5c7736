import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from isoseist.core import (
    Cancelled,
    DamageTable,
    Field,
    HazardRequest,
    HazardSettings,
    ImpactSettings,
    InputError,
    Progress,
    ReadOptions,
    Scenario,
    ScenarioRequest,
    Sites,
    Source,
    estimate_impact,
    hazard_of,
    read_exposure,
)
from isoseist.core.impact.vulnerability import USUAL_TABLE
from isoseist.core.impact.zones import zones_of
from isoseist.core.models.correlation import positions
from scipy import stats

SOURCE = Source(42.35, 13.38, 9)
SCENARIO = Scenario(ScenarioRequest(SOURCE, "italy"))
TWO = "lat,lon,class,buildings,occupants\n42.36,13.4,A,100,300\n42.6,13.4,c,50,400\n"


def grades(degree, index):
    """The closed form, written apart from the code."""
    mean = 2.5 * (1 + np.tanh((degree + 6.25 * index - 13.1) / 2.3)) * (degree >= 5)
    return stats.binom.pmf(np.arange(6), 5, mean / 5)


@pytest.fixture
def town(write):
    """Sixty villages of class B, in two zones."""
    rng = np.random.default_rng(3)
    table = pd.DataFrame({"lat": rng.uniform(42.2, 42.5, 60), "lon": rng.uniform(13.2, 13.6, 60)})
    table = table.assign(b=40, occupants=100, zone=np.where(table["lat"] > 42.35, "north", "south"))
    return read_exposure(write(table.to_csv(index=False)))


def test_the_published_check():
    table = DamageTable.read()
    assert table.chances()[7, 1] == pytest.approx(
        [0.079, 0.261, 0.346, 0.229, 0.076, 0.010], abs=6e-4
    )
    assert table.chances()[7, 0] @ np.arange(6) == pytest.approx(3.061, abs=1e-3)
    beta = table.chances("beta")
    assert beta.sum(axis=-1) == pytest.approx(1)
    assert beta[7, 1] @ np.arange(6) == pytest.approx(1.991, abs=0.05)


def test_two_sites_match_the_closed_form(write):
    chances = SCENARIO.forecast(Sites([42.36, 42.6], [13.4, 13.4])).probabilities
    first, second = (
        sum(p[k - 1] * grades(k, v) for k in range(1, 13)) for p, v in zip(chances, (0.9, 0.58))
    )
    buildings, people = 100 * first + 50 * second, 300 * first + 400 * second
    expected = {f"d{k}": buildings[k] for k in range(6)}
    expected["unusable"], expected["homeless"] = (
        0.6 * n[3] + n[4] + n[5] for n in (buildings, people)
    )
    expected.update(injured=people[4:] @ [0.05, 0.3], deaths=people[4:] @ [0.01, 0.1])
    expected["homeless"] -= expected["deaths"]
    for text in (TWO, "lat;lon;A;C;occupanti\n42,36;13,4;100;;300\n42,6;13,4;0;50;400\n"):
        totals = estimate_impact(SCENARIO, read_exposure(write(text))).totals
        assert {name: own["mean"] for name, own in totals.items()} == pytest.approx(
            expected, abs=1e-5
        )


@pytest.mark.parametrize("model", ["italy", "italy-beta-binomial"])
def test_simulated_means_match_the_exact_ones(town, model):
    scenario = Scenario(ScenarioRequest(SOURCE, model))
    impact = estimate_impact(scenario, town, settings=ImpactSettings(fields=8000))
    assert impact.simulated == pytest.approx(impact.means.sum(axis=0), rel=0.04)
    assert any("borrow" in note for note in impact.notes) == (model != "italy")


def drawn_unusable(sites, correlation, count):
    """By field and site, from the model's own definition, building by building."""
    rng, places = (
        np.random.default_rng(5),
        positions(*sites.offsets_km(SOURCE.lat, SOURCE.lon, 0), correlation.reach_km),
    )
    covariance = correlation.between(places, places) + correlation.nugget * np.eye(len(sites))
    quantiles = stats.norm.cdf(rng.multivariate_normal(np.zeros(len(sites)), covariance, count))
    degrees = 1 + (
        quantiles[..., None] > SCENARIO.forecast(sites).probabilities.cumsum(axis=1)[:, :-1]
    ).sum(axis=-1)
    mean = np.array([grades(k, 0.74) @ np.arange(6) for k in range(13)])[degrees]
    return np.array([0, 0, 0, 0.6, 1, 1])[
        rng.binomial(5, mean[..., None] / 5, (*mean.shape, 40))
    ].sum(axis=-1)


def test_the_ranges_cover_at_the_nominal_rate(town):
    impact = estimate_impact(SCENARIO, town, settings=ImpactSettings(fields=4000))
    drawn = drawn_unusable(town.places.sites, SCENARIO.model.correlation(SOURCE), 2000)
    total, north = impact.totals["unusable"], impact.zone_table().set_index("zone").loc["north"]
    for values, low, high in (
        (drawn.sum(axis=1), total["p05"], total["p95"]),
        (drawn[:, town.zones == "north"].sum(axis=1), north["unusable_p05"], north["unusable_p95"]),
    ):
        assert [np.mean(values < low), np.mean(values > high)] == pytest.approx(
            [0.05, 0.05], abs=0.02
        )
    independent = 2 * 1.645 * np.sqrt(drawn.var(axis=0).sum())
    assert total["p95"] - total["p05"] > 3 * independent


def test_reports_narrow_the_range(town):
    sites = town.places.sites.select(slice(30))
    field = Field(sites, SCENARIO.forecast(sites).median.astype(float))
    updated = Scenario(replace(SCENARIO.request, observed="reports"), field=field)
    before, after = (estimate_impact(each, town) for each in (SCENARIO, updated))
    wide, narrow = (
        each.totals["unusable"]["p95"] - each.totals["unusable"]["p05"] for each in (before, after)
    )
    assert narrow < 0.5 * wide
    assert after.simulated[6] == pytest.approx(after.totals["unusable"]["mean"], rel=0.03)


def test_single_buildings_give_what_their_counts_do_and_a_seed_repeats(write):
    singles = read_exposure(write("lat,lon,class\n" + "42.36,13.4,A\n" * 100))
    counted = read_exposure(write("lat,lon,buildings\n42.36,13.4,100\n"), "A=100%")
    totals = [estimate_impact(SCENARIO, each).totals for each in (singles, counted)]
    assert totals[0]["d4"] == pytest.approx(totals[1]["d4"])
    assert "deaths" not in totals[0]
    assert estimate_impact(SCENARIO, counted, settings=ImpactSettings(seed=2)).totals != totals[1]


def collection(*features):
    features = [
        {
            "properties": values,
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[w, s], [e, s], [e, n], [w, n], [w, s]]],
            },
        }
        for values, (w, s, e, n) in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def test_a_polygon_of_buildings_is_shared_among_polygons_of_zones(write):
    exposure = read_exposure(write(collection(({"a": 1000}, (13, 42, 13.4, 42.4))), "e.geojson"))
    polygons = collection(({"name": "West"}, (12, 41, 13.1, 43)), ({"name": "Far"}, (1, 1, 2, 2)))
    impact = estimate_impact(SCENARIO, exposure, zones_of(exposure, write(polygons, "z.geojson")))
    table = impact.zone_table()
    assert table["zone"].tolist() == ["West", "Far", "(in no zone)"]
    assert table["buildings"].tolist() == pytest.approx([250, 0, 750], abs=15)
    assert table["unusable"].sum() == pytest.approx(impact.site_table()["unusable"][0])


def test_the_yearly_damage_is_that_of_each_earthquake_over_the_years(write):
    events = pd.DataFrame({"event_id": ["a"], "lat": 42.35, "lon": 13.38, "i0": 9.0, "year": 1900})
    hazard = hazard_of(events, HazardRequest("", "italy", HazardSettings(1801, 2000)))
    exposure = read_exposure(write(TWO))
    yearly, once = (estimate_impact(each, exposure).totals for each in (hazard, SCENARIO))
    for name in ("d1", "d5", "unusable", "deaths"):
        assert yearly[name] == {"mean": pytest.approx(once[name]["mean"] / 200, abs=2e-6)}


def test_the_users_table_replaces_ours(write):
    text = USUAL_TABLE.read_text()
    table = DamageTable.read(write(text.replace("unusable,D3,0.6", "unusable,d3,0"), "t.csv"))
    totals = estimate_impact(SCENARIO, read_exposure(write(TWO)), table=table).totals
    assert totals["unusable"]["mean"] == pytest.approx(totals["d4"]["mean"] + totals["d5"]["mean"])
    for old, new, words in (
        ("D3,0.6", "D3,60", "line 8: The value 60"),
        ("index,F", "index,E", "repeats"),
        ("quantity", "what", "needs the columns"),
    ):
        with pytest.raises(InputError, match=words):
            DamageTable.read(write(text.replace(old, new), "t.csv"))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (",50,", ",-50,", 'line 3: buildings "-50" is negative'),
        (",400", ",many", 'line 3: occupants "many"'),
        (",50,", ",,", 'line 3: "buildings" is empty'),
        (",c,", ",G,", 'line 3: the class "G" is not known'),
        ("42.6,", ",", "line 3: it has no position"),
        ("class", "kind", "no vulnerability classes"),
        ("13.4", "15.9", "outside the mapped area"),
    ],
)
def test_bad_exposure_is_refused(write, old, new, words):
    with pytest.raises(InputError, match=words):
        estimate_impact(SCENARIO, read_exposure(write(TWO.replace(old, new))))


def test_what_is_set_aside_or_outside_is_said(write):
    text = TWO + "42.4,13.4,Z,5,5\n45,9,A,7,\n"
    impact = estimate_impact(
        SCENARIO, read_exposure(write(text), "", ReadOptions(skip_bad_rows=True))
    )
    said = " ".join(impact.warnings)
    assert all(
        words in said for words in ("line 4", "line 5", "7 of the buildings", "taken as EMS-98")
    )
    assert impact.site_table()["d0"].isna().tolist() == [False, False, True, False]
    with pytest.raises(InputError, match="adding up"):
        read_exposure(write(TWO), "A=0.5; B=0.2")


def test_it_reports_progress_and_can_be_cancelled(town):
    done = []
    with pytest.raises(Cancelled):
        estimate_impact(
            SCENARIO,
            town,
            None,
            ImpactSettings(fields=20_000),
            None,
            Progress(done.append, lambda: max(done, default=0) > 0.2),
        )
    assert done == sorted(done)
