"""Which of the libraries that Isoseist needs are missing, and how to get them on this system."""

from __future__ import annotations

import sys
from importlib.util import find_spec
from pathlib import Path

from .language import tr

PACKAGES = ("numpy", "scipy", "pandas", "shapely", "pyproj", "matplotlib")


def _is_there(name: str) -> bool:
    try:
        return find_spec(name) is not None
    except (ImportError, ValueError):
        return False


def missing_packages_advice() -> str:
    """Empty if nothing is missing. No package is imported to find out."""
    missing = [name for name in PACKAGES if not _is_there(name)]
    if not missing:
        return ""
    prefixed = " ".join(f"python3-{name}" for name in missing)
    if (Path(sys.base_prefix) / "conda-meta").is_dir():
        how = tr(
            "Run this in QGIS's conda environment: conda install -c conda-forge {names}.",
            names=" ".join(missing),
        )
    elif sys.platform == "win32":
        how = tr("Run OSGeo4W Setup, choose Advanced Install and tick {names}.", names=prefixed)
    elif Path("/etc/debian_version").exists():
        how = tr("Run this in a terminal: sudo apt install {names}.", names=prefixed)
    elif sys.platform == "darwin":
        how = tr("Install QGIS from qgis.org, whose installer brings them.")
    else:
        how = tr("Install {names} with your system's package manager.", names=prefixed)
    names = ", ".join(missing)
    return tr(
        "Isoseist needs the Python packages {names}. {how} Then restart QGIS.", names=names, how=how
    )
