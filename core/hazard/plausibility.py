"""Whether the period and the area of a hazard map fit its catalogue."""

from __future__ import annotations

from datetime import date

import pandas as pd

from ..geography.grid import Grid
from ..models.info import Bounds
from ..settings import controls
from ..settings.hazard import HazardSettings
from ..support.errors import InputError
from ..support.messages import Message, count
from .area import distance_to_km
from .catalogue import Completeness

_UNLIKELY = 0.02  # the chance of so long a gap, below which it is warned of
_SHORTEST_YEARS = 30
_FARTHEST_KM = 300.0


def check_period_and_area(completeness: Completeness, area: Bounds | None) -> None:
    if completeness.end > date.today().year:
        raise InputError(
            "The period ends in {end}, which is in the future.",
            "Give the last year that the catalogue covers.",
            end=completeness.end,
        )
    check_area(area)


def check_area(area: Bounds | None) -> None:
    if area is not None and 0 < area[0] - area[2] < 180:
        raise InputError(
            "The area's west edge, {west:g}, lies east of its east edge, {east:g}.",
            "Give west, south, east and north, in that order.",
            west=area[0],
            east=area[2],
        )


def short_catalogue_warnings(completeness: Completeness, settings: HazardSettings) -> list[str]:
    """Warn if a catalogue that is replayed is shorter than the return period of the map."""
    span = (
        completeness.end - min((y for _, y in completeness.steps), default=completeness.start) + 1
    )
    warning = Message(
        "The catalogue spans {span}, but the map shows what happens once in {period:,.0f} years. "
        "It cannot know of larger earthquakes than it holds, so a quiet place may look safe. "
        "Fit a recurrence law instead ({control}).",
        span=count(span, "year"),
        period=settings.return_years,
        control=controls.RECURRENCE,
    )
    return [warning] * bool(span < settings.return_years)


def catalogue_warnings(completeness: Completeness, events: pd.DataFrame, years: float) -> list[str]:
    """Warn of a period that its earthquakes do not fill, or that is short for the exposure time."""
    warnings: list[str] = []
    start, end = completeness.start, completeness.end
    span = end - start + 1
    first = int(events["year"].min())
    last = int(events["year"].max())
    # Only the sizes that are complete from the start could have filled the first years.
    earliest = int((events["span_years"] >= span).sum()) or len(events)
    for gap, number in ((first - start, earliest), (end - last, len(events))):
        if gap > max(0.1 * span, 10) and (1 - gap / span) ** number < _UNLIKELY:
            warnings.append(
                Message(
                    "The period runs from {start} to {end}, but its earthquakes only from {first} "
                    "to {last}. Years that the catalogue does not cover lower the hazard.",
                    start=start,
                    end=end,
                    first=first,
                    last=last,
                )
            )
    if events.index.str.startswith("synthetic").all():
        warnings.append(Message("The catalogue is synthetic: do not plan with this map."))
    if span < max(_SHORTEST_YEARS, years):
        warnings.append(
            Message(
                "A period of {span} is too short to tell the hazard in {years:g} years.",
                span=count(span, "year"),
                years=years,
            )
        )
    return list(dict.fromkeys(warnings))


def area_warnings(grid: Grid, events: pd.DataFrame) -> list[str]:
    nearest_km = distance_to_km(grid, events["lat"].to_numpy(), events["lon"].to_numpy()).min()
    far = Message(
        "The nearest earthquake is {km:,.0f} km from the mapped area. Check the area: longitude "
        "comes first.",
        km=nearest_km,
    )
    return [far] * bool(nearest_km > _FARTHEST_KM)
