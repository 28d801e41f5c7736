"""Numerical kernels against closed forms. A mutation run showed that no other test held these."""

import numpy as np
import pytest
from isoseist.core import Scenario, ScenarioRequest, Source, estimate_impact, read_exposure
from isoseist.core.geography import geodesy
from isoseist.core.geography.grid import Grid
from isoseist.core.hazard import tiling
from isoseist.core.models.correlation import Correlation, positions
from isoseist.core.models.ordered_probit.model import lg_distance
from isoseist.core.models.spatial_probit import ordinal_curve, ordinal_curve_fit, score_posterior
from isoseist.core.models.spatial_probit.residual_field import score_limits
from isoseist.core.models.spatial_probit.score_posterior import ScorePosterior
from isoseist.core.ruptures.completion import Known
from isoseist.core.ruptures.facets import _bends
from isoseist.core.ruptures.surface import Surface
from isoseist.core.ruptures.unknown import typical_distance_km
from isoseist.core.support.progress import SILENT
from scipy import stats

CORRELATION = Correlation(0.3, 0.2, 0.1, 40, 2, 500)


def test_a_tiled_sum_of_smooth_hills_is_the_plain_sum():
    grid, lat, lon = Grid(10, 40, 14, 43, 300, 270), np.array([41.0, 44]), np.array([11.0, 9])

    def hill(squared_km):
        return 1 / (1 + squared_km / 60**2)

    def add_up(_, squared, starts):
        sums = np.add.reduceat(hill(squared), starts, axis=1)
        return list(np.repeat(sums.T[..., None], 12, axis=2))

    total = tiling.tiled_sum(
        grid, lat, lon, np.arange(2), lambda km: np.full(2, 8 * km), add_up, SILENT
    )
    cells = geodesy.geocentric_km(np.repeat(grid.lats, grid.columns), np.tile(grid.lons, grid.rows))
    apart = cells[:, :, None] - geodesy.geocentric_km(lat, lon)[:, None]
    assert total[:, 0] == pytest.approx(hill((apart**2).sum(axis=0)).sum(axis=1), abs=2e-4)
    assert tiling.step_km(grid, 32) == pytest.approx(4 * 111.05 / 90, rel=1e-3)


def test_interpolation_starts_where_the_error_of_a_cubic_is_small_enough():
    km, step = np.linspace(0, 700, 14001), 10.0
    values = np.stack([np.exp(-km / 20), 1 - km / 700])[..., None]
    # Midway between nodes, a cubic is out by 3/128 of step⁴ times the fourth derivative.
    from_km = 20 * np.log(3 / 128 * (step / 20) ** 4 / 2e-5)
    found = tiling.smooth_from_km(values, km, step, np.full(2, 2e-5))
    assert found == pytest.approx([from_km + step, 3 * step], abs=1.5)


def test_the_correlation_of_two_sites():
    places = positions(np.array([30.0, 0]), np.array([0.0, 40]), 500)
    event = 0.3 * np.exp(-np.log(50 / 40) / 2 - (50 / 500) ** 2)
    expected = event + 0.2 * np.exp(-50 / 40) + 0.1 * np.exp(-50 / 5)
    assert CORRELATION.between(places, places)[0, 1] == pytest.approx(expected)


def test_a_value_between_degrees_has_the_stretch_of_one_degree_about_it():
    cuts = np.tile(np.arange(1.0, 12) ** 2, (2, 1))
    low, high = score_limits(cuts, np.array([5, 5.25]))
    assert (low.tolist(), high.tolist()) == ([16, 18.25], [25, 27.75])


def test_reports_far_apart_each_give_the_moments_of_a_truncated_normal():
    places = positions(np.array([-2000.0, 2000]), np.zeros(2), 500)
    low, high = np.array([0.2, -1.6]), np.array([1.3, -0.4])
    mean, spread = ScorePosterior.of(CORRELATION, places, low, high, SILENT).at(places)
    # By quadrature, since scipy's truncnorm needs a function that Wine lacks.
    scores, shared = np.linspace(low, high, 4001), 0.6
    density = stats.norm.pdf(scores)
    first, second = (np.average(scores**power, 0, density) for power in (1, 2))
    assert mean == pytest.approx(shared * first, abs=0.006)
    assert spread**2 == pytest.approx(1 - shared**2 * (1 - second + first**2), abs=0.004)


def test_a_report_is_wild_once_four_in_five_like_it_would_be():
    def is_wild(mass):
        limits = stats.norm.isf([mass]), np.array([9.0])
        return ScorePosterior.of(CORRELATION, np.zeros((1, 3)), *limits, SILENT).is_wild[0]

    border = 0.02 / 12 / 0.98 / 4  # at which one in five such reports is true
    assert (is_wild(0.9 * border), is_wild(1.1 * border)) == (True, False)


def curve(by_i0):
    parameters = np.random.default_rng(0).uniform(0.05, 0.1, sum(ordinal_curve.PARTS.values()))
    parameters[ordinal_curve.SLICES["widths"]] = 1
    return ordinal_curve.OrdinalCurve(by_i0, 1.0, (5.0, 9.0), (2.0, 54.0), parameters)


def test_the_anomaly_acts_through_four_hats_between_the_nearest_and_farthest_data():
    km, slices = np.array([1.0, 2, 6, 18, 54, 99]), ordinal_curve.SLICES
    terms, _ = curve(False).terms(np.full(6, 7.0), np.full(6, 0.5), np.zeros(6), km)
    assert terms[:, slices["anomaly"]] == pytest.approx(0.5 * np.eye(4)[[0, 0, 1, 2, 3, 3]])


def test_the_degrees_about_i0_have_an_extra_width():
    own = curve(True)
    extra = np.diff(own.cuts[8] - own.cuts[0])  # of the degrees II to XI
    assert extra[5:8] == pytest.approx(own.parameters[ordinal_curve.SLICES["widths_about_i0"]])


def test_the_fitted_likelihood_is_that_of_the_forecast_with_half_degrees_split():
    own, km = curve(True), np.array([3.0, 20])
    about = np.array([7.0, 7.5]), np.full(2, 0.3), np.full(2, -0.2), km, np.array([6.5, 7])
    data = ordinal_curve_fit.CurveData(np.arange(2), *about)
    seven, eight = (
        np.diff(stats.norm.cdf(own.standard_cuts(i0, 0.3, -0.2, km)), prepend=0) + 1e-4
        for i0 in (7, 8)
    )
    expected = -np.log(seven[0, 5:7]).mean() - np.log((seven[1, 6] + eight[1, 6]) / 2)
    assert ordinal_curve_fit._likelihood(own, data)(own.parameters)[0] == pytest.approx(expected)


def test_the_ordered_probit_levels_off_as_allen_et_al_do():
    assert 10 ** lg_distance("rupture", np.zeros(1), 7, 10) == pytest.approx(1 + 0.813 * np.e**2)


def test_a_length_gives_its_magnitude_back():
    assert Known().sized_by(48.978).magnitude == pytest.approx(7)  # Wells & Coppersmith (1994)


def test_only_the_rows_at_which_a_surface_bends_are_kept():
    line = np.array([[5, 5, 0], [5, 6, 1], [5, 7, 2], [5, 7, 6], [5, 7, 9]], dtype=float)
    assert _bends(np.stack([line, line + np.array([20, 0, 0])], axis=1)) == [0, 2, 4]


def test_a_surface_has_its_middle_halfway_across():
    corners = [[[0, 0, 0], [0, 0.1, 0], [0, 1, 0]], [[-0.2, 0, 9], [-0.2, 0.1, 9], [-0.2, 1, 9]]]
    surface = Surface([corners])
    assert (surface.lat, surface.lon) == pytest.approx((-0.1, 0.5), abs=1e-3)


@pytest.mark.parametrize("dip", [90, 30])
def test_above_a_buried_rupture_of_unknown_strike_its_top_edge_is_nearest(dip):
    known = Known(7, 10, "reverse", dip, top_km=9)
    expected = np.hypot(9, 1 / np.tan(np.radians(dip)))
    assert typical_distance_km(known, "rupture", np.zeros(1)) == pytest.approx(expected, abs=0.01)


def test_the_share_of_unusable_buildings(write):
    exposure = read_exposure(write("lat,lon,class,buildings\n42.36,13.4,A,400\n"))
    impact = estimate_impact(Scenario(ScenarioRequest(Source(42.35, 13.38, 9), "italy")), exposure)
    table = impact.by_group(np.zeros(1, dtype=int))
    assert table["unusable_share"][0] == pytest.approx(table["unusable"][0] / 400, abs=1e-7)


def test_many_reports_are_learnt_as_the_full_sweeps_would_learn_them(monkeypatch):
    rng = np.random.default_rng(3)
    places = positions(*rng.uniform(-150, 150, (2, 600)), 500)
    covariance = CORRELATION.between(places, places) + CORRELATION.nugget * np.eye(600)
    low = np.floor(np.linalg.cholesky(covariance) @ rng.normal(size=600))
    low[:10] += 6  # wild ones

    def learnt():
        return ScorePosterior.of(CORRELATION, places, low, low + 1, SILENT)

    quick = learnt()
    monkeypatch.setattr(score_posterior, "_MOST_EXACT_SPOTS", 600)
    full = learnt()
    assert np.abs(np.subtract(quick.at(places), full.at(places))).max() < 0.004
    assert quick.is_wild.tolist() == full.is_wild.tolist()
    left = np.diag(full.covariance(places)) + CORRELATION.nugget
    assert full.at(places)[1] ** 2 == pytest.approx(left, abs=1e-4)
