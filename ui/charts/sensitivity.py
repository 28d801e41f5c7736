"""The report of a sensitivity study."""

from __future__ import annotations

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from ...core.settings.validation import STUDIES
from ...core.support.language import tr, tr_message
from ...core.support.messages import labels
from ...core.validation.sensitivity import Sensitivity
from .report import Report, Section, in_words
from .theme import Theme, as_typed, label, legend, new_axes, series_style

# Short words for the cases that have a name rather than a number.
_CASES = labels(
    {
        "uniform": "uniform",
        "near": "near",
        "middle": "middle",
        "far": "far",
        "linear": "linear",
        "exponential": "exponential",
        "point": "point",
        "confocal": "confocal",
        "split": "split",
        "floor": "rounded down",
        "ceiling": "rounded up",
        "round": "rounded",
        "certain": "certain",
        "inflated": "inflated",
        "inflated-uncertain": "inflated-uncertain",
    }
)


def sensitivity_report(result: Sensitivity) -> Report:
    cases = result.table.assign(
        series=lambda table: in_words(table["series"], _CASES),
        x=lambda table: in_words(table["x"], _CASES),
    )
    sections = [
        Section(tr_message(STUDIES[study]), drawing=partial(_study, study=study, table=table))
        for study, table in cases.groupby("study", sort=False)
    ]
    names = {
        "study": tr("Study"),
        "series": tr("Series"),
        "x": tr("Value"),
        "points": tr("Points"),
        "training_error": tr("In-sample error"),
        "error": tr("Error"),
        "log_score": tr("Log score"),
        "error_sd": tr("Its sd"),
        "failed": tr("Failed fits"),
    }
    table = cases.assign(study=in_words(cases["study"], STUDIES), x=result.table["x"].astype(str))
    table = table.assign(x=in_words(table["x"], _CASES)).rename(columns=names)
    summary = tr(
        "The beta-binomial model on {data}. The error is the mean distance in degrees between the "
        "mode and the observed intensity; it and the log score are cross-validated.",
        data=result.data,
    )
    sections.append(Section(tr("All cases"), table=table))
    return Report(tr("Sensitivity study"), [summary, *result.notes], sections)


def _study(figure: Figure, theme: Theme, study: str, table: pd.DataFrame) -> None:
    errors, scores = new_axes(figure, theme, 1, 2)
    is_named = study in ("source", "half-degrees")
    x_label = {"noise": tr("Noise (degrees)"), "bin": tr("Bin width (km)")}.get(study, tr("Points"))
    for number, (series, rows) in enumerate(table.groupby("series", sort=False)):
        style = series_style(number)
        x = rows["x"].tolist()
        if is_named:
            errors.errorbar(
                rows["error"], x, xerr=rows["error_sd"].fillna(0), **{**style, "ls": ""}
            )
            scores.plot(rows["log_score"], x, **{**style, "ls": ""})
            continue
        name = tr("noise {size}", size=series) if study == "size-noise" else series
        errors.plot(x, rows["error"], **style, label=as_typed(name or tr("cross-validated")))
        scores.plot(x, rows["log_score"], **style)
        if not series:
            band = rows["error"] - rows["error_sd"], rows["error"] + rows["error_sd"]
            errors.fill_between(x, *band, color=style["color"], alpha=0.15, lw=0)
            errors.plot(x, rows["training_error"], **series_style(1), label=tr("in-sample"))
    for axes, measure in ((errors, tr("Error of the mode (degrees)")), (scores, tr("Log score"))):
        label(axes, theme, *((measure, "") if is_named else (x_label, measure)))
        if not is_named and study != "noise":
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    if is_named:
        scores.tick_params(labelleft=False)
    else:
        legend(errors, theme)
