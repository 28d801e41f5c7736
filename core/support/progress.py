"""Progress reports and cancellation, passed down through long work."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Callable

from .errors import Cancelled


@dataclass(frozen=True)
class Progress:
    """Call it with the fraction done. It raises `Cancelled` once the user has asked to stop."""

    report: Callable[[float], object] = lambda fraction: None
    is_cancelled: Callable[[], bool] = lambda: False
    start: float = 0.0
    span: float = 1.0

    def __call__(self, fraction: float) -> None:
        if self.is_cancelled():
            raise Cancelled
        self.report(self.start + self.span * fraction)

    def part(self, start: float, end: float) -> Progress:
        """The progress of one step, which takes the work from `start` to `end`."""
        return replace(self, start=self.start + self.span * start, span=self.span * (end - start))

    @property
    def quiet(self) -> Progress:
        """For a step that can be cancelled but does not move the bar."""
        return Progress(is_cancelled=self.is_cancelled)

    def parts(self, *costs: float) -> list[Progress]:
        """Of steps that follow each other, given about how long each takes."""
        total = sum(costs) or 1.0
        ends = [end / total for end in accumulate(costs, initial=0.0)]
        return [self.part(start, end) for start, end in zip(ends, ends[1:])]


SILENT = Progress()
