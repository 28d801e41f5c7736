import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from isoseist.core import (
    HazardRequest,
    HazardSettings,
    InputError,
    Sites,
    hazard_of_sources,
    load_hazard,
    load_model,
    prepare_hazard,
    read_source_model,
)
from isoseist.core.geography.grid import Grid
from isoseist.core.hazard.folder import write_tables
from isoseist.core.hazard.sources.summing import RELATIVE_TOLERANCE
from isoseist.core.hazard.sources.tiles import covered_cells, tiles_of
from isoseist.core.seismicity import RuptureStyle, SeismicSource
from isoseist.core.support.progress import Cancelled, Progress
from scipy.special import ndtr

KINDS = "point", "multi-point", "area", "simple-fault", "complex-fault", "characteristic-fault"
AREA = 21.0, 37.2, 23.0, 38.8


def study(sources, model="allen2012-rrup", area=AREA, **settings):
    return hazard_of_sources(sources, HazardRequest("", model, HazardSettings(**settings), area))


@pytest.fixture
def sources(source_models):
    return lambda kind: read_source_model(source_models / f"{kind}.xml").sources


def test_a_point_source_has_its_closed_form():
    style = RuptureStyle([(1, 0, 90, 0)], [(1, 10)], 0, 20, "PointMSR", 1)
    magnitudes, rates = np.array([5.0, 6.0, 7.0]), np.array([0.1, 0.01, 0.001])
    hazard = study([SeismicSource("P", "active", magnitudes, rates, style, [(38, 22)])], cell=0.8)
    grid = hazard.grid
    km = np.hypot(grid.distance_km(38, 22), 10)[..., None, None]
    # Allen, Wald & Worden (2012), by the distance to the rupture.
    near = 1 + 0.813 * np.exp(magnitudes[:, None] - 5)
    mean = 3.95 + 0.913 * magnitudes[:, None] - 1.107 * np.log(np.hypot(km, near))
    sigma = 0.72 + 0.23 / (1 + (km / 44.7) ** 2)
    true = rates @ ndtr((mean - np.arange(0.5, 12)) / sigma)
    counts = (true > 1e-5) & (np.arange(12) > 0)
    assert np.abs(hazard.curves(grid).rates[counts] / true[counts] - 1).max() < 0.01


@pytest.mark.parametrize("model", ["allen2012-rrup", "allen2012"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_source_gives_the_hazard_of_openquake(source_models, sources, kind, model):
    theirs = json.loads((source_models / "openquake.json").read_text())
    true = np.array(theirs["chances_in_a_year"][f"{kind}.xml"][model])
    curves = study(sources(kind), model, years=1).curves(Sites(theirs["lat"], theirs["lon"]))
    ours = curves.exceedance[:, np.subtract(theirs["degrees"], 1)]
    assert (true > 1e-4).sum() > 30
    assert ours[true > 1e-4] == pytest.approx(true[true > 1e-4], rel=0.05)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "complex-fault"])
def test_a_large_grid_stays_within_the_tolerance_of_the_plain_sum(sources, kind):
    hazard = study(sources(kind), "auto", (20, 36.4, 24, 39.6), cell=1.7)
    grid = hazard.grid
    rows, columns = np.random.default_rng(1).normal(104, [[10] * 20 + [30] * 20] * 2).astype(int)
    sites = Sites(grid.lats[rows], grid.lons[columns])
    plain = study(sources(kind), "auto", exact=True).curves(sites).rates
    fast = hazard.curves(grid).rates[rows, columns]
    assert grid.size > 40_000
    assert fast[plain > 1e-5] == pytest.approx(plain[plain > 1e-5], rel=RELATIVE_TOLERANCE)


@pytest.mark.parametrize("model", ["auto", "italy", "italy-beta-binomial", "central-asia"])
def test_a_fault_that_breaks_whole_is_its_scenario_times_its_rate(sources, model):
    (fault,) = sources("characteristic-fault")
    hazard = study([replace(fault, sizes=[6.9], rates=[0.01])], model)
    site = Sites(38.6, 22.33)
    earthquake = hazard.disaggregate(38.6, 22.33).controlling(5)
    if "surface" not in load_model(model).inputs:
        earthquake = earthquake.without_rupture()
    true = 0.01 * load_model(model).predict(earthquake, site).exceedance
    assert hazard.curves(site).rates == pytest.approx(true, rel=0.03, abs=2e-5)


def test_tiles_keep_the_rate_and_cells_keep_the_area(sources):
    (area,) = sources("area")
    tiles = tiles_of(area, 20)
    assert len(tiles) > 9
    assert sum(tile.rates for tile in tiles) == pytest.approx(area.rates)
    triangle = np.array([[0, 0], [30, 0], [0, 60.0], [0, 0]])
    places, shares = covered_cells([triangle], 2.0)
    assert shares @ places == pytest.approx([10, 20], abs=0.03)


def test_an_area_across_180_degrees_is_like_any_other(sources):
    (area,) = sources("area")
    moved = replace(area, outline=[[ring + np.array([0, 158]) for ring in area.outline[0]]])
    there = study([moved], area=(179, 37, -179, 39)).curves(Sites([38, 38.3], [179.9, -179.8]))
    here = study([area]).curves(Sites([38, 38.3], [21.9, 22.2]))
    assert there.rates[:, :10] == pytest.approx(here.rates[:, :10], rel=0.002)


def test_disaggregation_names_what_makes_each_degree():
    style = RuptureStyle([(1, 0, 90, 0)], [(1, 10)], 0, 20, "PointMSR", 1)
    small = SeismicSource("Small and near", "active", [4.6], [0.1], style, [(38.1, 22)])
    large = SeismicSource("Large and far", "active", [8.1], [0.005], style, [(38.5, 22)])
    hazard = study([small, large])
    found, site = hazard.disaggregate(38, 22), Sites(38, 22)
    assert found.curve.rates == pytest.approx(hazard.curves(site).rates[0], rel=0.01)
    alone = study([large]).curves(site).rates[0, 8]
    top = found.by_source(9).iloc[0]
    assert top["source"] == "Large and far"
    assert top["share"] == pytest.approx(alone / found.curve.rates[8], rel=0.01)
    assert (top["size"], top["distance_km"]) == pytest.approx((8.1, np.hypot(55.5, 10)), abs=0.1)
    assert found.by_size_and_distance(9).loc[50, 8.0] == pytest.approx(top["share"])
    assert (found.controlling(9).magnitude, found.controlling(9).lat) == (8.1, 38.5)
    assert found.controlling(5).name == "Small and near"
    assert found.controlling(5, "Large and far").magnitude == 8.1
    with pytest.raises(InputError, match="No source brings"):
        hazard.disaggregate(-38, 22).controlling(5)


@pytest.mark.parametrize("kind", ["area", "simple-fault"])
def test_the_controlling_rupture_lies_at_the_distance_of_its_bin(sources, kind):
    found = study(sources(kind)).disaggregate(38.5, 22.4)
    from_km, size = found.by_size_and_distance(7).stack().idxmax()
    earthquake = found.controlling(7)
    assert size <= earthquake.magnitude < size + 0.5
    assert from_km - 0.2 <= earthquake.surface.distance_km(Sites(38.5, 22.4))[0] < 1.7 * from_km


def test_another_executor_gives_the_same_numbers_and_cancel_stops(sources):
    class Pickling(ThreadPoolExecutor):
        def submit(self, job, item, progress):
            return super().submit(job, pickle.loads(pickle.dumps(item)), progress)

    hazard = study([*sources("area"), *sources("simple-fault"), *sources("point")], cell=20)
    with Pickling(1) as executor:
        there = hazard.curves(hazard.grid, executor=executor).rates
    assert (there == hazard.curves(hazard.grid).rates).all()
    with pytest.raises(Cancelled):
        hazard.curves(hazard.grid, Progress(is_cancelled=lambda: True))


def test_the_margin_leaves_out_far_sources(sources):
    with pytest.raises(InputError, match="No source lies within the margin"):
        study(sources("area"), area=(10, 37, 11, 38), margin_km=200)
    inside = study(sources("area"), area=(21.9, 37.9, 21.91, 37.91), margin_km=1)
    assert inside.curves(Grid(21.9, 37.9, 21.91, 37.91, 1, 1)).rates[0, 0, 6] > 0.01


@pytest.mark.parametrize("kind", ["multi-point", "area", "simple-fault"])
def test_a_folder_opens_without_its_source_model(source_models, write, tmp_path, kind):
    path = write((source_models / f"{kind}.xml").read_text(), "model.xml")
    hazard, _, _ = prepare_hazard(HazardRequest(str(path), area=AREA))
    sites = prepare_hazard(HazardRequest(str(path), area=(21.7, 38.2, 21.8, 38.3))).sites
    curves = hazard.at_sites(sites)
    write_tables(hazard, sites, curves, tmp_path)
    path.unlink()
    again = load_hazard(tmp_path)
    assert (again.at_sites(sites).rates == curves.rates).all()
    assert again.summary == hazard.summary
