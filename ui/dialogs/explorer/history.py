"""The earthquakes that the explorer has shown, so that a change can be undone."""

from __future__ import annotations

from collections import deque

from ....core.source import Source

_MOST_STEPS = 100


class History:
    def __init__(self) -> None:
        self._sources: deque[Source] = deque(maxlen=_MOST_STEPS)

    def record(self, source: Source | None) -> None:
        if source is not None and (not self._sources or source != self._sources[-1]):
            self._sources.append(source)

    def can_undo(self, now: Source | None) -> bool:
        return len(self._sources) > (now is not None)

    def undo(self, now: Source | None) -> Source | None:
        """Return the one before `now`, which is None if the controls hold no valid earthquake."""
        if not self.can_undo(now):
            return None
        if now is not None:
            self._sources.pop()
        return self._sources.pop()  # it is recorded again once it is shown

    def clear(self) -> None:
        self._sources.clear()
