"""The deaths in the user's buildings, beside those that are forecast from people alone."""

from __future__ import annotations

from ..support.messages import Message, sentences
from .deaths import ALERT_NAMES, TOLLS
from .losses import Losses

_AT_ODDS = 3.0  # the factor between two medians from which their difference is explained
_PART = 0.5  # buildings that hold less than this share of the people are only a part


def two_tolls(losses: Losses, deaths: float, occupants_shaken: float) -> Message:
    """Return how the two estimates compare, and why they differ if they do.

    Args:
        losses: Those of the whole shaken area.
        deaths: The median in the buildings.
        occupants_shaken: Their occupants who are expected at `losses.threshold` or more.
    """
    whole = losses.deaths.quantile(0.5)
    chances = losses.deaths.chances
    toll = max(TOLLS[0], losses.deaths.toll_reached(0.5))
    share = min(occupants_shaken / max(losses.at_least(losses.threshold), 1), 1)
    beside = Message(
        "From people alone, the alert for the whole shaken area is {level}: the chance that "
        "{toll:,} or more die is {chance:.0%}. These buildings hold {share} of the "
        "people in the strongest shaking.",
        level=ALERT_NAMES[losses.alert],
        toll=toll,
        chance=min(chances[toll], 0.99),
        share=Message("under 1%") if share < 0.005 else Message("about {share:.0%}", share=share),
    )
    if deaths + 1 > _AT_ODDS * (whole + 1):
        why = Message(
            "Their toll is the higher. It takes everyone to be indoors, and these buildings may "
            "be weaker than the country's past earthquakes suggest."
        )
    elif _AT_ODDS * (deaths + 1) >= whole + 1:
        why = Message("The two estimates agree, within their errors.")
    elif share < _PART and _AT_ODDS * (deaths + 1) >= share * whole:
        why = Message("Their toll is the lower, since it leaves out everyone else.")
    else:
        why = Message(
            "Their toll is the lower, even for their share. These buildings may be stronger than "
            "the country's past earthquakes suggest, or the rates of casualties may be too low."
        )
    return sentences(beside, why)
