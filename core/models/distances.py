"""How a model measures distance, and what that makes of a source's rupture."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from ..ellipses import Ellipses
from ..intensity import i0_shares
from ..ruptures.checks import scaling_warnings
from ..ruptures.completion import Known
from ..ruptures.scaling import credit
from ..ruptures.surface import SurfaceDistance
from ..ruptures.unknown import unknown_note
from ..settings.fitting import SpatialProbitSettings
from ..source import Source
from ..support.errors import InputError
from ..support.messages import Message
from .info import ITALIAN_RELATION, ModelInfo
from .remarks import Remarks

TO_SURFACE = ("rupture", "projection")


@dataclass(frozen=True)
class EllipseRule:
    """Distance is measured through ellipses of this `kind` about a rupture; "none" is circles.

    `width_km` is the semi-minor axis of Azzaro's first, and `fitted` the kind that the model was
    fitted with. `lengths_km`, by I0, serve a rupture that has neither a length nor a magnitude.
    """

    kind: str = "none"
    width_km: float = 0.0
    fitted: str = "azzaro"
    lengths_km: Mapping[int, float] = field(default_factory=dict)


@dataclass(frozen=True)
class SurfaceRule:
    """Distance is that to the "rupture" itself, or to its "projection" on the ground."""

    kind: str = "rupture"


class UnknownRupture(NamedTuple):
    """The rupture that a forecast by epicentral distance has to average over."""

    known: Known
    kind: str


@dataclass(frozen=True)
class Distances:
    """A source with the length that it lacked, and how distance is measured from it."""

    source: Source
    ellipses: Ellipses
    from_surface: SurfaceDistance | None = None
    unknown: UnknownRupture | None = None


def distances_for(
    source: Source, rule: EllipseRule | SurfaceRule, info: ModelInfo, remarks: Remarks
) -> Distances:
    if isinstance(rule, SurfaceRule):
        return _to_surface(source, rule, info, remarks)
    if rule.kind != "none" and _lacks_length(source):
        source = _with_length(source, rule.lengths_km, info, remarks)
    return Distances(source, _ellipses(source, rule, remarks))


def _lacks_length(source: Source) -> bool:
    return source.strike is not None and source.length_km is None and not source.planes


def _to_surface(source: Source, rule: SurfaceRule, info: ModelInfo, remarks: Remarks) -> Distances:
    info = info if info.i0_relation else replace(info, i0_relation=ITALIAN_RELATION)
    if _lacks_length(source):
        source = _with_length(source, {}, info, remarks)
    circles = Ellipses(source.lat, source.lon)
    if source.completed is None:
        known = replace(source.known, magnitude=_magnitude(source, info))
        remarks.notes.append(unknown_note(known))
        if known.depth_km is None:
            remarks.notes.append(depth_note(known.hypocentre_km))
        remarks.warnings += scaling_warnings(known)
        return Distances(source, circles, unknown=UnknownRupture(known, rule.kind))
    surface, assumed = source.completed
    remarks.notes += assumed
    if assumed and source.bottom_km is None:
        remarks.warnings += scaling_warnings(source.known)
    return Distances(source, circles, SurfaceDistance(surface, rule.kind))


def depth_note(usual_km: float) -> Message:
    return Message("No depth is given, so it is taken as {usual_km:g} km.", usual_km=usual_km)


def _magnitude(source: Source, info: ModelInfo) -> float | None:
    if source.magnitude is not None or source.i0 is None or info.i0_relation is None:
        return source.magnitude
    return min(10.0, max(-2.0, info.i0_relation.magnitude(source.i0)))


def _with_length(
    source: Source, usual_km: Mapping[int, float], info: ModelInfo, remarks: Remarks
) -> Source:
    if source.magnitude is None and source.i0 is not None and usual_km:
        length_km = sum(
            share * usual_km[nearest_i0(i0, usual_km)] for i0, share in i0_shares(source.i0).items()
        )
        remarks.notes.append(
            Message(
                "The rupture length, {km:.1f} km, is usual for this I0.", km=length_km
            ).in_general(Message("The rupture length is usual for this I0."))
        )
        return replace(source, length_km=length_km)
    magnitude = _magnitude(source, info)
    rupture = replace(source, magnitude=magnitude).rupture
    if rupture is None:
        raise InputError("The rupture has no length.", "Give its length or a magnitude.")
    remarks.notes.append(
        Message(
            "The rupture length, {km:.1f} km, is that of M {magnitude:.1f} ({credit}, subsurface).",
            km=rupture.length_km,
            magnitude=magnitude,
            credit=credit(source.known.mechanism),
        ).in_general(
            Message(
                "The rupture length is that of M ({credit}, subsurface).",
                credit=credit(source.known.mechanism),
            )
        )
    )
    return replace(source, length_km=rupture.length_km)


def _ellipses(source: Source, rule: EllipseRule, remarks: Remarks) -> Ellipses:
    ellipses = Ellipses.about(source, rule.kind, rule.width_km)
    if rule.kind != "none" and source.rupture is not None and ellipses.are_circles:
        remarks.warnings.append(
            Message(
                "The rupture is no longer than {width_km:g} km, so it is treated as a point.",
                width_km=2 * rule.width_km,
            )
        )
    if not ellipses.are_circles and not source.is_straight_and_vertical:
        remarks.notes.append(
            Message(
                "The model draws ellipses about one straight, vertical line, {km:.1f} km long and "
                "striking {strike:.0f}°: bends, dip and depths are not used.",
                km=ellipses.length_km,
                strike=ellipses.strike,
            ).in_general(Message("The model draws ellipses about one straight, vertical line."))
        )
    if not ellipses.are_circles and ellipses.kind != rule.fitted:
        remarks.warnings.append(
            Message(
                "The model was fitted to point sources: zones about a rupture may be too large."
            )
            if rule.fitted == "none"
            else Message(
                "The model was fitted with the other kind of ellipse than the one used here."
            )
        )
    return ellipses


def nearest_i0(i0: int, known: Mapping[int, Any]) -> int:
    return min(known, key=lambda other: abs(other - i0))


def stored_settings(settings: Any) -> dict[str, Any]:
    """For a model file, in which no "distance" means the epicentral one."""
    values = asdict(settings)
    if values["distance"] not in TO_SURFACE:
        del values["distance"]
    if values.get("sparse_points") == SpatialProbitSettings.sparse_points:
        del values["sparse_points"]
    return values


def restored_settings(values: Mapping[str, Any]) -> dict[str, Any]:
    return {"distance": "epicentral", **values}
