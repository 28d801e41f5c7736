"""How much each built-in model counts for a source, by its place, depth and size."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ..geography import outlines
from ..magnitudes import FROM_INTENSITIES
from ..source import Source
from ..support.messages import Message, labels
from .info import ModelInfo
from .names import VOLCANOES

_NEGLIGIBLE = 0.005
_FARTHEST_BLEND_DEGREES = (
    1.0  # beyond a region's bounds, where its model has surely ceased to count
)


_REASONS = labels(
    {
        "volcano": "shallow earthquakes on this volcano do intense damage over a small area",
        "region": "it was fitted to this region and this kind of size",
        "instrumental": "it suits an instrumental magnitude, and the other Italian models expect "
        "one from intensities",
        "range": "the depth or the magnitude is outside the regional model's range",
        "elsewhere": "no regional model covers this place",
        "stand-in": "no model that takes I0 covers this place and depth",
    }
)


class ModelChoice(NamedTuple):
    """The name of a model, and the key of the reason for it."""

    name: str
    reason: str

    @property
    def why(self) -> Message:
        return _REASONS[self.reason]

    @property
    def note(self) -> Message:
        return Message("Model {model} is used, since {why}.", model=self.name, why=self.why)

    @property
    def warnings(self) -> tuple[str, ...]:
        ask = Message("Give a magnitude: model world suits this place better, but takes no I0.")
        return (ask,) * (self.reason == "stand-in")


class Threshold(NamedTuple):
    """A threshold. A model counts fully up to `start`, and from there less, until `end`."""

    threshold: float
    start: float
    end: float

    def share(self, value: float, blends: bool) -> float:
        if not blends:
            return float(value <= self.threshold)
        return min(max((self.end - value) / (self.end - self.start), 0.0), 1.0)


# Each blend is wide enough that no step of 1 km, or of 0.1 in magnitude, moves the map by much.
_OUTSIDE_VOLCANO_KM = Threshold(0, -4, 14)
_OUTSIDE_REGION_KM = Threshold(0, -25, 25)
_VOLCANIC_DEPTH_KM = Threshold(10, 4, 18)
_CRUSTAL_DEPTH_KM = Threshold(40, 25, 55)
# A larger earthquake under a volcano is a regional one. A magnitude that comes with I0 is often
# derived from it, and then overstates a shallow earthquake.
_VOLCANIC_SIZE = Threshold(5.5 - 1e-9, 4.8, 6.2)
_VOLCANIC_SIZE_WITH_I0 = Threshold(6 - 1e-9, 5.3, 6.7)
# The magnitudes of the Central Asian data. For the lower end, both are negated.
_ASIAN_LARGEST = Threshold(8.3, 7.5, 10)
_ASIAN_SMALLEST = Threshold(-4.1, -4.6, -3.6)


def _in_region(info: ModelInfo, source: Source, limit: Threshold, blends: bool) -> float:
    if not blends or not info.outline or info.bounds is None:
        return float(info.covers(source.lat, source.lon))
    west, south, east, north = info.bounds
    lon = (source.lon + 180) % 360 - 180
    outside = max(west - lon, lon - east, south - source.lat, source.lat - north)
    if outside > _FARTHEST_BLEND_DEGREES:
        return 0.0
    return limit.share(-outlines.inside_km(info.outline, source.lat, lon), blends)


def weights(
    infos: Mapping[str, ModelInfo], source: Source, size: str, blends: bool, volcanic: bool
) -> dict[ModelChoice, float]:
    """Return the weight of each model that counts. The weights add up to 1.

    Each model in turn takes its share of what the more local ones have left.

    Args:
        infos: Those of the recommended models, by name.
        size: "i0" or "magnitude", if only that one of two sizes is to count.
        blends: Whether the thresholds are gradual. If not, one model has all the weight.
        volcanic: Whether the volcanoes' models may count.
    """
    i0 = source.i0
    magnitude = source.magnitude
    depth_km = source.depth_km or 0
    if i0 is not None and magnitude is not None:
        i0 = None if size == "magnitude" else i0
        magnitude = None if size == "i0" else magnitude
    here = {
        name: _in_region(
            info, source, _OUTSIDE_VOLCANO_KM if name in VOLCANOES else _OUTSIDE_REGION_KM, blends
        )
        for name, info in infos.items()
        if name not in ("world", "italy-mw")
    }
    largest = _VOLCANIC_SIZE if i0 is None else _VOLCANIC_SIZE_WITH_I0
    as_volcanic = _VOLCANIC_DEPTH_KM.share(depth_km, blends) * largest.share(magnitude or 0, blends)
    as_crustal = as_asian = _CRUSTAL_DEPTH_KM.share(depth_km, blends)
    if blends and magnitude is not None and source.setting:  # which always wins
        as_volcanic = float(source.setting == "volcano")
        as_asian *= source.setting == "active"
    if magnitude is not None:
        as_asian *= _ASIAN_LARGEST.share(magnitude, blends)
        as_asian *= _ASIAN_SMALLEST.share(-magnitude, blends)
    italian = ModelChoice("italy-mw", "instrumental")
    if i0 is not None or source.magnitude_type == FROM_INTENSITIES:
        italian = ModelChoice("italy", "region")
    shares = [
        (ModelChoice(name, "volcano"), here[name] * as_volcanic * volcanic) for name in VOLCANOES
    ]
    shares += [
        (italian, here["italy"] * as_crustal),
        (ModelChoice("central-asia", "region"), here["central-asia"] * as_asian),
    ]
    if magnitude is None:
        shares.append((ModelChoice("central-asia", "stand-in"), here["central-asia"]))
        shares.append((ModelChoice("italy", "stand-in"), 1.0))
    else:
        shares.append(
            (ModelChoice("world", "range" if max(here.values()) >= 0.5 else "elsewhere"), 1.0)
        )
    found = {}
    left = 1.0
    for choice, share in shares:
        if left * share > _NEGLIGIBLE:
            found[choice] = left * share
        left *= 1 - share
    return {choice: weight / sum(found.values()) for choice, weight in found.items()}
