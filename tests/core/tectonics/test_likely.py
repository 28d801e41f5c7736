"""The forecast over likely ruptures, against the same ruptures taken one at a time."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from isoseist.core import (
    Grid,
    HazardRequest,
    HazardSettings,
    Plane,
    Scenario,
    ScenarioRequest,
    Sites,
    Source,
    hazard_of,
    load_model,
    read_faults,
)
from isoseist.core.geography import geodesy
from isoseist.core.geography.mesh import Mesh
from isoseist.core.hazard.directions import Departure, departures_over
from isoseist.core.hazard.rates import TOLERANCE
from isoseist.core.models.cuts import between_cuts
from isoseist.core.ruptures import polar, unknown
from isoseist.core.ruptures.completion import Known, completed
from isoseist.core.scenarios.footprint import Footprint, footprint
from isoseist.core.support.progress import SILENT

WORLD, AUTO = load_model("world"), load_model("auto")
CIRCLE = WORLD.varied(unknown_rupture="circle")
MAULE = Source(-36.1, -72.9, magnitude=8.8, depth_km=25)
QUIET = Source(60, 100, magnitude=7.2, depth_km=10)  # Siberia, far from any tensor


def around(source, azimuths, km):
    return Sites(*geodesy.forward(source.lat, source.lon, np.array(azimuths, float), km))


@pytest.mark.parametrize(
    ("place", "strike"),
    [
        ((-36.1, -72.9), 18),
        ((45, -124.5), 0),
        ((25.6, 63), 265),
        ((51.2, 180), 275),
        ((38.3, 142.4), 195),
    ],
    ids=["Chile", "Cascadia", "Makran", "Aleutians", "Japan"],
)
def test_a_great_earthquake_runs_along_its_trench(place, strike):
    source = Source(*place, magnitude=8.8)
    decay = AUTO.decay(source)
    ahead, behind, at_sea = decay.at(around(source, strike + np.array([0, 180, -90]), 250)).mean
    assert min(ahead, behind) > at_sea + 0.5
    assert abs(geodesy.unwrap(decay.likely.strike - strike)) < 15
    depths = np.array(decay.likely.plane.rows)[..., 2]
    assert 9 < depths.min() < depths.max() < 55
    assert decay.likely.plane.length_km == pytest.approx(469, rel=0.15)


def test_the_rupture_bends_with_the_trench():
    trace = np.array(AUTO.decay(Source(-19, -71, magnitude=9)).likely.plane.trace)  # the Arica bend
    strikes = geodesy.inverse(*trace[:-1].T, *trace[1:].T)[1]
    assert geodesy.unwrap(strikes[0] - strikes[-1]) > 30


def test_a_band_gives_the_mean_distance_of_its_ruptures():
    along = 10.0 * np.arange(-polar.STRIPS, polar.STRIPS + 1)
    edges = np.array([[(km, 0, depth) for km in along] for depth in (3, 15)])
    band = polar.Band(edges, np.zeros(len(along)), 1.0)
    mean = band.averaged(polar.TO_RUPTURE.values[:, None])[..., 0]
    km = polar.RADII.values[:30]
    assert mean[polar.AZIMUTHS // 4, :30] == pytest.approx(np.hypot(km, 3), rel=0.002)
    reach = np.outer([50, 80, 130], np.linspace(0.001, 0.999, 500)).ravel()  # to the north
    expected = np.hypot(np.maximum(km[:, None] - reach, 0), 3).mean(axis=1)
    assert mean[0, :30] == pytest.approx(expected, rel=0.05)  # its ends lie on whole strips


def test_where_the_tensors_say_nothing_the_map_is_round():
    decay, sites = WORLD.decay(QUIET), around(QUIET, [0, 70], 30)
    assert (decay.is_radial, decay.likely) == (True, None)
    assert decay.at(sites).probabilities == pytest.approx(
        CIRCLE.predict(QUIET, sites).probabilities
    )


def test_two_nodal_planes_are_the_two_candidates():
    source = replace(QUIET, nodal_plane=(30, 90, 0))
    mean = WORLD.predict(source, around(source, [30, 120, 210, 300, 75, 165], 40)).mean
    assert np.ptp(mean[:4]) < 0.01
    assert mean[0] > mean[4:].max() + 0.1
    everywhere = around(source, np.arange(0, 360, 5), 40)
    round_map = CIRCLE.predict(replace(QUIET, mechanism="strike-slip"), everywhere)
    assert WORLD.predict(source, everywhere).mean.mean() == pytest.approx(
        round_map.mean[0], abs=0.02
    )


def test_a_thrust_shakes_the_ground_above_it_most():
    source = replace(QUIET, nodal_plane=(0, 20, 90), depth_km=1)
    east, west = WORLD.predict(source, around(source, [90, 270], 20)).mean
    assert east > west + 0.1


def test_the_tensors_give_the_strike_of_the_north_anatolian_fault():
    assert AUTO.decay(Source(40.75, 30, magnitude=7.5)).likely.strike % 180 == pytest.approx(
        90, abs=15
    )


def fault_file(write, *lines, **properties):
    features = [
        {"geometry": {"type": "LineString", "coordinates": c}, "properties": properties}
        for c in lines
    ]
    return write(json.dumps({"features": features}), "faults.geojson")


@pytest.mark.parametrize(
    ("line", "counts"),
    [
        ([[99, 60.02], [101, 60.02]], True),
        ([[99.9, 60], [100.1, 60]], False),
        ([[99, 60.4], [101, 60.4]], False),
    ],
    ids=["long and near", "short", "far"],
)
def test_a_mapped_fault_counts_if_it_is_near_and_long_enough(write, line, counts):
    faults = read_faults(fault_file(write, line, [[0, 0], [1, 1]])).near(60, 100)
    decay = WORLD.decay(replace(QUIET, faults=faults))
    along, across = decay.at(around(QUIET, [90, 180], 40)).mean
    assert (along > across + 0.3) == counts
    assert ("on a mapped fault" in decay.notes[0]) == counts


def test_a_faults_dip_and_side_are_read_and_the_map_may_cross_180(write):
    file = fault_file(write, [[179.5, -17], [-179.5, -17]], average_dip="(40,30,50)", dip_dir="N")
    (fault,) = read_faults(file).near(-17.1, -179.9)
    assert (fault.dip, round(fault.strike)) == (40, 270)


@pytest.mark.parametrize("place", [(0, 20), (38, -122)])  # with no likely strike, and with one
def test_a_short_rupture_needs_only_the_smaller_lattices(place, monkeypatch):
    source = Source(*place, magnitude=5.75, depth_km=4)
    grid = Grid.around(*place, 25, 1)

    def chances(short):
        monkeypatch.setattr(polar, "_SHORT", short)
        found = AUTO.predict(source, grid).exceedance
        polar._any_way.cache_clear()
        polar._by_turn.cache_clear()
        return found

    assert 0 < np.abs(chances(polar._SHORT) - chances(0)).max() < 0.005


@pytest.mark.parametrize("plane", [(30, 40, 90), (200, 60, -90)])
def test_a_likely_rectangle_is_drawn_as_the_ground_above_it(plane):
    decay = AUTO.decay(Source(60, 179.9, magnitude=7.5, depth_km=10, nodal_plane=plane))
    exact = Footprint([], completed([decay.likely.plane], decay.source.known).surface.projection)
    apart = footprint(decay).polygons.symmetric_difference(exact.polygons)
    assert apart.area < 0.02 * exact.polygons.area


def test_a_draft_keeps_close_to_a_given_rupture():
    trace = [(42.7, 13.3), (42.9, 13), (43.2, 12.9)]
    surface = Source.from_planes([Plane(trace, 50, 0, 15)], magnitude=7).surface
    lon, lat = np.meshgrid(np.linspace(12, 14, 9), np.linspace(44, 42, 9))
    draft = Mesh(lat, lon, 200, 200, is_draft=True)
    exact = surface.distance_km(Sites(draft.lat.ravel(), draft.lon.ravel()))
    assert surface.distance_km(draft).ravel() == pytest.approx(exact, rel=0.03, abs=0.05)


def test_the_draft_the_grid_and_the_sites_agree():
    decay, grid = WORLD.decay(MAULE), Grid.around(MAULE.lat, MAULE.lon, 400, 20)
    lat, lon = np.meshgrid(grid.lats, grid.lons, indexing="ij")
    exact = decay.at(Sites(lat.ravel(), lon.ravel()))
    assert exact.probabilities.sum(axis=1) == pytest.approx(1, abs=1e-5)
    assert decay.at(grid).mean.ravel() == pytest.approx(exact.mean, abs=0.01)
    draft = Mesh(lat, lon, 30, 30, is_draft=True)
    at_pixels = decay.at(Sites(draft.lat.ravel(), draft.lon.ravel())).mean
    assert decay.at(draft).mean.ravel() == pytest.approx(at_pixels, abs=0.08)


def test_the_scenario_tells_draws_and_hands_over_its_rupture():
    scenario = Scenario(ScenarioRequest(MAULE))
    assert "Probably on the plate boundary, about 470 km long" in scenario.decay.notes[1]
    given = scenario.on_likely_rupture
    assert scenario.grid.contains(*np.concatenate(given.surface.grids[0]).T[:2]).all()
    assert (given.mechanism, given.planes[0].rows, given.doubts) == ("interface", (), [])
    assert given.dip == pytest.approx(15, abs=5)
    plain = Scenario(ScenarioRequest(MAULE, variants={"unknown_rupture": "circle"}))
    assert (plain.decay.is_radial, plain.on_likely_rupture) == (True, None)


@pytest.mark.parametrize("name", ["allen2012-rrup", "italy-mw", "central-asia"])
def test_other_models_stay_round(name):
    assert load_model(name).decay(Source(42.8, 13.1, magnitude=7)).is_radial


@pytest.mark.parametrize(
    ("start", "azimuth"),
    [((-36, -75.2), 90), ((35.7, 139), 100), ((51.4, 179.2), 90), ((19.4, -155.3), 120)],
)
def test_no_cliffs_across_trenches_and_180_degrees(start, azimuth):
    def steps(sources):
        return np.diff(
            [AUTO.predict(each, around(each, [0, 90, 180, 270], 5)).mean.mean() for each in sources]
        )

    way = zip(*geodesy.forward(*start, np.full(50, azimuth), 5.0 * np.arange(50)))
    places = [Source(*place, magnitude=7.9) for place in way]
    assert np.abs(steps(places)).max() < 0.25  # even for five kilometres
    middle = places[25]
    larger = steps(replace(middle, magnitude=size) for size in np.arange(5, 9.4, 0.1))
    deeper = steps(replace(middle, magnitude=7, depth_km=km) for km in range(4, 60))
    assert min(larger.min(), -deeper.max()) > -0.1
    assert max(larger.max(), -deeper.min()) < 0.3


@pytest.mark.parametrize("place", [(-36.1, -72.9), (-33, -78)], ids=["on the map", "off it"])
def test_the_stack_of_lattices_sums_a_shape_as_each_cell_would(place):
    departure = Departure.of(*place, WORLD.decay(MAULE).departure)
    grid = Grid(-76, -40, -68, -32, 333, 260)
    total = departures_over(grid, [departure], np.array([0.5]), 5e-4, SILENT)
    cells = geodesy.geocentric_km(np.repeat(grid.lats, grid.columns), np.tile(grid.lons, grid.rows))
    assert np.abs(total.reshape(-1, 12) - 0.5 * departure.at(cells)).max() < 5e-4


def test_hazard_follows_the_likely_ruptures():
    events = pd.DataFrame(
        {"lat": [-36.1, -35], "lon": -72.9, "magnitude": [8.8, 7], "year": [1, 2000]}
    )
    hazard = hazard_of(
        events, HazardRequest("", settings=HazardSettings(), area=(-76, -39, -69, -32))
    )
    grid = replace(hazard.grid, rows=250, columns=250)
    expected = sum(AUTO.predict(source, grid).exceedance for source in hazard.sources) / 2000
    assert 50 * np.abs(hazard.curves(grid).rates - expected).max() < TOLERANCE / 2
    site = grid.lats[60], grid.lons[125]
    assert hazard.curve_of(hazard.history(*site)).rates == pytest.approx(
        expected[60, 125], abs=2e-6
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_round_average_between_steps_is_that_of_the_earthquake_itself(seed):
    rng = np.random.default_rng(seed)
    known = Known(rng.uniform(4, 8.5), np.exp(rng.uniform(0.5, 4.5)), ["", "slab"][seed % 2])

    def by_rupture(km):
        return between_cuts((np.arange(1.5, 12) - 12 + 1.4 * np.log(km + 4)[:, None]) / 0.8)

    table = polar.averaged_over_strikes(known, by_rupture(polar.TO_RUPTURE.values))
    exact = unknown.averaged(by_rupture, known, "rupture")(polar.ROUND_RADII.values)
    assert np.abs(table - exact).max() < 0.008


@pytest.mark.parametrize("source", [MAULE, Source(51.2, 179.5, magnitude=8.7, depth_km=25)])
def test_the_outline_of_a_band_is_the_area_above_it(source):
    decay = WORLD.decay(source)
    above = Footprint([], completed([decay.likely.plane], source.known).surface.projection).polygons
    assert footprint(decay).polygons.symmetric_difference(above).area < 0.02 * above.area


def straight_band(beyond_km=0.0):
    """It runs north in strips of 10 km, from 20 km east at the ground to 50 km east and 40 down."""
    north = 10.0 * np.arange(-polar.STRIPS, polar.STRIPS + 1)
    edges = [np.column_stack(np.broadcast_arrays(north, *edge)) for edge in ((20, 0), (50, 40))]
    return polar.Band(np.array(edges), beyond_km + 0 * north, 1.0)


def test_the_distances_to_a_band_are_those_to_its_plane():
    by_strip = straight_band()._strip_distances_km().reshape(-1, polar.AZIMUTHS, polar.RADII.count)
    km, east, west = polar.RADII.values[:18], polar.AZIMUTHS // 4, 3 * polar.AZIMUTHS // 4
    assert by_strip.min(axis=0)[west, :18] == pytest.approx(km + 20, abs=1e-3)
    above = np.where(km < 20, 20 - km, 0.8 * (km - 20))
    assert by_strip.min(axis=0)[east, :18] == pytest.approx(above, abs=1e-3)
    assert by_strip[-1, 0, 0] == pytest.approx(np.hypot(120, 20), abs=1e-3)


def test_a_rupture_20_km_past_the_end_of_its_fault_is_e_times_less_likely():
    _, after, free = straight_band()._spans()
    hindered = straight_band(20.0 * (np.arange(2 * polar.STRIPS + 1) > polar.STRIPS + 4))._spans()[
        2
    ]
    ratios = hindered / free
    assert ratios / ratios.max() == pytest.approx(np.where(after > 4, 1 / np.e, 1))
