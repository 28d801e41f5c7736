"""A catalogue's completeness and recurrence, and one site's hazard with what makes it."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...core.hazard.catalogue import Completeness
from ...core.hazard.curves import NINE_IN_TEN, HazardCurves
from ...core.hazard.recurrence.fit import Recurrence
from ...core.hazard.sources.disaggregation import RINGS_KM, SIZE_STEP, Disaggregation
from ...core.hazard.study import CHANCES
from ...core.intensity import DEGREES, roman
from ...core.support.language import grouped, tr
from .palette import SERIES, percent
from .theme import Theme, degree_ticks, label, legend, new_axes, series_style

_LEAST_SHARE = 0.003  # of a size and a distance that get a dot
_LARGEST_DOT = 80.0  # in square points


def completeness_chart(
    figure: Figure, theme: Theme, events: pd.DataFrame, completeness: Completeness
) -> None:
    """For each class of size, the share of its earthquakes that had happened by each year."""
    (axes,) = new_axes(figure, theme)
    events = events[events["year"] <= completeness.end].dropna(subset=[completeness.by])
    sizes = events[completeness.by]
    step = 1 if completeness.by == "i0" else 0.5
    usual = np.unique(np.floor(sizes / step) * step)[-8 : -1 if sizes.nunique() > 4 else None]
    edges = [size for size, _ in completeness.steps] or list(usual)
    for number, (low, high) in enumerate(zip(edges, [*edges[1:], np.inf])):
        years = np.sort(events["year"][(sizes >= low) & (sizes < high)])
        colour = series_style(number)["color"]
        name = completeness.size_name(low) + ("+" if high == np.inf else "")
        shares = np.arange(1, len(years) + 1) / max(1, len(years))
        axes.step(
            years, shares, where="post", color=colour, label=f"{name} ({grouped(len(years))})"
        )
        if completeness.steps:
            axes.axvline(completeness.steps[number][1], color=colour, ls=":")
    title = tr("A size is complete from where its line runs straight")
    label(axes, theme, tr("Year"), tr("Share of its earthquakes"), title)
    if edges:
        legend(axes, theme)


def recurrence_chart(figure: Figure, theme: Theme, recurrence: Recurrence) -> None:
    """The yearly number of earthquakes of each size or more: as counted, and by the fitted law."""
    (axes,) = new_axes(figure, theme)
    law = recurrence.law
    bins = recurrence.bins
    is_i0 = recurrence.completeness.by == "i0"
    # A degree's bin begins half a degree below it.
    shift = 0.5 * is_i0
    sizes = np.linspace(law.smallest, law.largest - 0.05, 120)
    rates = law.rate_reaching(sizes)
    factor = np.exp(NINE_IN_TEN * law.spread_reaching(sizes))
    band = {"color": SERIES[0], "alpha": 0.2, "lw": 0, "label": tr("90% range")}
    axes.fill_between(sizes + shift, rates / factor, rates * factor, **band)
    name = tr("Law, b = {b:.2f} ± {error:.2f}", b=law.b, error=law.b_error)
    axes.semilogy(sizes + shift, rates, color=SERIES[0], label=name)

    is_shown = (bins.counts > 0) | is_i0
    is_shown &= (seen := bins.rates_reaching()) > 0
    edges = bins.middles - bins.width / 2 + shift
    axes.plot(edges[is_shown], seen[is_shown], "o", ms=3, color=SERIES[1], label=tr("Counted"))
    axes.set_ylim(bottom=max(rates[-1] / factor[-1], seen[is_shown].min() / 300))
    if is_i0:
        degree_ticks(axes.xaxis, int(bins.middles[0]), int(bins.middles[-1]))
    size = "I0" if is_i0 else tr("Magnitude")
    label(axes, theme, size, tr("Earthquakes a year"), tr("How often each size is reached"))
    legend(axes, theme)


def _curve(axes: Any, theme: Theme, curve: HazardCurves, probability: float) -> None:
    def shown(each: HazardCurves) -> np.ndarray:
        return np.maximum(100 * each.exceedance, 1e-6)

    axes.semilogy(DEGREES, shown(curve), **series_style(0))
    if curve.range is not None:
        band = {"color": SERIES[0], "alpha": 0.2, "lw": 0, "label": tr("90% range")}
        axes.fill_between(DEGREES, *map(shown, curve.range), **band)
        legend(axes, theme, loc="upper right")
    axes.axhline(100 * probability, color=theme.ink, ls=":", lw=0.8)
    axes.set(xlim=(3.7, 12.3), ylim=(0.1, 130), yticks=[0.1, 1, 10, 100])
    axes.set_yticklabels(["0.1%", "1%", "10%", "100%"])
    degree_ticks(axes.xaxis, 4, 12)
    chance = tr("Probability in {years:g} years", years=curve.years)
    label(axes, theme, tr("At least"), "", chance)


def disaggregation_charts(
    figure: Figure, theme: Theme, found: Disaggregation, degree: int, probability: float
) -> None:
    """A site's curve, and the share that each size and distance has of one degree's rate."""
    above, below = new_axes(figure, theme, 2, 1)
    _curve(above, theme, found.curve, probability)
    shares = found.by_size_and_distance(degree)
    is_i0 = found.measure == "i0"
    title = tr("What brings {degree} or more", degree=roman(degree))
    label(below, theme, tr("Distance, km"), "I0" if is_i0 else tr("Magnitude"), title)
    rows, columns = np.nonzero(shares.to_numpy() >= _LEAST_SHARE)
    if not len(rows):
        return
    share = shares.to_numpy()[rows, columns]
    rings = np.searchsorted(RINGS_KM, shares.index[rows])
    step = SIZE_STEP[found.measure]
    sizes = shares.columns[columns].to_numpy() + (0 if is_i0 else step / 2)
    colours = [SERIES[1] if each == share.max() else SERIES[0] for each in share]
    below.scatter(rings + 0.5, sizes, _LARGEST_DOT * share / share.max(), colours, linewidths=0)
    top = share.argmax()
    words = {"color": theme.ink, "fontsize": 8, "textcoords": "offset points", "va": "center"}
    below.annotate(percent(share[top]), (rings[top] + 0.5, sizes[top]), (8, 0), **words)
    last = min(max(rings.max() + 1, 4), len(RINGS_KM) - 1)
    below.set_xticks(range(last + 1))
    below.set_xticklabels(RINGS_KM[: last + 1].astype(str))
    if is_i0:
        degree_ticks(below.yaxis, int(sizes.min()), int(sizes.max()))
    below.set(xlim=(0, max(last, rings.max() + 1)), ylim=(sizes.min() - step, sizes.max() + step))


def site_charts(
    figure: Figure, theme: Theme, history: pd.DataFrame, curve: HazardCurves, probability: float
) -> None:
    """A site's curve, and the intensity that each earthquake of a catalogue gave it."""
    left, right = new_axes(figure, theme, 2, 1)
    _curve(left, theme, curve, probability)

    chances = history[CHANCES].to_numpy()
    low, middle, high = ((chances >= q).sum(axis=1) for q in (0.9, 0.5, 0.1))
    years = history["year"].to_numpy()
    is_observed = history["observed"].notna().to_numpy()
    lowest = int(np.clip(middle.max() - 2, 1, 5))
    shown = ~is_observed & (middle >= lowest)
    right.vlines(years[shown], low[shown], high[shown], color=SERIES[0], lw=0.8, alpha=0.5)
    right.plot(years[shown], middle[shown], "o", ms=3, color=SERIES[0], label=tr("Forecast, 80%"))
    if is_observed.any():
        right.plot(years, history["observed"], "D", ms=4, color=SERIES[1], label=tr("Observed"))
    degree_ticks(right.yaxis, lowest, 12)
    right.set_ylim(lowest - 0.5, 12.3)
    label(right, theme, tr("Year"), "", tr("Seismic history"))
    legend(right, theme, ncol=2, loc="upper left")
