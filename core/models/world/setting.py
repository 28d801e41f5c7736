"""The tectonic setting of an earthquake for which none is given."""

from __future__ import annotations

import numpy as np

from ...geography import outlines
from ...settings.sources import DEEPEST_CRUST_KM, SETTINGS
from ...source import Source
from ...support.messages import Message

_SLAB_BETWEEN_KM = 40.0, 80.0
_EDGE_KM = 50.0  # on each side of a stable continent's outline


def setting_of(source: Source, stable_outline: str) -> str:
    if source.setting:
        return source.setting
    if source.mechanism in ("interface", "slab"):
        return source.mechanism
    if (source.depth_km or 0) > DEEPEST_CRUST_KM:
        return "slab"
    is_stable = stable_outline and outlines.contains(stable_outline, source.lat, source.lon)
    return "stable" if is_stable else "active"


def setting_chances(source: Source, stable_outline: str) -> dict[str, float]:
    """Return the chance of each possible setting, which changes smoothly with place and depth."""
    if source.setting or source.mechanism in ("interface", "slab"):
        return {setting_of(source, ""): 1.0}
    slab = float(np.interp(source.depth_km or 0, _SLAB_BETWEEN_KM, (0, 1)))
    km = outlines.inside_km(stable_outline, source.lat, source.lon) if stable_outline else -np.inf
    stable = (1 - slab) * float(np.interp(km, (-_EDGE_KM, _EDGE_KM), (0, 1)))
    chances = {"active": 1 - slab - stable, "stable": stable, "slab": slab}
    return {name: chance for name, chance in chances.items() if chance > 0}


def setting_notes(source: Source, setting: str, has_own_curve: bool) -> list[Message]:
    notes = []
    if not source.setting and setting != source.mechanism:
        notes.append(
            Message("Setting, from the place and depth: {setting}.", setting=SETTINGS[setting])
        )
    if not has_own_curve:
        notes.append(Message("By distance to the rupture, it decays as in active crust."))
    return notes
