"""The user's buildings and occupants, by vulnerability class."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..formats.account import close_account
from ..formats.choose import choose_table
from ..formats.columns import ColumnError, Columns, listed
from ..formats.counts import read_counts
from ..formats.ledger import record_use
from ..formats.positions import read_positions
from ..formats.recognise import Input, read_tables
from ..formats.sites import SiteList, spread_over_shapes
from ..formats.table import Table, skippable
from ..geography.sites import Sites
from ..settings import controls
from ..settings.impact import ImpactSettings
from ..settings.reading import ReadOptions
from ..support.alerts import MOST_LEFT_OUT, alert_texts, without_alerts
from ..support.arrays import Array, FloatArray
from ..support.errors import InputError
from ..support.messages import Message, count, joined
from ..support.numerals import MISSING, parse_number
from .vulnerability import CLASSES

_SHARE = r"([A-Fa-f])\s*[=:]\s*(\d*[.,]?\d+)\s*%?[\s;,]*"
_CLASS_COLUMN = r"(?i)(?:clas+e?|buildings|n)?[ _]?([a-f])"
_MOST = 1e8  # buildings or occupants in one row


@dataclass(frozen=True, eq=False)
class Exposure:
    """`buildings` has a row for each of the `places` and a column for each class.

    `occupants` and `zones` have a value for each place, if the file has such a column.
    """

    name: str
    places: SiteList
    buildings: FloatArray
    occupants: FloatArray | None = None
    zones: Array | None = None
    warnings: tuple[str, ...] = ()
    alerts: tuple[str, ...] = ()  # those of the warnings that a sheet prints at its top

    @property
    def amounts(self) -> FloatArray:
        """Buildings by class, then their occupants by class: each building has an equal share."""
        total = np.maximum(self.buildings.sum(axis=1, keepdims=True), 1e-300)
        people = 0 if self.occupants is None else self.occupants[:, None]
        return np.hstack([self.buildings, self.buildings / total * people])


def parse_shares(text: str) -> FloatArray | None:
    """As fractions or percentages, which must add up.

    >>> parse_shares("A=20%; c=80%").tolist()
    [0.2, 0.0, 0.8, 0.0, 0.0, 0.0]
    """
    if not text.strip():
        return None
    entries, shares = re.findall(_SHARE, text), np.zeros(len(CLASSES))
    for letter, share in entries:
        shares[CLASSES.index(letter.upper())] = parse_number(share)
    is_whole = min(abs(shares.sum() - 1), abs(shares.sum() / 100 - 1)) <= 0.011
    if (
        re.sub(_SHARE, "", text).strip()
        or len({k.upper() for k, _ in entries}) < len(entries)
        or not is_whole
    ):
        raise InputError(
            'The shares "{text}" cannot be used.',
            "Give each class once, adding up to 1 or 100, like A=0.2; B=0.5; C=0.3.",
            text=text,
        )
    return shares / shares.sum()


class _Reader:
    """`is_bad` marks the rows to set aside, where the options allow that."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.columns, self._skips = (
            table,
            Columns(table, options.columns),
            options.skip_bad_rows,
        )
        self.is_bad = np.zeros(len(table), dtype=bool)
        self.notes: list[str] = []

    def refuse(self, rows: Any, cause: Message, remedy: Message) -> None:
        if rows.any() and not self._skips:
            with skippable():
                raise InputError(cause, remedy).at(self.table.where(int(np.argmax(rows))))
        self.is_bad |= rows

    def counts(self, column: str) -> FloatArray:
        codes, texts = self.table.distinct(column)
        counts = read_counts(self.columns, column)
        is_wrong = counts > _MOST
        self.refuse(
            is_wrong,
            Message(
                '{column} "{text}" is negative, or no count.',
                column=column,
                text=texts[codes[np.argmax(is_wrong)]],
            ),
            Message("Give a number of 0 or more."),
        )
        return np.where(is_wrong, 0, counts)

    def shares(self, column: str | None, usual: FloatArray | None) -> FloatArray:
        """Of each class, in each row."""
        codes, texts = (
            self.table.distinct(column) if column else (np.zeros(len(self.table), int), [""])
        )
        known = dict(zip(CLASSES, np.eye(len(CLASSES))))
        if usual is not None:
            known.update(dict.fromkeys(MISSING, usual))
        shares = np.array([known.get(text.upper(), np.zeros(len(CLASSES))) for text in texts])[
            codes
        ]
        is_unknown = ~shares.any(axis=1)
        self.refuse(
            is_unknown,
            Message('the class "{text}" is not known.', text=texts[codes[np.argmax(is_unknown)]]),
            Message(
                "Write A, B, C, D, E or F. For an empty cell, give shares ({control}).",
                control=_SHARES,
            ),
        )
        return shares

    def buildings(self, usual: FloatArray | None) -> FloatArray:
        table, columns = self.table, self.columns
        matches = (re.fullmatch(_CLASS_COLUMN, name) for name in table.columns)
        by_class = [
            (m[1].upper(), m[0]) for m in matches if m and m[0] not in columns.found.values()
        ]
        classes = columns.find("class")
        if by_class and not classes and len(dict(by_class)) == len(by_class):
            counts = np.zeros((len(table), len(CLASSES)))
            for letter, name in by_class:
                counts[:, CLASSES.index(letter)] = np.nan_to_num(self.counts(name))
                columns.also_use("buildings", name)
            taken = joined(f'"{name}"' for _, name in by_class)
            self.notes.append(
                Message(
                    "Buildings by class are from {columns}; an empty cell is none.", columns=taken
                )
            )
            total = columns.find("buildings")
            if total and (differs := np.abs(self.counts(total) - counts.sum(axis=1)) > 1).any():
                self.notes.append(
                    Message(
                        '"{column}" is not their sum, and is not used, in {lines}.',
                        column=total,
                        lines=table.named_lines(differs),
                    )
                )
            return counts
        if not classes and usual is None:
            raise ColumnError(
                "{name} has no vulnerability classes.",
                "Add a column of classes or columns a to f, or give their shares ({control}). "
                "If one of {columns} holds the classes, name it ({option}).",
                name=table.name,
                control=_SHARES,
                columns=listed(columns.free),
                option=columns.control("class"),
                table=table,
            )
        shares = self.shares(classes, usual)
        if not (total := columns.find("buildings")):
            self.notes.append(Message("With no column of buildings, each row is one building."))
            return shares
        counts = self.counts(total)
        self.refuse(
            np.isnan(counts),
            Message('"{column}" is empty.', column=total),
            Message("Give a number of 0 or more."),
        )
        return shares * np.nan_to_num(counts)[:, None]


_SHARES = controls.setting("shares", ImpactSettings.options()["shares"])


def read_exposure(source: Input, shares: str = "", options: ReadOptions | None = None) -> Exposure:
    """`shares` are those of the classes, for buildings that have none."""
    options, usual = options or ReadOptions(), parse_shares(shares)
    table = choose_table(read_tables(source, options, keep_text=True), "sites", options)
    reader = _Reader(table, options)
    columns, warnings = reader.columns, []
    lat, lon, _ = read_positions(table, *columns.site_position(), options.skip_bad_rows)
    reader.refuse(np.isnan(lat), Message("it has no position."), Message("Fill in lat and lon."))
    if not len(table):
        raise InputError("{name} has no buildings.", "Check the file.", name=table.name)
    buildings, occupants = reader.buildings(usual), None
    if people := columns.find("occupants"):
        occupants = reader.counts(people)
        has_buildings = buildings.any(axis=1)
        is_uncounted = np.where(has_buildings, np.isnan(occupants), occupants > 0) & ~reader.is_bad
        if is_uncounted.any():
            warnings.append(
                Message(
                    "Occupants are missing, or have no building, in {lines}: "
                    "nobody is counted there.",
                    lines=table.named_lines(is_uncounted),
                )
            )
        occupants = np.nan_to_num(occupants) * has_buildings
    zone, kept = columns.find("zone"), ~reader.is_bad
    if not buildings[kept].any():
        raise InputError("{name} has no buildings.", "Check the file.", name=table.name)
    if reader.is_bad.any():
        warnings.insert(
            0,
            Message(
                "{name}: {rows} set aside and not counted: {lines}.",
                name=table.name,
                rows=count(reader.is_bad.sum(), "row"),
                lines=table.named_lines(reader.is_bad),
            ),
        )
    if "synthetic" in table.name.lower():
        warnings.append(Message("The buildings are synthetic: do not plan with these figures."))
    rows = table.as_text()
    sites = Sites(lat[kept], lon[kept], rows[kept])
    spread, on_shapes = spread_over_shapes(table.rows(kept), sites)
    every_row = np.ones(len(table), dtype=bool)
    served = {*columns.found, *columns.helpers.values()}
    lacking = {role: every_row for role in ("buildings", "occupants") if role not in served}
    account = columns.notes + close_account(columns, {"lat": np.isnan(lat), **lacking})
    record_use(options, "columns")
    alerts = (*warnings[: int(reader.is_bad.mean() > MOST_LEFT_OUT)], *alert_texts(account))
    notes = (
        *table.notes,
        *reader.notes,
        *on_shapes,
        controls.columns_taken(table.name, columns.taken),
        *without_alerts(account),
    )
    return Exposure(
        table.name,
        SiteList(sites, rows, notes, spread=spread),
        buildings[kept],
        None if occupants is None else occupants[kept],
        table.text(zone)[kept] if zone else None,
        (*alerts, *(text for text in warnings if text not in alerts)),
        alerts,
    )
