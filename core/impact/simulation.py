"""Damage in whole fields of intensity, drawn with the errors that their sites share.

A field is one possible outcome of the earthquake: a degree at every locality.
Each locality's score is a part that its neighbours share, plus a part of its own:

    score = (L u)[its spot] + own v

Here u and v are standard normal, and L Lᵀ is the covariance of the spots.
The locality reaches a degree if its score exceeds that degree's cut.
The buildings of each zone, degree and class then fall into grades of damage by a multinomial draw.
"""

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
from ..models.spatial_probit.score_posterior import SPOTS_A_RANGE
from ..models.spatial_probit.updated_decay import UpdatedDecay, places_of
from ..support.arrays import FloatArray, IntArray
from ..support.matrices import matmul
from ..support.progress import Progress
from .sides import Sides
from .vulnerability import CLASSES, LOWEST_DAMAGING

_MOST_SPOTS = 1500  # at which the shared errors are drawn; a locality takes its spot's
_AT_A_TIME = 1_500_000  # values
_VALUES_A_ZONE = 144  # in one field: twelve degrees, two sides and six classes
_JITTER = 1e-4  # added to the variances, so that the covariance can always be factored
_GRADES = 6  # of damage, from D0 to D5
_NOTHING = 1e-9  # less than this is what rounding has left


@dataclass(frozen=True, eq=False)
class Fields:
    """Draws a degree for each locality. Whatever they share, each keeps its own distribution.

    Attributes:
        cuts: The score from which each degree from II is reached, with shape (11, localities).
        spot: The spot of each locality.
        shared: The Cholesky factor L of the spots' covariance, with shape (spots, spots).
        own: The standard deviation of what a locality shares with no other.
    """

    cuts: FloatArray
    spot: IntArray
    shared: FloatArray
    own: float

    @classmethod
    def of(
        cls, decay: Decay, correlation: Correlation, localities: Sites, probabilities: FloatArray
    ) -> Fields:
        """Return the fields of a forecast, whose `probabilities` have shape (localities, 12)."""
        places = places_of(decay, localities, correlation.reach_km)
        spot = gathered(places, correlation.range_km / SPOTS_A_RANGE, _MOST_SPOTS)
        spots = cell_means(spot, places)
        covariance = (
            decay.covariance(spots)
            if isinstance(decay, UpdatedDecay)
            else correlation.between(spots, spots)
        )
        covariance += _JITTER * np.eye(len(spots))
        spread = np.sqrt(np.diag(covariance) + correlation.nugget)[spot]
        cuts = -ndtri(Forecast(probabilities).exceedance[:, 1:].T) * spread
        return cls(
            cuts.astype(np.float32),
            spot,
            np.linalg.cholesky(covariance).astype(np.float32),
            np.sqrt(correlation.nugget),
        )

    def draw(self, count: int, rng: np.random.Generator) -> IntArray:
        """Return the degrees of `count` fields, with shape (localities, fields)."""
        shared = matmul(self.shared, rng.standard_normal((len(self.shared), count), np.float32))
        alone = rng.standard_normal((len(self.spot), count), np.float32)
        scores = shared[self.spot] + self.own * alone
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
        # In each field a lot belongs to one row of the result. Both arrays are (lots, fields).
        field_and_zone = np.arange(count) * self.zones + self.zone[:, None]
        rows = 12 * field_and_zone + degrees[self.locality] - 1
        # So the sum is a product with a sparse matrix that has one column for each lot.
        column_starts = np.arange(len(rows) + 1) * count
        shape = 12 * count * self.zones, len(rows)
        adding = sparse.csc_matrix((np.ones(rows.size), rows.ravel(), column_starts), shape)
        sums = adding @ self.amounts
        if self.tilts is not None:
            adding.data = np.tile(rng.uniform(-1, 1, count), len(rows))
            sums += adding @ self.tilts
            sums[sums < _NOTHING] = 0
        return sums.reshape(count, self.zones, 12, -1, len(CLASSES))


def _graded(amounts: FloatArray, chances: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Draw the grades of damage, and return the amounts as (fields times zones, sides, grades).

    The buildings of one field, zone, degree and class are a group, which is one multinomial draw.
    That is made grade by grade: of those that are left, a binomial share stops at this grade.
    The other sides, such as the occupants, follow their buildings.

    Args:
        amounts: With shape (fields, zones, degrees, sides, classes). Side 0 counts buildings.
        chances: With shape (degrees, classes, grades).
    """
    fields, zones, _, sides, _ = amounts.shape
    amounts = amounts.reshape(fields * zones, *amounts.shape[2:])
    graded = np.zeros((fields * zones, sides, _GRADES))
    harmless_degrees = LOWEST_DAMAGING - 1
    graded[..., 0] = amounts[:, :harmless_degrees].sum(axis=(1, 3))

    where, degree, kind = np.nonzero(amounts[:, harmless_degrees:, 0])
    degree += harmless_degrees
    groups = amounts[where, degree, :, kind]  # (groups, sides)
    trials = np.maximum(np.rint(groups[:, 0]), 1).astype(np.int64)
    or_worse = np.cumsum(chances[..., ::-1], axis=-1)[..., ::-1]
    stops_here = np.clip(chances / np.maximum(or_worse, 1e-300), 0, 1)

    left = trials
    for grade in range(_GRADES):
        is_last = grade == _GRADES - 1
        drawn = left if is_last else rng.binomial(left, stops_here[degree, kind, grade])
        for side in range(sides):
            amount = drawn * (groups[:, side] / trials)
            graded[:, side, grade] += np.bincount(where, amount, len(graded))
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
    values_a_field = max(len(lots.zone), _VALUES_A_ZONE * lots.zones)
    step = max(1, _AT_A_TIME // values_a_field)
    for first in range(0, count, step):
        progress(first / count)
        own = drawn[first : first + step]
        graded = _graded(lots.by_degree(fields.draw(len(own), rng), rng), chances, rng)
        own[:] = sides.outcomes(graded).reshape(own.shape)
    return drawn
