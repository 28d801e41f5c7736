"""Beta priors for the binomial parameter p, by I0 and distance."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...intensity import DEGREES, degree_weights, roman
from ...settings.fitting import BetaBinomialSettings
from ...support.arrays import FloatArray
from ...support.errors import InputError, check_number
from ...support.messages import Message
from ..points import DecayPoints
from .smoothers import PowerLaw, SmootherError, fit_power_law

_SMALLEST_VARIANCE = 1e-4  # a curve through three points can fit better than it knows
_UNKNOWN_VARIANCE = 0.006  # through two it is exact: take the largest of Rotondi & Zonno (2004)


class Prior(ABC):
    """A model keeps its prior, so that an update goes on under the same one."""

    @property
    def own_reach_km(self) -> float:
        """How far it is good enough to forecast from with no data at all."""
        return 0.0

    @abstractmethod
    def __call__(self, i0: int, distance_km: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Alpha and beta at each distance."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]: ...


def beta_from_moments(mean: FloatArray, variance: float) -> tuple[FloatArray, FloatArray]:
    """Alpha and beta (Zonno et al. 2009, eq. 4).

    Near 0 and 1 the variance is reduced until the density is no longer U-shaped, which is the
    shape limit of Rotondi & Zonno (2004, appendix A).
    """
    mean = np.clip(mean, 1e-3, 1 - 1e-3)
    strength = np.maximum(mean * (1 - mean) / variance - 1, 1 / np.maximum(mean, 1 - mean))
    return mean * strength, (1 - mean) * strength


class UniformPrior(Prior):
    """Beta(1, 1) everywhere."""

    def __call__(self, i0: int, distance_km: FloatArray) -> tuple[FloatArray, FloatArray]:
        return np.ones_like(distance_km), np.ones_like(distance_km)

    def to_json(self) -> dict[str, Any]:
        return {"kind": "uniform"}


@dataclass(frozen=True)
class CurvePrior(Prior):
    """For each I0 from I to XII, a curve for the mean of p and a variance about it."""

    curves: tuple[PowerLaw, ...]
    variances: tuple[float, ...]

    def __post_init__(self) -> None:
        if not len(self.curves) == len(self.variances) == 12:
            raise InputError("The prior needs a curve and a variance for each I0 from 1 to 12.")
        for variance in self.variances:
            check_number("The prior's variance", variance, 1e-9, 1)

    def __call__(self, i0: int, distance_km: FloatArray) -> tuple[FloatArray, FloatArray]:
        return beta_from_moments(self.curves[i0 - 1](distance_km), self.variances[i0 - 1])

    def to_json(self) -> dict[str, Any]:
        return {"kind": "curves", **asdict(self)}


@dataclass(frozen=True)
class FormulaPrior(Prior):
    """The linear, exponential and Tsapanos priors of Schwarz (2018, Table 1)."""

    kind: str

    def __call__(self, i0: int, distance_km: FloatArray) -> tuple[FloatArray, FloatArray]:
        if self.kind == "tsapanos":
            alpha = (1 + np.maximum(distance_km, 1e-3) / 60) ** (-1 / i0)
            return alpha, 1 - alpha
        is_linear = self.kind == "linear"
        return beta_from_moments(
            1 - distance_km / 300 if is_linear else np.exp(-0.009 * distance_km), 0.007
        )

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind}


@dataclass(frozen=True, eq=False)
class TablePrior(Prior):
    """Alpha and beta by I0 (rows) at rising distances (columns), and interpolated between."""

    distance_km: FloatArray
    alpha: FloatArray
    beta: FloatArray
    stands_alone: bool = False

    def __post_init__(self) -> None:
        tables = np.array([self.alpha, self.beta])
        is_whole = (
            tables.shape == (2, 12, len(self.distance_km)) and ((tables > 0) & (tables < 1e9)).all()
        )
        if not (is_whole and (np.diff(self.distance_km, prepend=-1) > 0).all()):
            raise InputError("The prior's table must be positive, at rising distances.")

    @property
    def own_reach_km(self) -> float:
        return float(self.distance_km[-1]) if self.stands_alone else 0.0

    def __call__(self, i0: int, distance_km: FloatArray) -> tuple[FloatArray, FloatArray]:
        alpha = np.interp(distance_km, self.distance_km, self.alpha[i0 - 1])
        return alpha, np.interp(distance_km, self.distance_km, self.beta[i0 - 1])

    def to_json(self) -> dict[str, Any]:
        tables = {name: getattr(self, name).tolist() for name in ("distance_km", "alpha", "beta")}
        return {"kind": "table", "stands_alone": self.stands_alone, **tables}


def prior_from_other_i0(points: DecayPoints, settings: BetaBinomialSettings) -> CurvePrior:
    """Steps 1 to 3 of Zonno et al. (2009), for each I0 from the fields that have another.

    A site keeps all of I0 with probability p ** I0, so the share of such sites in a bin gives p.
    The share is taken over all the fields together (Rotondi & Zonno 2004, eq. 2.5), which comes
    close to the prior curves of the 2009 paper's Figure 8; its step 1c, read literally, does not.
    """
    at_epicentre = degree_weights(points.i0, settings.half_degrees)
    at_least = np.cumsum(degree_weights(points.intensity, settings.half_degrees)[:, ::-1], axis=1)[
        :, ::-1
    ]
    bins = points.bins(settings.bin_km)
    per_point = (
        at_epicentre.sum(axis=1) * at_least[:, 0],
        at_epicentre @ DEGREES * at_least[:, 0],
        (at_epicentre * at_least).sum(axis=1),
    )
    curves = []
    variances = []
    for i0 in DEGREES:
        other = at_epicentre[:, i0 - 1] == 0
        sites, trials, undecayed = (np.bincount(bins, values * other) for values in per_point)
        filled = np.flatnonzero(undecayed)
        p = (undecayed[filled] / sites[filled]) ** (sites[filled] / trials[filled])
        distance_km = settings.bin_distances_km(filled)
        weights = undecayed[filled] if settings.weights == "points" else np.ones(len(p))
        try:
            curve = fit_power_law(
                settings.smoother, distance_km, p, weights, settings.cap, fewest_bins=2
            )
        except SmootherError:
            fields = (
                Message("The fields")
                if other.all()
                else Message("The fields with an I0 other than {i0}", i0=roman(i0))
            )
            raise SmootherError(
                "{fields} give no prior: their sites at I0 must thin out over at least 2 distance "
                "bins, and they fill {number}.",
                "Choose the uniform prior or narrower bins.",
                fields=fields,
                number=len(p),
            ) from None
        error = float(np.average((curve(distance_km) - p) ** 2, weights=weights))
        curves.append(curve)
        variances.append(max(error, _SMALLEST_VARIANCE) if len(p) > 2 else _UNKNOWN_VARIANCE)
    return CurvePrior(tuple(curves), tuple(variances))


def prior_from_json(content: dict[str, Any]) -> Prior:
    if content["kind"] == "uniform":
        return UniformPrior()
    if content["kind"] in ("linear", "exponential", "tsapanos"):
        return FormulaPrior(content["kind"])
    if content["kind"] == "table":
        km, alpha, beta = (
            np.array(content[k], dtype=float) for k in ("distance_km", "alpha", "beta")
        )
        return TablePrior(km, alpha, beta, content["stands_alone"] is True)
    if content["kind"] == "curves":
        curves = tuple(PowerLaw(**curve) for curve in content["curves"])
        return CurvePrior(curves, tuple(content["variances"]))
    raise InputError('The prior "{kind}" is not known.', kind=content["kind"])
