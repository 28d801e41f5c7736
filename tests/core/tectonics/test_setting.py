"""Settings and plate boundaries, against what is known of well-studied places."""

from dataclasses import replace

import numpy as np
import pytest
from isoseist.core import Scenario, ScenarioRequest, Source, load_model, settings_of
from isoseist.core.ruptures.nodal_planes import other_plane
from isoseist.core.tectonics.earth import FOLDER, earth
from isoseist.core.tectonics.setting import chances_by_name


def chances(source):
    return chances_by_name(settings_of(source))


@pytest.mark.parametrize(
    ("source", "name"),
    [
        (Source(-36.1, -72.9, None, 8.8, 25), "interface"),  # Maule, 2010
        (Source(45, -124.5, None, 9), "interface"),  # Cascadia, which has no tensors
        (Source(25.2, 63, None, 8.2), "interface"),  # Makran, 1945
        (Source(51.3, 180, None, 8.5), "interface"),  # the Aleutians
        (Source(18.55, -98.5, None, 7.1, 48), "slab"),  # Puebla, 2017
        (Source(45.7, 26.6, None, 7.4), "slab"),  # Vrancea
        (Source(34.6, 135, None, 6.9, 16), "active"),  # Kobe, 1995
        (Source(38.1, 23.6, None, 6), "active"),  # Athens, 1999
        (Source(37.9, -77.9, None, 5.8), "stable"),  # Virginia, 2011
        (Source(19.4, -155.3, None, 5), "volcano"),  # Kilauea
    ],
)
def test_the_likeliest_setting_and_that_a_given_one_wins(source, name):
    assert next(iter(chances(source))) == name
    assert sum(chances(source).values()) == pytest.approx(1)
    for given in ("active", "stable", "interface", "slab", "volcano"):
        assert chances(replace(source, setting=given)) == {given: pytest.approx(1)}


def test_with_no_depth_the_likely_one_is_taken():
    assert settings_of(Source(38.3, 142.4, None, 9))[0].depth_km == pytest.approx(
        29, abs=6
    )  # Tohoku
    assert settings_of(Source(45.7, 26.6, None, 7.4))[0].depth_km == pytest.approx(120, abs=30)


def test_a_mechanism_tells_for_or_against_the_plate_boundary():
    source = Source(-36.1, -72.9, None, 6.5, 20)
    plain, thrust = chances(source), chances(replace(source, nodal_plane=(15, 18, 100)))
    assert thrust["interface"] > plain["interface"] > 0.3
    assert "interface" not in chances(replace(source, mechanism="normal"))


def test_a_given_setting_outranks_a_volcanos_model():
    auto, etna = load_model("auto"), Source(37.7, 15.05, magnitude=4.5)
    assert auto.choice(replace(etna, setting="active")).name == "italy-mw"
    assert auto.choice(replace(etna, magnitude=6.2, setting="volcano")).name == "etna"


def test_tohokus_tensor_has_its_published_planes_and_is_left_out_with_its_sequence():
    tensors = earth().tensors
    row = int(tensors.magnitude.argmax())
    planes = sorted(tensors.planes[row].tolist(), key=lambda plane: plane[1])
    assert np.ravel(planes) == pytest.approx([203, 10, 88, 25, 80, 90], abs=1)
    assert other_plane(planes[0]) == pytest.approx(planes[1], abs=1)
    assert tensors.on_interface[row]
    days = earth().without_sequence("2011-03-11").tensors.day
    assert np.abs(days - tensors.day[row]).min() > 700


def test_the_data_are_small_and_each_zone_has_some_tens_of_numbers():
    assert sum(path.stat().st_size for path in FOLDER.iterdir()) < 2e6
    assert max(zone.line.size + zone.profile.size for zone in earth().zones.zones) < 100


@pytest.mark.parametrize(
    ("source", "is_possible"),
    [
        (Source(-36.1, -72.9, None, 8.8, 25), True),
        (Source(40.85, 28.8, None, 7.4), True),  # the Sea of Marmara
        (Source(-36.1, -72.9, None, 6), False),
        (Source(-18, -178, None, 8, 560), False),
        (Source(28.2, 84.7, None, 7.8), False),  # Nepal
    ],
)
def test_a_tsunami_is_named_where_it_is_possible(source, is_possible):
    for model in ("auto", "allen2012"):
        warnings = Scenario(ScenarioRequest(source, model)).warnings
        assert any("tsunami" in text for text in warnings) == is_possible
