"""Which pair of coordinates is the site, and which the epicentre."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...support.calendars import plain_letters
from ..cells.angles import SIDES, parse_angle
from ..table import Table
from .found import RoleEvidence

_LATITUDE = re.compile(r"latitud(?:e|ine)?|lat|la(?![a-z])")
_LONGITUDE = r"(?:longitud(?:e|ine)?|long?|lng|lo)"
# Words that make a column the error or the limit of a coordinate, or that of something else.
_NO_POSITION = re.compile(
    r"unc|err|sig|sd|std|min|max|sec|res|prec|delta|rupture|^d$|input|geometry"
)
_KINDS = {"site_lat": "site_", "event_lat": "event_", "lat": ""}
_RANK = 5  # of a role that only the values suggest; one that a name gives has a lower number
_ROWS_LOOKED_AT = 200
_SHARE_OF_ANGLES = 0.8
_SPOTS_AN_EARTHQUAKE = 1.1  # which allows for a few slips in a repeated epicentre


class _Pair(NamedTuple):
    """`kind` is "site_", "event_", "" for plain names, or None for names that say nothing."""

    lat: str
    lon: str
    kind: str | None


def _are_angles(table: Table, name: str, axis: str) -> bool:
    """Whether most of the first cells of a column could be a "lat", or a "lon"."""
    parse = partial(parse_angle, hemispheres=SIDES[axis])
    values = table.rows(slice(_ROWS_LOOKED_AT)).numbers(name, parse, on_error=np.inf)
    values = np.abs(values[~np.isnan(values)])
    largest = 90 if axis == "lat" else 360
    return bool(len(values) and (values <= largest).mean() > _SHARE_OF_ANGLES)


def _namesakes(lat: str, plain: dict[str, str]) -> Iterator[tuple[str, str]]:
    """Yield each column whose name is that of `lat` with a word for longitude in its place.

    The rest of the name comes with it, such as "_epi" for "lat_epi" and "lon_epi".
    """
    text = plain[lat]
    for word in _LATITUDE.finditer(text):
        before = text[: word.start()]
        after = text[word.end() :]
        form = re.escape(before) + _LONGITUDE + re.escape(after)
        for name, other in plain.items():
            if re.fullmatch(form, other):
                yield name, before + after


def _pairs(table: Table, found: RoleEvidence) -> list[_Pair]:
    """Return the pairs of columns that could be a latitude and a longitude."""
    plain = {name: plain_letters(name[:100]) for name in table.columns}
    pairs = []
    for lat in plain:
        kind = next((kind for key, kind in _KINDS.items() if key in found.ranks[lat]), None)
        if kind is None and found.ranks[lat]:  # its name already gives it another role
            continue
        for lon, rest in _namesakes(lat, plain):
            if kind is not None and f"{kind}lon" in found.ranks[lon]:
                pairs.append(_Pair(lat, lon, kind))
            elif (
                not _NO_POSITION.search(rest)
                and _are_angles(table, lat, "lat")
                and _are_angles(table, lon, "lon")
            ):
                pairs.append(_Pair(lat, lon, None))

    # Plain names need not be alike, as "Y" and "longitude" are not.
    if not any(pair.kind == "" for pair in pairs):
        paired = {name for pair in pairs for name in (pair.lat, pair.lon)}
        lats = [name for name in found.columns_for("lat") if name not in paired]
        lons = [name for name in found.columns_for("lon") if name not in paired]
        if lats and lons:
            pairs.append(_Pair(lats[0], lons[0], ""))
    return pairs


def _is_constant(table: Table, found: RoleEvidence, pairs: Sequence[_Pair]) -> dict[_Pair, bool]:
    """Return whether each pair stays the same within each earthquake, as an epicentre does.

    If nothing tells the earthquakes apart, a pair with at most half as many spots as another does.
    """
    keys = found.columns_for("event_id")[:1] or [
        name for key in ("date", "year", "month", "day") for name in found.columns_for(key)[:1]
    ]

    def distinct(*names: str) -> int:
        return len(table.cells[list(names)].drop_duplicates())

    if keys and (earthquakes := distinct(*keys)) < len(table):
        most = _SPOTS_AN_EARTHQUAKE * earthquakes
        constant = {pair: distinct(*keys, pair.lat, pair.lon) <= most for pair in pairs}
        if any(constant.values()):
            return constant
    spots = {pair: distinct(pair.lat, pair.lon) for pair in pairs}
    return {pair: 2 * spots[pair] <= max(spots.values()) for pair in pairs}


def _give_role(found: RoleEvidence, pair: _Pair, kind: str) -> None:
    found.ranks[pair.lat] = {f"{kind}lat": _RANK}
    found.ranks[pair.lon] = {f"{kind}lon": _RANK}


def find_pairs(table: Table, found: RoleEvidence) -> None:
    """Add to `found` the roles of coordinates whose names do not say whose they are.

    In a table of reports, the pair that is constant is the epicentre and the others are sites.
    A pair gets no role that a name has claimed, and of two epicentres neither is guessed.
    """
    pairs = _pairs(table, found)
    unknown = [pair for pair in pairs if pair.kind is None]
    if not unknown:
        return
    for pair in unknown:
        found.ranks[pair.lat] = {}
        found.ranks[pair.lon] = {}
    named_kinds = {pair.kind for pair in pairs}

    if len(pairs) > 1 and found.columns_for("intensity"):
        is_constant = _is_constant(table, found, pairs)
        epicentres = [pair for pair in pairs if is_constant[pair]]
        sites = [pair for pair in pairs if not is_constant[pair]]
        if epicentres and sites:
            if "event_" not in named_kinds and len(epicentres) == 1 and epicentres[0].kind is None:
                _give_role(found, epicentres[0], "event_")
            if "site_" not in named_kinds and all(pair.kind is None for pair in sites):
                for pair in sites:
                    _give_role(found, pair, "site_")
            return
    if named_kinds == {None}:
        for pair in unknown:
            _give_role(found, pair, "")
