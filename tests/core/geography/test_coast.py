import numpy as np
import pytest
from isoseist.core import Grid
from isoseist.core.geography.coast import coast_about
from isoseist.core.geography.frame import Frame
from isoseist.core.geography.gazetteer import towns_in
from isoseist.core.geography.population import is_land
from shapely.geometry import LineString, Point


def flat(centre, lat, lon):
    return 1000 * Frame(*centre).local(np.column_stack([lat, lon]))[:, ::-1]


@pytest.mark.parametrize("centre", [(40.73, 13.9), (37.65, 15.12), (43.94, 12.45)])
def test_no_town_stands_in_the_sea(centre):
    """Ischia, Etna and San Marino. A harbour town's position may be on its quay."""
    coast, towns = coast_about(*centre, 25), towns_in(Grid.around(*centre, 20, 1))
    offshore_m = [coast.land.distance(Point(xy)) for xy in flat(centre, towns.lat, towns.lon)]
    assert len(towns) > 10
    assert max(offshore_m) < 150
    assert coast.land.area + coast.sea.area == pytest.approx(50e3**2)


def test_ischia_has_its_area():
    land = coast_about(40.73, 13.9, 12).land
    (island,) = (part for part in land.geoms if part.contains(Point(0, 0)))
    assert island.area / 1e6 == pytest.approx(46.3, rel=0.1)  # a shore 100 m out adds 8%


@pytest.mark.parametrize("half_side_km", [40, 1500])
def test_land_runs_on_across_180(half_side_km):
    centre = 67.0, 179.9
    coast = coast_about(*centre, half_side_km)
    across = LineString(flat(centre, [67.1, 67.1], [179.8, -179.8]))
    assert coast.land.contains(across)
    assert not coast.shores.intersects(across)


@pytest.mark.parametrize(("lat", "lon", "half_km"), [(61, -150, 1200), (62.4, 4.7, 386)])
def test_thinned_fjords_do_not_turn_the_sea_into_land(lat, lon, half_km):
    """The estimate of people has a mask of the land, from another source."""
    points = np.random.default_rng(1).uniform(-half_km, half_km, (3000, 2))
    share = is_land(*Frame(lat, lon).geographic(points).T).mean()
    land = coast_about(lat, lon, half_km).land
    assert land.area / (2000 * half_km) ** 2 == pytest.approx(share, abs=0.04)


def test_the_open_sea_a_continent_and_a_pole():
    assert coast_about(-40, -130, 50).land.is_empty
    assert coast_about(24, 5, 50).sea.is_empty
    assert coast_about(46.5, 10.4, 50).borders.length > 100e3
    assert coast_about(89, 0, 200) is None


def times_inside(shape, points):
    """By the even-odd rule for each part, as a map draws it."""
    total = np.zeros(len(points), dtype=int)
    for part in shape.geoms:
        rings = [np.array(ring.coords) for ring in (part.exterior, *part.interiors)]
        near = ((points > rings[0].min(axis=0)) & (points < rings[0].max(axis=0))).all(axis=1)
        if near.any():
            (x0, y0), (x1, y1) = (np.vstack([r[ends] for r in rings]).T for ends in ENDS)
            x, y = points[near].T[..., None]
            is_left = (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0)
            total[near] += (((y0 > y) != (y1 > y)) & (is_left == (y1 > y0))).sum(axis=1) % 2
    return total


ENDS = slice(None, -1), slice(1, None)


@pytest.mark.parametrize("centre", [(37.5, 25), (61.8, 28.5), (14, 121), (-50, -74.5), (46, -82)])
def test_among_islands_and_lakes_every_spot_is_land_or_sea_and_not_both(centre):
    coast = coast_about(*centre, 120)
    points = np.random.default_rng(0).uniform(-119e3, 119e3, (600, 2))
    land, sea = (times_inside(shape, points) for shape in (coast.land, coast.sea))
    assert land.any() and sea.any()
    assert (land + sea == 1).all()
    assert coast.land.is_valid and coast.sea.is_valid
