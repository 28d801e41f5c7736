"""The two ways in which a run ends early."""

from __future__ import annotations

import errno
import math
from collections.abc import Collection
from numbers import Real
from typing import Any

from .messages import Message, as_message, headed, joined, labels, sentences

_SYSTEM_REASONS = labels(
    {
        errno.EACCES: "Permission denied",
        errno.EEXIST: "File exists",
        errno.EISDIR: "Is a directory",
        errno.ENAMETOOLONG: "File name too long",
        errno.ENOENT: "No such file or directory",
        errno.ENOSPC: "No space left on device",
        errno.ENOTDIR: "Not a directory",
        errno.EPERM: "Operation not permitted",
        errno.EROFS: "Read-only file system",
    }
)

NO_MEMORY = Message(
    "There is not enough memory. Choose a smaller area, larger cells or fewer data."
)


class InputError(ValueError):
    """Something the user can put right: the `cause` says what and where, the `remedy` what to do.

    Each is a `Message`, or a template for `values`.

    >>> print(InputError("{name} is empty.", "Fill it in.", name="felt.csv"))
    felt.csv is empty. Fill it in.
    """

    def __init__(self, cause: Any = "", remedy: Any = "", /, **values: Any) -> None:
        self.cause, self.remedy = (
            part if isinstance(part, Message) else Message(str(part), **values)
            for part in (cause, remedy)
        )
        super().__init__(self.message)

    @property
    def message(self) -> Message:
        """The cause and then the remedy."""
        return sentences(self.cause, self.remedy)

    def __str__(self) -> str:
        return self.message

    def at(self, place: Any) -> InputError:
        """This error, now beginning with where it arose."""
        return self.because(headed(place, self.cause))

    def about(self, subject: Any) -> InputError:
        """This error, whose cause begins with a quoted value, now saying what that value is."""
        return self.because(joined([subject, self.cause], " "))

    def because(self, cause: Message) -> InputError:
        """Give it another cause, and return it."""
        self.cause = cause
        self.args = (self.message,)
        return self


class Cancelled(Exception):
    """The user stopped the run."""


def system_reason(error: OSError) -> str:
    """Why a file could not be read or written, as a message if it is in the usual English."""
    if error.errno in _SYSTEM_REASONS and error.strerror == _SYSTEM_REASONS[error.errno]:
        return _SYSTEM_REASONS[error.errno]
    return error.strerror or (error.args[0] if len(error.args) == 1 else str(error))


def check_number(name: str, value: Any, low: float, high: float, unit: str = "") -> float:
    """Return `value` as a float, or raise unless it is a number from `low` to `high`."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if is_number and math.isfinite(value) and low <= value <= high:
        return float(value)
    raise InputError(
        "{name} {value} is out of range.",
        "Give a number from {low:g} to {high}.",
        name=as_message(name),
        value=f"{float(value):g}" if is_number else f'"{value}"',
        low=low,
        high=sentences(f"{high:g}", unit),
    )


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    """Raise unless `value` is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            '{name} "{value}" is not known.',
            "Choose one of: {choices}.",
            name=as_message(name),
            value=value,
            choices=joined(choices),
        )
