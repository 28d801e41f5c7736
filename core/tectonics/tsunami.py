"""Whether an earthquake could raise a tsunami. Isoseist only says so, and assesses none."""

from __future__ import annotations

from ..ruptures.scaling import SCALINGS
from ..source import Source
from ..support.messages import Message
from .earth import earth

_SMALLEST, _DEEPEST_KM = 6.5, 100.0  # the limits within which the warning centres take notice
_BESIDE_KM = 20.0  # from the sea, besides half of the rupture's length
SEA_STEP_KM = 5  # the unit of the bundled distances to the sea


def tsunami_warnings(source: Source) -> tuple[str, ...]:
    """Return a warning for a large, shallow earthquake under or beside the sea."""
    if (source.magnitude or 0) < _SMALLEST or (source.depth_km or 0) > _DEEPEST_KM:
        return ()
    to_sea_km = earth().value("sea", source.lat, source.lon) * SEA_STEP_KM
    reach_km = _BESIDE_KM + SCALINGS[""].length.km(source.magnitude or 0) / 2
    return (Message("A tsunami is possible, and is not assessed."),) * bool(to_sea_km <= reach_km)
