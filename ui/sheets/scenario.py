"""What a scenario's hazard sheet and uncertainty sheet say and show."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
from qgis.core import QgsMapLayer, QgsPrintLayout, QgsProject

from ...core.geography import gazetteer
from ...core.geography.countries import countries_at, country_name
from ...core.geography.population import is_land
from ...core.geography.sites import Sites
from ...core.impact.losses import country_of, kept_losses
from ...core.measure import Measure, three_degrees
from ...core.models.shakemap import ShakeMap
from ...core.scenarios.exposure import Affected
from ...core.scenarios.folder import kept_people, kept_sites
from ...core.scenarios.footprint import footprint
from ...core.scenarios.people import counts_own_sites
from ...core.scenarios.scenario import Scenario
from ...core.settings.maps import SheetOptions
from ...core.source import Source
from ...core.support.language import tr, tr_message
from ...core.support.messages import Message, sentences
from ...core.tectonics.tsunami import tsunami_warnings
from ..charts.loss_words import people_sentence
from ..charts.palette import PROBABILITY_STEPS
from ..files.gui_thread import Steps, in_steps
from ..layers.groups import add_unticked
from ..layers.project import own_project
from ..layers.scenario import (
    QUANTILES,
    ScenarioLayers,
    scenario_view,
)
from .affected import people_legend, ranked_places
from .arrangement import BaseMap, new_layout
from .blocks import Legend, Words, credit_line, model_credit
from .framing import scenario_frame
from .lettering import Lettering
from .map_page import MapPage, draw_map_page
from .page import Page
from .panel_page import draw_panel_page
from .record import record_words, stamp


def sheet_in_project(
    project: QgsProject, scenario: Scenario, folder: Path, options: SheetOptions
) -> tuple[QgsPrintLayout, ScenarioLayers]:
    """Add a sheet to the user's project, and the scenario's layers if they are not all there."""
    layers = ScenarioLayers.in_project(scenario, folder, project)
    return scenario_sheet(project, layers, options), layers


def using_own_sheet(
    use: Callable[[QgsPrintLayout], Steps[Any]],
    scenario: Scenario,
    folder: Path,
    options: SheetOptions,
    project: QgsProject | None,
) -> Steps[None]:
    """Hand `use` a sheet over the base map of the user's project, which stays as it is."""
    layers = ScenarioLayers(scenario, folder)
    with own_project(layers.result, scenario_view(scenario), folder) as own:
        layout = yield from drawing_sheet(own, layers, options, project)
        yield from use(layout)


def scenario_sheet(
    project: QgsProject,
    layers: ScenarioLayers,
    options: SheetOptions,
    shown_in: QgsProject | None = None,
    into: QgsPrintLayout | None = None,
) -> QgsPrintLayout:
    """Add a layout to the project, whose layers `layers` are; `shown_in` lends its base map."""
    return in_steps(drawing_sheet(project, layers, options, shown_in, into))


def drawing_sheet(
    project: QgsProject,
    layers: ScenarioLayers,
    options: SheetOptions,
    shown_in: QgsProject | None = None,
    into: QgsPrintLayout | None = None,
) -> Steps[QgsPrintLayout]:
    """Do what `scenario_sheet` does, in steps."""
    scenario = layers.scenario
    whole = scenario_view(scenario)
    sites = yield partial(kept_sites, layers.folder)
    affected = yield partial(Affected.of, scenario, sites)
    losses = yield partial(kept_losses, scenario, layers.folder)
    view = yield partial(scenario_frame, scenario, affected, options)
    base = BaseMap.of(project, whole, layers.folder, shown_in)
    yield lambda: scenario.isoseismals
    words = _words(scenario, [sites.credit or gazetteer.CREDIT, *losses.credits, *base.credits])
    layout = new_layout(project, scenario.title, options, into)
    marks = layers.marks
    if options.content != "uncertainty":
        measure = scenario.request.measure
        own_sites = None
        is_real = scenario.request.source.is_real
        if counts_own_sites(scenario, sites):
            own_sites = kept_people(scenario, sites, layers.folder)
        # Those that the user has removed, or never ticked, are wanted here all the same.
        extra = [layers.intensity, *[layers.reports] * (layers.reports is not None)]
        intensity, *reports = add_unticked(project, extra, layers.source)
        over = [layers.source, *reports, *marks[1:], layers.sites]
        # A ShakeMap follows the soil, and the outlines of its many patches would hide it.
        lines = [] if isinstance(scenario.model, ShakeMap) else [layers.isoseismals]
        shown = (
            [*base.sea, *base.over, layers.exceedance]
            if measure.is_probability
            else [*base.sea, *lines, *base.over, intensity]
        )
        content = MapPage(
            replace(words, headline=people_sentence(losses, is_real), losses=losses),
            view,
            whole,
            [*over, *shown, *base.under],
            people_legend(scenario, losses, own_sites),
            ranked_places(scenario, affected),
            scenario_lettering(layers, affected.sites, not measure.is_probability),
            base.world,
            felt=[*base.sea, intensity, *base.under],
            second_legend=Legend.of_steps(measure.title, PROBABILITY_STEPS)
            if measure.is_probability
            else None,
        )
        draw_map_page(Page(layout, options), content)
    if options.content != "map":
        yield None
        top = max(scenario.isoseismals[-1].degree, 4)
        degrees = three_degrees(options.degrees) or [min(top, 9) - step for step in (3, 2, 1)]
        rasters = [
            [layers.quantile(band) for band in (1, 2, 3)],
            list(map(layers.at_least, degrees)),
        ]
        (towns,) = add_unticked(project, [layers.labels_only(sites.sites)], layers.source)
        rasters = [add_unticked(project, row, layers.source) for row in rasters]
        titles = iter([*QUANTILES, *(Measure("at-least", degree) for degree in degrees)])

        def panel(raster: QgsMapLayer) -> tuple[str, Sequence[QgsMapLayer]]:
            return next(titles).title, [*marks, towns, *base.sea, raster, *base.under]

        legends = [
            Legend.of_degrees(
                tr("Intensity ({scale})", scale=scenario.model.info.scale),
                layers.named(layers.quantile_degrees),
            ),
            Legend.of_steps(tr("Probability"), PROBABILITY_STEPS),
        ]
        series = [list(map(panel, row)) for row in rasters]
        draw_panel_page(
            Page(layout, options), _uncertain(scenario, words), view.squared(), series, legends
        )
    return layout


def scenario_lettering(layers: ScenarioLayers, places: Sites, has_zones: bool) -> Lettering:
    source = layers.scenario.decay.source
    zones = layers.scenario.isoseismals
    return Lettering(
        layers.folder / "intensity.tif" if has_zones else None,
        layers.named(zone.degree for zone in zones),
        places,
        layers.scenario.town,
        Sites(source.lat, source.lon),
        footprint(layers.scenario.decay).lines,
    )


def _title(scenario: Scenario) -> str:
    """Return the scenario's own with its country, which the town nearby may not share."""
    town = scenario.town
    source = scenario.request.source
    if source.name or not scenario.title.endswith(town.names[0]):
        return scenario.title
    own = country_of(scenario.decay)
    towns = town.table["country"].iloc[0]
    if own in (towns, ""):
        return f"{scenario.title}, {country_name(towns)}"
    return tr(
        "{size} in {country}, near {town} ({other})",
        size=source.short_size,
        country=country_name(own),
        town=town.names[0],
        other=country_name(towns),
    )


def _where(source: Source) -> str:
    at = np.array([source.lat]), np.array([source.lon])
    if not (code := countries_at(*at)[0]):
        return tr("Epicentre at {position}", position=source.position)
    if is_land(*at)[0]:
        return tr("Epicentre in {country}", country=country_name(code))
    return tr("Epicentre off {country}", country=country_name(code))


def _words(scenario: Scenario, credits: Sequence[str]) -> Words:
    """Return what the first page says. What concerns the model is left to the second."""
    info = scenario.model.info
    measure = scenario.request.measure
    notes = [note for note in scenario.decay.notes if "model" not in note.lower()]
    tsunami = tsunami_warnings(scenario.request.source)
    scale = tr_message(info.scale)
    left_out = Message(
        "Aftershocks, landslides, tsunami and fire; and soft soil, which can make the shaking "
        "stronger. The alert has the colours of the USGS's PAGER, but is not the USGS's alert."
    )
    if isinstance(scenario.model, ShakeMap):  # which allows for the soil
        left_out = Message(
            "Aftershocks, landslides, tsunami and fire. The alert has the colours of the USGS's "
            "PAGER, but is not the USGS's alert."
        )
    return Words(
        title=_title(scenario),
        subtitle=f"{_where(scenario.request.source)}. {measure.title} ({scale}).",
        caution=stamp(scenario),
        record=record_words(scenario),
        facts=[
            (tr("Assumed"), sentences(_source_words(scenario), *notes)),
            (tr("Reports"), _report_words(scenario)),
            (tr("Not included"), left_out),
        ],
        warnings=scenario.warnings,
        alerts=(*scenario.alerts, *tsunami),
        credits=credit_line([model_credit(info), *credits]),
    )


def _report_words(scenario: Scenario) -> str:
    if scenario.field is None:
        return ""
    key = Message(
        "Diamonds are the reports, in the colour of the degree observed. The table gives the "
        "median of each place's reports, and their number."
    )
    if not scenario.request.observed:
        return sentences(key, Message("The map has not learnt from them."))
    smooth = Message("The map weighs each with its neighbours, so it is smoother than they are.")
    return sentences(key, smooth, *scenario.decay.prepare())


def _source_words(scenario: Scenario) -> str:
    """With the key to the rupture's lines."""
    source = scenario.decay.source
    if scenario.decay.likely is not None:
        return sentences(source.size_and_place, Message("The dashes outline the likely rupture."))
    if scenario.decay.from_surface is None:
        is_unknown = "surface" in scenario.model.inputs or isinstance(scenario.model, ShakeMap)
        return source.size_and_place if is_unknown else source.description
    key = Message("The heavy line is its top edge.")
    if footprint(scenario.decay).areas:
        key = Message("The heavy line is its top edge; the dashes outline the ground above it.")
    return sentences(source.description, key)


def _uncertain(scenario: Scenario, words: Words) -> Words:
    low, _, high = (f"{quantile.probability:.0%}" for quantile in QUANTILES)
    reading = tr(
        "The {low} map is a severe case and the {high} map a mild one: at any one place there is "
        "at least an even chance that the intensity lies between the two.",
        low=low,
        high=high,
    )
    info = scenario.model.info
    facts = [
        (tr("Source"), _source_words(scenario)),
        (
            tr("Model"),
            sentences(info.description, *(each.description for each in info.records[:1])),
        ),
        (tr("Notes"), sentences(reading, *scenario.notes)),
    ]
    subtitle = tr("How uncertain the intensity is ({scale})", scale=scenario.model.info.scale)
    return replace(words, subtitle=subtitle, facts=facts)
