"""Charts and the report of a classification. `selected` holds the positions of marked fields."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import partial
from typing import Callable

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ...core.classes.classification import Classification
from ...core.geography.geodesy import unwrap
from ...core.intensity import roman
from ...core.settings.classes import LINKAGES, METRICS
from ...core.support.arrays import Array, FloatArray
from ...core.support.language import tr, tr_message
from .palette import class_colour
from .report import Report, Section, in_words
from .theme import Theme, label, legend, new_axes


def dendrogram(
    figure: Figure, theme: Theme, result: Classification, selected: Collection[int] = ()
) -> None:
    (axes,) = new_axes(figure, theme)
    hierarchy = result.hierarchy
    fields = len(result.letters)
    x = np.argsort(hierarchy.leaf_order).astype(float).tolist()
    height = [0.0] * fields
    colours = list(map(class_colour, result.letters))
    lines = []
    below = fields - result.settings.classes
    for step, (first, second, level, _) in enumerate(hierarchy.merges):
        a, b = int(first), int(second)
        lines.append([(x[a], height[a]), (x[a], level), (x[b], level), (x[b], height[b])])
        x.append((x[a] + x[b]) / 2)
        height.append(level)
        colours.append(colours[a] if step < below else theme.ink)
    axes.add_collection(LineCollection(lines, colors=colours[fields:], linewidths=1))
    cut = (height[fields + below - 1] * bool(below) + height[fields + below]) / 2
    axes.axhline(cut, color=theme.ink, ls="--", lw=0.8)
    axes.plot([x[n] for n in selected], [0] * len(selected), "^", color=theme.ink, clip_on=False)
    axes.set(xlim=(-1, fields), ylim=(0, 1.05 * height[-1] or 1), xticks=[])
    label(
        axes,
        theme,
        y=tr("Dissimilarity"),
        title=tr(
            "Agglomerative coefficient {value:.3f}", value=hierarchy.agglomerative_coefficient
        ),
    )


def silhouette_order(result: Classification) -> Array:
    return np.lexsort((-result.silhouettes, result.letters.astype(str), result.letters == ""))


def silhouette_plot(
    figure: Figure, theme: Theme, result: Classification, selected: Collection[int] = ()
) -> None:
    (axes,) = new_axes(figure, theme)
    order = silhouette_order(result)
    colours = [theme.ink if n in selected else class_colour(result.letters[n]) for n in order]
    axes.bar(range(len(order)), result.silhouettes[order], 1, color=colours)
    axes.set_xticks([np.flatnonzero(result.letters[order] == c).mean() for c in result.classes])
    axes.set_xticklabels([f"{c} ({(result.letters == c).sum()})" for c in result.classes])
    label(
        axes,
        theme,
        y=tr("Silhouette"),
        title=tr("Mean silhouette {value:.3f}", value=result.silhouettes.mean()),
    )


def decay_by_class(
    figure: Figure, theme: Theme, result: Classification, selected: Collection[int] = ()
) -> None:
    (axes,) = new_axes(figure, theme)
    medians = [_line(km) for km in result.summaries.km[:, 0]]
    faint = min(0.5, 25 / len(medians))
    axes.add_collection(
        LineCollection(
            medians, colors=list(map(class_colour, result.letters)), linewidths=0.7, alpha=faint
        )
    )
    for letter in result.classes:
        axes.plot(
            *_line(result.profile(letter)).T,
            "o-",
            ms=4,
            lw=2,
            color=class_colour(letter),
            label=letter,
        )
    for field in selected:
        axes.plot(*medians[field].T, "s-", ms=3, lw=1.2, color=theme.ink)
    axes.set(
        xlim=(0, 1.1 * np.nanquantile(result.summaries.km[:, 0], 0.97) + 1),
        ylim=(result.summaries.km.shape[2] - 0.7, -0.3),
    )
    label(axes, theme, tr("Median distance (km)"), tr("Degrees below I0"))
    if result.classes:
        legend(axes, theme, loc="upper right")


def _line(km: FloatArray) -> FloatArray:
    known = np.flatnonzero(np.isfinite(km))
    return np.column_stack([km[known], known])


def epicentre_positions(result: Classification) -> tuple[FloatArray, FloatArray]:
    lat, lon = (result.observations.events[axis].to_numpy() for axis in ("lat", "lon"))
    return lat, unwrap(lon, lon[0])


def epicentre_map(
    figure: Figure,
    theme: Theme,
    result: Classification,
    selected: Collection[int] = (),
    coasts: Sequence[FloatArray] = (),
) -> None:
    (axes,) = new_axes(figure, theme)
    lat, lon = epicentre_positions(result)
    axes.add_collection(LineCollection(coasts, colors="#8b939c", linewidths=0.5), autolim=False)
    axes.scatter(
        lon,
        lat,
        22,
        list(map(class_colour, result.letters)),
        edgecolors=theme.ink,
        linewidths=0.3,
        zorder=3,
    )
    axes.scatter(
        lon[list(selected)], lat[list(selected)], 130, "none", edgecolors=theme.ink, zorder=4
    )
    axes.set_aspect(1 / max(0.05, np.cos(np.radians(lat.mean()))), "datalim")
    label(axes, theme, title=tr("Epicentres"))


def class_tables(result: Classification) -> list[Section]:
    fields = result.table.drop(columns=["lat", "lon"]).assign(i0=result.table["i0"].map(roman))
    if "filled" in fields:
        fields["filled"] = np.where(fields["filled"], tr("yes"), "")
    names = {
        "event_id": tr("Event"),
        "date": tr("Date"),
        "name": tr("Name"),
        "i0": "I0",
        "points": tr("Points"),
        "class": tr("Class"),
        "silhouette": tr("Silhouette"),
        "tree_class": tr("By the tree"),
        "filled": tr("Filled"),
        "metric": tr("Dissimilarity"),
        "linkage": tr("Linkage"),
        "agglomerative_coefficient": tr("Coefficient"),
        "mean_silhouette": tr("Silhouette"),
        "sizes": tr("Sizes"),
    }
    combinations = result.combinations.assign(
        metric=lambda table: in_words(table["metric"], METRICS),
        linkage=lambda table: in_words(table["linkage"], LINKAGES),
    )
    sections = [
        Section(
            tr("Fields"),
            tr("Filled: the tree used a summary that came from a regression."),
            fields.rename(columns=names),
        ),
        Section(tr("Combinations"), table=combinations.rename(columns=names)),
    ]
    if result.tree is not None:
        text = tr("Cross-validated accuracy: {share:.0%}.", share=result.tree.accuracy)
        rules = pd.DataFrame({tr("Rule"): list(map(tr_message, result.tree.root.rules()))})
        sections.append(Section(tr("Classification tree"), text, rules))
    return sections


def classes_report(result: Classification) -> Report:
    charts: dict[str, Callable[..., None]] = {
        tr("Dendrogram"): dendrogram,
        tr("Silhouettes"): silhouette_plot,
        tr("Decay by class"): decay_by_class,
        tr("Epicentres"): epicentre_map,
    }
    sections = [
        Section(title, drawing=partial(chart, result=result)) for title, chart in charts.items()
    ]
    summary = tr(
        "{fields:,} fields in {classes} classes, from A, the fastest decay; {lone} left "
        "unclassified.",
        fields=len(result.letters),
        classes=len(result.classes),
        lone=(result.letters == "").sum(),
    )
    synthetic = [tr("The observations are synthetic.")] * result.observations.is_synthetic
    lines = [summary, *synthetic, *result.observations.notes]
    return Report(tr("Attenuation classes"), lines, [*sections, *class_tables(result)])
