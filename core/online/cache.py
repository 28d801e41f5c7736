"""The folder in which downloads are kept. A result never needs it in order to open."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from ..support.staging import replacing

_KINDS = ("faults", "population")  # its subfolders. Nothing else in it is ever listed or removed.


def cache_folder() -> Path:
    """Return the folder that ISOSEIST_CACHE names, or else the system's usual one."""
    if named := os.environ.get("ISOSEIST_CACHE"):
        return Path(named)
    usual = {
        "win32": os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local",
        "darwin": Path.home() / "Library" / "Caches",
    }.get(sys.platform, os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(usual) / "isoseist" / "downloads"


def keep(path: Path, content: bytes) -> Path:
    """Write a file of the cache, whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as temporary:
        temporary.write_bytes(content)
    return path


def cached_files() -> list[Path]:
    return [
        path
        for kind in _KINDS
        for path in sorted((cache_folder() / kind).glob("*"))
        if path.is_file()
    ]


def clear_cache() -> int:
    """Remove every download, and return how many there were."""
    files = cached_files()
    for path in files:
        path.unlink(missing_ok=True)
    return len(files)
