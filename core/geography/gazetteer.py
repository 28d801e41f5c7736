"""The world's places of 1,000 people or more, from GeoNames. Nobody is counted in two of them.

A district names its city in `part_of`, and the city keeps only the people that its districts leave.
"""

from __future__ import annotations

import gzip
from datetime import datetime
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ..support.about import RESOURCES
from ..support.arrays import FloatArray, IntArray
from ..support.language import language
from ..support.messages import Message
from . import geodesy
from .grid import Grid
from .name_index import NameIndex
from .sites import Sites

CREDIT = Message("Places: GeoNames (CC BY 4.0).")
STEPS_PER_DEGREE = 10_000
_FOLDER = RESOURCES / "places"
_VOLCANO_AS_PEOPLE = 300_000  # in a search, a volcano ranks as a town of this size
_EARTH_KM = 6371.0
_ZONED_YEARS = 1902, 2037
_ROLES = {"place": "name", "population": "population", "part_of": "part_of"}


@lru_cache(maxsize=1)
def _places() -> Sites:
    """The most populous first. `city` is the row of the city that a place is part of, or -1."""
    with np.load(_FOLDER / "places.npz") as packed:
        lat, lon = packed["position"] / STEPS_PER_DEGREE
        columns = {
            "name": np.array(packed["name"].tobytes().decode().split("\n"), dtype=object),
            "country": packed["countries"].astype(object)[packed["country"]],
            "lat": lat,
            "lon": lon,
            **{name: packed[name].astype(int) for name in ("population", "city")},
        }
    return Sites(lat, lon, pd.DataFrame(columns, copy=False), _ROLES)


def unpack_towns() -> None:
    """Read the bundled towns now, rather than when they are first needed."""
    _places()


@lru_cache(maxsize=1)
def _whole_populations() -> FloatArray:
    """Those of the cities with their districts."""
    people, city = (_places().table[name].to_numpy() for name in ("population", "city"))
    return people + np.bincount(city[city >= 0], people[city >= 0], len(city))


@lru_cache(maxsize=2)
def _labels(code: str) -> dict[tuple[str, str], str]:
    if not (file := _FOLDER / f"names-{code}.csv").is_file():
        return {}
    return {(row.name, row.country): row.label for row in pd.read_csv(file).itertuples()}


def localised(towns: Sites) -> Sites:
    """With a column `label` for their names, in a language that has names of its own."""
    table = towns.table
    own = _labels(language())
    roles = {role: name for role, name in _ROLES.items() if name in table}
    if own and len(table):
        keys = zip(table["name"], table["country"])
        table = table.assign(label=[own.get(key, key[0]) for key in keys])
        roles["place"] = "label"
    return Sites(towns.lat, towns.lon, table, roles)


def _towns_at(rows: IntArray) -> Sites:
    towns = _places().select(rows)
    city = towns.table["city"].to_numpy()
    names = _places().table["name"]
    part_of = np.where(city >= 0, names.iloc[city].to_numpy(dtype=object), "")
    table = towns.table.drop(columns="city").assign(part_of=part_of)
    return localised(Sites(towns.lat, towns.lon, table))


def towns_in(grid: Grid) -> Sites:
    """The places on a grid, the most populous first."""
    return _towns_at(np.flatnonzero(grid.contains(_places().lat, _places().lon)))


def towns_about(sites: Sites) -> Sites:
    """The places within 30 km of the box that holds some sites, and the town of the first."""
    places = _places()
    lon = geodesy.unwrap(sites.lon, sites.lon[0])
    margin = 0.3, 0.3 / max(np.cos(np.radians(np.abs(sites.lat).max())), 0.05)
    is_near = np.ones(len(places), dtype=bool)
    for own, theirs, more in zip(
        (sites.lat, lon), (places.lat, geodesy.unwrap(places.lon, lon[0])), margin
    ):
        is_near &= (own.min() - more <= theirs) & (theirs <= own.max() + more)
    is_near[town_of(sites.lat[0], sites.lon[0]).table.index] = True
    return _towns_at(np.flatnonzero(is_near))


def _direction(lat: Any, lon: Any) -> FloatArray:
    position = geodesy.geocentric_km(lat, lon)
    return position / np.linalg.norm(position, axis=0)


def _nearest_rows(lat: float, lon: float, slack_km: float) -> IntArray:
    """Return the rows of the nearest place, and of those that are up to `slack_km` farther."""
    places = _places()
    slack = slack_km / _EARTH_KM
    for band in (1.0, 180.0):  # degrees of latitude; the narrow one serves wherever people live
        rows = np.flatnonzero(np.abs(places.lat - lat) <= band + np.degrees(slack))
        cosines = _direction(lat, lon) @ _direction(places.lat[rows], places.lon[rows])
        angles = np.arccos(np.minimum(cosines, 1))
        if np.degrees(angles.min(initial=np.pi)) < 0.99 * band:
            break
    return rows[angles <= angles.min() + slack]


def nearest_town(lat: float, lon: float) -> tuple[str, float]:
    """The name of the nearest place and its distance in km."""
    town = _towns_at(_nearest_rows(lat, lon, 0)[:1])
    return str(town.names[0]), float(town.distance_km(lat, lon)[0])


def _claims(distance_km: FloatArray, people: FloatArray) -> FloatArray:
    """How well each place names a spot: a town beats a hamlet that is only a little nearer."""
    return np.cbrt(people) / (distance_km + 2)


def town_of(lat: float, lon: float, slack_km: float = 0.0) -> Sites:
    """The one town after which an earthquake is named. With `slack_km`, distance matters less."""
    near = _nearest_rows(lat, lon, 25 + slack_km)
    near_km = _places().select(near).distance_km(lat, lon)
    row = near[np.argmax(_claims(near_km + slack_km, _whole_populations()[near]))]
    city = _places().table["city"].iloc[row]
    return _towns_at(np.array([row if city < 0 else city]))


def local_time(town: Sites, instant: datetime) -> datetime | None:
    """Return what the clocks of one of the gazetteer's towns showed at an instant in UTC.

    The result has that zone's offset. It is None before zones were kept, or if the system lacks it.
    """
    with np.load(_FOLDER / "places.npz") as packed:
        zone = str(packed["zones"][packed["zone"][town.table.index[0]]])
    if not _ZONED_YEARS[0] <= instant.year <= _ZONED_YEARS[1]:
        return None
    try:  # pandas brings the zones on systems, such as Windows, on which Python lacks them
        local: datetime = pd.Timestamp(instant, tz="UTC").tz_convert(zone).to_pydatetime()
    except KeyError:
        return None
    return local


def search_towns(text: str, most: int = 10, near: tuple[float, float] | None = None) -> Sites:
    """Towns and volcanoes by any of their names, whatever the case and accents.

    Whole names come first, then beginnings. Among equals the nearer and the larger come first.
    """
    matches = _name_index().matches(text)
    towns = len(_places())
    volcanoes = _volcanoes()
    rows = np.fromiter(matches, int, len(matches))
    size = np.append(_whole_populations(), np.full(len(volcanoes), _VOLCANO_AS_PEOPLE))[rows]
    if near is not None:
        lat, lon = (np.append(getattr(_places(), x), volcanoes[x])[rows] for x in ("lat", "lon"))
        size = _claims(Sites(lat, lon).distance_km(*near) + 50, size)
    rows = rows[np.lexsort((-size, list(matches.values())))][:most]
    peaks = volcanoes.set_index(towns + np.arange(len(volcanoes))).drop(columns="other_names")
    table = pd.concat([_places().table.loc[rows[rows < towns], peaks.columns], peaks]).loc[rows]
    table["population"] = np.append(_whole_populations(), np.full(len(volcanoes), np.nan))[rows]
    return localised(Sites(table["lat"], table["lon"], table))


@lru_cache(maxsize=1)
def _volcanoes() -> pd.DataFrame:
    return pd.read_csv(_FOLDER / "volcanoes.csv", keep_default_na=False)


@lru_cache(maxsize=1)
def _name_index() -> NameIndex:
    """Of all the places, and then the volcanoes."""
    others = gzip.decompress((_FOLDER / "other-names.txt.gz").read_bytes()).decode().split("\n")
    names = [*_places().table["name"], *_volcanoes()["name"]]
    return NameIndex(names, [*others, *_volcanoes()["other_names"]])


def city_rows(sites: Sites) -> IntArray:
    """For a district the row of its city, if that is among the sites; for any other its own."""
    rows = np.arange(len(sites))
    if "part_of" in sites.roles:
        table = sites.table
        names, cities = (table["country"] + table[name] for name in ("name", "part_of"))
        is_whole = (table["part_of"] == "").to_numpy()
        largest_last = rows[is_whole][np.argsort(sites.population[is_whole], kind="stable")]
        row_of = dict(zip(names.to_numpy()[largest_last], largest_last))
        rows[~is_whole] = [row_of.get(cities.iloc[row], row) for row in rows[~is_whole]]
    return rows
