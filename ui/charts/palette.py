"""The colours and words for degrees, probabilities and differences, defined once."""

from __future__ import annotations

from typing import NamedTuple

from ...core.intensity import roman
from ...core.support.language import grouped, tr, tr_message, written
from ...core.support.messages import Message

# From V, ShakeMap's familiar hues, going on to purple. Its blues below that would look like sea.
# Each is darker than the last, so that the order holds in grey and for the colour-blind.
DEGREE_COLOURS = (
    "#fcfcfc", "#f7f8f1", "#f0f5e5", "#e4f1d6", "#cfe9bb", "#edd04a",
    "#f5a228", "#ec6c17", "#d6261a", "#9e0c12", "#5e107c", "#2c0748",
)  # fmt: skip

# A few words for each degree. They hold roughly for MCS, MSK-64, EMS-98 and MMI alike.
DEGREE_WORDS = (
    Message("Not felt"),
    Message("Noticed by very few, at rest"),
    Message("Felt faintly by a few indoors"),
    Message("Felt by many; windows rattle"),
    Message("Wakes sleepers; objects shift"),
    Message("Frightens many; plaster cracks"),
    Message("Walls crack; chimneys fall"),
    Message("Serious damage; some collapses"),
    Message("Many weak buildings collapse"),
    Message("Many ordinary buildings collapse"),
    Message("Most buildings collapse"),
    Message("Nearly everything is destroyed"),
)

INK = "#1d232b"
MUTED = "#56606b"
RULE = "#c5cad1"
WARNING = "#a8390a"
SERIES = ("#2a7ab9", "#e07b00", "#2e9b62", "#cc3b52", "#8d66c4", "#8a6d4b", "#d36fb4", "#6f7b87")


class Step(NamedTuple):
    """One class of a legend: the values above the previous step's `upper`, up to this one's."""

    upper: float
    colour: str
    words: str

    @property
    def label(self) -> str:
        return tr_message(self.words)


PROBABILITY_STEPS = (
    Step(0.01, "#00ffffff", Message("under 1%")),
    Step(0.05, "#fde7df", Message("1 to 5%")),
    Step(0.10, "#fcc5c0", Message("5 to 10%")),
    Step(0.25, "#fa9fb5", Message("10 to 25%")),
    Step(0.50, "#f0609e", Message("25 to 50%")),
    Step(0.75, "#c51b8a", Message("50 to 75%")),
    Step(0.90, "#8a0179", Message("75 to 90%")),
    Step(float("inf"), "#49006a", Message("over 90%")),
)

RETURN_PERIOD_STEPS = (
    Step(50, "#49006a", Message("under 50 years")),
    Step(100, "#8a0179", Message("50 to 100")),
    Step(200, "#c51b8a", Message("100 to 200")),
    Step(475, "#f0609e", Message("200 to 475")),
    Step(975, "#fa9fb5", Message("475 to 975")),
    Step(2475, "#fcc5c0", Message("975 to 2,475")),
    Step(10_000, "#fde7df", Message("2,475 to 10,000")),
    Step(float("inf"), "#00ffffff", Message("over 10,000 years")),
)

# The share of the buildings that are unusable, in one earthquake and in an average year.
DAMAGE_STEPS = (
    Step(0.01, "#fff7e6", Message("under 1%")),
    Step(0.05, "#fedf9b", Message("1 to 5%")),
    Step(0.10, "#feb24c", Message("5 to 10%")),
    Step(0.25, "#f2701d", Message("10 to 25%")),
    Step(0.50, "#c22d12", Message("25 to 50%")),
    Step(float("inf"), "#670b0b", Message("over 50%")),
)
YEARLY_DAMAGE_STEPS = tuple(
    map(
        Step,
        (1e-4, 3e-4, 1e-3, 3e-3, 1e-2, float("inf")),
        (step.colour for step in DAMAGE_STEPS),
        (
            Message("under 0.01%"),
            Message("0.01 to 0.03%"),
            Message("0.03 to 0.1%"),
            Message("0.1 to 0.3%"),
            Message("0.3 to 1%"),
            Message("over 1%"),
        ),
    )
)

DIFFERENCE_STEPS = (
    Step(-2.25, "#2166ac", Message("over 2 degrees lower")),
    Step(-1.25, "#67a9cf", Message("1½ to 2 lower")),
    Step(-0.25, "#c6dfee", Message("½ to 1 lower")),
    Step(0.25, "#f7f7f7", Message("the same")),
    Step(1.25, "#fdd0b5", Message("½ to 1 higher")),
    Step(2.25, "#ef8a62", Message("1½ to 2 higher")),
    Step(float("inf"), "#b2182b", Message("over 2 degrees higher")),
)


def _diverging(uppers: tuple[float, ...], words: tuple[str, ...]) -> tuple[Step, ...]:
    """Other classes in the colours of `DIFFERENCE_STEPS`."""
    return tuple(map(Step, uppers, (step.colour for step in DIFFERENCE_STEPS), words))


WHOLE_DIFFERENCE_STEPS = _diverging(
    tuple(step.upper for step in DIFFERENCE_STEPS),
    (
        Message("3 or more degrees lower"),
        Message("2 lower"),
        Message("1 lower"),
        Message("the same"),
        Message("1 higher"),
        Message("2 higher"),
        Message("3 or more degrees higher"),
    ),
)

PROBABILITY_DIFFERENCE_STEPS = _diverging(
    (-0.3, -0.15, -0.02, 0.02, 0.15, 0.3, float("inf")),
    (
        Message("over 30 points lower"),
        Message("15 to 30 lower"),
        Message("2 to 15 lower"),
        Message("within 2 points"),
        Message("2 to 15 higher"),
        Message("15 to 30 higher"),
        Message("over 30 points higher"),
    ),
)

ANOMALY_STEPS = _diverging(
    (-1, -0.5, -0.2, 0.2, 0.5, 1, float("inf")),
    (
        Message("over 1 degree weaker"),
        Message("0.5 to 1 weaker"),
        Message("0.2 to 0.5 weaker"),
        Message("within 0.2"),
        Message("0.2 to 0.5 stronger"),
        Message("0.5 to 1 stronger"),
        Message("over 1 degree stronger"),
    ),
)


def degree_colour(degree: int) -> str:
    return DEGREE_COLOURS[degree - 1]


def ink_on_degree(degree: int) -> str:
    """The colour of text that stands on a degree's colour."""
    return "#ffffff" if degree >= 9 else INK


def degree_span(low: int, high: int) -> str:
    """Return a range in words. A dash would read as one uncertain degree, such as VII-VIII."""
    if low == high:
        return roman(int(low))
    return tr("{low} to {high}", low=roman(int(low)), high=roman(int(high)))


def percent(probability: float) -> str:
    """A probability that never reads as certain or impossible merely through rounding."""
    if probability < 0.005:
        return "<1%"
    return ">99%" if probability >= 0.995 else f"{probability:.0%}"


def roughly(count: float) -> str:
    """To two figures, which is as much as a forecast knows."""
    return grouped(float(f"{count:.2g}"))


def years_text(years: float) -> str:
    """A return period to two figures. No catalogue tells very long ones apart."""
    if years > 10_000:
        return f">{grouped(10_000)}"
    return written(years, ".2g") if years < 10 else roughly(years)


def class_colour(letter: str) -> str:
    return SERIES[(ord(letter) - ord("A")) % 7] if letter else "#b4bac1"
