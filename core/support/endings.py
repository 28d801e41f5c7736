"""Which format an output gets, from the ending of its name.

Every writer of a single file asks `format_of` first.
So no file is ever written under the ending of another format, which would destroy it.
"""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from .errors import InputError
from .messages import joined


class Writable(NamedTuple):
    """The formats in which one kind of output can be written.

    Attributes:
        endings: The endings of those formats.
        otherwise: The format for a name whose ending belongs to no known format.
            If it is empty, such a name is refused.
    """

    endings: tuple[str, ...]
    otherwise: str = ""


CSV = Writable((".csv", ".tsv"), ".csv")
JSON = Writable((".json", ".geojson"), ".json")
TABLE = Writable((".csv", ".tsv", ".gpkg", ".geojson", ".json"), ".csv")
LAYERS = Writable((".gpkg",), ".gpkg")
MODEL = Writable((".json",), ".json")
REPORT = Writable((".html", ".csv", ".json"))
SHEET = Writable((".pdf", ".png", ".svg"))

# A program that opens a file with one of these endings expects a particular format.
_KNOWN = frozenset(
    """
    .csv .tsv .json .geojson .geojsonl .topojson .xml .quakeml .qml .html .htm .yaml .yml .toml
    .gpkg .sqlite .sqlite3 .db .spatialite .mbtiles .gdb .mdb .accdb .fgb .parquet .feather
    .shp .shx .dbf .prj .cpg .qix .tab .mif .mid .gml .kml .kmz .gpx .dxf .dwg
    .qgs .qgz .qpt .qlr .sld .tif .tiff .vrt .asc .grd .img .nc .h5 .hdf5 .jp2
    .xlsx .xlsm .xls .ods .doc .docx .odt .rtf .ppt .pptx .odp .pdf
    .png .svg .jpg .jpeg .gif .bmp .webp .zip .gz .tgz .bz2 .xz .7z .tar .rar
    .npy .npz .mat .rds .rdata .dta .sav .pkl .py .ipynb
    """.split()
)
_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")
_SQLITE_MARK = b"SQLite format 3"


def format_of(path: str | Path, writable: Writable) -> str:
    """Return the format in which `path` is to be written, as an ending such as ".csv".

    Raises:
        InputError: The name or the file that is already there is of another format.
    """
    path = Path(path)
    ending = path.suffix.lower()
    # QGIS names a layer as FILE|layername=NAME, which is no name for a file.
    names_a_layer = "|" in path.name and Path(path.name.split("|")[0]).suffix.lower() in _KNOWN
    is_unknown = ending not in _KNOWN and not names_a_layer
    if ending not in writable.endings and not (is_unknown and writable.otherwise):
        raise InputError(
            "{name} must end in {endings}.",
            "Rename it.",
            name=path.name,
            endings=joined(writable.endings),
        )
    chosen = writable.otherwise if is_unknown else ending
    if (is_unknown or chosen == ".gpkg") and _holds_another_format(path, chosen):
        raise InputError(
            "{path} exists and is no {kind} file, so it is not replaced.",
            "Choose another name, or delete that file first.",
            path=path,
            kind="GeoPackage" if chosen == ".gpkg" else chosen[1:].upper(),
        )
    return chosen


def completed(path: Path, endings: tuple[str, ...]) -> Path:
    """Return a name that was typed in a window, with the first of `endings` if it has none.

    Raises:
        InputError: The name has the ending of another format.
    """
    if path.suffix.lower() not in _KNOWN:
        path = path.with_name(path.name + endings[0])
    format_of(path, Writable(endings))
    return path


def _holds_another_format(path: Path, chosen: str) -> bool:
    """Whether the first bytes of an existing file rule out the format that is `chosen`."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(1024)
    except OSError:  # writing will say what is wrong with it
        return False
    if chosen == ".gpkg":
        return bool(head) and not head.startswith(_SQLITE_MARK)
    return b"\0" in head and not head.startswith(_UTF16_MARKS)
