"""An agency's ShakeMap as a forecast."""

import io
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from isoseist.core import (
    Grid,
    InputError,
    Scenario,
    ScenarioRequest,
    Sites,
    estimate_losses,
    read_shakemap,
)
from isoseist.core.geography.population import ESTIMATE
from scipy.stats import norm


@pytest.fixture
def grid(write, made_up):
    return write(made_up.shakemap_grid(), "grid.xml")


def scenario_of(model):
    return Scenario(ScenarioRequest(model.source, model.info.name), model)


@pytest.mark.parametrize("lon", [13.0, 179.6, -179.9])
def test_the_chances_are_those_of_a_rounded_normal(write, made_up, lon):
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("uncertainty.xml", made_up.shakemap_grid("STDMMI", 0.5, lon=lon))
    grid = write(made_up.shakemap_grid(lon=lon), "grid.xml")
    north, east = np.random.default_rng(1).uniform(-1, 1, (2, 200))
    for spread, uncertainty in ((0.8, ""), (0.5, write(zipped.getvalue(), "u.zip"))):
        model = read_shakemap(grid, uncertainty)
        forecast = model.predict(model.source, Sites(42 + north, lon + east))
        expected = norm.sf(6.5, 9 - 3 * abs(north) - 2 * abs(east), spread)
        assert forecast.at_least(7) == pytest.approx(expected, abs=1e-6)
        assert forecast.warnings == model.decay(model.source).warnings
    cells = Grid(lon - 0.5, 41.5, lon + 0.5, 42.5, 7, 5)
    lat, lons = np.meshgrid(cells.lats, cells.lons, indexing="ij")
    at_sites = model.predict(model.source, Sites(lat.ravel(), lons.ravel())).probabilities
    on_grid = model.predict(model.source, cells).probabilities
    assert on_grid.reshape(-1, 12) == pytest.approx(at_sites, abs=1e-3)


def test_beyond_its_edge_it_falls_on_and_says_so(grid):
    model = read_shakemap(grid)
    forecast = model.predict(model.source, Sites([43, 43.01, 44], [13, 13, 13]))
    assert forecast.mean == pytest.approx([6, 5.99, 6 - 1.4 * np.log(2)], abs=0.01)
    assert "ends where the intensity is still VII" in forecast.warnings[0]
    assert "Beyond the edge" in forecast.warnings[1]
    assert scenario_of(model).radius_km <= 85  # a degree of longitude


def test_it_is_stored_whole_and_maps_no_other_earthquake(grid):
    scenario = scenario_of(read_shakemap(grid))
    again = Scenario.from_json(scenario.to_json(scenario.towns()), "it")
    assert again.title == "M 6.3 – Made up"
    assert (again.model.map.mean == scenario.model.map.mean).all()
    assert "ShakeMap by USGS, version 3" in again.decay.notes[0]
    assert "0.8 degrees is assumed" in again.decay.notes[1]
    with pytest.raises(InputError, match="of one earthquake only"):
        again.model.decay(replace(again.request.source, magnitude=7))


def test_a_scenario_shakemap_is_no_real_earthquake(write, made_up):
    assert not read_shakemap(
        write(made_up.shakemap_grid(shakemap_event_type="SCENARIO"))
    ).source.is_real


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[:-2000], "the XML is damaged"),
        (lambda text: text.replace(b"12.0000 43.0000 1.5 4.00\n", b""), "has 1,680 points"),
        (lambda text: text.replace(b"1.5 9.00", b"1.5 nan"), "point 841 is out of its place, or"),
        (lambda text: text.replace(b"13.0000 42.0000", b"42.0000 13.0000"), "point 841"),
        (lambda text: text.replace(b"1.5 9.00", b"1.5 high"), "damaged ShakeMap grid"),
        (lambda text: text.replace(b'nlon="41"', b'nlon="1"'), "damaged ShakeMap grid"),
        (lambda text: text.replace(b'"MMI"', b'"STDMMI"'), "has no MMI"),
        (lambda text: b"lat,lon\n1,2", "is not a ShakeMap grid"),
    ],
)
def test_a_bad_grid_is_refused(write, made_up, spoil, words):
    with pytest.raises(InputError, match=words):
        read_shakemap(write(spoil(made_up.shakemap_grid())))


@pytest.mark.parametrize("other", [{"event_id": "us2"}, {"lat": 42.2}, {"side": 21}])
def test_the_uncertainty_of_another_map_is_refused(grid, write, made_up, other):
    with pytest.raises(InputError, match="not of the same ShakeMap"):
        read_shakemap(grid, write(made_up.shakemap_grid("STDMMI", 0.5, **other)))


def test_loma_prieta(data):
    path = data / "formats/shakemap/loma-prieta-grid.xml"
    lon, lat, *_, mmi = np.loadtxt(path, skiprows=16, comments="<", usecols=range(5)).T
    model = read_shakemap(path)
    is_inner = mmi > 3.5  # where the ends of the scale do not pull the mean
    forecast = model.predict(model.source, Sites(lat[is_inner], lon[is_inner]))
    assert forecast.mean == pytest.approx(mmi[is_inner], abs=0.01)
    people = ESTIMATE.residents(model.map.grid)
    plain_sum = people.population @ model.predict(model.source, people).at_least(7)
    assert estimate_losses(scenario_of(model)).at_least(7) == pytest.approx(plain_sum, rel=0.05)
