"""A beta-binomial model whose prior is an attenuation class, scaled in distance."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ...intensity import roman
from ...settings.fitting import TransferSettings
from ...support.files import records
from ...support.messages import Message
from ..info import ModelInfo
from .model import BetaBinomial


@dataclass(frozen=True, eq=False)
class Transferred(BetaBinomial):
    """`transfer` holds its settings, and `matches` the classes, the chosen first."""

    method = "transfer"

    transfer: dict[str, Any] = field(default_factory=dict)
    matches: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def letter(self) -> str:
        # By position: pandas builds its table of labels at first use, which two threads may share.
        return str(self.matches["class"].iloc[0])

    @property
    def k(self) -> float:
        return float(self.matches["k"].iloc[0])

    def recipe(self) -> tuple[str, dict[str, Any]]:
        return self.method, self.transfer

    def _borrowing(self, i0: int) -> str:
        if self.counts.points[i0 - 1].any():
            return ""

        def worded(i0_name: str) -> Message:
            return Message(
                "{i0} has no local data: it rests on class {letter} alone.",
                i0=i0_name,
                letter=self.letter,
            )

        return worded(f"I0 {roman(i0)}").in_general(worded("I0"))

    def fit_notes(self) -> list[str]:
        how = Message("as the best fit")
        if self.transfer["from_class"]:
            how = Message("as asked")
        elif self.matches["close"].sum() > 1:
            how = Message("by the tree, among those that fit alike")
        notes = [
            Message(
                "Class {letter} is chosen {how}, with k = {k:g}.",
                letter=self.letter,
                how=how,
                k=self.k,
            )
        ]
        if filled := self.matches["filled"].iloc[0]:
            notes.append(
                Message(
                    "For the tree, summaries were filled by regression in {filled} of the fields.",
                    filled=filled,
                )
            )
        return notes + self._clipping()

    def parameters(self) -> dict[str, Any]:
        return {**super().parameters(), "transfer": self.transfer, "matches": records(self.matches)}

    @classmethod
    def from_parameters(cls, info: ModelInfo, parameters: dict[str, Any]) -> Transferred:
        settings = vars(TransferSettings(**parameters["transfer"]))
        matches = pd.DataFrame(parameters["matches"])[
            ["class", "k", "log_score", "tree_share", "filled", "close"]
        ]
        plain = vars(BetaBinomial.from_parameters(info, parameters))
        return cls(
            **plain,
            transfer=settings,
            matches=matches.astype({"k": float}).loc[[0, *matches.index[1:]]],
        )
