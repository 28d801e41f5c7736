"""Instants of time. A `datetime` here has no zone of its own, and is always in UTC."""

from __future__ import annotations

import re
from datetime import datetime, timedelta, timezone

from .errors import InputError
from .messages import day_words, sentences

UNIX_EPOCH = datetime(1970, 1, 1)
_ISO = re.compile(
    r"(?i)(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?)?)?)?"
    r" ?(?:Z|UTC|GMT|([+-])(\d\d):?(\d\d))?",
    re.ASCII,
)


def now() -> datetime:
    """Return the present instant."""
    return datetime.now(timezone.utc).replace(tzinfo=None)


def utc_text(instant: datetime) -> str:
    """Return an instant as it is stored: to the second, and marked as UTC."""
    return instant.isoformat(timespec="seconds") + "Z"


def clock_text(instant: datetime, exactly: str = "minutes") -> str:
    """Return an instant as it is shown, to "minutes" or to "seconds"."""
    return sentences(day_words(instant), f"{instant.time().isoformat(exactly)} UTC")


def parse_instant(text: str, at_end: bool = False) -> datetime:
    """Read a date with any time of day, which is in UTC unless it states another zone.

    Args:
        text: Such as 2014, 2014-08-24 or 2014-08-24T03:20:44-07:00.
        at_end: Whether a year, a month or a day stands for its last instant and not its first.

    Raises:
        InputError: If the text is no such date.

    >>> print(parse_instant("2014-08-24T03:20-07:00"), "and", parse_instant("2012-02", True))
    2014-08-24 10:20:00 and 2012-02-29 23:59:59.999000
    """
    parts = _ISO.fullmatch(text.strip())
    try:
        if parts is None:
            raise ValueError(text)
        year, month, day, hour, minute, second, sign, hours, minutes = parts.groups()
        start = datetime(
            int(year), int(month or 1), int(day or 1), int(hour or 0), int(minute or 0)
        )
        if at_end and hour is None:
            later = start + timedelta(days=1 if day else 31 if month else 366)
            return (later if day else later.replace(day=1)) - timedelta(milliseconds=1)
        ahead = timedelta(hours=int(hours or 0), minutes=int(minutes or 0))
        return start + timedelta(seconds=float(second or 0)) + (ahead if sign == "-" else -ahead)
    except (ValueError, OverflowError):
        raise InputError(
            '"{text}" is not a date.', "Write it like 2014-08-24 or 2014-08-24T10:20.", text=text
        ) from None
