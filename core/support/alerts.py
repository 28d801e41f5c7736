"""Notes that a user must not miss.

A reader hands over one list of notes, and an alert is one of them.
Every front end shows the alerts first, and a result that has a sheet prints them at its top.
"""

from __future__ import annotations

from collections.abc import Iterable

from .messages import Message

# Leaving out more than this share of a file's rows is an alert.
MOST_LEFT_OUT = 0.1


def alert(text: str) -> Message:
    """Return `text` as a note that is an alert.

    >>> print(alert("Half of the rows are left out."))
    Warning: Half of the rows are left out.
    """
    return Message("Warning: {text}", text=text)


_TEMPLATE = alert("").template


def is_alert(note: str) -> bool:
    """Whether `alert` made this note."""
    return isinstance(note, Message) and note.template == _TEMPLATE


def alerts_first(notes: Iterable[str]) -> list[str]:
    """Return the same notes, with the alerts moved to the front."""
    return sorted(notes, key=lambda note: not is_alert(note))


def alert_texts(notes: Iterable[str]) -> list[str]:
    """Return what the alerts among `notes` say, for a place that has its own heading."""
    return [n.values["text"] for n in notes if isinstance(n, Message) and is_alert(n)]


def without_alerts(notes: Iterable[str]) -> list[str]:
    """Return the notes that are no alerts."""
    return [note for note in notes if not is_alert(note)]
