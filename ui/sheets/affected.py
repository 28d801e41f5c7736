"""Who a scenario's sheet says is affected: its people by degree, and its places."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.geography.grid import Grid
from ...core.geography.population import ESTIMATE, is_land
from ...core.geography.sites import Sites
from ...core.impact.losses import Losses
from ...core.intensity import DEGREES, degree_names, roman
from ...core.scenarios.exposure import Affected, likely_range, reports_at
from ...core.scenarios.people import People
from ...core.scenarios.scenario import Scenario
from ...core.support.language import tr, tr_message
from ...core.support.messages import Message, sentences
from ..charts.loss_words import highest_felt, people_by_degree, people_count
from ..charts.palette import degree_span, percent, roughly
from .blocks import Legend, Ranking, degree_cell
from .page import Cell

_NEAR_KM = 45.0  # of an epicentre at sea, for the land that is said to lie about it


def people_legend(scenario: Scenario, losses: Losses, own_sites: People | None = None) -> Legend:
    """Return the degrees from the highest down, with the people of the whole shaken area.

    The degrees are the map's, those that some would feel, and the reports'.
    `own_sites` are the people of the user's sites on the mapped square, if they have any.
    """
    zones = [zone.degree for zone in scenario.isoseismals]
    reported = [] if scenario.field is None else [int(scenario.field.intensity.max())]
    highest = max(*zones, *reported, highest_felt(losses))
    degrees = list(range(highest, min(*zones, losses.threshold) - 1, -1))
    names = degree_names(degrees, scenario.model.end_degrees)
    legend = Legend.of_degrees(
        tr("Intensity ({scale})", scale=scenario.model.info.scale), {k: names[k] for k in degrees}
    )
    heading = tr("Felt it") if scenario.request.source.is_real else tr("Would feel it")
    columns = [[heading, *people_by_degree(losses, degrees)]]
    notes = [
        Message(
            "Some spots in each zone shake harder than its colour, so the highest degrees may have "
            "people but no zone. Villages count, and so does land off the map."
        ),
        losses.who_is_counted,
    ]
    if own_sites is not None:
        counts = np.bincount(np.minimum(DEGREES, highest), own_sites.expected)
        columns.append([tr("Your sites"), *(people_count(counts[k]) for k in degrees)])
    entries = [
        (
            colour,
            label,
            words if k <= max(zones) else tr("In pockets: {effect}", effect=words.lower()),
        )
        for k, (colour, label, words) in zip(degrees, legend.entries)
    ]
    legend = replace(legend, entries=entries).with_towns()
    return replace(legend, columns=columns, footnote=tr_message(sentences(*notes)))


def ranked_places(scenario: Scenario, affected: Affected) -> Ranking:
    """A row has a degree and its range, or else a chance. Both could seem to contradict."""
    sites = affected.sites
    people = affected.people
    measure = scenario.request.measure
    degrees = measure.in_degrees.of(affected.forecast)
    names = sites.labels
    low, high = likely_range(affected.forecast, degrees)
    has_people = not np.isnan(people).all()
    chance = affected.chance
    field = scenario.field

    def row(n: int) -> list[Cell]:
        cells = [Cell(names[n])]
        if has_people:
            cells.append(Cell("" if np.isnan(people[n]) else roughly(people[n])))
        if measure.is_probability:
            cells.append(Cell(percent(chance[n])))
        else:
            cells += [degree_cell(int(degrees[n])), Cell(degree_span(low[n], high[n]))]
        if field is not None:
            (median,), (number,) = reports_at(sites.select([n]), field, people[[n]])
            cells.append(Cell(f"{roman(round(2 * median) / 2)} ({number})" if number else ""))
        return cells

    header = [tr("Place"), *[tr("Residents")] * has_people]
    if measure.is_probability:
        header.append(tr("Chance of {degree} or more", degree=roman(affected.threshold)))
    else:
        header += [tr("Intensity"), tr("Could be")]
    header += [tr("Observed")] * (field is not None)
    title = tr("Most strongly shaken places on the map")
    strongest = _strongest_on_land(scenario)
    note = ""
    if strongest > degrees.max(initial=0):
        note = tr(
            "The worst-hit zone, {degree}, is the land about the star. "
            "No listed town has its centre there.",
            degree=roman(strongest),
        )
    return Ranking(title, header, sites, row, people if has_people else None, note)


def _strongest_on_land(scenario: Scenario) -> int:
    """Return the degree at the epicentre or, if that is at sea, on the inhabited land near it."""
    source = scenario.decay.source
    places = Sites(source.lat, source.lon)
    if not is_land(places.lat, places.lon)[0]:
        places = ESTIMATE.residents(Grid.around(source.lat, source.lon, _NEAR_KM, _NEAR_KM / 15))
    if not len(places):
        return 0
    return int(scenario.request.measure.in_degrees.of(scenario.forecast(places)).max())
