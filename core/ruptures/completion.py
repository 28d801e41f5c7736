"""From what is known of a rupture to its whole surface, saying what was assumed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..geography import geodesy
from ..support.arrays import FloatArray
from ..support.messages import Message, joined, labels
from .line import Rupture
from .plane import SHAPE, Plane, hung_from
from .scaling import HYPOCENTRE_DOWN_DIP, LARGEST_CRUSTAL, SCALINGS, Scaling, credit
from .surface import Surface

_LARGEST = 9.5  # the magnitude of the largest earthquake that is known
_TOWARDS = labels(
    {
        0: "north",
        1: "north-east",
        2: "east",
        3: "south-east",
        4: "south",
        5: "south-west",
        6: "west",
        7: "north-west",
    }
)


def towards(azimuth: float) -> Message:
    """The nearest of the eight points of the compass."""
    return _TOWARDS[round(azimuth / 45) % 8]


@dataclass(frozen=True)
class Known:
    """What a source says of its rupture, besides where it runs."""

    magnitude: float | None = None
    depth_km: float | None = None
    mechanism: str = ""
    dip: float | None = None
    top_km: float | None = None
    bottom_km: float | None = None

    @property
    def scaling(self) -> Scaling:
        return SCALINGS[self.mechanism]

    @property
    def hypocentre_km(self) -> float:
        return self.scaling.depth_km if self.depth_km is None else max(self.depth_km, 0)

    def of(self, plane: Plane) -> Known:
        """A plane's own numbers come before its source's."""
        own = {name: getattr(plane, name) for name in SHAPE}
        return replace(self, **{name: value for name, value in own.items() if value is not None})

    def sized_by(self, length_km: float) -> Known:
        """With the magnitude that suits a length, if it has none."""
        if self.magnitude is not None:
            return self
        law = self.scaling.length
        return replace(self, magnitude=float((np.log10(length_km) - law.intercept) / law.slope))

    def largest_on(self, length_km: float) -> float:
        """Return the magnitude of a rupture that breaks the whole length of a fault."""
        magnitude = replace(self, magnitude=None).sized_by(length_km).magnitude or 0
        return round(
            min(magnitude, _LARGEST if self.mechanism == "interface" else LARGEST_CRUSTAL), 1
        )

    @property
    def section(self) -> CrossSection:
        dip = self.dip or self.scaling.dip
        height_km = self.scaling.width.km(self.magnitude or 0) * np.sin(np.radians(dip))
        top_km = self.top_km
        if top_km is None and self.bottom_km is not None:
            top_km = max(0, self.bottom_km - height_km)
        elif top_km is None:
            top_km = max(0, self.hypocentre_km - HYPOCENTRE_DOWN_DIP * height_km)
        return CrossSection(dip, top_km, self.bottom_km or top_km + height_km)


class CrossSection(NamedTuple):
    """A plane as seen along its strike."""

    dip: float
    top_km: float
    bottom_km: float


class LikelyRupture(NamedTuple):
    """One rupture that stands for all the likely ones. `words` follow "Probably" in a sentence."""

    plane: Plane
    mechanism: str
    strike: float
    words: str


class Completed(NamedTuple):
    surface: Surface
    notes: list[Message]


def plane_through(line: Rupture, known: Known) -> Plane:
    """The plane that holds a hypocentre below the middle of `line`."""
    known = known.sized_by(line.length_km)
    dip, top_km, bottom_km = known.section
    below_top_km = np.clip(known.hypocentre_km, top_km, bottom_km) - top_km
    up_dip_km = below_top_km / np.tan(np.radians(dip))
    lat, lon = geodesy.forward(line.lat, line.lon, line.strike - 90, up_dip_km)
    return Plane(replace(line, lat=float(lat), lon=float(lon)).tips)


def completed(planes: Sequence[Plane], known: Known) -> Completed:
    known = known.sized_by(sum(plane.length_km for plane in planes))
    grids = []
    notes = []
    for plane in planes:
        if plane.has_depths:
            grids.append(np.array(plane.rows))
            if known.dip or known.bottom_km or known.top_km is not None:
                notes.append(
                    Message(
                        "The rupture is known exactly, so a dip or depths given beside it are not "
                        "used."
                    )
                )
        elif plane.rows:
            grids.append(_level(plane, known))
            notes.append(_level_note(grids[-1][0, 0, 2]))
        else:
            own = known.of(plane)
            grids.append(hung_from(plane.trace, own.section.dip, own.section[1:]))
            notes += _assumed(own, plane.strike)
    return Completed(Surface(grids), list(dict.fromkeys(notes))[:3])


def _level(outline: Plane, known: Known) -> FloatArray:
    depth_km = known.hypocentre_km
    if known.depth_km is None and known.bottom_km is not None:
        depth_km = ((known.top_km or 0) + known.bottom_km) / 2
    return np.pad(outline.rows, [(0, 0), (0, 0), (0, 1)], constant_values=depth_km)


def _level_note(depth_km: float) -> Message:
    return Message(
        "The outline does not say which side is up, so the rupture is level, {km:g} km deep.",
        km=depth_km,
    ).in_general(Message("An outline that does not say which side is up is a level rupture."))


def _assumed(known: Known, strike: float) -> list[Message]:
    dip, top_km, bottom_km = known.section
    parts = []
    if known.dip is None:
        parts.append(Message("its dip") if dip < 90 else Message("that it is vertical"))
    if known.top_km is None or known.bottom_km is None:
        parts.append(
            Message(
                "its width, as for M {magnitude:.1f} ({credit})",
                magnitude=known.magnitude,
                credit=credit(known.mechanism),
            )
        )
    if known.top_km is None and known.bottom_km is None:
        parts.append(Message("its place about a hypocentre at {km:g} km", km=known.hypocentre_km))
    if not parts:
        return []
    shape = Message(
        "The rupture reaches from {top:.1f} to {bottom:.1f} km deep.", top=top_km, bottom=bottom_km
    )
    if dip < 90:
        shape = Message(
            "The rupture dips {dip:g}° to the {side}, from {top:.1f} to {bottom:.1f} km deep.",
            dip=dip,
            side=towards(strike + 90),
            top=top_km,
            bottom=bottom_km,
        )
    note = Message("{shape} Assumed: {parts}.", shape=shape, parts=joined(parts, "; "))
    general = Message(
        "The dip or the depths of the rupture are assumed ({credit}).",
        credit=credit(known.mechanism),
    )
    return [note.in_general(general)]


Section = CrossSection  # the name under which it was released
