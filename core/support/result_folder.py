"""The one rule: Isoseist replaces or deletes only what it can show that it wrote itself.

A result's JSON file lists the folder's other files, each with a digest of its content.
"""

from __future__ import annotations

import hashlib
import json
import os
import sqlite3
from collections.abc import Collection, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from .errors import InputError, system_reason
from .files import json_text, write_json
from .guards import check_layer_path, check_not_input
from .jobs import in_order
from .messages import Control, Message, labels, some
from .staging import Staging, undo_interrupted

KINDS = labels(
    {
        "scenario": "a scenario",
        "hazard": "a hazard map",
        "impact": "a damage estimate",
        "classes": "classes",
    }
)
_EDITED_AFTER_SECONDS = 3600  # with no digest, a file that much younger than its list is edited
# By ending, what a file of Isoseist's holds, for a folder that was written with no list.
_MARKS = {
    ".csv": (b",p12", b",exceed12", b"folder,title,alert,people_5,"),
    ".tif": (b"INTENSITY_SCALE",),
    ".gpkg": (b"SQLite format",),
    ".qgz": (b".qgs",),
    ".qml": (b"<qgis",),
    ".json": (b'"isoseist-',),
    ".pdf": (b"/Creator (\xfe\xff" + "Isoseist".encode("utf-16-be"), b"/Creator (Isoseist"),
}

OVERWRITE = Control("--overwrite", Message("answer Yes when asked"), "OVERWRITE", "overwrite=True")


class EditedError(InputError):
    """Files of a result that the user has changed stand in the way."""


def not_ours(folder: Path, names: Sequence[str]) -> InputError:
    return InputError(
        "{folder} has {names}, which Isoseist cannot show that it wrote.",
        "Write to another folder, or move that away.",
        folder=folder,
        names=some(names),
    )


def has_our_mark(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(1_000_000)
        file.seek(max(0, path.stat().st_size - 1_000_000))
        content = head + file.read()
    return any(mark in content for mark in _MARKS.get(path.suffix, ()))


def digest(path: Path) -> str:
    """Merely opening a GeoPackage changes its bytes, so that is judged by its rows."""
    found = hashlib.sha256()
    if path.suffix == ".gpkg":
        with suppress(sqlite3.Error), closing(sqlite3.connect(path)) as package:
            package.text_factory = bytes
            tables = package.execute("SELECT table_name FROM gpkg_contents ORDER BY 1").fetchall()
            for (table,) in tables:
                quoted = table.decode().replace('"', '""')
                for row in package.execute(f'SELECT * FROM "{quoted}"'):  # nosec B608
                    found.update(repr(row).encode())
            return found.hexdigest()[:32]
    with path.open("rb") as file:
        for block in iter(partial(file.read, 1 << 20), b""):
            found.update(block)
    return found.hexdigest()[:32]


@dataclass(frozen=True)
class ResultFolder:
    """`files` are those that such a result always has, and `usual` those it may have as well.

    With `overwrite`, the user has agreed to lose their edits of an earlier result's files.
    """

    path: Path
    kind: str
    files: Sequence[str]
    usual: Sequence[str] = ()
    inputs: Sequence[str | Path | None] = ()
    overwrite: bool = False

    @property
    def _list(self) -> Path:
        return self.path / f"{self.kind}.json"

    @property
    def paths(self) -> list[Path]:
        """Every file that an earlier result may have."""
        listed = (self._content(self.kind) or {}).get("files")
        return [
            self.path / name
            for name in (*self.files, *(listed if isinstance(listed, dict) else ()))
        ]

    def _content(self, kind: str) -> dict[str, Any] | None:
        """That of the folder's JSON file of some kind, if Isoseist wrote it."""
        try:
            content = json.loads((self.path / f"{kind}.json").read_bytes())
            return dict(content) if content["format"] == f"isoseist-{kind}" else None
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            return None

    def own_files(self) -> dict[str, bool]:
        """Those of an earlier result that are still there, and whether each has been edited."""
        if (content := self._content(self.kind)) is None:
            return {}
        listed = content.get("files")
        names = listed if isinstance(listed, dict) else (*self.files, *self.usual)
        paths = [self.path / name for name in names if name == Path(name).name]
        paths = [path for path in paths if path.is_file() and not path.is_symlink()]
        if isinstance(listed, dict):
            edited = {path.name: digest(path) != listed[path.name] for path in paths}
        else:
            latest = self._list.stat().st_mtime + _EDITED_AFTER_SECONDS
            edited = {p.name: p.stat().st_mtime > latest for p in paths if has_our_mark(p)}
        return {**edited, self._list.name: False}

    def check(self, names: Iterable[str] = ()) -> list[str]:
        """Refuse unless `files` and these may be written; return the earlier files that may go."""
        undo_interrupted(self.path)
        return self._outdated(dict.fromkeys([*self.files, *names]))

    def _outdated(self, names: Collection[str]) -> list[str]:
        if any(name.endswith(".gpkg") for name in names):
            check_layer_path(self.path)
        check_not_input([self.path / name for name in names], self.inputs)
        for kind, what in KINDS.items():
            if kind != self.kind and "classes" not in (kind, self.kind) and self._content(kind):
                raise InputError(
                    "{folder} holds {what}.",
                    "Write to another folder.",
                    folder=self.path,
                    what=what,
                )
        try:
            own = self.own_files()
        except OSError as error:
            raise InputError(
                "Cannot read {path}: {reason}.",
                "Check the path.",
                path=error.filename,
                reason=system_reason(error),
            ) from None
        if foreign := [n for n in names if os.path.lexists(self.path / n) and n not in own]:
            raise not_ours(self.path, foreign)
        if (edited := [name for name in names if own.get(name)]) and not self.overwrite:
            raise EditedError(
                "In {folder}, {names} changed after Isoseist wrote it.",
                "Write to another folder, or agree to lose the changes ({control}).",
                folder=self.path,
                names=some(edited),
                control=OVERWRITE,
            )
        # An edited file that is not in the way is the user's from now on.
        outdated = [name for name, is_edited in own.items() if not is_edited]
        check_not_input(
            [self.path / name for name in outdated if name != self._list.name], self.inputs
        )
        return outdated

    def commit(self, staging: Staging) -> list[Path]:
        """Put staged files in place of the earlier result. One not made anew would mislead."""
        staged = staging.path / self._list.name
        names = staging.names
        paths = [staging.path / name for name in names if name != staged.name]
        digests = list(in_order(lambda path, _: digest(path), paths))
        files = {path.name: own for path, own in zip(paths, digests)}
        opened = (
            staged.read_text("utf-8").rstrip()[:-1].rstrip()
        )  # a long one is slow to write anew
        staged.write_text(opened + "," + json_text({"files": files})[1:], "utf-8")
        return staging.commit(partial(self._outdated, names))

    def adopt(self, paths: Iterable[Path]) -> None:
        """List files that have since been added, such as a sheet, among the result's own."""
        content = self._content(self.kind)
        if content is not None and isinstance(content.get("files"), dict):
            content["files"].update({path.name: digest(path) for path in paths})
            write_json(self._list, content)
