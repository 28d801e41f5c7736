"""Which pair of coordinates is the site, and which the epicentre."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...support.calendars import plain_letters
from ..cells.angles import SIDES, parse_angle
from ..table import Table
from .found import RoleEvidence

_LATITUDE = re.compile(r"latitud(?:e|ine)?|lat|la(?![a-z])")
_LONGITUDE = r"(?:longitud(?:e|ine)?|long?|lng|lo)"
_NO_POSITION = re.compile(
    r"unc|err|sig|sd|std|min|max|sec|res|prec|delta|rupture|^d$|input|geometry"
)
_KINDS = {"site_lat": "site_", "event_lat": "event_", "lat": ""}


class _Pair(NamedTuple):
    """`kind` is "site_", "event_", "" for plain names, or None for names that say nothing."""

    lat: str
    lon: str
    kind: str | None


def _are_angles(table: Table, name: str, axis: str) -> bool:
    parse = partial(parse_angle, hemispheres=SIDES[axis])
    values = table.rows(slice(200)).numbers(name, parse, on_error=np.inf)
    values = np.abs(values[~np.isnan(values)])
    return bool(len(values) and (values <= (90 if axis == "lat" else 360)).mean() > 0.8)


def _pairs(table: Table, found: RoleEvidence) -> list[_Pair]:
    """Two names that differ only in their word for the axis make a pair."""
    plain = {name: plain_letters(name[:100]) for name in table.columns}
    pairs = []
    for lat, text in plain.items():
        kind = next((kind for key, kind in _KINDS.items() if key in found.ranks[lat]), None)
        if kind is None and found.ranks[lat]:
            continue
        for word in _LATITUDE.finditer(text):
            before, after = text[: word.start()], text[word.end() :]
            form = re.escape(before) + _LONGITUDE + re.escape(after)
            for lon in (name for name, other in plain.items() if re.fullmatch(form, other)):
                own = kind if kind is not None and f"{kind}lon" in found.ranks[lon] else None
                is_position = not _NO_POSITION.search(before + after) and _are_angles(
                    table, lat, "lat"
                )
                if own is not None or (is_position and _are_angles(table, lon, "lon")):
                    pairs.append(_Pair(lat, lon, own))
    if not any(pair.kind == "" for pair in pairs):
        paired = {name for pair in pairs for name in pair[:2]}
        lats, lons = ([n for n in found.columns_for(k) if n not in paired] for k in ("lat", "lon"))
        pairs += [_Pair(lat, lon, "") for lat, lon in zip(lats[:1], lons[:1])]
    return pairs


def _is_constant(table: Table, found: RoleEvidence, pairs: Sequence[_Pair]) -> dict[_Pair, bool]:
    """Within each earthquake; or with nothing to tell those apart, compared with the others."""
    keys = found.columns_for("event_id")[:1] or [
        name for key in ("date", "year", "month", "day") for name in found.columns_for(key)[:1]
    ]

    def groups(names: Sequence[str]) -> int:
        return len(table.cells[list(names)].drop_duplicates())

    spots = {pair: groups(pair[:2]) for pair in pairs}
    if keys and groups(keys) < len(table):
        constant = {pair: groups([*keys, *pair[:2]]) <= 1.1 * groups(keys) for pair in pairs}
        if any(constant.values()):
            return constant
    return {pair: 2 * spots[pair] <= max(spots.values()) for pair in pairs}


def find_pairs(table: Table, found: RoleEvidence) -> None:
    def give(pair: _Pair, kind: str) -> None:
        found.ranks[pair.lat], found.ranks[pair.lon] = {f"{kind}lat": 5}, {f"{kind}lon": 5}

    pairs = _pairs(table, found)
    unknown = [pair for pair in pairs if pair.kind is None]
    if not unknown:
        return
    for pair in unknown:
        found.ranks[pair.lat], found.ranks[pair.lon] = {}, {}
    kinds = {pair.kind for pair in pairs}
    if len(pairs) > 1 and found.columns_for("intensity"):
        constant = _is_constant(table, found, pairs)
        if len(set(constant.values())) == 2:
            for kind, wanted in (("event_", True), ("site_", False)):
                own = [pair for pair in pairs if constant[pair] == wanted]
                if kind not in kinds and all(pair.kind is None for pair in own):
                    for pair in own if kind == "site_" or len(own) == 1 else ():
                        give(pair, kind)
            return
    if kinds == {None}:
        for pair in unknown:
            give(pair, "")
