"""The blocks of text on a sheet: heading, legend, table of places, facts and credits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Callable, NamedTuple

from qgis.PyQt.QtGui import QColor

from ...core.geography.sites import Sites
from ...core.impact.losses import Losses
from ...core.intensity import roman
from ...core.models.info import ModelInfo
from ...core.support.about import version
from ...core.support.arrays import FloatArray
from ...core.support.language import tr, tr_message
from ...core.support.messages import Message, day_words, sentences
from ..charts.palette import DEGREE_WORDS, INK, MUTED, WARNING, Step, degree_colour, ink_on_degree
from ..layers.landscape import BUILT_UP_COLOUR
from ..layers.styles import RASTER_OPACITY
from .page import RIGHT, Box, Cell, Page, Type

MARGIN = 10.0
GAP = 4.0
HEADING = Type(8.5, bold=True)
BODY = Type(7.5)
SMALL = Type(5.5, colour=MUTED)
NOTE = Type(6.8)
_HEADING_MM = 4.6
_TABLE_ROW_MM = 4.2
_LEGEND_ROW_MM = 4.1
_ROW_SIZE = 0.9


@dataclass(frozen=True)
class Legend:
    """Each entry is a colour, a short label and perhaps a few words.

    Each of the `columns` is a heading and a figure for each entry.
    """

    title: str
    entries: Sequence[tuple[str, str, str]]
    columns: Sequence[Sequence[str]] = ()
    footnote: str = ""

    @classmethod
    def of_degrees(cls, title: str, degrees: Mapping[int, str]) -> Legend:
        return cls(
            title,
            [
                (degree_colour(k), name, tr_message(DEGREE_WORDS[k - 1]))
                for k, name in degrees.items()
            ],
        )

    @classmethod
    def of_steps(cls, title: str, steps: Sequence[Step]) -> Legend:
        return cls(title, [(step.colour, step.label, "") for step in reversed(steps)])

    def with_towns(self) -> Legend:
        """Return it with a last entry for the landscape's built-up land."""
        return replace(self, entries=[*self.entries, (BUILT_UP_COLOUR, "", tr("Built-up land"))])

    def height(self, width: float) -> float:
        footnote = NOTE.height(self.footnote, width) + 0.6 if self.footnote else 0
        return (
            HEADING.height(self.title, width) + 1.3 + _LEGEND_ROW_MM * len(self.entries) + footnote
        )


@dataclass(frozen=True)
class PlaceTable:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Ranking:
    """Places in their order, of which a sheet tables the first that are on its map.

    If their `people` are known, a second table has the largest of the others.
    """

    title: str
    header: Sequence[str]
    sites: Sites
    row: Callable[[int], Sequence[Cell]]
    people: FloatArray | None = None
    note: str = ""  # under the tables


@dataclass(frozen=True)
class Words:
    """What every page of a sheet says.

    `facts` are headed paragraphs.
    `alerts` are those of the `warnings` that stand under the title instead of among the facts.
    `losses` put the alert level and the chances of deaths above the `headline`.
    `record` stands under the subtitle, and says when a real earthquake happened and who says so.
    """

    title: str
    subtitle: str
    caution: str
    facts: Sequence[tuple[str, str]]
    warnings: Sequence[str]
    credits: str
    headline: str = ""
    alerts: Sequence[str] = ()
    losses: Losses | None = None
    record: str = ""


def degree_cell(degree: float) -> Cell:
    return Cell(roman(degree), degree_colour(int(degree)), ink_on_degree(int(degree)))


def model_credit(info: ModelInfo) -> str:
    """Return the model's name, and whose data or equation it rests on."""
    return sentences(Message("Model {model}.", model=info.name), info.source)


def credit_line(credits: Sequence[str]) -> str:
    made = tr(
        "Made on {day} with Isoseist {version}.", day=day_words(date.today()), version=version()
    )
    return tr_message(sentences(made, *credits))


def add_heading_and_credits(page: Page, words: Words) -> Box:
    """Return the part of the page that is left between the two."""
    body = Box(MARGIN, MARGIN - 1, page.width - 2 * MARGIN, page.height - 2 * MARGIN + 3)
    caution = Type(9.5, bold=True, colour=WARNING)
    caution_mm = caution.width(words.caution) + 1
    title = Type(18, bold=True)
    title = title.sized(max(0.55, min(1, body.width / max(title.width(words.title), 1) / 1.01)))
    y = page.text(words.title, body, title, "Title") + 0.4
    line = Box(body.x, y, body.width - caution_mm - GAP, 4.5)
    subtitle = Type(9.5, colour=MUTED)
    subtitle = subtitle.sized(min(1, line.width / subtitle.width(words.subtitle) / 1.01))
    page.text(words.subtitle, line, subtitle, "Subtitle", middle=True)
    line = replace(line, x=body.right - caution_mm, width=caution_mm)
    page.text(words.caution, line, caution, "Caution", RIGHT, middle=True)
    foot = body.bottom - SMALL.height(words.credits, body.width)
    page.text(words.credits, body.below(foot), SMALL, "Credits")
    y = line.bottom
    if words.record:
        y = page.text(words.record, body.below(y + 0.4), Type(8.5), "Record")
    if words.alerts:
        text = tr_message(sentences(*words.alerts))
        y = page.text(text, body.below(y + 0.6), Type(8.5, True, WARNING), "Alerts")
    return body.below(y + 2).above(foot - 2)


def add_legend(page: Page, legend: Legend, box: Box) -> None:
    """The rows share the box's height. Swatches are as translucent as the map's colours."""
    if legend.footnote:
        foot = box.below(box.bottom - NOTE.height(legend.footnote, box.width))
        page.text(legend.footnote, foot, NOTE, "Legend note")
        box = box.above(foot.y - 0.6)
    bold = replace(BODY, bold=True)
    whole = box
    widths = [max(map(bold.width, column)) + 3 for column in legend.columns]
    box = replace(box, width=box.width - sum(widths))
    title = (
        HEADING.sized(min(1, box.width / HEADING.width(legend.title) / 1.01)) if widths else HEADING
    )
    y = page.text(legend.title, box, title, "Legend title") + 1.3
    row = min((box.bottom - y) / len(legend.entries), 22 if box.width < 60 else 6.5)
    for number, (heading, *figures) in enumerate(legend.columns):
        at = Box(whole.right - sum(widths[number:]), box.y, widths[number], y - box.y - 1)
        page.text(heading, at, bold, heading, RIGHT, middle=True)
        for n, (figure, (_, label, _)) in enumerate(zip(figures, legend.entries)):
            at = replace(at, y=y + n * row, height=row)
            page.text(figure, at, BODY, f"{heading} {label}", RIGHT, middle=True)
    strong = replace(BODY, bold=any(words for _, _, words in legend.entries))
    label_mm = max(strong.width(label) for _, label, _ in legend.entries) + 2
    room = box.width - 8.5 - label_mm
    widest = max(BODY.width(words) for _, _, words in legend.entries)
    can_wrap = row > 2 * BODY.height()
    plain = BODY if can_wrap else BODY.sized(min(1, room / max(widest, 1) / 1.01))
    for colour, label, words in legend.entries:
        fill = QColor(colour)
        fill.setAlphaF(fill.alphaF() * RASTER_OPACITY)
        swatch = Box(box.x, y + 0.3, 7, row - 0.6)
        page.rectangle(swatch, fill.name(QColor.NameFormat.HexArgb), f"Colour of {label}", MUTED)
        page.text(label, Box(box.x + 8.5, y, label_mm, row), strong, f"Label {label}", middle=True)
        if words:
            page.text(
                words,
                Box(box.right - room, y, room, row),
                plain,
                f"Meaning of {label}",
                middle=True,
            )
        y += row


def table_height(table: PlaceTable) -> float:
    return _HEADING_MM + _TABLE_ROW_MM * (len(table.rows) + 1)


def rows_within(box: Box) -> int:
    """How many places a table has room for, under its title and header."""
    return max(1, int((box.height - _HEADING_MM) / _TABLE_ROW_MM + 1e-6) - 1)


def add_places(page: Page, table: PlaceTable, box: Box, name: str = "Places") -> None:
    add_tables(page, {name: table}, box)


def add_tables(page: Page, tables: Mapping[str, PlaceTable], box: Box) -> float:
    """Set tables of the same columns under one header, and return where they end."""
    first = next(iter(tables.values()))
    style = BODY.sized(0.95)
    header = [Cell(text) for text in first.header]
    rows = [header, *(row for table in tables.values() for row in table.rows)]
    widths = [
        max(replace(style, bold=n == 0).width(row[column].text) for n, row in enumerate(rows)) + 1.8
        for column in range(1, len(header))
    ]
    spare = box.width - sum(widths) - max(style.width(row[0].text) for row in rows) - 2
    widths = [width + max(0, spare) / len(header) for width in widths]
    headings_mm = (_HEADING_MM + 1) * len(tables) - 1
    row_mm = min((box.height - headings_mm) / len(rows), 1.2 * _TABLE_ROW_MM)
    for name, table in tables.items():
        heading = HEADING.sized(min(1, box.width / HEADING.width(table.title) / 1.01))
        page.text(table.title, box, heading, f"{name} title")
        box = box.below(box.y + _HEADING_MM)
        if not table.rows:
            return page.text(tr("No listed place lies on the map."), box, BODY, name) + 1
        own = [*[header] * (table is first), *table.rows]
        frame = replace(box, height=row_mm * len(own))
        page.table(own, [box.width - sum(widths), *widths], frame, style, name, table is first)
        box = box.below(frame.bottom + 1)
    return box.y


class _Paragraph(NamedTuple):
    heading: str
    text: str
    colour: str


def _paragraphs(words: Words) -> list[_Paragraph]:
    paragraphs = [
        _Paragraph(heading, tr_message(text), INK) for heading, text in words.facts if text
    ]
    if warnings := [text for text in words.warnings if text not in words.alerts]:
        text = "\n".join(map(tr_message, warnings))
        paragraphs.append(_Paragraph(tr("Warnings"), text, WARNING))
    return paragraphs


def facts_height(words: Words, width: float, size: float = 1.0) -> float:
    heading = HEADING.sized(size)
    body = BODY.sized(size)
    heights = [
        heading.height() + 0.3 + body.height(each.text, width) for each in _paragraphs(words)
    ]
    return sum(heights) + 1.8 * size * (len(heights) - 1)


def add_facts(page: Page, words: Words, box: Box) -> None:
    """One paragraph under another, in smaller type if they need it, spread over the box."""
    size = 1.0
    paragraphs = _paragraphs(words)
    while size > 0.4 and facts_height(words, box.width, size) > box.height + 1e-6:
        size -= 0.025
    spare = (box.height - facts_height(words, box.width, size)) / max(1, len(paragraphs) - 1)
    y = box.y
    for paragraph in paragraphs:
        y = _add_paragraph(page, paragraph, box.below(y), size) + 1.8 * size + min(spare, 2)


def add_facts_in_a_row(page: Page, words: Words, box: Box) -> None:
    """The paragraphs side by side, as they stand under a page of small maps."""
    x = box.x
    size = _ROW_SIZE
    while size > 0.4 and facts_row_height(words, box.width, size) > box.height + 1e-6:
        size -= 0.025
    for paragraph, width in zip(_paragraphs(words), _row_widths(words, box.width)):
        _add_paragraph(page, paragraph, Box(x, box.y, width, box.height), size)
        x += width + GAP


def facts_row_height(words: Words, width: float, size: float = _ROW_SIZE) -> float:
    body = BODY.sized(size)
    columns = zip(_paragraphs(words), _row_widths(words, width))
    return HEADING.height() + max(body.height(each.text, own) for each, own in columns)


def _row_widths(words: Words, width: float) -> list[float]:
    lengths = [len(each.text) + 130 for each in _paragraphs(words)]
    return [(width - GAP * (len(lengths) - 1)) * length / sum(lengths) for length in lengths]


def _add_paragraph(page: Page, paragraph: _Paragraph, box: Box, size: float) -> float:
    heading, text, colour = paragraph
    y = page.text(heading, box, replace(HEADING.sized(size), colour=colour), heading)
    style = replace(BODY.sized(size), colour=colour)
    return page.text(text, box.below(y + 0.3), style, f"{heading} text")
