"""Observations as the fits take them: each point with the distance that a model sees."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..decay import bin_index
from ..ellipses import Ellipses
from ..geography.sites import Sites
from ..observations import Observations
from ..ruptures.unknown import typical_distance_km
from ..source import Source
from ..support.arrays import FloatArray
from ..support.errors import InputError
from ..support.progress import SILENT, Progress
from .distances import TO_SURFACE, SurfaceRule, distances_for
from .info import ModelInfo
from .remarks import Remarks

MAX_BINS = 50_000

# How many times a rule counts a point with whole degrees, and one with a half degree.
_COPIES = {"certain": (1, 0), "inflated": (2, 2), "inflated-uncertain": (1, 2)}


def surface_distance_km(source: Source, sites: Sites, kind: str) -> tuple[FloatArray, bool]:
    """To the rupture or its projection, and whether that is known or only typical of the size."""
    far = distances_for(source, SurfaceRule(kind), ModelInfo(""), Remarks())
    distance_km = (far.from_surface or far.ellipses).distance_km(sites)
    if far.unknown is None:
        return distance_km, True
    return typical_distance_km(*far.unknown, distance_km), False


@dataclass(frozen=True, eq=False)
class DecayPoints:
    """For each point: its field's number, I0, its intensity and the distance that a model sees."""

    field: Any
    i0: FloatArray
    intensity: FloatArray
    distance_km: FloatArray
    on_rupture: Any  # whether that distance was measured from a rupture

    @classmethod
    def measure(
        cls, observations: Observations, ellipses: str, bin_km: float, progress: Progress = SILENT
    ) -> DecayPoints:
        """From usable observations, in their order. `ellipses` may also be one of `TO_SURFACE`."""
        size = len(observations)
        field = np.zeros(size, int)
        distance_km = np.zeros(size)
        on_rupture = np.zeros(size, bool)
        for number, (source, sites, rows) in enumerate(observations.fields()):
            progress(number / len(observations.events))
            field[rows] = number
            if ellipses in TO_SURFACE:
                distance_km[rows], on_rupture[rows] = surface_distance_km(source, sites, ellipses)
            else:
                lines = Ellipses.about(source, ellipses, bin_km)
                distance_km[rows] = lines.distance_km(sites)
                on_rupture[rows] = not lines.are_circles
        intensity = observations.points["intensity"].to_numpy()
        return cls(field, observations.event_values("i0"), intensity, distance_km, on_rupture)

    def select(self, rows: Any) -> DecayPoints:
        return DecayPoints(*(values[rows] for values in vars(self).values()))

    def copies(self, half_degrees: str) -> FloatArray:
        """How many times a rule for half degrees counts each point."""
        is_certain = (self.i0 % 1 == 0) & (self.intensity % 1 == 0)
        return np.where(is_certain, *_COPIES.get(half_degrees, (1, 1)))

    def bins(self, bin_km: float) -> Any:
        bins = bin_index(self.distance_km, bin_km)
        if bins.max() >= MAX_BINS:
            raise InputError(
                "Bins of {bin_km:g} km out to {reach_km:,.0f} km are more than {limit:,}.",
                "Choose wider bins or a maximum distance.",
                bin_km=bin_km,
                reach_km=self.distance_km.max(),
                limit=MAX_BINS,
            )
        return bins
