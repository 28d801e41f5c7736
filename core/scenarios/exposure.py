"""Which places a scenario affects most."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..field import Field
from ..forecast import Forecast
from ..formats.sites import SiteList
from ..geography.gazetteer import city_rows
from ..geography.geodesy import geocentric_km
from ..geography.nearest import nearest
from ..geography.sites import Sites
from ..intensity import DAMAGING
from ..measure import Measure
from ..support.arrays import FloatArray, IntArray

if TYPE_CHECKING:
    from .scenario import Scenario

_SAME_PLACE_KM = 1.5
_SAME_NAME_KM = 8.0
_PEOPLE_PER_KM2 = 3000.0  # by which a town's extent is judged
_MOST_REPORTS = 500  # of one town, the nearest
_LIKELY = 0.8  # the least chance that a place's degree lies within its likely range


def exceedance_degree(scenario: Scenario) -> int:
    """The mapped degree, or else VII, where damage is general, or the highest on a weaker map."""
    measure = scenario.request.measure
    if measure.is_probability:
        return measure.degree
    centre = scenario.decay.metric
    highest = int(measure.of(scenario.plain.at(Sites(centre.lat, centre.lon)))[0])
    return max(2, min(DAMAGING, highest))


@dataclass(frozen=True, eq=False)
class Affected:
    """Places, the most strongly shaken first, and within one degree the largest.

    A city takes in its districts.
    """

    sites: Sites
    people: FloatArray
    forecast: Forecast
    threshold: int

    @classmethod
    def of(cls, scenario: Scenario, sites: SiteList) -> Affected:
        forecast = scenario.at_sites(sites)
        people = sites.sites.population
        rows, city = np.unique(city_rows(sites.sites), return_inverse=True)
        weights = np.nan_to_num(people) + 1e-9
        totals = np.bincount(city, weights)
        mixed = np.zeros((len(rows), 12))
        np.add.at(mixed, city, forecast.probabilities * (weights / totals[city])[:, None])
        threshold = exceedance_degree(scenario)
        unsorted = Forecast(mixed)
        mapped = scenario.request.measure.of(unsorted).astype(float).round(2)
        order = np.lexsort((-unsorted.mean, -np.rint(totals), -mapped))
        rows = rows[order]
        totals = np.rint(totals[order])
        return cls(
            sites.sites.select(rows),
            np.where(np.isnan(people[rows]), np.nan, totals),
            Forecast(mixed[order], distance_km=forecast.distance_km[rows]),
            threshold,
        )

    @property
    def chance(self) -> FloatArray:
        return self.forecast.at_least(self.threshold)


def likely_range(forecast: Forecast, shown: IntArray) -> tuple[IntArray, IntArray]:
    """Return the lowest and highest likely degree of each place, which take in the `shown` one."""
    tail = (1 - _LIKELY) / 2
    low, high = forecast.at_probability(1 - tail), forecast.at_probability(tail)
    return np.minimum(low, shown), np.maximum(high, shown)


def reports_at(sites: Sites, field: Field, people: FloatArray) -> tuple[FloatArray, IntArray]:
    """Return the median of each site's reports, or NaN if it has none, and their number.

    Its reports are those within its extent, and those of its name a little farther off.
    """
    reports, places = (geocentric_km(each.lat, each.lon).T for each in (field.sites, sites))
    km, rows = nearest(reports, places, min(_MOST_REPORTS, len(reports)), _SAME_NAME_KM)
    rows = np.minimum(rows, len(field.sites) - 1)
    theirs, ours = (
        pd.Series(s.names, dtype=object).str.casefold().to_numpy() for s in (field.sites, sites)
    )
    extent_km = np.sqrt(np.nan_to_num(people) / np.pi / _PEOPLE_PER_KM2)
    is_own = km <= np.clip(extent_km, _SAME_PLACE_KM, _SAME_NAME_KM)[:, None]
    is_own |= (theirs[rows] == ours[:, None]) & (km <= _SAME_NAME_KM) & (ours != "")[:, None]
    values = pd.DataFrame(np.where(is_own, field.intensity[rows], np.nan))
    return values.median(axis=1).to_numpy(), is_own.sum(axis=1)


def observed_at(sites: Sites, field: Field) -> FloatArray:
    """Return the median of each site's reports, or NaN if it has none."""
    return reports_at(sites, field, sites.population)[0]


def most_affected(sites: Sites, forecast: Forecast, measure: Measure) -> IntArray:
    """The sites' positions, by falling mapped value; within one degree, the largest first."""
    people = np.nan_to_num(sites.population)
    return np.lexsort((-forecast.mean, -people, -measure.of(forecast).astype(float)))


def population_by_degree(population: FloatArray, degrees: IntArray) -> dict[int, float]:
    """From the highest degree down, leaving out those with nobody."""
    totals = np.bincount(degrees, np.nan_to_num(population), minlength=13)
    return {degree: float(totals[degree]) for degree in range(12, 0, -1) if totals[degree]}
