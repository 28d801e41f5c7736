"""A damage estimate in words and round figures, for a terminal, a panel or a sheet."""

from __future__ import annotations

from ...core.impact.estimate import Impact
from ...core.support.language import tr, tr_message
from ...core.support.messages import labels
from .palette import roughly

QUANTITIES = labels(
    {
        "unusable": "Unusable buildings",
        "homeless": "Homeless",
        "injured": "Injured",
        "deaths": "Dead",
        "d5": "D5, destroyed",
        "d4": "D4, very heavy damage",
        "d3": "D3, heavy damage",
        "d2": "D2, moderate damage",
        "d1": "D1, slight damage",
        "d0": "D0, no damage",
    }
)


def figure(count: float, is_yearly: bool = False) -> str:
    """Whole buildings and people, to two figures; a yearly mean may be a fraction."""
    if is_yearly and count < 10:
        return "<0.001" if count < 0.001 else f"{count:.2g}"
    return "<1" if 0.05 <= count < 0.5 else roughly(round(count))


def span(low: float, high: float) -> str:
    return f"{figure(low)} – {figure(high)}" if figure(low) != figure(high) else figure(low)


def total_rows(impact: Impact) -> list[list[str]]:
    """A header, and a row for each quantity, the range first."""
    totals = {
        tr_message(words): impact.totals[name]
        for name, words in QUANTITIES.items()
        if name in impact.quantities
    }
    if impact.is_yearly:
        return [
            ["", tr("Mean a year")],
            *([name, figure(own["mean"], True)] for name, own in totals.items()),
        ]
    return [
        ["", tr("5% to 95%"), tr("Median"), tr("Mean")],
        *(
            [name, span(own["p05"], own["p95"]), figure(own["p50"]), figure(own["mean"])]
            for name, own in totals.items()
        ),
    ]


def damage_headline(impact: Impact) -> str:
    own, buildings = impact.totals["unusable"], roughly(impact.buildings.sum())
    if impact.is_yearly:
        return tr(
            "In an average year, {mean} of about {buildings} buildings would become unusable.",
            mean=figure(own["mean"], True),
            buildings=buildings,
        )
    return tr(
        "About {median} of {buildings} buildings would be unusable; it could be {low} to {high}.",
        median=figure(own["p50"]),
        low=figure(own["p05"]),
        high=figure(own["p95"]),
        buildings=buildings,
    )
