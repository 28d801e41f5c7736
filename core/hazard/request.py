"""All that a hazard map is made from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from ..formats.versioned import check_request
from ..models.info import Bounds
from ..models.names import AUTO
from ..settings.hazard import HazardSettings


@dataclass(frozen=True)
class HazardRequest:
    """All that a hazard map is made from. The inputs are named as files or layers.

    `area` is west, south, east, north; by default a square about the sites or the epicentres.
    `reading` has the `ReadOptions` that differ from their defaults.
    """

    catalogue: str
    model: str = AUTO
    settings: HazardSettings = field(default_factory=HazardSettings)
    area: Bounds | None = None
    sites: str = ""
    observed: str = ""
    observed_events: str = ""
    catalogue_columns: Mapping[str, str] = field(default_factory=dict)
    site_columns: Mapping[str, str] = field(default_factory=dict)
    variants: Mapping[str, str] = field(default_factory=dict)
    crs: str = "EPSG:4326"
    name: str = ""
    reading: Mapping[str, Any] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value or name != "reading"}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> HazardRequest:
        area = content["area"] and tuple(content["area"])
        request = cls(
            **{**content, "settings": HazardSettings(**content["settings"]), "area": area}
        )
        check_request(request)
        return request
