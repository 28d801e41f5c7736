"""From a file to its tables, by what is in it rather than by its name."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Union

from ..settings.reading import ReadOptions
from ..support.errors import InputError
from ..support.messages import Message
from .agencies import dyfi, emsc, geojson, ndk, nordic, quakeml, ruptures, shakemap, zmap
from .agencies.openquake_stations import as_station_table
from .containers import ods, xlsx
from .containers.archive import Archive, gunzip
from .containers.delimited import read_delimited
from .containers.markup import parse_json, parse_xml
from .content import decode, no_earthquakes, read_bytes, stated_encoding
from .ledger import record_use
from .table import Table

Input = Union[str, Path, Table, list[Table]]

# A format is a test of the content and a reader. The first whose test passes is used.
_WORKBOOKS = ((xlsx.is_xlsx, xlsx.read_xlsx), (ods.is_ods, ods.read_ods))
_XML = (
    (quakeml.is_quakeml, quakeml.read_quakeml),
    (shakemap.is_shakemap_xml, shakemap.read_shakemap_xml),
    (ruptures.is_openquake, ruptures.read_openquake),
)
_JSON = (
    (ruptures.is_rupture_json, ruptures.read_rupture_json),
    (shakemap.is_station_list, shakemap.read_station_list),
)
_TEXT = (
    (dyfi.is_dyfi, dyfi.read_dyfi),
    (emsc.is_emsc, emsc.read_emsc),
    (ndk.is_ndk, ndk.read_ndk),
    (nordic.is_nordic, nordic.read_nordic),
)


def read_tables(source: Input, options: ReadOptions, keep_text: bool = False) -> list[Table]:
    """The tables in a file. A table that was made from a map layer passes through."""
    record_use(options, "skip_bad_rows")
    if isinstance(source, (Table, list)):
        return source if isinstance(source, list) else [source]
    path = Path(source)
    tables = tables_in(read_bytes(path), path.name, options, keep_text)
    return [replace(table, folder=path.parent) for table in tables]


def tables_in(
    data: bytes, name: str, options: ReadOptions | None = None, keep_text: bool = False
) -> list[Table]:
    """Return the tables in the content of a file, or of a reply. Messages call it `name`."""
    options = options or ReadOptions()
    if data.startswith(b"\x1f\x8b"):
        data = gunzip(data, name)
    if data.startswith(b"PK\x03\x04"):
        tables = _zipped(Archive(data, name), options, keep_text)
    else:
        tables = _unzipped(data, name, options, keep_text)
    if not tables:
        raise InputError("{name} holds no table.", "Check that it is the right file.", name=name)
    if not keep_text:  # which is asked for sites, and any station is a site
        tables = list(map(as_station_table, tables))
    return tables


def _zipped(archive: Archive, options: ReadOptions, keep_text: bool) -> list[Table]:
    for is_it, read in _WORKBOOKS:
        if is_it(archive):
            sheets = read(archive)
            shown = [each for each in sheets if not each.is_hidden or each.title == options.sheet]
            notes = tuple(
                Message("{name} is hidden, and is not read.", name=each.name)
                for each in sheets
                if each not in shown and each.rows
            )
            tables = [each.table(options.chosen_names) for each in shown]
            return [replace(table, notes=table.notes + notes) for table in tables]
    tables = []
    failures = []
    for member in archive.members:
        if member.lower().endswith(".shp"):
            raise InputError(
                "{name} holds a shapefile.", "Unzip it and give the .shp.", name=archive.name
            )
        if not member.startswith("__MACOSX") and not Path(member).name.startswith("."):
            try:
                name = Message('{name}, file "{member}"', name=archive.name, member=member)
                tables += _unzipped(archive.read(member), name, options, keep_text)
            except InputError as error:
                failures.append(error)
    if failures and not tables:
        raise failures[0]
    notes = tuple(Message("Not read: {error}", error=error.message) for error in failures[:5])
    return [replace(t, notes=t.notes + notes) for t in emsc.joined(tables, archive.name)]


def _unzipped(data: bytes, name: str, options: ReadOptions, keep_text: bool) -> list[Table]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "{name} is an old or locked Excel workbook.", "Save it as xlsx or CSV.", name=name
        )
    text, notes = decode(data, name, options.encoding)
    first = text[:1000].lstrip()[:1]
    if first == "<":
        return _xml(data, name)
    record_use(options, *["encoding"] * (not stated_encoding(data)))
    if first == "{" or re.match(r"\s*\[\s*[{\]]", text[:1000]):
        tables = _json(text, name)
    elif ruptures.is_fault_text(text):
        tables = ruptures.read_fault_text(text, name, options.event_columns)
    else:
        tables = _text(text, name, options, keep_text)
    return [replace(table, notes=notes + table.notes) for table in tables]


def _text(text: str, name: str, options: ReadOptions, keep_text: bool) -> list[Table]:
    for is_it, read in _TEXT:
        if is_it(text):
            return _in_utc(read(text, name))
    # ZMAP is known only by the order of its numbers, so the user's own choice of columns wins.
    is_chosen = any(chosen.lower().startswith("column ") for chosen in options.chosen_names)
    if not is_chosen and not keep_text and zmap.is_zmap(text):
        return _in_utc(zmap.read_zmap(text, name))
    return [read_delimited(text, name, options.chosen_names, keep_text)]


def _in_utc(tables: list[Table]) -> list[Table]:
    return [replace(table, is_utc=True) for table in tables]


@contextmanager
def _expected_form(name: str) -> Iterator[None]:
    """A file can be valid XML or JSON and still lack what its format promises."""
    try:
        yield
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(
            "{name} does not have the form of its format ({error}).",
            "Download or export it again.",
            name=name,
            error=error,
        ) from None


def _xml(data: bytes, name: str) -> list[Table]:
    document = parse_xml(data, name)
    for is_it, read in _XML:
        if is_it(document):
            with _expected_form(name):
                return _in_utc(read(document, name))
    raise InputError(
        "{name} is XML of a kind that Isoseist does not read (<{tag}>).",
        "Give QuakeML, a ShakeMap or OpenQuake file, or a table.",
        name=name,
        tag=document.children[0].tag,
    )


def _are_features(items: list[Any]) -> bool:
    return all(isinstance(item, dict) and item.get("type") == "Feature" for item in items)


def _json(text: str, name: str) -> list[Table]:
    content = parse_json(text, name)
    if isinstance(content, list):
        content = {"features" if _are_features(content) else "records": content}
    if content.get("type") == "Feature":
        content = {"features": [content]}
    if content.get("features") == []:  # as an event service answers a search that finds nothing
        raise no_earthquakes(name)
    if not content.get("features"):
        lists = [
            v
            for v in content.values()
            if isinstance(v, list) and v and all(isinstance(r, dict) for r in v)
        ]
        if len(lists) != 1:
            raise InputError(
                "{name} is JSON with neither features nor one list of records.",
                "Give GeoJSON, or a table.",
                name=name,
            )
        return [geojson.records_table(lists[0], name, "record")]
    with _expected_form(name):
        read = next((read for is_it, read in _JSON if is_it(content)), geojson.read_features)
        return read(content, name)
