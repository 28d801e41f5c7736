"""A model's answer for one source: the distribution of intensity by distance."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import partial
from typing import Any, Callable

import numpy as np

from .ellipses import Ellipses
from .forecast import Forecast
from .geography.grid import Grid
from .geography.mesh import Mesh
from .geography.sites import Sites
from .geography.where import Where
from .ruptures.completion import LikelyRupture
from .ruptures.surface import SurfaceDistance
from .ruptures.unknown import AtSites
from .source import Source
from .support.arrays import FloatArray, IntArray
from .support.jobs import in_blocks
from .support.log_nodes import LogNodes
from .support.messages import Message
from .support.progress import SILENT, Progress
from .support.sampling import sampled

# Grids read a table with nodes even in ln(1 + d / _KNEE_KM). The steepest decays change a
# probability by about 3 per unit of that, so the nearest node is within 0.001 of the exact value.
_KNEE_KM = 0.1
_NODE_STEP = 5e-4
_NODES = LogNodes(_KNEE_KM, _NODE_STEP, 2**15)
# The cells in a strip of a grid. In smaller strips the threads wait for each other, and larger
# ones leave the processor's cache, which ellipses fill with many arrays.
_STRIP_OF_CIRCLES, _STRIP_OF_ELLIPSES = 250_000, 100_000
_DRAFT_STEP = 16  # a draft of the preview reads only every so many nodes
FARTHEST_KM = 20_100.0


def bin_index(distance_km: FloatArray, bin_km: float) -> IntArray:
    """Bins count from 0 and include their outer edge; the first includes 0 km too."""
    return np.maximum(np.ceil(distance_km / bin_km).astype(np.intp) - 1, 0)


@dataclass(frozen=True)
class Decay:
    """`distributions` maps n distances in km to an n by 12 array of probabilities.

    `step_km` is set when that is constant within bins of this width. `notes` say what was
    assumed for this source and `warnings` where the model is being stretched. `at_sites`
    stands in for `distributions` if the sites' own columns matter, and adds warnings.
    `from_surface` stands in for `ellipses` if the distance is that to the rupture itself.
    `likely` stands for the ruptures that it averages over, if some are likelier than others.
    """

    source: Source
    ellipses: Ellipses
    distributions: Callable[[FloatArray], FloatArray]
    range_km: tuple[float, float] = (0.0, FARTHEST_KM)
    step_km: float | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    at_sites: AtSites | None = None
    from_surface: SurfaceDistance | None = None
    likely: LikelyRupture | None = None

    @property
    def metric(self) -> Ellipses | SurfaceDistance:
        """How the distance of `distributions` is measured, and about what middle."""
        return self.from_surface or self.ellipses

    @property
    def is_radial(self) -> bool:
        """Whether a map of it depends on distance alone."""
        return True

    def parts(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(Decay)}

    @property
    def seconds_to_prepare(self) -> float:
        """Roughly, for an even bar."""
        return 0.0

    def prepare(self, progress: Progress = SILENT) -> tuple[str, ...]:
        """Do any long work now rather than at the first forecast, and return notes on it."""
        return ()

    @property
    def learnt_warnings(self) -> tuple[str, ...]:
        """The warnings that are known only once that work is done."""
        return ()

    def at(self, where: Where) -> Forecast:
        """The forecast at sites, exactly, or on a grid, through the table."""
        if isinstance(where, Grid) and self.from_surface is None:
            return self._in_strips(where)
        distance_km = self.metric.distance_km(where)
        warnings = self.warnings + self.distance_warnings(distance_km)

        def epicentral_km() -> FloatArray:
            if self.metric.are_circles:
                return distance_km
            return where.distance_km(self.source.lat, self.source.lon)

        if isinstance(where, Sites) and self.at_sites is not None:
            probabilities, more = self.at_sites(distance_km, where)
            return Forecast(probabilities, None, warnings + more, epicentral_km)
        if isinstance(where, Sites):
            return Forecast(self.distributions(distance_km), None, warnings, epicentral_km)
        is_draft = isinstance(where, Mesh) and where.is_draft and self.step_km is None
        table, index = self._tabled(self._node(distance_km), _DRAFT_STEP if is_draft else 1)
        return Forecast(table, index, warnings, epicentral_km)

    def _in_strips(self, grid: Grid) -> Forecast:
        """Return the forecast on a grid, from strips so small that they stay in the cache."""
        nodes = np.empty(grid.shape, dtype=np.int16 if self.step_km is None else np.intp)
        limits_km: list[float] = []

        def measure(rows: slice) -> None:
            distance_km = self.ellipses.distance_km(grid.strip(rows.start, len(nodes[rows])))
            limits_km.extend([distance_km.min(), distance_km.max()])
            nodes[rows] = self._node(distance_km)

        cells = _STRIP_OF_CIRCLES if self.ellipses.are_circles else _STRIP_OF_ELLIPSES
        in_blocks(measure, grid.rows, max(1, cells // grid.columns))
        warnings = self.warnings + self.distance_warnings(np.array(limits_km))
        epicentral_km = partial(grid.distance_km, self.source.lat, self.source.lon)
        return Forecast(*self._tabled(nodes, 1), warnings, epicentral_km)

    def _tabled(self, nodes: IntArray, step: int) -> tuple[FloatArray, IntArray]:
        """Return the table at every `step` nodes, and each place's row. `nodes` is overwritten."""
        first, last = int(nodes.min()), int(nodes.max())
        nodes -= first
        if step > 1:
            nodes //= step
        km = self._distance_of(np.arange(first, last + 1, step) + 0.5)
        return sampled(self.distributions, km), nodes

    def by_distance(self, distance_km: FloatArray) -> Forecast:
        return Forecast(self.distributions(distance_km), None, self.warnings, distance_km)

    def profile(self, reach_km: float) -> tuple[FloatArray, Forecast]:
        """The table up to `reach_km`: the outer edge of each node's ring, and its forecast."""
        count = int(self._node(np.array([min(reach_km, FARTHEST_KM)]))[0]) + 1
        nodes = np.arange(count)
        return self._distance_of(nodes + 1.0), self.by_distance(self._distance_of(nodes + 0.5))

    def distance_warnings(self, distance_km: FloatArray) -> tuple[str, ...]:
        near, far = self.range_km
        warnings = []
        if near > 0 and (distance_km < near).any():
            warnings.append(
                Message("Within {near:g} km the forecast is outside the model's range.", near=near)
            )
        if (distance_km > far).any():
            warnings.append(
                Message("Beyond {far:g} km the forecast is outside the model's range.", far=far)
            )
        return tuple(warnings)

    def _node(self, distance_km: FloatArray) -> IntArray:
        if self.step_km is not None:
            return bin_index(distance_km, self.step_km)
        return _NODES.position(distance_km).astype(np.int16)  # which holds the last node, 24,422

    def _distance_of(self, position: FloatArray) -> FloatArray:
        if self.step_km is not None:
            return position * self.step_km
        return _KNEE_KM * np.expm1(position * _NODE_STEP)
