"""A forecast that has learnt from the reports of the earthquake in hand.

Every site has a score z, which is standard normal before any report.
The plain forecast cuts that scale into degrees: P(I >= k) = 1 - Φ(cut_k).
So a report says between which two cuts the score of its own site lies.
The scores of neighbouring sites go together, so each site's score gets a new mean and spread:

    P(I >= k | reports) = 1 - Φ((cut_k - mean) / spread)

`ScorePosterior` works out that mean and spread.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...decay import Decay
from ...field import Field
from ...forecast import Forecast
from ...geography.nearest import nearest
from ...geography.sites import Sites
from ...geography.where import Where
from ...support.arrays import BoolArray, FloatArray
from ...support.messages import Message, count
from ...support.progress import SILENT, Progress
from ..correlation import Correlation, positions
from ..cuts import between_cuts, cuts_above
from .report_remarks import (
    gap_notes,
    is_out_of_reach,
    move_warnings,
    out_of_reach_remarks,
    ring_sites,
    wild_notes,
    wild_warnings,
)
from .residual_field import score_limits
from .score_posterior import MOST_SPOTS, ScorePosterior

# The mean of n responses has a variance of 1 + _ONE_RESPONSE / n times that of very many.
_ONE_RESPONSE = 10.0
_USUAL_RESPONSES = 5.0
# A report is supported if enough of its nearest neighbours within this distance agree with it.
_NEIGHBOURS = 6
_NEIGHBOURHOOD_KM = 20.0
_AGREEING_NEIGHBOURS = 2
_AGREEING_DEGREES = 2
_CUT_GAP = 1e-6  # which keeps two cuts apart where a degree has no chance


def _standard_cuts(forecast: Forecast) -> FloatArray:
    """Return the score from which each degree from II is reached, with shape (..., 11)."""
    cuts = cuts_above(forecast.exceedance[..., 1:])
    cuts += _CUT_GAP * np.arange(11, dtype=cuts.dtype)
    return cuts


def places_of(decay: Decay, where: Where, reach_km: float) -> FloatArray:
    """Return the `positions` by which errors are correlated, with shape (..., 3)."""
    north_km, east_km = where.offsets_km(decay.metric.lat, decay.metric.lon, 0)
    distance_km = decay.from_surface.distance_km(where) if decay.from_surface else None
    return positions(north_km, east_km, reach_km, distance_km)


def _supported(places: FloatArray, intensity: FloatArray) -> BoolArray:
    """Whether two of a report's nearest neighbours, or more, are within two degrees of it."""
    flat = places[:, :2]
    rows = nearest(flat, flat, _NEIGHBOURS + 1, _NEIGHBOURHOOD_KM)[1]
    agrees = np.abs(np.append(intensity, np.inf)[rows] - intensity[:, None]) <= _AGREEING_DEGREES
    is_another = rows != np.arange(len(rows))[:, None]
    return (agrees & is_another).sum(axis=1) >= _AGREEING_NEIGHBOURS


def own_variances(reports: Field) -> Any:
    """Return the variance that each report shares with no other, as a multiple of the usual."""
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
    most_spots: int = MOST_SPOTS

    @property
    def is_radial(self) -> bool:
        return False

    @property
    def load(self) -> float:
        """The number of reports, as a share of that beyond which they add no work."""
        return 0.0 if self.field is None else min(len(self.field.intensity) / MOST_SPOTS, 1)

    @property
    def seconds_to_prepare(self) -> float:
        return 0.6 * self.load**2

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
        is_wild = self._posterior.is_wild
        reports = self._reports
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
        noise = own_variances(reports)
        is_supported = _supported(places, reports.intensity)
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
        """Return the plain forecast with each site's cuts moved to its new mean and spread."""
        plain = self._plain.at(where)
        posterior = self._posterior
        places = places_of(self, where, posterior.correlation.reach_km)
        if isinstance(where, Sites):
            cuts = _standard_cuts(plain)
            mean, spread = posterior.at(places)
        else:
            cuts = plain.bands(lambda table: _standard_cuts(table).astype(np.float32, copy=False))
            mean, spread = posterior.over(places)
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
