import numpy as np
import pytest
from isoseist.core import Grid, InputError, Sites
from isoseist.core.geography import geodesy
from isoseist.core.geography.mesh import Mesh


@pytest.mark.parametrize(("lat", "lon"), [(43, 13), (-38, 179.9), (0, 0), (88, -100), (-70, -179)])
def test_fast_distances_match_geodesics(lat, lon):
    grid = Grid.around(lat, lon, 700, 20)
    lons, lats = np.meshgrid(grid.lons, grid.lats)
    sites = Sites(lats.ravel(), lons.ravel())
    assert grid.distance_km(lat, lon).ravel() == pytest.approx(
        sites.distance_km(lat, lon), abs=0.02
    )
    for fast, exact in zip(grid.offsets_km(lat, lon, 40), sites.offsets_km(lat, lon, 40)):
        assert fast.ravel() == pytest.approx(exact, abs=0.03)


def test_a_mesh_matches_geodesics_across_180():
    grid = Grid(178, -19, 182, -16, 120, 90)
    lon, lat = np.meshgrid(np.linspace(178, 182, 33), np.linspace(-16, -19, 33))
    mesh = Mesh(lat, geodesy.unwrap(lon), 90, 120)
    assert mesh.distance_km(-17, 179.5) == pytest.approx(grid.distance_km(-17, 179.5), abs=0.02)
    for ours, exact in zip(mesh.offsets_km(-17, 179.5, 70), grid.offsets_km(-17, 179.5, 70)):
        assert ours == pytest.approx(exact, abs=0.02)


def test_grids():
    assert Grid(179, 0, -179, 1, 2, 1).lons.tolist() == [179.5, 180.5]
    assert Grid(10, 41, 16, 45, 3, 2).lats.tolist() == [44, 42]
    with pytest.raises(InputError, match="limit"):
        Grid.around(43, 13, 1000, 0.01)
    with pytest.raises(InputError, match="no area"):
        Grid(10, 45, 16, 41, 3, 2)


@pytest.mark.parametrize("farthest_km", [1800, 12_000])
def test_an_arc_in_single_precision_is_that_in_double(farthest_km):
    squared = np.linspace(0, farthest_km / 2, 1000) ** 2
    single = geodesy.arc_km(squared.astype(np.float32), 40)
    assert single == pytest.approx(geodesy.arc_km(squared, 40), rel=1e-6)
