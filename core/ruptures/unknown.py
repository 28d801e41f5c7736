"""A rupture of which only the hypocentre is known: every strike and position is possible.

Seen from a site at some distance from the epicentre, the distance to the rupture is then a random
variable. Its distribution comes from a fixed, evenly spread sample of rectangles.
"""

from __future__ import annotations

from functools import cache, lru_cache, partial
from typing import Callable

import numpy as np
from scipy.special import ndtri

from ..geography.sites import Sites
from ..support.arrays import FloatArray
from ..support.log_nodes import LogNodes
from ..support.messages import Message
from .completion import Known
from .scaling import HYPOCENTRE_DOWN_DIP, SCALINGS, credit

AtSites = Callable[[FloatArray, Sites], tuple[FloatArray, tuple[str, ...]]]

_QUANTILES = 32
_CRUSTAL = ("strike-slip", "normal", "reverse")
SAMPLES = 1023  # as many of each crustal mechanism
_GENERATOR = 301  # of all for that many points, the most even in four dimensions (Korobov's P2)
_KNEE_KM = 2.0
_FARTHEST_KM = 20_100.0
_EPICENTRAL = LogNodes.up_to(_FARTHEST_KM, _KNEE_KM, 185)
_TRUE = LogNodes(
    _KNEE_KM, 1.01 * float(_EPICENTRAL.logs[-1]) / 499, 500
)  # distances to the rupture


@cache
def even_sample(size: int, dimensions: int, generator: int = _GENERATOR) -> FloatArray:
    """A Korobov lattice in the unit cube."""
    steps = generator ** np.arange(dimensions) % size
    return (np.arange(size) * steps[:, None] % size + 0.5) / size


def rectangle_distances_km(
    known: Known, kind: str, epicentral_km: FloatArray, sample: FloatArray
) -> FloatArray:
    """Return, by epicentral distance and rectangle, that to the "rupture" or its "projection".

    Args:
        sample: Four rows of shares from 0 to 1, with a column for each rectangle: the turn from its
            strike to the site, the hypocentre's place along it and down it, and its length.
    """
    turn, along, down, score = sample
    scalings = [SCALINGS[name] for name in ([known.mechanism] if known.mechanism else _CRUSTAL)]
    length, width, dip = np.zeros((3, len(turn)))
    for number, scaling in enumerate(scalings):
        own = slice(number, None, len(scalings))
        length[own] = scaling.length.km(known.magnitude or 0, ndtri(score[own]))
        width[own] = scaling.width.km(known.magnitude or 0)
        dip[own] = np.radians(known.dip or scaling.dip)
    sine = np.sin(dip)
    cosine = np.cos(dip)
    depth_km = known.hypocentre_km
    # From the hypocentre up the dip: 0.2 to 1 of the width, but not out of the ground.
    share = 1 - 2 * (1 - HYPOCENTRE_DOWN_DIP) * down
    up = np.minimum(share * width, depth_km / sine)
    if known.top_km is not None:
        up = (depth_km - known.top_km) / sine
    if known.bottom_km is not None:
        width = np.maximum((known.bottom_km - depth_km) / sine + up, 0)

    radius = epicentral_km.astype(np.float32)[:, None]

    def past(direction: FloatArray, middle: FloatArray, extent: FloatArray) -> FloatArray:
        direction, middle, half = (v.astype(np.float32) for v in (direction, middle, extent / 2))
        beyond = radius * direction
        beyond -= middle
        np.abs(beyond, out=beyond)
        beyond -= half
        return np.square(np.maximum(beyond, 0, out=beyond), out=beyond)

    ahead = np.cos(2 * np.pi * turn)
    aside = np.sin(2 * np.pi * turn)
    squared = past(ahead, (along - 0.5) * length, length)
    if kind == "projection":
        return np.sqrt(squared + past(aside, (width / 2 - up) * cosine, width * cosine))
    squared += past(aside * cosine, width / 2 - up + depth_km * sine, width)
    return np.sqrt(squared + past(aside * sine, -depth_km * cosine, 0 * width))


@lru_cache(maxsize=64)
def _chances(known: Known, kind: str) -> FloatArray:
    """Row i is the distribution over `_TRUE` for a site at the i-th epicentral distance."""
    sample = even_sample(SAMPLES, 4)
    below, past = _TRUE.between(rectangle_distances_km(known, kind, _EPICENTRAL.values, sample))
    below += _TRUE.count * np.arange(_EPICENTRAL.count)[:, None]
    cells = below.ravel()
    size = _EPICENTRAL.count * _TRUE.count
    upper = np.bincount(cells, past.ravel(), size)
    chances = np.bincount(cells, minlength=size) - upper + np.roll(upper, 1)
    return chances.reshape(_EPICENTRAL.count, -1) / SAMPLES


def averaged(
    distributions: Callable[[FloatArray], FloatArray], known: Known, kind: str
) -> Callable[[FloatArray], FloatArray]:
    """From distributions by the distance to the rupture, those by epicentral distance."""
    return partial(_EPICENTRAL.read, _chances(known, kind) @ distributions(_TRUE.values))


def averaged_at_sites(at_sites: AtSites, known: Known, kind: str) -> AtSites:
    """The same where each site has a formula of its own, at evenly spaced quantiles."""
    below = np.cumsum(_chances(known, kind), axis=1)
    shares = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    quantiles = np.array([np.interp(shares, row, _TRUE.logs + _TRUE.step / 2) for row in below]).T

    def at(epicentral_km: FloatArray, sites: Sites) -> tuple[FloatArray, tuple[str, ...]]:
        place = np.log1p(epicentral_km / _KNEE_KM)
        total = np.zeros((len(sites), 12))
        for quantile in quantiles:
            km = _KNEE_KM * np.expm1(np.interp(place, _EPICENTRAL.logs, quantile))
            probabilities, warnings = at_sites(km, sites)
            total += probabilities / _QUANTILES
        return total, warnings

    return at


def typical_distance_km(known: Known, kind: str, epicentral_km: FloatArray) -> FloatArray:
    """The mean on the scale of ln(2 km + distance), on which intensity falls evenly."""
    place = np.log1p(epicentral_km / _KNEE_KM)
    return _KNEE_KM * np.expm1(
        np.interp(place, _EPICENTRAL.logs, _chances(known, kind) @ _TRUE.logs)
    )


def unknown_note(known: Known) -> Message:
    return Message(
        "The rupture is not known, so the forecast averages over every strike and position of one "
        "about {km:.3g} km long ({credit}). Near the real fault it will be stronger.",
        km=known.scaling.length.km(known.magnitude or 0),
        credit=credit(known.mechanism),
    ).in_general(
        Message(
            "The rupture is not known, so the forecast averages over every strike and position "
            "({credit}).",
            credit=credit(known.mechanism),
        )
    )
