import numpy as np
import pytest
from isoseist.core import InputError
from isoseist.core.intensity import ROMAN, degree_weights, parse_intensity, read_intensity, roman


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("7", 7),
        ("VII", 7),
        (" vii ", 7),
        ("7.5", 7.5),
        ("7,5", 7.5),
        ("7-8", 7.5),
        ("VII?", 7),
        ("VII–VIII", 7.5),
        ("VII/VIII", 7.5),
        ("vii - viii", 7.5),
        ("Ⅶ", 7),
        ("4.3", 4.3),
        ("XII", 12),
    ],
)
def test_ways_to_write_a_degree(text, value):
    assert read_intensity(text) == (value, "")


@pytest.mark.parametrize("text", ["NF", "f", "HD", "D", "C", "0", "-1", "", "VI-VIII", "n/a"])
def test_codes_and_placeholders_are_no_degrees(text):
    reading = read_intensity(text)
    assert np.isnan(reading.value)
    assert reading.reason


@pytest.mark.parametrize(
    "text", ["VIIII", "13", "0.5", "8-7", "12-13", "seven", "1e9", "(1.0)", "7.5.1.2"]
)
def test_nonsense_is_refused_with_a_remedy(text):
    with pytest.raises(InputError, match="Write I to XII"):
        read_intensity(text)


@pytest.mark.parametrize("text", ["08-Jul", "7-ago", "Aug-07", "2024-07-08", "7/8/2024", "45481"])
def test_a_range_turned_into_a_date_is_recognised(text):
    with pytest.raises(InputError, match="turned into a date"):
        read_intensity(text)


def test_any_spelling_of_any_half_degree_reads_back():
    rng = np.random.default_rng(1)
    for _ in range(2000):
        low, is_range = int(rng.integers(1, 12)), bool(rng.integers(2))
        ends = [low, low + 1][: 1 + is_range]
        words = [ROMAN[k - 1] for k in ends] if rng.integers(2) else map(str, ends)
        text = rng.choice(["-", "–", "—", "/", " - "]).join(words) + rng.choice(["", "?", " "])
        text = rng.choice([str.lower, str.upper])(rng.choice(["", " ", "\u00a0"]) + text)
        assert parse_intensity(text) == low + is_range / 2
        assert parse_intensity(roman(low + is_range / 2)) == low + is_range / 2


def test_random_text_gives_a_degree_a_reason_or_a_message():
    rng = np.random.default_rng(2)
    letters = list("IVX0123456789-/.,? eF²٣")
    for _ in range(5000):
        text = "".join(rng.choice(letters, rng.integers(0, 7)))
        try:
            value, reason = read_intensity(text)
        except InputError as error:
            assert text in str(error)
        else:
            assert (1 <= value <= 12) != bool(reason)


def test_half_degrees_are_split_in_proportion():
    assert degree_weights(7.5)[6:8].tolist() == [0.5, 0.5]
    assert degree_weights(4.3)[3:5] == pytest.approx([0.7, 0.3])
    rules = ("floor", "ceiling", "round")
    assert [degree_weights(6.5, rule).argmax() + 1 for rule in rules] == [6, 7, 6]
