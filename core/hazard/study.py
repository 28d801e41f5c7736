"""A hazard study: a catalogue, a model, an area and the assumptions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import cached_property

import numpy as np
import pandas as pd

from ..forecast import Forecast
from ..geography.grid import Grid
from ..geography.sites import Sites
from ..intensity import degree_weights
from ..models.auto import Auto
from ..models.base import Model
from ..models.info import Bounds
from ..observations import event_source
from ..support.arrays import FloatArray
from ..support.errors import InputError
from ..support.jobs import in_order
from ..support.messages import Message
from ..support.progress import SILENT, Progress
from .catalogue import Completeness
from .curves import HazardCurves
from .hazard_map import HazardMap, in_general
from .observed import observed_at
from .plausibility import area_warnings, catalogue_warnings, short_catalogue_warnings
from .rates import SKIPPED, TOLERANCE, Batch, Job, Places, Tables, as_sites, fast_sum, plain_sum
from .request import HazardRequest

_BATCH, _KEPT_BATCHES = 1024, 6  # the tables of later batches are made again when needed
CHANCES = [f"p{degree}" for degree in range(1, 13)]
_FEW_SITES = 100  # up to this many, the plain sum costs no more than the tables
_MANY_CELLS = 16_000
_CHECKED = 1000
_SLACK = TOLERANCE / 4  # of a probability, for the interpolation of one earthquake


class Hazard(HazardMap):
    """The hazard of a catalogue whose earthquakes recur as they are.

    `events` are those that count, each with its `span_years`, and `observed` their reports.
    """

    def __init__(
        self,
        request: HazardRequest,
        model: Model,
        events: pd.DataFrame,
        completeness: Completeness,
        area: Bounds,
        observed: pd.DataFrame | None = None,
        notes: tuple[str, ...] = (),
    ) -> None:
        super().__init__(request, model, area, notes)
        self.events = events
        self.completeness = completeness
        self.observed = observed
        self.sources = [event_source(event) for event in events.itertuples()]
        spans = events["span_years"].to_numpy()
        if not (
            len(spans) and ((spans > 0) & (spans < np.inf)).all() and events["year"].notna().all()
        ):
            raise InputError("Each earthquake needs a year, and a span of years above 0.")
        self.event_rates = 1 / spans
        # Were every earthquake off by this much, no probability would be off by over SKIPPED.
        negligible = SKIPPED / (self.settings.years * self.event_rates.sum())
        self._per_batch = size = -(-len(events) // max(2, -(-len(events) // _BATCH)))
        parts = (slice(first, first + size) for first in range(0, len(events), size))
        spread_km = self.settings.smoothing_km
        self._batches = [
            Batch(model, self.sources[part], self.event_rates[part], spread_km, negligible)
            for part in parts
        ]
        self._tables: list[Tables | None] = []
        self._notes: Counter[str] = Counter()
        self._warnings: Counter[str] = Counter()

    @property
    def summary(self) -> tuple[str, ...]:
        return (self.completeness.description, *self.notes)

    def prepare(self, progress: Progress = SILENT, executor: Executor | None = None) -> None:
        """Make the earthquakes' tables now rather than at the first use."""
        if self._tables:
            return
        kept: list[Tables | None] = []
        notes: Counter[str] = Counter()
        warnings: Counter[str] = Counter()
        made: Iterable[Tables]
        if executor is None and not self.settings.smoothing_km:
            # This is mostly Python, which takes longer on two threads than on one.
            made = map(Tables.of, self._batches, progress.parts(*[1] * len(self._batches)))
        else:
            made = in_order(Tables.of, self._batches, progress, executor)
        for tables in made:
            kept.append(tables if len(kept) < _KEPT_BATCHES else None)
            notes.update(map(in_general, tables.notes))
            warnings.update(map(in_general, tables.warnings))
        self._tables = kept
        self._notes = notes
        self._warnings = warnings

    @property
    def model_notes(self) -> tuple[str, ...]:
        """What the model assumed, and for how many earthquakes."""
        self.prepare()
        mix = [Message("{title}.", title=self.model.info.title)] * isinstance(self.model, Auto)
        return (*mix, *_counted(self._notes))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What was left out of the catalogue, and where the model is stretched."""
        self.prepare()
        grid = self.grid
        warnings = [*self.alerts, *_counted(self._warnings)]
        warnings += catalogue_warnings(self.completeness, self.events, self.settings.years)
        warnings += short_catalogue_warnings(self.completeness, self.settings)
        warnings += area_warnings(grid, self.events)
        if self.settings.smoothing_km and self.events["strike"].notna().any():
            warnings.append(Message("With smoothing, ruptures are taken as points."))
        far_km = self.model.info.reach_km or np.inf
        history = self.history((grid.south + grid.north) / 2, (grid.west + grid.east) / 2)
        rates = history["p6"] / history["span_years"]
        if (beyond := rates[history["distance_km"] > far_km].sum()) > max(0.1 * rates.sum(), 1e-4):
            warnings.append(
                Message(
                    "At the map's centre, {share:.0%} of the rate of VI comes from beyond the "
                    "model's range of {km:g} km. Consider a margin, or another model.",
                    share=beyond / rates.sum(),
                    km=far_km,
                )
            )
        return tuple(warnings)

    def _rates(self, where: Places, progress: Progress, executor: Executor | None) -> FloatArray:
        if isinstance(where, Grid) and where.size >= _MANY_CELLS and not self.settings.exact:
            total = self._interpolated(where, progress, executor)
        else:
            total = self._sum(where, progress, executor)

        if self.observed is not None:
            self._put_in_observed(total, as_sites(where), progress.part(1, 1))
        return total

    def _sum(
        self,
        where: Places,
        progress: Progress,
        executor: Executor | None,
        least_rates: FloatArray | None = None,
    ) -> FloatArray:
        """Return the rates. Given each degree's `least_rates` on a grid, it interpolates."""
        if self.settings.exact or (isinstance(where, Sites) and len(where) <= _FEW_SITES):
            add_up = plain_sum
            jobs = [Job(batch, None, where) for batch in self._batches]
        else:
            if not self._tables:
                self.prepare(progress.part(0, 0.4), executor)
                progress = progress.part(0.4, 1)
            add_up = fast_sum
            leeway = () if least_rates is None else (_SLACK / self.settings.years, least_rates)
            jobs = [Job(*each, where, *leeway) for each in zip(self._batches, self._tables)]
        total = np.zeros((where.size, 12))
        for part in in_order(add_up, jobs, progress, executor):
            total += part
        return total

    def _interpolated(
        self, grid: Grid, progress: Progress, executor: Executor | None
    ) -> FloatArray:
        """Checked against the sum with no interpolation at some cells, and redone if it is out."""
        years = self.settings.years
        rows = np.random.default_rng(0).choice(grid.size, _CHECKED)
        sample = Sites(grid.lats[rows // grid.columns], grid.lons[rows % grid.columns])
        preparing, checking, summing = progress.parts(0 if self._tables else 10, 1, 5)
        self.prepare(preparing, executor)
        true = self._sum(sample, checking, executor)
        total = self._sum(grid, summing, executor, true.min(axis=0))
        if np.abs(np.exp(-years * true) - np.exp(-years * total[rows])).max() < TOLERANCE / 2:
            return total
        return self._sum(grid, progress.part(1, 1), executor)

    def _put_in_observed(self, rates: FloatArray, sites: Sites, progress: Progress) -> None:
        found = observed_at(self.observed, sites, self.settings.observed_km)
        for event_id, own in found.groupby("event_id"):
            progress(0)
            number = self.events.index.get_loc(event_id)
            rows = own["site"].to_numpy()
            batch, within = divmod(number, self._per_batch)
            decay = self._batches[batch].decay(within)
            change = _certain(own["intensity"]) - decay.at(sites.select(rows)).exceedance
            rates[rows] += self.event_rates[number] * change

    def history(self, lat: float, lon: float, progress: Progress = SILENT) -> pd.DataFrame:
        """The earthquakes as one site knew them: `distance_km`, `observed`, and `p1` to `p12`.

        Here `pk` is P(I >= k), from the observed intensity if there is one.
        """
        self.prepare(progress)
        site = Sites(lat, lon)
        parts: list[FloatArray] = []
        for batch, kept in zip(self._batches, self._tables):
            progress(len(parts) / len(self._batches))
            tables = kept or Tables.of(batch, progress.quiet)
            parts.append(tables.each_at(lat, lon))
            for number in np.flatnonzero(~tables.tabled):
                parts[-1][number] = batch.decay(number).at(site).exceedance[0]
        chances = np.concatenate(parts)
        felt = np.full(len(self.events), np.nan)
        if self.observed is not None:
            found = observed_at(self.observed, site, self.settings.observed_km)
            rows = self.events.index.get_indexer(found["event_id"])
            felt[rows] = found["intensity"]
            chances[rows] = _certain(found["intensity"])
        return self.events.assign(
            distance_km=Sites(self.events["lat"], self.events["lon"]).distance_km(lat, lon),
            observed=felt,
            **dict(zip(CHANCES, chances.T)),
        )

    def curve_of(self, history: pd.DataFrame) -> HazardCurves:
        """The hazard that a site's `history` adds up to."""
        return HazardCurves(self.event_rates @ history[CHANCES].to_numpy(), self.settings.years)


def _certain(intensity: pd.Series) -> FloatArray:
    """P(I >= k) of observed values; VII-VIII gives VIII one half."""
    return Forecast(degree_weights(intensity.to_numpy())).exceedance


def _counted(remarks: Counter[str]) -> tuple[str, ...]:
    return tuple(
        Message("For {count:,} of the earthquakes: {text}", count=number, text=text)
        for text, number in remarks.most_common()
    )
