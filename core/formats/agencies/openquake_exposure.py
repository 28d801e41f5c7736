"""OpenQuake's exposure model: XML with its assets inline, or naming CSV files that hold them."""

from __future__ import annotations

import posixpath
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pandas as pd

from ...settings.reading import ReadOptions
from ...support.errors import InputError
from ...support.messages import Message
from ..containers.archive import Archive
from ..containers.delimited import read_delimited
from ..containers.markup import Element, stream_xml
from ..content import decode, read_bytes
from ..table import Table

_PARTS = ("structural", "nonstructural", "contents")  # interruption of business is no building


class _Model:
    """Gathers the assets as rows while the XML streams by, and the rest as flat elements."""

    def __init__(self, data: bytes, name: str) -> None:
        self.head = Element("")
        self.assets: list[dict[str, Any]] = []
        stream_xml(data, name, self._start, lambda _: None, self._text)

    def _start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if tag == "asset":
            self.assets.append({"line": line, "number": "1", **attributes})
        elif not self.assets:
            self.head.children.append(Element(tag, attributes, line))
        elif tag in ("location", "tags"):
            self.assets[-1].update(attributes)
        elif tag == "cost":
            self.assets[-1][attributes.get("type", "")] = attributes.get("value")
        elif tag == "occupancy":
            self.assets[-1][attributes.get("period", "")] = attributes.get("occupants")

    def _text(self, content: str) -> None:
        if not self.assets:
            self.head.children[-1].text += content


def _linked(model: _Model, name: str, read: Callable[[str], bytes], options: ReadOptions) -> Table:
    files = model.head.value("assets").split()
    if not files:
        raise InputError("{name} has no buildings.", "Check the file.", name=name)
    tables = [
        read_delimited(decode(read(file), file, options.encoding)[0], file, (), True)
        for file in files
    ]
    table = tables[0]
    if len(tables) > 1:
        cells = pd.concat([each.cells for each in tables], ignore_index=True)
        table = Table(name, cells, np.arange(1, len(cells) + 1), "record")
    fields = {each.get("input"): each.get("oq") for each in model.head.all("field")}
    fields = {
        own: usual
        for own, usual in fields.items()
        if usual not in table.columns and not usual.lower().startswith(("id_", "name_"))
    }
    note = Message("The assets of {name} are in {files}.", name=name, files=", ".join(files))
    return replace(table, cells=table.cells.rename(columns=fields), notes=(note,))


def _with_whole_values(table: Table, head: Element) -> Table:
    """Return it with each cost as that of all the buildings of a row, with its currency."""

    def column(name: str) -> str:
        return name if name in table.columns else f"value-{name}"

    def numbers(name: str) -> Any:
        if column(name) not in table.columns:
            raise InputError(
                'The costs of {name} need the column "{column}".',
                "Add it.",
                name=table.name,
                column=name,
            )
        return table.numbers(column(name))

    cells = table.cells.copy()
    units = {}
    for cost in head.all("costType"):
        name = cost.get("name")
        kind = cost.get("type")
        if name not in _PARTS or column(name) not in table.columns:
            continue
        units[column(name)] = cost.get("unit")
        if kind == "per_asset":
            cells[column(name)] = numbers(name) * numbers("number")
        elif kind == "per_area":
            is_each = head.at("area").get("type") == "per_asset"
            area = numbers("area") * (numbers("number") if is_each else 1)
            cells[column(name)] = numbers(name) * area
    if len(set(units.values())) > 1:
        raise InputError(
            "The costs of {name} are in several currencies.", "Give them in one.", name=table.name
        )
    return replace(table, cells=cells, units=units)


def _read(data: bytes, name: str, read: Callable[[str], bytes], options: ReadOptions) -> Table:
    model = _Model(data, name)
    if model.head.at("exposureModel").get("category").lower() == "population":
        raise InputError("{name} counts people, and no buildings.", "Give buildings.", name=name)
    if model.assets:
        return _with_whole_values(Table.of_records(name, model.assets, "line"), model.head)
    return _with_whole_values(_linked(model, name, read, options), model.head)


def is_exposure_model(start: bytes) -> bool:
    """Whether a file that starts with these bytes is such a model."""
    return b"exposureModel" in start[:4000] and b"<" in start[:100]


def exposure_model_in(path: Path, options: ReadOptions) -> Table | None:
    """Return the assets of a model, or of the one model in a zip; None for any other file."""
    data = read_bytes(path)
    if not data.startswith(b"PK\x03\x04"):
        if not is_exposure_model(data):
            return None
        return _read(data, path.name, lambda file: read_bytes(path.parent / file), options)
    archive = Archive(data, path.name)
    members = [each for each in archive.members if each.lower().endswith(".xml")]
    models = [each for each in members if is_exposure_model(archive.read(each))]
    models = [each for each in models if options.sheet in ("", each)]
    if len(models) != 1:
        return None

    def read(file: str) -> bytes:
        return archive.read(posixpath.normpath(posixpath.join(posixpath.dirname(models[0]), file)))

    return _read(archive.read(models[0]), path.name, read, options)
