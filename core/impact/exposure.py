"""The buildings of an area, by place and type, with their occupants and their value."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ..formats.account import close_account
from ..formats.columns import ColumnError, listed
from ..formats.ledger import record_use, unused_option
from ..formats.positions import read_positions
from ..formats.recognise import Input
from ..formats.sites import SiteList, spread_over_shapes
from ..geography.sites import Sites
from ..settings import controls
from ..settings.reading import ReadOptions
from ..support.alerts import MOST_LEFT_OUT, alert_texts, without_alerts
from ..support.arrays import Array, FloatArray
from ..support.errors import InputError
from ..support.messages import Message, count, sentences, some
from ..support.numerals import MISSING
from .stock.contents import people_columns, read_people, read_value, value_columns
from .stock.counts import NO_TYPE, Counts, read_counts_by_type, unmapped_remedy
from .stock.rows import Rows
from .stock.schemes import AS_GIVEN, could_be_pager, is_model_made, meanings_of
from .stock.tables import exposure_table, has_positions, placed_in
from .stock.type_table import TypeTable, UnmappedTypes, shares_in_words
from .stock.type_table import parse_shares as parse_shares  # released under this name

_MOST_NAMED_ZONES = 2000
_FEW_TYPES = 8  # so many are named one by one
_LARGER_UNIT = re.compile(r"(?i)provinc\w*|regione?|state|county|departa?e?mento?|prefecture")


@dataclass(frozen=True, eq=False)
class Exposure:
    """Buildings by place. What the file does not give is None.

    Attributes:
        name: That of the file.
        places: One for each row that is used.
        buildings: By place and vulnerability class.
        occupants: The people who live at each place.
        zones: The name of each place's zone.
        warnings: What may be wrong with the buildings.
        alerts: Those of the warnings that a sheet prints at its top.
        types: The types of building, with their shares of the classes.
        counts: A sparse matrix of the buildings by place and type.
        by_night: The people who are indoors at each place by night.
        by_day: The same by day.
        value: What it would cost to replace each place's buildings, in the `currency`.
        assumptions: What the figures rest on, for the sheet.
        load: For each type, how many people one of its buildings holds, as against the others.
        is_rough: Whether the buildings are guessed from the people.
    """

    name: str
    places: SiteList
    buildings: FloatArray
    occupants: FloatArray | None = None
    zones: Array | None = None
    warnings: tuple[str, ...] = ()
    alerts: tuple[str, ...] = ()
    types: TypeTable | None = None
    counts: Any = None
    by_night: FloatArray | None = None
    by_day: FloatArray | None = None
    value: FloatArray | None = None
    currency: str = ""
    assumptions: tuple[str, ...] = ()
    load: FloatArray | None = None
    is_rough: bool = False

    def __post_init__(self) -> None:
        if self.types is None:  # the classes are then the types
            object.__setattr__(self, "types", TypeTable.of(list("ABCDEF")))
            object.__setattr__(self, "counts", sparse.csr_matrix(self.buildings))
            object.__setattr__(self, "by_night", self.occupants)

    def by_type(self, totals: FloatArray) -> sparse.csr_matrix:
        """Return each place's total of something, shared among its types by their buildings."""
        weights = self.counts if self.load is None else self.counts @ sparse.diags(self.load)
        whole = np.maximum(np.asarray(weights.sum(axis=1))[:, 0], 1e-300)
        return sparse.csr_matrix(sparse.diags(totals / whole) @ weights)

    @property
    def amounts(self) -> FloatArray:
        """By place, the buildings of each class and then the occupants of each class."""
        people = np.zeros(len(self.buildings)) if self.occupants is None else self.occupants
        return np.hstack([self.buildings, self.by_type(people) @ self.type_table.shares])

    @property
    def type_table(self) -> TypeTable:
        """The `types`, which every exposure has once it is made."""
        return self.types or TypeTable.of([])

    @property
    def buildings_by_type(self) -> FloatArray:
        """The buildings of each type, at all the places."""
        return np.asarray(self.counts.sum(axis=0))[0]

    @property
    def totals(self) -> dict[str, float]:
        """The sums of all that it gives, by the names of their roles."""
        every = {
            "buildings": self.buildings,
            "occupants": self.occupants,
            "occupants_night": self.by_night,
            "occupants_day": self.by_day,
            "value": self.value,
        }
        return {name: round(float(n.sum()), 6) for name, n in every.items() if n is not None}


def _with_buildings(names: Sequence[str], buildings: FloatArray, chosen: Any) -> Message:
    """Return the chosen types with their buildings, the most numerous first."""
    order = [n for n in np.argsort(-buildings, kind="stable") if chosen[n]]
    listed = (
        Message('"{type}" ({buildings})', type=names[n], buildings=count(buildings[n], "building"))
        for n in order
    )
    return some(listed, 12)


def _without_classes(rows: Rows, counts: Counts, types: TypeTable, buildings: FloatArray) -> None:
    """Stop for the types that have no class, or else set their rows aside."""
    is_unmapped = ~types.is_mapped & (buildings > 0)
    has_any = counts.matrix @ is_unmapped.astype(float) > 0
    listed = _with_buildings(types.names, buildings, is_unmapped)
    if rows.skips and not has_any.all():
        rows.is_bad |= has_any
        rows.warnings.append(Message("Not counted, as they have no class: {types}.", types=listed))
        return
    first = int(np.argmax(has_any))
    text = types.names[np.argmax(counts.matrix[first].toarray()[0] * is_unmapped)]
    cause = sentences(
        Message('the class "{text}" is not known.', text=text),
        Message("The types with no class are {types}.", types=listed),
    )
    error = UnmappedTypes(cause, unmapped_remedy())
    error.table = types
    error.buildings = buildings
    raise error.at(rows.table.where(first))


def _classes(rows: Rows, counts: Counts, given: TypeTable | None, usual: Any) -> TypeTable:
    """Return the classes of each type, and record what they rest on."""
    types = TypeTable.of(counts.types, given)
    buildings = counts.matrix.T @ (~rows.is_bad).astype(float)
    is_unmapped = ~types.is_mapped & (buildings > 0)
    if is_unmapped.any() and usual is None:
        _without_classes(rows, counts, types, buildings)
    elif is_unmapped.any():
        assumed = Message(
            "For {buildings} with no known class, the shares {shares} are assumed.",
            buildings=count(buildings[is_unmapped].sum(), "building"),
            shares=shares_in_words(usual),
        )
        rows.assumptions.append(assumed)
        if (is_named := is_unmapped & [name != NO_TYPE for name in types.names]).any():
            listed = _with_buildings(types.names, buildings, is_named)
            rows.warnings.append(Message("The types with no class are {types}.", types=listed))
    elif usual is not None:
        rows.warnings += alert_texts([unused_option(controls.SHARES)])
    _describe(rows, types, buildings)
    return types if usual is None else types.filled(usual)


def _describe(rows: Rows, types: TypeTable, buildings: FloatArray) -> None:
    """Record how the types that are not plain classes got theirs."""
    is_made = np.array(list(map(is_model_made, types.sources)))
    is_mapped = types.is_mapped & [source != AS_GIVEN for source in types.sources]
    meanings = meanings_of(types.names)
    is_vague = is_made & [bool(meaning and meaning.is_vague) for meaning in meanings]
    if buildings[is_vague].any():
        listed = _with_buildings(types.names, buildings, is_vague)
        warning = Message("A wide spread of classes is assumed for {types}.", types=listed)
        rows.warnings.append(warning)
    if could_be_pager(types.names):
        warning = Message(
            "{types} are read as subclasses of EMS-98. If they are PAGER's types, give their "
            "classes ({control}).",
            types=some(types.names),
            control=controls.TYPES,
        )
        rows.warnings.append(warning)
    if not buildings[is_mapped].any():
        return
    names = [name for name, is_own in zip(types.names, is_mapped) if is_own]
    if len(names) <= _FEW_TYPES and (types.shares[is_mapped].max(axis=1) == 1).all():
        classes = (f"{n} = {'ABCDEF'[s.argmax()]}" for n, s in zip(names, types.shares[is_mapped]))
        rows.assumptions.append(
            Message("The classes taken are {types}.", types=some(classes, _FEW_TYPES))
        )
    else:
        mixed = buildings[is_mapped] @ types.shares[is_mapped] / buildings[is_mapped].sum()
        about = {"types": count(len(names), "type"), "shares": shares_in_words(mixed)}
        rows.assumptions.append(Message("The classes of {types} come to {shares}.", **about))


def _zone_columns(rows: Rows, joined_by: str) -> list[str]:
    """Return the column of the zones and then any of larger units, which tell namesakes apart."""
    columns = rows.columns
    table = rows.table
    levels = sorted((n for n in table.columns if re.fullmatch(r"(?i)name_[1-5]", n)), reverse=True)
    levels = [name for name in levels if len(table.distinct(name).texts) <= _MOST_NAMED_ZONES]
    zone = columns.find("zone")
    if zone is None and not columns.is_unwanted("zone"):
        zone = next(iter(levels), joined_by)
    if not zone:
        return []
    columns.found["zone"] = zone
    larger = [name for name in levels if name < zone] + [
        *filter(_LARGER_UNIT.fullmatch, rows.unused)
    ]
    return [zone, *(name for name in larger[:1] if name != zone)]


def _zone_names(rows: Rows, names: list[str]) -> Array | None:
    if not names:
        return None
    zones = rows.table.text(names[0])
    for larger in names[1:]:
        units = rows.table.text(larger)
        pairs = set(zip(zones, units))
        known, repeats = np.unique([zone for zone, _ in pairs], return_counts=True)
        is_shared = np.isin(zones, list(set(known[repeats > 1]) - set(MISSING)))
        zones = np.where(is_shared, zones + " (" + units + ")", zones)
        rows.columns.also_use("zone", *[larger] * bool(is_shared.any()))
    return zones


def _no_positions(rows: Rows, given: TypeTable | None, usual: FloatArray | None) -> InputError:
    """Return the error for a table with no coordinates, which names all that it lacks at once."""
    try:
        people_columns(rows)
        _classes(rows, read_counts_by_type(rows, given, usual is not None), given, usual)
        also = ""
    except InputError as error:
        also = error.message
    cause = Message("{name} has no coordinates.", name=rows.table.name)
    remedy = Message(
        "Give its districts as a layer that has their names or codes ({zones}), or name its "
        "columns of coordinates ({columns}) among {names}.",
        names=listed(rows.table.columns),
        zones=controls.ZONES,
        columns=controls.SITE_COLUMNS,
    )
    return ColumnError(cause, sentences(remedy, also), table=rows.table)


def read_exposure(
    source: Input,
    shares: str = "",
    options: ReadOptions | None = None,
    types: TypeTable | None = None,
    districts: Input | None = None,
) -> Exposure:
    """Read buildings from a table, a layer or an OpenQuake exposure model.

    Args:
        source: The file, or the table of a layer.
        shares: Those of the classes, such as "A=0.3; B=0.7", for buildings that have none.
        options: Which column is which, and whether bad rows are set aside.
        types: The user's own classes for some types, which win over Isoseist's.
        districts: Polygons or points by name or code, for a census that has no coordinates.

    Raises:
        InputError: If a type has no class, or a column that could change a total is in doubt.
    """
    options = options or ReadOptions()
    usual = parse_shares(shares)
    table = exposure_table(source, options)
    joined_by = ""
    if not len(table):
        raise InputError("{name} has no buildings.", "Check the file.", name=table.name)
    if not has_positions(table, options):
        if districts is None:
            raise _no_positions(Rows(table, options), types, usual)
        table, joined_by = placed_in(table, districts)
    rows = Rows(table, options)
    columns = rows.columns
    lat, lon, _ = read_positions(table, *columns.site_position(), options.skip_bad_rows)
    remedy = Message("Fill in lat and lon.")
    if joined_by:
        remedy = Message('Make its "{column}" match exactly one district.', column=joined_by)
        columns.also_use("lat", joined_by)
    rows.refuse(np.isnan(lat), Message("it has no position."), remedy)
    zones = _zone_names(rows, _zone_columns(rows, joined_by))
    of_people = people_columns(rows)
    of_value = value_columns(rows)
    counts = read_counts_by_type(rows, types, usual is not None)
    types = _classes(rows, counts, types, usual)
    buildings = counts.matrix @ types.shares
    people = read_people(rows, of_people, buildings.any(axis=1))
    value, currency = read_value(rows, of_value, buildings.any(axis=1))

    kept = ~rows.is_bad
    if not buildings[kept].any():
        raise InputError("{name} has no buildings.", "Check the file.", name=table.name)
    cells = table.as_text()
    sites = Sites(lat[kept], lon[kept], cells[kept])
    spread, on_shapes = spread_over_shapes(table.rows(kept), sites)
    account = [*on_shapes, *columns.notes, *close_account(columns, {"lat": np.isnan(lat)})]
    record_use(options, "columns")
    warnings, alerts = _warnings(rows, counts, alert_texts(account))
    taken = controls.columns_taken(table.name, columns.taken)
    notes = (*table.notes, *rows.notes, *rows.assumptions, taken, *without_alerts(account))

    def of_kept(values: Array | None) -> Array | None:
        return None if values is None else values[kept]

    return Exposure(
        table.name,
        SiteList(sites, cells, notes, spread=spread),
        buildings[kept],
        of_kept(people.residents),
        of_kept(zones),
        warnings,
        alerts,
        types,
        counts.matrix[np.flatnonzero(kept)],
        of_kept(people.night),
        of_kept(people.day),
        of_kept(value),
        currency,
        tuple(rows.assumptions),
    )


def _warnings(
    rows: Rows, counts: Counts, alerts: list[str]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return all the warnings, and those among them that are alerts."""
    table = rows.table
    warnings = list(rows.warnings)
    if rows.is_bad.any():
        set_aside = Message(
            "{name}: {rows} with {buildings} set aside and not counted: {lines}.",
            name=table.name,
            rows=count(rows.is_bad.sum(), "row"),
            buildings=count(counts.matrix[np.flatnonzero(rows.is_bad)].sum(), "building"),
            lines=table.named_lines(rows.is_bad),
        )
        (alerts if rows.is_bad.mean() > MOST_LEFT_OUT else warnings).insert(0, set_aside)
    if "synthetic" in table.name.lower():
        warnings.append(Message("The buildings are synthetic: do not plan with these figures."))
    return (*alerts, *warnings), tuple(alerts)
