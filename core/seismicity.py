"""A seismic source: where earthquakes of each size happen, how often, and how they break."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .ruptures.areas import AREA_LAWS, rupture_area_km2
from .ruptures.limits import checked
from .ruptures.plane import Plane, as_planes, check_depth_range
from .settings.sources import SETTINGS
from .support.arrays import FloatArray
from .support.errors import InputError, check_choice, check_number

_MOST_SIZES = 500
_MOST_STYLES = 2000  # nodal planes times depths
_MOST_A_YEAR = 1e7


class NodalPlane(NamedTuple):
    """One way in which a source's earthquakes break, in degrees, with its share of them."""

    share: float
    strike: float
    dip: float
    rake: float


class Depth(NamedTuple):
    """The depth of a share of a source's hypocentres. None leaves it to the model."""

    share: float
    km: float | None


def check_shares(shares: list[float]) -> None:
    """Raise an `InputError` unless some shares add up to 1, but for rounding."""
    if min(shares, default=0) < 0 or not abs(sum(shares) - 1) < 0.005:
        raise InputError(
            "Shares that must add up to 1 add up to {total:g}.", "Correct them.", total=sum(shares)
        )


@dataclass(frozen=True)
class RuptureStyle:
    """How the earthquakes of a source break.

    Attributes:
        planes: The nodal planes. With none, the ruptures are unknown and of any strike.
        depths: The depths of the hypocentres.
        top_km, bottom_km: The layer that ruptures keep to.
        area_law: A key of `AREA_LAWS`.
        aspect: The length of a rupture over its width, where the layer has room for that.
    """

    planes: tuple[NodalPlane, ...] = ()
    depths: tuple[Depth, ...] = (Depth(1.0, None),)
    top_km: float = 0.0
    bottom_km: float = 800.0
    area_law: str = "WC1994"
    aspect: float = 1.5

    def __post_init__(self) -> None:
        object.__setattr__(self, "planes", tuple(NodalPlane(*each) for each in self.planes))
        object.__setattr__(self, "depths", tuple(Depth(*each) for each in self.depths))
        check_choice("The scaling law", self.area_law, AREA_LAWS)
        check_number("The aspect ratio", self.aspect, 0.01, 100)
        check_number("The number of nodal planes times depths", self.count, 1, _MOST_STYLES)
        check_depth_range(checked("top_km", self.top_km), self.bottom_km)
        check_shares([depth.share for depth in self.depths])
        check_shares([plane.share for plane in self.planes] or [1])
        for plane in self.planes:
            checked("strike", plane.strike)
            checked("dip", plane.dip)
            check_number("The rake", plane.rake, -180, 180)
        for depth in self.depths:
            if depth.km is not None:
                check_number("The depth of a hypocentre", depth.km, self.top_km, self.bottom_km)

    @property
    def count(self) -> int:
        """How many different ruptures one magnitude has at one place."""
        return max(len(self.planes), 1) * len(self.depths)

    def sides_km(self, magnitude: float, rake: float, widest_km: float) -> tuple[float, float]:
        """Return a rupture's length and width. One that would be too wide grows longer instead."""
        area = rupture_area_km2(self.area_law, magnitude, rake)
        width = min(math.sqrt(area / self.aspect), widest_km)
        return area / width, width


@dataclass(frozen=True, eq=False)
class SeismicSource:
    """Earthquakes at some `points`, within an `outline`, or on the `planes` of a fault.

    Attributes:
        setting: A key of `SETTINGS`, or nothing if the place is to tell it.
        sizes: The magnitudes in rising order, or the values of I0 if the `measure` is "i0".
        rates: The earthquakes a year of each size. Points have these each, or else a row each.
        points: Rows of latitude and longitude.
        spread: The shares and the widths in km of the Gaussians that smooth each point.
        outline: An area as polygons. Each is its outer ring and its holes, as rows like `points`.
        planes: The surface of a fault, with its rows of corners.
        floats: Whether a rupture takes any part of the fault that suits its size, or all of it.
    """

    name: str
    setting: str
    sizes: FloatArray
    rates: FloatArray
    style: RuptureStyle = field(default_factory=RuptureStyle)
    points: FloatArray = field(default_factory=lambda: np.zeros((0, 2)))
    spread: tuple[tuple[float, float], ...] = ()
    outline: tuple[tuple[FloatArray, ...], ...] = ()
    planes: tuple[Plane, ...] = ()
    floats: bool = True
    measure: str = "magnitude"
    magnitude_type: str = ""

    def __post_init__(self) -> None:
        for name in ("sizes", "rates", "points"):
            object.__setattr__(self, name, np.array(getattr(self, name), dtype=float))
        outline = tuple(tuple(np.array(ring, dtype=float) for ring in p) for p in self.outline)
        object.__setattr__(self, "outline", outline)
        object.__setattr__(self, "planes", as_planes(self.planes))
        object.__setattr__(self, "spread", tuple(map(tuple, self.spread)))
        check_choice("The size", self.measure, ("magnitude", "i0"))
        if self.setting:
            check_choice("The setting", self.setting, SETTINGS)
        self._check_rates()
        self._check_place()

    def _check_rates(self) -> None:
        check_number("The number of magnitudes", len(self.sizes), 1, _MOST_SIZES)
        if self.rates.shape not in (self.sizes.shape, (len(self.points), len(self.sizes))):
            raise InputError("The rates are not as many as the magnitudes.", "Give one for each.")
        largest = 12 if self.measure == "i0" else 10
        for size in (self.sizes.min(), self.sizes.max()):
            check_number("Magnitude", size, -2, largest)
        for rate in (self.rates.min(), self.rates.max()):
            check_number("The yearly rate", rate, 0, _MOST_A_YEAR)

    def _check_place(self) -> None:
        if sum(map(bool, (len(self.points), self.outline, self.planes))) != 1:
            raise InputError("The source has no place.", "Give it points, an area or a fault.")
        for name, values in zip(("lat", "lon"), self.corners.T):
            checked(name, values.min())
            checked(name, values.max())

    @property
    def corners(self) -> FloatArray:
        """The points, or the corners of the area or the fault, as latitude and longitude."""
        rings = [polygon[0] for polygon in self.outline]
        rows = [np.array(row)[:, :2] for plane in self.planes for row in plane.rows]
        return np.concatenate([self.points.reshape(-1, 2), *rings, *rows])

    @property
    def total_rates(self) -> FloatArray:
        """The earthquakes a year of each size, in the whole source."""
        if self.rates.ndim == 2:
            return self.rates.sum(axis=0)
        return self.rates * max(len(self.points), 1)

    def to_json(self) -> dict[str, Any]:
        """Return the source as JSON, from which `from_json` makes it again."""
        return {
            **vars(self),
            **{name: getattr(self, name).tolist() for name in ("sizes", "rates", "points")},
            "style": asdict(self.style),
            "outline": [[ring.tolist() for ring in polygon] for polygon in self.outline],
            "planes": [plane.to_json() for plane in self.planes],
        }

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> SeismicSource:
        """Return the source that `to_json` wrote."""
        return cls(**{**content, "style": RuptureStyle(**content["style"])})


def gutenberg_richter(
    a: float, b: float, smallest: float, largest: float, step: float = 0.1
) -> tuple[FloatArray, FloatArray]:
    """Return the middles of some bins of size, and the yearly rate in each.

    The rate between two sizes is 10^(a - b m1) - 10^(a - b m2).
    The bins are `step` wide from the `smallest` size, and the last ends at the `largest`.

    >>> sizes, rates = gutenberg_richter(4, 1, 5, 7, step=1)
    >>> sizes.tolist(), rates.round(3).tolist()
    ([5.5, 6.5], [0.09, 0.009])
    """
    edges = np.append(np.arange(smallest, largest - 1e-6, step), largest)
    return ((edges[1:] + edges[:-1]) / 2).round(6), -np.diff(10.0 ** (a - b * edges))
