"""ShakeMap's grid.xml and uncertainty.xml, which give values at the points of a lattice."""

from __future__ import annotations

import io
from dataclasses import astuple
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...geography.geodesy import unwrap
from ...geography.grid import Grid
from ...support.arrays import FloatArray
from ...support.errors import InputError
from ...support.messages import Message, joined
from ..containers.archive import Archive, gunzip
from ..containers.markup import Element, stream_xml
from ..table import Table
from .shakemap import origin_record

_ROOT = "shakemap_grid"
_FETCH_AGAIN = Message("Download or export it again.")


class GridField(NamedTuple):
    """One field of such a file.

    Attributes:
        grid: The cells that have the file's points at their centres.
        values: By row from the north, and by column from the west.
        origin: A table with one row, for the earthquake.
        about: The attributes of the outermost element, such as `shakemap_originator`.
    """

    grid: Grid
    values: FloatArray
    origin: Table
    about: dict[str, str]


def is_grid_file(start: bytes) -> bool:
    """Whether a file that starts with these bytes is such a grid."""
    return f"<{_ROOT}".encode() in start


def _unpacked(data: bytes, name: str) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        return gunzip(data, name)
    if data.startswith(b"PK\x03\x04"):
        archive = Archive(data, name)
        members = [member for member in archive.members if member.lower().endswith(".xml")]
        return archive.read(members[0]) if len(members) == 1 else b""
    return data


def _lattice(specification: Element) -> Grid:
    """The stated spacings are rounded, so they are derived from the outermost points."""
    west, south, east, north = (
        float(specification.get(key)) for key in ("lon_min", "lat_min", "lon_max", "lat_max")
    )
    columns = int(specification.get("nlon"))
    rows = int(specification.get("nlat"))
    width = (east - west) % 360
    half_across = width / (columns - 1) / 2
    half_down = (north - south) / (rows - 1) / 2
    west = float(unwrap(west - half_across))
    east = west + width + 2 * half_across
    return Grid(west, south - half_down, east, north + half_down, columns, rows)


def _values(text: str, grid: Grid, positions: list[int], name: str) -> FloatArray:
    """Return the last of the columns at `positions`, after checking the longitude and latitude."""
    rows = pd.read_csv(io.StringIO(text), sep=r"\s+", header=None, usecols=positions, dtype=float)
    if len(rows) != grid.size:
        raise InputError(
            "{name} has {rows:,} points, and should have {size:,}.",
            _FETCH_AGAIN,
            name=name,
            rows=len(rows),
            size=grid.size,
        )
    lon, lat, values = (rows[column].to_numpy().reshape(grid.shape) for column in positions)
    is_placed = np.abs(unwrap(lon - grid.lons)) < grid.cell_width / 2
    is_placed &= np.abs(lat - grid.lats[:, None]) < grid.cell_height / 2
    if not (is_sound := is_placed & (values >= 0) & (values <= 12)).all():
        raise InputError(
            "{name}: point {number:,} is out of its place, or has no value from 0 to 12.",
            _FETCH_AGAIN,
            name=name,
            number=np.argmin(is_sound) + 1,
        )
    return values


def read_grid_field(data: bytes, name: str, field: str) -> GridField:
    """Read one field, "MMI" or "STDMMI", from the content of a file, which may be zipped.

    Raises:
        InputError: If it is no ShakeMap grid, is damaged, or lacks the field.
    """
    data = _unpacked(data, name)
    if not is_grid_file(data[:2000]):
        raise InputError(
            "{name} is not a ShakeMap grid.", "Give its grid.xml or uncertainty.xml.", name=name
        )
    elements: list[Element] = []
    texts: list[str] = []  # joined only at the end, since there are millions of numbers

    def start(tag: str, attributes: dict[str, str], line: int) -> None:
        elements.append(Element(tag, attributes, line))

    def text(content: str) -> None:
        if elements[-1].tag == "grid_data":
            texts.append(content)

    stream_xml(data, name, start, lambda _: None, text)
    root = Element("", children=elements)
    fields = {each.get("name").upper(): each.get("index") for each in root.all("grid_field")}
    if field not in fields:
        raise InputError(
            "{name} has no {field}, but only {fields}.",
            "The intensity, MMI, is in grid.xml, and its spread, STDMMI, in uncertainty.xml.",
            name=name,
            field=field,
            fields=joined(fields),
        )
    try:
        grid = _lattice(root.at("grid_specification"))
        positions = [int(fields[each]) - 1 for each in ("LON", "LAT", field)]
        values = _values("".join(texts), grid, positions, name)
    except InputError:
        raise
    except (KeyError, ValueError, ZeroDivisionError):
        raise InputError("{name} is a damaged ShakeMap grid.", _FETCH_AGAIN, name=name) from None
    about = root.at(_ROOT).attributes
    origin = Table.of_records(name, [origin_record(root.at("event"), about)], "line", is_utc=True)
    return GridField(grid, values, origin, about)


def read_spread(data: bytes, name: str, mean: GridField) -> GridField:
    """Read the standard deviation of the intensity `mean` from its uncertainty.xml."""
    spread = read_grid_field(data, name, "STDMMI")
    apart = np.abs(np.subtract(astuple(mean.grid), astuple(spread.grid))).max()
    is_same_event = mean.about.get("event_id") == spread.about.get("event_id")
    if not is_same_event or apart >= min(mean.grid.cell_height / 4, 1):
        raise InputError(
            "{uncertainty} is not of the same ShakeMap as {name}.",
            "Give the two files of one version of one map.",
            uncertainty=name,
            name=mean.origin.name,
        )
    return spread
