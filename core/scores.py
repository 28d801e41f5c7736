"""Scores of forecasts against observed intensities. For each of them, lower is better."""

from __future__ import annotations

import numpy as np

from .intensity import degree_weights
from .support.arrays import FloatArray

SCORES = ("log_score", "odds", "discrepancy", "ranked_probability_score")
_SMALLEST_PROBABILITY = 1e-9


def point_scores(
    probabilities: FloatArray, intensity: FloatArray, counted_as: FloatArray | None = None
) -> dict[str, FloatArray]:
    """Each point's terms of Zonno et al. (2009, eq. 8 to 12), and its ranked probability score.

    A half degree is scored as half of each neighbour, unless `counted_as` gives the degree to
    score instead. The discrepancy from the mode always uses the value as recorded.
    """
    weights = degree_weights(intensity if counted_as is None else counted_as)
    logs = np.log(np.maximum(probabilities, _SMALLEST_PROBABILITY))
    log_score = -(weights * logs).sum(axis=1)
    forecast = np.cumsum(probabilities, axis=1)
    observed = np.cumsum(weights, axis=1)
    return {
        "log_score": log_score,
        "odds": log_score + logs.max(axis=1),
        "discrepancy": np.abs(intensity - probabilities.argmax(axis=1) - 1),
        "ranked_probability_score": (forecast**2 - 2 * forecast * observed + observed).sum(axis=1),
    }
