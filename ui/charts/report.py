"""A report: sections of text, a table or a chart. Dialogs show one, and it saves as HTML."""

from __future__ import annotations

import base64
import io
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any, Callable

import pandas as pd

from ...core.support.about import version
from ...core.support.alerts import alerts_first
from ...core.support.endings import REPORT, format_of
from ...core.support.files import write_csv, write_json
from ...core.support.language import grouped, tr, tr_message, written
from ...core.support.staging import replacing

ENDINGS = REPORT.endings
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d232b; background: #fff; max-width: 62rem;
  margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.2rem; font-size: 1.15rem } img { max-width: 100% } footer { color: #56606b }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .55rem; border-bottom: 1px solid #d9dde2; text-align: right }
th { position: sticky; top: 0; background: #fff } .text { text-align: left }
div { overflow: auto; max-height: 32rem } p { white-space: pre-wrap }
"""


@dataclass(frozen=True)
class Section:
    """`drawing` is given a matplotlib figure and a Theme."""

    title: str
    text: str = ""
    table: pd.DataFrame | None = None
    drawing: Callable[..., object] | None = None


@dataclass(frozen=True)
class Report:
    title: str
    lines: Sequence[str]
    sections: Sequence[Section]


def cell(value: Any) -> str:
    """A number to as many places as are worth reading."""
    if isinstance(value, str):
        return tr_message(value)
    if pd.isna(value):
        return ""
    if not isinstance(value, float) or abs(value) >= 1000:
        return grouped(value)
    return written(value, ".1f" if abs(value) >= 100 else ".3f")


def in_words(column: pd.Series, names: Iterable[str] | Mapping[str, str]) -> pd.Series:
    """A column of English names or keys, worded for a reader. Other cells stay as they are."""
    known = names if isinstance(names, Mapping) else {name: name for name in names}
    return column.map(lambda key: tr_message(known.get(key, key)))


def check_report_name(path: Path) -> None:
    """Raise unless a report can be written under this name."""
    format_of(path, REPORT)


def save_result(path: Path, result: Any, table: pd.DataFrame, report: Callable[[], Report]) -> None:
    """By the name's ending: the whole report, the main table, or `result.to_json()`."""
    ending = format_of(path, REPORT)
    if ending == ".csv":
        write_csv(path, table)
    elif ending == ".json":
        write_json(path, result.to_json())
    else:
        page = as_html(report())
        with replacing(path) as temporary:
            temporary.write_text(page, encoding="utf-8")


def as_html(report: Report) -> str:
    """One page that needs no other file and no network."""
    parts = [
        f'<!DOCTYPE html>\n<html><head><meta charset="utf-8"><title>{escape(report.title)}</title>',
        f"<style>{_STYLE}</style></head><body><h1>{escape(report.title)}</h1>",
        f"<p>{escape(chr(10).join(map(tr_message, alerts_first(report.lines))))}</p>",
    ]
    for section in report.sections:
        parts.append(f"<h2>{escape(section.title)}</h2><p>{escape(section.text)}</p>")
        if section.drawing is not None:
            parts.append(f'<img alt="{escape(section.title)}" src="{_picture(section.drawing)}">')
        if section.table is not None:
            parts.append(_table(section.table))
    made = tr("Made with Isoseist {version}.", version=version())
    return "\n".join([*parts, f"<footer><p>{escape(made)}</p></footer></body></html>\n"])


def _table(table: pd.DataFrame) -> str:
    kinds = [
        "" if pd.api.types.is_numeric_dtype(table[name]) else ' class="text"' for name in table
    ]

    def row(tag: str, values: Any) -> str:
        cells = (f"<{tag}{kind}>{escape(cell(v))}</{tag}>" for kind, v in zip(kinds, values))
        return f"<tr>{''.join(cells)}</tr>"

    body = "\n".join(row("td", values) for values in table.itertuples(index=False, name=None))
    return f"<div><table>{row('th', table.columns)}\n{body}</table></div>"


def png_of(drawing: Callable[..., object]) -> bytes:
    """Return a chart as a picture, on a light ground."""
    from matplotlib.figure import Figure

    from .theme import Theme

    figure = Figure((9, 4.4), constrained_layout=True)
    png = io.BytesIO()
    drawing(figure, Theme())
    with warnings.catch_warnings():  # about missing glyphs
        warnings.simplefilter("ignore", UserWarning)
        figure.savefig(png, format="png", dpi=130)
    return png.getvalue()


def _picture(drawing: Callable[..., object]) -> str:
    return "data:image/png;base64," + base64.b64encode(png_of(drawing)).decode()
