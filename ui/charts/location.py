"""A solution: its regions among the reports, its magnitude, and their trade-off."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...core.intensity import roman
from ...core.location.curves import MAGNITUDES
from ...core.location.solution import REGIONS, Solution
from ...core.support.language import tr
from .palette import SERIES, degree_colour
from .theme import Theme, label, legend, new_axes


def solution_words(solution: Solution) -> str:
    source = solution.source
    return tr(
        "{position}, within {km:.0f} km nine times in ten. "
        "{kind} {magnitude:.1f} ± {sd:.1f}; I0 {i0}.",
        position=source.position,
        km=solution.radius90_km,
        kind=source.magnitude_type,
        magnitude=source.magnitude,
        sd=solution.magnitude_sd,
        i0=roman(solution.i0),
    )


def solution_charts(figure: Figure, theme: Theme, solution: Solution) -> None:
    left, sizes, unused, trade = new_axes(figure, theme, 2, 2, gridspec_kw={"width_ratios": [3, 2]})
    unused.remove()
    left.set_subplotspec(left.get_gridspec()[:, 0])
    _map(left, theme, solution)

    chances = solution.magnitude_chances
    likely = MAGNITUDES[chances > 0.003 * chances.max()][[0, -1]]
    sizes.fill_between(MAGNITUDES, chances, color=SERIES[0], alpha=0.7, lw=0)
    sizes.axvline(solution.bakun_wentworth.magnitude, color=SERIES[4], ls="--", lw=1)
    sizes.set(xlim=likely, ylim=(0, None), yticks=[])
    label(sizes, theme, title=tr("Magnitude"))

    edges, joint = solution.trade_off()
    trade.contourf(
        (edges[1:] + edges[:-1]) / 2,
        MAGNITUDES,
        joint.T,
        np.linspace(0.05, 1, 8) * joint.max(),
        cmap="Blues",
    )
    trade.set(ylim=likely)
    label(
        trade, theme, tr("km from the strongest reports"), tr("Magnitude"), tr("Distance and size")
    )


def _map(axes: Any, theme: Theme, solution: Solution) -> None:
    source = solution.source
    sites = solution.field.sites
    intensity = solution.field.intensity

    def flat(lat: Any, lon: Any) -> Any:
        """East and north of the epicentre."""
        return (solution.frame.local(np.column_stack([lat, lon])) - solution.posterior.middle).T[
            ::-1
        ]

    order = np.argsort(intensity)
    east, north = flat(sites.lat, sites.lon)
    reach = max(1.6 * solution.radius90_km, np.quantile(np.hypot(east, north), 0.6))
    colours = [degree_colour(int(degree)) for degree in intensity[order]]
    axes.scatter(east[order], north[order], 16, colours, edgecolors="#56606b", linewidths=0.4)
    x, y = np.meshgrid(*[np.linspace(-reach, reach, 160)] * 2)
    density = solution.density(y + solution.posterior.middle[0], x + solution.posterior.middle[1])
    for share, dashes in zip(REGIONS, ("-", "--")):
        axes.contour(
            x,
            y,
            density,
            [solution.level(share)],
            colors=theme.ink,
            linestyles=dashes,
            linewidths=1.2,
        )
        axes.plot([], [], dashes, color=theme.ink, lw=1.2, label=f"{share:.0%}")
    rival = solution.bakun_wentworth
    for position, marker, colour, name in (
        (solution.boxer, "s", SERIES[0], "Boxer"),
        ((rival.lat, rival.lon), "^", SERIES[4], "Bakun & Wentworth"),
        ((source.lat, source.lon), "*", theme.ink, tr("Epicentre")),
    ):
        axes.plot(
            *flat(*position),
            marker,
            color=colour,
            mec=theme.paper,
            ms=14 if marker == "*" else 8,
            label=name,
        )
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    label(axes, theme, tr("km east"), tr("km north"))
    legend(
        axes,
        theme,
        ncol=3,
        loc="lower left",
        bbox_to_anchor=(-0.1, 1),
        columnspacing=0.8,
        handletextpad=0.3,
    )
