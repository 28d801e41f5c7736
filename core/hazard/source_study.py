"""A hazard study of seismic sources, which come from a source model or from a recurrence law."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..formats.sites import SiteList
from ..geography.sites import Sites
from ..models.advice import advice
from ..models.auto import Auto
from ..models.base import Model
from ..models.equations import Equation
from ..models.info import Bounds
from ..seismicity import SeismicSource
from ..source import Source
from ..support.arrays import FloatArray
from ..support.errors import InputError
from ..support.jobs import in_order
from ..support.messages import Message
from ..support.progress import SILENT, Progress
from .area import distance_to_km
from .curves import HazardCurves
from .hazard_map import HazardMap, in_general
from .plausibility import area_warnings, catalogue_warnings
from .rates import Places
from .recurrence.fit import Recurrence
from .request import HazardRequest
from .sources.disaggregation import Disaggregation, disaggregate
from .sources.piece import earthquake_of
from .sources.responses import Responses
from .sources.summing import SourceJob, frame_of, source_sum
from .sources.tiles import tiles_of

# The model is asked once for each tile. A published equation is the same everywhere.
_TILE_KM = 100.0
_EQUATION_TILE_KM = 200.0
_JOBS = 8
_LEAST_RATE = 1e-12  # below which a rate is rounding noise


class SourceHazard(HazardMap):
    """The hazard of some `sources`. Its `recurrence` is set if they were fitted to a catalogue.

    Raises:
        InputError: If no source is within the margin of the area.
    """

    def __init__(
        self,
        request: HazardRequest,
        model: Model,
        sources: Sequence[SeismicSource],
        area: Bounds,
        notes: tuple[str, ...] = (),
        recurrence: Recurrence | None = None,
    ) -> None:
        super().__init__(request, model, area, notes)
        self.sources = list(sources)
        self.recurrence = recurrence
        if recurrence is not None and len(recurrence.laws) != len(self.sources):
            raise ValueError("Each source needs its law.")
        side_km = _EQUATION_TILE_KM if isinstance(model, Equation) else _TILE_KM
        found = [
            (number, tile)
            for number, source in enumerate(self.sources)
            for tile in tiles_of(source, side_km)
            if tile.rates.any() and self._is_within_margin(tile)
        ]
        if not found:
            raise InputError("No source lies within the margin.", "Check the area and the margin.")
        self._owners = [number for number, _ in found]
        self.tiles = [tile for _, tile in found]
        self._responses = Responses(model)
        self._warnings: list[str] | None = None
        if isinstance(model, Auto):
            self.model = model.narrowed_to_sources(self._largest_earthquakes)

    def _is_within_margin(self, tile: SeismicSource) -> bool:
        """The margin of a recurrence law has been applied to its earthquakes."""
        if self.settings.margin_km is None or self.recurrence is not None:
            return True
        grid = self.grid
        lat, lon = tile.corners.T
        lon = grid.unwrap(lon)
        middle = (grid.south + grid.north) / 2, (grid.west + grid.east) / 2
        nearest = np.clip(middle, (lat.min(), lon.min()), (lat.max(), lon.max()))
        return bool(distance_to_km(grid, *nearest) <= self.settings.margin_km)

    @cached_property
    def _largest_earthquakes(self) -> list[Source]:
        """The largest earthquake of each tile, at the first of its depths."""
        found = []
        for tile in self.tiles:
            depth_km = tile.style.depths[0].km
            if tile.planes:
                depth_km = round(float(np.array(tile.planes[0].rows)[..., 2].mean()), 1)
            size = tile.sizes[tile.total_rates > 0].max()
            found.append(earthquake_of(tile, frame_of(tile), size, depth_km))
        return found

    @property
    def events(self) -> pd.DataFrame | None:
        """The earthquakes that a recurrence law was fitted to. A source model has none."""
        return None if self.recurrence is None else self.recurrence.events

    @property
    def summary(self) -> tuple[str, ...]:
        if self.recurrence is not None:
            return (self.recurrence.completeness.description, *self.notes)
        kinds = Message(
            "Sources: {faults:,} on faults, {areas:,} in areas and {points:,} at points.",
            faults=sum(bool(source.planes) for source in self.sources),
            areas=sum(bool(source.outline) for source in self.sources),
            points=sum(len(source.points) for source in self.sources),
        )
        return (kinds, *self.notes)

    def prepare(self, progress: Progress = SILENT, executor: Executor | None = None) -> None:
        """Try the model on the largest earthquakes, and gather its warnings."""
        if self._warnings is not None:
            return
        found: dict[str, None] = {}
        model = self._responses.model
        for done, (owner, earthquake) in enumerate(zip(self._owners, self._largest_earthquakes)):
            progress(done / len(self.tiles))
            try:
                warnings = *model.decay(earthquake).warnings, *advice(model, earthquake).warnings
            except InputError as error:
                raise error.at(self.sources[owner].name or self.request.catalogue) from None
            found.update(dict.fromkeys(map(in_general, warnings)))
        self._warnings = [
            Message("For the largest earthquakes of some sources: {text}", text=text)
            for text in found
        ]

    @property
    def model_notes(self) -> tuple[str, ...]:
        notes = [Message("{title}.", title=self.model.info.title)] * isinstance(self.model, Auto)
        if self.recurrence is not None:
            notes.append(Message("Ruptures are taken to have any strike."))
        elif not self._responses.follows_ruptures:
            notes.append(
                Message("The model measures distance from the epicentre, not from the rupture.")
            )
        return tuple(notes)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What was left out of the sources, and where the model is stretched."""
        self.prepare()
        warnings = [*self.alerts, *(self._warnings or ())]
        corners = np.concatenate([tile.corners for tile in self.tiles])
        warnings += area_warnings(self.grid, pd.DataFrame(corners, columns=["lat", "lon"]))
        if (recurrence := self.recurrence) is not None:
            years = self.settings.years
            warnings += catalogue_warnings(recurrence.completeness, recurrence.events, years)
            warnings += recurrence.warnings
        return tuple(warnings)

    def _sum(
        self,
        tiles: Sequence[SeismicSource],
        where: Places,
        progress: Progress,
        executor: Executor | None,
        power: int = 1,
    ) -> FloatArray:
        # Every job has some of each kind of tile, so that all take about as long.
        count = min(_JOBS, len(tiles))
        is_exact = self.settings.exact and power == 1
        jobs = [
            SourceJob(tiles[first::count], self._responses, where, is_exact, power)
            for first in range(count)
        ]
        total = np.zeros((where.size, 12))
        for part in in_order(source_sum, jobs, progress, executor):
            total += part
        return total

    def _rates(self, where: Places, progress: Progress, executor: Executor | None) -> FloatArray:
        return self._sum(self.tiles, where, progress, executor)

    def spread(
        self, sites: Sites, progress: Progress = SILENT, executor: Executor | None = None
    ) -> FloatArray | None:
        """Return the standard error of ln(rate), by site and degree; None with no `recurrence`.

        One part comes from b: it is the change that a law flatter by one standard error makes.
        The other comes from counting. Each earthquake, or each zone of n of them, adds some rate r
        to a site, whose variance is r² / n.
        """
        if (recurrence := self.recurrence) is None:
            return None
        first, second, third = progress.parts(1, 1, 1)
        flatter = []
        for owner, tile in zip(self._owners, self.tiles):
            law = recurrence.laws[owner]
            other = law.flatter()
            factor = other.b / law.b * 10 ** (other.a - law.a + (law.b - other.b) * tile.sizes)
            flatter.append(replace(tile, rates=tile.rates * factor))
        changed = self._sum(flatter, sites, first, executor)
        if recurrence.zones:
            rates, variance = self._by_zones(recurrence, sites, progress.part(1 / 3, 1), executor)
        else:
            rates = self._sum(self.tiles, sites, second, executor)
            variance = self._sum(self.tiles, sites, third, executor, power=2)
            # The total rate rests on fewer earthquakes than their places do.
            placed = sum(len(source.points) for source in self.sources)
            variance += rates**2 * max(1 / recurrence.law.count - 1 / placed, 0)
        rates = np.maximum(rates, _LEAST_RATE)
        from_b = np.log(np.maximum(changed, _LEAST_RATE) / rates)
        return np.sqrt(from_b**2 + np.clip(variance / rates**2, 0, 2))

    def _by_zones(
        self, recurrence: Recurrence, sites: Sites, progress: Progress, executor: Executor | None
    ) -> tuple[FloatArray, FloatArray]:
        """Return the rates at some sites, and the variance that the zones' counts give them."""
        tiles: dict[int, list[SeismicSource]] = {}
        counts = dict(zip(recurrence.zones, (law.count for law in recurrence.laws)))
        for owner, tile in zip(self._owners, self.tiles):
            tiles.setdefault(recurrence.zones[owner], []).append(tile)
        rates, variance = np.zeros((2, len(sites), 12))
        for zone, part in zip(tiles, progress.parts(*map(len, tiles.values()))):
            own = self._sum(tiles[zone], sites, part, executor)
            rates += own
            variance += own**2 / counts[zone]
        return rates, variance

    def at_sites(
        self, sites: SiteList, progress: Progress = SILENT, executor: Executor | None = None
    ) -> HazardCurves:
        """A polygon gets the mean rates over its area. A recurrence law also gives a range."""
        if self.recurrence is None:
            return super().at_sites(sites, progress, executor)
        curves = super().at_sites(sites, progress.part(0, 0.5), executor)
        spread = self.spread(sites.points, progress.part(0.5, 1), executor)
        return replace(curves, spread=None if spread is None else sites.averaged(spread))

    def disaggregate(self, lat: float, lon: float, progress: Progress = SILENT) -> Disaggregation:
        """Return which sources, magnitudes and distances make the hazard at a place.

        Its curve is that of the map, within the tolerance of the sum.
        """
        site = Sites(lat, lon)
        share = 1.0 if self.recurrence is None else 0.5
        found = disaggregate(
            self.tiles, self._responses, site, self.settings.years, progress.part(0, share)
        )
        spread = self.spread(site, progress.part(share, 1))
        if spread is None:
            return found
        return replace(found, curve=replace(found.curve, spread=spread[0]))
