"""How many people an earthquake shakes, and the chances of deaths, over all the shaken area."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..decay import Decay
from ..formats.versioned import check_format, damaged, read_json
from ..geography import population
from ..geography.countries import countries_at
from ..geography.population import ESTIMATE, Census
from ..intensity import DAMAGING
from ..models.borrowing import correlation_for
from ..online.population import GHS_POP, POPULATION_CREDIT, usual_census
from ..scenarios.exposure import exceedance_degree
from ..scenarios.scenario import Scenario
from ..scenarios.shaken import Shaken, lowest_counted
from ..support.errors import check_number
from ..support.files import write_csv, write_json
from ..support.messages import Message, sentences
from .deaths import Deaths, death_model

FORMAT = "isoseist-losses"
FORMAT_VERSION = 1
LEFT_OUT = Message(
    "The deaths are from shaking alone: tsunami, landslide and fire are left out. "
    "The alert has the colours of the USGS's PAGER, but is not the USGS's alert."
)
_WORTH_NAMING = 0.005  # the share of the people from which a second census is named
_TABLED_DEGREES = range(5, 10)


def outlook_row(shaken_at_least: dict[int, float], deaths: Deaths) -> dict[str, Any]:
    """Return the columns that a scenario's `losses.csv` shares with a catalogue's table."""
    return {
        "alert": deaths.alert,
        **{f"people_{degree}": round(shaken_at_least[degree]) for degree in _TABLED_DEGREES},
        **{f"p_deaths_{toll}": round(chance, 5) for toll, chance in deaths.chances.items()},
    }


def at_least_each(expected: Any) -> dict[int, float]:
    """From the people at each degree, return those at each degree or more."""
    return dict(enumerate(np.cumsum(expected[::-1])[::-1].tolist(), start=1))


def census_shares(shaken: Shaken, degree: int) -> dict[str, float]:
    """Return, by name, each census's share of the people at a degree or more, the best first."""
    people = shaken.by_census(degree)
    if not (total := sum(people.values())):
        return {shaken.census.name: 1.0}
    return {k: round(n / total, 3) for k, n in people.items() if n >= _WORTH_NAMING * total}


def people_words(census_name: str) -> Message:
    """Return whose count of people is used, and the error of the estimate."""
    if census_name != ESTIMATE.name:
        return Message("People are those of {name}.", name=census_name)
    return Message(
        "People are an estimate, not a census. In most populous districts the true number is "
        "between half and twice this one."
    )


@dataclass(frozen=True)
class Losses:
    """What a scenario would do to people.

    Attributes:
        expected: The people at each degree from I to XII. Below `lowest` the count is cut short.
        threshold: The degree of the headline: VII, unless the map is of another or is weaker.
        people_range: The 5% and 95% counts at `threshold` or more, for the shaking's error alone.
        counted_by: The name of each census that was used, with its share of those people.
    """

    expected: tuple[float, ...]
    lowest: int
    threshold: int
    people_range: tuple[float, float]
    deaths: Deaths
    counted_by: dict[str, float]

    @property
    def alert(self) -> str:
        """The level of the median number of deaths: "green", "yellow", "orange" or "red"."""
        return self.deaths.alert

    def at_least(self, degree: int = DAMAGING) -> float:
        """Return the people who are expected to feel this degree or more."""
        return at_least_each(self.expected)[degree]

    @property
    def who_is_counted(self) -> Message:
        """A sentence that says which count of the people was used."""
        (first, _), *others = self.counted_by.items()
        beyond = [
            Message(
                "Where that does not reach, {share:.0%} of them are from {name}.",
                share=share,
                name=Message("the bundled estimate") if name == ESTIMATE.name else name,
            )
            for name, share in others
        ]
        return sentences(people_words(first), *beyond)

    @property
    def credits(self) -> list[str]:
        """The credits that the counts of people ask for."""
        known = {ESTIMATE.name: population.CREDIT, GHS_POP: POPULATION_CREDIT}
        return [known[name] for name in self.counted_by if name in known]

    def to_row(self) -> dict[str, Any]:
        """Return the columns of `losses.csv`, by name."""
        row = outlook_row(at_least_each(self.expected), self.deaths)
        return {**row, "people_from": " + ".join(self.counted_by)}

    def write(self, folder: Path) -> None:
        """Write `losses.json`, which is read back, and `losses.csv`, for a spreadsheet."""
        content = {"format": FORMAT, "format_version": FORMAT_VERSION, **self.to_row()}
        write_json(folder / "losses.json", {**content, "losses": asdict(self)})
        write_csv(folder / "losses.csv", pd.DataFrame([self.to_row()]))

    @classmethod
    def read(cls, path: Path) -> Losses:
        """Read a `losses.json`.

        Raises:
            InputError: If the file is missing, damaged or of a newer release.
        """
        kind = Message("file of losses")
        content = read_json(path, kind)
        check_format(content, FORMAT, FORMAT_VERSION, str(path), kind)
        with damaged(str(path), kind, Message("Make the scenario again.")):
            own = content["losses"]
            low, high = map(float, own["people_range"])
            first, *others = ((name, float(n)) for name, n in own["counted_by"].items())
            return cls(
                tuple(np.array(own["expected"], dtype=float).reshape(12).tolist()),
                int(check_number("Degree", own["lowest"], 1, 12)),
                int(check_number("Degree", own["threshold"], 1, 12)),
                (low, high),
                Deaths(**{name: float(value) for name, value in own["deaths"].items()}),
                dict([first, *others]),
            )


def expected_people(shaken: Shaken) -> tuple[float, ...]:
    return tuple((shaken.people @ shaken.forecast.probabilities).round(1).tolist())


def country_of(decay: Decay) -> str:
    """Return the ISO code of the epicentre's country, or nothing far out at sea."""
    return str(countries_at(np.array([decay.source.lat]), np.array([decay.source.lon]))[0])


def estimate_losses(scenario: Scenario, census: Census | None = None) -> Losses:
    """Count everyone whom a scenario shakes, on its map or off it, and give the chances of deaths.

    Args:
        scenario: If it has learnt from reports, so have the losses.
        census: By default any tiles of GHS-POP in the cache, and elsewhere the bundled estimate.
    """
    shaken = Shaken.of(scenario.decay, census or usual_census())
    lowest = lowest_counted(scenario.decay)
    threshold = max(exceedance_degree(scenario), lowest)
    expected = expected_people(shaken)
    correlation = correlation_for(scenario.model, scenario.request.source)[0]
    low, high = shaken.range_at_least(threshold, correlation)
    mean = at_least_each(expected)[threshold]
    return Losses(
        expected,
        lowest,
        threshold,
        (round(min(low, mean), 1), round(max(high, mean), 1)),
        death_model().deaths(shaken.by_country),
        census_shares(shaken, threshold),
    )


def kept_losses(scenario: Scenario, folder: Path) -> Losses:
    """Return those of a scenario's folder. One from before they were stored gets them anew."""
    path = folder / "losses.json"
    return Losses.read(path) if path.exists() else estimate_losses(scenario)
