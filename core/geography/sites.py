"""Scattered places at which to forecast."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..support.arrays import Array, FloatArray
from ..support.errors import InputError
from ..support.numerals import parse_counts
from . import geodesy


def head_counts(column: pd.Series, decimal: set[str] | None = None) -> FloatArray:
    """Infinity marks a cell that is filled with no count. `decimal` has the decimal marks."""
    if pd.api.types.is_numeric_dtype(column):
        return np.where(column < 0, np.inf, column.to_numpy(dtype=float))
    codes, texts = pd.factorize(column.fillna("").astype(str).str.strip())
    return np.array(parse_counts(list(texts), decimal), dtype=float)[codes]


class Sites:
    """Latitudes and longitudes, with a table of whatever else is known about each site.

    `roles` names the table's "place" and "population" columns, if it has them.
    `decimal` has the decimal marks of its population, if a reader has settled them.
    """

    def __init__(
        self,
        lat: Any,
        lon: Any,
        table: pd.DataFrame | None = None,
        roles: Mapping[str, str] | None = None,
        decimal: set[str] | None = None,
    ) -> None:
        self.lat = np.atleast_1d(np.asarray(lat, dtype=float))
        self.lon = np.atleast_1d(np.asarray(lon, dtype=float))
        if self.lat.ndim != 1 or self.lat.shape != self.lon.shape:
            raise InputError("Sites need one latitude and one longitude each, as two flat lists.")
        wrong = np.flatnonzero(~((np.abs(self.lat) <= 90) & (np.abs(self.lon) <= 540)))
        if wrong.size:
            first = wrong[0]
            raise InputError(
                "Site {number} is at latitude {lat:g}, longitude {lon:g}, which is not on Earth.",
                "Give decimal degrees on WGS84.",
                number=first + 1,
                lat=self.lat[first],
                lon=self.lon[first],
            )
        if table is not None:
            self.table = table
        self.roles = dict(roles or {})
        self.decimal = decimal

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each site. If no table was given, it has only `lat` and `lon`."""
        return pd.DataFrame({"lat": self.lat, "lon": self.lon})

    @property
    def names(self) -> Array:
        """The name of each site, which is empty if it has none."""
        if "place" not in self.roles:
            return np.full(len(self), "", dtype=object)
        return self.table[self.roles["place"]].fillna("").astype(str).to_numpy(dtype=object)

    @property
    def labels(self) -> Array:
        """The names, with the position standing in for a missing one."""
        labels = self.names.copy()
        for row in np.flatnonzero(labels == ""):
            labels[row] = f"{self.lat[row]:.3f}, {self.lon[row]:.3f}"
        return labels

    @property
    def population(self) -> FloatArray:
        """Inhabitants; NaN where a cell is empty or no count."""
        if "population" not in self.roles:
            return np.full(len(self), np.nan)
        counts = head_counts(self.table[self.roles["population"]], self.decimal)
        return np.where(np.isinf(counts), np.nan, counts)

    def __len__(self) -> int:
        return len(self.lat)

    @property
    def size(self) -> int:
        """The number of sites."""
        return len(self)

    def select(self, rows: Any) -> Sites:
        """The sites at these positions, or where this mask is true."""
        return Sites(
            self.lat[rows], self.lon[rows], self.table.iloc[rows], self.roles, self.decimal
        )

    def distance_km(self, lat: float, lon: float) -> FloatArray:
        """Return the geodesic distance from a point to each site."""
        return geodesy.inverse(lat, lon, self.lat, self.lon).distance_km

    def offsets_km(self, lat: float, lon: float, azimuth: float) -> tuple[FloatArray, FloatArray]:
        """Offsets from a point, along `azimuth` and across it."""
        distance, bearing = geodesy.inverse(lat, lon, self.lat, self.lon)
        angle = np.radians(bearing - azimuth)
        return distance * np.cos(angle), distance * np.sin(angle)
