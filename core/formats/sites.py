"""Sites from a table: a position, and any other columns to carry through."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..geography import gazetteer
from ..geography.areas import Spread, is_broken
from ..geography.sites import Sites
from ..observations import lines_named
from ..settings import controls
from ..settings.reading import ReadOptions
from ..support.alerts import MOST_LEFT_OUT, alert
from ..support.arrays import FloatArray
from ..support.errors import InputError
from ..support.files import write_csv
from ..support.messages import Message, count, some
from .account import close_account
from .choose import choose_table
from .columns import Columns
from .counts import decimal_of, read_counts
from .ledger import record_use
from .optional_cells import optional_cells, unread_note
from .positions import read_positions
from .recognise import Input, read_tables
from .table import Table
from .versioned import check_texts

SPREAD_FILE = "areas.csv"
_FOOTPRINT_DEGREES = 0.002


@dataclass(frozen=True, eq=False)
class SiteList:
    """`rows` is the whole input, and `sites` those rows of it that have a position.

    `spread` is there if some are polygons. `residents` are those of a population raster.
    """

    sites: Sites
    rows: pd.DataFrame
    notes: tuple[str, ...] = ()
    credit: str = ""
    spread: Spread | None = None
    residents: Sites | None = None

    @property
    def points(self) -> Sites:
        """Where a figure is worked out, before it is `averaged`."""
        return self.sites if self.spread is None else self.spread.points(self.sites)

    def averaged(self, values: FloatArray) -> FloatArray:
        return values if self.spread is None else self.spread.mean(values)

    def write_spread(self, folder: Path) -> None:
        if self.spread is not None:
            write_csv(folder / SPREAD_FILE, pd.DataFrame(vars(self.spread)))

    def description(self) -> dict[str, Any]:
        """What `written_sites` needs to know."""
        return {"credit": self.credit, "columns": list(self.rows), "roles": self.sites.roles}

    def with_columns(self, added: pd.DataFrame) -> pd.DataFrame:
        """The input's rows in order, followed by `added`, which has one row for each site."""
        return append_columns(self.rows, added.set_index(self.sites.table.index))


def append_columns(rows: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    """Join by index. An input column that has the name of an added one gets "_input" after it."""
    taken = {name.lower() for name in added.columns}
    renamed = {}
    for name in rows.columns:
        if name.lower() in taken:
            renamed[name] = name + "_input"
            while renamed[name] in rows.columns:
                renamed[name] += "_input"
    whole = [name for name in added.columns if pd.api.types.is_integer_dtype(added[name])]
    return rows.rename(columns=renamed).join(added.astype(dict.fromkeys(whole, "Int64")))


def read_sites(source: Input, options: ReadOptions | None = None) -> SiteList:
    """Read the places at which a forecast is wanted. All their columns are kept for the output.

    Args:
        source: A file, or the table of a map layer. It may hold points, lines or polygons.
        options: The choice of columns, and other ways of reading.

    Raises:
        InputError: If the file cannot be read, or no site has coordinates.
    """
    options = options or ReadOptions()
    table = choose_table(read_tables(source, options, keep_text=True), "sites", options)
    columns = Columns(table, options.columns)

    lat, lon, _ = read_positions(table, *columns.site_position(), options.skip_bad_rows)
    located = ~np.isnan(lat)
    if not located.any():
        raise InputError(
            "{name} has no site with coordinates.", "Fill in lat and lon.", name=table.name
        )
    columns.find("place", "own_name", "place")
    optional_cells(columns, "population", str, columns.notes)
    rows = table.as_text()
    decimal = None
    if people := columns.found.get("population"):
        decimal = decimal_of(columns, people)
        if (is_unread := np.isinf(read_counts(columns, people))).any():
            columns.notes.append(unread_note(table, people, is_unread))
    notes = (*table.notes, *columns.remarks())
    sites = Sites(lat[located], lon[located], rows[located], columns.found, decimal)
    spread, on_shapes = spread_over_shapes(table.rows(located), sites)
    notes += on_shapes
    if not located.all():
        left_out = Message(
            "{name}: {sites} with no coordinates got no forecast: {lines}.",
            name=table.name,
            sites=count((~located).sum(), "site"),
            lines=lines_named(table.unit, some(table.lines[~located])),
        )
        notes += (alert(left_out) if (~located).mean() > MOST_LEFT_OUT else left_out,)
    lacking = {"lat": ~located, "population": located.copy()}
    lacking["population"][located] = np.isnan(sites.population)
    notes += (controls.columns_taken(table.name, columns.taken), *close_account(columns, lacking))
    record_use(options, "columns")
    return SiteList(sites, rows, notes, spread=spread)


def _is_footprint(polygons: Any) -> bool:
    """Whether a shape is so small, like one building, that its centre can stand for it."""
    corners = [corner[:2] for rings in polygons for ring in rings[:1] for corner in ring]
    return all(max(axis) - min(axis) < _FOOTPRINT_DEGREES for axis in zip(*corners))


def spread_over_shapes(table: Table, sites: Sites) -> tuple[Spread | None, tuple[str, ...]]:
    """For a table with a row for each site; with notes on what is done with its shapes."""
    polygons = {}
    has_lines = False
    for row, shape in enumerate(map(table.shape_of, range(len(table))) if table.shape_of else ()):
        has_lines |= bool(shape and shape.lines)
        if shape and shape.polygons and not _is_footprint(shape.polygons):
            polygons[row] = shape.polygons
    notes = [Message("{name}: each line is taken at its centre.", name=table.name)] * has_lines
    if broken := [row for row, own in polygons.items() if is_broken(own)]:
        crossed = Message(
            "{name}: the outline crosses itself in {lines}. All that it encloses is used.",
            name=table.name,
            lines=table.named_lines(broken),
        )
        notes.append(alert(crossed))
    if not polygons:
        return None, tuple(notes)
    notes.append(Message("{name}: each polygon gets the mean over its area.", name=table.name))
    return Spread.of(sites, polygons), tuple(notes)


def check_description(credit: Any, columns: Any, roles: Any) -> None:
    """Of what `SiteList.description` stored."""
    if not (isinstance(columns, list) and isinstance(roles, dict)):
        raise TypeError
    check_texts(credit, *columns, *roles.values())


def written_sites(
    path: Path, credit: str, columns: list[str], roles: dict[str, str]
) -> tuple[SiteList, Table]:
    """The sites of a result's `sites.csv` as they were given, and the whole table."""
    table = read_tables(path, ReadOptions(), keep_text=True)[0]
    credit = gazetteer.CREDIT if credit == gazetteer.CREDIT else credit
    if not len(table):
        return SiteList(Sites([], []), pd.DataFrame({"lat": [], "lon": []}), credit=credit), table
    if not 2 <= len(set(columns)) == len(columns) <= len(table.columns):
        raise InputError(
            "{path} no longer has the columns that it was written with.",
            "Make the result again.",
            path=path,
        )
    own = {role: name for role, name in roles.items() if role != "part_of"}
    cells = table.cells.iloc[:, : len(columns)].set_axis(columns, axis=1)
    sites = read_sites(replace(table, cells=cells, roles=own), ReadOptions(skip_bad_rows=True))
    if credit == gazetteer.CREDIT:
        sites = replace(sites, sites=gazetteer.localised(sites.sites))
    spread = _written_spread(path.with_name(SPREAD_FILE), len(sites.sites))
    return replace(sites, credit=credit, notes=(), spread=spread), table


def _written_spread(path: Path, sites: int) -> Spread | None:
    """None for a file of that name that is not the one written with these sites."""
    with suppress(OSError, ValueError, TypeError):
        stored = pd.read_csv(path, dtype={"site": int, "lat": float, "lon": float})
        spread = Spread(**{name: stored[name].to_numpy() for name in stored})
        if np.array_equal(np.unique(spread.site), np.arange(sites)):
            return spread
    return None
