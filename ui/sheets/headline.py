"""What a reader takes in first: the alert, the chances of deaths, and the headline."""

from __future__ import annotations

from dataclasses import replace

from ...core.impact.deaths import Deaths
from ...core.impact.losses import Losses
from ...core.support.language import tr
from ..charts.loss_words import ALERT_COLOURS, alert_words, deaths_sentence, toll_chances
from ..charts.palette import INK, RULE, percent
from .blocks import BODY, GAP, Words
from .page import CENTRE, Box, Page, Type

_HEADLINE = Type(9.5, bold=True)
_BADGE_MM = 28.0
_CHART_MM = 56.0
_BAND_MM = 21.0
_LEAST_TEXT_MM = 70.0  # with less room beside the chart, the sentences go under it


def add_headline(page: Page, words: Words, box: Box) -> float:
    """Return where the page goes on."""
    if words.losses is not None:
        return _add_losses(page, words.losses, words.headline, box) + 1.8
    return page.text(words.headline, box, _HEADLINE, "Headline") + 1.8 if words.headline else box.y


def _add_losses(page: Page, losses: Losses, headline: str, box: Box) -> float:
    fill, ink = ALERT_COLOURS[losses.alert]
    badge = replace(box, width=_BADGE_MM, height=_BAND_MM)
    page.rectangle(badge, fill, "Alert colour")
    name = badge.above(badge.bottom - 5)
    step = list(ALERT_COLOURS).index(losses.alert) + 1
    page.text(alert_words(losses), name.grown(-1), Type(14, True, ink), "Alert", CENTRE, True)
    level = tr("level {step} of {steps}", step=step, steps=len(ALERT_COLOURS))
    page.text(level, badge.below(name.bottom), replace(BODY, colour=ink), "Alert level", CENTRE)
    chart = replace(badge, x=box.right - _CHART_MM, width=_CHART_MM)
    _add_chances(page, losses.deaths, chart)
    text = replace(badge, x=badge.right + GAP, width=chart.x - badge.right - 2 * GAP)
    if text.width < _LEAST_TEXT_MM:
        text = box.below(badge.bottom + 1.5)
    y = page.text(deaths_sentence(losses.deaths), text, _HEADLINE, "Deaths")
    return max(page.text(headline, text.below(y + 1.5), _HEADLINE, "Headline"), badge.bottom)


def _add_chances(page: Page, deaths: Deaths, box: Box) -> None:
    """Draw a bar for the chance of each toll or more, on a track that stands for certainty."""
    bold = replace(BODY.sized(0.93), bold=True)
    y = page.text(tr("Chance of so many deaths or more"), box, bold, "Chances title")
    chances = toll_chances(deaths)
    height = (box.bottom - y) / len(chances)
    for number, (label, chance) in enumerate(chances):
        line = Box(box.x, y + number * height, 13, height)
        page.text(label, line, BODY, f"Toll {label}", middle=True)
        track = Box(line.right, line.y + 0.6, box.width - line.width - 10, height - 1.2)
        page.rectangle(track, RULE, f"Track {label}")
        if chance >= 0.005:
            page.rectangle(replace(track, width=track.width * chance), INK, f"Bar {label}")
        figure = replace(line, x=track.right + 1, width=9)
        page.text(percent(chance), figure, BODY, f"Chance of {label}", middle=True)
