"""How many people live at each degree of a scenario."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path, PurePath
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..formats.sites import SiteList
from ..geography import gazetteer
from ..geography.geodesy import geocentric_km
from ..geography.nearest import nearest
from ..geography.sites import Sites
from ..intensity import DEGREES
from ..support.arrays import FloatArray
from ..support.files import write_csv
from ..support.messages import Message

if TYPE_CHECKING:
    from .scenario import Scenario

_TOWN_REACH_KM = 10.0


@dataclass(frozen=True, eq=False)
class People:
    """From I to XII, on the mapped square: who lives in each degree's zone, and who would feel it.

    `expected` spreads each person over the degrees by their probabilities.
    """

    mapped: FloatArray
    expected: FloatArray

    @classmethod
    def of(cls, scenario: Scenario, sites: SiteList) -> People:
        """The raster's if there is one, else the sites' own, else those of the towns."""
        if sites.residents is not None:
            sites = SiteList(sites.residents, sites.residents.table)
        elif not has_people(sites.sites):
            sites = scenario.towns()
        points = sites.points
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


def who_is_counted(scenario: Scenario, sites: SiteList) -> Message:
    request = scenario.request
    if request.population:
        return Message("People are those of {name}.", name=PurePath(request.population).name)
    if sites.credit != gazetteer.CREDIT and has_people(sites.sites):
        return Message("People are those of the given sites only.")
    return Message(
        "People are those of places of 1,000 or more: villages, countryside and visitors are "
        "left out."
    )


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
