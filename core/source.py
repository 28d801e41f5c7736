"""An earthquake: where it is, how large, and along what rupture."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from .intensity import parse_intensity, roman
from .magnitudes import magnitude_type
from .ruptures.checks import epicentre_warnings, length_warnings
from .ruptures.completion import Completed, Known, completed, plane_through
from .ruptures.limits import LIMITS, checked
from .ruptures.line import Point, Rupture
from .ruptures.nodal_planes import checked_plane
from .ruptures.plane import SHAPE, Plane, as_planes, best_line, check_depth_range, middle_of
from .ruptures.scaling import SCALINGS
from .ruptures.surface import Surface
from .settings.sources import MECHANISMS, SETTINGS, SURVEYS
from .support.errors import InputError, check_choice
from .support.instants import parse_instant, utc_text
from .support.messages import Message, decimal, joined, sentences

KINDS = ("magnitude_type", "setting", "survey")
# By how much the rounding of a control may change an earthquake.
_SAME_WITHIN = {"lat": 1e-4, "lon": 1e-4, "magnitude": 0.006, "i0": 0.0}


def rupture_length_km(magnitude: float) -> float:
    """Subsurface length for all slip types: lg L = 0.59 M - 2.44 (Wells & Coppersmith 1994)."""
    return float(SCALINGS[""].length.km(magnitude))


@dataclass(frozen=True)
class Source:
    """An epicentre with an epicentral intensity, a magnitude, or both.

    `strike` and `length_km` centre a rupture on the epicentre; `tips` puts one anywhere. `planes`
    give its real shape, and then those three, if given, are the straight line that stands for it.
    `mechanism`, `dip`, `top_km` and `bottom_km` serve every plane that does not have its own.
    With no `magnitude_type` the magnitude is an instrumental Mw, with no `survey` the forecast is
    of a field survey, and with no `setting` a model that needs one takes it from the place.
    Two things can shape a rupture that is not known: either `nodal_plane` of the mechanism, as its
    strike, dip and rake, and the mapped `faults` nearby.
    A real earthquake has its origin `time` in UTC, and perhaps an `agency` and its `event_id`.

    >>> Source(lat=43.02, lon=12.879, i0="VIII-IX").i0
    8.5
    """

    lat: float
    lon: float
    i0: float | None = None
    magnitude: float | None = None
    depth_km: float | None = None
    strike: float | None = None
    length_km: float | None = None
    tips: tuple[Point, Point] | None = None
    name: str = ""
    mechanism: str = ""
    dip: float | None = None
    top_km: float | None = None
    bottom_km: float | None = None
    planes: tuple[Plane, ...] = ()
    magnitude_type: str = ""
    setting: str = ""
    survey: str = ""
    nodal_plane: tuple[float, float, float] | None = None
    faults: tuple[Plane, ...] = ()
    time: str = ""
    agency: str = ""
    event_id: str = ""

    def __post_init__(self) -> None:
        for field in LIMITS:
            value = getattr(self, field)
            if value is not None or field in ("lat", "lon"):
                object.__setattr__(self, field, checked(field, value))
        if self.i0 is not None:
            object.__setattr__(self, "i0", parse_intensity(self.i0, "I0"))
        if self.i0 is None and self.magnitude is None:
            raise InputError("The source has no size.", "Give its I0 or its magnitude.")
        if self.mechanism != "":
            check_choice("The mechanism", self.mechanism, MECHANISMS)
        if self.setting != "":
            check_choice("The setting", self.setting, SETTINGS)
        if self.survey != "":
            check_choice("The kind of survey", self.survey, SURVEYS)
        stated = "" if self.magnitude is None else magnitude_type(str(self.magnitude_type))
        object.__setattr__(self, "magnitude_type", stated)
        if self.time:
            object.__setattr__(self, "time", utc_text(parse_instant(str(self.time))))
        check_depth_range(self.top_km, self.bottom_km)
        object.__setattr__(self, "planes", as_planes(self.planes))
        object.__setattr__(self, "faults", as_planes(self.faults))
        if self.nodal_plane is not None:
            object.__setattr__(self, "nodal_plane", checked_plane(self.nodal_plane))
        for plane in self.planes:
            known = self.known.of(plane)
            check_depth_range(known.top_km, known.bottom_km)
        if self.planes:
            best_line(self.planes)
        if self.tips is not None:
            if self.strike is not None or self.length_km is not None:
                raise InputError("Give a rupture by its tips or by strike and length, not both.")
            first, second = ((checked("lat", y), checked("lon", x)) for y, x in self.tips)
            Rupture.between(first, second)
            object.__setattr__(self, "tips", (first, second))
        elif self.length_km is not None and self.strike is None:
            raise InputError("The rupture has a length but no strike.", "Give its strike too.")

    @classmethod
    def from_tips(cls, first: Point, second: Point, **size: Any) -> Source:
        """A source whose epicentre is midway between the tips, each (latitude, longitude)."""
        first, second = ((checked("lat", y), checked("lon", x)) for y, x in (first, second))
        middle = Rupture.between(first, second)
        return cls(middle.lat, middle.lon, tips=(first, second), **size)

    @classmethod
    def from_planes(cls, planes: Sequence[Plane], **size: Any) -> Source:
        """A source whose epicentre is in the middle of its rupture."""
        return cls(*middle_of(planes), planes=tuple(planes), **size)

    @property
    def known(self) -> Known:
        """What it says of its rupture. A subduction setting sizes that, whatever the mechanism."""
        kind = self.setting if self.setting in MECHANISMS else self.mechanism
        return Known(self.magnitude, self.depth_km, kind, self.dip, self.top_km, self.bottom_km)

    @property
    def has_rupture(self) -> bool:
        """Whether it says at least which way its rupture runs."""
        return bool(self.planes or self.tips) or self.strike is not None

    @property
    def is_straight_and_vertical(self) -> bool:
        """Whether `rupture` is all that it says of its shape."""
        is_line = len(self.planes) <= 1 and all(p == Plane(p.trace[:2]) for p in self.planes)
        return is_line and (self.dip, self.top_km, self.bottom_km) in (
            (None,) * 3,
            (90, None, None),
        )

    @property
    def rupture(self) -> Rupture | None:
        """The rupture as one straight line, or None. A missing length comes from the magnitude."""
        if self.tips is not None:
            return Rupture.between(*self.tips)
        if self.planes and self.length_km is None:
            return best_line(self.planes)
        length_km = self.length_km
        if length_km is None and self.magnitude is not None:
            length_km = float(self.known.scaling.length.km(self.magnitude))
        if self.strike is None or length_km is None:
            return None
        return Rupture(self.lat, self.lon, self.strike % 360, length_km)

    @cached_property
    def completed(self) -> Completed | None:
        """The rupture's surface, with notes on what had to be assumed."""
        planes: Sequence[Plane] = self.planes
        if not planes and (line := self.rupture) is not None:
            planes = [Plane(self.tips) if self.tips else plane_through(line, self.known)]
        return completed(planes, self.known) if planes else None

    @property
    def surface(self) -> Surface | None:
        """The rupture at every depth, which gives distances; None for an epicentre alone."""
        return self.completed.surface if self.completed else None

    @property
    def _epicentre_doubts(self) -> list[Message]:
        line = self.rupture if self.planes or self.tips else None
        if line is None or self.surface is None:
            return []
        return epicentre_warnings((self.lat, self.lon), self.surface, line)

    @property
    def is_far_from_rupture(self) -> bool:
        """Whether its epicentre lies so far from its rupture that one of them may be wrong."""
        return bool(self._epicentre_doubts)

    @property
    def doubts(self) -> list[Message]:
        """Where a rupture that was given does not suit the epicentre or the magnitude."""
        line = self.rupture if self.planes or self.tips or self.length_km else None
        return self._epicentre_doubts + (
            length_warnings(line.length_km, self.known) if line else []
        )

    @property
    def is_real(self) -> bool:
        """Whether it has happened, at a known time."""
        return bool(self.time)

    def is_same_earthquake(self, other: Source) -> bool:
        """Whether the two have one epicentre and one size, but for rounding."""
        return all(
            abs((getattr(self, name) or 0) - (getattr(other, name) or 0)) <= within
            for name, within in _SAME_WITHIN.items()
        )

    def as_version_of(self, real: Source) -> Source:
        """Return it with the time, agency and id of `real`, unless it has been moved or resized."""
        if not self.is_same_earthquake(real):
            return replace(self, time="", agency="", event_id="")
        return replace(self, time=real.time, agency=real.agency, event_id=real.event_id)

    def without_rupture(self) -> Source:
        """Return the same earthquake as a point."""
        return replace(self, strike=None, length_km=None, tips=None, planes=())

    @property
    def size(self) -> str:
        """The size in words, such as "I0 IX" or "M 6.1"."""
        parts = [] if self.i0 is None else [sentences("I0", roman(self.i0))]
        if self.magnitude is not None:
            parts.append(sentences(self.magnitude_type or "M", decimal(self.magnitude)))
        return joined(parts)

    @property
    def short_size(self) -> str:
        """The size for a title. A real earthquake has its magnitude alone, to a tenth."""
        if not self.is_real or self.magnitude is None:
            return self.size
        return sentences(self.magnitude_type or "M", decimal(self.magnitude, ".1f"))

    @property
    def position(self) -> str:
        """Its epicentre in words, such as "43.020° N, 12.879° E"."""
        # Translators: the letters for north, south, east and west.
        north = Message("N") if self.lat >= 0 else Message("S")
        east = Message("E") if self.lon >= 0 else Message("W")
        halves = (abs(self.lat), north), (abs(self.lon), east)
        return joined(joined([decimal(degrees, ".3f"), side], "° ") for degrees, side in halves)

    @property
    def size_and_place(self) -> str:
        """Its size, epicentre and depth in words."""
        where = Message("Epicentre {position}.", position=self.position)
        if self.depth_km is not None:
            where = Message(
                "Epicentre {position}, depth {depth_km:g} km.",
                position=self.position,
                depth_km=self.depth_km,
            )
        return joined([self.size, where], ". ")

    @property
    def description(self) -> str:
        """The source in a sentence or two."""
        shape = Message("Point source.")
        if (rupture := self.rupture) is not None:
            shape = Message(
                "Rupture {length_km:.1f} km long, striking {strike:.0f}°.",
                length_km=rupture.length_km,
                strike=rupture.strike,
            )
        return sentences(self.size_and_place, shape)

    def to_json(self) -> dict[str, Any]:
        """Return it as the content of a JSON file."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        for name in ("planes", "faults"):
            values[name] = [plane.to_json() for plane in values[name]]
        return {key: value for key, value in values.items() if value not in (None, "", [])}

    @property
    def format_version(self) -> int:
        """The oldest version of a file that can hold it."""
        if self.nodal_plane or self.faults or self.time or self.setting == "volcano":
            return 3
        return 2 if self.to_json().keys() & {"mechanism", "planes", *SHAPE, *KINDS} else 1
