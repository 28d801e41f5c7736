"""The last release, to run beside the current code."""

from __future__ import annotations

import compileall
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .clock import ROOT, Row, output

COMMIT = "936dc5b"


@contextmanager
def released() -> Iterator[Path]:
    """Its package, from the repository's history."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder) / "released.tar"
        output("git", "-C", ROOT, "archive", "--prefix=isoseist/", "-o", archive, COMMIT)
        output("tar", "-xf", archive, "-C", folder)
        compileall.compile_dir(folder, quiet=1)
        yield Path(folder) / "isoseist"


def beside(what: str, now: float, then: float) -> Row:
    def written(seconds: float) -> str:
        return f"{1000 * seconds:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"

    return what, written(now), f"{then / now:.1f} times as fast as {COMMIT} ({written(then)})"
