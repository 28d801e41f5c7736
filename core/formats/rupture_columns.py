"""What a table says of its earthquakes' ruptures beyond a strike and a length."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
import pandas as pd

from ..observations import lines_named
from ..ruptures.limits import checked
from ..ruptures.nodal_planes import checked_plane
from ..ruptures.plane import SHAPE, parse_planes
from ..ruptures.scaling import mechanism_of_rake
from ..support.errors import InputError
from ..support.messages import Message, some
from ..support.numerals import MISSING, parse_number
from .columns import Columns
from .kinds import SUBDUCTION_WORDS
from .optional_cells import optional_cells
from .shapes import planes_of, rupture_note, rupture_record

_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()
_MECHANISM_WORDS = {
    **SUBDUCTION_WORDS,
    "strike-slip": r"strike.?slip|dextral|sinistral|(right|left).?lateral|trascorrente|ss$",
    "normal": r"normal|dirett|n[mf]?$",
    "reverse": r"reverse|(blind.)?thrust|invers|rs?$|tf$",
}
_LINE = ["strike", "length_km", "rupture_lat", "rupture_lon"]


class Ruptures(NamedTuple):
    """`values` has a row for each of the table's, and `errors` says why a shape is no rupture."""

    values: pd.DataFrame
    notes: list[str]
    errors: dict[int, InputError]


def likeliest_number(text: str) -> float:
    """Return a number, or the first of "(likeliest, least, most)" as GEM's faults have them."""
    value = parse_number(text[1:].split(",")[0].strip(" )") if text[:1] == "(" else text)
    return np.nan if value in (-99, -999, -9999) else value


def _limited(field: str) -> Callable[[str], float]:
    return (
        lambda text: np.nan if np.isnan(value := likeliest_number(text)) else checked(field, value)
    )


def _azimuth(text: str) -> float:
    return (
        22.5 * _COMPASS.index(text.upper()) if text.upper() in _COMPASS else likeliest_number(text)
    )


def parse_mechanism(text: str) -> str | None:
    """Of an oblique one, such as "Dextral-Normal", the part that is named first."""
    if text.upper() in (*MISSING, "ALL", "U", "UNKNOWN"):
        return None
    for mechanism, words in _MECHANISM_WORDS.items():
        if re.match(words, text.lower()):
            return mechanism
    raise InputError()


def _of_rake(text: str) -> str | None:
    return None if np.isnan(rake := likeliest_number(text)) else mechanism_of_rake(rake)


def with_ruptures(
    values: pd.DataFrame, columns: Columns, read: Callable[[Path], pd.DataFrame]
) -> Ruptures:
    """Add to the `values` of each row. `read` gives the events of a rupture file."""
    notes: list[str] = []
    values = values.copy()
    for field in ("dip", "top_km", "bottom_km"):
        if (cells := optional_cells(columns, field, _limited(field), notes)) is not None:
            values[field] = cells.astype(float)
    for role, parse in (("mechanism", parse_mechanism), ("rake", _of_rake)):
        if (cells := optional_cells(columns, role, parse, notes)) is not None:
            _fill(values, "mechanism", cells)
    if "nodal_plane" in columns.table.columns:
        codes, planes = columns.table.parsed("nodal_plane", _nodal_plane)
        values["nodal_plane"] = np.array([text for text, _ in planes], dtype=object)[codes]
        _fill(values, "mechanism", np.array([kind for _, kind in planes], dtype=object)[codes])
        columns.also_use("rupture", "nodal_plane")
    if "planes" in columns.table.columns:
        codes, texts = columns.table.parsed("planes", _checked_planes)
        values["planes"] = np.array(texts, dtype=object)[codes]
        columns.also_use("rupture", *["planes"] * any(texts))
    if column := columns.find("rupture"):
        _add_files(values, columns, column, read, notes)
    errors = _add_shapes(values, columns, notes) if columns.of_events else {}
    _drop_idle_depths(values, columns, notes)
    return Ruptures(values, notes, errors)


def _nodal_plane(text: str) -> tuple[str | None, str | None]:
    """Return a cell's strike, dip and rake as plain text, and the mechanism that they give."""
    if text.upper() in MISSING:
        return None, None
    plane = checked_plane(text)
    return " ".join(f"{angle:g}" for angle in plane), mechanism_of_rake(plane[2])


def _checked_planes(text: str) -> str | None:
    """A column of the user's may have the same name."""
    return text if text.startswith("[{") and parse_planes(text) else None


def _fill(values: pd.DataFrame, column: str, cells: Any) -> None:
    values[column] = (
        np.where(values[column].isna(), cells, values[column]) if column in values else cells
    )


def _add_files(
    values: pd.DataFrame,
    columns: Columns,
    column: str,
    read: Callable[[Path], pd.DataFrame],
    notes: list[str],
) -> None:
    table = columns.table
    others = []

    def rupture_in(text: str) -> dict[str, Any]:
        path = (table.folder or Path()) / text.replace("\\", "/")
        if not re.search(r"\.[A-Za-z]\w{1,6}$", text):
            others.extend([f'"{text}"'] * (text.upper() not in MISSING))
            return {}
        try:
            events = read(path)
            if len(events) != 1:
                raise InputError(
                    "It holds {number:,} ruptures.", "Give a file of one.", number=len(events)
                )
        except InputError as error:
            raise error.at(f'"{text}"') from None
        event = events.iloc[0]
        planes = parse_planes(event["planes"])
        shape = {name: event[name] for name in (*SHAPE, "mechanism") if event[name] != ""}
        return {**shape, **(rupture_record(planes, has_epicentre=True) if planes else {})}

    codes, records = table.parsed(column, rupture_in)
    found = pd.DataFrame(records).iloc[codes]
    has_line = (
        values["strike"].notna().to_numpy() if "strike" in values else np.zeros(len(values), bool)
    )
    for name in found:
        cells = found[name].to_numpy()
        _fill(values, name, np.where(has_line, np.nan, cells) if name in _LINE else cells)
    if others:
        notes.append(
            Message(
                '{name}: in "{column}", these name no file and are not used: {cells}.',
                name=table.name,
                column=column,
                cells=some(others, 3),
            )
        )


def _add_shapes(values: pd.DataFrame, columns: Columns, notes: list[str]) -> dict[int, InputError]:
    """A feature's own shape outranks its columns, unless the user has chosen those."""
    table = columns.table
    if table.shape_of is None or columns.fixed("strike") != [
        c for c in [table.roles.get("strike")] if c
    ]:
        return {}
    about = values.reindex(columns=["strike", "top_km", "bottom_km", "dip"]).astype(float)
    azimuths = optional_cells(columns, "dip_direction", _azimuth, notes)
    azimuths = np.full(len(table), np.nan) if azimuths is None else azimuths.astype(float)
    if "strike" not in table.roles:  # then it is a column's, not that of a line's two ends
        azimuths = np.where(np.isnan(azimuths), about["strike"] + 90, azimuths)
    has_epicentre = columns.found["event_lat"] != table.roles.get("event_lat")
    records = {}
    errors = {}
    for row, depths_km in enumerate(zip(about["top_km"], about["bottom_km"])):
        try:
            if shape := table.shape_of(row):
                planes = planes_of(shape, azimuths[row], depths_km)
                records[row] = {
                    "rupture_lat": np.nan,
                    "rupture_lon": np.nan,
                    **rupture_record(planes, has_epicentre),
                }
                if all(plane.has_depths for plane in planes):  # which say it all
                    values.loc[row, values.columns.intersection(SHAPE)] = np.nan
                if len(table) == 1:
                    notes.append(rupture_note(table.name, planes))
        except InputError as error:
            errors[row] = error.at(table.where(row))
        except (ValueError, TypeError, IndexError):
            errors[row] = InputError("Its shape cannot be read.", "Draw it again.").at(
                table.where(row)
            )
    found = pd.DataFrame.from_dict(records, orient="index")
    for name in found:
        values.loc[found.index, name] = found[name]
    return errors


def _drop_idle_depths(values: pd.DataFrame, columns: Columns, notes: list[str]) -> None:
    """Without a rupture, a least and a greatest depth are the hypocentre's."""
    if not {"top_km", "bottom_km"} & set(values):
        return
    known = values.reindex(columns=["strike", "planes", "top_km", "bottom_km"])
    has_rupture = known[["strike", "planes"]].notna().any(axis=1)
    is_upside_down = has_rupture & (known["bottom_km"] <= known["top_km"].fillna(0))
    if is_upside_down.any():
        table = columns.table
        notes.append(
            Message(
                "{name}: the rupture's bottom is not below its top, and neither is used, in "
                "{lines}.",
                name=table.name,
                lines=lines_named(table.unit, some(table.lines[is_upside_down])),
            )
        )
    values.loc[~has_rupture | is_upside_down, ["top_km", "bottom_km"]] = np.nan
