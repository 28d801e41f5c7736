"""A model's mean intensity by magnitude, depth and distance, in a few shapes."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..intensity import DEGREES
from ..models.base import Model
from ..source import Source
from ..support.arrays import FloatArray

MAGNITUDES = np.arange(2.0, 9.501, 0.1)
DEPTHS_KM = np.array([4.0, 10.0, 25.0, 70.0])
DEPTH_CHANCES = np.array([0.25, 0.5, 0.2, 0.05])
_NODES = np.arange(1.5, 10)  # the magnitudes at which the model is asked
_KNEE_KM = 3.0
_STEP = 0.004
_STEPS = 1800
_SHAPES = 8


def distance_step(km: FloatArray) -> np.ndarray:
    return np.minimum(np.log1p(km * (1 / _KNEE_KM)) * (1 / _STEP) + 0.5, _STEPS - 1).astype(np.intp)


@dataclass(frozen=True, eq=False)
class Curves:
    """The mean is `weights` (by depth, magnitude and shape) times `shapes` (by `distance_step`).

    The first shapes are 1 and ln distance, along which one earthquake departs from the model.
    """

    depths_km: FloatArray
    depth_chances: FloatArray
    weights: FloatArray
    shapes: FloatArray
    spread: float  # the standard deviation in degrees

    @classmethod
    def of(cls, model: Model, near: Source) -> Curves:
        """For earthquakes like `near`, of its depth if it has one."""
        depths = DEPTHS_KM
        chances = DEPTH_CHANCES
        if near.depth_km is not None or "depth" not in model.inputs:
            depths = np.array([np.nan if near.depth_km is None else near.depth_km])
            chances = np.ones(1)
        log = np.linspace(0, _STEP * (_STEPS - 1), 120)
        tables = np.array(
            [
                [
                    model.decay(
                        replace(near, magnitude=magnitude, depth_km=None if np.isnan(km) else km)
                    ).distributions(_KNEE_KM * np.expm1(log))
                    for magnitude in _NODES.tolist()
                ]
                for km in depths.tolist()
            ]
        )
        means = tables @ DEGREES
        is_usual = (means > 3) * (np.abs(_NODES - 5.5) < 1.5)[:, None] + 1e-9
        spread = np.sqrt(np.average(tables @ DEGREES**2 - means**2, weights=is_usual))

        plain = np.array([np.ones(len(log)), log])
        rest = means - means @ np.linalg.pinv(plain) @ plain
        shapes = np.vstack(
            [plain, np.linalg.svd(rest.reshape(-1, len(log)), False)[2][: _SHAPES - 2]]
        )
        between = np.array([np.interp(MAGNITUDES, _NODES, one) for one in np.eye(len(_NODES))]).T
        fine = np.array([np.interp(_STEP * np.arange(_STEPS), log, shape) for shape in shapes])
        return cls(
            depths,
            chances,
            between @ means @ np.linalg.pinv(shapes),
            fine.astype(np.float32),
            max(float(spread), 0.4),
        )

    def mean(self, depth: int, magnitude: int, km: FloatArray) -> FloatArray:
        """By the positions of a depth and a magnitude."""
        return np.tensordot(self.weights[depth, magnitude], self.shapes[:, distance_step(km)], 1)
