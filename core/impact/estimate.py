"""The damage of one scenario, with its ranges, or of an average year."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..geography.cells import cell_means, cell_sums, centres, gathered_sites
from ..geography.geodesy import unwrap
from ..geography.sites import Sites
from ..hazard.hazard_map import HazardMap
from ..models.borrowing import correlation_for
from ..scenarios.scenario import Scenario
from ..settings.impact import ImpactSettings
from ..support.arrays import FloatArray
from ..support.errors import InputError
from ..support.messages import Message, some
from ..support.progress import SILENT, Progress
from .exposure import Exposure
from .losses import Losses, estimate_losses
from .sides import OUTCOMES, Sides
from .simulation import Fields, Lots, simulate_damage
from .two_tolls import two_tolls
from .vulnerability import OF_OCCUPANTS, DamageTable
from .zones import Zones, zones_of

RANGE = {"p05": 0.05, "p50": 0.5, "p95": 0.95}
_LOCALITY_KM = 1.0  # an intensity is that of a locality, so buildings this close share one
_CHUNK = _MOST_HAZARD_POINTS = 50_000
_CROWDED = 20_000  # buildings; a point with more stands for a whole district
_MOST_DRAWS = 15_000_000  # zones times fields


@dataclass(frozen=True, eq=False)
class Impact:
    """`means` has the exact grades and consequences of each of the exposure's points.

    `ranges` has the `RANGE` of each zone and then of the total; a yearly estimate has none.
    `of_types` has the same means for each type of building.
    """

    shaking: Scenario | HazardMap
    exposure: Exposure
    zones: Zones
    table: DamageTable
    settings: ImpactSettings
    amounts: FloatArray
    means: FloatArray
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    ranges: FloatArray | None = None
    simulated: FloatArray | None = None  # the fields' mean totals, as a check on their number
    of_types: FloatArray | None = None
    time_words: str = ""  # what is assumed about who is indoors

    @property
    def is_yearly(self) -> bool:
        """Whether its figures are means for a year of a hazard map, and not for one earthquake."""
        return isinstance(self.shaking, HazardMap)

    @property
    def quantities(self) -> tuple[str, ...]:
        """With no occupants there are no casualties, and with no value there is no cost."""
        lacking = OF_OCCUPANTS * (self.exposure.occupants is None)
        return tuple(name for name in OUTCOMES[: self.means.shape[1]] if name not in lacking)

    @cached_property
    def buildings(self) -> FloatArray:
        """The number of buildings at each site."""
        return self.amounts[:, :6].sum(axis=1)

    @cached_property
    def totals(self) -> dict[str, dict[str, float]]:
        """For each of the `quantities`: its "mean", and any "p05", "p50" and "p95"."""
        figures = {"mean": self.means.sum(axis=0)}
        if self.ranges is not None:
            figures.update(zip(RANGE, self.ranges[:, -1]))
        return {
            name: {k: round(float(v[OUTCOMES.index(name)]), 6) for k, v in figures.items()}
            for name in self.quantities
        }

    def by_group(self, group: Any, groups: int = 0) -> pd.DataFrame:
        """The means of groups of points, with their `mean_grade` and `unusable_share`."""
        buildings = np.bincount(group, self.buildings, groups)
        return self._table(cell_sums(group, self.means, groups), pd.Series(buildings))

    def type_table(self) -> pd.DataFrame:
        """Each type of building with its expected damage, the most unusable first."""
        types = self.exposure.type_table
        buildings = self.exposure.buildings_by_type
        table = self._table(np.asarray(self.of_types), pd.Series(buildings))
        table.insert(0, "type", list(map(str, types.names)))
        return table[buildings > 0].sort_values("unusable", ascending=False, ignore_index=True)

    def _table(self, sums: FloatArray, buildings: pd.Series) -> pd.DataFrame:
        table = pd.DataFrame(sums, columns=OUTCOMES[: sums.shape[1]])[list(self.quantities)].copy()
        table["mean_grade"] = sums[:, :6] @ np.arange(6) / buildings.where(buildings > 0)
        table["unusable_share"] = table["unusable"] / buildings.where(buildings > 0)
        table.insert(0, "buildings", buildings)
        return table.round(8)

    def site_table(self) -> pd.DataFrame:
        """The exposure's rows, each with its expected damage."""
        places = self.exposure.places
        site = np.arange(len(self.means)) if places.spread is None else places.spread.site
        return places.with_columns(self.by_group(site).drop(columns="buildings"))

    def zone_table(self) -> pd.DataFrame:
        """Each zone, at the middle of its buildings, with its means and ranges."""
        return self._zone_table.copy()

    @cached_property
    def _zone_table(self) -> pd.DataFrame:
        zones = self.zones
        points = self.exposure.places.points
        positions = np.column_stack([points.lat, unwrap(points.lon, points.lon[0])])
        lat, lon = (
            cell_means(zones.of_point, positions, self.buildings, len(zones.names)).round(5).T
        )
        parts = [
            pd.DataFrame({"zone": list(map(str, zones.names)), "lat": lat, "lon": unwrap(lon)}),
            self.by_group(zones.of_point, len(lat)),
        ]
        if self.ranges is not None:
            ranges = {
                f"{name}_{key}": values[:-1, OUTCOMES.index(name)]
                for name in self.quantities
                for key, values in zip(RANGE, self.ranges)
            }
            parts.append(pd.DataFrame(ranges, dtype=float).round(2))
        return pd.concat(parts, axis=1)


def estimate_impact(
    shaking: Scenario | HazardMap,
    exposure: Exposure,
    zones: Zones | None = None,
    settings: ImpactSettings | None = None,
    table: DamageTable | None = None,
    progress: Progress = SILENT,
    losses: Losses | None = None,
) -> Impact:
    """Estimate the damage to some buildings in a scenario, or in a mean year of a hazard map.

    Args:
        shaking: The scenario or the hazard map.
        exposure: The buildings, with any occupants and values.
        zones: By which the damage is added up. By default they are the buildings' own, or towns.
        settings: The time of day, and how the ranges are simulated.
        table: The vulnerability of each class, and the rates of casualties and cost.
        progress: Is told the share that is done, and can cancel.
        losses: The scenario's deaths from people alone, if they have been worked out already.
            The buildings' deaths are set beside them.

    Raises:
        InputError: If every building lies off the map, or there are too many zones.
    """
    settings = settings or ImpactSettings()
    table = table or DamageTable.read()
    points = exposure.places.points
    sides = Sides.of(exposure, table, settings.time)
    amounts = _by_point(exposure, sides.by_class(exposure.type_table.shares))
    zones = zones or zones_of(exposure)
    chances = table.chances(settings.grades)
    warnings = [*exposure.warnings, *zones.warnings]
    if not exposure.is_rough:  # which is made to fit the shaking
        warnings += _placing_warnings(shaking, exposure, zones, amounts[:, :6].sum(axis=1))
    if isinstance(shaking, HazardMap):
        frequencies = _yearly(shaking, points, progress)
    else:
        if len(zones.names) * settings.fields > _MOST_DRAWS:
            raise InputError(
                "There are too many zones for {fields:,} fields.",
                "Give fewer of either.",
                fields=settings.fields,
            )
        learning, forecasting, progress = progress.parts(
            shaking.decay.seconds_to_prepare,
            (0.2 + 3 * shaking.report_load) * len(points) / 100_000,
            0.5 + settings.fields / 200,
        )
        shaking.decay.prepare(learning)
        frequencies = _probabilities(shaking, points, forecasting)
    means = np.zeros((len(points), sides.outcome_count))
    for rows in _chunks(len(points)):
        by_class = (frequencies[rows] @ chances.reshape(12, -1)).reshape(-1, 6, 6)
        means[rows] = sides.outcomes(amounts[rows].reshape(len(by_class), -1, 6) @ by_class)
    of_types = _of_types(exposure, sides, frequencies, chances)
    notes = list(zones.notes)
    scale = shaking.model.info.scale
    if scale != "EMS-98":
        (notes if "EMS-98" in scale else warnings).append(
            Message(
                "The model's degrees are {scale}. They are taken as EMS-98, unconverted.",
                scale=scale,
            )
        )
    if exposure.occupants is None:
        notes.append(Message("No occupants are given, so nobody is counted as homeless or hurt."))
    impact = Impact(
        shaking,
        exposure,
        zones,
        table,
        settings,
        amounts,
        means,
        tuple(notes),
        (*warnings, *shaking.warnings),
        of_types=of_types,
        time_words=sides.time_words,
    )
    if isinstance(shaking, HazardMap):
        means[:, 0] = np.maximum(impact.buildings - means[:, 1:6].sum(axis=1), 0)
        of_types[:, 0] = np.maximum(exposure.buildings_by_type - of_types[:, 1:6].sum(axis=1), 0)
        note = Message(
            "These are means over many years, most of which bring no damage. "
            "Buildings are taken as repaired after each earthquake."
        )
        return replace(impact, notes=(note, *notes))
    impact = _with_ranges(impact, sides, shaking, frequencies, progress.part(0.1, 1))
    if exposure.occupants is None:
        return impact
    losses = losses or estimate_losses(shaking)
    shaken = amounts[:, 6:12].sum(axis=1) @ frequencies[:, losses.threshold - 1 :].sum(axis=1)
    beside = two_tolls(losses, impact.totals["deaths"]["p50"], float(shaken))
    return replace(impact, notes=(beside, *impact.notes))


def _chunks(size: int) -> list[slice]:
    return [slice(first, first + _CHUNK) for first in range(0, size, _CHUNK)]


def _by_point(exposure: Exposure, by_place: FloatArray) -> FloatArray:
    """Return rows by point. A polygon shares its own among its points."""
    spread = exposure.places.spread
    return by_place if spread is None else by_place[spread.site] * spread.shares[:, None]


def _of_types(
    exposure: Exposure, sides: Sides, frequencies: FloatArray, chances: FloatArray
) -> FloatArray:
    """Return the mean outcomes of each type.

    `frequencies` is by point and degree, and `chances` by degree, class and grade.
    """
    at_places = exposure.places.averaged(frequencies)
    by_degree = np.stack([side.T @ at_places for side in sides.by_type], axis=1)
    grades = np.einsum("tc,dcg->tdg", exposure.type_table.shares, chances)
    return sides.outcomes(by_degree @ grades)


def _placing_warnings(
    shaking: Scenario | HazardMap, exposure: Exposure, zones: Zones, buildings: FloatArray
) -> list[Message]:
    """Return warnings on the buildings that lie off the map, or are heaped on a few points."""
    points = exposure.places.points
    warnings = []
    is_outside = ~shaking.grid.contains(points.lat, points.lon)
    if not buildings[~is_outside].any():
        raise InputError(
            'Every building of {name} lies outside the mapped area of "{title}".',
            "Check its coordinates, or map a larger area.",
            name=exposure.name,
            title=shaking.title,
        )
    if (outside := np.bincount(zones.of_point, buildings * is_outside)).any():
        largest = np.argsort(-outside, kind="stable")[: np.count_nonzero(outside)]
        warning = Message(
            "Outside the mapped area, but counted all the same: {count:,.0f} of the buildings, in "
            "{zones}.",
            count=outside.sum(),
            zones=some([zones.names[zone] for zone in largest], 3),
        )
        warnings.append(warning)
    spots = pd.Series(buildings).groupby([points.lat, points.lon]).sum()
    if spots[spots > _CROWDED].sum() > spots.sum() / 2:
        warning = Message(
            "Most buildings stand at points that each hold over {count:,}. The shaking at such a "
            "point stands for a whole district, which is crude near the fault.",
            count=_CROWDED,
        )
        warnings.append(warning)
    return warnings


def _probabilities(scenario: Scenario, points: Sites, progress: Progress) -> FloatArray:
    found = np.zeros((len(points), 12))
    for rows in _chunks(len(points)):
        progress(rows.start / len(points))
        found[rows] = scenario.forecast(points.select(rows)).probabilities
    return found


def _yearly(hazard: HazardMap, points: Sites, progress: Progress) -> FloatArray:
    """How often each degree comes in a year."""
    cell = gathered_sites(points, 0.01, _MOST_HAZARD_POINTS)
    rates = hazard.curves(centres(cell, points), progress).rates
    return -np.diff(rates, append=0)[cell]


def _with_ranges(
    impact: Impact, sides: Sides, scenario: Scenario, probabilities: FloatArray, progress: Progress
) -> Impact:
    source = scenario.request.source
    settings = impact.settings
    table = impact.table
    correlation, notes = correlation_for(scenario.model, source)
    points = impact.exposure.places.points
    zones = impact.zones
    locality = gathered_sites(points, min(_LOCALITY_KM, scenario.radius_km / 100))
    mixed = cell_means(locality, probabilities, impact.buildings)
    fields = Fields.of(scenario.decay, correlation, centres(locality, points), mixed)
    lot, keys = pd.factorize(
        locality.astype(np.int64) * len(zones.names) + zones.of_point, sort=True
    )
    in_locality, in_zone = np.divmod(keys, len(zones.names))
    tilts = impact.exposure.type_table.tilts
    lots = Lots(
        in_locality,
        in_zone,
        cell_sums(lot, impact.amounts),
        len(zones.names),
        cell_sums(lot, _by_point(impact.exposure, sides.by_class(tilts))) if tilts.any() else None,
    )
    drawn = simulate_damage(
        fields,
        lots,
        table.chances(settings.grades),
        sides,
        settings.fields,
        settings.seed,
        progress,
    )
    total = drawn.sum(axis=1, keepdims=True, dtype=float)
    ranges = [
        np.quantile(each, list(RANGE.values()), axis=0, overwrite_input=True)
        for each in (drawn, total)
    ]
    return replace(
        impact,
        ranges=np.concatenate(ranges, axis=1),
        simulated=total.mean(axis=0)[0],
        notes=(*impact.notes, *notes),
    )
