"""Fields grouped into attenuation classes (Zonno et al. 2009)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from string import ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd

from ..observations import Observations
from ..settings import controls
from ..settings.classes import LINKAGES, METRICS, ClassSettings
from ..support.arrays import Array, FloatArray
from ..support.errors import InputError
from ..support.files import records
from ..support.messages import Message, all_of, count, some
from ..support.progress import SILENT, Progress
from .clustering import Hierarchy, dissimilarities
from .summaries import Summaries
from .tree import Tree

MAX_FIELDS = 4000  # their dissimilarities then take under 1 GB
_ENOUGH_POINTS = 40
_FEWEST_POINTS = _ENOUGH_POINTS, 20, 10
_FIELDS_A_CLASS = 3


@dataclass(frozen=True, eq=False)
class Classification:
    """`alternatives` holds the hierarchy of every metric and linkage, if they were compared."""

    observations: Observations
    summaries: Summaries
    hierarchy: Hierarchy
    settings: ClassSettings
    alternatives: dict[tuple[str, str], Hierarchy]

    def cut_at(self, groups: int) -> Classification:
        groups = max(2, min(groups, len(self.summaries.km), len(ascii_uppercase)))
        return replace(self, settings=replace(self.settings, classes=groups))

    @cached_property
    def groups(self) -> Array:
        return self.hierarchy.cut(self.settings.classes)

    @cached_property
    def letters(self) -> Array:
        """From A, the fastest decay. A field alone, or in too small a group, has none."""
        spread = pd.Series(self.summaries.spread()).groupby(self.groups).agg(["mean", "size"])
        ranked = (
            spread["mean"][spread["size"] >= self.settings.min_class_fields].sort_values().index
        )
        letter_of = dict(zip(ranked, ascii_uppercase))
        return np.array([letter_of.get(group, "") for group in self.groups], dtype=object)

    @property
    def classes(self) -> list[str]:
        return sorted(set(self.letters) - {""})

    @cached_property
    def silhouettes(self) -> FloatArray:
        return self.hierarchy.silhouettes(self.groups)

    @cached_property
    def tree(self) -> Tree | None:
        return Tree.of(self.summaries, self.letters) if self.classes else None

    def members(self, letter: str) -> Observations:
        return self.observations.of_events(self.observations.events.index[self.letters == letter])

    def profile(self, letter: str) -> FloatArray:
        """The class's median distance at each decay: the median over its fields."""
        return pd.DataFrame(self.summaries.km[self.letters == letter, 0]).median().to_numpy()

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row a field. `filled` says whether the tree's answer rests on a filled summary."""
        events = self.observations.events
        table = events[["date", "name", "lat", "lon", "i0"]].assign(
            points=self.observations.points["event_id"].value_counts(),
            **{"class": self.letters},
            silhouette=self.silhouettes.round(6),
        )
        if self.tree is not None:
            table["tree_class"], table["filled"] = zip(*self.tree.assign(self.summaries))
        return table.reset_index()

    @cached_property
    def combinations(self) -> pd.DataFrame:
        """Every metric and linkage at this number of groups."""
        rows = []
        for (metric, linkage), hierarchy in self.alternatives.items():
            groups = hierarchy.cut(self.settings.classes)
            rows.append(
                {
                    "metric": metric,
                    "linkage": linkage,
                    "agglomerative_coefficient": hierarchy.agglomerative_coefficient,
                    "mean_silhouette": hierarchy.silhouettes(groups).mean(),
                    "sizes": ", ".join(map(str, sorted(np.bincount(groups), reverse=True))),
                }
            )
        return pd.DataFrame(rows)

    def to_json(self) -> dict[str, Any]:
        tree = self.tree
        return {
            "agglomerative_coefficient": self.hierarchy.agglomerative_coefficient,
            "mean_silhouette": float(self.silhouettes.mean()),
            "classes": {
                i: letter or None for i, letter in zip(self.summaries.event_ids, self.letters)
            },
            "metric": self.settings.metric,
            "linkage": self.settings.linkage,
            "merge_heights": self.hierarchy.heights.tolist(),
            "combinations": records(self.combinations),
            "tree": tree and {"rules": list(tree.root.rules()), "accuracy": tree.accuracy},
            "fields": records(self.table),
            "notes": list(self.observations.notes),
        }


def classify(
    observations: Observations,
    settings: ClassSettings | None = None,
    progress: Progress = SILENT,
    compare_all: bool = True,
) -> Classification:
    """Group earthquakes into classes by how fast their intensity falls with distance.

    Args:
        observations: The felt reports of earthquakes that have an epicentre and an I0.
        settings: The number of classes, and how two earthquakes are compared.
        progress: Is told the share that is done, and can cancel.
        compare_all: Whether the other metrics and linkages are tried too, for the report.

    Raises:
        InputError: If there are too few or too many earthquakes for that number of classes.
    """
    settings = settings or ClassSettings()
    used = _large_fields(observations, settings)
    summaries = Summaries.of(used)
    alternatives = {}
    metrics = list(METRICS) if compare_all else [settings.metric]
    for number, metric in enumerate(metrics):
        progress(number / len(metrics))
        matrix = dissimilarities(summaries.attributes, metric)
        if (is_unknown := np.isnan(matrix)).any():
            filled = summaries.filled(summaries.km.shape[2], summaries.usual_slope())
            # Compare two such fields over the decays that either has.
            first, second = np.nonzero(is_unknown)
            either = np.isfinite(summaries.attributes[first]) | np.isfinite(
                summaries.attributes[second]
            )
            power = 1 if metric == "manhattan" else 2
            gaps = np.abs(filled.attributes[first] - filled.attributes[second]) ** power * either
            matrix[is_unknown] = (gaps.sum(axis=1) / either.mean(axis=1)) ** (1 / power)
        for linkage in LINKAGES if compare_all else [settings.linkage]:
            progress(number / len(metrics))
            alternatives[metric, linkage] = Hierarchy.of(matrix, linkage)
    if is_unknown.any():
        ids = np.array(summaries.event_ids)
        pairs = [all_of(pair) for pair in ids[np.argwhere(np.triu(is_unknown))[:3]]]
        used = used.noting(
            Message(
                "{pairs} of fields share no decay, such as {examples}; they are compared through "
                "summaries filled by regression.",
                pairs=count(is_unknown.sum() / 2, "pair"),
                examples=some(pairs),
            )
        )
    hierarchy = alternatives[settings.metric, settings.linkage]
    return Classification(used, summaries, hierarchy, settings, alternatives)


def _usual_fewest(sizes: pd.Series, classes: int) -> int:
    """Where nearly all fields are large they have been chosen, and only the tiny ones go."""
    limits = _FEWEST_POINTS[-1:] if (sizes >= _ENOUGH_POINTS).mean() > 0.8 else _FEWEST_POINTS
    return next((n for n in limits if (sizes >= n).sum() >= _FIELDS_A_CLASS * classes), 1)


def _large_fields(observations: Observations, settings: ClassSettings) -> Observations:
    used = replace(observations, notes=()).usable(("i0",))
    sizes = used.points["event_id"].value_counts()
    fewest = settings.min_field_points or _usual_fewest(sizes, settings.classes)
    if (small := (sizes < fewest)).any():
        used = used.of_events(sizes.index[~small]).noting(
            Message(
                "Left out {fields} of under {min_field_points} points.",
                fields=count(small.sum(), "field"),
                min_field_points=fewest,
            )
        )
    if weak := (~small & (sizes < _ENOUGH_POINTS)).sum():
        used = used.noting(
            Message(
                "Summaries are rough for {fields} of under {fewest} points.",
                fields=count(weak, "field"),
                fewest=_ENOUGH_POINTS,
            )
        )
    fields = len(used.events)
    if fields > MAX_FIELDS:
        raise InputError(
            "There are {fields}; at most {limit:,} can be clustered.",
            "Leave out the smaller ones ({control}).",
            fields=count(fields, "field"),
            limit=MAX_FIELDS,
            control=controls.setting("min_field_points", settings.options()["min_field_points"]),
        )
    if fields < settings.classes:
        raise InputError(
            "There are {fields}; {classes} classes need from {classes} to {limit:,}.",
            "Change the classes or the fewest points.",
            fields=count(fields, "field"),
            classes=settings.classes,
            limit=MAX_FIELDS,
        )
    return used
