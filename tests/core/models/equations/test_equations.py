import numpy as np
import pytest
from isoseist.core import FitRequest, InputError, Source, fit_model, load_model, simulate
from scipy import stats

DISTANCES_KM = np.array([0.0, 10, 50, 150])


@pytest.mark.parametrize(
    ("name", "size", "depth_km", "means"),
    [
        ("kovesligethy", ("i0", 9), 10, [9, 8.538, 6.771, 5.103]),
        ("carletti2003", ("i0", 9), 10, [7.965, 7.721, 5.776, 3.720]),
        ("albarello2004", ("i0", 9), 10, [7.658, 7.306, 5.939, 4.581]),
        ("pasolini2008", ("i0", 9), None, [9.169, 8.063, 6.125, 4.130]),
        ("pasolini2008", ("magnitude", 6), None, [8.898, 7.792, 5.854, 3.859]),
        ("bindi2011", ("magnitude", 6), 15, [6.603, 6.448, 5.495, 4.322]),
        ("ullah2015", ("magnitude", 6), 15, [6.983, 6.767, 5.509, 4.228]),
        ("allen2012", ("magnitude", 6), 15, [6.7726, 6.5395, 5.1040, 3.7063]),
    ],
)
def test_check_values(name, size, depth_km, means):
    model = load_model(name)
    source = Source(43, 13, depth_km=depth_km, **dict([size]))
    sigma = model.sigma(size[0], DISTANCES_KM, depth_km or 1)
    at_least_7 = model.decay(source).by_distance(DISTANCES_KM).at_least(7)
    assert 6.5 + sigma * stats.norm.ppf(at_least_7) == pytest.approx(means, abs=6e-4)


def test_sigmas():
    allen = load_model("allen2012").sigma("magnitude", DISTANCES_KM, 15)
    assert allen == pytest.approx([1.0789, 1.0484, 0.8797, 0.8283], abs=1e-4)
    carletti = load_model("carletti2003").decay(Source(43, 13, 9)).by_distance(DISTANCES_KM)
    assert carletti.at_least(7)[2] == pytest.approx(0.2432, abs=1e-4)
    assert all(
        "No sigma is published" in load_model(n).info.source for n in ("kovesligethy", "ullah2015")
    )


def test_the_etna_law():
    mean = load_model("etna-law").mean("i0", 9, np.array([0.0, 1, 5, 20]), 1)
    assert 9 - mean == pytest.approx([0, 1.010, 2.587, 3.946], abs=5e-4)


def test_inputs_are_declared_and_assumptions_told():
    bindi = load_model("bindi2011")
    assert bindi.inputs == {"magnitude", "depth"}
    with pytest.raises(InputError, match="needs a magnitude"):
        bindi.decay(Source(42, 75, 9))
    decay = bindi.decay(Source(42, 75, magnitude=8.6, strike=10))
    assert "15 km" in decay.notes[0]
    assert ["Magnitude 8.6" in decay.warnings[0], "rupture is not used" in decay.warnings[1]] == [
        True,
        True,
    ]
    both = Source(43, 13, 9, magnitude=5)
    by_magnitude = load_model("pasolini2008").varied(size="magnitude").decay(both)
    assert by_magnitude.by_distance(DISTANCES_KM).mode[0] == 6


@pytest.mark.parametrize(
    ("name", "law", "reach_km"),
    [("etna-law", "logarithmic", 25), ("kovesligethy", "spreading", 80)],
)
def test_least_squares_recovers_a_law(name, law, reach_km):
    truth = load_model(name)
    observations = simulate(
        truth, [Source(37.7, 15.1, 9)], 20_000, reach_km, np.random.default_rng(15)
    )
    fitted = fit_model(observations, FitRequest("least-squares", {"law": law})).model
    at = np.linspace(1, reach_km, 9)
    assert fitted.mean("i0", 9, at, 10) == pytest.approx(truth.mean("i0", 9, at, 10), abs=0.06)
    rounded = np.hypot(truth.coefficients["i0"]["sigma"], 12**-0.5)
    assert fitted.coefficients["i0"]["sigma"] == pytest.approx(rounded, abs=0.03)


@pytest.mark.parametrize(("magnitude", "km"), [(6, 0.0), (7.5, 10), (7.5, 100)])
def test_allen_by_the_distance_to_the_rupture(magnitude, km):
    """The equation of Allen, Wald & Worden (2012), which saturates near a large rupture."""
    near_km = 1 + 0.813 * np.exp(magnitude - 5)
    expected = 3.95 + 0.913 * magnitude - 1.107 * np.log(np.hypot(km, near_km))
    mean = load_model("allen2012-rrup").mean("magnitude", magnitude, np.array([km]), 10)
    assert mean == pytest.approx([expected])
