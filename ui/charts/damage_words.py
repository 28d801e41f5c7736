"""A damage estimate in words and round figures, for a terminal, a panel or a sheet."""

from __future__ import annotations

from ...core.impact.estimate import Impact
from ...core.support.language import tr, tr_message, written
from ...core.support.messages import Message, joined, labels, sentences
from .palette import roughly

_MANY_MILLIONS = 1e7
_TYPES_NAMED = 3
_LONGEST_TYPE = 55
QUANTITIES = labels(
    {
        "unusable": "Unusable buildings",
        "homeless": "Homeless",
        "injured": "Injured",
        "deaths": "Dead",
        "cost": "Repair cost",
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
        return f"<{written(0.001)}" if count < 0.001 else written(count, ".2g")
    return "<1" if 0.05 <= count < 0.5 else roughly(round(count))


def span(low: float, high: float) -> str:
    """Return a range. One in the millions is shortened, to leave room for its label."""
    if low >= 1e6:
        ends = dict.fromkeys(written(float(f"{end / 1e6:.2g}")) for end in (low, high))
        return tr("{range} million", range=" – ".join(ends))
    return f"{figure(low)} – {figure(high)}" if figure(low) != figure(high) else figure(low)


def _cost_row(impact: Impact) -> dict[str, dict[str, float]]:
    """Return the repair cost under its label, in millions if it is large."""
    own = impact.totals["cost"]
    currency = impact.exposure.currency
    if own["mean"] < _MANY_MILLIONS:
        label = tr_message(QUANTITIES["cost"])
        return {f"{label} ({currency})" if currency else label: own}
    label = tr("Repair, {unit}", unit=sentences(Message("million"), currency))
    return {label: {key: value / 1e6 for key, value in own.items()}}


def worst_types(impact: Impact) -> str:
    """Return a sentence on the types that lose most buildings, or nothing if there is one type."""
    table = impact.type_table()
    if len(table) < 2 or not table["unusable"].sum() > 0:
        return ""
    table = table.assign(part=table["unusable"] / table["unusable"].sum()).head(_TYPES_NAMED)
    named = (f"{row.type[:_LONGEST_TYPE]} ({row.part:.0%})" for row in table.itertuples())
    return Message("Most unusable buildings are of the types {types}.", types=joined(named, "; "))


def total_rows(impact: Impact) -> list[list[str]]:
    """A header, and a row for each quantity, the range first."""
    totals = {
        tr_message(words): impact.totals[name]
        for name, words in QUANTITIES.items()
        if name in impact.quantities and name != "cost"
    }
    if "cost" in impact.quantities:
        totals.update(_cost_row(impact))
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
    own = impact.totals["unusable"]
    buildings = roughly(impact.buildings.sum())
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
