"""How one scenario differs from another."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..formats.sites import SiteList
from ..geography import gazetteer
from ..geography.grid import Grid
from ..geography.where import Where
from ..support.arrays import FloatArray
from ..support.errors import InputError
from .scenario import Scenario

_MOST_CELLS_A_SIDE = 2000


class Difference:
    """The second scenario less the first, in the first one's measure, over both their areas."""

    def __init__(self, first: Scenario, second: Scenario) -> None:
        first_scale, second_scale = first.model.info.scale, second.model.info.scale
        if set(first_scale.split(" / ")).isdisjoint(second_scale.split(" / ")):
            raise InputError(
                "One scenario is on the {first_scale} scale and the other on {second_scale}, so "
                "their degrees cannot be subtracted.",
                "Compare two whose models share a scale.",
                first_scale=first_scale,
                second_scale=second_scale,
            )
        self.first = first
        self.second = second
        self.measure = first.request.measure
        a, b = first.grid, second.grid
        shift = float(a.unwrap(np.array((b.west + b.east) / 2))) - (b.west + b.east) / 2
        west, east = min(a.west, b.west + shift), max(a.east, b.east + shift)
        west, east = (west + 360, east + 360) if west < -180 else (west, east)
        east = min(east, west + 360)
        south, north = min(a.south, b.south), max(a.north, b.north)
        columns = round((east - west) / min(a.cell_width, b.cell_width))
        rows = round((north - south) / min(a.cell_height, b.cell_height))
        sides = min(columns, _MOST_CELLS_A_SIDE), min(rows, _MOST_CELLS_A_SIDE)
        self.grid = Grid(west, south, east, north, *sides)

    def at(self, where: Where) -> FloatArray:
        first, second = (self.measure.of(s.forecast(where)) for s in (self.first, self.second))
        return second.astype(np.float32) - first

    @property
    def names(self) -> list[str]:
        """The two titles, with the models if the titles are the same."""
        are_alike = self.first.title == self.second.title
        return [s.title + f", {s.model.info.name}" * are_alike for s in (self.first, self.second)]

    def table(self, sites: SiteList | None = None) -> pd.DataFrame:
        """For the towns, or some sites: both values, the strongest that change first."""
        if sites is None:
            towns = gazetteer.towns_in(self.grid)
            sites = SiteList(towns, towns.table)
        first, second = (self.measure.of(s.at_sites(sites)) for s in (self.first, self.second))
        values = {"first": first, "second": second, "difference": second.astype(float) - first}
        kind = float if self.measure.is_probability else int
        at = sites.sites
        table = pd.DataFrame(
            {"place": at.labels, "lat": at.lat, "lon": at.lon, "population": at.population}
        )
        table = table.assign(**{name: v.astype(kind).round(4) for name, v in values.items()})
        highest = np.maximum(first, second).astype(float).round(1)
        order = np.lexsort((-np.nan_to_num(at.population), -highest, first == second))
        return table.iloc[order].reset_index(drop=True)
