"""One earthquake from a file of events or a rupture file, as the source of a scenario."""

from __future__ import annotations

from typing import Any

from ..errors import InputError
from ..observations import some
from ..series import sources_of
from ..settings.reading import ReadOptions
from ..source import Source
from .events import read_events
from .recognise import Input


def read_source(
    file: Input, event_id: str = "", options: ReadOptions | None = None, **size: Any
) -> tuple[Source, bool, list[str]]:
    """The source, whether it has a size of its own, and notes. If it has none it gets `size`."""
    events, notes = read_events(file, options)
    if event_id not in events.index and (event_id or len(events) > 1):
        problem = f'no event "{event_id}"' if event_id else f"{len(events):,} earthquakes"
        raise InputError(
            f"The file holds {problem}. Choose one (--event ID) of: {some(events.index)}."
        )
    events = events.loc[[event_id or events.index[0]]]
    has_size = bool(events[["i0", "magnitude"]].notna().to_numpy().any())
    return sources_of(events, **size)[0], has_size, notes
