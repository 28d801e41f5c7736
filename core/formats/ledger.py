"""A record of what the readers did during one run, for the front end that started it.

One set of reading options may serve several files, such as a catalogue and a list of sites.
No single reader can therefore tell that an option was of no use, but the ledger can.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple

from ..settings import controls
from ..settings.reading import ReadOptions
from ..support.alerts import alert
from ..support.messages import Message
from .table import Table


class Account(NamedTuple):
    """What became of each column of one table.

    Attributes:
        table: The table that was read.
        of_events: Whether it was read as earthquakes, whose roles the user chooses separately.
        roles: The column that each role has to itself.
        uses: The role that each used column serves, such as the latitude for its minutes.
        unused: The columns that have something in them and serve no role.
    """

    table: Table
    of_events: bool
    roles: Mapping[str, str]
    uses: Mapping[str, str]
    unused: list[str]


@dataclass
class Ledger:
    """The accounts of the tables that were read, and the names of the options that were used."""

    accounts: list[Account] = field(default_factory=list)
    used: set[str] = field(default_factory=set)

    def unused_alerts(self, given: ReadOptions) -> list[str]:
        """Return an alert for each option in `given` that no reader has used."""
        names = [name for name in vars(given) if _is_given(given, name) and name not in self.used]
        return [unused_option(controls.reading(name)) for name in names]


_LEDGER: ContextVar[Ledger | None] = ContextVar("ledger", default=None)
_USUAL = ReadOptions()


def _is_given(options: ReadOptions, name: str) -> bool:
    return bool(getattr(options, name) != getattr(_USUAL, name))


def unused_option(control: object) -> Message:
    """Return the alert for an option that was given in vain."""
    return alert(Message("{option} is not used, as nothing in this run takes it.", option=control))


@contextmanager
def keeping_ledger() -> Iterator[Ledger]:
    """Record in a new ledger all that is read on this thread within the block."""
    ledger = Ledger()
    token = _LEDGER.set(ledger)
    try:
        yield ledger
    finally:
        _LEDGER.reset(token)


def record_use(options: ReadOptions, *names: str) -> None:
    """Record that a reader has acted on these options, if a ledger is being kept."""
    if (ledger := _LEDGER.get()) is not None:
        ledger.used.update(name for name in names if _is_given(options, name))


def record_account(account: Account) -> None:
    """Record a table's account, if a ledger is being kept."""
    if (ledger := _LEDGER.get()) is not None:
        ledger.accounts.append(account)
