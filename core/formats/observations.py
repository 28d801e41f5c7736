"""Observations from a table, joined to their earthquakes."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..intensity import SCALE_AFTER, Reading, read_intensity
from ..observations import EVENT_NUMBERS, OPTIONAL_TEXTS, Observations, complete_events
from ..ruptures.plane import SHAPE
from ..settings import controls
from ..settings.reading import ReadOptions
from ..support.arrays import Array, FloatArray
from ..support.errors import InputError
from ..support.messages import Message, all_of, count, key_text, some
from .account import close_account, lacking_in_events
from .choose import choose_table, holds, repeats
from .columns import ColumnError, Columns
from .counts import read_counts
from .event_checks import one_row_each
from .event_columns import event_values
from .events import event_id, events_of, rupture_file_events
from .kinds import with_kinds
from .ledger import record_use
from .on_import import aggregate, estimate_i0, with_enough_responses
from .optional_cells import unread_note
from .positions import read_positions
from .recognise import Input, read_tables
from .rupture_columns import with_ruptures
from .screening import screen
from .table import FEW_RESPONSES, NOT_PREFERRED, OTHER_STUDY, SUSPECT, Table, skippable

_SCALE_NAMES = {
    "MCS": "mcs|mercallicancanisieberg",
    "EMS-98": "ems(?:19)?(?:98)?",
    "MSK-64": "msk(?:19)?(?:64)?",
    "MMI": "mmi?|cdi|modifiedmercalli",
}


def scale_name(text: str) -> str:
    """The usual name of an intensity scale; one that is not known stays as it is written."""
    plain = re.sub(r"[\W_]", "", text.lower())
    return next((name for name, form in _SCALE_NAMES.items() if re.fullmatch(form, plain)), text)


def read_observations(
    source: Input,
    events: Input | None = None,
    options: ReadOptions | None = None,
    with_intensity: bool = True,
) -> Observations:
    """Read felt reports, each of which is a place with the degree that an earthquake had there.

    A report that cannot be used keeps its row, with the reason why it is set aside.

    Args:
        source: A file, or the table of a map layer.
        events: The file of their earthquakes, unless the `source` has those too.
        options: The choice of columns, and other ways of reading.
        with_intensity: If not, the intensity column is not looked at and may be absent.

    Raises:
        InputError: If a file cannot be read, or a column or a cell is in doubt.
    """
    options = options or ReadOptions()
    tables = read_tables(source, options, keep_text=not with_intensity)
    return observations_of(tables, events, options, with_intensity)


def observations_of(
    tables: list[Table], events: Input | None, options: ReadOptions, with_intensity: bool = True
) -> Observations:
    """The felt reports among the tables of one file."""
    table = choose_table(tables, "observations", options)
    columns = Columns(table, options.columns)

    points = _points(columns, options, with_intensity)

    catalogue = None
    notes = list(table.notes)
    others = [other for other in tables if other is not table and holds(other, "events", options)]
    if events is not None:
        others = read_tables(events, options)
    if others:
        their_table = choose_table(others, "events", options)
        catalogue, event_notes = events_of(their_table, options, is_catalogue=False)
        notes += event_notes

    values = _own_event_values(columns, options)
    values, rupture_notes, _ = with_ruptures(values, columns, rupture_file_events)
    notes += rupture_notes
    values = with_kinds(values, columns, notes)
    if "survey" in values:
        points["survey"] = values["survey"].fillna("")
    _add_responses(columns, points)

    ids = _event_ids(columns, values, catalogue)
    if "event_lat" in columns.found and not columns.fixed("event_lat"):
        _check_not_exchanged(columns, ids, points)
    known = one_row_each(values, ids, columns).drop(index="", errors="ignore")
    if catalogue is not None:
        ids, known = _match(ids, known, catalogue, notes)
    points.insert(0, "event_id", ids)
    unknown = ~points["event_id"].isin(known.index)
    points.loc[unknown & (points["set_aside"] == ""), "set_aside"] = key_text("an unknown event")

    _keep_one_study(columns, points)
    scales = _scales(columns, points, options, notes)
    notes += _account(columns, points, known, with_intensity) + columns.remarks()
    record_use(options, "columns", "scale")
    observations = Observations(
        points,
        known,
        table.name,
        scales,
        tuple(dict.fromkeys(notes)),
        table.cells,
        columns.taken,
        table.unit,
    )
    if not with_intensity:
        return replace(observations, cells=table.as_text())
    observations = observations.noting(*screen(observations))
    if options.aggregate_km is not None:
        observations = aggregate(observations, options.aggregate_km)
    observations = with_enough_responses(observations, options.min_responses)
    record_use(options, "aggregate_km", "min_responses", "estimate_i0")
    observations = observations.noting(*observations.set_aside_alerts())
    return estimate_i0(observations) if options.estimate_i0 else observations


def _account(
    columns: Columns, points: pd.DataFrame, events: pd.DataFrame, with_intensity: bool
) -> list[str]:
    event, distinct = pd.factorize(points["event_id"])
    by_event = lacking_in_events(events.reindex(distinct))
    lacking = {role: lacks[event] for role, lacks in by_event.items()}
    lacking["lat"] = points["lat"].isna().to_numpy()
    if with_intensity:
        lacking["intensity"] = points["intensity"].isna().to_numpy()
    # Beside reports, a column could be the earthquake's only if it is the same on all its rows.
    ids = points["event_id"].to_numpy()

    def may_be(role: str, name: str) -> bool:
        is_of_site = role in ("lat", "intensity")
        return is_of_site or pd.Series(columns.table.text(name)).groupby(ids).nunique().max() == 1

    return close_account(columns, lacking, may_be=may_be)


def _points(columns: Columns, options: ReadOptions, with_intensity: bool) -> pd.DataFrame:
    table = columns.table
    size = len(columns.table)
    lat_column, lon_column = columns.site_position()
    intensity: FloatArray = np.full(size, np.nan)
    written: Array = np.full(size, "", dtype=object)
    why: Array = written.copy()
    if with_intensity:
        column = columns.require("intensity")
        written, intensity, why = _intensities(table, column, options.skip_bad_rows)
        for original in columns.candidates("intensity_text")[:1]:  # a file that `import` wrote
            first = _intensities(table, original, skip_bad=True)
            columns.also_use("intensity", original)
            written = first.written
            why = np.where((why != "") & (first.why != ""), first.why, why)
    lat, lon, unreadable = read_positions(table, lat_column, lon_column, options.skip_bad_rows)
    if "set_aside" in table.columns:
        given = table.text("set_aside")
        columns.also_use("intensity", "set_aside")
        why = np.where(
            np.isin(given, (SUSPECT, NOT_PREFERRED, OTHER_STUDY, FEW_RESPONSES)), given, why
        )
    why[np.isnan(lat)] = key_text("missing coordinates")
    why[unreadable] = key_text("unreadable coordinates")
    place = columns.find("place", "place", "own_name")
    return pd.DataFrame(
        {
            "place": table.text(place) if place else np.full(size, "", dtype=object),
            "lat": lat,
            "lon": lon,
            "intensity": intensity,
            "intensity_text": written,
            "line": table.lines,
            "set_aside": why,
        }
    )


def _add_responses(columns: Columns, points: pd.DataFrame) -> None:
    if len(columns.fixed("responses") or columns.candidates("responses")) == 1:
        column = columns.require("responses")
        counts = read_counts(columns, column)
        if np.isinf(counts).any():
            columns.notes.append(unread_note(columns.table, column, np.isinf(counts)))
        if ((counts > 0) & np.isfinite(counts)).any():
            points["responses"] = np.where((counts > 0) & np.isfinite(counts), counts, np.nan)


def _keep_one_study(columns: Columns, points: pd.DataFrame) -> None:
    """Of several studies of one earthquake, that with the most usable points."""
    for column in columns.candidates("study")[:1]:
        studies = columns.table.text(column)
        is_used = points["set_aside"] == ""
        columns.also_use("event_id", column)
        sizes = is_used.groupby([points["event_id"], studies], sort=False).sum()
        largest = dict(sizes.groupby(level=0).idxmax().tolist())
        is_other = is_used & (points["event_id"].map(largest) != studies)
        points.loc[is_other, "set_aside"] = OTHER_STUDY


class _Intensities(NamedTuple):
    """Each row's intensity as written, as a number, and why it is no degree."""

    written: Array
    value: FloatArray
    why: Array


def _intensities(table: Table, column: str, skip_bad: bool) -> _Intensities:
    def read(text: str) -> tuple[str, Reading]:
        try:
            return text, read_intensity(text)
        except InputError:
            if skip_bad:
                return text, Reading(np.nan, key_text("an unreadable intensity"))
            raise

    with skippable():
        codes, parsed = table.parsed(column, read)
    return _Intensities(
        np.array([text for text, _ in parsed], dtype=object)[codes],
        np.array([reading.value for _, reading in parsed], dtype=float)[codes],
        np.array([reading.reason for _, reading in parsed], dtype=object)[codes],
    )


def _own_event_values(columns: Columns, options: ReadOptions) -> pd.DataFrame:
    """What a flat table says of each row's earthquake.

    Beside columns that are named as the site's, plain "lat" and "lon" are the epicentre.
    """
    values = event_values(columns, options).drop(columns="clock", errors="ignore")
    if not columns.has("event_lat", "event_lat", "lat") or not columns.has(
        "event_lon", "event_lon", "lon"
    ):
        return values
    is_named = columns.has("event_lat")
    lat_column = columns.find("event_lat", "event_lat", "lat")
    lon_column = columns.find("event_lon", "event_lon", "lon")
    if lat_column is None or lon_column is None:
        return values
    skip_bad = options.skip_bad_rows or not is_named
    lat, lon, _ = read_positions(columns.table, lat_column, lon_column, skip_bad)
    if not is_named:
        site_lat = read_positions(
            columns.table, columns.found["lat"], columns.found["lon"], True
        ).lat
        is_apart = (np.abs(lat - site_lat) > 1e-4).any()
        # Otherwise they are the site again, perhaps rounded, or not degrees at all.
        if not is_apart or pd.Series(lat).nunique() > max(1, 0.5 * pd.Series(site_lat).nunique()):
            del columns.found["event_lat"], columns.found["event_lon"]
            return values
    return values.assign(lat=lat, lon=lon)


def _event_ids(columns: Columns, values: pd.DataFrame, catalogue: pd.DataFrame | None) -> Array:
    table = columns.table
    # A column called just "id" names the event if it repeats, and otherwise the row.
    is_event = any(repeats(table, name) for name in columns.candidates("id"))
    if column := columns.find("event_id", "event_id", *["id"] * is_event):
        codes, texts = table.distinct(column)
        return np.array([event_id(text) for text in texts], dtype=object)[codes]
    if catalogue is not None and len(catalogue) == 1:
        return np.full(len(table), catalogue.index[0], dtype=object)
    if catalogue is not None and table.event_id not in catalogue.index:
        columns.require("event_id")
    keys = [name for name in ("date", "lat", "lon") if name in values]
    if keys and len(table):
        groups = values.fillna(0).groupby(keys, sort=False).ngroup().to_numpy()
        if groups.max() > 0:
            if "lat" not in keys:
                raise ColumnError(
                    "{name} has several dates and no event id.",
                    "Choose the column that tells the earthquakes apart ({control}), or if all "
                    "rows are of one earthquake, have the dates ignored ({no_dates}). If each "
                    "row is an earthquake, import it as a catalogue ({holds}).",
                    holds=controls.HOLDS,
                    name=table.name,
                    control=controls.columns(False, "event_id=NAME"),
                    no_dates=controls.NO_DATES,
                    table=table,
                )
            return np.array([f"event {n + 1}" for n in range(groups.max() + 1)], object)[groups]
    name = table.event_id or Path(table.name.split(",")[0]).stem
    return np.full(len(table), name, dtype=object)


def _check_not_exchanged(columns: Columns, ids: Array, points: pd.DataFrame) -> None:
    """An epicentre is the same on every row of its event, and a site is not."""
    if len(ids) >= 5 * len(pd.unique(ids)) and points["lat"].groupby(ids).nunique().max() == 1:
        site = columns.found["lat"]
        epicentre = columns.found["event_lat"]
        if pd.Series(columns.table.text(epicentre)).groupby(ids).nunique().max() > 1:
            raise ColumnError(
                '{name}: "{site}" is the same on all rows of an event and "{epicentre}" is not, '
                "so site and epicentre look exchanged.",
                "Name the columns ({control}).",
                name=columns.table.name,
                site=site,
                epicentre=epicentre,
                control=controls.columns(False, "lat=NAME, lon=, event_lat=, event_lon="),
                table=columns.table,
            )


def _match(
    ids: Array, own: pd.DataFrame, catalogue: pd.DataFrame, notes: list[str]
) -> tuple[Array, pd.DataFrame]:
    """Join to the events file. It wins; the observations' own columns fill its gaps."""
    bare = pd.Series(catalogue.index, catalogue.index.str.lstrip("0"))
    bare = bare[~bare.index.duplicated(keep=False)]
    padded = {
        name: bare[name.lstrip("0")]
        for name in own.index.difference(catalogue.index)
        if name.isdigit() and name.lstrip("0") in bare and bare[name.lstrip("0")] not in own.index
    }
    if len(set(padded.values())) == len(padded) > 0:
        pairs = [
            Message("{given} is {listed}", given=given, listed=listed)
            for given, listed in padded.items()
        ]
        notes.append(
            Message(
                "Matched {ids} that differ only in leading zeros: {pairs}.",
                ids=count(len(padded), "event id"),
                pairs=some(pairs, 3),
            )
        )
        codes, names = pd.factorize(ids)
        ids = np.array([padded.get(name, name) for name in names], dtype=object)[codes]
        own = own.rename(index=padded)
    listed = own.index.isin(catalogue.index)
    if not listed.all():
        notes.append(Message("Not in the events file: {ids}.", ids=some(own.index[~listed])))
    own, events = own[listed], catalogue.loc[own.index[listed]].copy()
    is_own_magnitude = ~((own["magnitude"] - events["magnitude"]).abs() > 0.011)
    for column in EVENT_NUMBERS:
        differing = own.index[(own[column] - events[column]).abs() > 0.011]
        if len(differing):
            notes.append(
                Message(
                    "The two files differ in {column} for {ids}; the events file is used.",
                    column=column,
                    ids=some(differing),
                )
            )
        events[column] = events[column].fillna(own[column])
    own = own.assign(magnitude_type=own["magnitude_type"].where(is_own_magnitude, ""))
    for column in (*SHAPE, *OPTIONAL_TEXTS):
        events[column] = events[column].mask(
            events[column].isna() | (events[column] == ""), own[column]
        )
    return ids, complete_events(events)


def _scales(
    columns: Columns, points: pd.DataFrame, options: ReadOptions, notes: list[str]
) -> tuple[str, ...]:
    """The scales that a column, or the intensity column's own name, gives for the used rows."""
    found: list[str] = []
    if column := columns.find("scale"):
        codes, texts = columns.table.distinct(column)
        used = np.unique(codes[points["set_aside"].to_numpy() == ""])
        names = np.array([scale_name(text) for text in texts], dtype=object)
        found = sorted(set(names[used]) - {""})
        points["scale"] = names[codes]
    elif "intensity" in columns.found:
        words = re.findall(r"[^\W_]+", re.sub("^[Ii](?=[ME])", "", columns.found["intensity"]))
        found = [name for name in map(scale_name, words) if name in _SCALE_NAMES][:1]
        texts = pd.unique(points["intensity_text"])
        in_cells = {scale_name(after[1]) for after in map(SCALE_AFTER.search, texts) if after}
        found = sorted({*found, *in_cells})
    if len(found) > 1:
        notes.append(Message("The file mixes the intensity scales {scales}.", scales=all_of(found)))
    stated = scale_name(options.scale.strip())
    if stated and found and found != [stated]:
        notes.append(
            Message(
                "Intensities on {scales} are read as {stated}, unconverted.",
                scales=all_of(found),
                stated=stated,
            )
        )
    return (stated,) if stated else tuple(found)
