"""One scenario for each earthquake or fault of a table."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace

import pandas as pd

from .errors import InputError
from .observations import event_source
from .source import Source


def sources_of(
    events: pd.DataFrame, i0: float | None = None, magnitude: float | None = None
) -> list[Source]:
    """A source for each event. `i0` and `magnitude` size those that have neither of their own."""
    unsized = events["i0"].isna() & events["magnitude"].isna()
    events = events.copy()
    for column, value in (("i0", i0), ("magnitude", magnitude)):
        if value is not None:
            events.loc[unsized, column] = value
    sources = []
    for event in events.itertuples():
        try:
            if pd.isna(event.lat):
                raise InputError("It has no position. Give it one, or leave it out.")
            source = event_source(event)
        except InputError as error:
            raise InputError(f'Source "{event.name or event.Index}": {error}') from None
        is_numbered = re.fullmatch(r"(line|row|feature|rupture) \d+", source.name)
        sources.append(replace(source, name="") if is_numbered else source)
    return sources


def folder_name(title: str) -> str:
    """A short name that every file system takes."""
    letters = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    name = re.sub(r"[^a-z0-9]+", "-", letters)[:48].strip("-")
    return name if name and not re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", name) else "scenario"
