"""Who a scenario's sheet says is affected: its people by degree, and its places."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.impact.losses import Losses
from ...core.intensity import DEGREES, degree_names, roman
from ...core.scenarios.exposure import Affected, observed_at
from ...core.scenarios.people import People
from ...core.scenarios.scenario import Scenario
from ...core.support.arrays import FloatArray
from ...core.support.language import grouped, tr, tr_message
from ...core.support.messages import Message, sentences
from ..charts.loss_words import FEW, people_count
from ..charts.palette import percent
from .blocks import Legend, Ranking, degree_cell
from .page import Cell

_WORTH_A_ROW = 0.01  # of those at the damaging degree or more, for a degree that has no zone


def people_legend(scenario: Scenario, losses: Losses, own_sites: People | None = None) -> Legend:
    """Return the degrees from the highest down, with the people of the whole shaken area.

    The degrees are the map's, those that some would feel, and the reports'.
    `own_sites` are the people of the user's sites on the mapped square, if they have any.
    """
    zones, expected = [zone.degree for zone in scenario.isoseismals], np.array(losses.expected)
    least = max(FEW, _WORTH_A_ROW * losses.at_least(losses.threshold))
    reported = [] if scenario.field is None else [int(scenario.field.intensity.max())]
    highest = max(*zones, *reported, *np.flatnonzero(expected >= least) + 1, 1)
    degrees = list(range(highest, min(*zones, losses.threshold) - 1, -1))
    names = degree_names(degrees, scenario.model.end_degrees)
    legend = Legend.of_degrees(
        tr("Intensity ({scale})", scale=scenario.model.info.scale), {k: names[k] for k in degrees}
    )

    def column(title: str, people: FloatArray, lowest: int) -> list[str]:
        """The top row takes in the degrees above it."""
        counts = np.bincount(np.minimum(DEGREES, highest), people)
        return [title, *(people_count(counts[k]) if k >= lowest else "–" for k in degrees)]

    columns = [column(tr("People"), expected, losses.lowest)]
    notes = [
        Message("The counts take in all the shaken area, on the map or off it."),
        Message("Shaking varies within a zone, so some would feel more and some less."),
        losses.who_is_counted,
    ]
    if own_sites is not None:
        columns.append(column(tr("Your sites"), own_sites.expected, 1))
    return replace(legend, columns=columns, footnote=tr_message(sentences(*notes)))


def ranked_places(scenario: Scenario, affected: Affected) -> Ranking:
    sites, people, chance = affected.sites, affected.people, affected.chance
    degrees, names = scenario.request.measure.in_degrees.of(affected.forecast), sites.labels
    surface = scenario.decay.from_surface and scenario.decay.from_surface.surface
    distance_km = (
        surface.projection_distance_km(sites) if surface else affected.forecast.distance_km
    )
    has_people, has_reports = not np.isnan(people).all(), scenario.field is not None
    observed = (
        np.full(len(sites), np.nan)
        if scenario.field is None
        else observed_at(sites, scenario.field)
    )

    def row(n: int) -> list[Cell]:
        return [
            Cell(names[n]),
            *[Cell("" if np.isnan(people[n]) else grouped(people[n]))] * has_people,
            Cell(f"{distance_km[n]:.0f}"),
            degree_cell(int(degrees[n])),
            *[Cell("") if np.isnan(observed[n]) else degree_cell(observed[n])] * has_reports,
            Cell(percent(chance[n])),
        ]

    threshold = roman(affected.threshold)
    header = [
        tr("Place"),
        *[tr("People")] * has_people,
        tr("km to fault") if surface else "km",
        tr("Forecast") if has_reports else tr("Degree"),
        *[tr("Observed")] * has_reports,
        f"≥ {threshold}" if has_reports else tr("Chance ≥ {degree}", degree=threshold),
    ]
    title = tr("Places most likely to feel {degree} or more", degree=threshold)
    if has_people:
        title = tr(
            "Places on this map where most people would feel {degree} or more", degree=threshold
        )
    return Ranking(title, header, sites, row)
