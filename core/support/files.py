"""Writing JSON, GeoJSON and CSV."""

from __future__ import annotations

import json
import os
import re
import unicodedata
from pathlib import Path
from typing import Any

import pandas as pd

from .endings import CSV, JSON, format_of
from .guards import check_not_input as check_not_input
from .progress import SILENT, Progress
from .staging import Staging as Staging
from .staging import replacing
from .staging import undo_interrupted as undo_interrupted

_ROWS_AT_A_TIME = 10_000
_FORMULA = r"[=+\-@\t\r]"
_NUMBER = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?"
_NEEDS_QUOTE = re.compile(rf"(?!{_NUMBER}\Z)'*{_FORMULA}")
QUOTED_FORMULA = re.compile(rf"'+{_FORMULA}")


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows for JSON, with null for what is missing."""
    rows: list[dict[str, Any]] = json.loads(table.to_json(orient="records", double_precision=12))
    return rows


def json_text(content: Any) -> str:
    text = json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False)
    # One line for each list of numbers keeps model files short enough to read.
    return re.sub(r"\[\n[\d\s.,eE+-]+\]", lambda run: json.dumps(json.loads(run[0])), text) + "\n"


def write_json(path: str | Path, content: Any) -> None:
    format_of(path, JSON)
    text = json_text(content)
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def write_geojson(path: str | Path, table: pd.DataFrame, positions: pd.DataFrame) -> None:
    """Write a point for each row of `table`, at the lat and lon of that row of `positions`."""
    features = []
    for row, lat, lon in zip(records(table), positions["lat"], positions["lon"]):
        point = None if pd.isna(lat) else {"type": "Point", "coordinates": [lon, lat]}
        features.append({"type": "Feature", "geometry": point, "properties": row})
    write_json(path, {"type": "FeatureCollection", "features": features})


def write_csv(path: str | Path, table: pd.DataFrame, progress: Progress = SILENT) -> None:
    """Write UTF-8 CSV. Text that a spreadsheet would run as a formula gets a leading quote.

    A file with accents starts with a byte-order mark, without which Excel garbles them.
    A name that ends in .tsv gets tabs between the cells.
    """
    separator = "\t" if format_of(path, CSV) == ".tsv" else ","
    safe = table.rename(columns=_as_text)
    is_ascii = "".join(map(str, safe.columns)).isascii()
    for name in safe.columns:
        if not pd.api.types.is_numeric_dtype(safe[name]):
            texts = safe[name].unique()
            is_ascii = is_ascii and all(str(text).isascii() for text in texts)
            risky = {text: _as_text(text) for text in texts if _is_risky(text)}
            if risky:
                safe[name] = safe[name].map(risky).fillna(safe[name])
    encoding = "utf-8" if is_ascii else "utf-8-sig"
    with replacing(path) as temporary, temporary.open("w", encoding=encoding, newline="") as file:
        for first in range(0, max(len(safe), 1), _ROWS_AT_A_TIME):
            progress(first / max(len(safe), 1))
            rows = safe.iloc[first : first + _ROWS_AT_A_TIME]
            rows.to_csv(file, sep=separator, index=False, header=not first)


def _is_risky(value: Any) -> bool:
    return isinstance(value, str) and _NEEDS_QUOTE.match(value) is not None


def _as_text(value: str) -> str:
    return "'" + value if _is_risky(value) else value


def folder_name(title: str) -> str:
    """A short name that every file system takes."""
    letters = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    name = re.sub(r"[^a-z0-9]+", "-", letters)[:48].strip("-")
    return name if name and not re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", name) else "scenario"


def unused(path: Path) -> Path:
    """The path, or if it is taken the same with a number."""
    numbered = (path.with_name(f"{path.stem}-{n}{path.suffix}") for n in range(2, 10**6))
    return (
        next(name for name in numbered if not os.path.lexists(name))
        if os.path.lexists(path)
        else path
    )
