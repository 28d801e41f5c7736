"""Intensity prediction equations: a mean by distance, and normal scatter about it.

The chance of at least degree k is 1 - Φ((k - 0.5 - mean) / sigma).
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from types import SimpleNamespace
from typing import Any, Callable

import numpy as np

from ...support.arrays import FloatArray
from ...support.errors import InputError, check_choice, check_number
from ...support.messages import Message
from ..base import Formula, Model
from ..cuts import between_cuts
from ..distances import SurfaceRule
from ..info import ModelInfo
from ..needs import Needs, ResolvedSource

_EDGES = np.arange(1.5, 12)


# In each form `c` holds the coefficients, `size` is I0 or the magnitude, `r` the epicentral
# distance and `h` the depth in km.


def _bilinear(c: Any, size: float, r: FloatArray, h: float) -> FloatArray:
    d = np.hypot(r, h)
    return size - c.a - c.near * np.minimum(d, c.knee) - c.far * np.maximum(d - c.knee, 0)


def _albarello(c: Any, size: float, r: FloatArray, h: float) -> FloatArray:
    d = np.hypot(r, h)
    return c.a + c.b * d + c.c * np.log(d) + c.d * size


def _spreading(c: Any, size: float, r: FloatArray, h: float) -> FloatArray:
    d = np.hypot(r, h)
    at_epicentre = c.a + c.b * size - c.depth * np.log10(h)
    return at_epicentre - c.spreading * np.log10(d / h) - c.absorption * (d - h)


def _allen(c: Any, size: float, r: FloatArray, h: float) -> FloatArray:
    d = np.hypot(r, h)
    saturation = c.m1 + c.m2 * np.exp(size - 5)
    far = c.c4 * np.maximum(0, np.log(d / 50))
    return c.c0 + c.c1 * size + c.c2 * np.log(np.hypot(d, saturation)) + far


def _allen_rupture(c: Any, size: float, r: FloatArray, h: float) -> FloatArray:
    """Here `r` is the distance to the rupture, which holds the depth."""
    return c.c0 + c.c1 * size + c.c2 * np.log(np.hypot(r, 1 + c.c3 * np.exp(size - 5)))


def _logarithmic(c: Any, size: float, r: FloatArray, h: float) -> FloatArray:
    return size - np.maximum(0, c.a * np.log(np.maximum(r, c.nearest)) + c.b)


FORMS: dict[str, Callable[[Any, float, FloatArray, float], FloatArray]] = {
    "bilinear": _bilinear,
    "albarello": _albarello,
    "spreading": _spreading,
    "allen": _allen,
    "allen-rupture": _allen_rupture,
    "logarithmic": _logarithmic,
}


@dataclass(frozen=True, eq=False)
class Equation(Model):
    """`coefficients` has one set for "i0", for "magnitude", or for both, each with its "sigma".

    Where a set has "sigma_near" and "sigma_km", the scatter is larger near the source. The depth
    is `depth_km`, unless the equation `takes_depth` and the source has one. `settings` are those
    of a least-squares fit, if the equation comes from one.
    """

    method = "equation"

    form: str
    coefficients: Mapping[str, Mapping[str, float]]
    depth_km: float = 10.0
    takes_depth: bool = False
    size: str = "i0"
    settings: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_choice("The form", self.form, FORMS)
        check_choice("The size", self.size, self.coefficients)
        check_number("The depth", self.depth_km, 0.1, 800, "km")
        for size, values in self.coefficients.items():
            check_choice("The size", size, ("i0", "magnitude"))
            check_number("Sigma", values["sigma"], 0.01, 10)
            for name, value in values.items():
                check_number(Message("The coefficient {name}", name=name), value, -1000, 1000)
            with np.errstate(all="ignore"):
                trial = self.distributions(size, 6, np.array([0.0, 50]), self.depth_km)
            if not np.isfinite(trial).all():
                raise InputError("The coefficients give no forecast.")

    @property
    def _sizes_by_preference(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([self.size, *self.coefficients]))

    @property
    def _is_to_rupture(self) -> bool:
        return self.form == "allen-rupture"

    @property
    def needs(self) -> list[Needs]:
        if self._is_to_rupture:
            return [Needs(size, None, SurfaceRule()) for size in self._sizes_by_preference]
        usual_depth_km = self.depth_km if self.takes_depth else None
        return [Needs(size, usual_depth_km) for size in self._sizes_by_preference]

    @property
    def variants(self) -> dict[str, tuple[str, ...]]:
        sizes = self._sizes_by_preference
        return {"size": sizes} if len(sizes) > 1 else {}

    def _varied(self, settings: dict[str, Any]) -> Equation:
        return replace(self, **settings)

    def mean(self, size: str, value: float, distance_km: FloatArray, depth_km: float) -> FloatArray:
        coefficients = SimpleNamespace(**self.coefficients[size])
        return FORMS[self.form](coefficients, value, distance_km, depth_km)

    def sigma(self, size: str, distance_km: FloatArray, depth_km: float) -> FloatArray:
        c = self.coefficients[size]
        d = np.hypot(distance_km, 0 if self._is_to_rupture else depth_km)
        return c["sigma"] + abs(c.get("sigma_near", 0)) / (1 + (d / c.get("sigma_km", 1)) ** 2)

    def distributions(
        self, size: str, value: float, distance_km: FloatArray, depth_km: float
    ) -> FloatArray:
        mean = self.mean(size, value, distance_km, depth_km)
        # In memory one cut follows another, since numpy is quickest along long rows.
        cuts = (_EDGES[:, None] - mean) / self.sigma(size, distance_km, depth_km)
        return between_cuts(cuts.T)

    def formula(self, resolved: ResolvedSource) -> Formula:
        depth_km = resolved.depth_km if self.takes_depth else self.depth_km

        def distributions(distance_km: FloatArray) -> FloatArray:
            parts = [
                share * self.distributions(resolved.size, value, distance_km, depth_km)
                for value, share in resolved.shares.items()
            ]
            return reduce(np.add, parts)

        return Formula(distributions)

    def parameters(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "info"}

    @classmethod
    def from_parameters(cls, info: ModelInfo, parameters: dict[str, Any]) -> Equation:
        return cls(info, **{**parameters, "takes_depth": parameters["takes_depth"] is True})

    def fit_notes(self) -> list[str]:
        values = self.coefficients[self.size].items()
        listed = ", ".join(f"{name} {value:.4g}" for name, value in values)
        return [Message("Coefficients: {coefficients}.", coefficients=listed)]

    def recipe(self) -> tuple[str, dict[str, Any]] | None:
        return ("least-squares", dict(self.settings)) if self.settings else None
