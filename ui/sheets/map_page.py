"""A page with one large map: the headline, the map, its legend and places, and the facts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from qgis.core import QgsLayoutItemMap, QgsMapLayer

from ...core.support.arrays import IntArray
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

_LEGEND_MM = 96.0
_COLUMN_MM = 112.0
_TOTALS_MM = 88.0
_PLACES_HEIGHT_MM = 56.0
_INSET_MM = 33.0
_INSETS_WIDTH_MM = 58.0
_MOST_PLACES = 25
_LEAST_FOR_TWO = 6


@dataclass(frozen=True)
class MapPage:
    """`view` is to be shown, and `whole` is all that is mapped.

    Beside the facts stand up to two of: `totals`, a `second_legend`, the `felt` layers over the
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
    foot = places.below(places.bottom - HEADING.height(ranking.note, places.width))
    if ranking.note:
        places = places.above(foot.y - 1)
    shown = np.flatnonzero(framed.shows(ranking.sites, covers))
    first, large = _tabled(ranking, shown, min(blocks.rows_within(places), _MOST_PLACES))
    tabled = ranking.sites.select(np.concatenate([first, large]))
    add_labels(page, main, framed, place_labels(framed, content.lettering, tabled, covers))
    tables = {"Places": PlaceTable(ranking.title, ranking.header, list(map(ranking.row, first)))}
    if len(large):
        rows = list(map(ranking.row, large))
        tables["Large places"] = PlaceTable(tr("Largest other places on the map"), (), rows)
    y = blocks.add_tables(page, tables, places)
    if ranking.note:
        page.text(ranking.note, replace(foot, y=y), HEADING, "Places note")
    blocks.add_legend(page, content.legend, legend)
    _add_insets(page, content, insets, framed.view, main)


def _framed(content: MapPage, room: Box) -> Framed:
    room = room.beyond(room.x + GRATICULE_MARGIN).above(room.bottom - GRATICULE_MARGIN)
    return Framed.within(room, content.view, content.whole.extent)


def _tabled(ranking: Ranking, shown: IntArray, room: int) -> tuple[IntArray, IntArray]:
    """Return the rows of the first places, and those of the largest among the rest."""
    if ranking.people is None or len(shown) <= room or room < _LEAST_FOR_TWO:
        return shown[:room], shown[:0]
    large = (room - 1) * 2 // 5  # the second heading takes the room of a row
    first, rest = np.split(shown, [room - 1 - large])
    return first, rest[np.argsort(-np.nan_to_num(ranking.people[rest]), kind="stable")[:large]]


def _insets_mm(content: MapPage) -> float:
    return _INSET_MM if content.totals is None else blocks.table_height(content.totals)


def _portrait(page: Page, body: Box, content: MapPage) -> _Boxes:
    """From the top: the headline, the map, its legend beside its places, and the facts."""
    body = body.below(add_headline(page, content.words, body))
    beside = body.beyond(body.right - (_INSETS_WIDTH_MM if content.totals is None else _TOTALS_MM))
    facts = replace(body, width=beside.x - GAP - body.x)
    foot_mm = np.clip(blocks.facts_height(content.words, facts.width), _insets_mm(content), 62)
    foot_y = body.bottom - foot_mm
    blocks.add_facts(page, content.words, facts.below(foot_y))
    legend_mm = _LEGEND_MM if content.legend.columns else 70.0
    middle_mm = max(content.legend.height(legend_mm), _PLACES_HEIGHT_MM)
    framed = _framed(content, body.above(foot_y - middle_mm - 5))
    middle = body.below(framed.box.bottom + GRATICULE_MARGIN + 2).above(foot_y - 3)
    return _Boxes(
        framed,
        replace(middle, width=legend_mm, height=min(middle.height, middle_mm)),
        replace(beside.below(foot_y), height=_insets_mm(content)),
        middle.beyond(middle.x + legend_mm + GAP),
    )


def _landscape(page: Page, body: Box, content: MapPage) -> _Boxes:
    """The map has the facts under it, and all else stands in a column beside it."""
    column = body.beyond(body.right - _COLUMN_MM)
    left = replace(body, width=column.x - GAP - body.x)
    body_mm = left.width - (_INSETS_WIDTH_MM + GAP) * (content.totals is None)
    facts = replace(left, width=body_mm)
    foot_mm = np.clip(blocks.facts_height(content.words, body_mm, 0.93), _INSET_MM, 52)
    facts = facts.below(left.bottom - foot_mm)
    blocks.add_facts(page, content.words, facts)
    column = column.below(add_headline(page, content.words, column))
    legend = replace(column, height=content.legend.height(column.width))
    insets = Box(facts.right + GAP, facts.y, _INSETS_WIDTH_MM, _INSET_MM)
    if content.totals is not None:
        insets = replace(column, y=legend.bottom + 2.5, height=_insets_mm(content))
    places = column.below((legend if content.totals is None else insets).bottom + 2.5)
    return _Boxes(_framed(content, left.above(facts.y - 2)), legend, insets, places)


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
        side = min(box.width, box.height)
        box = Box(box.right - side, box.y, side, side)
        add_locator(page, box, view, main, content.world)
