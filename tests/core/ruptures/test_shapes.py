"""The size, the overall line and the place of a rupture."""

import numpy as np
import pytest
from isoseist.core import Source, load_model
from isoseist.core.formats.sources import read_source
from isoseist.core.geography.geodesy import unwrap
from isoseist.core.geography.sites import Sites
from isoseist.core.ruptures.plane import Plane, best_line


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


def _planar(west, east, hypocentre):
    corners = "".join(
        f'<{name} lon="{lon}" lat="{lat}" depth="{km}"/>'
        for name, lon, lat, km in (
            ("topLeft", east, 51, 5),
            ("topRight", west, 51, 5),
            ("bottomLeft", east, 51.4, 30),
            ("bottomRight", west, 51.4, 30),
        )
    )
    return (
        "<nrml><singlePlaneRupture><magnitude>7.4</magnitude><rake>90</rake>"
        f'<hypocenter lat="51.3" lon="{hypocentre}" depth="9"/>'
        f"<planarSurface>{corners}</planarSurface></singlePlaneRupture></nrml>"
    )


def _simple(west, east, hypocentre):
    return (
        "<nrml><simpleFaultRupture><magnitude>7.4</magnitude><rake>90</rake>"
        f'<hypocenter lat="51.3" lon="{hypocentre}" depth="9"/><simpleFaultGeometry>'
        f"<LineString><posList>{east} 51 {west} 51.2</posList></LineString><dip>40</dip>"
        "<upperSeismoDepth>2</upperSeismoDepth><lowerSeismoDepth>30</lowerSeismoDepth>"
        "</simpleFaultGeometry></simpleFaultRupture></nrml>"
    )


@pytest.mark.parametrize("text", [_planar, _simple])
@pytest.mark.parametrize("middle", [179.7, 179.9, -179.9, -179.7])
def test_a_rupture_is_the_same_across_180_degrees(write, text, middle):
    def forecast(lon):
        edges = unwrap(np.array([lon - 0.5, lon + 0.5, lon]))
        source = read_source(write(text(*edges), "rupture.xml")).source
        sites = Sites([50.5, 52, 51], unwrap(lon + np.array([-1, 0, 1])))
        return load_model("allen2012-rrup").predict(source, sites).probabilities

    assert forecast(middle) == pytest.approx(forecast(20), abs=1e-4)


@pytest.mark.parametrize("count", [2, 3])
def test_stacked_planes_have_the_line_of_their_outline(count):
    def plane(top, bottom):
        return Plane(rows=[[(39 - k / 60, lon, k) for lon in (20, 20.7)] for k in (top, bottom)])

    depths_km = np.linspace(1, 25, count + 1)
    stacked = best_line([plane(*pair) for pair in zip(depths_km, depths_km[1:])])
    whole = best_line([plane(1, 25)])
    assert (stacked.strike, stacked.length_km) == pytest.approx((90, whole.length_km), abs=0.3)
    assert (stacked.lat, stacked.lon) == pytest.approx((whole.lat, whole.lon), abs=0.005)
