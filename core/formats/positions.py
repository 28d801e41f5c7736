"""The latitude and longitude columns of a table."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..support.arrays import BoolArray, FloatArray
from ..support.errors import InputError
from ..support.messages import Message
from .cells.angles import angles
from .table import Table, skippable

_PLACEHOLDERS = (-999.0, -9999.0, 999.0, 9999.0, -999.9, -999.99)


class Positions(NamedTuple):
    """Latitude and longitude are both NaN where either is missing."""

    lat: FloatArray
    lon: FloatArray
    is_unreadable: BoolArray


def read_positions(
    table: Table, lat_column: str, lon_column: str, skip_bad: bool = False
) -> Positions:
    """An unreadable or impossible position raises unless `skip_bad` is set."""
    lat = angles(table, lat_column, "lat", lon_column, on_error=np.inf)
    lon = angles(table, lon_column, "lon", lat_column, on_error=np.inf)
    # Tables write 0, 0 for a position that is not known, but beside a rupture it is a place.
    has_rupture = table.text("planes") != "" if "planes" in table.columns else np.False_
    missing = np.isnan(lat) | np.isnan(lon) | ((lat == 0) & (lon == 0) & ~has_rupture)
    bad = ~missing & ~((np.abs(lat) <= 90) & (lon >= -180) & (lon <= 360))
    if bad.any():
        missing |= np.isin(lat, _PLACEHOLDERS) | np.isin(lon, _PLACEHOLDERS)
        bad &= ~missing
    if bad.any() and not skip_bad:
        row = int(np.argmax(bad))
        with skippable():
            for column, axis, other in (
                (lat_column, "lat", lon_column),
                (lon_column, "lon", lat_column),
            ):
                angles(table.rows([row]), column, axis, other)
        y, x = lat[row], lon[row]
        if not np.isfinite(y + x):
            raise InputError(
                "the degrees, minutes and hemisphere do not go together.", "Correct the row."
            ).at(table.where(row))
        if abs(y) <= 180 and abs(x) <= 90:
            hint = Message("Latitude runs from -90 to 90: are the two columns swapped?")
        elif max(abs(y), abs(x)) > 1000:
            hint = Message(
                "If these are projected coordinates, load the file as a layer with its CRS."
            )
        else:
            hint = Message("Give decimal degrees: latitude -90 to 90, longitude -180 to 180.")
        raise InputError(
            Message("latitude {lat:.10g}, longitude {lon:.10g} is not on Earth.", lat=y, lon=x),
            hint,
        ).at(table.where(row))
    lat[missing | bad] = lon[missing | bad] = np.nan
    return Positions(lat, lon, bad)
