"""The ruptures that are likely for an earthquake of which only the hypocentre is known."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, Union

import numpy as np

from ..geography.frame import Frame
from ..ruptures.completion import Known, LikelyRupture, plane_through, towards
from ..ruptures.line import Rupture
from ..ruptures.plane import Plane
from ..ruptures.polar import AZIMUTHS, Band, Rectangles
from ..source import Source
from ..support.messages import Message
from .bands import boundary_bands, fault_band
from .earth import Earth
from .setting import SUBDUCTION, Setting, ramp
from .strikes import likely_rectangles, nodal_rectangles, on_plane
from .zones import Position

Candidate = Union[Rectangles, Band]

SHAPED_BETWEEN = 5.3, 5.9  # magnitudes. A smaller rupture is so short that its strike is no matter.
_BENDS_BETWEEN = 6.9, 7.4
_NEGLIGIBLE = 0.01
_NEAR_DEGREES = 25
_AZIMUTHS = np.arange(AZIMUTHS) * 360 / AZIMUTHS
_APART = np.abs((_AZIMUTHS[:, None] - _AZIMUTHS + 90) % 180 - 90)  # the angles between such lines
_NEARNESS = np.exp(-((_APART / _NEAR_DEGREES) ** 2))
_CLEAR_SHARE = 0.42  # of the strikes within that many degrees of one; if all are alike, it is 0.3
_FLAT = 0.03  # strikes whose weights differ by less than this share are taken as all alike


class CandidateRuptures(NamedTuple):
    """The ruptures of one setting. Their weights add up to 1."""

    setting: Setting
    known: Known
    candidates: list[Candidate]


def known_in(source: Source, setting: Setting) -> Known:
    """Return what is known of the rupture, if the earthquake is in this setting."""
    mechanism = setting.name if setting.name in SUBDUCTION else source.known.mechanism
    return replace(source.known, depth_km=round(setting.depth_km, 1), mechanism=mechanism)


def _weighted(candidate: Candidate, weight: float) -> Candidate:
    if isinstance(candidate, Band):
        return candidate._replace(weight=weight * candidate.weight)
    return candidate._replace(strikes=weight * candidate.strikes)


def _on_boundary(frame: Frame, known: Known, position: Position) -> list[Candidate]:
    """A short rupture is a plane with the boundary's strike and dip. A long one bends with it."""
    share = ramp(known.magnitude or 0, *_BENDS_BETWEEN)
    bands = (
        [_weighted(each, share) for each in boundary_bands(frame, known, position)] if share else []
    )
    planes = [on_plane(known, position.strike, position.dip, 1 - share)] if share < 1 else []
    return [*bands, *planes]


def ruptures_in(source: Source, setting: Setting, data: Earth) -> CandidateRuptures:
    """Return the likely ruptures of a source in one setting."""
    known = known_in(source, setting)
    frame = Frame(source.lat, source.lon)
    is_shaped_by_user = (source.dip, source.top_km, source.bottom_km) != (None, None, None)
    if setting.position is not None and not is_shaped_by_user:
        return CandidateRuptures(setting, known, _on_boundary(frame, known, setting.position))
    if source.nodal_plane:
        return CandidateRuptures(setting, known, [*nodal_rectangles(known, source.nodal_plane)])
    anywhere = likely_rectangles(known, data.tensors.near(source.lat, source.lon))
    mapped = () if setting.name in SUBDUCTION else source.faults
    bands = [
        band for fault in mapped if (band := fault_band(frame, known, fault)).weight > _NEGLIGIBLE
    ]
    share = 1 / (1 + sum(band.weight for band in bands))
    kinds: list[Rectangles | Band] = [*anywhere, *bands]
    return CandidateRuptures(setting, known, [_weighted(each, share) for each in kinds])


def share_shaped(source: Source) -> float:
    """Return how much of the likely rupture's shape the map takes on, from 0 to 1."""
    return ramp(source.magnitude or 0, *SHAPED_BETWEEN)


def has_direction(ruptures: CandidateRuptures) -> bool:
    """Tell whether anything makes one strike likelier than another."""
    return any(
        isinstance(each, Band) or np.ptp(each.strikes) > _FLAT / AZIMUTHS
        for each in ruptures.candidates
    )


def _rounded_km(known: Known) -> float:
    return float(f"{known.scaling.length.km(known.magnitude or 0):.2g}")


def _along_trench(values: Mapping[str, object]) -> Message:
    return Message(
        "on the plate boundary, about {km:g} km long, along the trench from {start} to {end}",
        **values,
    )


def _on_band(source: Source, ruptures: CandidateRuptures, band: Band) -> LikelyRupture:
    usual = band.usual
    edges = Frame(source.lat, source.lon).geographic(usual).round(3)
    ahead = usual[0, -1] - usual[0, 0]
    strike = float(np.degrees(np.arctan2(ahead[1], ahead[0])) % 360)
    values = {
        "km": _rounded_km(ruptures.known),
        "start": towards(strike + 180),
        "end": towards(strike),
    }
    words = Message("on a mapped fault, about {km:g} km long, from {start} to {end}", **values)
    if ruptures.setting.name == "interface":
        words = _along_trench(values)
    return LikelyRupture(Plane(rows=edges.tolist()), ruptures.known.mechanism, strike, words)


def _on_rectangle(source: Source, ruptures: CandidateRuptures) -> LikelyRupture | None:
    """Return the rupture of the strike that has most weight near it, if that is clearly most."""
    rectangles = [each for each in ruptures.candidates if isinstance(each, Rectangles)]
    strikes = np.sum([each.strikes for each in rectangles], axis=0)
    line = int((strikes @ _NEARNESS).argmax())
    is_near = _APART[line] <= _NEAR_DEGREES
    if strikes @ is_near < _CLEAR_SHARE * strikes.sum():
        return None
    known, own = max(rectangles, key=lambda each: each.strikes @ is_near)
    is_opposite = own @ (is_near * np.cos(np.radians(_AZIMUTHS - _AZIMUTHS[line]))) < 0
    strike = float(_AZIMUTHS[line] + 180 * is_opposite) % 360
    length_km = float(known.scaling.length.km(known.magnitude or 0))
    trace = plane_through(Rupture(source.lat, source.lon, strike, length_km), known).trace
    values = {"km": _rounded_km(known), "start": towards(strike + 180), "end": towards(strike)}
    words = Message(
        "on a fault about {km:g} km long, from {start} to {end}, like others in the area", **values
    )
    if ruptures.setting.position is not None and known.mechanism == "interface":
        words = _along_trench(values)
    elif source.nodal_plane:
        words = Message(
            "on one of its mechanism's two planes, about {km:g} km long", km=values["km"]
        )
    dip, top_km, bottom_km = (round(float(value), 1) for value in known.section)
    plane = Plane(trace, dip, top_km, bottom_km)
    return LikelyRupture(plane, known.mechanism, strike, words)


def likeliest(source: Source, ruptures: CandidateRuptures) -> LikelyRupture | None:
    """Return one rupture that stands for those of a setting, unless no direction stands out."""
    bands = [each for each in ruptures.candidates if isinstance(each, Band)]
    if sum(band.weight for band in bands) >= 0.5:
        return _on_band(source, ruptures, max(bands, key=lambda band: band.weight))
    return _on_rectangle(source, ruptures)
