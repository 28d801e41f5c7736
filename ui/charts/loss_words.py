"""The people shaken and the chances of deaths, in words for a terminal, a panel or a sheet."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.impact.deaths import ALERT_NAMES, Deaths
from ...core.impact.losses import Losses
from ...core.intensity import DAMAGING, roman
from ...core.support.language import grouped, tr, tr_message
from .palette import INK, percent, roughly

# Each level's fill, and the colour of text on it. They differ in lightness too.
ALERT_COLOURS = {
    "green": ("#9fd8a4", INK),
    "yellow": ("#ffe14d", INK),
    "orange": ("#f28c1b", INK),
    "red": ("#b5121b", "#ffffff"),
}
FEW = 10  # a count below this is not given
_WORTH_A_ROW = 0.01  # of those at the damaging degree or more, for a degree that has no zone
_WORTH_SAYING = 0.05  # the least chance of a worse toll that the sentence gives


def alert_words(losses: Losses) -> str:
    return tr("{level} alert", level=tr_message(ALERT_NAMES[losses.alert]))


def people_count(people: float) -> str:
    return "0" if people < 0.5 else f"<{FEW}" if people < FEW else roughly(people)


def people_by_degree(losses: Losses, degrees: Sequence[int]) -> list[str]:
    """Return the counts for a legend, whose highest degree takes in those above it."""
    return [
        tr("not counted")
        if degree < losses.lowest
        else people_count(
            losses.at_least(degree) if degree == max(degrees) else losses.expected[degree - 1]
        )
        for degree in degrees
    ]


def highest_felt(losses: Losses) -> int:
    """Return the highest degree that enough people would feel for a legend to list it."""
    least = max(FEW, _WORTH_A_ROW * losses.at_least(losses.threshold))
    return max((k for k, n in enumerate(losses.expected, start=1) if n >= least), default=1)


def deaths_sentence(deaths: Deaths) -> str:
    """Return the decade of the median, and the worst toll whose chance is not remote."""
    chances = deaths.chances
    likely = deaths.toll_reached(0.5)
    worst = deaths.toll_reached(_WORTH_SAYING)
    if not worst:
        return tr("Deaths are very unlikely.")
    values = {"worst": grouped(worst), "risk": percent(chances[worst])}
    if not likely and worst == 1:
        return tr("Probably nobody dies, but the chance of deaths is {risk}.", risk=values["risk"])
    if not likely:
        return tr(
            "Probably nobody dies, but the chance of {worst} or more deaths is {risk}.", **values
        )
    if worst == likely:
        return tr("The chance of {worst} deaths or more is {risk}.", **values)
    return tr(
        "The middle estimate is {low} to {high} deaths, but the chance of {worst} or more is "
        "{risk}.",
        low=grouped(likely),
        high=grouped(10 * likely),
        **values,
    )


def toll_chances(deaths: Deaths) -> list[tuple[str, float]]:
    """Return a label, such as "100+", and the chance for each toll."""
    return [(f"{grouped(toll)}+", chance) for toll, chance in deaths.chances.items()]


def people_sentence(losses: Losses, is_real: bool = False) -> str:
    """Return one count, of the whole shaken area, with its range."""
    shaking = tr("shaking of {degree} or more", degree=roman(losses.threshold))
    if losses.threshold >= DAMAGING:
        shaking = tr("damaging shaking ({degree} or more)", degree=roman(losses.threshold))
    people = losses.at_least(losses.threshold)
    low, high = losses.people_range
    if high < FEW and is_real:
        return tr("Probably hardly anyone felt {shaking}.", shaking=shaking)
    if high < FEW:
        return tr("Hardly anyone would feel {shaking}.", shaking=shaking)
    values = {
        "people": roughly(max(round(people), 1)),
        "shaking": shaking,
        "low": roughly(round(low)),
        "high": roughly(high),
    }
    if is_real:
        return tr(
            "An estimated {people} people felt {shaking}; it could be {low} to {high}.", **values
        )
    return tr("About {people} people would feel {shaking}; it could be {low} to {high}.", **values)


def losses_summary(losses: Losses, is_real: bool = False) -> list[str]:
    """Return the lines for a terminal or a log."""
    return [
        f"{alert_words(losses)}. {deaths_sentence(losses.deaths)}",
        people_sentence(losses, is_real),
    ]
