import numpy as np
import pytest
from isoseist.core.models.cuts import between_cuts, cuts_above
from scipy import stats


@pytest.mark.parametrize(("kind", "tolerance"), [(np.float64, 1e-12), (np.float32, 1e-4)])
def test_the_degrees_are_those_of_the_normal_distribution(kind, tolerance):
    cuts = np.sort(np.random.default_rng(1).normal(0, 4, (5000, 11)), axis=1)
    cuts[0, 0], cuts[0, -1] = -np.inf, np.inf
    expected = np.diff(stats.norm.cdf(cuts), prepend=0, append=1)
    found = between_cuts(cuts.astype(kind))
    assert np.abs(found - expected).max() < tolerance
    assert np.abs(found.sum(axis=1) - 1).max() < 1e-6


@pytest.mark.parametrize(("kind", "tolerance"), [(np.float64, 1e-12), (np.float32, 4e-4)])
def test_a_cut_is_that_of_the_normal_distribution(kind, tolerance):
    chances = stats.norm.sf(np.random.default_rng(2).uniform(-5, 7.5, (11, 5000))).astype(kind).T
    assert np.abs(cuts_above(chances) - stats.norm.isf(chances.astype(float))).max() < tolerance
    assert cuts_above(np.array([0, 1], dtype=kind)) == pytest.approx([7.94, -7.94], abs=0.01)
