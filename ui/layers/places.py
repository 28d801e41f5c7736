"""The layer of sites: which of them have room for a label."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...core.formats.sites import SiteList, append_columns
from ...core.geography.gazetteer import city_rows
from ...core.geography.nearest import nearest
from ...core.support.arrays import FloatArray
from ..files.geopackage import Features
from .styles import LABEL_ROOM

_EVERYWHERE_KM = 20_000.0


def label_room_km(lat: FloatArray, lon: FloatArray, importance: FloatArray) -> FloatArray:
    """For each place, the distance to the nearest one that is more important."""
    order = np.argsort(-importance, kind="stable")
    phi = np.radians(lat[order])
    lam = np.radians(lon[order])
    xyz = 6371 * np.column_stack(
        [np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)]
    )
    room = np.full(len(order), _EVERYWHERE_KM)
    # Each block is compared with the places before it. Blocks grow by a tenth, so the work stays
    # near linear, and only places of much the same importance are not compared with each other.
    start = 1
    while start < len(order):
        end = start + max(1, start // 10)
        room[start:end] = nearest(xyz[:start], xyz[start:end])[0][:, 0]
        start = end
    return room[np.argsort(order)]


def site_features(sites: SiteList, table: pd.DataFrame, severity: FloatArray) -> Features:
    """The rows of `table` as points. Labels favour large places, and strongly shaken ones."""
    located = sites.sites
    # A city is labelled with all its people, and its districts only when there is room to spare.
    whole = np.bincount(city_rows(located), np.nan_to_num(located.population), len(located))
    people = np.log10(whole.clip(1))
    room = label_room_km(located.lat, located.lon, people + 0.25 * severity).round(3)
    placed = pd.DataFrame({"lat": located.lat, "lon": located.lon}, index=located.table.index)
    placed = placed.reindex(table.index)
    table = append_columns(table, pd.DataFrame({LABEL_ROOM: room}, index=located.table.index))
    if "population" in located.roles:
        table[located.roles["population"]] = pd.Series(located.population, located.table.index)
    return Features.points("sites", placed["lat"].to_numpy(), placed["lon"].to_numpy(), table)
