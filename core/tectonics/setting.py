"""The chance of each tectonic setting, from an earthquake's place, depth and magnitude.

Every step is a smooth ramp, so no small change of the source changes the chances by much.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ..ruptures.scaling import SCALINGS, mechanism_of_rake
from ..source import Source
from .earth import Earth, InterfaceLaw, earth
from .tensors import Nearby
from .zones import Position

SUBDUCTION = ("interface", "slab")
_NEGLIGIBLE = 0.004
_ZONE_REACH_KM = 600.0
_MISFIT_KM = 12.0  # the usual difference between a catalogue's depth and that of the boundary
_LOCAL_KM, _LOCAL_DOUBT = 50.0, 1.0  # the range of the local correction, and its sd in log odds
_GREAT = 7.6, 8.6  # magnitudes over which little but a plate boundary can host the earthquake
_MARGINS_KM = 30.0, 150.0  # beyond the breaking part, for an ordinary and for a great earthquake
_SUREST = 0.99
_RIVAL_KM = 25.0
# By how much a mechanism that is given multiplies the odds of the plate boundary.
_ODDS_OF_MECHANISM = {"": 1.0, "reverse": 4.0, "normal": 0.0, "strike-slip": 0.0}
_DEEP_KM = 50.0, 200.0  # the depths that count as likely deep ones. Deeper shocks do little harm.
_NEST_KM = 30.0
_MOST_DEEP = 0.8
_CRUST_WEIGHT = 1.0
_VOLCANIC_DEPTH_KM = 5.0


class Setting(NamedTuple):
    """One possible setting: a key of `SETTINGS`, with its chance and the depth that goes with it.

    `position` says where an interface earthquake lies in its zone, if a zone is near.
    """

    name: str
    chance: float
    depth_km: float
    position: Position | None = None


def ramp(value: float, start: float, end: float) -> float:
    """Return 0 at `start`, 1 at `end`, and a straight line between them."""
    return min(max((value - start) / (end - start), 0.0), 1.0)


def interface_terms(position: Position, magnitude: float, depth_km: float | None) -> list[float]:
    """Return what the coefficients of an `InterfaceLaw` are multiplied by."""
    if depth_km is None:
        return [1, magnitude - 6, (position.depth_km - 25) / 10]
    return [1, magnitude - 6, np.hypot((depth_km - position.depth_km) / _MISFIT_KM, 1) - 1]


def _local_odds(nearby: Nearby) -> float:
    """Return by how much the tensors nearby multiply the worldwide odds of the plate boundary."""
    weights = nearby.weights(_LOCAL_KM)
    tensors = nearby.tensors
    excess = weights @ (tensors.on_interface - tensors.expected)
    information = weights @ (tensors.expected * (1 - tensors.expected))
    return float(np.exp(excess / (information + _LOCAL_DOUBT**-2)))


def _interface_chance(source: Source, position: Position, data: Earth) -> float:
    magnitude = source.magnitude or 0
    depth_km = source.depth_km
    great = ramp(magnitude, *_GREAT)
    margin_km = _MARGINS_KM[0] + great * (_MARGINS_KM[1] - _MARGINS_KM[0])
    above = ramp(position.outside_km, margin_km, margin_km * great / 2)
    mechanism = source.mechanism
    if source.nodal_plane and not mechanism:
        mechanism = mechanism_of_rake(source.nodal_plane[2])
    if not above or not _ODDS_OF_MECHANISM[mechanism]:
        return 0.0
    law: InterfaceLaw = data.without_depth if depth_km is None else data.with_depth
    odds = _local_odds(data.tensors.near(source.lat, source.lon))
    odds *= _ODDS_OF_MECHANISM[mechanism]
    chance = expit(np.dot(law, interface_terms(position, magnitude, depth_km)) + np.log(odds))
    chance += (_SUREST - chance) * great
    return float(above * chance * ramp(depth_km or 0, 85, 55))


def _on_boundary(source: Source, position: Position, chance: float) -> Setting:
    depth_km = min(position.depth_km, position.zone.bottom_km)
    return Setting("interface", chance, _depth_km(source, depth_km), position)


def _depth_km(source: Source, likely_km: float) -> float:
    return likely_km if source.depth_km is None else max(source.depth_km, 0)


def _likely_deep(source: Source, data: Earth) -> tuple[float, float]:
    """Return the chance that an earthquake of no stated depth is deep, and its depth if so."""
    nearby = data.tensors.near(source.lat, source.lon)
    depths = nearby.tensors.depth_km
    weights = nearby.weights(_NEST_KM) * (1 - nearby.tensors.on_interface) * (depths <= _DEEP_KM[1])
    deep = weights * (depths > _DEEP_KM[0])
    depth_km = (deep @ depths + 0.01 * SCALINGS["slab"].depth_km) / (deep.sum() + 0.01)
    return _MOST_DEEP * (deep.sum() / (weights.sum() + _CRUST_WEIGHT)) ** 2, float(depth_km)


def _given(source: Source, name: str, positions: list[Position], data: Earth) -> list[Setting]:
    if name == "interface":
        nearness = [ramp(each.outside_km, 2 * _MARGINS_KM[1], 0) ** 8 for each in positions]
        if any(nearness):
            shares = zip(positions, np.divide(nearness, sum(nearness)))
            return [_on_boundary(source, *each) for each in shares]
    usual_km = {
        "slab": _likely_deep(source, data)[1],
        "interface": SCALINGS["interface"].depth_km,
        "volcano": _VOLCANIC_DEPTH_KM,
    }
    return [Setting(name, 1.0, _depth_km(source, usual_km.get(name, SCALINGS[""].depth_km)))]


def _by_place(source: Source, positions: list[Position], data: Earth) -> list[Setting]:
    """The plate boundary takes its share first, then the slab, then each kind of crust."""
    each = [_interface_chance(source, position, data) for position in positions]
    left = 1 - max(each, default=0)
    # Where zones meet, the one beneath the epicentre outweighs one that could only just reach it.
    claims = [own * np.exp(-at.outside_km / _RIVAL_KM) for at, own in zip(positions, each)]
    found = [
        _on_boundary(source, position, (1 - left) * own / sum(claims))
        for position, own in zip(positions, claims)
        if own
    ]
    if source.depth_km is None:
        deep, depth_km = _likely_deep(source, data)
    else:  # the crust is thinner by a trench than the deepest crust elsewhere
        near = max((ramp(position.outside_km, 300, 200) for position in positions), default=0)
        deep = ramp(source.depth_km, 40 - 10 * near, 80 - 25 * near)
        depth_km = source.depth_km
    found.append(Setting("slab", left * deep, depth_km))
    left *= 1 - deep
    volcanic = data.share("volcano", source.lat, source.lon)
    volcanic *= ramp(source.magnitude or 0, 6.5, 5) * ramp(source.depth_km or 0, 20, 8)
    found.append(Setting("volcano", left * volcanic, _depth_km(source, _VOLCANIC_DEPTH_KM)))
    left *= 1 - volcanic
    stable = data.share("stable", source.lat, source.lon)
    depth_km = _depth_km(source, SCALINGS[""].depth_km)
    return [
        *found,
        Setting("stable", left * stable, depth_km),
        Setting("active", left * (1 - stable), depth_km),
    ]


def settings_of(source: Source, data: Earth | None = None) -> list[Setting]:
    """Return the possible settings of a source, the likeliest first. Their chances add up to 1.

    A setting that the source gives is certain, and so is a mechanism that names one.

    Args:
        data: The tectonic data, if they are not the bundled ones.
    """
    return list(_settings(source, data or earth()))


@lru_cache(maxsize=4)  # each model of a blend asks, and so does the explorer's panel
def _settings(source: Source, data: Earth) -> list[Setting]:
    positions = data.zones.near(source.lat, source.lon, _ZONE_REACH_KM)
    given = source.setting or (source.mechanism if source.mechanism in SUBDUCTION else "")
    found = _given(source, given, positions, data) if given else _by_place(source, positions, data)
    found = sorted(
        (each for each in found if each.chance > _NEGLIGIBLE), key=lambda each: -each.chance
    )
    total = sum(each.chance for each in found)
    return [each._replace(chance=each.chance / total) for each in found]


def chances_by_name(settings: list[Setting]) -> dict[str, float]:
    """Return the chance of each kind of setting, the likeliest first."""
    names = dict.fromkeys(each.name for each in settings)
    totals = {name: sum(each.chance for each in settings if each.name == name) for name in names}
    return dict(sorted(totals.items(), key=lambda each: -each[1]))
