"""The size, the overall line and the place of a rupture."""

import pytest
from isoseist.core import Source, load_model
from isoseist.core.geography.sites import Sites


@pytest.mark.parametrize("mechanism", ["", "reverse", "normal"])
@pytest.mark.parametrize(
    "setting, length_km",
    # Strasser et al. (2010), tables 1 and 2, at M 8.
    [("interface", 10 ** (-2.477 + 0.585 * 8)), ("slab", 10 ** (-2.350 + 0.562 * 8))],
)
def test_a_subduction_setting_sizes_the_rupture(mechanism, setting, length_km):
    about = {"magnitude": 8, "depth_km": 40, "setting": setting}
    source = Source(-35, -72, strike=10, mechanism=mechanism, **about)
    assert source.rupture.length_km == pytest.approx(length_km)
    for model in map(load_model, ("world", "allen2012-rrup")):
        with_rake, without = (
            model.predict(Source(-35, -72, mechanism=each, **about), Sites(-34, -71)).probabilities
            for each in (mechanism, "")
        )
        assert with_rake == pytest.approx(without)
