"""The chances of deaths from shaking, from the people at each mean degree of the forecast.

The logarithm of the deaths is normal, and a draw under one half is no death. Its mean is

    intercept + slope * ln(sum over means m of people_m * exp(growth * (m - 8))) + national term.

The national term is averaged over the countries that are shaken, by their shares of that sum.
`tools/build_deaths.py` fits the numbers, and docs/methods.md gives their record.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from ..geography.countries import FOLDER
from ..scenarios.shaken import MEAN_DEGREES
from ..support.arrays import FloatArray
from ..support.messages import labels

FILE = FOLDER / "deaths.json"
TOLLS = (1, 10, 100, 1000, 10_000)
# The levels are those of the USGS's PAGER. Each begins at so many deaths.
ALERT_FROM = {"green": 0, "yellow": 1, "orange": 100, "red": 1000}
ALERT_NAMES = labels({"green": "Green", "yellow": "Yellow", "orange": "Orange", "red": "Red"})
_IS_HARMFUL = MEAN_DEGREES >= 3  # nobody is taken to die where the mean is weaker
_NOBODY = 1e-6  # added to the sum, so that it has a logarithm


@dataclass(frozen=True)
class Deaths:
    """ln(deaths) has this `mean` and `deviation`. At most the `exposed` people can die."""

    mean: float
    deviation: float
    exposed: float

    def at_least(self, toll: float) -> float:
        """Return the chance of so many deaths or more."""
        chance = ndtr((self.mean - np.log(toll - 0.5)) / self.deviation)
        return float(chance * min(self.exposed / toll, 1))

    @property
    def chances(self) -> dict[int, float]:
        """The chance of at least each of the `TOLLS`."""
        return {toll: self.at_least(toll) for toll in TOLLS}

    def toll_reached(self, chance: float) -> int:
        """Return the greatest of the `TOLLS` that has this chance or more, or 0 if none has."""
        return max((toll for toll in TOLLS if self.at_least(toll) >= chance), default=0)

    @property
    def alert(self) -> str:
        """The highest level that is reached with an even chance or more."""
        likely = self.toll_reached(0.5)
        return [level for level, toll in ALERT_FROM.items() if toll <= likely][-1]

    def quantile(self, probability: float) -> float:
        """Return the deaths that are not exceeded with this probability."""
        return float(min(np.exp(self.mean + self.deviation * ndtri(probability)), self.exposed))


def weighted_people(by_degree: FloatArray, growth: float) -> FloatArray:
    """Return the people at VIII who would be as much at risk. The degrees are on the last axis."""
    return by_degree @ (np.exp(growth * (MEAN_DEGREES - 8)) * _IS_HARMFUL) + _NOBODY


@dataclass(frozen=True)
class DeathModel:
    """`national` has, by ISO code, each country's term and the standard deviation of that."""

    growth: float
    intercept: float
    slope: float
    deviation: float
    national: Mapping[str, tuple[float, float]]

    def deaths(self, by_country: Mapping[str, FloatArray]) -> Deaths:
        """From the people at each of the `MEAN_DEGREES`, in each country."""
        by_country = by_country or {"": np.zeros(len(MEAN_DEGREES))}
        by_degree = np.array(list(by_country.values()))
        weighted = weighted_people(by_degree, self.growth)
        terms = np.array([self.national[code] for code in by_country])
        term, doubt = weighted @ terms / weighted.sum()
        return Deaths(
            float(self.intercept + self.slope * np.log(weighted.sum()) + term),
            float(np.hypot(self.deviation, doubt)),
            float(by_degree[:, _IS_HARMFUL].sum()),
        )


@lru_cache(maxsize=1)
def death_model() -> DeathModel:
    """Return the model that is shipped."""
    return DeathModel(**json.loads(FILE.read_text("utf-8")))
