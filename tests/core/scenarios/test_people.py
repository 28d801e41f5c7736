import json

import numpy as np
import pandas as pd
import pytest
from isoseist.core import Forecast, Measure, Scenario, ScenarioRequest, Sites, Source, read_sites
from isoseist.core.field import Field
from isoseist.core.geography.areas import points_within
from isoseist.core.scenarios.difference import Difference
from isoseist.core.scenarios.exposure import Affected, most_affected, observed_at
from isoseist.core.scenarios.folder import kept_sites, write_tables
from isoseist.core.scenarios.people import People
from shapely.geometry import Point, Polygon

SOURCE = Source(42.35, 13.38, 9)


def test_people_are_counted_on_the_mapped_square_only(write, tmp_path):
    scenario = Scenario(ScenarioRequest(SOURCE, radius_km=60))
    rows = "a,42.35,13.38,1000\nb,42.75,13.38,200\nfar,45,9,5000\n"
    table, _ = write_tables(
        scenario, read_sites(write("name,lat,lon,population\n" + rows)), tmp_path
    )
    people = pd.read_csv(tmp_path / "people.csv", index_col="degree")
    assert people["people"][people["people"] > 0].to_dict() == dict(zip(table["mode"], [1000, 200]))
    assert people["expected"][7] == round(1000 * table["p7"][0] + 200 * table["p7"][1])


def test_sites_with_no_people_leave_the_count_to_the_estimate(write):
    scenario = Scenario(ScenarioRequest(SOURCE, radius_km=60))
    people = People.of(scenario, read_sites(write("name,lat,lon\nschool,42.3,13.4\n")))
    assert people.mapped.sum() == pytest.approx(People.of(scenario, scenario.towns()).mapped.sum())
    assert 1 < people.mapped.sum() / scenario.towns().sites.population.sum() < 2.5


def test_places_rank_by_degree_and_then_by_size():
    scenario = Scenario(ScenarioRequest(Source(42.342, 13.38, magnitude=6.3)))
    affected = Affected.of(scenario, scenario.towns())
    assert affected.sites.names[0] == "L'Aquila"
    ranks = list(zip(affected.forecast.mode, affected.people))
    assert ranks == sorted(ranks, reverse=True)
    assert affected.people.sum() == scenario.towns().sites.population.sum()
    assert "Trastevere" not in affected.sites.names


@pytest.mark.parametrize("seed", range(5))
def test_points_fill_any_polygon_evenly(seed):
    rng, angles = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, 15)[:-1]
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    rings = [circle * rng.uniform(0.2, 0.6, (14, 1)) + [180, 0], circle * 0.1 + [180.05, 0]]
    polygon, points = Polygon(rings[0], rings[1:]), points_within(rings)[:, ::-1]
    assert all(polygon.distance(Point(point)) < 1e-9 for point in points[::20])
    assert points.mean(axis=0) == pytest.approx(polygon.centroid.coords[0], abs=0.004)


def test_a_polygon_gets_figures_over_its_area(write, tmp_path):
    ring = [[12.9, 42], [13.9, 42], [13.9, 42.7], [12.9, 42.7], [12.9, 42]]
    feature = {
        "properties": {"name": "Province", "population": 100_000},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    text = json.dumps({"type": "FeatureCollection", "features": [feature]})
    sites, scenario = read_sites(write(text, "p.geojson")), Scenario(ScenarioRequest(SOURCE))
    lon, lat = np.meshgrid(np.linspace(12.905, 13.895, 100), np.linspace(42.005, 42.695, 70))
    dense = scenario.forecast(Sites(lat.ravel(), lon.ravel()))
    write_tables(scenario, sites, tmp_path)
    for each in (sites, kept_sites(tmp_path)):
        mean = scenario.at_sites(each).probabilities[0]
        assert mean == pytest.approx(dense.probabilities.mean(axis=0), abs=0.005)
    shares = np.bincount(dense.mode - 1, minlength=12) / lat.size
    assert People.of(scenario, sites).mapped == pytest.approx(100_000 * shares, abs=1500)


def updated(*strong):
    """Reports of V on a lattice 50 km from the epicentre, with some of X among them."""
    lat, lon = (
        axis.ravel() for axis in np.meshgrid(42.8 + np.arange(7) / 50, 13.3 + np.arange(7) / 40)
    )
    intensity = np.where(np.isin(np.arange(49), strong), 10.0, 5.0)
    names = pd.DataFrame({"place": [f"p{n}" for n in range(49)]})
    field = Field(Sites(lat, lon, names, {"place": "place"}), intensity)
    return Scenario(ScenarioRequest(SOURCE, "italy", observed="reports"), field=field)


def test_a_report_is_wild_only_if_its_neighbours_do_not_support_it():
    alone, together = updated(24), updated(23, 24, 25)
    assert "p24 (X)" in alone.decay.prepare()[0]
    assert alone.residuals()["wild"].tolist() == [n == 24 for n in range(49)]
    assert not together.residuals()["wild"][24]
    assert together.residuals()["updated"][24] > alone.residuals()["updated"][24]


def test_a_place_takes_the_report_of_its_name_or_at_its_position():
    field = updated(24).field
    lat, lon = field.sites.lat[24], field.sites.lon[24]
    names = pd.DataFrame({"name": ["P24", "other", "p24"]})
    sites = Sites([lat, lat + 0.001, 41], [lon + 0.096, lon, lon], names, {"place": "name"})
    assert observed_at(sites, field) == pytest.approx([10, 10, np.nan], nan_ok=True)


def test_a_difference_has_a_table_of_places():
    first, second = (Scenario(ScenarioRequest(Source(42.35, 13.38, i0))) for i0 in (8, 10))
    table = Difference(first, second).table().set_index("place")
    at = Sites(*table.loc["L'Aquila", ["lat", "lon"]])
    modes = [int(scenario.forecast(at).mode[0]) for scenario in (first, second)]
    assert table.loc["L'Aquila", ["first", "second", "difference"]].tolist() == [
        *modes,
        modes[1] - modes[0],
    ]


def test_the_most_affected_come_by_degree_and_then_by_size():
    sites = Sites([43] * 3, [13] * 3, pd.DataFrame({"n": [900, 10, 20]}), {"population": "n"})
    assert most_affected(sites, Forecast(np.eye(12)[[5, 7, 7]]), Measure()).tolist() == [2, 1, 0]
