"""What a model needs of a source, and the one step that fills in what a source lacks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..ellipses import Ellipses
from ..intensity import i0_shares
from ..ruptures.surface import SurfaceDistance
from ..source import Source
from ..support.errors import InputError
from ..support.messages import Message
from .distances import EllipseRule, SurfaceRule, UnknownRupture, depth_note, distances_for
from .info import ModelInfo
from .remarks import Remarks

SHALLOWEST_KM = 0.5  # the equations divide by the depth


@dataclass(frozen=True)
class Needs:
    """One way in which a model can forecast: from the `size` "i0", "magnitude" or "both".

    It takes a depth if it has a `usual_depth_km` for a source with none. `half_degrees` is the
    rule by which an I0 such as VII-VIII is spread over whole degrees.
    """

    size: str
    usual_depth_km: float | None = None
    distance: EllipseRule | SurfaceRule = field(default_factory=EllipseRule)
    half_degrees: str = "split"


@dataclass(frozen=True)
class ResolvedSource:
    """A source with all that a model needs of it.

    `shares` gives each value of the `size` its chance: whole degrees of I0, or the one magnitude.
    `depth_km` is NaN for a model that takes none. `from_surface` and `unknown` are for a model
    that measures to the rupture: the first if there is one, the second if there is not.
    """

    source: Source
    size: str
    shares: dict[Any, float]
    depth_km: float
    ellipses: Ellipses
    from_surface: SurfaceDistance | None = None
    unknown: UnknownRupture | None = None


def inputs_of(ways: Sequence[Needs], info: ModelInfo) -> frozenset[str]:
    sizes = {needs.size for needs in ways}
    to_surface = any(isinstance(needs.distance, SurfaceRule) for needs in ways)
    optional = {
        "magnitude": "i0" in sizes and info.i0_relation is not None,
        "depth": to_surface or any(needs.usual_depth_km for needs in ways),
        "surface": to_surface,
        "rupture": any(needs.distance.kind != "none" for needs in ways),
    }
    return frozenset(sizes | {name for name, is_used in optional.items() if is_used})


def way_for(source: Source, ways: Sequence[Needs]) -> Needs:
    """The first whose size the source has; failing that, the first that takes one size."""
    has = {"i0": source.i0 is not None, "magnitude": source.magnitude is not None}
    has["both"] = all(has.values())
    possible = [needs for needs in ways if has[needs.size]]
    return (possible or [needs for needs in ways if needs.size != "both"] or ways)[0]


def resolve(source: Source, needs: Needs, info: ModelInfo, remarks: Remarks) -> ResolvedSource:
    """Fill in the size, then the depth, then the rupture, and say what was assumed."""
    source, shares = with_size(source, needs, info, remarks)
    depth_km = _depth_km(source, needs.usual_depth_km, remarks)
    far = distances_for(source, needs.distance, info, remarks)
    return ResolvedSource(
        far.source, needs.size, shares, depth_km, far.ellipses, far.from_surface, far.unknown
    )


def with_i0(source: Source, info: ModelInfo, remarks: Remarks) -> tuple[Source, float]:
    """The source and its I0, which comes through the model's relation if it is not given."""
    if source.i0 is not None:
        remarks.unused.add("magnitude")
        if source.magnitude is not None:
            remarks.notes.append(Message("The forecast follows I0, not the magnitude."))
        return source, source.i0
    relation = info.i0_relation
    if relation is None or source.magnitude is None:
        raise InputError(
            "Model {model} has no relation between magnitude and I0.", "Give I0.", model=info.name
        )
    i0 = relation.i0(source.magnitude)
    remarks.notes.append(
        Message(
            "I0 {i0:.2f} comes from the magnitude by {relation}; the scatter of that relation is "
            "not in the probabilities.",
            i0=i0,
            relation=relation.description,
        ).in_general(
            Message(
                "I0 comes from the magnitude by {relation}; the scatter of that relation is not "
                "in the probabilities.",
                relation=relation.description,
            )
        )
    )
    return replace(source, i0=i0), i0


def with_size(
    source: Source, needs: Needs, info: ModelInfo, remarks: Remarks
) -> tuple[Source, dict[Any, float]]:
    """Return the source with the size that the model needs, and the chance of each value of it."""
    if needs.size != "i0" and source.magnitude is None:
        raise InputError("Model {model} needs a magnitude.", "Give one.", model=info.name)
    if needs.size == "magnitude":
        if source.i0 is not None:
            remarks.notes.append(Message("The forecast follows the magnitude, not I0."))
        remarks.unused.add("i0")
        return source, {source.magnitude: 1.0}
    if needs.size == "both" and source.i0 is not None:
        return source, i0_shares(source.i0, needs.half_degrees)
    source, i0 = with_i0(source, info, remarks)
    return source, i0_shares(i0, needs.half_degrees)


def _depth_km(source: Source, usual_km: float | None, remarks: Remarks) -> float:
    if not usual_km:
        return float("nan")
    if source.depth_km is None:
        remarks.notes.append(depth_note(usual_km))
        return usual_km
    if source.depth_km < SHALLOWEST_KM:
        remarks.warnings.append(
            Message(
                "A depth under {shallowest_km:g} km is taken as that.", shallowest_km=SHALLOWEST_KM
            )
        )
    return max(source.depth_km, SHALLOWEST_KM)
