"""Whether a table of earthquakes can be true: repeats, contradictions, and events that are none."""

from __future__ import annotations

import re
from contextlib import nullcontext

import numpy as np
import pandas as pd

from ..geography.geodesy import unwrap
from ..left_out import left_out_alerts
from ..observations import EVENT_NUMBERS, complete_events
from ..settings import controls
from ..support.arrays import Array, BoolArray, IntArray
from ..support.errors import InputError
from ..support.messages import Message, count, joined, sentences, some
from ..support.numerals import MISSING
from .columns import Columns, listed
from .table import Table, cell_text, skippable

_REVISION = 0.2  # the most by which two rows of one earthquake may differ in magnitude
_FAR_DEGREES = 0.5  # more than any two agencies' epicentres of one earthquake are likely to differ
_PLACEHOLDER = re.compile(r"(?i)0+|-?9{3,}|-\d|x+|unknown|no.?id")
_NO_EARTHQUAKE = re.compile(
    r"(?i)not.?exist|delet|duplic|reject|fake|false|blast|explos|esplos|quarr|cava|cantera|carri[eè]re"
    r"|nuclear|mining|mine.?collapse|rock.?burst|collapse|induced|indott|induit|inducid|anthrop|antrop"
    r"|man.?made|fluid (inj|ext)|reservoir|sonic|slide|avalanche|crash|meteor|thunder|ice.?quake"
    r"|road.?cut|atmospheric|acoustic|eruption|other.?event|^(qb|ex|nt)$"
)
# The two-letter codes of the IMS1.0 bulletin, which the ISC and EMSC use. The first letter is k for
# known or s for suspected; the second e for earthquake, i for induced, r for rock burst, and m, h,
# x or n for an explosion. A landslide is ls; fe and de are felt and damaging earthquakes.
_IMS_CODE = re.compile(r"(?i)[ks][eirmhxn]|ls|fe|de|uk|")
_IMS_NO_EARTHQUAKE = re.compile(r"(?i)^([ks][irmhxn]|ls)$")


def other_types(columns: Columns) -> Array:
    """By row, the type of an event that is deleted, duplicate, man-made or no earthquake."""
    table = columns.table
    types = np.full(len(columns.table), "", dtype=object)
    names = columns.fixed("event_type") or [
        *columns.ranked("event_type"),
        *columns.ranked("status"),
    ]
    for name in [] if columns.is_unwanted("event_type") else names:
        codes, texts = table.distinct(name)
        columns.also_use("event_type", name)
        are_codes = all(_IMS_CODE.fullmatch(text) or text.upper() in MISSING for text in texts)
        other = _IMS_NO_EARTHQUAKE if are_codes else _NO_EARTHQUAKE
        own = np.array([text if other.search(text) else "" for text in texts], dtype=object)[codes]
        if (own != "").any():
            columns.found["event_type"] = name
            types = np.where(types == "", own, types)
    return types


def types_note(columns: Columns, types: Array, is_left_out: bool) -> Message:
    sizes = pd.Series(types[types != ""]).value_counts()
    listed = joined(
        Message('{number:,} "{type}"', number=n, type=name) for name, n in sizes.items()
    )
    if not is_left_out:
        return Message(
            "{name} marks some events as: {types}.", name=columns.table.name, types=listed
        )
    return Message(
        "{name}: left out by their type: {types}. To keep them, have the type ignored ({control}).",
        name=columns.table.name,
        types=listed,
        control=controls.columns(True, "event_type="),
    )


def _contradictions(values: pd.DataFrame, codes: IntArray, by_day: bool) -> dict[str, BoolArray]:
    """By column, the rows that differ from the first of their event."""
    firsts = values.groupby(codes).first()
    found = {}
    for column in values.columns.intersection(EVENT_NUMBERS):
        # Reports are stamped when they are sent, which may be in the next year.
        tolerance = 1.5 if column == "year" and not by_day else 1e-6
        found[column] = (
            np.abs(values[column].to_numpy() - firsts[column].to_numpy()[codes]) > tolerance
        )
    if by_day and "date" in values:
        own = values["date"].to_numpy()
        first = firsts["date"].to_numpy()[codes]
        found["date"] = (own != first) & (own != "") & (first != "")
    return found


def _with_one_magnitude(values: pd.DataFrame, codes: IntArray, columns: Columns) -> pd.DataFrame:
    """Where an earthquake's magnitude was revised in some rows, use that of most of its rows."""
    if "magnitude" not in values:
        return values
    own = values["magnitude"]
    spans = own.groupby(codes).transform("max") - own.groupby(codes).transform("min")
    is_revised = ((spans > 1e-6) & (spans <= _REVISION + 1e-6)).to_numpy()
    if not is_revised.any():
        return values
    revised = own[is_revised].groupby(codes[is_revised])
    usual = revised.transform(lambda sizes: sizes.value_counts(sort=False).idxmax())
    differing = usual.index[(usual != own[is_revised]) & own[is_revised].notna()]
    note = Message(
        "{name}: the magnitude differs a little from that of its earthquake's other rows, which "
        "is used, in {lines}.",
        name=columns.table.name,
        lines=columns.table.named_lines(differing),
    )
    columns.notes.append(note)
    return values.assign(magnitude=own.mask(is_revised, usual))


def with_own_ids(values: pd.DataFrame, ids: Array, columns: Columns, is_catalogue: bool) -> Array:
    """Return the ids, with the line added to one that several different earthquakes have.

    An id such as 000000 is a placeholder wherever it is repeated for another date or place.
    In a catalogue, so is any id whose rows are of different days and far apart.
    """
    table = columns.table
    ids = ids.copy()
    known = values.reindex(columns=["date", "year", "lat", "lon"])
    repeated = known[pd.Series(ids).duplicated(keep=False).to_numpy()]
    shared = []
    for name, rows in repeated.groupby(ids[repeated.index], sort=False):
        moved = rows[["lat", "lon"]] - rows[["lat", "lon"]].iloc[0]
        degrees = np.hypot(moved["lat"], unwrap(moved["lon"]))
        is_far = rows["date"].nunique() > 1 and degrees.max() > _FAR_DEGREES
        is_placeholder = _PLACEHOLDER.fullmatch(name) or name.upper() in MISSING
        if (is_far and is_catalogue) or (is_placeholder and len(rows.drop_duplicates()) > 1):
            ids[rows.index] = [f"{name} ({line})" for line in table.lines[rows.index]]
            shared.append(f'"{name}"')
    if shared:
        note = Message(
            "{name}: different earthquakes have the id {ids}. Each is kept, with the number of its "
            "row added to that id.",
            name=table.name,
            ids=some(shared),
        )
        columns.notes.append(note)
    return ids


def _contradiction(values: pd.Series, ids: Array, row: int, columns: Columns) -> InputError:
    """Return the error of a row whose value differs from that of its event's first row."""
    remedy = Message("Give each earthquake its own id and one value.")
    role = {"year": "date"}.get(values.name, values.name)
    if source := columns.found.get(values.name) or columns.found.get(role):
        remedy = sentences(remedy, Message('The value is from the column "{name}".', name=source))
    if "event_id" not in columns.found and columns.free:
        choose = Message(
            "If one of {columns} tells the earthquakes apart, name it ({control}).",
            columns=listed(columns.free),
            control=columns.control("event_id"),
        )
        remedy = sentences(remedy, choose)
    return InputError(
        '{where}: event "{id}" has {column} {here} here and {above} above.',
        remedy,
        where=columns.table.where(row),
        id=ids[row],
        column=values.name,
        here=cell_text(values.iloc[row]),
        above=cell_text(values[ids == ids[row]].dropna().iloc[0]),
    )


def one_row_each(
    values: pd.DataFrame, ids: Array, columns: Columns, skip_bad: bool = False
) -> pd.DataFrame:
    """Merge the rows of each event, which must not contradict one another."""
    if not len(values.columns):
        return complete_events(pd.DataFrame(index=pd.unique(ids)))
    table = columns.table
    codes, names = pd.factorize(ids)
    if len(names) == len(ids):
        return complete_events(values.set_index(pd.Index(names, dtype=object)))
    values = _with_one_magnitude(values, codes, columns)
    is_at_odds = np.zeros(len(ids), dtype=bool)
    for column, differs in _contradictions(values, codes, columns.of_events).items():
        is_at_odds |= differs & (ids != "")
        if is_at_odds.any() and not (skip_bad and columns.of_events):
            row = int(np.argmax(is_at_odds))
            error = _contradiction(values[column], ids, row, columns)
            with skippable() if columns.of_events else nullcontext():
                raise error
    is_again = pd.Series(codes).duplicated().to_numpy() & ~is_at_odds & columns.of_events
    for rows, note in (
        (is_at_odds, Message("Set aside, as they contradict an earlier row of the same id")),
        (is_again, Message("Counted once, as they repeat an earlier row of the same id")),
    ):
        if rows.any():
            columns.notes.append(
                Message("{what}: {lines}.", what=note, lines=table.named_lines(rows))
            )
    reasons = [Message("it contradicts an earlier row") if each else "" for each in is_at_odds]
    columns.notes += left_out_alerts(values.set_axis(ids), reasons) if is_at_odds.any() else []
    merged = values[~is_at_odds].groupby(codes[~is_at_odds]).first()
    return complete_events(merged.set_index(pd.Index(names[merged.index], dtype=object)))


def repeat_notes(values: pd.DataFrame, ids: Array, table: Table) -> list[str]:
    """On earthquakes that have ids of their own, and the time and epicentre of an earlier one."""
    if "date" not in values:
        return []
    is_known = (values["date"] != "") & values["lat"].notna() & ~pd.Series(ids).duplicated()
    known = values[is_known]
    # Where the day is not known, only the same size makes a repeat.
    sizes = known.reindex(columns=["i0", "magnitude"]).mask(known["date"].str.len() >= 10, axis=0)
    keys = known[["date", "clock", "lat", "lon"]].join(sizes)
    repeated = keys.index[keys.duplicated()]
    if repeated.empty:
        return []
    return [
        Message(
            "{name}: found {duplicates}, with the date and epicentre of an earlier row; all are "
            "kept, and would count twice in a hazard map: {lines}.",
            name=table.name,
            duplicates=count(len(repeated), "duplicate"),
            lines=table.named_lines(repeated),
        )
    ]
