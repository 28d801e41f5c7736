"""A page with one large map: who is affected, then the map, then its places and the facts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from qgis.core import QgsLayoutItemMap, QgsMapLayer

from ...core.support.language import tr
from ..layers.frames import View
from . import blocks
from .blocks import GAP, HEADING, Legend, PlaceTable, Ranking, Words
from .framing import Framed
from .headline import add_headline
from .lettering import Lettering, add_labels, place_labels, without_own_labels
from .maps import (
    GRATICULE_MARGIN,
    add_graticule,
    add_locator,
    add_map,
    add_north_arrow,
    add_overview,
    add_scale_bar,
)
from .page import Box, Page

_LEGEND_MM, _PLACES_MM, _INSET_MM, _MOST_PLACES = 104.0, 108.0, 38.0, 25


@dataclass(frozen=True)
class MapPage:
    """`view` is to be shown, and `whole` is all that is mapped.

    Beside the legend stand up to two of: `totals`, a `second_legend`, the `felt` layers over the
    whole area, and a locator on the `world`.
    """

    words: Words
    view: View
    whole: View
    layers: Sequence[QgsMapLayer]
    legend: Legend
    ranking: Ranking
    lettering: Lettering
    world: Sequence[QgsMapLayer]
    felt: Sequence[QgsMapLayer] = ()
    second_legend: Legend | None = None
    totals: PlaceTable | None = None


class _Boxes(NamedTuple):
    map: Framed
    legend: Box
    insets: Box
    places: Box


def draw_map_page(page: Page, content: MapPage) -> None:
    body = blocks.add_heading_and_credits(page, content.words)
    framed, legend, insets, places = (_portrait if page.is_portrait else _landscape)(
        page, body, content
    )
    main = add_map(page, framed.box, framed.view, content.layers, "Map")
    page.layout.setReferenceMap(main)
    add_graticule(page, main, framed.view)
    covers = [
        add_scale_bar(page, main, framed.box, framed.view),
        add_north_arrow(page, main, framed.box),
    ]
    ranking = content.ranking
    rows = np.flatnonzero(framed.shows(ranking.sites, covers))
    rows = rows[: min(blocks.rows_within(places), _MOST_PLACES)]
    add_labels(
        page,
        main,
        framed,
        place_labels(framed, content.lettering, ranking.sites.select(rows), covers),
    )
    blocks.add_places(
        page, PlaceTable(ranking.title, ranking.header, list(map(ranking.row, rows))), places
    )
    blocks.add_legend(page, content.legend, legend)
    _add_insets(page, content, insets, framed.view, main)


def _framed(content: MapPage, room: Box) -> Framed:
    room = room.beyond(room.x + GRATICULE_MARGIN).above(room.bottom - GRATICULE_MARGIN)
    return Framed.within(room, content.view, content.whole.extent)


def _legend_mm(content: MapPage) -> float:
    return _LEGEND_MM if content.legend.columns else 70.0


def _insets_mm(content: MapPage) -> float:
    return _INSET_MM if content.totals is None else blocks.table_height(content.totals)


def _portrait(page: Page, body: Box, content: MapPage) -> _Boxes:
    body = body.below(add_headline(page, content.words, body))
    width = _legend_mm(content)
    lead = replace(body, height=max(content.legend.height(width), _insets_mm(content)))
    facts = body.beyond(body.x + _PLACES_MM + GAP)
    foot_mm = np.clip(blocks.facts_height(content.words, facts.width, 0.85), 62, 85)
    framed = _framed(content, body.below(lead.bottom + 3).above(body.bottom - foot_mm - 2))
    foot = body.below(framed.box.bottom + GRATICULE_MARGIN + 2)
    blocks.add_facts(page, content.words, facts.below(foot.y))
    return _Boxes(
        framed,
        replace(lead, width=width),
        lead.beyond(lead.x + width + GAP),
        replace(foot, width=_PLACES_MM),
    )


def _landscape(page: Page, body: Box, content: MapPage) -> _Boxes:
    column = body.beyond(body.right - _PLACES_MM)
    left = replace(body, width=column.x - GAP - body.x)
    facts = left.below(left.bottom - min(blocks.facts_row_height(content.words, left.width), 45))
    blocks.add_facts_in_a_row(page, content.words, facts)
    column = column.below(add_headline(page, content.words, column))
    width = _legend_mm(content)
    legend = replace(column, height=content.legend.height(column.width))
    insets = replace(column, y=legend.bottom + 2.5, height=_insets_mm(content))
    if width < _LEGEND_MM and content.totals is None:
        legend = replace(legend, width=width, height=max(legend.height, _INSET_MM))
        insets = replace(legend, x=legend.right + 2, width=column.width - width - 2)
    return _Boxes(
        _framed(content, left.above(facts.y - 2)), legend, insets, column.below(insets.bottom + 3)
    )


def _add_insets(page: Page, content: MapPage, box: Box, view: View, main: QgsLayoutItemMap) -> None:
    if content.totals is not None:
        blocks.add_places(page, content.totals, box, "Totals")
        return
    half = replace(box, width=box.width / 2 - 1)
    if content.felt and view.extent.area() < 0.7 * content.whole.extent.area():
        inset = half.below(page.text(tr("Felt area"), half, HEADING, "Felt area title") + 0.6)
        side = min(inset.width, inset.height)
        inset = replace(inset, width=side, height=side)
        without_own_labels(
            add_overview(page, inset, content.whole, content.felt, main, "Felt area")
        )
        box = box.beyond(inset.right + 2)
        if content.second_legend is None:
            box = replace(box, y=inset.y, height=side)
    if content.second_legend is not None:
        blocks.add_legend(page, content.second_legend, box)
    else:
        add_locator(page, box, view, main, content.world)
