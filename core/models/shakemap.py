"""An agency's ShakeMap as a model, which forecasts its own earthquake and no other."""

from __future__ import annotations

import base64
import zlib
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..decay import Decay
from ..ellipses import Ellipses
from ..field import Field
from ..formats.agencies.shakemap_grid import GridField, read_grid_field, read_spread
from ..formats.content import read_bytes
from ..formats.ledger import record_use
from ..formats.observations import scale_name
from ..formats.sources import read_source
from ..geography.grid import Grid
from ..intensity import DAMAGING, roman
from ..mapped import IntensityMap, MappedDecay
from ..settings import controls
from ..settings.reading import ReadOptions
from ..source import Source
from ..support.arrays import FloatArray
from ..support.errors import InputError
from ..support.messages import Message
from .base import Model
from .info import ModelInfo

NAME = "ShakeMap"
# In degrees, for a map that comes without its own. Allen et al. (2012) give 0.8 to 1.2 for an
# equation alone, and a ShakeMap has learnt from stations and reports.
USUAL_SPREAD = 0.8
_PER_DEGREE = 100  # the files give two decimals, and so does the stored model
_MAKERS = {"us": "USGS", "atlas": "USGS", "iv": "INGV", "ingv": "INGV"}  # by their own codes


def _packed(values: FloatArray) -> str:
    whole = np.rint(values * _PER_DEGREE).astype("<u2")
    return base64.b64encode(zlib.compress(whole.tobytes())).decode()


def _unpacked(text: str, grid: Grid) -> FloatArray:
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(text), 2 * grid.size)
    except zlib.error:
        raise ValueError(text[:20]) from None
    return np.frombuffer(data, "<u2").reshape(grid.shape) / _PER_DEGREE


@dataclass(frozen=True, eq=False)
class ShakeMap(Model):
    """`maker` is the agency whose `map` it is. `has_own_spread` says whether that gave one."""

    method = "shakemap"

    map: IntensityMap
    maker: str
    has_own_spread: bool

    @classmethod
    def of(cls, mean: GridField, spread: GridField | None = None, scale: str = "") -> ShakeMap:
        """Return the model from the fields of its files, as `read_shakemap` does from paths."""
        deviation = np.full(mean.grid.shape, USUAL_SPREAD) if spread is None else spread.values
        code = mean.about.get("shakemap_originator", "").strip()
        maker = _MAKERS.get(code.lower(), code) or Message("an unnamed agency")
        credit = Message(
            "ShakeMap by {maker}, version {version} of {time}.",
            maker=maker,
            version=mean.about.get("shakemap_version", "?"),
            time=mean.about.get("process_timestamp", "?").replace("T", " ", 1),
        )
        info = ModelInfo(NAME, scale=scale_name(scale.strip()) or "MMI", source=credit)
        source = read_source(mean.origin).source
        if source.is_real:
            source = replace(source, agency=source.agency or _MAKERS.get(code.lower(), code))
        own = IntensityMap(mean.grid, mean.values.round(2), deviation.round(2), source)
        return cls(info, own, maker, spread is not None)

    @property
    def source(self) -> Source:
        """Its earthquake."""
        return self.map.source

    def about(self, source: Source) -> ShakeMap:
        """Return it as the map of the same earthquake under another origin, such as a later one."""
        return replace(self, map=replace(self.map, source=source))

    @property
    def inputs(self) -> frozenset[str]:
        return frozenset({"magnitude"})

    @property
    def format_version(self) -> int:
        return 3

    def decay(self, source: Source, observed: Field | None = None) -> Decay:
        if observed is not None:
            self.check_takes_reports()
        if not source.is_same_earthquake(self.source):
            raise InputError(
                "This ShakeMap is of one earthquake only: {source}",
                "To map another place or size, choose a model such as auto.",
                source=self.source.size_and_place,
            )
        source = replace(source, depth_km=self.source.depth_km).without_rupture()
        return MappedDecay(
            source,
            Ellipses(source.lat, source.lon),
            self.map.by_distance,
            notes=self._notes,
            warnings=self._warnings,
            map=self.map,
        )

    @property
    def _notes(self) -> tuple[str, ...]:
        whose = Message("The shaking is not Isoseist's own. {credit}", credit=self.info.source)
        if self.has_own_spread:
            return whose, Message("Its spread is that of its uncertainty file.")
        return whose, Message(
            "It came with no uncertainty file, so a standard deviation of {spread:g} degrees is "
            "assumed.",
            spread=USUAL_SPREAD,
        )

    @property
    def _warnings(self) -> tuple[str, ...]:
        warnings = []
        if (edge := round(self.map.strongest_at_edge)) >= DAMAGING:
            warnings.append(
                Message(
                    "The ShakeMap ends where the intensity is still {degree}, so the counts of "
                    "people rest partly on a plain decay beyond it.",
                    degree=roman(edge),
                )
            )
        if self.maker == "INGV" and self.info.scale == "MMI":
            warnings.append(
                Message(
                    "The file calls its degrees MMI, but INGV's may be MCS. If they are, say so "
                    "({control}).",
                    control=controls.SCALE,
                )
            )
        return tuple(warnings)

    def parameters(self) -> dict[str, Any]:
        return {
            "source": self.source.to_json(),
            "maker": self.maker,
            "has_own_spread": self.has_own_spread,
            "grid": asdict(self.map.grid),
            "mean": _packed(self.map.mean),
            "spread": _packed(self.map.spread),
        }

    @classmethod
    def from_parameters(cls, info: ModelInfo, parameters: dict[str, Any]) -> ShakeMap:
        grid = Grid(**parameters["grid"])
        mean, spread = (_unpacked(parameters[name], grid) for name in ("mean", "spread"))
        own = IntensityMap(grid, mean, spread, Source(**parameters["source"]))
        return cls(info, own, str(parameters["maker"]), bool(parameters["has_own_spread"]))


def read_shakemap(grid: str | Path, uncertainty: str | Path = "", scale: str = "") -> ShakeMap:
    """Read an agency's ShakeMap as a model. Its `source` is the earthquake to forecast with it.

    Args:
        grid: Its grid.xml, which may be zipped.
        uncertainty: Its uncertainty.xml. Without that, the standard deviation is 0.8 degrees.
        scale: The scale of its degrees, if that is not MMI. Nothing is converted.

    Raises:
        InputError: If a file is damaged or of another kind, or the two do not belong together.
    """
    record_use(ReadOptions(scale=scale), "scale")
    mean = read_grid_field(read_bytes(Path(grid)), Path(grid).name, "MMI")
    if not uncertainty:
        return ShakeMap.of(mean, None, scale)
    spread = read_spread(read_bytes(Path(uncertainty)), Path(uncertainty).name, mean)
    return ShakeMap.of(mean, spread, scale)
