"""The people shaken and the chances of deaths, in words for a terminal, a panel or a sheet."""

from __future__ import annotations

from ...core.impact.deaths import ALERT_NAMES, TOLLS, Deaths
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
_WORTH_SAYING = 0.05  # the least chance of a worse toll that the sentence gives


def alert_words(losses: Losses) -> str:
    return tr("{level} alert", level=tr_message(ALERT_NAMES[losses.alert]))


def people_count(people: float) -> str:
    return "0" if people < 0.5 else f"<{FEW}" if people < FEW else roughly(people)


def deaths_sentence(deaths: Deaths) -> str:
    """Return the greatest toll that is more likely than not, and the worst that is not remote."""
    chances = deaths.chances
    likely = max((toll for toll in TOLLS if chances[toll] >= 0.5), default=0)
    worst = max((toll for toll in TOLLS if chances[toll] >= _WORTH_SAYING), default=0)
    values = {"likely": grouped(likely), "worst": grouped(worst)}
    values.update(chance=percent(chances.get(likely, 0)), risk=percent(chances.get(worst, 0)))
    if not worst:
        return tr("Deaths are very unlikely.")
    if not likely:
        if worst == 1:
            return tr("Deaths are possible, with a chance of {risk}.", risk=values["risk"])
        return tr(
            "Deaths are possible: the chance of any is {chance}, and of {worst} or more {risk}.",
            chance=percent(chances[1]),
            worst=values["worst"],
            risk=values["risk"],
        )
    first = tr("Deaths are likely ({chance}).", chance=values["chance"])
    if likely > 1:
        first = tr(
            "{likely} deaths or more are likely ({chance}).",
            likely=values["likely"],
            chance=values["chance"],
        )
    if worst == likely:
        return first
    then = tr(
        "The chance of {worst} or more is {risk}.", worst=values["worst"], risk=values["risk"]
    )
    return f"{first} {then}"


def toll_chances(deaths: Deaths) -> list[tuple[str, float]]:
    """Return a label, such as "100+", and the chance for each toll."""
    return [(f"{grouped(toll)}+", chance) for toll, chance in deaths.chances.items()]


def people_sentence(losses: Losses) -> str:
    """Return one count, of the whole shaken area, with its range."""
    shaking = tr("shaking of {degree} or more", degree=roman(losses.threshold))
    if losses.threshold >= DAMAGING:
        shaking = tr("damaging shaking ({degree} or more)", degree=roman(losses.threshold))
    people, (low, high) = losses.at_least(losses.threshold), losses.people_range
    if high < FEW:
        return tr("Hardly anyone would feel {shaking}.", shaking=shaking)
    return tr(
        "About {people} people would feel {shaking}; it could be {low} to {high}.",
        people=roughly(max(round(people), 1)),
        shaking=shaking,
        low=roughly(round(low)),
        high=roughly(high),
    )


def losses_summary(losses: Losses) -> list[str]:
    """Return the lines for a terminal or a log."""
    return [
        f"{alert_words(losses)}. {deaths_sentence(losses.deaths)}",
        people_sentence(losses),
    ]
