"""A forecast that has learnt from the reports of the earthquake in hand."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtri

from ...decay import Decay
from ...field import Field
from ...forecast import Forecast
from ...geography.cells import cell_means, gathered
from ...geography.nearest import nearest
from ...geography.sites import Sites
from ...geography.where import Where
from ...support.arrays import BoolArray, FloatArray, IntArray
from ...support.messages import Message, count
from ...support.progress import SILENT, Progress
from ..correlation import Correlation, positions
from ..cuts import between_cuts
from .report_remarks import (
    gap_notes,
    is_out_of_reach,
    move_warnings,
    out_of_reach_remarks,
    ring_sites,
    wild_notes,
    wild_warnings,
)
from .residual_field import score_limits, truncated

_MOST_SPOTS = 1500  # more reports than this are gathered into cells
_WILD = 0.02  # the chance that a report says nothing of its site
# The mean of n responses has a variance of 1 + _ONE_RESPONSE / n times that of very many.
_ONE_RESPONSE, _USUAL_RESPONSES = 10.0, 5.0
_NEIGHBOURS, _NEIGHBOURHOOD_KM = 6, 20.0
_SWEEPS, _DAMPING = 12, 0.7
_CHUNK = 500_000  # covariances computed at a time
_LATTICE_WORK, _LATTICE_PAIRS = 3e10, 2e7  # multiplications and covariances spent on one grid


def _standard_cuts(forecast: Forecast) -> FloatArray:
    cuts = -ndtri(np.clip(forecast.exceedance[..., 1:], 1e-15, 1 - 1e-15))
    return cuts + 1e-6 * np.arange(11)


@dataclass(frozen=True, eq=False)
class ScorePosterior:
    """The field of scores given the reports. `is_wild` marks those that it hardly believes."""

    correlation: Correlation
    spots: FloatArray
    weights: FloatArray
    whitener: FloatArray
    is_wild: BoolArray

    @classmethod
    def of(
        cls,
        correlation: Correlation,
        places: FloatArray,
        low: FloatArray,
        high: FloatArray,
        progress: Progress,
        noise: Any = 1.0,
        is_supported: Any = False,
        most_spots: int = _MOST_SPOTS,
    ) -> ScorePosterior:
        """By expectation propagation, with each report a mixture of a true and a wild one.

        `noise` is each report's own variance, as a multiple of the usual. A report that
        `is_supported` is at least as likely true as wild.
        """
        from scipy.linalg import cholesky, solve_triangular

        spot = gathered(places, correlation.range_km / 200, most_spots)
        spots = cell_means(spot, places)

        covariance = correlation.between(spots, spots)
        precision, pull = np.zeros((2, len(places)))
        mean, variance = np.zeros(len(spots)), np.diag(covariance)
        for sweep in range(_SWEEPS):
            progress(sweep / _SWEEPS)
            # What the other reports say of each report's spot, and how that report would move it.
            others = 1 / np.maximum(1 / variance[spot] - precision, 1)
            expected = others * (mean[spot] / variance[spot] - pull)
            spread = np.sqrt(others + correlation.nugget * noise)
            mass, moved, narrowed = truncated((low - expected) / spread, (high - expected) / spread)
            trust = (1 - _WILD) * mass / ((1 - _WILD) * mass + _WILD / 12)
            trust = np.maximum(trust, 0.5 * is_supported)
            # A doubted report counts for less. (Exact moments could give it a negative weight.)
            own = (1 - narrowed) / (spread**2 - others * (1 - narrowed))
            own_pull = own * (expected + spread * moved / (1 - narrowed))
            precision += _DAMPING * (trust * own - precision)
            pull += _DAMPING * (trust * own_pull - pull)

            root = np.sqrt(np.bincount(spot, precision) + 1e-12)
            lower = cholesky(np.eye(len(spots)) + root[:, None] * covariance * root, lower=True)
            whitener = solve_triangular(lower, np.diag(root), lower=True)
            weights = whitener.T @ (whitener @ (np.bincount(spot, pull) / root**2))
            mean = covariance @ weights
            # The quick form of the variance cancels where a spot's reports count for nothing.
            variance, is_faint = (1 - np.sum(whitener**2, axis=0) / root**2) / root**2, root < 0.03
            explained = np.sum((whitener @ covariance[:, is_faint]) ** 2, axis=0)
            variance[is_faint] = np.diag(covariance)[is_faint] - explained
        return cls(
            correlation,
            spots.astype(np.float32),
            weights.astype(np.float32),
            whitener.astype(np.float32),
            trust < 0.2,
        )

    def at(self, places: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The mean and the standard deviation of the score at each place."""
        mean, explained = np.zeros((2, len(places)))
        step = max(1, _CHUNK // len(self.spots))
        for first in range(0, len(places), step):
            rows = slice(first, first + step)
            near = self.correlation.between(places[rows].astype(np.float32), self.spots)
            near[near < 1e-9] = 0  # numbers too small for float32 are very slow to multiply
            mean[rows], explained[rows] = (
                near @ self.weights,
                np.sum((near @ self.whitener.T) ** 2, axis=1),
            )
        return mean, np.sqrt(np.maximum(1 - explained, self.correlation.nugget))

    def covariance(self, places: FloatArray) -> FloatArray:
        """Of the shared parts of the scores."""
        explained = self.correlation.between(places, self.spots) @ self.whitener.T
        return self.correlation.between(places, places) - explained @ explained.T

    def over(self, places: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The same on a grid: exact on a lattice as fine as is worth it, and interpolated."""
        shape, spots = places.shape[:2], len(self.spots)
        middle = places[shape[0] // 2 :, shape[1] // 2 :][:2, :2, :2]
        cell_km = max(float(np.hypot(*(middle[-1, -1] - middle[0, 0]))) / np.sqrt(2), 1e-6)
        affordable = min(_LATTICE_WORK / spots**2, _LATTICE_PAIRS / spots)
        stride = max(
            1.0, self.correlation.range_km / 25 / cell_km, np.sqrt(np.prod(shape) / affordable)
        )
        nodes = [
            np.unique(np.linspace(0, n - 1, int(np.ceil(n / stride)) + 1).round().astype(int))
            for n in shape
        ]
        values = self.at(places[np.ix_(*nodes)].reshape(-1, 3))
        mean, spread = (_interpolated(each.reshape(len(nodes[0]), -1), nodes) for each in values)
        return mean, spread


def _interpolated(values: FloatArray, nodes: list[IntArray]) -> FloatArray:
    for at in nodes:  # down the rows and then, transposed, along them
        place = np.interp(np.arange(at[-1] + 1), at, np.arange(len(at)))
        below, share = place.astype(int), (place % 1)[:, None]
        values = (
            values[below] * (1 - share) + values[np.minimum(below + 1, len(at) - 1)] * share
        ).T
    return values.astype(np.float32)


def places_of(decay: Decay, where: Where, reach_km: float) -> FloatArray:
    """The `positions` by which errors are correlated."""
    north_km, east_km = where.offsets_km(decay.metric.lat, decay.metric.lon, 0)
    distance_km = decay.from_surface.distance_km(where) if decay.from_surface else None
    return positions(north_km, east_km, reach_km, distance_km)


def _supported(places: FloatArray, intensity: FloatArray) -> BoolArray:
    """Whether two of a report's nearest neighbours, or more, are within two degrees of it."""
    flat = places[:, :2]
    rows = nearest(flat, flat, _NEIGHBOURS + 1, _NEIGHBOURHOOD_KM)[1]
    agrees = np.abs(np.append(intensity, np.inf)[rows] - intensity[:, None]) <= 2
    return (agrees & (rows != np.arange(len(rows))[:, None])).sum(axis=1) >= 2


def own_variances(reports: Field) -> Any:
    """Of each report alone, as a multiple of the usual."""
    if reports.responses is None:
        return 1.0
    responses = np.nan_to_num(reports.responses, nan=_USUAL_RESPONSES)
    return (1 + _ONE_RESPONSE / responses) / (1 + _ONE_RESPONSE / _USUAL_RESPONSES)


@dataclass(frozen=True)
class UpdatedDecay(Decay):
    """The `plain` forecast bent by the reports in `field`. `by_distance` stays the plain one.

    Only the reports that `is_used` marks count.
    For a report of another kind of survey than this forecast's, `offsets` says by how many degrees
    that kind rates a place higher. Or else `by_survey` has the plain forecast of that kind.
    `most_spots` is the number of reports above which they are gathered into cells.
    """

    correlation: Correlation | None = None
    field: Field | None = None
    by_survey: Mapping[str, Decay] | None = None
    plain: Decay | None = None
    is_used: BoolArray | None = None
    offsets: Mapping[str, float] | None = None
    most_spots: int = _MOST_SPOTS

    @property
    def is_radial(self) -> bool:
        return False

    @property
    def load(self) -> float:
        """The number of reports, as a share of that beyond which they add no work."""
        return 0.0 if self.field is None else min(len(self.field.intensity) / _MOST_SPOTS, 1)

    @property
    def seconds_to_prepare(self) -> float:
        return 3 * self.load**2

    def covariance(self, places: FloatArray) -> FloatArray:
        """What is left, after the reports, of the errors that these `places_of` it share."""
        return self._posterior.covariance(places)

    @cached_property
    def _plain(self) -> Decay:
        return replace(self.plain or Decay(**self.parts()), warnings=self.warnings)

    @cached_property
    def _reports(self) -> Field:
        """Those that are used, with each degree as this forecast's kind of survey would rate it."""
        if self.field is None:
            raise ValueError("An updated decay needs reports.")
        reports = self.field if self.is_used is None else self.field.select(self.is_used)
        offset = sum((reports.survey == kind) * by for kind, by in (self.offsets or {}).items())
        return replace(reports, intensity=np.clip(reports.intensity - offset, 1, 12))

    @property
    def is_wild(self) -> BoolArray:
        """For each report, whether it hardly counted or was not used at all."""
        if self.is_used is None:
            return self._posterior.is_wild
        is_wild = ~self.is_used
        is_wild[self.is_used] = self._posterior.is_wild
        return is_wild

    def prepare(self, progress: Progress = SILENT) -> tuple[str, ...]:
        if "_posterior" not in vars(self):
            vars(self)["_posterior"] = self._learn(progress)
        return self._learnt_notes

    @cached_property
    def _learnt_notes(self) -> tuple[str, ...]:
        is_wild, reports = self._posterior.is_wild, self._reports
        gaps = self._bent(reports.sites).mean - reports.intensity
        return wild_notes(reports, is_wild) + gap_notes(gaps[~is_wild])

    @cached_property
    def learnt_warnings(self) -> tuple[str, ...]:
        sites = ring_sites(self._plain)
        moves = self._bent(sites).mean - self._plain.at(sites).mean
        return wild_warnings(self._posterior.is_wild) + move_warnings(moves)

    def _learn(self, progress: Progress) -> ScorePosterior:
        if self.correlation is None:
            raise ValueError("An updated decay needs a correlation.")
        reports = self._reports
        cuts = _standard_cuts(self._plain.at(reports.sites))
        for survey, decay in (self.by_survey or {}).items():
            rows = reports.survey == survey
            cuts[rows] = _standard_cuts(decay.at(reports.sites.select(rows)))
        low, high = score_limits(cuts, reports.intensity)
        places = places_of(self, reports.sites, self.correlation.reach_km)
        noise, is_supported = own_variances(reports), _supported(places, reports.intensity)
        return ScorePosterior.of(
            self.correlation, places, low, high, progress, noise, is_supported, self.most_spots
        )

    @cached_property
    def _posterior(self) -> ScorePosterior:
        return self._learn(SILENT)

    def at(self, where: Where) -> Forecast:
        forecast = self._bent(where)
        forecast.warnings += self.learnt_warnings
        return forecast

    def _bent(self, where: Where) -> Forecast:
        plain, posterior = self._plain.at(where), self._posterior
        places = places_of(self, where, posterior.correlation.reach_km)
        if isinstance(where, Sites):
            cuts, (mean, spread) = _standard_cuts(plain), posterior.at(places)
        else:
            cuts, (mean, spread) = (
                plain.transformed(lambda table: _standard_cuts(table).astype(np.float32)),
                posterior.over(places),
            )
        cuts -= mean[..., None]
        cuts /= spread[..., None]
        return Forecast(between_cuts(cuts), None, plain.warnings, lambda: plain.distance_km)


def updated(
    plain: Decay,
    correlation: Correlation,
    reports: Field,
    by_survey: Mapping[str, Decay] | None = None,
    offsets: Mapping[str, float] | None = None,
) -> Decay:
    """Return the forecast that has learnt from the reports; the plain one if none can be used."""
    is_far = is_out_of_reach(plain, reports.sites)
    notes, warnings = out_of_reach_remarks(plain, reports, is_far)
    if is_far.all():
        return replace(plain, warnings=(*warnings, *plain.warnings))
    used = Message(
        "Updated with {reports} of this earthquake.", reports=count((~is_far).sum(), "report")
    )
    parts = {
        **plain.parts(),
        "notes": (used, *notes, *plain.notes),
        "warnings": (*warnings, *plain.warnings),
    }
    return UpdatedDecay(
        **parts,
        correlation=correlation,
        field=reports,
        by_survey=by_survey,
        plain=plain,
        is_used=~is_far,
        offsets=offsets,
    )


Posterior = ScorePosterior  # the name under which it was released
