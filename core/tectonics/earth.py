"""The bundled tectonic data. They are read when a forecast first needs them."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np

from ..support.about import RESOURCES
from ..support.arrays import Array
from ..support.messages import Message
from .tensors import Tensors
from .zones import SubductionZones, Zone

CREDIT = Message(
    "Tectonics: USGS STREC (CC0); a fit to Slab2 (Hayes et al. 2018); Global CMT (Dziewonski et "
    "al. 1981; Ekström et al. 2012)."
)
FOLDER = RESOURCES / "tectonics"
# The tensors are stored as whole numbers, which count these units.
TENSOR_UNITS = {
    "lat": 0.01,
    "lon": 0.01,
    "depth_km": 1,
    "magnitude": 0.1,
    "day": 1,
    "planes": 1,
    "on_interface": 1,
    "expected": 0.01,
}
_SEQUENCE_DAYS = 730


class InterfaceLaw(NamedTuple):
    """The log odds that an earthquake above the breaking part of a plate boundary lies on it.

    They are `level` + `per_magnitude` (M - 6) + `per_depth` times a measure of depth.
    If the earthquake's depth is known, that measure is its misfit to the boundary.
    Otherwise it is the depth of the boundary.
    """

    level: float
    per_magnitude: float
    per_depth: float


@dataclass(frozen=True, eq=False)
class Earth:
    """`regions` has the share of "stable" and of "volcano" crust, from 0 to 255.

    It also has the distance to the "sea".
    Each is a map whose rows run from 90 S and whose columns run from 180 W.
    """

    zones: SubductionZones
    tensors: Tensors
    regions: dict[str, Array]
    with_depth: InterfaceLaw
    without_depth: InterfaceLaw

    def share(self, region: str, lat: float, lon: float) -> float:
        """Return the share of a kind of crust at a place, from 0 to 1."""
        return self.value(region, lat, lon) / 255

    def value(self, region: str, lat: float, lon: float) -> float:
        """Return the value of one of the `regions` at a place, between the four nearest cells."""
        values = self.regions[region]
        rows, columns = values.shape
        row, up = divmod(min(max((lat + 90) / 180 * rows - 0.5, 0), rows - 1.001), 1)
        column, right = divmod((lon + 180) / 360 * columns - 0.5, 1)
        west, east = int(column) % columns, (int(column) + 1) % columns
        south, north = (
            (1 - right) * values.item(each, west) + right * values.item(each, east)
            for each in (int(row), int(row) + 1)
        )
        return float((1 - up) * south + up * north)

    def without_sequence(self, day: str) -> Earth:
        """Return it without the tensors of two years on each side of a day, to score that day's."""
        apart = np.abs(self.tensors.day - (date.fromisoformat(day) - date(1970, 1, 1)).days)
        return replace(self, tensors=self.tensors.select(apart > _SEQUENCE_DAYS))


@cache
def earth() -> Earth:
    content = json.loads((FOLDER / "zones.json").read_text("utf-8"))
    with np.load(FOLDER / "tensors.npz") as file:
        tensors = Tensors(**{name: file[name] * unit for name, unit in TENSOR_UNITS.items()})
    with np.load(FOLDER / "regions.npz") as file:
        regions = dict(file)
    return Earth(
        SubductionZones([Zone.from_json(each) for each in content["zones"]]),
        tensors,
        regions,
        InterfaceLaw(*content["with_depth"]),
        InterfaceLaw(*content["without_depth"]),
    )
