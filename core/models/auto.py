"""The model that stands for several, and takes for each source the one that suits it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..decay import FARTHEST_KM, Decay
from ..field import Field
from ..observations import complete_events, event_source
from ..source import Source
from ..support.arrays import BoolArray
from ..support.errors import InputError
from ..support.messages import Message, count, joined, sentences
from .base import Model
from .blend import Blend, offered_by
from .correlation import Correlation
from .info import ModelInfo, fingerprints
from .misfits import type_misfit
from .names import AUTO, AUTO_TITLE, RECOMMENDED, VOLCANOES
from .thresholds import ModelChoice, weights


@dataclass(frozen=True, eq=False)
class Auto(Model):
    """`members` has each of `RECOMMENDED`. A `wanted` variant holds for those that offer it.

    It `blends` its members about each threshold. One from a file of version 2 takes only one.
    """

    method = AUTO
    takes_reports = True

    members: dict[str, Model]
    wanted: dict[str, str]
    blends: bool = True

    def __post_init__(self) -> None:
        if set(self.members) != set(RECOMMENDED):
            raise InputError("The automatic choice lacks one of its models.")

    @classmethod
    def of(cls, members: dict[str, Model]) -> Auto:
        choosing = Message("It goes by the place, the depth and the kind of size.")
        return cls(ModelInfo(AUTO, AUTO_TITLE, source=choosing), members, {})

    @property
    def inputs(self) -> frozenset[str]:
        return frozenset().union(*(member.inputs for member in self.members.values()))

    @property
    def format_version(self) -> int:
        return max(2 + self.blends, *(member.format_version for member in self.members.values()))

    @property
    def variants(self) -> dict[str, tuple[str, ...]]:
        return offered_by(self.members)

    def _varied(self, settings: dict[str, str]) -> Auto:
        return replace(self, wanted={**self.wanted, **settings})

    def _weights(self, source: Source, learns: bool) -> dict[ModelChoice, float]:
        """The heaviest comes first. Only in a blend can a volcano's model learn from reports."""
        infos = {name: member.info for name, member in self.members.items()}
        size = self.wanted.get("size", "")
        volcanic = self.blends or not learns
        found = weights(infos, source, size, self.blends, volcanic)
        return dict(sorted(found.items(), key=lambda each: -each[1]))

    def choice(self, source: Source, learns: bool = False) -> ModelChoice:
        """Return the model that weighs most. With `learns`, it must learn from reports."""
        return next(iter(self._weights(source, learns)))

    def chosen_for(self, source: Source, learns: bool = False) -> Model:
        return self._weighed(self._weights(source, learns), source)

    def _weighed(self, found: dict[ModelChoice, float], source: Source) -> Model:
        """Return the one member that counts, or the blend of several."""
        by_name: dict[str, float] = {}
        for choice, weight in found.items():
            by_name[choice.name] = by_name.get(choice.name, 0) + weight
        members = {name: self._member(name, source) for name in by_name}
        name, heaviest = next(iter(members.items()))
        if len(members) == 1 and not (self.blends and name in VOLCANOES):
            return heaviest
        return Blend(heaviest.info, members, by_name)

    def _member(self, name: str, source: Source) -> Model:
        member = self.members[name]
        wanted = {k: v for k, v in self.wanted.items() if v in member.variants.get(k, ())}
        is_foreign = source.magnitude_type and type_misfit(member.info, source)
        if is_foreign and source.i0 is not None and "both" in member.inputs:
            wanted.setdefault("size", "i0")
        return member.varied(**wanted)

    def correlation(self, source: Source) -> Correlation | None:
        return self.chosen_for(source).correlation(source)

    def decay(self, source: Source, observed: Field | None = None) -> Decay:
        found = self._weights(source, learns=observed is not None)
        choice = next(iter(found))
        decay = self._weighed(found, source).decay(source, observed)
        return replace(
            decay, notes=(choice.note, *decay.notes), warnings=(*decay.warnings, *choice.warnings)
        )

    def names_for(self, events: pd.DataFrame) -> pd.Series:
        """The member for each event; nothing for one with no epicentre or size."""
        points = complete_events(
            events[["lat", "lon", "i0", "magnitude", "depth_km", "magnitude_type"]]
        )
        is_source = points["lat"].notna() & points[["i0", "magnitude"]].notna().any(axis=1)
        names = [
            self.choice(event_source(event)).name if is_known else ""
            for event, is_known in zip(points.itertuples(), is_source)
        ]
        return pd.Series(names, events.index, object)

    def lacks_size(self, events: pd.DataFrame) -> BoolArray:
        names = self.names_for(events).to_numpy()
        lacking = [(names == k) & member.lacks_size(events) for k, member in self.members.items()]
        return np.any([names == "", *lacking], axis=0)

    def narrowed_to(self, events: pd.DataFrame) -> Auto:
        names = self.names_for(events)
        sizes = names[names != ""].value_counts()
        if sizes.empty:
            return self
        mix = joined(
            Message("{model} for {events}", model=name, events=count(size, "event"))
            for name, size in sizes.items()
        )
        seen = [
            mark
            for name in sizes.index
            for mark in set(fingerprints(events[names == name]))
            & set(self.members[name].info.fitted_events)
        ]
        return self._narrowed(list(sizes.index), mix, tuple(sorted(seen)))

    def narrowed_to_sources(self, sources: Sequence[Source]) -> Auto:
        """The same model, with an `info` that is true of its forecasts for these sources."""
        counts = Counter(self.choice(source).name for source in sources)
        names = [name for name, _ in counts.most_common()]
        return self._narrowed(names, joined(names))

    def _narrowed(self, names: list[str], mix: Message, seen: tuple[str, ...] = ()) -> Auto:
        used = [self.members[name].info for name in names]
        info = ModelInfo(
            AUTO,
            Message("Automatic choice: {mix}", mix=mix),
            " / ".join(dict.fromkeys(s for info in used for s in info.scale.split(" / "))),
            sentences(*dict.fromkeys(info.source for info in used)),
            bounds=used[0].bounds,
            distance_range_km=(0.0, used[0].reach_km or FARTHEST_KM),
            fitted_events=seen,
        )
        return replace(self, info=info)

    def parameters(self) -> dict[str, Any]:
        """The model file adds the members."""
        return {"wanted": self.wanted, **({"blends": True} if self.blends else {})}

    @classmethod
    def from_parameters(cls, info: ModelInfo, parameters: dict[str, Any]) -> Auto:
        return cls(
            info,
            parameters["members"],
            dict(parameters["wanted"]),
            parameters.get("blends") is True,
        )
