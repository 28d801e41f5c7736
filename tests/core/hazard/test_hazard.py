import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from isoseist.core import (
    Cancelled,
    Grid,
    HazardRequest,
    HazardSettings,
    InputError,
    Observations,
    Progress,
    Sites,
    Source,
    built_in_names,
    hazard_of,
    load_model,
    read_events,
    read_sites,
)
from isoseist.core.geography import geodesy
from isoseist.core.hazard import hazard_map, study
from isoseist.core.hazard.declustering import windows
from isoseist.core.hazard.rates import SKIPPED, TOLERANCE, as_sites
from scipy import stats

SITE = Sites(43.2, 13)
SITE_KM = float(SITE.distance_km(43, 13)[0])


def catalogue(**columns):
    table = pd.DataFrame({"lat": 43.0, "lon": 13.0, **columns})
    return table.assign(event_id=[f"e{n}" for n in range(len(table))])


def scattered(number, seed=1, degrees=3):
    rng = np.random.default_rng(seed)
    i0 = rng.integers(12, 22, number) / 2
    return catalogue(
        lat=43 + rng.uniform(-degrees, degrees, number),
        lon=13 + rng.uniform(-degrees, degrees, number),
        i0=i0,
        magnitude=2 + 0.45 * i0 + rng.normal(0, 0.2, number),
        year=rng.integers(1801, 1901, number),
    )


def hazard(events, model="italy", observations=None, area=None, **settings):
    settings = HazardSettings(**{"start": 1801, "end": 1900, **settings})
    return hazard_of(events, HazardRequest("c", model, settings, area), None, observations)


def test_one_earthquake_gives_the_closed_form():
    """Albarello & D'Amico's equation is a normal of sd 1.25 about a mean that is written out."""
    depth = np.hypot(SITE_KM, 10)
    mean = 3.6 - 0.003 * depth - 0.98 * np.log(depth) + 0.705 * 9
    rates = np.append(1, stats.norm.sf(np.arange(1.5, 12), mean, 1.25)) / 100
    one = hazard(catalogue(i0=[9], year=[1850]), "albarello2004")
    curves = one.curves(SITE)
    assert curves.exceedance[0] == pytest.approx(1 - np.exp(-50 * rates), abs=1e-9)
    assert curves.return_periods[0, :10] == pytest.approx(1 / rates[:10])
    assert curves.intensity(0.1)[0] == (rates >= 1 / 474.6).sum()
    cell = one.curves(Grid(12.9, 43.1, 13.1, 43.3, 1, 1))
    assert cell.exceedance[0, 0] == pytest.approx(curves.exceedance[0], abs=1e-4)


def test_it_matches_a_simulation_of_many_half_centuries():
    events, rng, runs = scattered(6, degrees=0.4), np.random.default_rng(2), 40_000
    made = hazard(events, complete="VI=1851; VIII=1801")
    strongest = np.zeros(runs, dtype=int)
    for event in events[(events["i0"] >= 8) | (events["year"] >= 1851)].itertuples():
        times = rng.poisson(50 / (100 if event.i0 >= 8 else 50), runs)
        source = Source(event.lat, event.lon, event.i0, event.magnitude)
        chances = made.model.predict(source, SITE).probabilities[0]
        felt = rng.choice(12, times.sum(), p=chances) + 1
        np.maximum.at(strongest, np.repeat(np.arange(runs), times), felt)
    simulated = [(strongest >= k).mean() for k in range(1, 13)]
    assert 0.1 < simulated[6] < 0.9
    assert made.curves(SITE).exceedance[0] == pytest.approx(simulated, abs=0.008)


@pytest.mark.parametrize("model", built_in_names())
def test_the_fast_sum_matches_the_plain_one(model):
    events = pd.concat([scattered(12, degrees=0.3), scattered(8, 2, degrees=25)], ignore_index=True)
    events = events.assign(event_id=events.index.astype(str), strike=[30.0] * 3 + [np.nan] * 17)
    grid = Grid(12.5, 42.6, 13.5, 43.4, 70, 40)
    plain = hazard(events, model, exact=True).curves(grid).exceedance
    fast = hazard(events, model)
    assert np.abs(fast.curves(grid).exceedance - plain).max() < TOLERANCE
    assert np.abs(fast.curves(as_sites(grid)).exceedance - plain.reshape(-1, 12)).max() < TOLERANCE
    probed = fast.curve_of(fast.history(grid.lats[7], grid.lons[9])).exceedance
    assert probed == pytest.approx(plain[7, 9], abs=TOLERANCE)


def test_what_is_skipped_stays_within_its_bound(monkeypatch):
    events, grid = scattered(60, degrees=20), Grid(12, 42, 14, 44, 30, 30)
    skipping = hazard(events).curves(grid).exceedance
    monkeypatch.setattr(study, "SKIPPED", 0)
    assert 0 < np.abs(skipping - hazard(events).curves(grid).exceedance).max() <= SKIPPED


def test_neither_the_executor_nor_the_memory_limits_change_the_result(monkeypatch):
    events, grid = scattered(150), Grid(12, 42, 14, 44, 30, 30)
    usual = hazard(events, "pasolini2008").curves(grid).rates
    with ThreadPoolExecutor(1) as one:
        assert (hazard(events, "pasolini2008").curves(grid, executor=one).rates == usual).all()
    monkeypatch.setattr(study, "_KEPT_BATCHES", 1)
    monkeypatch.setattr(hazard_map, "_STRIP", 200)
    assert hazard(events, "pasolini2008").curves(grid).rates == pytest.approx(usual, abs=1e-6)
    with pytest.raises(Cancelled):
        hazard(events).curves(grid, Progress(is_cancelled=lambda: True))


def test_an_uncertain_i0_is_half_of_each():
    low, between, high = (
        hazard(catalogue(i0=[i0], year=[1850])).curves(SITE).rates for i0 in (8, 8.5, 9)
    )
    assert between == pytest.approx((low + high) / 2)


def test_every_earthquake_is_counted_or_reported():
    events = catalogue(
        i0=[9, 9, 9, 7, 7, 5, np.nan, np.nan, 9, 9],
        magnitude=[np.nan] * 7 + [6, np.nan, np.nan],
        year=[1801, 1900, 1901, 1850, 1851, 1890, 1890, 1890, np.nan, 1890],
        lon=[13] * 9 + [30],
    )
    made = hazard(events, complete="7=1851, IX=1801", margin_km=100, area=(12, 42, 14, 44))
    assert made.events["span_years"].to_dict() == {"e0": 100, "e1": 100, "e4": 50}
    assert made.notes[0].startswith("3 of 10 earthquakes count.")
    assert made.notes[0].count("1 (") == 7
    by_magnitude = hazard(events, complete="5,5=1881", complete_by="magnitude")
    assert by_magnitude.events["span_years"].to_dict() == {"e7": 20}
    whole = hazard(events, start=None, end=None)
    assert (whole.completeness.start, whole.completeness.end) == (1801, 1901)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"start": 1950}, "after the last"),
        ({"start": 1700, "end": 1750}, "0 of 1 earthquakes count.*outside the period"),
        ({"complete": "VII since 1700"}, "cannot be read"),
        ({"complete": "VII=1700"}, "outside the period"),
        ({"complete": "VII=1850; 7=1860"}, "twice"),
        ({"complete": "big=1850"}, "not a degree"),
        ({"years": 0}, "out of range"),
        ({"model": "bindi2011"}, "no magnitude, which the model needs"),
    ],
)
def test_bad_settings_are_explained(settings, message):
    with pytest.raises(InputError, match=message):
        hazard(catalogue(i0=[9], year=[1850]), **settings)


def test_declustering_keeps_main_shocks():
    """Gardner & Knopoff (1974), Table 1: 54 km and 510 days at M 6; 70 km and 915 days at M 7."""
    assert np.array(windows(np.array([6.0, 7]))).ravel() == pytest.approx(
        [54, 70, 510, 915], rel=0.03
    )
    events = catalogue(
        magnitude=[5, 6, 5, 5, 5, 5],
        date=["1850-01-01", "1850-02-01", "1850-12-01", "1853-01-01", "1850-02-02", "1850"],
        year=[1850, 1850, 1850, 1853, 1850, 1850],
        lat=[43, 43, 43.3, 43, 44, 43],
    )
    made = hazard(events, decluster=True)
    assert list(made.events.index) == ["e1", "e3", "e4", "e5"]
    assert "want of a day: 1" in made.notes[1]


def test_smoothing_matches_epicentres_drawn_at_random():
    east, north = 15 * np.random.default_rng(3).normal(size=(2, 200_000))
    decay = load_model("pasolini2008").decay(Source(43, 13, 9))
    for distance_km in (0, 22, 100):
        drawn = decay.by_distance(np.hypot(east, north - distance_km)).exceedance.mean(axis=0)
        site = Sites(*geodesy.forward(43, 13, 0, distance_km))
        made = hazard(catalogue(i0=[9], year=[1850]), "pasolini2008", smoothing_km=15)
        assert 100 * made.curves(site).rates[0] == pytest.approx(drawn, abs=0.003)


@pytest.mark.parametrize("name", ["e0", "another id"])
def test_an_observation_stands_in_for_the_forecast(name):
    events = catalogue(i0=[9, 8], year=[1850, 1860], date=["1850-03-04", "1860"])
    points = pd.DataFrame(
        {"event_id": name, "lat": [43.21, 43.201], "lon": 13, "intensity": [4, 9.5]}
    )
    own = pd.DataFrame([{"event_id": name, "lat": 43.1, "lon": 13, "date": "1850-03-04"}])
    reports = Observations.from_tables(points, own)
    made, sites = hazard(events, observations=reports), Sites([43.2, 43.3], [13, 13])
    second = hazard(events[1:]).curves(SITE).rates[0]
    rates = made.curves(sites).rates
    assert rates[0] == pytest.approx(second + np.array([1] * 9 + [0.5, 0, 0]) / 100, abs=1e-12)
    assert rates[1] == pytest.approx(hazard(events).curves(sites).rates[1])
    cell = made.curves(Grid(12.9, 43.1, 13.1, 43.3, 1, 1)).rates[0, 0]
    assert cell == pytest.approx(rates[0], abs=1e-5)
    assert made.history(43.2, 13)["observed"].fillna(0).tolist() == [9.5, 0]
    with pytest.raises(InputError, match="No earthquake of"):
        hazard(events[1:], observations=reports)


def test_a_map_across_180_degrees():
    events = catalogue(lon=[179.9, -179.9], lat=-17.0, i0=9, year=1850)
    made = hazard(events, "pasolini2008", cell=10.0)
    assert made.grid.west < 180 < made.grid.east < 182
    chance = made.curves(made.grid).exceedance[..., 6]
    assert chance == pytest.approx(chance[:, ::-1], abs=1e-4)
    assert np.unravel_index(chance.argmax(), chance.shape)[1] in (4, 5)


def test_far_extrapolation_is_warned_of():
    events = catalogue(lon=np.linspace(20, 25, 40), i0=11, year=1850)
    made = hazard(events, "italy-beta-binomial", area=(12, 42, 14, 44))
    assert "100% of the rate of VI comes from beyond" in made.warnings[-1]


def test_the_known_zones_of_italy_stand_out(data):
    events = read_events(data / "catalogue" / "EPICA_v1.1.xlsx")[0]
    made = hazard(events, start=1500, end=1899, complete="VII=1500", area=(6, 36, 19, 47))
    # L'Aquila, Potenza, Cosenza, Catania, Gemona; then Cagliari, Milan, Lecce, Grosseto
    high = Sites([42.35, 40.64, 39.3, 37.5, 46.28], [13.4, 15.8, 16.25, 15.09, 13.14])
    low = Sites([39.22, 45.46, 40.35, 42.76], [9.11, 9.19, 18.17, 11.11])
    chances = [made.curves(sites).exceedance[:, 7] for sites in (high, low)]
    assert chances[0].min() > 0.1 > chances[1].max()


@pytest.mark.parametrize(
    ("model", "number", "degrees"),
    [("italy", 150, 4), ("italy", 1, 1), ("italy", 60, 0.001), ("pasolini2008", 40, 4)],
)
def test_interpolating_distant_earthquakes_keeps_the_tolerance(model, number, degrees):
    made, grid = hazard(scattered(number, degrees=degrees), model), Grid(9, 40, 17, 46, 190, 150)
    at_every_cell = made.curves(as_sites(grid)).exceedance
    apart = np.abs(made.curves(grid).exceedance.reshape(-1, 12) - at_every_cell).max()
    assert apart < 0.9 * TOLERANCE


@pytest.mark.parametrize("years", [0.5, 50])
def test_a_busy_map_keeps_its_frequent_degrees_exact_without_a_second_sum(years, monkeypatch):
    """In a short time even a degree that is felt every year is far from certain."""
    rng, events = np.random.default_rng(5), scattered(300).drop(columns="i0")
    events["magnitude"] = np.minimum(4.5 + rng.exponential(0.4, 300), 6.5).round(1)
    made, grid = hazard(events, "world", years=years), Grid(11, 41, 15, 45, 190, 150)
    some = slice(None, None, 7)
    true = made.curves(as_sites(grid).select(some))
    monkeypatch.setattr(study, "TOLERANCE", np.inf)  # so that the check never asks for that sum
    fast = made.curves(grid)
    assert np.abs(fast.exceedance.reshape(-1, 12)[some] - true.exceedance).max() < TOLERANCE / 2
    assert fast.rates.reshape(-1, 12)[some, :5] == pytest.approx(true.rates[:, :5], rel=0.003)


@pytest.mark.parametrize(
    "grid",
    [
        Grid(9, 42.9, 17, 43.0, 9000, 7),
        Grid(12.9, 39, 13.0, 47, 3, 20_000),
        Grid(177, -19, 183, -14, 301, 257),
        Grid(0, 84, 60, 89.5, 300, 220),
    ],
    ids=["wide", "tall", "across 180", "by the pole"],
)
def test_tiles_keep_the_tolerance_on_a_map_of_any_shape(grid):
    assert grid.size >= study._MANY_CELLS
    rng, events = np.random.default_rng(3), scattered(60)
    events["lat"] = rng.uniform(grid.south - 1, min(grid.north + 1, 89.9), 60)
    events["lon"] = geodesy.unwrap(rng.uniform(grid.west - 1, grid.east + 1, 60))
    some = slice(None, None, 37)
    plain = hazard(events, exact=True).curves(as_sites(grid).select(some)).exceedance
    fast = hazard(events).curves(grid).exceedance.reshape(-1, 12)[some]
    assert np.abs(fast - plain).max() < TOLERANCE


def test_a_polygon_has_the_mean_rates_of_its_area(write):
    ring = [[13, 43], [13.6, 43], [13.6, 43.3], [13, 43.3], [13, 43]]
    shape = {"type": "Polygon", "coordinates": [ring]}
    feature = {"type": "Feature", "geometry": shape, "properties": {"name": "box"}}
    file = write(json.dumps({"type": "FeatureCollection", "features": [feature]}), "box.geojson")
    made = hazard(catalogue(i0=[10], year=[1850]))
    rates = made.at_sites(read_sites(file)).rates[0]
    over_cells = made.curves(Grid(13, 43, 13.6, 43.3, 100, 100)).rates.mean(axis=(0, 1))
    at_centre = made.curves(Sites(43.15, 13.3)).rates[0]
    assert rates[5:9] == pytest.approx(over_cells[5:9], rel=0.05)
    assert rates[8] != pytest.approx(at_centre[8], rel=0.1)
