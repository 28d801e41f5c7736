"""The points of a sensitivity study: the user's, or synthetic ones after Schwarz (2018)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from scipy import stats

from ..ellipses import azzaro_distance_km, confocal_distance_km
from ..models.equations import Equation
from ..models.model_file import load_model
from ..models.points import DecayPoints
from ..observations import Observations
from ..support.arrays import FloatArray
from ..support.messages import Message

# Where the reports lie: the two parameters of a Beta distribution over the range of distance.
PATTERNS = {"uniform": (1, 1), "near": (1, 4), "middle": (5, 5), "far": (4, 1)}
REACH_KM = 300.0
SYNTHETIC_I0 = 9.0
SYNTHETIC_NOISE = 1.0
RUPTURE_KM = 100.0
_HALF_DEGREE_SHARE = 0.3


@dataclass(frozen=True)
class Draw:
    """What to draw. `noise` is in degrees: the whole of it if synthetic, and otherwise added."""

    size: int
    noise: float | None = None
    pattern: str = "uniform"
    with_rupture: bool = False
    with_half_degrees: bool = False


class SyntheticData:
    """Kövesligethy's law at I0 IX and a depth of 10 km, with normal noise, rounded."""

    label = Message("synthetic data")
    has_ruptures = True

    def __init__(self, size: int) -> None:
        self.size = size

    def draw(
        self, draw: Draw, ellipses: str, bin_km: float, rng: np.random.Generator
    ) -> DecayPoints:
        """The same generator state gives the same sites and the same errors, scaled."""
        place, error, direction, doubt = rng.random((draw.size, 4)).T
        distance_km = decayed_km = REACH_KM * stats.beta.ppf(place, *PATTERNS[draw.pattern])
        if draw.with_rupture:
            along, across = (
                distance_km * np.cos(2 * np.pi * direction),
                distance_km * np.sin(2 * np.pi * direction),
            )
            decayed_km = np.hypot(np.maximum(np.abs(along) - RUPTURE_KM / 2, 0), across)
            if ellipses == "azzaro" and 2 * bin_km < RUPTURE_KM:
                distance_km = azzaro_distance_km(along, across, RUPTURE_KM, bin_km)
            elif ellipses == "confocal":
                distance_km = confocal_distance_km(along, across, RUPTURE_KM)
        noise = SYNTHETIC_NOISE if draw.noise is None else draw.noise
        felt = _kovesligethy(decayed_km) + noise * stats.norm.ppf(error)
        is_half = (doubt < _HALF_DEGREE_SHARE) & draw.with_half_degrees
        intensity = np.clip(
            np.where(is_half, np.floor(felt) + 0.5, np.round(felt)), 1, SYNTHETIC_I0
        )
        ones = np.ones(draw.size)
        return DecayPoints(
            0 * ones.astype(int), SYNTHETIC_I0 * ones, intensity, distance_km, ones < 0
        )


def _kovesligethy(distance_km: FloatArray) -> FloatArray:
    law = cast(Equation, load_model("kovesligethy"))
    return law.mean("i0", SYNTHETIC_I0, distance_km, 10.0)


class OwnData:
    """Random subsets of the user's observations."""

    def __init__(self, observations: Observations, bin_km: float) -> None:
        used = observations.usable(("i0",))
        self.label = observations.origin
        self.size = len(used)
        self.has_ruptures = bool(used.events["strike"].notna().any())
        kinds = ("none", "azzaro", "confocal") if self.has_ruptures else ("none",)
        self._points = {kind: DecayPoints.measure(used, kind, bin_km) for kind in kinds}

    def draw(
        self, draw: Draw, ellipses: str, bin_km: float, rng: np.random.Generator
    ) -> DecayPoints:
        points = self._points[ellipses if draw.with_rupture else "none"]
        # The patterns weight the points by the rank of their distance.
        rank = (stats.rankdata(self._points["none"].distance_km) - 0.5) / self.size
        keys = rng.exponential(size=self.size) / stats.beta.pdf(rank, *PATTERNS[draw.pattern])
        errors = (draw.noise or 0) * rng.normal(size=self.size)
        noisy = replace(points, intensity=np.clip(points.intensity + np.round(errors), 1, 12))
        return noisy.select(np.argsort(keys)[: draw.size])
