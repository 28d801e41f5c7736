"""Whether an earthquake may lie beyond its reports, as one offshore does."""

from __future__ import annotations

import numpy as np

from ..support.arrays import FloatArray

# These were chosen on two of the five folds of the world's fields, whole and with one side cut off.
_FEWEST_BEYOND = (
    0.15  # the share of the reports that lie past the epicentre, seen from their middle
)
_WEAKEST_PEAK = 0.45  # the correlation of intensity with nearness
_DAMAGING = 6.0  # a fainter field often has no peak, wherever its epicentre is
_SOFTENING_KM = 10.0


def lies_at_edge(offsets_km: FloatArray, intensity: FloatArray) -> bool:
    """Tell whether the shaking peaks at the edge of the field, or is strong and has no peak in it.

    Args:
        offsets_km: The reports' places, north and east of the epicentre that was found.
    """
    is_beyond = offsets_km @ offsets_km.mean(axis=0) < 0
    if is_beyond.mean() < _FEWEST_BEYOND:
        return True
    nearness = -np.log(np.hypot(*offsets_km.T) + _SOFTENING_KM)
    together = np.cov(nearness, intensity, bias=True)[0, 1]
    has_peak = together > _WEAKEST_PEAK * nearness.std() * intensity.std()
    return bool(intensity.max() >= _DAMAGING and not has_peak)
