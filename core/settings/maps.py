"""What can be mapped, and how a sheet is printed."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from ..support.endings import SHEET
from ..support.errors import InputError
from ..support.messages import labels
from .options import Settings, option

MEASURES = labels(
    {
        "mode": "Most probable intensity (mode)",
        "median": "Median intensity",
        "at-least": "Probability of at least a degree",
        "at-probability": "Intensity reached with a probability",
        "not-exceeded": "Intensity not exceeded with a probability",
    }
)
SHEET_FORMATS = SHEET.endings


@dataclass(frozen=True, eq=False, repr=False)
class PageOptions(Settings):
    page: str = option("A4", "Page", "Paper size.", choices={"A4": "A4", "A3": "A3"})
    orientation: str = option(
        "portrait",
        "Orientation",
        "Paper orientation.",
        choices={"portrait": "Portrait", "landscape": "Landscape"},
    )


@dataclass(frozen=True, eq=False, repr=False)
class SheetOptions(PageOptions):
    content: str = option(
        "map",
        "Content",
        "The hazard sheet, the sheet of uncertainty, or a page of each.",
        choices={"map": "Hazard sheet", "uncertainty": "Uncertainty sheet", "both": "Both sheets"},
    )
    degrees: str = option(
        "",
        "Degrees",
        "Three degrees for the uncertainty sheet, such as VI, VII, VIII. "
        "By default they suit the earthquake.",
    )
    frame: str = option(
        "zone",
        "Frame",
        "What the sheet's map shows.",
        choices={"zone": "The zone that matters", "whole": "The whole mapped square"},
    )
    extent: str = option(
        "",
        "Extent",
        "A frame of your own, as west, south, east, north in degrees.",
        advanced=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        self.edges()

    def edges(self) -> list[float]:
        """Those of `extent`; none if it is empty."""
        with suppress(ValueError):
            edges = [float(word) for word in self.extent.replace(",", " ").split()]
            if not edges:
                return edges
            west, south, east, north = edges
            if -90 <= south < north <= 90 and 0 < abs(east - west) <= 360:
                return edges
        raise InputError(
            'The extent "{text}" is no area.', "Write like 13, 42, 14, 42.8.", text=self.extent
        )
