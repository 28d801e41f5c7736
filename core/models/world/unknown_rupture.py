"""The world model's forecast from an epicentre: a mixture over settings and likely ruptures."""

from __future__ import annotations

from functools import partial, reduce
from typing import Callable

import numpy as np

from ...decay import Decay
from ...directed import DirectedDecay
from ...ellipses import Ellipses
from ...ruptures.checks import scaling_warnings
from ...ruptures.completion import Known, LikelyRupture
from ...ruptures.polar import RADII, ROUND_RADII, TO_RUPTURE, averaged_over_strikes
from ...ruptures.unknown import unknown_note
from ...source import Source
from ...support.arrays import FloatArray
from ...support.messages import Message
from ...tectonics.earth import Earth
from ...tectonics.likely import has_direction, known_in, likeliest, ruptures_in, share_shaped
from ...tectonics.setting import Setting
from ..distances import depth_note
from ..remarks import Remarks

# The chances of the degrees in some settings, each times its chance, by distance to the rupture.
InSettings = Callable[[list[Setting], FloatArray], FloatArray]


def _by_rupture(source: Source, settings: list[Setting]) -> list[list[Setting]]:
    """Group the settings that have the same ruptures, such as active and stable crust."""
    groups: dict[object, list[Setting]] = {}
    for setting in settings:
        groups.setdefault((known_in(source, setting), setting.position), []).append(setting)
    return sorted(groups.values(), key=lambda group: -sum(each.chance for each in group))


def _told(
    source: Source, known: Known, likely: LikelyRupture | None, chance: float
) -> list[Message]:
    notes = [unknown_note(known)]
    if likely is not None:
        sentence = Message("Probably {rupture}.", rupture=likely.words)
        if chance < 0.6:
            sentence = Message("Perhaps {rupture}.", rupture=likely.words)
        general = Message(
            "The rupture is not known, so the forecast averages over the likely ones."
        )
        notes = [sentence.in_general(general), general]
    if source.depth_km is None:
        notes.append(depth_note(round(known.hypocentre_km)))
    return notes


def epicentral_decay(
    source: Source,
    settings: list[Setting],
    distributions: InSettings,
    data: Earth | None,
    remarks: Remarks,
) -> Decay:
    """Return the forecast for a source with no rupture.

    Args:
        data: What makes some ruptures likelier than others. With None, all are alike.
    """
    groups = _by_rupture(source, settings)
    circles = Ellipses(source.lat, source.lon)
    known = known_in(source, groups[0][0])
    share = share_shaped(source)
    each = [ruptures_in(source, group[0], data) for group in groups] if data and share else []
    is_directed = any(map(has_direction, each))
    likely = likeliest(source, each[0]) if is_directed else None
    remarks.notes += _told(source, known, likely, sum(setting.chance for setting in groups[0]))
    remarks.warnings += scaling_warnings(known)
    tables = [distributions(group, TO_RUPTURE.values).astype(np.float32) for group in groups]
    if not is_directed:
        knowns = (known_in(source, group[0]) for group in groups)
        mean = reduce(np.add, map(averaged_over_strikes, knowns, tables)).astype(float)
        mean /= mean.sum(axis=1, keepdims=True)
        return Decay(source, circles, partial(ROUND_RADII.read, mean))
    shape = np.zeros(1, dtype=np.float32)
    for table, ruptures in zip(tables, each):
        shape = reduce(np.add, (one.averaged(table) for one in ruptures.candidates), shape)
    mean = shape.mean(axis=0, dtype=float)
    departure = share * (shape - mean.astype(np.float32))
    mean /= mean.sum(axis=1, keepdims=True)
    return DirectedDecay(
        source, circles, partial(RADII.read, mean), likely=likely, departure=departure
    )
