"""Felt reports drawn from a model, for the sample data and for checking methods."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..geography import geodesy
from ..geography.sites import Sites
from ..observations import SIZE_COLUMNS, Observations
from ..source import Source
from ..support.arrays import FloatArray, IntArray
from ..support.messages import Message
from .base import Model


def draw_degrees(probabilities: FloatArray, rng: np.random.Generator) -> IntArray:
    """One degree for each row of probabilities."""
    below = np.cumsum(probabilities, axis=1)[:, :-1] < rng.random((len(probabilities), 1))
    return below.sum(axis=1) + 1


def simulate(
    model: Model, sources: Sequence[Source], points: int, reach_km: float, rng: np.random.Generator
) -> Observations:
    """Draw synthetic felt reports from a model, independently at each site.

    Args:
        model: The model whose forecasts the degrees are drawn from.
        sources: The earthquakes.
        points: How many reports each gets.
        reach_km: The sites are spread evenly in direction, and in distance up to this.
        rng: The source of the random numbers.
    """
    fields = []
    events = []
    for number, source in enumerate(sources, start=1):
        event_id = f"synthetic-{number:02d}"
        lat, lon = geodesy.forward(
            source.lat, source.lon, rng.uniform(0, 360, points), rng.uniform(0, reach_km, points)
        )
        sites = Sites(lat.round(4), geodesy.unwrap(lon).round(4))
        degrees = draw_degrees(model.predict(source, sites).probabilities, rng)
        fields.append(sites.table.assign(event_id=event_id, intensity=degrees.astype(float)))
        values = {name: getattr(source, name) for name in ("lat", "lon", *SIZE_COLUMNS)}
        events.append({"event_id": event_id, "name": f"Synthetic earthquake {number}", **values})
    return Observations.from_tables(
        pd.concat(fields), pd.DataFrame(events), origin=Message("synthetic observations")
    )
