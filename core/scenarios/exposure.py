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

_REMOTE = 0.1  # places with less of a chance come last, or a far city would head every list
_SAME_PLACE_KM, _SAME_NAME_KM = 1.5, 8.0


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
    """Places, by the people likely to feel `threshold` or more. A city takes in its districts."""

    sites: Sites
    people: FloatArray
    forecast: Forecast
    threshold: int

    @classmethod
    def of(cls, scenario: Scenario, sites: SiteList) -> Affected:
        forecast, people = scenario.at_sites(sites), sites.sites.population
        rows, city = np.unique(city_rows(sites.sites), return_inverse=True)
        weights = np.nan_to_num(people) + 1e-9
        totals, mixed = np.bincount(city, weights), np.zeros((len(rows), 12))
        np.add.at(mixed, city, forecast.probabilities * (weights / totals[city])[:, None])
        threshold, unsorted = exceedance_degree(scenario), Forecast(mixed)
        chance = unsorted.at_least(threshold)
        order = np.lexsort((-unsorted.mean, -chance, -np.rint(totals * chance), chance < _REMOTE))
        rows, totals = rows[order], np.rint(totals[order])
        return cls(
            sites.sites.select(rows),
            np.where(np.isnan(people[rows]), np.nan, totals),
            Forecast(mixed[order], distance_km=forecast.distance_km[rows]),
            threshold,
        )

    @property
    def chance(self) -> FloatArray:
        return self.forecast.at_least(self.threshold)


def observed_at(sites: Sites, field: Field) -> FloatArray:
    """The nearest report that is at each site, or near it and of its name; NaN if there is none."""
    reports, places = (geocentric_km(each.lat, each.lon).T for each in (field.sites, sites))
    km, rows = nearest(reports, places, 20)
    rows = np.minimum(rows, len(field.sites) - 1)
    theirs, ours = (
        pd.Series(s.names, dtype=object).str.casefold().to_numpy() for s in (field.sites, sites)
    )
    is_namesake = (theirs[rows] == ours[:, None]) & (km <= _SAME_NAME_KM) & (ours != "")[:, None]
    best = np.arange(len(sites)), np.argmax(is_namesake, axis=1)
    return np.where(
        is_namesake[best] | (km[best] <= _SAME_PLACE_KM), field.intensity[rows[best]], np.nan
    )


def most_affected(sites: Sites, forecast: Forecast, measure: Measure) -> IntArray:
    """The sites' positions, by falling mapped value; within one degree, the largest first."""
    people = np.nan_to_num(sites.population)
    return np.lexsort((-forecast.mean, -people, -measure.of(forecast).astype(float)))


def population_by_degree(population: FloatArray, degrees: IntArray) -> dict[int, float]:
    """From the highest degree down, leaving out those with nobody."""
    totals = np.bincount(degrees, np.nan_to_num(population), minlength=13)
    return {degree: float(totals[degree]) for degree in range(12, 0, -1) if totals[degree]}
