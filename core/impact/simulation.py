"""Damage in whole fields of intensity, drawn with the errors that their sites share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from ..decay import Decay
from ..forecast import Forecast
from ..geography.cells import cell_means, gathered
from ..geography.sites import Sites
from ..models.correlation import Correlation
from ..models.spatial_probit.updated_decay import UpdatedDecay, places_of
from ..support.arrays import FloatArray, IntArray
from ..support.progress import Progress
from .sides import Sides
from .vulnerability import CLASSES, LOWEST_DAMAGING

_MOST_SPOTS = 1500  # at which the shared errors are drawn; a locality takes its spot's
_AT_A_TIME = 1_500_000  # values
_NOTHING = 1e-9  # less than this is what rounding has left


@dataclass(frozen=True, eq=False)
class Fields:
    """Draws a degree for each locality. Whatever they share, each keeps its own distribution."""

    cuts: FloatArray  # by degree from II and by locality, the score from which it is reached
    spot: IntArray
    shared: FloatArray  # the Cholesky factor of the spots' covariance
    own: float  # the standard deviation of each locality alone

    @classmethod
    def of(
        cls, decay: Decay, correlation: Correlation, localities: Sites, probabilities: FloatArray
    ) -> Fields:
        places = places_of(decay, localities, correlation.reach_km)
        spot = gathered(places, correlation.range_km / 200, _MOST_SPOTS)
        spots = cell_means(spot, places)
        covariance = (
            decay.covariance(spots)
            if isinstance(decay, UpdatedDecay)
            else correlation.between(spots, spots)
        )
        covariance += 1e-4 * np.eye(len(spots))
        spread = np.sqrt(np.diag(covariance) + correlation.nugget)[spot]
        cuts = -ndtri(Forecast(probabilities).exceedance[:, 1:].T) * spread
        return cls(
            cuts.astype(np.float32),
            spot,
            np.linalg.cholesky(covariance).astype(np.float32),
            np.sqrt(correlation.nugget),
        )

    def draw(self, count: int, rng: np.random.Generator) -> IntArray:
        """By locality and field."""
        shared = self.shared @ rng.standard_normal((len(self.shared), count), np.float32)
        scores = shared[self.spot] + self.own * rng.standard_normal(
            (len(self.spot), count), np.float32
        )
        degrees = np.ones(scores.shape, dtype=np.uint8)
        for cut in self.cuts:
            degrees += scores > cut[:, None]
        return degrees


@dataclass(frozen=True, eq=False)
class Lots:
    """Each lot holds what one locality has in one zone.

    Attributes:
        locality: That of each lot.
        zone: That of each lot.
        amounts: By lot, and by side and class. The sides are those of `Sides`.
        zones: How many there are.
        tilts: What the amounts gain if each type is from its weaker half; None if that is nothing.
    """

    locality: IntArray
    zone: IntArray
    amounts: FloatArray
    zones: int
    tilts: FloatArray | None = None

    def by_degree(self, degrees: IntArray, rng: np.random.Generator) -> FloatArray:
        """Return the amounts by field, zone, degree, side and class.

        Each field draws one number from -1 to 1, by which all the `tilts` are added.
        So every type is weaker or stronger together, and the means stay as they are.
        """
        count = degrees.shape[1]
        rows = (
            12 * (np.arange(count) * self.zones + self.zone[:, None]) + degrees[self.locality] - 1
        )
        places = rows.ravel(), np.arange(len(rows) + 1) * count
        adding = sparse.csc_matrix(
            (np.ones(rows.size), *places), (12 * count * self.zones, len(rows))
        )
        sums = adding @ self.amounts
        if self.tilts is not None:
            adding.data = np.tile(rng.uniform(-1, 1, count), len(rows))
            sums += adding @ self.tilts
            sums[sums < _NOTHING] = 0
        return sums.reshape(count, self.zones, 12, -1, len(CLASSES))


def _graded(amounts: FloatArray, chances: FloatArray, rng: np.random.Generator) -> FloatArray:
    """By field and zone, side and grade. Each group is a multinomial draw."""
    graded = np.zeros((amounts.shape[0] * amounts.shape[1], amounts.shape[3], 6))
    amounts = amounts.reshape(len(graded), *amounts.shape[2:])
    graded[..., 0] = amounts[:, : LOWEST_DAMAGING - 1].sum(axis=(1, 3))
    where, degree, kind = np.nonzero(amounts[:, LOWEST_DAMAGING - 1 :, 0])
    degree += LOWEST_DAMAGING - 1
    groups = amounts[where, degree, :, kind]
    trials = np.maximum(np.rint(groups[:, 0]), 1).astype(np.int64)
    left, or_worse = trials.copy(), np.cumsum(chances[..., ::-1], axis=-1)[..., ::-1]
    given_so_far = np.clip(chances / np.maximum(or_worse, 1e-300), 0, 1)
    for grade in range(6):
        drawn = left if grade == 5 else rng.binomial(left, given_so_far[degree, kind, grade])
        for side in range(graded.shape[1]):
            graded[:, side, grade] += np.bincount(
                where, drawn * (groups[:, side] / trials), len(graded)
            )
        left = left - drawn
    return graded


def simulate_damage(
    fields: Fields,
    lots: Lots,
    chances: FloatArray,
    sides: Sides,
    count: int,
    seed: int,
    progress: Progress,
) -> FloatArray:
    """Return the outcomes of `count` fields, by field, zone and outcome.

    `chances` has the chance of each grade, by degree and class.
    """
    rng = np.random.default_rng(seed)
    drawn = np.zeros((count, lots.zones, sides.outcome_count), dtype=np.float32)
    step = max(1, _AT_A_TIME // max(len(lots.zone), 144 * lots.zones))
    for first in range(0, count, step):
        progress(first / count)
        own = drawn[first : first + step]
        graded = _graded(lots.by_degree(fields.draw(len(own), rng), rng), chances, rng)
        own[:] = sides.outcomes(graded).reshape(own.shape)
    return drawn
