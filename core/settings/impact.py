"""The assumptions of a damage estimate."""

from __future__ import annotations

from dataclasses import dataclass

from .options import Settings, option


@dataclass(frozen=True, eq=False, repr=False)
class ImpactSettings(Settings):
    """The assumptions of a damage estimate.

    `options()` gives the label, the meaning and the limits of each field.
    """

    shares: str = option(
        "",
        "Shares of the classes",
        "For buildings with no class, such as A=0.2; B=0.5; C=0.3.",
    )
    grades: str = option(
        "binomial",
        "Spread of the grades",
        "How buildings scatter about their mean grade of damage.",
        choices={"binomial": "Binomial", "beta": "Beta"},
        advanced=True,
    )
    fields: int = option(
        1000,
        "Simulated fields",
        "The ranges come from this many earthquakes drawn from the model.",
        low=100,
        high=20_000,
        advanced=True,
    )
    seed: int = option(1, "Seed", "The same seed gives the same ranges.", advanced=True)
    time: str = option(
        "night",
        "Time of day",
        "Whose casualties are counted: the occupants by night, or those by day.",
        choices={"night": "By night", "day": "By day"},
    )
