"""How many people live at each degree of a scenario."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..formats.sites import SiteList
from ..geography import gazetteer
from ..geography.geodesy import geocentric_km
from ..geography.nearest import nearest
from ..geography.sites import Sites
from ..intensity import DEGREES
from ..online.population import usual_census
from ..support.arrays import FloatArray
from ..support.files import write_csv

if TYPE_CHECKING:
    from .scenario import Scenario

_TOWN_REACH_KM = 10.0
_SIDE = 160  # the people of the mapped square are gathered into this many cells a side


@dataclass(frozen=True, eq=False)
class People:
    """From I to XII, on the mapped square: who lives in each degree's zone, and who would feel it.

    `expected` spreads each person over the degrees by their probabilities.
    """

    mapped: FloatArray
    expected: FloatArray

    @classmethod
    def of(cls, scenario: Scenario, sites: SiteList) -> People:
        """The raster's if there is one, else those of the user's sites, else everyone."""
        if not counts_own_sites(scenario, sites):
            residents = sites.residents
            if residents is None:
                side = _SIDE // (1 + bool(scenario.report_load))  # reports slow each forecast
                residents = usual_census().residents(
                    replace(scenario.grid, columns=side, rows=side)
                )
            sites = SiteList(residents, residents.table)
        points = sites.points
        if not len(points):
            return cls(np.zeros(12), np.zeros(12))
        people = np.nan_to_num(points.population) * scenario.grid.contains(points.lat, points.lon)
        if sites.spread is not None:
            people *= sites.spread.shares
        forecast = scenario.forecast(points)
        degrees = scenario.request.measure.in_degrees.of(forecast)
        return cls(np.bincount(degrees - 1, people, 12), people @ forecast.probabilities)

    @classmethod
    def read(cls, path: Path) -> People:
        table = pd.read_csv(path, index_col="degree").loc[DEGREES]
        return cls(*(table[name].to_numpy(dtype=float) for name in ("people", "expected")))

    def write(self, path: Path) -> None:
        counts = {"people": self.mapped, "expected": self.expected}
        whole = {name: np.rint(values).astype(int) for name, values in counts.items()}
        write_csv(path, pd.DataFrame({"degree": DEGREES, **whole}))

    def at_least(self, degree: int) -> float:
        return float(self.expected[degree - 1 :].sum())


def has_people(sites: Sites) -> bool:
    return bool(np.isfinite(sites.population).any())


def counts_own_sites(scenario: Scenario, sites: SiteList) -> bool:
    """Tell whether the people on the mapped square are those of the user's own sites."""
    has_raster = sites.residents is not None or bool(scenario.request.population)
    return not has_raster and sites.credit != gazetteer.CREDIT and has_people(sites.sites)


def with_residents(sites: SiteList, residents: Sites) -> SiteList:
    """The gazetteer's towns then count the residents to whom each is the nearest."""
    towns = sites.sites
    if sites.credit == gazetteer.CREDIT and len(towns):
        among, at = (geocentric_km(each.lat, each.lon).T for each in (towns, residents))
        rows = nearest(among, at, within=_TOWN_REACH_KM)[1][:, 0]
        people = np.bincount(rows, residents.population, len(towns) + 1)[:-1]
        table = towns.table.assign(population=np.rint(people).astype(int))
        sites = replace(sites, sites=Sites(towns.lat, towns.lon, table, towns.roles), rows=table)
    return replace(sites, residents=residents)
