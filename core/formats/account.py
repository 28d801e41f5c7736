"""The last step of every reader: each column has a role, or is listed as unused."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Callable

import numpy as np
import pandas as pd

from ..settings import controls
from ..support.alerts import alert
from ..support.arrays import BoolArray
from ..support.messages import Message, count
from .cells.angles import companions
from .cells.quantities import unit_column
from .columns import ROLE_WORDS, Columns, listed
from .ledger import Account, record_account, unused_option
from .roles.hints import could_fill

_LENGTHS = ("depth_km", "depth_m", "length_km")


def account_of(columns: Columns) -> Account:
    """Return what has become of each column so far."""
    table = columns.table
    uses = dict(columns.helpers)
    for role, name in columns.found.items():
        if role.endswith(("lat", "lon")):
            uses.update(dict.fromkeys(companions(table, name, role[-3:]).values(), role))
        if role in _LENGTHS and (units := unit_column(table, name)):
            uses[units] = role
    uses.update({name: role for role, name in columns.found.items()})
    unused = [name for name in table.columns if name not in uses and columns.is_filled(name)]
    return Account(table, columns.of_events, columns.taken, uses, unused)


def close_account(
    columns: Columns,
    lacking: Mapping[str, BoolArray],
    vital: Collection[str] = (),
    may_be: Callable[[str, str], bool] = lambda role, column: True,
) -> list[str]:
    """Record a table's account, and return the notes and alerts that belong to it.

    Args:
        columns: The table's columns, when all their roles have been found.
        lacking: For each role, the rows that are left out or get an assumed value without it.
        vital: The roles that no row has and that nothing can be done without.
            A column of any name is then suggested, if its values fit.
        may_be: A reader's own test of whether a column could have a role.
    """
    account = account_of(columns)
    table = columns.table
    record_account(account)
    notes: list[str] = [
        unused_option(controls.column_chosen(columns.of_events, role, name))
        for role, name in columns.chosen.items()
        if name and name not in account.uses
    ]
    for role, rows in lacking.items():
        if not np.any(rows) or columns.is_unwanted(role):
            continue
        likely = [name for name in account.unused if could_fill(table, name, role, rows, False)]
        if not likely and role in vital:
            likely = [name for name in account.unused if could_fill(table, name, role, rows, True)]
        if likely := [name for name in likely if may_be(role, name)]:
            notes.append(_could_fill_alert(columns, role, int(np.sum(rows)), likely))
    return [*notes, unused_note(account)] if account.unused else notes


def unused_note(account: Account) -> Message:
    """Return the note that lists a table's unused columns."""
    unused = listed(account.unused, 100)
    return Message("{name}: columns not used: {columns}.", name=account.table.name, columns=unused)


def _could_fill_alert(columns: Columns, role: str, rows: int, likely: list[str]) -> Message:
    text = Message(
        "{name} gives no {role} in {rows}, but an unused column may hold it: {columns}. If so, "
        "name that column ({control}).",
        name=columns.table.name,
        role=ROLE_WORDS[role],
        rows=count(rows, "row"),
        columns=listed(likely, 5),
        control=controls.columns(columns.of_events, f"{role}={likely[0]}"),
    )
    return alert(text)


def lacking_in_events(events: pd.DataFrame) -> dict[str, BoolArray]:
    """Return, for each role of an earthquake, the rows of `events` that are the worse without it.

    Args:
        events: What is known of the earthquake of each row of a table.
    """

    def lacks(name: str) -> BoolArray:
        cells = events[name] if name in events else pd.Series(np.nan, events.index)
        return (cells.isna() | (cells == "")).to_numpy()

    is_line = ~(lacks("strike") & lacks("planes"))
    if "planes" in events:  # planes that have rows of corners say all about their shape
        is_line &= ~events["planes"].astype(str).str.contains('"rows"').to_numpy(dtype=bool)
    return {
        "event_lat": lacks("lat"),
        "magnitude": lacks("magnitude"),
        "i0": lacks("i0") & lacks("magnitude"),
        "magnitude_type": lacks("magnitude_type") & ~lacks("magnitude"),
        "depth_km": lacks("depth_km") & ~is_line,
        "strike": lacks("strike") & lacks("planes"),
        **{name: lacks(name) & is_line for name in ("dip", "top_km", "bottom_km")},
        **dict.fromkeys(("mechanism", "rake"), lacks("mechanism")),
    }
