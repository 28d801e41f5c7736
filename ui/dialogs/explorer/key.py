"""The preview's legend, which is the sheet's: each degree's colour, effect and people."""

from __future__ import annotations

from qgis.PyQt.QtCore import QPointF, QRectF
from qgis.PyQt.QtGui import QColor, QFontMetricsF, QPainter, QPen

from ....core.impact.losses import Losses
from ....core.intensity import degree_names
from ....core.support.language import tr, tr_message
from ...charts.loss_words import highest_felt, people_by_degree
from ...charts.palette import DEGREE_WORDS, DIFFERENCE_STEPS, INK, PROBABILITY_STEPS, degree_colour
from ...layers.styles import RASTER_OPACITY
from .preview import Picture

Row = tuple[str, str, str]  # a colour, or none for a heading; words; and a figure


def key_rows(picture: Picture, losses: Losses | None, has_reports: bool) -> list[Row]:
    scenario = picture.scenario
    title = tr("Preview ({scale})", scale=scenario.model.info.scale)
    rows: list[Row] = [("", title, "")]
    if scenario.request.measure.is_probability:
        rows += [(step.colour, step.label, "") for step in reversed(PROBABILITY_STEPS[1:])]
    elif picture.classes:
        highest = max(picture.classes[-1], highest_felt(losses) if losses else 1)
        degrees = list(range(highest, picture.classes[0] - 1, -1))
        names = degree_names(degrees, scenario.model.end_degrees)
        people = people_by_degree(losses, degrees) if losses else [""] * len(degrees)
        rows = [("", title, tr("Would feel it") if losses else "")] + [
            (degree_colour(k), f"{names[k]}  {tr_message(DEGREE_WORDS[k - 1])}", count)
            for k, count in zip(degrees, people)
        ]
    if has_reports:
        rows.append(("", tr("Observed is"), ""))
        rows += [(step.colour, step.label, "") for step in reversed(DIFFERENCE_STEPS)]
    return rows


def paint_key(
    painter: QPainter, canvas: QRectF, picture: Picture, losses: Losses | None, has_reports: bool
) -> QRectF:
    """Paint it in the lower left corner, and return its box."""
    rows = key_rows(picture, losses, has_reports)
    metrics = QFontMetricsF(painter.font())
    line = metrics.height() + 2
    width = max(metrics.horizontalAdvance(text) + 24 * bool(colour) for colour, text, _ in rows)
    width += max(metrics.horizontalAdvance(f"  {figure}") for _, _, figure in rows)
    top = canvas.height() - line * len(rows) - 16
    painter.setPen(QPen(QColor(0, 0, 0, 70), 1))
    painter.setBrush(QColor(255, 255, 255, 235))
    box = QRectF(8, top - 4, width + 12, line * len(rows) + 8)
    painter.drawRoundedRect(box, 3, 3)
    painter.setPen(QColor(INK))
    for number, (colour, text, figure) in enumerate(rows):
        y = top + number * line
        if colour:
            fill = QColor(colour)
            fill.setAlphaF(RASTER_OPACITY)
            painter.fillRect(QRectF(14, y + 1, 18, line - 2), fill)
        baseline = y + metrics.ascent() + 1
        painter.drawText(QPointF(38 if colour else 14, baseline), text)
        right = box.right() - 6 - metrics.horizontalAdvance(figure)
        painter.drawText(QPointF(right, baseline), figure)
    return box
