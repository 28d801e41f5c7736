"""Where a source lies outside the data of a model."""

from __future__ import annotations

from typing import Callable, Optional, Protocol

from ..intensity import roman
from ..magnitudes import FROM_INTENSITIES, USUAL_TYPE
from ..settings.sources import DEEPEST_CRUST_KM
from ..source import Source
from ..support.messages import Message, decimal, sentences

Limits = Optional[tuple[float, float]]


class Ranges(Protocol):
    """What these checks need to know of a model. A `ModelInfo` has it all."""

    @property
    def i0_range(self) -> Limits: ...
    @property
    def magnitude_range(self) -> Limits: ...
    @property
    def depth_range_km(self) -> Limits: ...
    @property
    def magnitude_type(self) -> str: ...
    @property
    def region(self) -> str: ...

    def covers(self, lat: float, lon: float) -> bool: ...


def _outside(
    name: str, value: float, limits: tuple[float, float], write: Callable[[float], str]
) -> Message:
    def worded(what: str) -> Message:
        return Message(
            "{what} is outside the model's range, {low} to {high}.",
            what=what,
            low=write(limits[0]),
            high=write(limits[1]),
        )

    return worded(sentences(name, write(value))).in_general(worded(name))


def misfits(info: Ranges, source: Source, uses: frozenset[str]) -> list[str]:
    """Return a warning for each way in which a source lies outside a model's data.

    Its depth and its place are always checked, and each of its sizes if that is in `uses`.
    """
    found: list[str] = []
    sizes = {size: getattr(source, size) for size in ("i0", "magnitude") if size in uses}
    for label, value, limits, write in (
        ("I0", sizes.get("i0"), info.i0_range, roman),
        (
            Message("Magnitude"),
            sizes.get("magnitude"),
            info.magnitude_range,
            lambda size: decimal(size, ".3g"),
        ),
        (
            Message("Depth"),
            source.depth_km,
            _depths_km(info, uses),
            lambda km: sentences(decimal(km), "km"),
        ),
    ):
        if value is not None and limits and not limits[0] <= value <= limits[1]:
            found.append(_outside(label, value, limits, write))
    if not info.covers(source.lat, source.lon):
        found.append(
            Message("The epicentre is outside the model's region ({region}).", region=info.region)
            if info.region
            else Message("The epicentre is outside the model's region.")
        )
    return found


def _depths_km(info: Ranges, uses: frozenset[str]) -> tuple[float, float]:
    """Data with no depths are taken to be of the crust."""
    top, bottom = info.depth_range_km or (0.0, DEEPEST_CRUST_KM)
    return (top if "depth" in uses else 0.0), bottom


def type_misfit(info: Ranges, source: Source) -> Message | None:
    """Return a warning if the source's magnitude is of another type than the model's."""
    given = source.magnitude_type or USUAL_TYPE
    own = info.magnitude_type or USUAL_TYPE
    if source.magnitude is None or given == own:
        return None
    words = {
        kind: Message("Me, from intensities") if kind == FROM_INTENSITIES else kind
        for kind in (given, own)
    }
    if source.magnitude_type:
        return Message(
            "The magnitude is {given}, and the model's is {own}; nothing is converted.",
            given=words[given],
            own=words[own],
        )
    return Message(
        "A magnitude of no stated type is taken as Mw, and the model's is {own}; nothing is "
        "converted.",
        own=words[own],
    )
