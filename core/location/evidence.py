"""One earthquake's reports on a flat map, as noisy measurements of its intensity."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..geography.cells import cell_means, gathered
from ..geography.nearest import nearest
from ..models.correlation import Correlation
from ..models.spatial_probit.residual_field import truncated
from ..support.arrays import BoolArray, FloatArray

_MOST_SPOTS = 160
_NEIGHBOURS = 6
_WILD_DEGREES = 3.0
_TAILS = 4.0  # degrees of freedom of a report's own error
FELT_FROM = 2.5  # "felt" is taken as III or more, and "not felt" as II or less


def is_lone_outlier(places: FloatArray, intensity: FloatArray) -> BoolArray:
    """Mark the reports that are three degrees or more above, or below, all their neighbours.

    That needs no epicentre, so it keeps them from misleading the first search for one.
    """
    if len(places) < 5:
        return np.zeros(len(places), dtype=bool)
    near = np.sort(
        intensity[nearest(places, places, min(_NEIGHBOURS, len(places) - 1) + 1)[1][:, 1:]]
    )
    return (intensity - near[:, -1] >= _WILD_DEGREES) | (near[:, 0] - intensity >= _WILD_DEGREES)


@dataclass(frozen=True, eq=False)
class Evidence:
    """`places` are km north and east. `noise` is each one's own variance, against the usual.

    `side` is 1 for "felt", -1 for "not felt", and 0 for a degree.
    """

    places: FloatArray
    intensity: FloatArray
    noise: FloatArray
    side: FloatArray

    def thinned(self) -> Evidence:
        """Gathered into cells that grow away from the middle, if there are too many."""
        if len(self.places) <= _MOST_SPOTS:
            return self
        km = np.hypot(*self.places.T)[:, None] + 1e-9
        knee_km = np.quantile(km, 0.2) + 2
        warped = self.places / km * np.log1p(km / knee_km)
        spot = gathered(warped + 100 * self.side[:, None], 0.02, _MOST_SPOTS)
        means = cell_means(
            spot, np.column_stack([self.places, self.intensity, self.side]), 1 / self.noise
        )
        noise = np.where(means[:, 3].round() == 0, 1 / np.bincount(spot, 1 / self.noise), 1)
        return Evidence(means[:, :2], means[:, 2], noise, means[:, 3].round())

    def covariance(self, correlation: Correlation) -> FloatArray:
        """Between neighbours, without the earthquake's own term."""
        flat = np.column_stack([self.places, np.zeros(len(self.places))])
        return replace(correlation, event=0.0).between(flat, flat) + np.diag(
            correlation.nugget * self.noise
        )

    def reweighed(
        self, first: Evidence, correlation: Correlation, mean: FloatArray, spread: float
    ) -> Evidence:
        """The `first` evidence, each report judged by what the others and a solution say of it.

        An unlikely degree counts for less. A bound becomes the measurement of the same effect.
        """
        precision = np.linalg.inv(self.covariance(correlation) + correlation.event)
        residual = (self.intensity - mean) / spread
        own = correlation.nugget * first.noise
        expected = residual - precision @ residual / np.diag(precision)
        others = np.maximum(1 / np.diag(precision) - correlation.nugget * self.noise, 1e-3)
        deviation = np.sqrt(others + own)
        score = ((first.intensity - mean) / spread - expected) / deviation
        noise = first.noise * np.maximum((_TAILS + score**2) / (_TAILS + 1), 1) ** 2
        low, high = np.where(first.side > 0, score, -50), np.where(first.side < 0, score, 50)
        _, moved, narrowed = truncated(np.clip(low, -50, 2.5), np.clip(high, -2.5, 50))
        shrink = np.maximum(1 - narrowed, 1e-3)
        as_measured = mean + spread * (expected + deviation * moved / shrink)
        its_noise = (deviation**2 / shrink - others) / correlation.nugget
        is_bound = first.side != 0
        return replace(
            first,
            intensity=np.where(is_bound, as_measured, first.intensity),
            noise=np.where(is_bound, its_noise, noise),
        )
