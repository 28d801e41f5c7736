"""The tectonic setting of an earthquake for which none is given."""

from __future__ import annotations

from ...geography import outlines
from ...settings.sources import DEEPEST_CRUST_KM, SETTINGS
from ...source import Source
from ...support.messages import Message, joined


def setting_of(source: Source, stable_outline: str) -> str:
    """Return the one setting of a model that holds an outline of the stable continents."""
    if source.setting:
        return source.setting
    if source.mechanism in ("interface", "slab"):
        return source.mechanism
    if (source.depth_km or 0) > DEEPEST_CRUST_KM:
        return "slab"
    is_stable = stable_outline and outlines.contains(stable_outline, source.lat, source.lon)
    return "stable" if is_stable else "active"


def setting_notes(source: Source, setting: str, has_own_curve: bool) -> list[Message]:
    notes = []
    if not source.setting and setting != source.mechanism:
        notes.append(
            Message("Setting, from the place and depth: {setting}.", setting=SETTINGS[setting])
        )
    if not has_own_curve:
        notes.append(Message("By distance to the rupture, it decays as in active crust."))
    return notes


def chances_notes(source: Source, chances: dict[str, float]) -> list[Message]:
    """Return a note on the settings that the place suggests, unless the source gives one."""
    first, *others = (name for name, chance in chances.items() if chance >= 0.05)
    if not others:
        return setting_notes(source, first, True)
    each = (
        Message("{name} ({chance:.0%})", name=SETTINGS[name], chance=chances[name])
        for name in (first, *others)
    )
    note = Message("Setting, from the place and depth: {setting}.", setting=joined(each, "; "))
    return [note.in_general(Message("The forecast mixes the settings that the place allows."))]
