"""A model's chance of each degree as tables by distance, with no rupture of its own."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Callable

import numpy as np

from ...decay import Decay
from ...mixture import faded
from ...models.base import Model
from ...models.blend import VOLCANIC_REACH_KM, Blend
from ...models.distances import SurfaceRule
from ...models.names import VOLCANOES
from ...models.needs import resolve, way_for
from ...models.remarks import Remarks
from ...source import Source
from ...support.arrays import Array, IntArray
from ...support.log_nodes import LogNodes

REACH_KM = 2000.0  # from a source, beyond which it adds nothing
EPICENTRAL = "epicentral"  # the kind of distance beside "rupture" and "projection"
NODES = LogNodes.up_to(1.6 * REACH_KM, knee=2.0, count=154)  # at which the model is asked
_FINER = 16  # rows of a fine table to each of those
_FINE = LogNodes(NODES.knee, NODES.step / _FINER, (NODES.count - 1) * _FINER + 1)
_SHARES_OF_A_STEP = (np.arange(_FINER, dtype=np.float32) / _FINER)[:, None]
_KEPT = 8192  # earthquakes whose tables are kept, of 7 kB each
LEAST = 1e-30  # stands for a chance of 0 where its logarithm is taken

# P(I >= k) by node and degree, for each kind of distance that the model measures. They add up.
Tables = dict[str, Array]


class Responses:
    """The tables of a model for any earthquake. The latest are kept, but not pickled."""

    def __init__(self, model: Model) -> None:
        if "circle" in model.variants.get("unknown_rupture", ()):
            model = model.varied(unknown_rupture="circle")
        self.model = model
        self.tables: Callable[[Source, bool], Tables] = lru_cache(_KEPT)(self._tables)

    def __reduce__(self) -> tuple[Any, ...]:
        return Responses, (self.model,)

    @property
    def follows_ruptures(self) -> bool:
        """Whether the model, or any that it stands for, measures distance from a rupture."""
        return "surface" in self.model.inputs

    def _tables(self, earthquake: Source, has_rupture: bool) -> Tables:
        """With no rupture, the distance is from the epicentre and the model averages as it does."""
        found: Tables = {}
        for share, member, fades in _members(self.model, earthquake):
            kind, decay = _decay(member, earthquake, has_rupture)
            if fades:
                decay = faded(decay, VOLCANIC_REACH_KM)
            chances = decay.distributions(NODES.values)
            reached = share * np.cumsum(chances[:, ::-1], axis=1)[:, ::-1]
            found[kind] = (found.get(kind, 0) + reached).astype(np.float32)
        return found


def _members(model: Model, earthquake: Source) -> Iterator[tuple[float, Model, bool]]:
    """Yield the models that forecast an earthquake, each with its share and whether it fades."""
    chosen = model.chosen_for(earthquake)
    if isinstance(chosen, Blend):
        for name, share in chosen.weights.items():
            yield share, chosen.members[name], name in VOLCANOES
    else:
        yield 1.0, chosen, False


def _decay(model: Model, earthquake: Source, has_rupture: bool) -> tuple[str, Decay]:
    """Return the kind of distance that a model can be given, and its forecast by that distance."""
    if has_rupture and "surface" in model.inputs:
        needs = way_for(earthquake, model.needs)
        if isinstance(needs.distance, SurfaceRule):
            resolved = resolve(earthquake, needs, model.info, Remarks())
            distributions = model.formula(resolved).distributions
            return needs.distance.kind, Decay(earthquake, resolved.ellipses, distributions)
    return EPICENTRAL, model.decay(earthquake)


def refined(table: Array) -> Array:
    """Return a table with so many more rows that the nearest serves any distance.

    The logarithm of a chance is nearly straight between two nodes, so that is interpolated.
    """
    logs = np.log(np.maximum(table, np.float32(LEAST)))
    between = logs[:-1, None] + np.diff(logs, axis=0)[:, None] * _SHARES_OF_A_STEP
    return np.exp(np.concatenate([between.reshape(-1, 12), logs[-1:]]))


def fine_rows(distance_km: Array) -> IntArray:
    """Return the row of a `refined` table for each distance."""
    position = _FINE.position(distance_km)
    position += 0.5
    return np.minimum(position, _FINE.count - 1, out=position).astype(np.intp)
