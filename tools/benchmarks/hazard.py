"""A national hazard map, beside calling the model for every earthquake and cell."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from isoseist.core import HazardRequest, HazardSettings, hazard_of
from isoseist.core.hazard.rates import as_sites
from isoseist.core.support.jobs import in_order

from .clock import Row, command, seconds

AREA, CELL_KM, _EVENTS = (6.5, 36.5, 18.5, 47.0), 1.96, 2000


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


def _by_default(size: str, events: pd.DataFrame) -> Row:
    with tempfile.TemporaryDirectory() as name:
        events.to_csv(file := Path(name) / "catalogue.csv", index=False)
        asked = "hazard", file, "--cell", CELL_KM, "--area", *AREA, "--out"
        runs = sorted(command(*asked, Path(name) / str(run)) for run in range(3))
    taken, megabytes = runs[1]
    return (
        f"A national hazard folder with `auto`, from {size}",
        f"{taken:.1f} s, {megabytes:.0f} MB",
        "",
    )


def measure() -> Iterator[Row]:
    events = catalogue()
    yield _by_default("I0", events)
    magnitude = (2 + 0.45 * events["i0"]).round(1)
    yield _by_default("Mw", events.drop(columns="i0").assign(magnitude=magnitude))
    request = HazardRequest("", "italy", HazardSettings(1500, 1999, cell=CELL_KM), AREA)
    hazard, made = hazard_of(events, request), []
    grid = hazard.grid
    fast = seconds(lambda: made.append(hazard.curves(grid).exceedance))

    # The plain ways are linear in earthquakes, so a few are timed, on the same threads.
    def every_pair(where: object, number: int) -> float:
        job = lambda source, _: hazard.model.predict(source, where).exceedance  # noqa: E731
        return seconds(lambda: sum(in_order(job, hazard.sources[:number]))) * _EVENTS / number

    sites = as_sites(grid)
    by_pair, by_grid = every_pair(sites, 20), every_pair(grid, 200)
    exact = replace(request, settings=replace(request.settings, exact=True))
    plain = hazard_of(events, exact).curves(sites.select(slice(None, None, 601))).exceedance
    apart = np.abs(plain - made[0].reshape(-1, 12)[::601]).max()
    yield (
        f"Hazard of {_EVENTS:,} earthquakes on {grid.size:,} cells",
        f"{fast:.1f} s",
        f"{by_pair / fast:.0f} times as fast as the model on every pair ({by_pair:.0f} s), and "
        f"{by_grid / fast:.1f} times a grid forecast for each earthquake; within {apart:.5f}",
    )
