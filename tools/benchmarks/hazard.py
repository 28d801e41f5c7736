"""A national hazard map, beside calling the model for every earthquake and cell."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from isoseist.core import HazardRequest, HazardSettings, hazard_of
from isoseist.core.hazard.rates import as_sites
from isoseist.core.support.jobs import in_order

from .clock import Row, seconds

AREA = 6.5, 36.5, 18.5, 47.0
CELL_KM = 1.96
_EVENTS = 2000


def catalogue() -> pd.DataFrame:
    rng = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "event_id": np.arange(_EVENTS).astype(str),
            "lat": rng.uniform(36.5, 47, _EVENTS),
            "lon": rng.uniform(6.5, 18.5, _EVENTS),
            "i0": np.minimum(11, 5.5 + np.round(2 * rng.exponential(1.1, _EVENTS)) / 2),
            "year": rng.integers(1500, 2000, _EVENTS),
        }
    )


def instrumental_catalogue() -> pd.DataFrame:
    """Return the same earthquakes, each with a magnitude and a depth of its own and no I0."""
    rng = np.random.default_rng(2)
    return (
        catalogue()
        .drop(columns="i0")
        .assign(
            magnitude=np.minimum(4.5 + rng.exponential(0.45, _EVENTS), 7.3).round(2),
            depth_km=rng.uniform(3, 25, _EVENTS).round(1),
        )
    )


def measure() -> Iterator[Row]:
    events = catalogue()
    request = HazardRequest("", "italy", HazardSettings(1500, 1999, cell=CELL_KM), AREA)
    hazard = hazard_of(events, request)
    made = []
    grid = hazard.grid
    fast = seconds(lambda: made.append(hazard.curves(grid).exceedance))

    # The plain ways are linear in earthquakes, so a few are timed, on the same threads.
    def every_pair(where: object, number: int) -> float:
        job = lambda source, _: hazard.model.predict(source, where).exceedance  # noqa: E731
        return seconds(lambda: sum(in_order(job, hazard.sources[:number]))) * _EVENTS / number

    sites = as_sites(grid)
    by_pair = every_pair(sites, 20)
    by_grid = every_pair(grid, 200)
    exact = replace(request, settings=replace(request.settings, exact=True))
    plain = hazard_of(events, exact).curves(sites.select(slice(None, None, 601))).exceedance
    apart = np.abs(plain - made[0].reshape(-1, 12)[::601]).max()
    yield (
        f"Hazard of {_EVENTS:,} earthquakes on {grid.size:,} cells",
        f"{fast:.1f} s",
        f"{by_pair / fast:.0f} times as fast as the model on every pair ({by_pair:.0f} s), and "
        f"{by_grid / fast:.1f} times a grid forecast for each earthquake; within {apart:.5f}",
    )
