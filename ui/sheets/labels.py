"""Where the names and numerals of a sheet's map go.

QGIS drops a label that it has no room for. Here one that is needed moves out on a line instead.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.support.arrays import Array, FloatArray
from .page import Box, Type

_NEAR_MM, _FAR_MM = 1.3, (3, 5, 8, 11, 15, 20, 26, 33, 42, 55)
_BEARINGS = np.radians(
    [35, 145, -35, -145, 0, 180, 90, -90, 65, 115, -65, -115, 15, 165, -15, -165]
)
_LONGEST_MM = 45
NUMERAL = Type(10.5, bold=True)


@dataclass(frozen=True)
class Label:
    """`x` and `y` are those of what it names."""

    text: str
    style: Type
    box: Box
    x: float
    y: float
    has_line: bool = False
    has_dot: bool = False

    @property
    def line_end(self) -> tuple[float, float]:
        box = self.box
        return min(max(self.x, box.x), box.right), min(max(self.y, box.y), box.bottom)

    @property
    def line(self) -> FloatArray:
        """Points along it, as x and y."""
        return np.linspace((self.x, self.y), self.line_end, 30 * self.has_line).T


class Placer:
    """Each label takes the nearest spot that is clear of those before it."""

    def __init__(self, frame: Box, taken: Iterable[Box]) -> None:
        self.labels: list[Label] = []
        self._frame = frame.grown(-0.6)
        self._taken = list(taken)
        self._lines = np.empty((2, 0))

    def _is_free(self, box: Box) -> bool:
        return (
            self._frame.holds(box.x, box.y)
            and self._frame.holds(box.right, box.bottom)
            and not any(map(box.meets, self._taken))
            and not box.holds(*self._lines).any()
        )

    def _add(self, label: Label) -> None:
        self.labels.append(label)
        self._taken.append(label.box.grown(0.15))
        self._lines = np.hstack([self._lines, label.line])

    def keep_clear(self, x: float, y: float, mm: float) -> None:
        self._taken.append(Box(x, y, 0, 0).grown(mm))

    def keep_off(self, x: FloatArray, y: FloatArray) -> None:
        """A line, as points along it."""
        self._lines = np.hstack([self._lines, [x, y]])

    def _about(
        self, text: str, style: Type, x: float, y: float, gaps: Sequence[float], has_dot: bool
    ) -> Iterator[Label]:
        width, height = style.width(text) + 0.4, 0.85 * style.height()
        for gap in gaps:
            for dx, dy in zip(np.cos(_BEARINGS), -np.sin(_BEARINGS)):
                left = x + gap * dx + width * (np.clip(2 * dx, -1, 1) - 1) / 2
                top = y + gap * dy + height * (np.clip(2 * dy, -1, 1) - 1) / 2
                if self._is_free(box := Box(left, top, width, height)):
                    yield Label(text, style, box, x, y, gap > _NEAR_MM, has_dot)

    def name(
        self, text: str, style: Type, x: float, y: float, is_needed: bool, has_dot: bool = True
    ) -> bool:
        """Whether it found room."""
        text = style.elided(text, _LONGEST_MM)
        gaps = [_NEAR_MM, *_FAR_MM * is_needed]
        crossing = None
        for label in self._about(text, style, x, y, gaps, has_dot):
            if not any(other.box.holds(*label.line).any() for other in self.labels):
                self._add(label)
                return True
            crossing = crossing or label
        if crossing is not None:
            self._add(crossing)
        return crossing is not None

    def zones(
        self, names: Mapping[int, str], degrees: FloatArray, x: FloatArray, y: FloatArray
    ) -> None:
        """Given the degree at each point of a lattice: a numeral deep in each zone, or by it."""
        from scipy.ndimage import distance_transform_edt

        for degree in sorted(names, reverse=True):
            depth = distance_transform_edt(np.pad(degrees == degree, 1))[1:-1, 1:-1].ravel()
            width, height = NUMERAL.width(names[degree]) + 1, 0.85 * NUMERAL.height()
            inside = np.argsort(-np.minimum(depth, 9), kind="stable")[: np.count_nonzero(depth)]
            step_mm = x[0, 1] - x[0, 0]
            for point in inside[depth[inside] * step_mm >= 0.35 * max(width, height)][:3000]:
                at = float(x.flat[point]), float(y.flat[point])
                if self._is_free(box := Box(at[0] - width / 2, at[1] - height / 2, width, height)):
                    self._add(Label(names[degree], NUMERAL, box, *at))
                    break
            else:
                for point in inside[:1]:
                    at = float(x.flat[point]), float(y.flat[point])
                    for label in self._about(names[degree], NUMERAL, *at, _FAR_MM, False):
                        self._add(label)
                        break

    def regions(
        self, names: Mapping[int, str], style: Type, region: Array, x: FloatArray, y: FloatArray
    ) -> None:
        """Given the region at each point of a lattice: a name deep in each that has room."""
        from scipy.ndimage import distance_transform_edt

        for number, name in names.items():
            depth = distance_transform_edt(np.pad(region == number, 1))[1:-1, 1:-1].ravel()
            depth *= x[0, 1] - x[0, 0]
            width, height = style.width(name) + 1, 0.85 * style.height()
            # The outer parts come first, which leaves the middle of the map to the towns.
            outer = np.hypot(x - x.mean(), y - y.mean()).ravel()
            order = np.lexsort((-outer, -np.minimum(depth, 0.6 * width)))
            for point in order[depth[order] >= 0.3 * width][::7][:400]:
                at = float(x.flat[point]), float(y.flat[point])
                if self._is_free(box := Box(at[0] - width / 2, at[1] - height / 2, width, height)):
                    self._add(Label(name, style, box, *at))
                    break
