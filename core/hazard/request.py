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

    The `catalogue` may also be a source model, or a layer of faults with slip rates.
    `zones` are polygons, each of which gets a recurrence law of its own.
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
    zones: str = ""

    def to_json(self) -> dict[str, Any]:
        """Return it as JSON, less the defaults of what the first releases did not have."""
        content = asdict(self)
        for name in ("reading", "zones"):
            if not content[name]:
                del content[name]
        for name in ("recurrence", "max_magnitude"):
            if content["settings"][name] == getattr(HazardSettings, name):
                del content["settings"][name]
        return content

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> HazardRequest:
        """Return the request that a `hazard.json` holds."""
        area = content["area"] and tuple(content["area"])
        request = cls(
            **{**content, "settings": HazardSettings(**content["settings"]), "area": area}
        )
        check_request(request)
        return request
