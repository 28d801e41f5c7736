"""The choices that describe a source."""

from __future__ import annotations

from ..support.messages import labels

MECHANISMS = labels(
    {
        "strike-slip": "Strike-slip",
        "normal": "Normal fault",
        "reverse": "Reverse fault",
        "interface": "Subduction interface",
        "slab": "Within a slab",
    }
)


DEEPEST_CRUST_KM = 60.0
SETTINGS = labels(
    {
        "active": "Active crust",
        "stable": "Stable continent or ocean",
        "interface": "Subduction interface",
        "slab": "Deep, or within a slab",
        "volcano": "Volcanic area",
    }
)
SURVEYS = labels({"field": "Field survey", "web": "Web questionnaires"})
# Any other type may be given too.
MAGNITUDE_TYPES = labels(
    {
        "Mw": "Instrumental moment magnitude",
        "ML": "Local magnitude",
        "Me": "Magnitude from intensities",
        "Ms": "Surface-wave magnitude",
        "MLH": "Surface-wave magnitude of the Soviet catalogues",
        "mb": "Body-wave magnitude",
        "Md": "Duration magnitude",
    }
)
