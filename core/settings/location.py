"""The options of locating an earthquake."""

from __future__ import annotations

from dataclasses import dataclass

from .options import Settings, option


@dataclass(frozen=True, eq=False, repr=False)
class LocationSettings(Settings):
    """What is known or assumed when earthquakes are located from their reports.

    `options()` gives the label, the meaning and the limits of each field.
    """

    felt_codes: bool = option(
        False,
        "Use the codes for felt and not felt",
        "Take F, HF and S as III or more, and NF as II or less.",
    )
    depth: float | None = option(
        None, "Depth", "If it is known. Default: all usual depths.", float, high=700, unit="km"
    )
