"""The spatial probit: an ordinal curve, a regional term, and a correlated field of errors."""

from __future__ import annotations

from dataclasses import asdict, astuple, dataclass, replace
from functools import lru_cache
from typing import Any, Callable

import numpy as np

from ...decay import FARTHEST_KM, Decay
from ...field import Field
from ...observations import SIZE_NAMES
from ...settings.fitting import ELLIPSES, SIZES, SpatialProbitSettings
from ...source import Source
from ...support.arrays import FloatArray
from ...support.errors import InputError, check_choice, check_number
from ...support.log_nodes import LogNodes
from ...support.messages import Message
from ..base import Formula, Model
from ..correlation import Correlation
from ..cuts import between_cuts
from ..distances import TO_SURFACE, EllipseRule, SurfaceRule, restored_settings, stored_settings
from ..info import ModelInfo
from ..needs import SHALLOWEST_KM, Needs, ResolvedSource, way_for
from .ordinal_curve import OrdinalCurve
from .regional_term import RegionalTerm, regional_notes
from .updated_decay import updated

RUPTURE_WIDTH_KM = 5.0  # the semi-minor axis of the first of Azzaro's ellipses
_FEWEST_FOR_SHARES = 3  # events
_NODES = LogNodes.up_to(FARTHEST_KM - 0.5, knee=0.5, count=600)


@dataclass(frozen=True)
class Usual:
    """What a branch measures an earthquake against, besides its size.

    The magnitude counts by how far it lies from `intercept` + `slope` I0, within
    `largest_anomaly`, and the depth by its ratio to `depth_km`. With zeros, neither counts.
    """

    intercept: float = 0.0
    slope: float = 0.0
    largest_anomaly: float = 0.0
    depth_km: float = 0.0

    def __post_init__(self) -> None:
        for number in astuple(self):
            check_number("A number of the model", number, -1000, 1000)

    def anomaly(self, i0: Any, magnitude: Any) -> Any:
        excess = np.nan_to_num(magnitude - (self.intercept + self.slope * i0))
        return np.clip(excess, -self.largest_anomaly, self.largest_anomaly)

    def depth(self, depth_km: Any) -> Any:
        if self.depth_km <= 0:
            return np.zeros(np.shape(depth_km))
        ratio = np.maximum(depth_km, SHALLOWEST_KM) / self.depth_km
        return np.clip(np.nan_to_num(np.log(ratio)), -1.5, 1.5)


@lru_cache(maxsize=128)
def _cuts_at_nodes(curve: OrdinalCurve, size: float, anomaly: float, depth: float) -> FloatArray:
    far_km = 1.5 * curve.near_far_km[1]
    fading = np.maximum(_NODES.values / far_km - 1, 0)[:, None]  # absorption, where data have ended
    return np.maximum.accumulate(curve.standard_cuts(size, anomaly, depth, _NODES.values) + fading)


def curve_distributions(
    curve: OrdinalCurve, shares: dict[Any, float], anomaly: float, depth: float, shift: float
) -> Callable[[FloatArray], FloatArray]:
    """The distribution by distance. No degree becomes likelier farther away."""
    tables = [_cuts_at_nodes(curve, size, float(anomaly), float(depth)) for size in shares]

    def at(distance_km: FloatArray) -> FloatArray:
        kind = np.result_type(distance_km, np.float32)
        total: FloatArray | int = 0
        for share, table in zip(shares.values(), tables):
            cuts = (table - shift).astype(kind, copy=False)
            total = total + share * between_cuts(_NODES.read(cuts, distance_km))
        return np.asarray(total)

    return at


@dataclass(frozen=True, eq=False)
class Branch:
    """The model for one kind of input: I0, a magnitude, or both, when the curve follows I0."""

    curve: OrdinalCurve
    region: RegionalTerm
    correlation: Correlation
    usual: Usual

    def to_json(self) -> dict[str, Any]:
        curve = {**asdict(self.curve), "parameters": self.curve.parameters.tolist()}
        return {
            "curve": curve,
            "region": self.region.knots.tolist(),
            "correlation": asdict(self.correlation),
            "usual_magnitude": [self.usual.intercept, self.usual.slope],
            "largest_anomaly": self.usual.largest_anomaly,
            "usual_depth_km": self.usual.depth_km,
        }

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> Branch:
        curve: dict[str, Any] = {
            k: tuple(v) if isinstance(v, list) else v for k, v in content["curve"].items()
        }
        curve.update(
            parameters=np.array(curve["parameters"], dtype=float), by_i0=curve["by_i0"] is True
        )
        intercept, slope = content["usual_magnitude"]
        return cls(
            OrdinalCurve(**curve),
            RegionalTerm(np.array(content["region"], dtype=float).reshape(-1, 3)),
            Correlation(**content["correlation"]),
            Usual(intercept, slope, content["largest_anomaly"], content["usual_depth_km"]),
        )


@dataclass(frozen=True, eq=False)
class SpatialProbit(Model):
    """It has a branch for each kind of input that its data allowed."""

    method = "spatial-probit"
    takes_reports = True

    settings: SpatialProbitSettings
    branches: dict[str, Branch]
    fitted_ellipses: str = "none"

    def __post_init__(self) -> None:
        check_choice("The fitted ellipses", self.fitted_ellipses, ELLIPSES)
        if (
            not self.branches
            or any(
                name not in SIZES or branch.curve.by_i0 == (name == "magnitude")
                for name, branch in self.branches.items()
            )
            or set(self.branches) == {"both"}
        ):
            raise InputError("The model needs a curve for I0 or for magnitude.")

    @property
    def needs(self) -> list[Needs]:
        distance: EllipseRule | SurfaceRule = SurfaceRule(self.settings.distance)
        if self.settings.distance not in TO_SURFACE:
            distance = EllipseRule(self.settings.ellipses, RUPTURE_WIDTH_KM, self.fitted_ellipses)
        return [
            Needs(size, max(0, self.branches[size].usual.depth_km) or None, distance)
            for size in self.variants["size"]
        ]

    @property
    def variants(self) -> dict[str, tuple[str, ...]]:
        sizes = [size for size in SIZES if size in self.branches]
        first = [self.settings.size] * (self.settings.size in sizes)
        variants = {"size": tuple(dict.fromkeys([*first, *sizes]))}
        if self.settings.distance in TO_SURFACE:
            return variants
        return {"ellipses": tuple(dict.fromkeys([self.settings.ellipses, *ELLIPSES])), **variants}

    def _varied(self, settings: dict[str, Any]) -> SpatialProbit:
        return replace(self, settings=replace(self.settings, **settings))

    def recipe(self) -> tuple[str, dict[str, Any]]:
        return self.method, asdict(self.settings)

    def formula(self, resolved: ResolvedSource) -> Formula:
        source = resolved.source
        branch = self.branches[resolved.size]
        anomaly = 0.0
        warnings = []
        if resolved.size == "both":
            anomaly = float(branch.usual.anomaly(source.i0, source.magnitude))
            if abs(anomaly) >= branch.usual.largest_anomaly:
                warnings.append(
                    Message("The magnitude is unusual for this I0, and counts only in part.")
                )
        depth = float(branch.usual.depth(resolved.depth_km))
        shift = branch.region(source.lat, source.lon)
        distributions = curve_distributions(branch.curve, resolved.shares, anomaly, depth, shift)
        return Formula(distributions, regional_notes(shift), warnings)

    def correlation(self, source: Source) -> Correlation:
        return self.branches[way_for(source, self.needs).size].correlation

    def _updated(self, plain: Decay, given: Source, field: Field) -> Decay:
        return updated(plain, self.correlation(given), field)

    def fit_notes(self) -> list[str]:
        if len(self.info.fitted_events) < _FEWEST_FOR_SHARES:
            return [Message("How errors go together is mostly assumed: the earthquakes are few.")]
        notes: list[str] = []
        for name, branch in self.branches.items():
            shares = branch.correlation
            notes.append(
                Message(
                    "From {size}: of the variance, {event:.0%} is the earthquake's, {shared:.0%} "
                    "is shared within about {km:.3g} km and {site:.0%} is each site's; {region}.",
                    size=SIZE_NAMES.get(name, SIZES[name]),
                    event=shares.event,
                    shared=shares.regional + shares.local,
                    km=shares.range_km,
                    site=shares.nugget,
                    region=Message("with regional term")
                    if len(branch.region.knots)
                    else Message("no regional term"),
                )
            )
        return notes

    def parameters(self) -> dict[str, Any]:
        branches = {name: branch.to_json() for name, branch in self.branches.items()}
        return {
            "settings": stored_settings(self.settings),
            "fitted_ellipses": self.fitted_ellipses,
            "branches": branches,
        }

    @classmethod
    def from_parameters(cls, info: ModelInfo, parameters: dict[str, Any]) -> SpatialProbit:
        branches = {name: Branch.from_json(each) for name, each in parameters["branches"].items()}
        return cls(
            info,
            SpatialProbitSettings(**restored_settings(parameters["settings"])),
            branches,
            parameters["fitted_ellipses"],
        )
