import numpy as np
import pytest
from isoseist.core import Forecast, Grid, Measure, Sites, Source, built_in_names, load_model


def test_summaries_follow_their_definitions():
    probabilities = np.random.default_rng(4).dirichlet(np.full(12, 0.3), 200)
    forecast = Forecast(probabilities)
    for row, p in enumerate(probabilities):
        for q in (0.1, 0.5, 0.7):
            assert forecast.at_probability(q)[row] == max(
                k for k in range(1, 13) if p[k - 1 :].sum() >= q
            )
            assert forecast.not_exceeded(q)[row] == min(k for k in range(1, 13) if p[:k].sum() >= q)
        assert forecast.at_least(7)[row] == pytest.approx(p[6:].sum())
        assert p[forecast.mode[row] - 1] == p.max()


def test_the_mode_does_not_depend_on_the_order_in_memory():
    chances = np.random.default_rng(5).integers(0, 4, (300, 12)) / 20  # with many ties
    lowest_of_the_highest = [list(row).index(max(row)) + 1 for row in chances]
    for order in "CF":
        assert Forecast(np.array(chances, order=order)).mode.tolist() == lowest_of_the_highest


def test_an_exact_half_counts_both_ways():
    forecast = Forecast(np.array([[0, 0, 0, 0, 0, 0, 0.5, 0.5, 0, 0, 0, 0]]))
    assert (forecast.median[0], forecast.not_exceeded(0.5)[0], forecast.mode[0]) == (8, 7, 7)


def test_measures_name_their_columns():
    measures = [Measure("at-least", "VI"), Measure("not-exceeded", probability=0.7), Measure()]
    assert [measure.column for measure in measures] == ["at_least_6", "not_exceeded_70", "mode"]


@pytest.mark.parametrize("name", built_in_names())
@pytest.mark.parametrize("radius_km", [3, 30, 600])
@pytest.mark.parametrize("rupture", [{}, {"strike": 140, "length_km": 45}])
def test_grids_are_within_two_thousandths_of_exact(name, radius_km, rupture):
    source = Source(43.02, 12.879, 9, magnitude=6.1, depth_km=10, **rupture)
    grid, model = Grid.around(43.03, 12.87, radius_km, radius_km / 30), load_model(name)
    lon, lat = np.meshgrid(grid.lons, grid.lats)
    fast, exact = (
        model.predict(source, grid),
        model.predict(source, Sites(lat.ravel(), lon.ravel())),
    )
    assert fast.probabilities.shape == (60, 60, 12)
    assert np.abs(fast.probabilities.reshape(-1, 12) - exact.probabilities).max() < 0.002
    assert exact.probabilities.sum(axis=1) == pytest.approx(1)
    assert exact.probabilities.min() >= 0
