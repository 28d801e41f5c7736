"""The settings of a classification of fields."""

from __future__ import annotations

from dataclasses import dataclass

from ..support.messages import labels
from .options import Settings, option

METRICS = labels({"manhattan": "Manhattan", "euclidean": "Euclidean"})
LINKAGES = labels(
    {"ward": "Ward", "complete": "Complete", "average": "Average", "single": "Single"}
)


@dataclass(frozen=True, eq=False, repr=False)
class ClassSettings(Settings):
    """How earthquakes are grouped into attenuation classes.

    `options()` gives the label, the meaning and the limits of each field.
    """

    classes: int = option(
        4, "Groups", "Where to cut. A group of one field is no class.", low=2, high=26
    )
    metric: str = option("manhattan", "Dissimilarity", "Between two fields.", choices=METRICS)
    linkage: str = option("ward", "Linkage", "Between two groups.", choices=LINKAGES)
    min_field_points: int | None = option(
        None,
        "Fewest points",
        "Leave out smaller fields. If not set: 40, or less if few fields are so large, or "
        "nearly all.",
        kind=int,
        low=1,
        high=1e6,
    )
    min_class_fields: int = option(
        2, "Fewest fields", "A smaller group is left unclassified.", low=2, high=1000, advanced=True
    )
