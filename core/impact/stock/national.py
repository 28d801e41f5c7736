"""A rough stock of homes anywhere, from the people and their country's types of building.

The shares of the people in each type, in town and in the country, are those of the USGS's PAGER
(Jaiswal & Wald 2008). `tools/build_stock.py` writes them to `FILE`.
"""

from __future__ import annotations

import re
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import sparse

from ...formats.sites import SiteList
from ...geography.cells import centres, gathered_sites
from ...geography.countries import CELLS_PER_DEGREE, countries_at, country_name
from ...geography.geodesy import km_per_degree, unwrap
from ...geography.grid import Grid
from ...geography.population import PARTS, Census
from ...geography.sites import Sites
from ...support.about import RESOURCES
from ...support.errors import InputError
from ...support.messages import Message, joined
from ..exposure import Exposure
from ..losses import people_words
from .schemes import PAGER_ONLY, meanings_of
from .type_table import TypeTable, shares_in_words

FILE = RESOURCES / "impact" / "national-types.csv"
NAME = Message("a rough national stock")
_URBAN_PER_KM2 = 300.0  # the density from which the European Union calls a cluster urban
_FINEST_SIDE = 800
_MOST_PLACES = 5000
_INDOORS_BY_DAY = 0.75  # model-made, as are the people to a building
_IN_A_HOUSE = 5.0
_IN_A_FRAME = {"L": 8.0, "": 15.0, "M": 40.0, "H": 120.0}  # of concrete or steel, by height
_MOST_NAMED = 3


@lru_cache(maxsize=1)
def national_shares() -> pd.DataFrame:
    """Return the share of the people in each type, by country's code and by "urban" or "rural"."""
    rows = pd.read_csv(FILE, keep_default_na=False)
    table = rows.set_index(["country", "area", "type"])["share"].unstack(fill_value=0.0)
    return table.div(table.sum(axis=1), axis=0)


def _people_to_a_building(code: str) -> float:
    height = re.fullmatch(r"(?:(?:C|S|PC)\d?|RM\d(?=[MH]))([LMH]?)", code)
    return _IN_A_FRAME[height[1]] if height else _IN_A_HOUSE


def _residents(area: Grid, census: Census) -> tuple[Sites, np.ndarray]:
    """Return the people in the finest cells that the estimate has, and which of those are urban."""
    per_degree = CELLS_PER_DEGREE * PARTS
    per_degree /= np.ceil(max(area.north - area.south, 1e-9) * per_degree / _FINEST_SIDE)
    west, south = np.floor(np.multiply((area.west, area.south), per_degree))
    east, north = np.ceil(np.multiply((area.east, area.north), per_degree))
    east = min(east, west + 360 * per_degree)
    shape = int(east - west), int(north - south)
    west, south, east, north = np.divide((west, south, east, north), per_degree)
    residents = census.residents(Grid(west, max(south, -90), east, min(north, 90), *shape))
    cell_km2 = (km_per_degree(0)[0] / per_degree) ** 2 * np.cos(np.radians(residents.lat))
    return residents, residents.population / cell_km2 >= _URBAN_PER_KM2


def national_stock(area: Grid, census: Census, given: TypeTable | None = None) -> Exposure:
    """Return a rough exposure for an area, with everyone in homes of their country's types.

    Args:
        area: Its edges count, and not its cells.
        census: Who lives there.
        given: The user's own classes for any of PAGER's types.

    Raises:
        InputError: If nobody lives there.
    """
    residents, is_urban = _residents(area, census)
    country = countries_at(residents.lat, residents.lon)
    if not (residents.population * (country != "")).sum() >= 1:
        raise InputError("Nobody lives in the shaken area.", "Give your own buildings, if any.")
    residents = residents.select(country != "")
    is_urban = is_urban[country != ""]
    country = country[country != ""]
    kinds = pd.MultiIndex.from_arrays([country, np.where(is_urban, "urban", "rural")])
    kind, kinds = pd.factorize(kinds)
    shares = national_shares().loc[list(kinds)]
    shares = shares.loc[:, shares.any()]
    place = gathered_sites(residents, 2.0, _MOST_PLACES)
    by_kind = sparse.csr_matrix((residents.population, (place, kind)))
    people = by_kind @ shares.to_numpy()

    names = tuple(shares.columns)
    codes = [name.partition(":")[0] for name in names]  # after which a name describes its type
    meanings = [each for each in meanings_of(codes, PAGER_ONLY) if each is not None]
    usual = TypeTable(
        names, np.array([m.shares for m in meanings]), tuple(m.source for m in meanings)
    )
    types = usual if given is None else usual.overridden_by(given)
    load = np.array(list(map(_people_to_a_building, codes)))
    counts = people / load
    at = centres(place, residents, residents.population)
    occupants = people.sum(axis=1)
    rows = pd.DataFrame({"lat": at.lat.round(4), "lon": unwrap(at.lon).round(4)})
    rows = rows.assign(buildings=counts.sum(axis=1).round(2), occupants=occupants.round(1))

    by_country = shares.mul(np.asarray(by_kind.sum(axis=0))[0], axis=0).groupby(level=0).sum()
    largest = by_country.loc[by_country.sum(axis=1).nlargest(_MOST_NAMED).index]
    classes = (
        Message(
            "{shares} in {country}",
            shares=shares_in_words((own / load) @ types.shares / (own / load).sum()),
            country=country_name(code),
        )
        for code, own in zip(largest.index, largest.to_numpy())
    )
    rough = Message(
        "Rough: no buildings were given, so they are guessed from the people and the country's "
        "usual types. The damage can be out by a factor of several."
    )
    assumptions = (
        Message(
            "Everyone has a home of the types that the USGS's PAGER lists for the country. The "
            "people to a building, from {least:.0f} to {most:.0f}, are model-made, as is the "
            "{day:.0%} who are indoors by day.",
            day=_INDOORS_BY_DAY,
            least=load.min(),
            most=load.max(),
        ),
        Message("The assumed classes are {classes}.", classes=joined(classes, "; ")),
        people_words(census.name),
    )
    return Exposure(
        NAME,
        SiteList(Sites(rows["lat"], rows["lon"], rows), rows, assumptions),
        counts @ types.shares,
        occupants,
        warnings=(rough,),
        alerts=(rough,),
        types=types,
        counts=sparse.csr_matrix(counts),
        by_night=occupants,
        by_day=_INDOORS_BY_DAY * occupants,
        assumptions=assumptions,
        load=load,
        is_rough=True,
    )
