import pytest
from isoseist.core import InputError, Source
from isoseist.core.source import rupture_length_km


def test_tips_and_strike_describe_the_same_rupture():
    source = Source(-17, 179.95, 9, strike=75, length_km=60)
    first, second = source.rupture.tips
    assert second[1] < -179
    again = Source.from_tips(first, second, i0=9).rupture
    assert (again.lat, again.lon, again.strike, again.length_km) == pytest.approx(
        (-17, 179.95, 75, 60)
    )


@pytest.mark.parametrize(("magnitude", "length_km"), [(6, 12.589), (7, 48.978)])
def test_wells_and_coppersmith(magnitude, length_km):
    rupture = Source(0, 0, magnitude=magnitude, strike=0).rupture
    assert rupture.length_km == pytest.approx(length_km, abs=1e-3)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"lat": 95}, "Latitude 95"),
        ({"lon": float("nan")}, "Longitude"),
        ({"i0": 13}, "I0"),
        ({"i0": None}, "no size"),
        ({"length_km": 5}, "no strike"),
        ({"magnitude": 12}, "Magnitude"),
        ({"tips": ((1, 1), (1, 1))}, "coincide"),
        ({"i0": "NF"}, "not a degree"),
    ],
)
def test_impossible_sources(values, message):
    with pytest.raises(InputError, match=message):
        Source(**{"lat": 43, "lon": 13, "i0": 9, **values})


def test_a_ruptures_length_is_wells_and_coppersmiths():
    assert rupture_length_km(7) == pytest.approx(10 ** (0.59 * 7 - 2.44))
