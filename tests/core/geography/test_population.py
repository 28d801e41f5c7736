import numpy as np
import pytest
from isoseist.core import Grid
from isoseist.core.geography import gazetteer
from isoseist.core.geography.countries import countries, countries_at
from isoseist.core.geography.population import ESTIMATE


def people(grid):
    return ESTIMATE.residents(grid).population.sum()


def about(lat, lon, km, cells=40):
    return people(Grid.around(lat, lon, km, 2 * km / cells))


def test_each_country_has_its_total():
    residents = ESTIMATE.residents(Grid(-180, -60, 180, 84, 4320, 1728))
    found = residents.table["population"].groupby(countries_at(residents.lat, residents.lon)).sum()
    totals = countries()["people"][lambda each: each > 1e6]
    assert found[totals.index].to_numpy() == pytest.approx(totals.to_numpy(), rel=0.05)
    assert found.sum() == pytest.approx(7.67e9, rel=0.01)  # the World Bank's figure for 2019


@pytest.mark.parametrize("seed", range(6))
def test_nobody_is_lost_or_counted_twice_at_any_size_of_cell(seed):
    rng = np.random.default_rng(seed)
    west, south = [(12, 41), (84, 27), (178, -18)][seed % 3] + rng.integers(0, 6, 2) / 12
    whole = people(Grid(west, south, west + 3, south + 2, 36, 24))
    assert whole > 50_000
    assert people(Grid(west, south, west + 3, south + 2, 333, 271)) == pytest.approx(whole)
    cut = west + rng.uniform(0.2, 2.8)
    parts = (Grid(a, south, b, south + 2, 200, 200) for a, b in [(west, cut), (cut, west + 3)])
    assert sum(map(people, parts)) == pytest.approx(whole, rel=0.01)


@pytest.mark.parametrize(
    "sea", [(0, -140, 500), (41.65, 12.1, 4), (40.72, 28.3, 8), (43.5, -87, 20), (90, 0, 300)]
)
def test_nobody_lives_at_sea_or_on_a_lake(sea):
    assert about(*sea) == 0


@pytest.mark.parametrize(
    ("place", "census"),
    [
        ((34.53, 69.17), 4.1e6),
        ((27.7, 85.32), 3.0e6),
        ((48.86, 2.35), 7.5e6),
        ((64.13, -21.9), 2.3e5),
    ],
    ids=["Kabul", "Kathmandu", "Paris", "Reykjavik"],
)
def test_a_citys_people_stay_in_it(place, census):
    """The references are rough figures for each built-up area."""
    assert 0.5 < about(*place, 15) / census < 2
    assert about(*place, 15, 600) == pytest.approx(about(*place, 15), rel=0.05)
    assert about(*place, 4) / 4**2 > 3 * about(*place, 40) / 40**2


def test_countries_are_known_on_land_and_off_their_coasts():
    lat, lon = np.array([(33, 69), (4.9, -52.4), (-36, -73.5), (-16.8, 180.05), (0, -140)]).T
    assert countries_at(lat, lon).tolist() == ["AF", "GF", "CL", "FJ", ""]
    assert countries()["name"]["NA"] == "Namibia"


def test_the_towns_agree_with_the_estimate():
    assert gazetteer.towns_in(Grid.around(-37.404, -71.98, 10, 1)).population.sum() < 20_000
    bursa = gazetteer.towns_in(Grid.around(40.2, 29.06, 15, 1)).table.set_index("name")
    assert bursa["part_of"]["Nilüfer"] == "Bursa"
    world = gazetteer.towns_in(Grid(-180, -90, 180, 90, 1, 1))
    cities = world.select(world.population > 1_000_000)
    found = np.array([about(lat, lon, 30, 12) for lat, lon in zip(cities.lat, cities.lon)])
    assert (found > cities.population / 2).mean() > 0.9
