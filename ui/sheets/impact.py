"""What the damage page says and shows."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from qgis.core import QgsPrintLayout, QgsProject

from ...core.geography import gazetteer
from ...core.geography.sites import Sites
from ...core.impact.estimate import Impact
from ...core.impact.stock.schemes import is_model_made
from ...core.impact.vulnerability import OF_OCCUPANTS
from ...core.scenarios.scenario import Scenario
from ...core.settings.maps import PageOptions
from ...core.source import Source
from ...core.support.language import tr, tr_message
from ...core.support.messages import Message, joined, sentences
from ..charts.damage_words import QUANTITIES, damage_headline, figure, span, total_rows, worst_types
from ..charts.palette import roughly
from ..layers.groups import twin_in
from ..layers.impact import SHAKING, ImpactLayers, impact_title, impact_view
from .arrangement import BaseMap, new_layout
from .blocks import Legend, PlaceTable, Ranking, Words, credit_line, model_credit
from .lettering import Lettering
from .map_page import MapPage, draw_map_page
from .page import Cell, Page
from .record import record_words


def impact_sheet(
    project: QgsProject,
    layers: ImpactLayers,
    options: PageOptions,
    into: QgsPrintLayout | None = None,
) -> QgsPrintLayout:
    """Add a layout to the project, and the layers if it lacks them."""
    impact = layers.impact
    view = impact_view(layers.impact)
    layers.result.add_to(project)
    shaking = impact.shaking
    base = BaseMap.of(project, view, layers.folder)
    source = shaking.decay.source if isinstance(shaking, Scenario) else None
    words = Words(
        title=impact_title(impact),
        subtitle=tr("Damage to buildings, by the macroseismic method (EMS-98)"),
        caution=tr("No prediction of any one building"),
        facts=[
            (
                tr("Assumed"),
                sentences(
                    _source_words(source),
                    *_learnt(impact),
                    *_assumptions(impact),
                ),
            ),
            (tr("Notes"), sentences(worst_types(impact), *impact.notes)),
        ],
        warnings=impact.warnings,
        alerts=impact.warnings,
        credits=credit_line([model_credit(shaking.model.info), gazetteer.CREDIT, *base.credits]),
        headline=damage_headline(impact),
        record=record_words(shaking) if isinstance(shaking, Scenario) else "",
    )
    has_room_for_mean = impact.buildings.sum() < 1e6
    header, *rows = (row if has_room_for_mean else row[:3] for row in total_rows(impact))
    ranking = _zones(impact)
    towns = gazetteer.towns_about(impact.exposure.places.points)
    stars = Sites(source.lat, source.lon) if source else Sites([], [])
    title = tr("Unusable each year") if impact.is_yearly else tr("Share of buildings unusable")
    over = [twin_in(project, layer) for layer in layers.result.shown if layer is not layers.shaking]
    shaken = [twin_in(project, layers.shaking)] if layers.shaking is not None else []
    legend = Legend.of_steps(title, layers.steps)
    zones = layers.degrees
    if shaken:
        key = tr("The pale colours and the numerals are the most probable intensity.")
        legend = replace(legend, footnote=key)
    content = MapPage(
        words,
        view,
        replace(view, extent=view.squared().extent.scaled(1.45)),
        [*over, *base.sea, *base.over, *shaken, *base.under],
        legend,
        ranking,
        Lettering(layers.folder / SHAKING if shaken else None, zones, towns, stars=stars),
        base.world,
        totals=PlaceTable(tr("In all"), header, [list(map(Cell, row)) for row in rows]),
    )
    layout = new_layout(project, words.title, options, into)
    draw_map_page(Page(layout, options), content)
    return layout


def _source_words(source: Source | None) -> str:
    if source is None:
        return ""
    return source.description if source.has_rupture else source.size_and_place


def _learnt(impact: Impact) -> tuple[str, ...]:
    shaking = impact.shaking
    return (
        shaking.decay.notes[:1]
        if isinstance(shaking, Scenario) and shaking.request.observed
        else ()
    )


def _assumptions(impact: Impact) -> list[str]:
    table = impact.table
    has_people = impact.exposure.occupants is not None
    cited = [(Message("Vulnerability"), ["index"]), (QUANTITIES["unusable"], ["unusable"])]
    cited += [(Message("Homeless, injured and dead"), list(OF_OCCUPANTS))] * has_people
    cited += [(QUANTITIES["cost"], ["cost"])] * ("cost" in impact.quantities)
    exposure = impact.exposure
    types = impact.exposure.type_table
    said: list[str] = [Message("Buildings are those of {name}.", name=exposure.name)]
    said += exposure.assumptions
    if any(map(is_model_made, types.sources)):
        said.append(Message("The classes of the types are model-made: see type-classes.csv."))
    said += [
        Message(
            "{what}: {sources}.",
            what=what,
            sources=joined(table.sources(*names), "; ") or Message("no source is given"),
        )
        for what, names in cited
    ]
    said += [impact.time_words, Message("The homeless exclude the dead.")] * has_people
    if not impact.is_yearly:
        said.append(
            Message(
                "The ranges allow for the shaking, for doubt about the classes and for chance "
                "among buildings, but not for errors in these rates."
            )
            if types.tilts.any()
            else Message(
                "The ranges allow for the shaking and for chance among buildings, "
                "but not for errors in these rates."
            )
        )
    return [*said, Message("Local ground effects, fire and landslides are left out.")]


def _zones(impact: Impact) -> Ranking:
    table = impact.zone_table().assign(zone=list(map(tr_message, impact.zones.names)))
    table = table.dropna(subset=["lat"])
    table = table.iloc[np.argsort(-table["unusable"].to_numpy(), kind="stable")]
    shown = [name for name in ("unusable", "homeless") if name in impact.quantities]

    def row(n: int) -> list[Cell]:
        own = table.iloc[n]
        figures = (
            figure(own[name], True)
            if impact.is_yearly
            else span(own[f"{name}_p05"], own[f"{name}_p95"])
            for name in shown
        )
        return list(map(Cell, [own["zone"], roughly(own["buildings"]), *figures]))

    title = (
        tr("Worst-hit zones, mean a year") if impact.is_yearly else tr("Worst-hit zones, 5% to 95%")
    )
    header = [tr("Zone"), tr("Buildings"), *(tr_message(QUANTITIES[name]) for name in shown)]
    return Ranking(title, header, Sites(table["lat"], table["lon"], table, {"place": "zone"}), row)
