"""Opening a vector file without changing a byte of it."""

from __future__ import annotations

from contextlib import nullcontext
from pathlib import Path

from qgis.core import QgsVectorLayer

from .gdal_errors import without_write_ahead_log

# In an SQLite file's header this byte is 1 for a plain journal, and 2 for a write-ahead log.
_JOURNAL_BYTE = 18


def _has_plain_journal(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            head = file.read(_JOURNAL_BYTE + 1)
    except OSError:
        return False
    return head.startswith(b"SQLite format") and head[_JOURNAL_BYTE:] == b"\1"


def open_read_only(source: str, name: str) -> QgsVectorLayer:
    """Return the layer of `source`, which may end in options such as `|layername=NAME`.

    Give a filter as the option `|subset=`, since `setSubsetString` writes to a GeoPackage.
    """
    options = QgsVectorLayer.LayerOptions(False)
    options.forceReadOnly = True
    # Before 3.28, QGIS ignores that and switches the journal of any GeoPackage that it may write.
    is_at_risk = _has_plain_journal(Path(source.split("|")[0]))
    with without_write_ahead_log() if is_at_risk else nullcontext():
        return QgsVectorLayer(source, name, "ogr", options)
