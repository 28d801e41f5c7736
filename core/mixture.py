"""Decays that are made from others: a weighted mixture, and one that fades far away."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from .decay import Decay
from .directed import DirectedDecay
from .forecast import Forecast
from .geography.where import Where
from .support.arrays import FloatArray


@dataclass(frozen=True)
class Mixture(Decay):
    """Decays that measure distance in different ways, each with its weight.

    The other fields are those of the heaviest, but `distributions` mixes them all.
    """

    members: Sequence[tuple[float, Decay]] = ()

    @property
    def is_radial(self) -> bool:
        return False

    def at(self, where: Where) -> Forecast:
        forecasts = [(weight, decay.at(where)) for weight, decay in self.members]
        total = reduce(np.add, (weight * each.probabilities for weight, each in forecasts))
        warnings = self.warnings + self.distance_warnings(self.metric.distance_km(where))
        return Forecast(total, None, warnings, lambda: forecasts[0][1].distance_km)


def _ruler(decay: Decay) -> Any:
    """Return something that is equal for two decays of one source if their distances are."""
    if isinstance(decay, Mixture) or decay.at_sites is not None:
        return object()
    if decay.from_surface is not None:
        return decay.from_surface.kind
    return "circles" if decay.ellipses.are_circles else decay.ellipses


def mixed(members: Sequence[tuple[float, Decay]]) -> Decay:
    """Return the mixture of some decays of one source. The first must be the heaviest."""
    first = members[0][1]
    if len(members) == 1:
        return first

    def distributions(distance_km: FloatArray) -> FloatArray:
        return reduce(np.add, (w * decay.distributions(distance_km) for w, decay in members))

    parts = {
        **first.parts(),
        "distributions": distributions,
        "step_km": None,
        "range_km": (first.range_km[0], max(decay.range_km[1] for _, decay in members)),
    }
    if any(_ruler(decay) != _ruler(first) for _, decay in members):
        return Mixture(**parts, members=members)
    shaped = [w * decay.departure for w, decay in members if isinstance(decay, DirectedDecay)]
    return DirectedDecay(**parts, departure=reduce(np.add, shaped)) if shaped else Decay(**parts)


def faded(decay: Decay, from_km: float) -> Decay:
    """Return a decay that beyond `from_km` loses one more degree for each such distance."""

    def distributions(distance_km: FloatArray) -> FloatArray:
        plain = decay.distributions(distance_km)
        whole, part = np.divmod(np.maximum(distance_km / from_km - 1, 0)[:, None], 1)
        # P(I >= k) becomes P(I >= k + the loss), and nothing lies above XII.
        reached = np.pad(np.cumsum(plain[:, ::-1], axis=1)[:, ::-1], [(0, 0), (0, 1)])
        lower, higher = (
            np.take_along_axis(reached, np.minimum(whole + np.arange(13) + more, 12).astype(int), 1)
            for more in (0, 1)
        )
        reached = lower + part * (higher - lower)
        reached[:, 0] = 1
        return np.where(whole + part > 0, np.maximum(-np.diff(reached), 0), plain)

    return replace(decay, distributions=distributions, step_km=None)
