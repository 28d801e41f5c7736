"""Places that shake more or less than a model says (Cameletti et al. 2017, section 4.3)."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..settings.validation import AnomalySettings
from ..support.errors import InputError
from .comparison import Record


def anomalies(record: Record, settings: AnomalySettings | None = None) -> pd.DataFrame:
    """For each place, its residuals over the earthquakes felt there. Positive is amplification.

    `residual` is their mean and `residual_sd` their scatter. `model_sd` is the paper's standard
    deviation: that of the mean under the model, with the earthquakes independent. As there, a
    point whose mode is one of the model's end classes is left out, for it can err one way only.
    Points within about 100 m are one place.
    """
    min_events = (settings or AnomalySettings()).min_events
    end_degrees = record.end_degrees
    points = record.points[record.points["mode"].between(end_degrees[0] + 1, end_degrees[1] - 1)]
    spot = [points["lat"].round(3), points["lon"].round(3)]
    once = points.groupby([*spot, "event_id"]).agg(
        {"place": "first", "residual": "mean", "variance": "mean"}
    )
    places = once.groupby(["lat", "lon"]).agg(
        place=("place", "first"),
        events=("residual", "size"),
        residual=("residual", "mean"),
        residual_sd=("residual", "std"),
        model_sd=("variance", "sum"),
    )
    places["model_sd"] = np.sqrt(places["model_sd"]) / places["events"]
    places = places[places["events"] >= min_events].reset_index()
    if not len(places):
        raise InputError(
            "No place has felt {min_events} of the earthquakes.",
            "Ask for fewer.",
            min_events=min_events,
        )
    return places.round(4).sort_values("events", ascending=False, kind="stable", ignore_index=True)
