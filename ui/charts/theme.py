"""The look that all figures share, on a light or a dark ground."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure

from ...core.intensity import ROMAN
from .palette import INK, SERIES


@dataclass(frozen=True)
class Theme:
    ink: str = INK
    paper: str = "#ffffff"


def new_axes(
    figure: Figure, theme: Theme, rows: int = 1, columns: int = 1, **more: Any
) -> list[Any]:
    """Clear the figure and give it styled axes, row by row."""
    figure.clear()
    figure.set_facecolor(theme.paper)
    all_axes = list(figure.subplots(rows, columns, squeeze=False, **more).flat)
    for axes in all_axes:
        axes.set_facecolor(theme.paper)
        axes.tick_params(colors=theme.ink, labelsize=8, which="both")
        for side, spine in axes.spines.items():
            spine.set_color(theme.ink)
            spine.set_visible(side in ("left", "bottom"))
    return all_axes


def as_typed(text: str) -> str:
    """Text that matplotlib does not take for a formula, nor hide from a legend."""
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def label(axes: Any, theme: Theme, x: str = "", y: str = "", title: str = "") -> None:
    axes.set_xlabel(as_typed(x), color=theme.ink, fontsize=8.5)
    axes.set_ylabel(as_typed(y), color=theme.ink, fontsize=8.5)
    axes.set_title(as_typed(title), color=theme.ink, fontsize=9, loc="left")


def legend(axes: Any, theme: Theme, **more: Any) -> None:
    axes.legend(frameon=False, fontsize=8, labelcolor=theme.ink, **more)


def degree_ticks(axis: Any, low: int, high: int) -> None:
    axis.set_ticks(range(low, high + 1))
    axis.set_ticklabels(ROMAN[low - 1 : high])


def series_style(number: int) -> dict[str, Any]:
    """Series differ in marker as well as in colour."""
    return {
        "color": SERIES[number % 8],
        "marker": "osD^vPX"[number % 7],
        "ms": 4,
        "lw": 1.3,
        "ls": "-",
    }
