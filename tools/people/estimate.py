"""People by cell, learnt by gradient boosting from towns, night lights, land colour and relief.

One model gives the people of a district of about 40 km, and another shares them among its cells.
No input says where on Earth a cell is, so the trees cannot learn the reference grid by heart.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import lightgbm
import numpy as np
from datasets import data_folder
from isoseist.core.geography.countries import CELLS_PER_DEGREE
from isoseist.core.geography.population import PARTS
from osgeo import gdal
from scipy import ndimage

from . import packages
from .packages import SHAPE

CELL_KM = 111.2 / CELLS_PER_DEGREE
_TOWN_PEOPLE_PER_KM2 = 4000.0  # by which a town's extent is judged
_TOWN_SPREADS = (0.5, 1, 2, 4, 7)  # standard deviations, in parts of a cell
_POWER = 1 / 3  # the model of cells fits this power of the density
_SAMPLE = 200_000
_CELL_TREES = 80
_DISTRICT_TREES = 250
_DISTRICT_CELLS, _DISTRICT_STEP = 1.5, 3  # a district's standard deviation, and their spacing
_EMPTY = 2.0  # people per km², added before a logarithm is taken
# A missed population is worse than an imagined one, so the countryside is evened out a little.
_EVENING = 0.05
_BOOSTING = {
    "num_leaves": 31,
    "min_data_in_leaf": 150,
    "feature_fraction": 0.4,
    "max_bin": 127,
    "deterministic": True,
    "force_col_wise": True,
    "seed": 1,
    "verbose": -1,
}


def in_cells(parts: np.ndarray) -> np.ndarray:
    """Return the sum over the parts of each cell."""
    return parts.reshape(SHAPE[0], PARTS, -1).sum(1, np.float32).reshape(*SHAPE, PARTS).sum(2)


def _blurred(values: np.ndarray, cells: float) -> np.ndarray:
    """Return a mean over about so many cells. Two passes of a box are quicker than a bell."""
    if cells <= 2:
        return ndimage.gaussian_filter(values, cells, mode="wrap", truncate=3)
    side = 2 * round(cells * 1.22) + 1
    once = ndimage.uniform_filter(values, side, mode="wrap")
    return np.maximum(ndimage.uniform_filter(once, side, mode="wrap"), values.min())


@cache
def town_parts() -> np.ndarray:
    """Return the people of the towns in each part of a cell, each spread over the land near it."""
    towns = packages.settlements()
    is_land = packages.land()
    rows, columns = packages.cells_of(towns["lat"], towns["lon"], PARTS)
    people = towns["population"].to_numpy(float)
    found = np.zeros(is_land.shape, np.float32)
    spread = np.sqrt(people / np.pi / _TOWN_PEOPLE_PER_KM2) / 2 / (CELL_KM / PARTS)
    kind = np.searchsorted(np.multiply(_TOWN_SPREADS, 0.7), spread) - 1
    np.add.at(found, (rows[kind < 0], columns[kind < 0]), people[kind < 0])
    for number, deviation in enumerate(_TOWN_SPREADS):
        steps = np.arange(-int(3 * deviation), int(3 * deviation) + 1)
        own = kind == number
        down = rows[own, None, None] + steps[:, None]
        across = (columns[own, None, None] + steps) % is_land.shape[1]
        weights = np.exp(-(steps[:, None] ** 2 + steps**2) / (2 * deviation**2))
        weights = weights * is_land[down, across]
        weights *= (people[own] / weights.sum(axis=(1, 2)))[:, None, None]
        np.add.at(found, (down, across), weights)
    return found


class Cells:
    """The cells with land in an inhabited country, and what is known of each."""

    def __init__(self) -> None:
        self._land = in_cells(packages.land()) / PARTS**2
        self.totals = np.append(0, packages.countries()["people"]).astype(float)
        self.at = np.nonzero((self._land > 0) & (self.totals[packages.country_cells()] > 0))
        self.country = packages.country_cells()[self.at]
        self.lat = 90 - (self.at[0] + 0.5) / CELLS_PER_DEGREE
        self.whole_km2 = CELL_KM**2 * np.cos(np.radians(self.lat))
        self.km2 = self.whole_km2 * self._land[self.at]
        self.density = self.totals[self.country] / self._national(self.km2)
        self.in_towns = in_cells(town_parts())[self.at]
        self.inputs = np.column_stack([each.astype(np.float32) for each in self._inputs()])

    def _national(self, values: np.ndarray, is_mean: bool = False) -> np.ndarray:
        """Return for each cell its country's sum of some values, or their mean."""
        sums = np.bincount(self.country, values, len(self.totals))
        if is_mean:
            sums = sums / np.maximum(np.bincount(self.country, minlength=len(sums)), 1)
        return sums[self.country]

    def _shared_out(self, values: np.ndarray) -> np.ndarray:
        """Return the density that there would be if each country's people followed some values."""
        return self.density * values / (self._national(values, True) + 1e-9)

    def _on_land(self, values: np.ndarray, cells: float) -> np.ndarray:
        """Return the mean of some values over the land about each cell."""
        land = _blurred(self._land, cells)[self.at]
        return _blurred(values, cells)[self.at] / np.maximum(land, 0.02)

    def _inputs(self) -> Iterator[np.ndarray]:
        yield from (self.density, self._land[self.at], _blurred(self._land, 4)[self.at])
        yield from self._of_towns()
        lights = packages.lights()
        glow = np.maximum(lights - _blurred(ndimage.minimum_filter(lights, 7), 2) - 6, 0)
        yield lights[self.at]
        for cells in (0.5, 2, 6):
            near = self._on_land(glow * self._land, cells)
            yield from (near, self._shared_out(near + 0.3))
        yield self._national(glow[self.at], True) / self.density
        faint = np.sqrt(np.maximum(lights - ndimage.median_filter(lights, 7), 0)) * self._land
        yield self._on_land(faint, 2)
        yield from (self._shared_out(self._on_land(faint, cells)) for cells in (4, 14))
        for month in ("july", "dec"):
            red, green, blue = packages.rainfall(month)
            yield from (self._on_land(each * self._land, 3) for each in (red - blue, green))
        red, green, blue = packages.land_colours()
        for colour in (red, green):
            mottling = np.abs(colour - _blurred(colour, 1.5)) * (self._land == 1)
            yield from (self._on_land(mottling, 2), self._on_land(colour * self._land, 1.5))
        for colour in (green, (green - red) / (green + red + 10), blue / (green + 10)):
            yield from (colour[self.at], self._on_land(colour * self._land, 4))
            yield colour[self.at] - self._national(colour[self.at], True)
        height = np.maximum(packages.heights_m(), 0)
        relief = ndimage.maximum_filter(height, 3) - ndimage.minimum_filter(height, 3)
        yield from (height[self.at], relief[self.at], (height - _blurred(height, 6))[self.at])
        yield _blurred(relief, 6)[self.at]
        yield _blurred(packages.rivers(), 1)[self.at]
        # The mean temperature, roughly, by which cold lands are empty.
        yield 28 - 0.0075 * self.lat**2 - 0.006 * height[self.at]

    def _of_towns(self) -> Iterator[np.ndarray]:
        towns = packages.settlements()
        people = in_cells(town_parts())
        number = np.zeros(SHAPE, np.float32)
        np.add.at(number, packages.cells_of(towns["lat"], towns["lon"]), 1)
        listed = self._national(people[self.at]) / self.totals[self.country]
        yield from (listed, self._national(number[self.at]) / self.totals[self.country])
        yield people[self.at] / self.km2
        for cells in (0.7, 1.5, 4, 12):
            near = self._on_land(people, cells) / self.whole_km2
            counted = self._on_land(number, cells) / self.whole_km2
            rooted = self._on_land(np.sqrt(people * number), cells) / self.whole_km2
            yield from (near, counted, self._shared_out(counted), self._shared_out(rooted))
            yield near / np.maximum(listed, 1) + self._shared_out(rooted) * np.maximum(
                1 - listed, 0
            )
        yield ndimage.distance_transform_edt(number == 0)[self.at]
        yield self._shared_out(self._on_land(number, 30))
        cities = towns[towns["population"] > 50_000]
        is_city = np.zeros(SHAPE, np.float32)
        is_city[packages.cells_of(cities["lat"], cities["lon"])] = 1
        yield ndimage.distance_transform_edt(is_city == 0)[self.at]
        yield self._shared_out(self._on_land(is_city, 10))
        # Provinces are drawn smaller where there are more people.
        province = packages.province_cells()[self.at]
        km2 = np.bincount(province, self.km2)[province]
        yield from (km2, self._shared_out(1 / (km2 + 500)))
        for values in (people, number):
            yield self._shared_out(np.bincount(province, values[self.at])[province] / km2)

    def reference(self) -> np.ndarray:
        """Return the people of the reference grid, and NaN where it is blank."""
        fine = gdal.Open(str(data_folder() / "population" / "people-2min.tif")).ReadAsArray()
        fine = np.where(fine < 0, np.nan, fine).astype(np.float32)
        for axis in (0, 1):  # five of its cells make two of ours, and share the middle one
            fives = np.moveaxis(fine, axis, 0).reshape(-1, 5, fine.shape[1 - axis])
            halves = [fives[:, own].sum(1) + fives[:, 2] / 2 for own in (slice(2), slice(3, 5))]
            fine = np.moveaxis(np.stack(halves, 1).reshape(-1, fives.shape[2]), 0, axis)
        whole = np.full(SHAPE, np.nan, np.float32)
        top = (90 - 84) * CELLS_PER_DEGREE
        whole[top : top + len(fine)] = fine
        return whole[self.at]

    def estimate(self, reference: np.ndarray) -> np.ndarray:
        """Fit to the cells that `reference` has, and return the people of every cell."""
        people = self._by_cell(reference)
        near = np.maximum(self._about(people) / self._about(self.km2), 0)
        density = self._by_district(reference, near)
        people = (people + 0.2 * self.km2) * density / (near + 0.2)
        # What a country's total leaves over, or lacks, is the countryside's and not the towns'.
        in_towns = np.minimum(people, self.in_towns)
        totals = self.totals[self.country]
        in_towns *= np.minimum(0.95 * totals / np.maximum(self._national(in_towns), 1), 1)
        rest = (people - in_towns + 1e-6 * self.km2) * (density + 1) ** -_EVENING
        rest *= (totals - self._national(in_towns)) / self._national(rest)
        return in_towns + rest

    def _about(self, values: np.ndarray) -> np.ndarray:
        """Return the weighted sum of some values over the district about each cell."""
        whole = np.zeros(SHAPE, np.float32)
        whole[self.at] = values
        return _blurred(whole, _DISTRICT_CELLS)[self.at]

    def _by_cell(self, reference: np.ndarray) -> np.ndarray:
        known = np.flatnonzero(np.isfinite(reference))
        # Empty lands would outnumber all else, so a cell is drawn by the density of its country.
        chances = self.km2[known] * np.minimum(self.density[known], 150) ** 0.6
        drawn = np.random.default_rng(1).choice(known, _SAMPLE, False, chances / chances.sum())
        data = lightgbm.Dataset(self.inputs[drawn], (reference[drawn] / self.km2[drawn]) ** _POWER)
        trees = lightgbm.train({**_BOOSTING, "learning_rate": 0.2}, data, _CELL_TREES)
        return np.maximum(trees.predict(self.inputs), 0) ** (1 / _POWER) * self.km2

    def _by_district(self, reference: np.ndarray, near: np.ndarray) -> np.ndarray:
        """Return the density about each cell. It is learnt on a lattice, as a change to `near`."""
        is_node = (self.at[0] % _DISTRICT_STEP == 1) & (self.at[1] % _DISTRICT_STEP == 1)
        start = 0.7 * np.log(self.density + _EMPTY)
        target = np.log(self._about(reference) / self._about(self.km2) + _EMPTY) - start
        weights = np.sqrt(np.minimum(self.density, 150) / (1 + self._national(self.km2) / 2e6))
        known = is_node & np.isfinite(target)
        data = lightgbm.Dataset(self.inputs[known], target[known], weight=weights[known])
        trees = lightgbm.train({**_BOOSTING, "learning_rate": 0.08}, data, _DISTRICT_TREES)
        change = np.zeros(len(near))
        change[is_node] = trees.predict(self.inputs[is_node])
        change[is_node] += (start - np.log(near + _EMPTY))[is_node]
        change = self._about(change) / (self._about(is_node) + 1e-3)
        return np.maximum(np.exp(change) * (near + _EMPTY) - _EMPTY, 0)
