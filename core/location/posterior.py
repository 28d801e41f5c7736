"""The posterior of epicentre, depth and magnitude, on a lattice that is finest at its middle.

The reports are jointly Student about the model's mean. Their errors share the earthquake's own
level and slope, and the model's correlation between neighbours.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import solve_triangular

from ..models.correlation import Correlation
from ..support.arrays import FloatArray
from ..support.matrices import matmul
from .curves import MAGNITUDES, Curves, distance_step
from .evidence import Evidence

_SCALE_TAILS = 8.0  # degrees of freedom of one field's scatter, about the model's
# These were chosen on two of the five folds of the world's fields, and never on the others.
_TRUST = 0.75  # the power of the likelihood, since real fields are less regular than the model
_SLOPE = 1.5  # how much more an earthquake's decay varies than the model's correlation says
_LEVEL = 0.75  # the share of its own term that an earthquake has at all distances
_PRIOR_KM, _PRIOR_SHARE = 8.0, 0.5  # the prior's scale: this, and a share of the core's radius
_USUAL_MAGNITUDE = 4.4
_SPREAD_BELOW = 0.9
_SPREAD_ABOVE = 1.9


@dataclass(frozen=True, eq=False)
class Lattice:
    north_km: FloatArray
    east_km: FloatArray

    @classmethod
    def about(cls, middle: FloatArray, finest_km: float, reach_km: float, nodes: int) -> Lattice:
        steps = finest_km * np.sinh(np.linspace(-1, 1, nodes) * np.arcsinh(reach_km / finest_km))
        return cls(middle[0] + steps, middle[1] + steps)

    @cached_property
    def places(self) -> FloatArray:
        return np.stack(np.meshgrid(self.north_km, self.east_km, indexing="ij"), -1).reshape(-1, 2)

    @cached_property
    def areas_km2(self) -> FloatArray:
        return np.outer(np.gradient(self.north_km), np.gradient(self.east_km)).ravel()

    def blurred(self, chances: FloatArray, km: float) -> FloatArray:
        north, east = (
            np.exp(-(((axis[:, None] - axis) / km) ** 2) / 2) * np.gradient(axis)[:, None]
            for axis in (self.north_km, self.east_km)
        )
        table = chances.reshape(len(north), len(east))
        return ((north / north.sum(axis=0)) @ table @ (east / east.sum(axis=0)).T).ravel()


def _magnitude_chances(
    evidence: Evidence, curves: Curves, correlation: Correlation, shapes: FloatArray
) -> FloatArray:
    """By trial, depth and magnitude: the log of the prior times the likelihood of the level.

    The shape of a field is too irregular to tell its size: a steep one would pass for small.
    """
    level = evidence.intensity.mean() - np.tensordot(shapes.mean(axis=2), curves.weights, (0, 2))
    variance = curves.spread**2 * (
        _LEVEL * correlation.event + evidence.covariance(correlation).mean()
    )
    excess = MAGNITUDES - _USUAL_MAGNITUDE
    excess /= np.where(excess < 0, _SPREAD_BELOW, _SPREAD_ABOVE)
    return (-(level**2 / variance + excess**2) / 2).astype(np.float32)


def _log_likelihood(
    evidence: Evidence, curves: Curves, correlation: Correlation, shapes: FloatArray
) -> FloatArray:
    """By trial, depth and magnitude, given the curves' shapes at each report in each trial."""
    count = len(evidence.intensity)
    lower = np.linalg.cholesky(evidence.covariance(correlation))
    whitener = solve_triangular(lower, np.eye(count), lower=True).astype(np.float32)
    middle = shapes[1].mean(axis=1, dtype=float)
    white = matmul(shapes.reshape(-1, count), whitener.T).reshape(shapes.shape)
    seen = np.broadcast_to(whitener @ evidence.intensity, white.shape[1:])
    columns = np.concatenate([white, seen[None]], dtype=float).transpose(1, 0, 2)
    gram = columns @ columns.transpose(0, 2, 1)

    # The earthquake's level, and its slope about the reports' middle distance, are integrated out.
    slope = _SLOPE * np.sqrt(correlation.event * -np.expm1(-2 / correlation.decay_range) / 2)
    own = np.zeros((len(gram), 2, gram.shape[1]))
    own[:, 0, 0], own[:, 1, 0], own[:, 1, 1] = (
        np.sqrt(_TRUST * correlation.event),
        -slope * middle,
        slope,
    )
    mixed = own @ gram
    inner = np.eye(2) + mixed @ own.transpose(0, 2, 1)
    gram -= mixed.transpose(0, 2, 1) @ np.linalg.solve(inner, mixed)

    residual = np.concatenate([-curves.weights, np.ones((*curves.weights.shape[:2], 1))], axis=-1)
    pairs = (residual[..., :, None] * residual[..., None, :]).reshape(-1, gram[0].size)
    misfit = matmul(gram.reshape(len(gram), -1), pairs.T).reshape(len(gram), *residual.shape[:2])
    surprise = np.log1p(
        np.maximum(misfit, 0).astype(np.float32) / np.float32(_SCALE_TAILS * curves.spread**2)
    )
    return (
        -_TRUST
        * (
            (count + _SCALE_TAILS) * surprise
            + np.linalg.slogdet(inner)[1].astype(np.float32)[:, None, None]
        )
        / 2
    )


def _log_total(log: FloatArray) -> FloatArray:
    """Over the magnitudes."""
    most = log.max(axis=-1, keepdims=True)
    return most + np.log(np.exp(np.maximum(log - most, -60)).sum(axis=-1, keepdims=True))


@dataclass(frozen=True, eq=False)
class Posterior:
    """`chances` by node of the lattice, depth and magnitude."""

    lattice: Lattice
    chances: FloatArray

    @classmethod
    def of(
        cls,
        evidence: Evidence,
        curves: Curves,
        correlation: Correlation,
        lattice: Lattice,
        core_km: float,
    ) -> Posterior:
        """Reports gather where it shook, so the prior is a Cauchy hill about the map's origin.

        `core_km` is the radius of the strongest reports.
        """
        north, east = (
            np.subtract.outer(lattice.places[:, n], evidence.places[:, n]).astype(np.float32)
            for n in (0, 1)
        )
        shapes = np.take(curves.shapes, distance_step(np.sqrt(north * north + east * east)), axis=1)
        log = _magnitude_chances(evidence, curves, correlation, shapes)
        fits = log + _log_likelihood(evidence, curves, correlation, shapes)
        log += _log_total(fits) - _log_total(log)

        away = np.hypot(*lattice.places.T) / (_PRIOR_KM + _PRIOR_SHARE * core_km)
        prior = np.log(lattice.areas_km2) - 1.5 * np.log1p(away**2)
        log += prior.astype(np.float32)[:, None, None]
        log += np.log(curves.depth_chances, dtype=np.float32)[:, None]

        chances = np.exp(np.maximum(log - log.max(), -60))
        return cls(lattice, chances / chances.sum(dtype=float))

    @cached_property
    def by_node(self) -> FloatArray:
        return self.chances.sum(axis=(1, 2), dtype=float)

    @cached_property
    def by_magnitude(self) -> FloatArray:
        return self.chances.sum(axis=(0, 1), dtype=float)

    @cached_property
    def middle(self) -> FloatArray:
        """The point of least expected distance from the epicentre, by Weiszfeld's iteration."""
        places = self.lattice.places
        point = self.by_node @ self.lattice.places
        for _ in range(20):
            weights = self.by_node / np.sqrt(
                ((places - point) ** 2).sum(axis=1) + self.lattice.areas_km2
            )
            point = weights @ places / weights.sum()
        return point

    def radius_km(self, share: float, chances: FloatArray | None = None) -> float:
        """Of the circle about the `middle` that holds this share."""
        km = np.hypot(*(self.lattice.places - self.middle).T)
        chances = self.by_node if chances is None else chances
        order = np.argsort(km)
        return float(np.interp(share, np.cumsum(chances[order]) - chances[order] / 2, km[order]))
