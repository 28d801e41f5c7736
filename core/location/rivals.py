"""The two solutions that the field knows, to set beside the posterior."""

from __future__ import annotations

import numpy as np
from scipy.stats import trim_mean

from ..support.arrays import BoolArray, FloatArray
from .curves import MAGNITUDES, Curves, distance_step
from .posterior import Lattice

_SEARCH_KM = 50.0  # a wider search strays, since far away every report is equally distant


def strongest(intensity: FloatArray) -> BoolArray:
    """The points of the highest whole degree, and of the next too if those are under three."""
    lowest = np.floor(intensity.max())
    return intensity >= lowest - ((intensity >= lowest).sum() < 3)


def barycentre(places: FloatArray, intensity: FloatArray) -> FloatArray:
    """Boxer's (Gasperini et al. 1999): the mean of the strongest, with 20% trimmed at each end."""
    return trim_mean(places[strongest(intensity)], 0.2)


def bakun_wentworth(
    places: FloatArray, intensity: FloatArray, curves: Curves, middle: FloatArray, magnitude: float
) -> tuple[FloatArray, float]:
    """Where the magnitudes of the single reports agree best, and their mean (1997).

    The method needs a law that is linear in magnitude: the model's, about `magnitude`.
    """
    depth = int(np.argmax(curves.depth_chances))
    node = int(np.clip(np.searchsorted(MAGNITUDES, magnitude), 5, len(MAGNITUDES) - 6))
    first_km = np.hypot(*(places - middle).T)
    slope = max(
        0.3,
        np.mean(curves.mean(depth, node + 5, first_km) - curves.mean(depth, node - 5, first_km)),
    )
    law = curves.weights[depth, node] @ curves.shapes
    for reach_km in (_SEARCH_KM, _SEARCH_KM / 10):
        trials = Lattice(*(at + np.linspace(-reach_km, reach_km, 21) for at in middle)).places
        km = np.hypot(
            *(np.subtract.outer(trials[:, n], places[:, n]).astype(np.float32) for n in (0, 1))
        )
        each = MAGNITUDES[node] + (intensity - law[distance_step(km)]) / slope
        weights = (0.1 + np.cos(np.minimum(km, 150) * (np.pi / 300))) ** 2
        means = each.mean(axis=1)
        best = np.argmin(((each - means[:, None]) ** 2 * weights).sum(axis=1) / weights.sum(axis=1))
        middle = trials[best]
    return middle, float(means[best])
