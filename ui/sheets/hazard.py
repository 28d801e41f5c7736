"""What the sheet of a hazard map says and shows."""

from __future__ import annotations

from pathlib import PurePath

import numpy as np
from qgis.core import QgsPrintLayout, QgsProject

from ...core.formats.sites import SiteList
from ...core.geography.gazetteer import city_rows
from ...core.geography.sites import Sites
from ...core.hazard.curves import HazardCurves
from ...core.hazard.preparation import AnyHazard
from ...core.hazard.study import Hazard
from ...core.intensity import degree_names
from ...core.settings.maps import PageOptions
from ...core.support.language import tr
from ...core.support.messages import sentences
from ..charts.palette import roughly, years_text
from ..layers.hazard import HazardLayers, hazard_view, intensity_title
from .arrangement import BaseMap, new_layout
from .blocks import Legend, Ranking, Words, credit_line, degree_cell, model_credit
from .lettering import Lettering
from .map_page import MapPage, draw_map_page
from .page import Cell, Page


def hazard_sheet(
    project: QgsProject,
    layers: HazardLayers,
    sites: SiteList,
    curves: HazardCurves,
    options: PageOptions,
    into: QgsPrintLayout | None = None,
) -> QgsPrintLayout:
    """Add a layout to the project, whose layers `layers` are."""
    hazard = layers.hazard
    view = hazard_view(layers.hazard)
    base = BaseMap.of(project, view, layers.folder)
    info = hazard.model.info
    catalogue = PurePath(hazard.request.catalogue.split("|")[0]).name
    words = Words(
        title=hazard.title,
        subtitle=intensity_title(hazard),
        caution=tr("Not a building-code map"),
        facts=[
            (
                tr("Source model") if hazard.events is None else tr("Catalogue"),
                sentences(f"{catalogue}.", *hazard.summary),
            ),
            (tr("Assumptions"), " ".join(_assumptions(hazard))),
        ],
        warnings=hazard.warnings,
        alerts=hazard.alerts,
        credits=credit_line([model_credit(info), sites.credit, *base.credits]),
        headline=_headline(hazard),
    )
    degrees = [int(each.value) for each in layers.intensity.renderer().classes()]
    zones = degree_names(degrees, hazard.model.end_degrees)
    legend = Legend.of_degrees(
        tr("Intensity ({scale})", scale=info.scale), dict(sorted(zones.items(), reverse=True))
    )
    layout = new_layout(project, hazard.title, options, into)
    stack = [layers.sites, *base.sea, *base.over, layers.intensity, *base.under]
    towns = sites.sites.select(city_rows(sites.sites) == np.arange(len(sites.sites)))
    lettering = Lettering(layers.folder / "intensity.tif", zones, towns)
    places = _places(hazard, sites.sites, curves)
    content = MapPage(words, view, view, stack, legend.with_towns(), places, lettering, base.world)
    draw_map_page(Page(layout, options), content)
    return layout


def _assumptions(hazard: AnyHazard) -> list[str]:
    settings = hazard.settings
    aftershocks = (
        tr("Aftershocks are removed.") if settings.decluster else tr("Aftershocks are kept.")
    )
    if not isinstance(hazard, Hazard):
        recur = tr("Earthquakes recur at random, as often as their sources say.")
        if hazard.recurrence is not None:
            recur = sentences(tr("Earthquakes recur at random, by that law."), aftershocks)
        return [recur, tr("Local ground effects are not mapped.")]
    return [
        tr("Earthquakes recur at random, as often as in the catalogue; no others are foreseen."),
        tr("Epicentres are smoothed over {km:g} km.", km=settings.smoothing_km)
        if settings.smoothing_km
        else tr("Epicentres are not smoothed."),
        aftershocks,
        tr("Local ground effects are not mapped.")
        if hazard.observed is None
        else tr("Observed intensities count within {km:g} km.", km=settings.observed_km),
    ]


def _headline(hazard: AnyHazard) -> str:
    settings = hazard.settings
    return tr(
        "Each colour is the intensity that has a {percent:g}% chance of being reached or exceeded "
        "there within {years:g} years. That is once in about {period} years on average, and it "
        "can happen in any year.",
        percent=100 * settings.probability,
        years=settings.years,
        period=years_text(settings.return_years),
    )


def _places(hazard: AnyHazard, sites: Sites, curves: HazardCurves) -> Ranking:
    """By falling degree, and within one degree the largest first. A row is of one degree only."""
    city = city_rows(sites)
    degrees = curves.intensity(hazard.settings.probability).astype(int)
    people = np.bincount(city, np.nan_to_num(sites.population), len(city))
    periods = curves.return_periods[np.arange(len(city)), degrees - 1]
    order = np.lexsort((periods, -people, -degrees))
    order = order[city[order] == order]
    names = sites.labels
    has_people = bool(people.any())

    def row(position: int) -> list[Cell]:
        n = order[position]
        every = tr("every {period} years", period=years_text(periods[n])) if degrees[n] > 1 else ""
        return [
            Cell(names[n]),
            *[Cell(roughly(people[n]))] * has_people,
            degree_cell(degrees[n]),
            Cell(every),
        ]

    header = [tr("Place"), *[tr("Residents")] * has_people, tr("Intensity"), tr("Reached about")]
    title = tr("Places of highest hazard")
    known = people[order] if has_people else None
    return Ranking(title, header, sites.select(order), row, known)
