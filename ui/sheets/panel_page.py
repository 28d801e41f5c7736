"""A page of six small maps side by side."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsMapLayer

from ..layers.frames import View
from . import blocks
from .blocks import HEADING, Legend, Words
from .maps import add_map, add_north_arrow, add_scale_bar
from .page import Box, Page


def draw_panel_page(
    page: Page,
    words: Words,
    view: View,
    series: Sequence[Sequence[tuple[str, Sequence[QgsMapLayer]]]],
    legends: Sequence[Legend],
) -> None:
    """Two series of three titled maps, each series with its legend."""
    body = blocks.add_heading_and_credits(page, words)
    facts = body.below(body.bottom - blocks.facts_row_height(words, body.width))
    blocks.add_facts_in_a_row(page, words, facts)
    body = body.above(facts.y - 3)
    title_mm = HEADING.height() + 1
    gap = 2.5
    across, down = (2, 3) if page.is_portrait else (3, 2)
    side = min((body.width - 40) / across - gap, (body.height + gap) / down - title_mm - gap)
    step_y = (body.height - side - title_mm) / (down - 1)
    for number, panels in enumerate(series):
        for position, (title, layers) in enumerate(panels):
            column, row = (number, position) if page.is_portrait else (position, number)
            corner = Box(body.x + column * (side + gap), body.y + row * step_y, side, title_mm)
            style = HEADING.sized(min(1, side / HEADING.width(title) / 1.01))
            page.text(title, corner, style, f"Title: {title}")
            frame = Box(corner.x, corner.bottom, side, side)
            item = add_map(page, frame, view, layers, title)
            if number == position == 0:
                add_scale_bar(page, item, frame, view)
                add_north_arrow(page, item, frame)
    x = body.x + across * (side + gap) + 1
    height = (body.height - gap) / 2
    for number, legend in enumerate(legends):
        box = Box(x, body.y + number * (height + gap), body.right - x, height)
        blocks.add_legend(page, legend, box)
