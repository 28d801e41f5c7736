"""A source model from a file: OpenQuake's, alone or as the weighted branches of a logic tree."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..seismicity import SeismicSource, check_shares
from ..support.errors import InputError
from ..support.messages import Message
from .agencies.openquake_rates import number, unsupported
from .agencies.openquake_sources import sources_in
from .containers.markup import Element, parse_xml
from .content import read_bytes, stated_encoding

MAX_SOURCE_BYTES = 100_000_000
_MOST_TAGS = 6_000_000
_HEAD_BYTES = 65_536
_ROOT = re.compile(r"<(\w+:)?nrml\b.*?<(\w+:)?(sourceModel|logicTree)\b", re.DOTALL)
_WHOLE_MODELS = ("sourceModel", "extendModel")


class SourceModel(NamedTuple):
    """Some sources, with what their reader has to say. Its alerts are among the `notes`."""

    sources: list[SeismicSource]
    notes: list[str]


def is_source_model(path: Path) -> bool:
    """Whether a file begins as an OpenQuake source model or logic tree does."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError:  # the reader of catalogues will say why
        return False
    return bool(_ROOT.search(head.decode(stated_encoding(head) or "latin-1", "replace")))


def read_source_model(path: str | Path) -> SourceModel:
    """Read an OpenQuake source model, or a logic tree of them, in NRML 0.4 or 0.5.

    The rates of a logic tree's models are multiplied by their weights, which gives the mean hazard.

    Raises:
        InputError: If the file is damaged or too large, or uses anything that is not supported.
    """
    path = Path(path)
    content = _content(path)
    if content.tag == "logicTree":
        model = _weighted_models(content, path)
    else:
        model = SourceModel(*sources_in(content, path.name))
    if not any(source.rates.any() for source in model.sources):
        raise InputError(
            "{name} has no source with earthquakes.",
            "Check that it is the right file.",
            name=path.name,
        )
    return model


def _content(path: Path) -> Element:
    """Return the one <sourceModel> or <logicTree> of a file."""
    too_large = InputError(
        "{name} is too large for a source model: the limits are {size} MB and {tags:,} tags.",
        "Split it, and name the parts in a logic tree.",
        name=path.name,
        size=MAX_SOURCE_BYTES // 10**6,
        tags=_MOST_TAGS,
    )
    if path.is_file() and path.stat().st_size > MAX_SOURCE_BYTES:
        raise too_large
    data = read_bytes(path)
    if data.count(b"<") > _MOST_TAGS:
        raise too_large
    (root,) = parse_xml(data, path.name).children
    if [root.tag, *(child.tag for child in root.children)] not in (
        ["nrml", "sourceModel"],
        ["nrml", "logicTree"],
    ):
        raise InputError(
            "{name} is not an OpenQuake source model or logic tree.",
            "Check that it is the right file.",
            name=path.name,
        )
    return root.children[0]


def _weighted_models(tree: Element, path: Path) -> SourceModel:
    weights: dict[Path, float] = {}
    branches = 0
    for branch_set in tree.all("logicTreeBranchSet"):
        where = Message("{name}, line {line}", name=path.name, line=branch_set.line)
        try:
            for files, weight in _branches(branch_set, path.parent):
                branches += 1
                for file in files:
                    weights[file] = weights.get(file, 0) + weight
        except InputError as error:
            raise error.at(where) from None
    note = Message(
        "The map has the mean rates of a logic tree, whose branches number {count:,}.",
        count=branches,
    )
    model = SourceModel([], [note])
    for file, weight in weights.items():
        content = _content(file)
        if content.tag != "sourceModel":
            raise unsupported(Message("a logic tree within another")).at(file.name)
        sources, notes = sources_in(content, file.name)
        model.sources.extend(replace(each, rates=each.rates * weight) for each in sources)
        model.notes.extend(notes)
    return model


def _branches(branch_set: Element, folder: Path) -> list[tuple[list[Path], float]]:
    """Return the files and the weight of each branch."""
    kind = branch_set.get("uncertaintyType")
    if kind not in _WHOLE_MODELS:
        raise unsupported(f'uncertaintyType="{kind}"')
    for attribute in branch_set.attributes:
        if attribute.startswith("applyTo"):
            raise unsupported(f"<logicTreeBranchSet {attribute}>")
    found = []
    for branch in branch_set.all("logicTreeBranch"):
        names = branch.value("uncertaintyModel").replace("\\", "/").split()
        if not names and kind == "sourceModel":
            raise InputError("A branch names no file.", "Correct it.")
        for name in names:
            if Path(name).anchor or not (folder / name).is_file():
                raise InputError(
                    'A branch names "{file}", which is not a file beside the logic tree.',
                    "Put it there, and name it by a relative path.",
                    file=name,
                )
        found.append(([folder / name for name in names], number(branch, "uncertaintyWeight")))
    check_shares([weight for _, weight in found])
    return found
