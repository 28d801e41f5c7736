"""The strikes, dips and mechanisms that are likely at a place, from the tensors near it."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

import numpy as np

from ..ruptures.completion import Known
from ..ruptures.nodal_planes import other_plane
from ..ruptures.polar import AZIMUTHS, Rectangles
from ..ruptures.scaling import mechanism_of_rake
from ..support.arrays import FloatArray
from .tensors import Nearby

# The ranges over which a tensor's weight falls. The first two were chosen to match the strikes of
# mapped faults, and never on the earthquakes that the model is scored on.
_ALONG_KM = 160.0
_ACROSS_KM = 50.0
_DEPTH_KM = 30.0
_IGNORANCE = 1.0  # the weight of "any strike", where a tensor at the place itself has 2
_SCATTER, _PLANE_SCATTER = 12.0, 6.0  # degrees, of a strike about a tensor's and about its own
_GENTLE_DIP = 30
# The kinds of crustal rupture, each with its mechanism, its dip, and its share if nothing is known.
_KINDS = (
    ("strike-slip", 90, 1 / 3),
    ("normal", 50, 1 / 3),
    ("reverse", 40, 1 / 3),
    ("reverse", 20, 0),
)
_NEGLIGIBLE = 0.02


@cache
def _blur(degrees: float) -> FloatArray:
    apart = (np.arange(AZIMUTHS)[:, None] - np.arange(AZIMUTHS) + AZIMUTHS // 2) % AZIMUTHS
    blur = np.exp(-(((apart - AZIMUTHS // 2) * 360 / AZIMUTHS / degrees) ** 2) / 2)
    blur[blur < 1e-9] = 0  # numbers too small for single precision are very slow to multiply
    return blur / blur.sum(axis=0)


def _spread(weights: FloatArray, degrees: float) -> FloatArray:
    """Return weights by azimuth, on the last axis, blurred by a normal scatter."""
    return weights @ _blur(degrees)


def _azimuth(strike: FloatArray) -> np.ndarray:
    return np.rint(strike * (AZIMUTHS / 360)).astype(int) % AZIMUTHS


def _evidence(nearby: Nearby, depth_km: float, on_interface: bool) -> FloatArray:
    """Return the weight of the nodal planes nearby, by kind of rupture and azimuth."""
    tensors = nearby.tensors
    alike = np.exp(-(((tensors.depth_km - depth_km) / _DEPTH_KM) ** 2) / 2)
    alike *= on_interface | (tensors.on_interface == 0)
    weights = nearby.plane_weights(_ALONG_KM, _ACROSS_KM) * alike[:, None]
    strike, dip, rake = np.moveaxis(tensors.planes, -1, 0)
    kind = np.select([np.abs(np.abs(rake) - 90) > 60, rake < 0, dip >= _GENTLE_DIP], [0, 1, 2], 3)
    cells = (kind * AZIMUTHS + _azimuth(strike)).ravel()
    sums = np.bincount(cells, weights.ravel(), len(_KINDS) * AZIMUTHS).reshape(len(_KINDS), -1)
    return _spread(sums, _SCATTER)


def likely_rectangles(known: Known, nearby: Nearby) -> list[Rectangles]:
    """Return the likely plane ruptures, with weights that add up to 1.

    Both nodal planes of each tensor count. A mechanism or a dip that is known is kept.
    """
    weights = _evidence(nearby, known.hypocentre_km, known.mechanism == "interface")
    if known.mechanism in ("interface", "slab"):
        own = weights[3] if known.mechanism == "interface" else weights.sum(axis=0)
        own = own + _IGNORANCE / AZIMUTHS
        return [Rectangles(known, own / own.sum())]
    found = [
        Rectangles(
            replace(known, mechanism=mechanism, dip=known.dip or dip),
            own + share * _IGNORANCE / AZIMUTHS,
        )
        for (mechanism, dip, share), own in zip(_KINDS, weights)
        if known.mechanism in ("", mechanism)
    ]
    least = _NEGLIGIBLE * sum(each.strikes.sum() for each in found)
    found = [each for each in found if each.strikes.sum() > least]
    total = sum(each.strikes.sum() for each in found)
    return [each._replace(strikes=each.strikes / total) for each in found]


def on_plane(known: Known, strike: float, dip: float, weight: float) -> Rectangles:
    """Return the ruptures whose strikes scatter a little about one."""
    below, past = divmod(strike * AZIMUTHS / 360, 1)
    strikes = np.zeros(AZIMUTHS)
    strikes[[int(below) % AZIMUTHS, (int(below) + 1) % AZIMUTHS]] = 1 - past, past
    own = replace(known, dip=max(round(dip), 1))
    return Rectangles(own, _spread(weight * strikes, _PLANE_SCATTER))


def nodal_rectangles(known: Known, plane: tuple[float, float, float]) -> list[Rectangles]:
    """Return the ruptures on a mechanism's two nodal planes, each with half of the weight."""
    found = []
    for strike, dip, rake in (plane, other_plane(plane).tolist()):
        mechanism = (
            known.mechanism if known.mechanism in ("interface", "slab") else mechanism_of_rake(rake)
        )
        found.append(on_plane(replace(known, mechanism=mechanism), strike, dip, 0.5))
    return found
