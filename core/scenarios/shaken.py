"""Everyone whom an earthquake shakes, whatever its map shows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from ..decay import Decay
from ..forecast import Forecast
from ..geography.countries import CELLS_PER_DEGREE, countries_at
from ..geography.geodesy import unwrap
from ..geography.grid import Grid
from ..geography.population import Census, shares_by_census, together
from ..geography.sites import Sites
from ..models.correlation import Correlation
from ..models.spatial_probit.updated_decay import UpdatedDecay, places_of
from ..support.arrays import FloatArray

MEAN_DEGREES = np.arange(1, 12.1, 0.25)  # of the forecast at a place
_RADII_KM = 25 * 2 ** np.arange(0, 6.1, 0.25)  # to 1,600 km
_REMOTE = 0.02  # the chance of the lowest degree at which the count stops
_KM_PER_DEGREE = 111.2
# People are gathered in nested boxes. Each has cells four times as wide as the one within it.
_CELL_DEGREES = 4.0 ** np.arange(-2, 3) / CELLS_PER_DEGREE
_HALF_SIDE_CELLS = 14
_LOCAL_KM = 100.0  # only an earthquake that reaches no farther needs the finest cells
_SPOTS = 100
_Z95 = 1.645


def lowest_counted(decay: Decay) -> int:
    """Return V, or the strongest degree of an earthquake that is weaker."""
    near = decay.from_surface
    strongest = decay.by_distance(np.array([near.least_km if near else 0.0])).median[0]
    return int(np.clip(strongest, 2, 5))


def _boxes(decay: Decay) -> Iterator[Grid]:
    """Yield the nested boxes, the innermost first. Each ends at edges of the next one's cells."""
    is_reached = decay.by_distance(_RADII_KM).at_least(lowest_counted(decay)) >= _REMOTE
    given_km = decay.ellipses.length_km / 2
    if decay.from_surface is not None:
        given_km = decay.from_surface.surface.half_side_km
    rupture_km = max(given_km, decay.likely.plane.length_km / 2 if decay.likely else 0)
    reach_km = given_km + _RADII_KM[min(is_reached.sum(), len(_RADII_KM) - 1)]
    reach_km = min(reach_km, rupture_km + decay.range_km[1])  # some models never fall so low
    lat, lon = decay.metric.lat, float(unwrap(decay.metric.lon))
    for cell in _CELL_DEGREES[int(reach_km > _LOCAL_KM) :]:
        half = _HALF_SIDE_CELLS * cell
        half += min(rupture_km / _KM_PER_DEGREE, half)
        is_last = half * _KM_PER_DEGREE >= reach_km or cell == _CELL_DEGREES[-1]
        half, edge = (reach_km / _KM_PER_DEGREE, cell) if is_last else (half, 4 * cell)
        wide = min(half / np.cos(np.radians(min(abs(lat) + half / 2, 89.9))), 170)
        top, left = np.floor(np.array([max(90 - lat - half, 0), 180 + lon - wide]) / edge) * edge
        far = np.array([min(90 - lat + half, 180), 180 + lon + wide])
        bottom, right = np.ceil(far / edge - 1e-9) * edge
        shape = round((right - left) / cell), round((bottom - top) / cell)
        yield Grid(left - 180, max(90 - bottom, -90), right - 180, 90 - top, *shape)
        if is_last:
            return


def shaken_residents(decay: Decay, census: Census) -> Sites:
    """Return the people of the whole shaken area, in cells that grow with the distance."""
    boxes = list(_boxes(decay))
    rings = [census.residents(boxes[0])]
    for within, box in zip(boxes, boxes[1:]):
        every = census.residents(box)
        rings.append(every.select(~within.contains(every.lat, every.lon)))
    return together(*rings)


@dataclass(frozen=True, eq=False)
class Shaken:
    """The `residents` of the whole shaken area, as a `census` counts them, and their forecast."""

    decay: Decay
    census: Census
    residents: Sites
    forecast: Forecast

    @classmethod
    def of(cls, decay: Decay, census: Census) -> Shaken:
        residents = shaken_residents(decay, census)
        forecast = decay.at(residents) if len(residents) else Forecast(np.zeros((0, 12)))
        return cls(decay, census, residents, forecast)

    @cached_property
    def people(self) -> FloatArray:
        return self.residents.population

    @cached_property
    def by_country(self) -> dict[str, FloatArray]:
        """For each country's ISO code, its people at each of the `MEAN_DEGREES`."""
        country, codes = pd.factorize(countries_at(self.residents.lat, self.residents.lon))
        place = np.interp(self.forecast.mean, MEAN_DEGREES, np.arange(len(MEAN_DEGREES)))
        below, past = np.divmod(np.minimum(place, len(MEAN_DEGREES) - 1.001), 1)
        people = np.zeros((len(codes), len(MEAN_DEGREES)))
        for step, share in enumerate((1 - past, past)):
            np.add.at(people, (country, below.astype(int) + step), self.people * share)
        return dict(zip(codes, people))

    def by_census(self, degree: int) -> dict[str, float]:
        """Return the people at a degree or more whom each part of the census has counted."""
        weights = self.people * self.forecast.at_least(degree)
        return shares_by_census(self.census, self.residents, weights)

    def range_at_least(self, degree: int, correlation: Correlation) -> tuple[float, float]:
        """Return the 5% and 95% counts of the people at a degree or more.

        The error that their places share is taken as one normal score z, with a share s of the
        variance. A place with the chance p then has Phi((Phi^-1(p) + z sqrt(s)) / sqrt(1 - s)).
        """
        scores = ndtri(self.forecast.at_least(degree))
        ends = []
        for z in (-_Z95, _Z95):
            # The places that decide this end are those whose chance is then about even.
            at_stake = self.people * np.exp(-((scores + z * np.sqrt(0.5)) ** 2))
            share = self._shared(at_stake, correlation) if at_stake.any() else 0.0
            ends.append(float(self.people @ ndtr((scores + z * share**0.5) / (1 - share) ** 0.5)))
        return ends[0], ends[1]

    def _shared(self, weights: FloatArray, correlation: Correlation) -> float:
        """Return the mean correlation between places that are drawn by their weights."""
        steps = (np.arange(_SPOTS) + 0.5) / _SPOTS
        rows = np.searchsorted(np.cumsum(weights / weights.sum()), steps)
        spots = places_of(self.decay, self.residents.select(rows), correlation.reach_km)
        covariance = (
            self.decay.covariance(spots)
            if isinstance(self.decay, UpdatedDecay)
            else correlation.between(spots, spots)
        )
        return float(max(covariance.mean(), 0) / (np.diag(covariance).mean() + correlation.nugget))
