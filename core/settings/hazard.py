"""The assumptions of a hazard map."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..support.errors import InputError
from ..support.messages import labels
from .options import Settings, option

SUGGESTED = "auto"  # in place of years of completeness
REPLAYED = "catalogue"
FITTED = "gutenberg-richter"
RECURRENCES = labels(
    {REPLAYED: "Only the catalogue's earthquakes", FITTED: "Gutenberg-Richter law (recommended)"}
)
COMPLETE_BY = labels({"i0": "I0", "magnitude": "Magnitude"})


@dataclass(frozen=True, eq=False, repr=False)
class HazardSettings(Settings):
    """The assumptions of a hazard map.

    `options()` gives the label, the meaning and the limits of each field.
    """

    start: int | None = option(
        None, "First year", "Default: the catalogue's first.", int, low=-9999, high=9999
    )
    end: int | None = option(
        None,
        "Last year",
        "It is included. Default: the catalogue's last.",
        int,
        low=-9999,
        high=9999,
    )
    years: float = option(
        50.0,
        "Exposure time",
        "The probabilities are for this span.",
        low=0.01,
        high=1e5,
        unit="years",
    )
    probability: float = option(
        0.1,
        "Probability",
        "The map shows the highest degree that has this probability within the exposure time.",
        low=0.001,
        high=0.999,
    )
    complete: str = option(
        "",
        "Complete since",
        "The year from which each size and larger ones are complete, such as VII=1700; IX=1300. "
        "Smaller earthquakes are left out. With auto, the catalogue suggests the years.",
    )
    complete_by: str = option(
        "i0", "Sizes are", "The size in which completeness is given.", choices=COMPLETE_BY
    )
    decluster: bool = option(
        False,
        "Remove foreshocks and aftershocks",
        "Keep the largest earthquake in each window of Gardner & Knopoff (1974).",
    )
    smoothing_km: float = option(
        0.0,
        "Smoothing",
        "Spread each epicentre as a Gaussian with this standard deviation. With 0, a recurrence "
        "law takes the smoothing that best forecasts the catalogue's later earthquakes.",
        high=200,
        unit="km",
    )
    cell: float | None = option(
        None,
        "Cell size",
        "Default: to suit the area.",
        float,
        low=0.01,
        high=500,
        unit="km",
        advanced=True,
    )
    margin_km: float | None = option(
        None,
        "Margin",
        "Leave out earthquakes farther than this from the mapped area. Default: 300 km for a "
        "recurrence law, and otherwise none is left out.",
        float,
        low=1,
        high=20_000,
        unit="km",
        advanced=True,
    )
    observed_km: float = option(
        2.0,
        "Reach of an observation",
        "An observed intensity replaces the forecast within this distance.",
        low=0.01,
        high=20,
        unit="km",
        advanced=True,
    )
    exact: bool = option(
        False,
        "Plain sum",
        "Call the model for every earthquake and cell. It is far slower.",
        advanced=True,
    )

    recurrence: str = option(
        REPLAYED,
        "Recurrence",
        "A law that is fitted to the catalogue also foresees earthquakes that are larger than any "
        "seen, or in new places. Without it, the catalogue's own earthquakes recur, and no others.",
        choices=RECURRENCES,
    )
    max_magnitude: float | None = option(
        None,
        "Largest magnitude",
        "Where the law ends, or the most that a fault with a slip rate can host. Default: the "
        "usual one of the tectonic setting, and never below the largest seen.",
        float,
        low=4,
        high=10,
    )

    @property
    def return_years(self) -> float:
        """The mean time between two shakings that have the `probability` within the `years`."""
        return -self.years / math.log1p(-self.probability)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.start is not None and self.end is not None and self.start > self.end:
            raise InputError(
                "The first year, {start}, is after the last, {end}.",
                "Swap them.",
                start=self.start,
                end=self.end,
            )
