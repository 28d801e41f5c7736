"""The report of a comparison of models."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, PercentFormatter

from ...core.intensity import roman
from ...core.support.language import tr, tr_message
from ...core.support.messages import headed
from ...core.validation.comparison import Comparison, Record
from .report import Report, Section, in_words
from .theme import Theme, as_typed, degree_ticks, label, legend, new_axes, series_style


def _names() -> dict[str, str]:
    return {
        "model": tr("Model"),
        "basis": tr("Basis"),
        "points": tr("Points"),
        "log_score": tr("Log score"),
        "odds": tr("Odds"),
        "discrepancy": tr("Discrepancy"),
        "ranked_probability_score": tr("RPS"),
        "behind": tr("Behind"),
        "behind_low": tr("from"),
        "behind_high": tr("to"),
        "degree": tr("At least"),
        "observed": tr("Observed"),
        "expected": tr("Expected"),
        "z": "Z",
        "ratio": tr("Ratio"),
        "ratio_low": tr("from"),
        "ratio_high": tr("to"),
        "event_id": tr("Event"),
        "i0": "I0",
        "within_km": tr("Up to km"),
        "residual": tr("Residual"),
    }


def comparison_report(comparison: Comparison) -> Report:
    records = comparison.records
    observations = comparison.observations

    def stacked(part: str, *arguments: str) -> pd.DataFrame:
        tables = [
            (r.name, getattr(r, part)(*arguments) if arguments else getattr(r, part))
            for r in records
        ]
        table = pd.concat(table.assign(model=str(name)) for name, table in tables)
        return named(table[["model", *table.columns[:-1]]])

    def named(table: pd.DataFrame) -> pd.DataFrame:
        names = _names()
        table = table[[column for column in table if column in names]].reset_index(drop=True)
        for column in {"model", "basis"} & set(table):
            table[column] = in_words(table[column], [t for r in records for t in (r.name, r.basis)])
        for column in {"degree", "i0"} & set(table):
            table[column] = table[column].map(roman)
        return table.rename(columns=names)

    first = ["model", "log_score", "behind", "behind_low", "behind_high", "basis"]
    ranking = comparison.ranking
    sections = [
        Section(
            tr("Ranking"),
            tr(
                "Lower is better. Behind is the gap in log score to the first model, with a 95% "
                "interval from resampling whole earthquakes: if it spans 0, the data do not tell "
                "the two apart. In-sample scores flatter a model."
            ),
            named(ranking[[*first, *ranking.columns.difference([*first, "points"], sort=False)]]),
        ),
        Section(
            tr("Observed and expected counts"),
            tr("Sites of at least each degree. A good model has a ratio near 1."),
            drawing=partial(_counts, records=records),
        ),
        Section(
            tr("Exceedance test"),
            tr(
                "Z beyond ±2 is significant if sites are independent, which they are not; the "
                "interval of expected over observed, from whole earthquakes, is the fairer test."
            ),
            stacked("exceedance"),
        ),
        Section(
            tr("Reliability"),
            tr("How often a degree was reached, against the chance that it was given."),
            drawing=partial(_reliability, records=records),
        ),
        Section(
            tr("Residuals by distance"),
            tr("Observed less the forecast's mean. The band is the first model's scatter."),
            drawing=partial(_residuals, records=records),
        ),
        Section(tr("Scores by distance"), table=stacked("by", "within_km")),
        Section(tr("Scores by I0"), table=stacked("by", "i0")),
        Section(tr("Scores by event"), table=stacked("by", "event_id")),
    ]
    summary = tr(
        "{origin}: all models are scored on the same {points:,} points of {events:,} events.",
        origin=observations.origin,
        points=len(observations),
        events=len(observations.events),
    )
    lines = [summary, *[tr("The observations are synthetic.")] * observations.is_synthetic]
    lines += [*observations.notes, *(headed(r.name, text) for r in records for text in r.warnings)]
    return Report(tr("Comparison of models"), lines, sections)


def _caption(record: Record) -> str:
    return as_typed(
        tr_message(record.name) + (f" ({tr('in-sample')})" if record.is_in_sample else "")
    )


def _counts(figure: Figure, theme: Theme, records: list[Record]) -> None:
    counts, ratios = new_axes(figure, theme, 1, 2)
    seen = records[0].exceedance["observed"] > 0
    degrees = records[0].exceedance["degree"][seen]
    counts.bar(
        degrees,
        records[0].exceedance["observed"][seen],
        color="#9aa1a9",
        alpha=0.5,
        label=tr("observed"),
    )
    ratios.axhline(1, color=theme.ink, lw=0.8)
    for number, record in enumerate(records):
        table = record.exceedance[seen]
        style = series_style(number)
        counts.plot(degrees, table["expected"].clip(lower=0.1), **style, label=_caption(record))
        x = degrees + 0.5 * ((number + 0.5) / len(records) - 0.5)
        ratios.plot(x, table["ratio"], **{**style, "ls": ""})
        high = table["ratio_high"].mask(table["ratio_low"].notna() & table["ratio_high"].isna(), 99)
        ratios.vlines(x, table["ratio_low"], high, color=style["color"], lw=1)
    for axes, y in ((counts, tr("Sites")), (ratios, tr("Expected / observed"))):
        axes.set_yscale("log")
        degree_ticks(axes.xaxis, 2, max([2, *degrees]))
        label(axes, theme, tr("At least"), y)
    ratios.set(ylim=(0.2, 5), yticks=[0.25, 0.5, 1, 2, 4], yticklabels=["¼", "½", "1", "2", "4"])
    ratios.yaxis.set_minor_formatter(NullFormatter())
    legend(counts, theme, loc="lower left")


def _reliability(figure: Figure, theme: Theme, records: list[Record]) -> None:
    (axes,) = new_axes(figure, theme)
    axes.plot([0, 1], [0, 1], color=theme.ink, lw=0.8)
    for number, record in enumerate(records):
        table = record.reliability
        axes.plot(
            table["forecast"], table["observed"], **series_style(number), label=_caption(record)
        )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PercentFormatter(1))
    label(axes, theme, tr("Forecast probability"), tr("Observed frequency"))
    legend(axes, theme)


def _residuals(figure: Figure, theme: Theme, records: list[Record]) -> None:
    (axes,) = new_axes(figure, theme)
    axes.axhline(0, color=theme.ink, lw=0.8)
    for number, record in enumerate(records):
        table = record.by("within_km")
        style = series_style(number)
        x = np.maximum(record.points.groupby("within_km")["distance_km"].median().to_numpy(), 0.5)
        axes.plot(x, table["residual"], **style, label=_caption(record))
        if number == 0:
            band = (
                table["residual"] - table["residual_sd"],
                table["residual"] + table["residual_sd"],
            )
            axes.fill_between(x, *band, color=style["color"], alpha=0.12, lw=0)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(lambda km, _: f"{km:g}")
    label(axes, theme, tr("Epicentral distance (km)"), tr("Residual (degrees)"))
    legend(axes, theme)
