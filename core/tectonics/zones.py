"""Subduction zones, each as a smooth line and a profile of depth across it.

The line runs where the plate boundary is 25 km deep, and the boundary dips to its right.
The profile says how far across the line the boundary reaches each of `PROFILE_KM`.
Its shallowest point stands for the trench.
Both are cubic B-splines with some tens of coefficients, fitted to Slab2 (Hayes et al. 2018).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..geography import geodesy
from ..support.arrays import FloatArray

PROFILE_KM = np.array([10.0, 25.0, 45.0, 70.0])
_NODE_KM = 10.0  # between the points at which a line is evaluated


def spline_basis(shares: FloatArray, count: int) -> FloatArray:
    """Return the weights of a uniform cubic B-spline's coefficients, at shares of its length."""
    away = np.abs(shares[:, None] * (count - 3) + 1 - np.arange(count))
    return (np.maximum(2 - away, 0) ** 3 - 4 * np.maximum(1 - away, 0) ** 3) / 6


@dataclass(frozen=True, eq=False)
class Zone:
    """`line` has a row of latitude and longitude for each coefficient.

    `profile` has a row for each of its own coefficients, with ln(km) between the `PROFILE_KM`.
    Earthquakes break the boundary from the trench down to `bottom_km`.
    """

    name: str
    line: FloatArray
    profile: FloatArray
    bottom_km: float

    @cached_property
    def _shares(self) -> FloatArray:
        rough = geodesy.geocentric_km(*self.line.T)
        return np.linspace(0, 1, int(np.linalg.norm(np.diff(rough), axis=0).sum() / _NODE_KM))

    @cached_property
    def nodes(self) -> FloatArray:
        """Geocentric points along the line, of shape (nodes, 3)."""
        return geodesy.geocentric_km(*(spline_basis(self._shares, len(self.line)) @ self.line).T).T

    @cached_property
    def along_km(self) -> FloatArray:
        return np.append(0, np.cumsum(np.linalg.norm(np.diff(self.nodes, axis=0), axis=1)))

    @cached_property
    def directions(self) -> tuple[FloatArray, FloatArray]:
        """Unit vectors at each node: along the line, and across it towards the deep side."""
        ahead = np.gradient(self.nodes, axis=0)
        right = np.cross(ahead, self.nodes)
        return ahead / np.linalg.norm(ahead, axis=1)[:, None], right / np.linalg.norm(
            right, axis=1
        )[:, None]

    @cached_property
    def _offsets_km(self) -> FloatArray:
        widths = np.exp(spline_basis(self._shares, len(self.profile)) @ self.profile)
        edges = np.pad(np.cumsum(widths, axis=1), [(0, 0), (1, 0)])
        return edges - edges[:, 1:2]

    def _at(self, values: FloatArray, along_km: Any) -> FloatArray:
        """Return the rows of a table by node, interpolated at some km along the line."""
        if np.ndim(along_km):
            return np.array([np.interp(along_km, self.along_km, each) for each in values.T]).T
        # One place is asked for in every forecast, and this is several times as quick.
        after = min(max(int(self.along_km.searchsorted(along_km)), 1), len(values) - 1)
        start_km, end_km = self.along_km[after - 1 : after + 1].tolist()
        past = min(max((along_km - start_km) / (end_km - start_km), 0), 1)
        return (1 - past) * values[after - 1] + past * values[after]

    def offsets_km(self, along_km: Any) -> FloatArray:
        """Return how far across the line each of `PROFILE_KM` is reached, on a last axis."""
        return self._at(self._offsets_km, along_km)

    def breaking_km(self, along_km: float) -> tuple[float, float]:
        """Return how far across the line lie the trench and the deepest part that breaks."""
        offsets = self.offsets_km(along_km)
        return float(offsets[0]), float(np.interp(self.bottom_km, PROFILE_KM, offsets))

    def points(self, along_km: FloatArray, across_km: FloatArray) -> FloatArray:
        """Return rows of latitude and longitude. Beyond its ends the line runs straight on."""
        beyond = along_km - np.clip(along_km, 0, self.along_km[-1])
        ahead, right = (self._at(each, along_km) for each in self.directions)
        xyz = self._at(self.nodes, along_km) + beyond[:, None] * ahead + across_km[:, None] * right
        return np.column_stack(geodesy.geographic(xyz.T))

    def position(self, xyz: FloatArray, node: int) -> Position:
        """Return where a geocentric point lies, given the node that is nearest to it."""
        along, across = (float((xyz - self.nodes[node]) @ each[node]) for each in self.directions)
        return Position(self, float(self.along_km[node]) + along, across)

    def to_json(self) -> dict[str, Any]:
        numbers = {"line": self.line.tolist(), "profile": self.profile.tolist()}
        return {"name": self.name, "bottom_km": self.bottom_km, **numbers}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> Zone:
        line = np.array(content["line"])
        profile = np.array(content["profile"])
        return cls(content["name"], line, profile, content["bottom_km"])


@dataclass(frozen=True)
class Position:
    """A place, in km along a zone's line and across it towards the deep side."""

    zone: Zone
    along_km: float
    across_km: float

    @cached_property
    def depth_km(self) -> float:
        """That of the plate boundary, within the ends of the profile."""
        return float(np.interp(self.across_km, self.zone.offsets_km(self.along_km), PROFILE_KM))

    @cached_property
    def outside_km(self) -> float:
        """How far it lies from the ground above the part that breaks."""
        trench, deepest = self.zone.breaking_km(self.along_km)
        across = max(trench - self.across_km, self.across_km - deepest, 0)
        return float(
            np.hypot(across, max(-self.along_km, self.along_km - self.zone.along_km[-1], 0))
        )

    @property
    def dip(self) -> float:
        offsets_km = self.zone.offsets_km(self.along_km)
        slopes = np.diff(PROFILE_KM) / np.diff(offsets_km)
        slope = np.interp(self.across_km, (offsets_km[1:] + offsets_km[:-1]) / 2, slopes)
        return float(np.degrees(np.arctan(slope)))

    @property
    def strike(self) -> float:
        ends = self.zone.points(self.along_km + np.array([-5.0, 5]), np.zeros(2))
        return float(geodesy.inverse(*ends[0], *ends[1])[1] % 360)


class SubductionZones:
    """All the zones, to look places up in."""

    def __init__(self, zones: Sequence[Zone]) -> None:
        self.zones = list(zones)
        self._nodes = np.concatenate([zone.nodes for zone in zones]).T.copy()
        self._starts = np.cumsum([0, *(len(zone.nodes) for zone in zones)])
        self._squares = (self._nodes**2).sum(axis=0)

    def near(self, lat: float, lon: float, reach_km: float) -> list[Position]:
        """Return a place's position in each zone whose line comes within reach of it."""
        xyz = geodesy.geocentric_km(lat, lon)
        squared = (-2 * xyz) @ self._nodes  # the squared distance to each node, less |xyz|²
        squared += self._squares
        least = np.minimum.reduceat(squared, self._starts[:-1])
        near = (least < reach_km**2 - xyz @ xyz).nonzero()[0]
        nodes = (squared[self._starts[n] : self._starts[n + 1]].argmin() for n in near)
        return [self.zones[n].position(xyz, int(node)) for n, node in zip(near, nodes)]
