"""What a map shows of a forecast."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from .forecast import Forecast
from .intensity import parse_intensity, roman
from .settings.maps import MEASURES
from .support.arrays import Array
from .support.errors import InputError, check_choice, check_number
from .support.language import tr, written
from .support.messages import Message


@dataclass(frozen=True)
class Measure:
    """One summary of a forecast. "at-least" uses `degree`; the last two kinds `probability`."""

    kind: str = "mode"
    degree: int = 7
    probability: float = 0.25

    def __post_init__(self) -> None:
        check_choice("The mapped value", self.kind, MEASURES)
        degree = parse_intensity(self.degree, Message("The mapped degree"))
        if not degree.is_integer():
            raise InputError(
                "The mapped degree {degree} must be a whole one, such as VII.", degree=roman(degree)
            )
        object.__setattr__(self, "degree", int(degree))
        check_number("Probability", self.probability, 0.001, 0.999)

    @property
    def is_probability(self) -> bool:
        """Whether its values are probabilities, and not degrees."""
        return self.kind == "at-least"

    @property
    def takes_probability(self) -> bool:
        """Whether it is the degree that goes with its `probability`."""
        return self.kind in ("at-probability", "not-exceeded")

    @property
    def in_degrees(self) -> Measure:
        """The measure of the intensity raster and isoseismals: the mode, under a probability."""
        return Measure() if self.is_probability else self

    @property
    def title(self) -> str:
        """Its name in a legend, in the language in use."""
        percent = f"{written(self.probability * 100)}%"
        return {
            "mode": tr("Most probable intensity"),
            "median": tr("Median intensity"),
            "at-least": tr("Probability of at least {degree}", degree=roman(self.degree)),
            "at-probability": tr("Intensity reached with {percent} probability", percent=percent),
            "not-exceeded": tr(
                "Intensity not exceeded with {percent} probability", percent=percent
            ),
        }[self.kind]

    @property
    def column(self) -> str:
        """The name of its column in tables of sites."""
        if self.is_probability:
            return f"at_least_{self.degree}"
        if self.takes_probability:
            return f"{self.kind}_{self.probability * 100:g}".replace("-", "_").replace(".", "_")
        return self.kind

    def margin(self, forecast: Forecast, degree: int) -> Array:
        """Varies smoothly, and is positive where a measure in degrees is `degree` or more."""
        if self.kind == "mode":
            p = forecast.probabilities
            return p[..., degree - 1 :].max(axis=-1) - p[..., : degree - 1].max(axis=-1, initial=0)
        needed = {"median": 0.5, "not-exceeded": 1 - self.probability}.get(
            self.kind, self.probability
        )
        return forecast.at_least(degree) - needed

    def of(self, forecast: Forecast) -> Array:
        """Return its value at each site or cell of a forecast."""
        if self.is_probability:
            return forecast.at_least(self.degree)
        if self.kind == "at-probability":
            return forecast.at_probability(self.probability)
        if self.kind == "not-exceeded":
            return forecast.not_exceeded(self.probability)
        return forecast.mode if self.kind == "mode" else forecast.median


def three_degrees(text: str) -> list[int]:
    """The degrees in a list such as "VI, VII, VIII"; none for an empty text."""
    words: list[Any] = re.findall(r"[^\s,;]+", text)
    degrees = sorted({Measure("at-least", word).degree for word in words})
    if len(degrees) not in (0, 3):
        raise InputError(
            '"{text}" is not three different degrees.', "Write like VI, VII, VIII.", text=text
        )
    return degrees
