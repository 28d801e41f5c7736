"""A small classification tree, grown by Gini impurity, that reads as rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..support.arrays import Array, FloatArray
from ..support.errors import check_choice, check_number
from ..support.messages import Message, all_of, labels, sentences
from .summaries import STATISTICS, Summaries

_DEEPEST = 4
_SMALLEST_LEAF = 2
_WORDS = labels({"median": "median", "mean": "mean", "q3": "third quartile"})


@dataclass(frozen=True)
class Node:
    """A leaf, or a test of one summary: at most `km` leads `near`, and more leads `far`."""

    letter: str
    fields: int
    statistic: str = "median"
    decay: int = 0
    km: float = 0.0
    near: Node | None = None
    far: Node | None = None

    @classmethod
    def grow(cls, km: FloatArray, letters: Array, depth: int = _DEEPEST) -> Node:
        """From filled summaries and their classes."""
        leaf = cls(Counter(sorted(letters)).most_common(1)[0][0], len(letters))
        split = _best_split(km.reshape(len(km), -1), letters) if depth else None
        if split is None:
            return leaf
        attribute, limit_km = split
        statistic, decay = divmod(attribute, km.shape[2])
        is_near = km[:, statistic, decay] <= limit_km
        near, far = (cls.grow(km[rows], letters[rows], depth - 1) for rows in (is_near, ~is_near))
        if near.near is far.near is None and near.letter == far.letter:
            return leaf
        return cls(leaf.letter, leaf.fields, STATISTICS[statistic], decay, limit_km, near, far)

    def classify(self, km: FloatArray) -> tuple[str, list[tuple[int, int]]]:
        """The class of one field, and the summaries that led there."""
        if self.near is None or self.far is None:
            return self.letter, []
        place = STATISTICS.index(self.statistic), self.decay
        letter, path = (self.near if km[place] <= self.km else self.far).classify(km)
        return letter, [place, *path]

    def rules(self, tests: tuple[str, ...] = ()) -> Iterator[str]:
        if self.near is None or self.far is None:
            yield Message(
                "{letter} ({fields} fields): {tests}",
                letter=self.letter,
                fields=self.fields,
                tests=all_of(tests) if tests else Message("always"),
            )
            return
        summary = Message(
            "{statistic} distance at decay {decay}",
            statistic=_WORDS[self.statistic],
            decay=self.decay,
        )
        yield from self.near.rules((*tests, sentences(summary, f"≤ {self.km:.1f} km")))
        yield from self.far.rules((*tests, sentences(summary, f"> {self.km:.1f} km")))

    @classmethod
    def from_json(cls, content: dict[str, Any], decays: int) -> Node:
        check_choice("The statistic", content["statistic"], STATISTICS)
        check_number("The decay", content["decay"], 0, decays - 1)
        check_number("The distance", content["km"], 0, 1e9)
        branches = {k: content[k] and cls.from_json(content[k], decays) for k in ("near", "far")}
        return cls(**{**content, **branches})


def _best_split(attributes: FloatArray, letters: Array) -> tuple[int, float] | None:
    size = len(letters)
    member = letters[:, None] == np.unique(letters)
    if member.shape[1] == 1 or size < 2 * _SMALLEST_LEAF:
        return None
    order = np.argsort(attributes, axis=0, kind="stable")
    values = np.take_along_axis(attributes, order, axis=0)
    left = np.cumsum(member[order], axis=0)[:-1]
    right = member.sum(axis=0) - left
    counted = np.arange(1, size)[:, None]
    purity = (left**2).sum(axis=2) / counted + (right**2).sum(axis=2) / (size - counted)
    is_allowed = (np.diff(values, axis=0) > 0) & (
        np.minimum(counted, size - counted) >= _SMALLEST_LEAF
    )
    if not is_allowed.any():
        return None
    # Of equally pure splits, the one with the widest gap is the likeliest to hold for a new field.
    is_best = is_allowed & (purity >= purity[is_allowed].max() - 1e-9)
    gaps = np.diff(np.log(values + 0.1), axis=0)
    row, column = np.unravel_index(np.argmax(np.where(is_best, gaps, -1)), purity.shape)
    return int(column), float(values[row : row + 2, column].mean())


@dataclass(frozen=True)
class Tree:
    """`accuracy` is the share of fields put in their own class by 10-fold cross-validation."""

    root: Node
    decays: int
    usual_slope: float
    accuracy: float

    @classmethod
    def of(cls, summaries: Summaries, letters: Array) -> Tree:
        """Fields with no letter are left out."""
        decays = summaries.common_decays()
        slope = summaries.usual_slope()
        rows = letters != ""
        km = summaries.filled(decays, slope).km[rows]
        letters = letters[rows]
        folds = np.random.default_rng(0).permutation(len(km)) % 10
        hits = 0
        for fold in np.unique(folds):
            root = Node.grow(km[folds != fold], letters[folds != fold])
            tested = folds == fold
            hits += sum(
                root.classify(field)[0] == own for field, own in zip(km[tested], letters[tested])
            )
        return cls(Node.grow(km, letters), decays, slope, float(hits / len(km)))

    def assign(self, summaries: Summaries) -> list[tuple[str, bool]]:
        """Each field's class, and whether a summary that led there had to be filled in."""
        answers = []
        for own, filled in zip(summaries.km, summaries.filled(self.decays, self.usual_slope).km):
            letter, path = self.root.classify(filled)
            answers.append((letter, any(k >= own.shape[1] or np.isnan(own[s, k]) for s, k in path)))
        return answers
