"""Whether a rupture suits its earthquake. A lost sign or a wrong unit shows here."""

from __future__ import annotations

from ..geography.sites import Sites
from ..support.messages import Message
from .completion import Known
from .line import Point, Rupture
from .scaling import LARGEST_CRUSTAL, credit
from .surface import Surface

_NEAR_KM = 15.0  # an epicentre is seldom known much better than this
_SHARE_OF_LENGTH = 0.3  # or a rupture's extent better than this
_FACTOR = 3.0  # three standard deviations of the laws of length


def epicentre_warnings(epicentre: Point, surface: Surface, line: Rupture) -> list[Message]:
    near_km = max(_NEAR_KM, _SHARE_OF_LENGTH * line.length_km)
    if surface.has_corner_within(*epicentre, near_km):
        return []
    km = float(surface.projection_distance_km(Sites(*epicentre))[0])
    if km <= near_km:
        return []
    warning = Message(
        "The epicentre is {km:,.0f} km from its rupture: check the coordinates and their signs.",
        km=km,
    )
    return [warning.in_general(Message("The epicentre is far from its rupture."))]


def length_warnings(length_km: float, known: Known) -> list[Message]:
    if known.magnitude is None:
        return []
    usual_km = known.scaling.length.km(known.magnitude)
    if 1 / _FACTOR <= length_km / usual_km <= _FACTOR:
        return []
    warning = Message(
        "A rupture {length_km:,.1f} km long does not suit M {magnitude:g}, for which "
        "{usual_km:,.1f} km is usual ({credit}).",
        length_km=length_km,
        magnitude=known.magnitude,
        usual_km=usual_km,
        credit=credit(known.mechanism),
    )
    return [warning.in_general(Message("The rupture's length does not suit the magnitude."))]


def scaling_warnings(known: Known) -> list[Message]:
    """For a rupture whose size is assumed."""
    if known.mechanism in ("interface", "slab") or (known.magnitude or 0) <= LARGEST_CRUSTAL:
        return []
    return [
        Message(
            "The rupture is sized as a crustal one, although nearly all above M {largest:g} are on "
            "a subduction interface: give the mechanism or the rupture.",
            largest=LARGEST_CRUSTAL,
        )
    ]
