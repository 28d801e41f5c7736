"""What every fit returns, and the checks that every fit starts with."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from ..geography import geodesy
from ..intensity import UNSTATED_SCALE
from ..magnitudes import USUAL_TYPE
from ..observations import Observations
from ..settings import controls
from ..settings.fitting import DISTANCES
from ..support.errors import InputError
from ..support.messages import Message, all_of, count
from ..support.progress import Progress
from .base import Model
from .distances import TO_SURFACE
from .info import ModelInfo
from .points import DecayPoints

_FEWEST_FOR_DECAY = 8  # points, besides one for each event
_WEAKEST_FALL = 0.3  # degrees for each e-fold of distance; real fields have about 1

AnyModel = TypeVar("AnyModel", bound=Model, covariant=True)


@dataclass(frozen=True)
class Fitted(Generic[AnyModel]):
    """A model, and the observations that went into it; their notes say what was left out."""

    model: AnyModel
    observations: Observations

    def to_json(self) -> dict[str, Any]:
        return {"report": self.report(), "info": self.model.info.to_json()}

    def report(self) -> list[str]:
        info = self.model.info
        name, _ = self.model.recipe() or (self.model.method, {})
        method = replace(controls.method(name), flag=self.model.method)
        summary = Message(
            "Fitted {method} to {data}; {ranges}.",
            method=method,
            data=info.data(),
            ranges=info.ranges(),
        )
        notes = [*self.observations.notes, *_mixed_types(self.observations.events)]
        return [summary, *info.cautions, *notes, *self.model.fit_notes()]


def _mixed_types(events: pd.DataFrame) -> list[str]:
    types = events["magnitude_type"][events["magnitude"].notna()].replace("", USUAL_TYPE).unique()
    if len(types) < 2:
        return []
    return [Message("The magnitudes mix {types}; nothing is converted.", types=all_of(types))]


def check_decay(used: Observations) -> None:
    """Refuse data that show intensity not to fall with distance. Few points cannot show that."""
    points = used.points
    events = used.points["event_id"].to_numpy()
    epicentres = used.event_values("lat"), used.event_values("lon")
    distance_km = geodesy.inverse(*epicentres, points["lat"], points["lon"]).distance_km
    table = pd.DataFrame({"x": np.log(distance_km + 1), "y": points["intensity"].to_numpy()})
    x, y = (table - table.groupby(events).transform("mean")).to_numpy().T
    freedom = len(x) - len(used.events) - 1
    if freedom < _FEWEST_FOR_DECAY or x @ x < 1:
        return
    fall = -(x @ y) / (x @ x)
    doubt = 2 * np.sqrt(np.sum((y + fall * x) ** 2) / freedom / (x @ x))
    if fall <= 0 or fall < min(doubt, _WEAKEST_FALL) or fall + doubt < _WEAKEST_FALL / 2:
        raise InputError(
            "In {origin}, intensity does not fall with distance, so there is no decay to fit.",
            "Check the epicentres, the coordinates and the column of intensities.",
            origin=used.origin,
        )


class Measured(NamedTuple):
    """The points that a fit can use, as observations and with their distances."""

    used: Observations
    points: DecayPoints


def with_scale(info: ModelInfo | None, observations: Observations) -> ModelInfo:
    """The description of a new model, on the scale of its data unless `info` states one."""
    info = info or ModelInfo("model")
    if info.scale != UNSTATED_SCALE or not observations.scales:
        return info
    if len(observations.scales) > 1:
        raise InputError(
            "{origin} mixes the scales {scales}.",
            "Fit them apart, or state the one scale that all are to be read as ({control}).",
            origin=observations.origin,
            scales=all_of(observations.scales),
            control=controls.SCALE,
        )
    return replace(info, scale=observations.scales[0])


def chosen_distance(distance: str, observations: Observations) -> str:
    """What a probit's setting comes to for these data."""
    if distance != "auto":
        return distance
    return "rupture" if (observations.events["planes"] != "").any() else "epicentral"


def measured(
    observations: Observations,
    needs: tuple[str, ...],
    max_distance_km: float | None,
    progress: Progress,
    ellipses: str = "none",
    bin_km: float = 1.0,
) -> Measured:
    used = replace(observations, notes=()).usable(needs)
    points = DecayPoints.measure(used, ellipses, bin_km, progress)
    if ellipses in TO_SURFACE:
        used = used.noting(
            Message(
                "Distance is measured from: {what}. It is known for {known:,} of {events}; the "
                "others get the distance that is typical of their size and depth.",
                what=DISTANCES[ellipses],
                known=len(np.unique(points.field[points.on_rupture])),
                events=count(len(used.events), "event"),
            )
        )
    near = points.distance_km <= (max_distance_km or np.inf)
    if near.all():
        return Measured(used, points)
    if not near.any():
        raise InputError(
            "{origin} has no usable points within {max_distance_km:g} km of an epicentre.",
            "Raise the maximum distance, or check the coordinates.",
            origin=observations.origin,
            max_distance_km=max_distance_km,
        )
    far = Message(
        "Left out {points} beyond {max_distance_km:g} km.",
        points=count((~near).sum(), "point"),
        max_distance_km=max_distance_km,
    )
    return Measured(used.select(near).noting(far), points.select(near))
