"""How many buildings of each type the rows of a table hold.

A table either has a column of types, with perhaps one of counts, or a column for each type.
"""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...formats.columns import ColumnError, listed
from ...settings import controls
from ...support.arrays import FloatArray
from ...support.messages import Message
from ...support.numerals import MISSING
from .rows import Rows, words_of
from .schemes import meanings_of
from .type_table import NO_BUILDINGS, TypeTable

NO_TYPE = Message("(no type)")
_BUILDINGS = "(?:buildings?|bldgs?|bld|edifici(?:os)?|edificaciones|batiments?|gebaude|structures)"
_NUMBER = "(?:n|nb|nr|no|num|number|numero|nombre|count|cnt|total?|qty|anzahl)"
_COUNT_FORMS = (
    f"{_NUMBER}(?:of|di|de)?{_BUILDINGS}|{_BUILDINGS}{_NUMBER}|valuenumber"
    "|buildings|bldgs|edifici|edificios|batiments",
    "count|number|nb|cnt|total[e]?",
)
_STREET = re.compile(r"street|road|address|addr|\bvia\b|indirizzo|calle|direccion|\brue\b|strasse")
_TYPE_FORMS = (
    "(?:vuln(?:erabili(?:ty|ta|te|dad))?|ems(?:98)?)?clas+e?(?:di|de)?"
    "(?:vuln(?:erabili(?:ty|ta|te|dad))?|ems(?:98)?)?",
    "vuln(?:erabili(?:ty|ta|te|dad))?",
    "(?:gem)?taxonom[yi][ae]?(?:string)?",
    "(?:building|bldg|ems|pager|structural|construction)(?:class|type|typology)|t[iy]polog[yi][ae]?",
)
_TYPE_HINT = re.compile(r"type|tipo|materia|class|taxo|struct|strutt|estruct")
_CATEGORY = re.compile(r"[<>]? ?\d\d?(\s?[-–]\s?\d\d?|\+)?")  # such as a number of storeys
_CODE = re.compile(r"[A-Z]{1,3}\d?([-_][A-Z]{1,2})?")
_MOST_TYPES = 20_000
_SMALL_CODES = 10  # a column of whole numbers below this is more often a code than a count


class Counts(NamedTuple):
    """The `types`, and a sparse `matrix` of the buildings by row and type."""

    types: list[str]
    matrix: sparse.csr_matrix


def _known(names: list[str], given: TypeTable | None) -> list[bool]:
    return list(TypeTable.of(names, given).is_mapped)


def _count_column(rows: Rows) -> str | None:
    """Beside a street, a bare "number" is that of the house."""
    has_street = any(_STREET.search(words_of(name)) for name in rows.table.columns)
    if has_street and "buildings" not in rows.columns.chosen:
        bare = [
            name for name in rows.unused if re.fullmatch("number|n[or]?|numero", words_of(name))
        ]
        rows.columns.also_use("place", *bare)
        rows.notes += [Message('Beside a street, "{name}" is an address.', name=n) for n in bare]
    return rows.take("buildings", *_COUNT_FORMS)


def _holds_types(rows: Rows, name: str, given: TypeTable | None, least: float) -> bool:
    """Whether this share of a column's first rows, or more, are known types."""
    texts = rows.table.rows(slice(500)).text(name)
    filled = [text for text in texts if text.upper() not in MISSING]
    is_known = dict(zip(names := list(set(filled)), _known(names, given)))
    return bool(filled) and np.mean([is_known[text] for text in filled]) >= least


def _type_column(rows: Rows, given: TypeTable | None) -> str | None:
    if (column := rows.take("class", *_TYPE_FORMS)) or rows.columns.is_unwanted("class"):
        return column
    hinted = [name for name in rows.unused if _TYPE_HINT.search(words_of(name))]
    found = [name for name in hinted if _holds_types(rows, name, given, 0.5)]
    if len(found) > 1:
        raise rows.columns.ambiguity("class", found)
    if found:
        rows.columns.found["class"] = found[0]
    return next(iter(found), None)


def _totals(rows: Rows, column: str | None) -> FloatArray:
    """Return the buildings in each row. With no column for them, each row is one."""
    if column is not None:
        counts = rows.counts(column)
        empty = Message('"{column}" is empty.', column=column)
        rows.refuse(np.isnan(counts), empty, Message("Give a number of 0 or more."))
        return np.nan_to_num(counts)
    rows.assumptions.append(Message("With no column of buildings, each row is one building."))
    if not rows.columns.is_unwanted("buildings"):
        doubtful = list(filter(rows.could_count, rows.unused))
        numbers = [rows.samples[name] for name in doubtful]
        if any(each.max() >= _SMALL_CODES or (each % 1).any() for each in numbers):
            raise rows.doubt("buildings", doubtful)
        if doubtful:
            rows.warnings.append(rows.doubt("buildings", doubtful).message)
    return np.ones(len(rows.table))


def _by_row(rows: Rows, column: str | None, totals: FloatArray) -> Counts:
    codes = np.zeros(len(totals), int)
    texts = [""]
    if column is not None:
        codes, texts = rows.table.distinct(column)
    if len(texts) > _MOST_TYPES:
        raise rows.doubt("class", [str(column)])
    texts = [NO_TYPE if text.upper() in MISSING else text for text in texts]
    number = {name: n for n, name in enumerate(dict.fromkeys(texts))}
    codes = np.array([number[text] for text in texts])[codes]
    parts = totals, codes, np.arange(len(totals) + 1)
    return Counts(list(number), sparse.csr_matrix(parts, (len(totals), len(number))))


def _type_columns(rows: Rows, given: TypeTable | None, has_other_way: bool) -> list[str]:
    """Return the columns that each count one type, with those among them that no scheme knows."""
    ignored = given.ignored if given else frozenset()
    unused = [name for name in rows.unused if name not in ignored]
    numeric = [name for name in unused if name in rows.samples and not rows.is_coordinate(name)]
    # A survey's grades of damage, D0 to D5, are no subclasses of D.
    if any(re.fullmatch("(?i)d[0345]", name) for name in numeric):
        numeric = [name for name in numeric if not re.fullmatch(r"(?i)d\d", name)]
    stated = given.names if given else ()
    known = [
        name
        for name, meaning in zip(numeric, meanings_of(numeric))
        if name in stated
        or (meaning and (rows.could_count(name) or not rows.samples[name].any()))
        or (meaning and re.fullmatch("(?i)clas+e?.?[a-f]", name))
    ]
    others = [name for name in numeric if name not in known and rows.could_count(name)]
    if not known:
        are_categories = len(others) > 1 and all(map(_CATEGORY.fullmatch, others))
        return others if are_categories else []
    if len(known) == 1 and known[0] not in stated and (has_other_way or others):
        return []  # one lone letter is no table of classes
    places = [rows.table.columns.index(name) for name in known]
    beside = range(min(places) - 1, max(places) + 2)
    near = [n for n in others if rows.table.columns.index(n) in beside or _CODE.fullmatch(n)]
    return [name for name in numeric if name in known or name in near]


def _are_shares(sums: FloatArray) -> bool:
    filled = sums[sums > 0]
    return len(filled) > 0 and any((abs(filled / whole - 1) <= 0.021).all() for whole in (1, 100))


def _by_column(rows: Rows, names: list[str], total: str | None, has_shares: bool) -> Counts:
    cells = np.column_stack([np.nan_to_num(rows.counts(name)) for name in names])
    sums = cells.sum(axis=1)
    about: dict[str, Any] = {"file": rows.table.name, "columns": listed(names)}
    rows.columns.also_use("buildings", *names)
    if total is None:
        is_counted = (cells.max(axis=1) == sums).all() or (len(sums) == 1 and sums[0] > 2)
        if _are_shares(sums) and not is_counted and not rows.columns.is_unwanted("buildings"):
            raise ColumnError(
                "{file}: {columns} look like shares, but no column is known as their total.",
                "Name the column ({control}), or say that there is none ({none}).",
                control=rows.columns.control("buildings"),
                none=controls.columns(False, "buildings="),
                table=rows.table,
                **about,
            )
    else:
        totals = rows.counts(total)
        rest = np.nan_to_num(totals - sums)
        differs = np.abs(rest) > np.maximum(0.005 * sums, (cells % 1 == 0).all() or 0.02)
        if differs.any() and _are_shares(sums):
            rows.notes.append(Message('{columns} are shares of "{total}".', total=total, **about))
            cells *= (_totals(rows, total) / np.maximum(sums, 1e-300))[:, None]
            rest = np.where(sums > 0, 0, np.nan_to_num(totals))
            differs = rest > 0
        if differs.any() and (not has_shares or (rest[differs] < 0).any()):
            raise ColumnError(
                '{file}: {columns} do not add up to "{total}" in {lines}.',
                "Correct the table, or have the total ignored ({none}). Shares of the classes "
                "({shares}) would serve for buildings that only the total has.",
                total=total,
                lines=rows.table.named_lines(differs),
                none=controls.columns(False, "buildings="),
                shares=controls.SHARES,
                table=rows.table,
                **about,
            )
        if differs.any():
            names = [*names, NO_TYPE]
            cells = np.column_stack([cells, rest * differs])
    note = Message("Buildings by class are from {columns}; an empty cell is none.", **about)
    (rows.warnings if len(names) == 1 else rows.notes).append(note)
    return Counts(names, sparse.csr_matrix(cells))


def read_counts_by_type(rows: Rows, given: TypeTable | None, has_shares: bool) -> Counts:
    """Return the buildings of each row and type.

    Args:
        rows: The table, whose other columns already have their roles.
        given: The user's own types.
        has_shares: Whether the user has given shares of the classes for buildings with none.

    Raises:
        ColumnError: If a column could change a total, and its role is in doubt.
    """
    total = _count_column(rows)
    column = _type_column(rows, given)
    if column is None and not rows.columns.is_unwanted("class"):
        if names := _type_columns(rows, given, has_shares or total is not None):
            return _by_column(rows, names, total, has_shares)
        likely = [name for name in rows.unused if _holds_types(rows, name, given, 0.9)]
        if likely and has_shares:
            raise rows.doubt("class", likely)
    if column is None and not has_shares:
        raise ColumnError(
            "{name} has no vulnerability classes.",
            "Add a column of classes or types, or a column for each, or give their shares "
            "({control}). If one of {columns} holds the classes, name it ({option}).",
            name=rows.table.name,
            control=controls.SHARES,
            columns=listed(rows.unused),
            option=rows.columns.control("class"),
            table=rows.table,
        )
    return _by_row(rows, column, _totals(rows, total))


def unmapped_remedy() -> Message:
    """Return what to do about types that have no class."""
    return Message(
        "Give their classes in a table with the columns type and class ({types}), or give shares "
        'for them all ({shares}). For a column that counts no buildings, write "{none}" as its '
        "class.",
        types=controls.TYPES,
        shares=controls.SHARES,
        none=NO_BUILDINGS,
    )
