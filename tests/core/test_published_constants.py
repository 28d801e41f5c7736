"""Constants that come from a paper or from the manual, each written out again here."""

from dataclasses import fields

import numpy as np
import pytest
from isoseist.core import DamageTable
from isoseist.core.hazard.declustering import windows
from isoseist.core.models.world.curve import fading
from isoseist.core.models.world.curve_fit import WorldData
from isoseist.core.ruptures.scaling import SCALINGS, mechanism_of_rake
from scipy import stats


@pytest.mark.parametrize("number", range(6))
def test_the_classes_have_the_indices_of_giovinazzi_and_lagomarsino(number):
    index, degrees = 0.9 - 0.16 * number, np.arange(5, 13)
    mean = 2.5 * (1 + np.tanh((degrees + 6.25 * index - 13.1) / 2.3))
    table = DamageTable.read()
    assert table.chances()[4:, number] @ np.arange(6) == pytest.approx(mean)
    assert table.chances()[:4, number, 0].tolist() == [1] * 4
    r = 8 * (0.007 * mean**3 - 0.0525 * mean**2 + 0.2875 * mean)
    below = stats.beta.cdf(np.arange(7), r[:, None], 8 - r[:, None], scale=6)
    assert table.chances("beta")[4:, number] == pytest.approx(np.diff(below))


def test_the_consequences_are_those_of_plinivs_and_of_dolce_et_al():
    unusable, homeless, injured, deaths = DamageTable.read().rates.T.tolist()
    assert unusable == homeless == [0, 0, 0, 0.6, 1, 1]
    assert (injured, deaths) == ([0, 0, 0, 0, 0.05, 0.3], [0, 0, 0, 0, 0.01, 0.1])


@pytest.mark.parametrize(
    ("mechanism", "length", "scatter", "width", "dip"),
    [
        # Wells & Coppersmith (1994), table 2A, with the dips of Kaklamanos et al. (2011)
        ("", (-2.44, 0.59), 0.16, (-1.01, 0.32), 90),
        ("strike-slip", (-2.57, 0.62), 0.15, (-0.76, 0.27), 90),
        ("normal", (-1.88, 0.50), 0.17, (-1.14, 0.35), 50),
        ("reverse", (-2.42, 0.58), 0.16, (-1.61, 0.41), 40),
        # Strasser et al. (2010), table 1
        ("interface", (-2.477, 0.585), 0.18, (-0.882, 0.351), 15),
        ("slab", (-2.350, 0.562), 0.146, (-1.058, 0.356), 90),
    ],
)
def test_ruptures_have_their_published_sizes(mechanism, length, scatter, width, dip):
    scaling = SCALINGS[mechanism]
    for magnitude in (6, 8):
        for law, (a, b) in ((scaling.length, length), (scaling.width, width)):
            assert np.log10(law.km(magnitude)) == pytest.approx(a + b * magnitude)
    assert np.log10(scaling.length.km(7, 1) / scaling.length.km(7)) == pytest.approx(scatter)
    assert scaling.dip == dip


def test_slip_within_30_degrees_of_the_horizontal_is_strike_slip():
    rakes = {"strike-slip": (29, -29, 151, -151, 340), "reverse": (31, 149), "normal": (-31, 270)}
    for mechanism, own in rakes.items():
        assert set(map(mechanism_of_rake, own)) == {mechanism}


def test_the_windows_follow_the_table_of_gardner_and_knopoff():
    km, days = windows(np.array([3.0, 4, 5, 6, 7, 8]))
    assert km == pytest.approx([22.5, 30, 40, 54, 70, 94], rel=0.02)
    assert days == pytest.approx([11.5, 42, 155, 510, 915, 985], rel=0.08)


@pytest.mark.parametrize(("magnitude", "km"), [(3.5, 200), (5, 300), (7.5, 600), (9, 900)])
def test_the_world_model_loses_two_degrees_for_each_reach_beyond_its_data(magnitude, km):
    assert fading(magnitude, km * np.array([0, 1, 1.5, 3])) == pytest.approx([0, 0, 1, 4])


def test_the_world_model_loses_a_degree_for_each_unit_below_magnitude_three():
    assert fading(2, np.array([0, 40, 80])) == pytest.approx([1, 1, 3])


def test_the_points_of_a_field_count_as_if_three_tenths_of_their_error_were_shared():
    sizes = [1, 5, 80]
    field = np.repeat(range(3), sizes)
    data = WorldData(field, *[field] * (len(fields(WorldData)) - 1))
    # The information in the mean of n points with one correlation is 1' C^-1 1.
    worth = [np.linalg.inv(0.7 * np.eye(n) + 0.3).sum() for n in sizes]
    assert np.bincount(field, data.weights) == pytest.approx(1.5 * np.array(worth))
