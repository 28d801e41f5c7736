from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from isoseist.core import (
    Field,
    InputError,
    LocationSettings,
    Sites,
    Source,
    built_in_names,
    load_model,
    locate,
    locate_all,
    read_observations,
    simulate,
)
from isoseist.core.geography import geodesy
from isoseist.core.location.curves import MAGNITUDES
from isoseist.core.location.rivals import barycentre
from isoseist.core.models.correlation import positions
from scipy.special import ndtr
from shapely.geometry import Point

WORLD, TRUE = load_model("world"), Source(35, 136, magnitude=6)


def field_of(source, points=150, seed=0, model=WORLD, reach_km=120):
    return Field.of(simulate(model, [source], points, reach_km, np.random.default_rng(seed)))


def error_km(found, source=TRUE):
    return float(geodesy.inverse(source.lat, source.lon, found.lat, found.lon).distance_km)


@pytest.mark.parametrize(
    "source", [TRUE, Source(-17, 179.99, magnitude=5), Source(61, -150, magnitude=7)]
)
def test_a_simulated_field_gives_its_source_back(source):
    found = locate(field_of(source, 300), WORLD)
    assert error_km(found.source, source) < 10
    assert found.source.magnitude == pytest.approx(source.magnitude, abs=0.45)
    assert found.region(0.9).contains(Point(source.lon, source.lat))
    assert found.region(0.9).buffer(1e-3).contains(found.region(0.5))
    assert error_km(found.bakun_wentworth, source) < 20
    assert found.bakun_wentworth.magnitude == pytest.approx(source.magnitude, abs=0.3)
    assert found.source.strike is None


def test_the_regions_cover_on_correlated_fields_whose_sites_do_not_centre_on_the_source():
    rng, correlation, hits, scores = np.random.default_rng(2), WORLD.correlation(TRUE), [], []
    for _ in range(40):
        source = replace(TRUE, magnitude=rng.uniform(4.5, 6.5))
        sites = Sites(
            35 + rng.normal(0, 0.2) + rng.normal(0, 0.4, 60), 136 + rng.normal(0, 0.5, 60)
        )
        places = positions(*sites.offsets_km(35, 136, 0), correlation.reach_km)
        covariance = correlation.between(places, places) + correlation.nugget * np.eye(60)
        quantiles = ndtr(rng.multivariate_normal(np.zeros(60), covariance))
        below = WORLD.predict(source, sites).probabilities.cumsum(axis=1)[:, :-1]
        found = locate(Field(sites, 1 + (quantiles[:, None] > below).sum(axis=1)), WORLD)
        hits.append([found.holds(35, 136), error_km(found.source) < found.radius90_km])
        scores.append((found.source.magnitude - source.magnitude) / found.magnitude_sd)
    assert (np.mean(hits, axis=0) >= 0.8).all()
    assert 0.6 < np.sqrt(np.mean(np.square(scores))) < 1.3


@pytest.mark.parametrize("name", built_in_names())
def test_every_model_that_takes_a_magnitude_locates(name):
    model, source = load_model(name), Source(42.5, 13.3, magnitude=5.2)
    if "magnitude" not in model.inputs:
        with pytest.raises(InputError, match="takes no magnitude"):
            locate(field_of(source), model)
        return
    found = locate(field_of(source, 120, model=model, reach_km=30), model)
    assert error_km(found.source, source) < min(found.radius90_km, 10)


@pytest.mark.parametrize("degree", [12, 9, 1])
def test_one_wild_report_moves_the_answer_little(degree):
    field = field_of(TRUE, 40)
    row = (np.argmax if degree > 1 else np.argmin)(field.sites.distance_km(35, 136))
    wild = replace(field, intensity=np.where(np.arange(40) == row, degree, field.intensity))
    before, after = locate(field, WORLD), locate(wild, WORLD)
    assert error_km(after.source, before.source) < 0.3 * before.radius90_km
    assert after.source.magnitude == pytest.approx(before.source.magnitude, abs=0.2)
    assert after.i0 <= before.i0 + 0.5


def test_a_one_sided_field_shows_its_trade_off():
    whole = field_of(replace(TRUE, magnitude=6.5), 900, reach_km=200)
    on_land = whole.sites.lon > 136.6
    found = locate(Field(whole.sites.select(on_land), whole.intensity[on_land]), WORLD)
    _, joint = found.trade_off()
    sizes = joint @ MAGNITUDES / joint.sum(axis=1)
    assert sizes[-1] > sizes[0] + 0.3
    assert found.radius90_km > 2 * locate(whole, WORLD).radius90_km
    assert "one side" in " ".join(found.warnings)


def test_few_reports_get_a_wide_answer_or_none():
    with pytest.raises(InputError, match="3 places are too few"):
        locate(field_of(TRUE, 3))
    found = locate(field_of(TRUE, 5))
    assert found.radius90_km > 40
    assert found.magnitude_sd > 0.45
    assert found.source.depth_km is None


def test_a_long_rupture_gives_its_strike():
    source = Source(35, 136, magnitude=7.6, strike=60)
    found = [locate(field_of(source, 500, seed, reach_km=200), WORLD).source for seed in range(5)]
    strikes = [each.strike for each in found if each.strike is not None]
    assert len(strikes) >= 3
    assert strikes == pytest.approx([60] * len(strikes), abs=10)


def test_boxers_barycentre_by_hand():
    places = np.array([[0, 0], [2, 0], [4, 3], [6, 3], [100, 90], [500, 500]], dtype=float)
    assert barycentre(places, np.array([9, 8.5, 8, 8, 8, 7.5])) == pytest.approx([4, 2])


def test_codes_are_bounds_only_where_asked(write):
    rated = field_of(replace(TRUE, magnitude=5), 8, reach_km=15).to_table()
    lat, lon = geodesy.forward(35, 136, np.arange(0, 360, 15), 90)
    found = {}
    for code in ("NF", "F"):
        table = pd.concat([rated, pd.DataFrame({"lat": lat, "lon": lon, "intensity": code})])
        felt = read_observations(write(table.to_csv(index=False)))
        for is_asked in (False, True):
            settings = LocationSettings(felt_codes=is_asked)
            found[code, is_asked] = locate_all(felt, WORLD, settings).table()["magnitude"][0]
    assert found["NF", True] < found["NF", False] == found["F", False] < found["F", True]


def test_the_circle_widens_for_an_earthquake_offshore():
    source, held, warned = replace(TRUE, magnitude=8), 0, 0
    for seed in range(6):
        rng = np.random.default_rng(seed)
        sites = Sites(
            *geodesy.forward(35, 136, rng.uniform(225, 315, 40), rng.uniform(150, 450, 40))
        )
        degrees = (WORLD.predict(source, sites).mean + rng.normal(0, 0.7, 40)).round()
        found = locate(Field(sites, degrees), WORLD)
        held += error_km(found.source) < found.radius90_km
        warned += any("larger earthquake" in text for text in found.warnings)
    assert min(held, warned) >= 5
    assert locate(field_of(TRUE), WORLD).warnings == ()


@pytest.mark.parametrize("seed", range(3))
def test_the_locator_and_the_updated_map_doubt_the_same_reports(seed):
    field = field_of(TRUE, 60, seed)
    degrees = np.clip(field.intensity + np.resize([5, -4, 4, *[0] * 57], 60), 1, 12)
    field = replace(field, intensity=degrees)
    found = locate(field, WORLD)
    (on_map,) = WORLD.decay(found.source, field).prepare()
    assert on_map in found.notes
