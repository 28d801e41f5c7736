"""The people and deaths of a catalogue, from the command line."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from isoseist.core.tectonics.earth import earth

from .clock import Row, command

_EARTHQUAKES = 1000


def measure() -> Iterator[Row]:
    """The earthquakes lie where the bundled tensors do, with magnitudes from 5.5 and b = 1."""
    rng = np.random.default_rng(1)
    tensors = earth().tensors
    rows = rng.choice(np.flatnonzero(tensors.depth_km < 100), _EARTHQUAKES)
    events = pd.DataFrame(
        {name: getattr(tensors, name)[rows] for name in ("lat", "lon", "depth_km")}
    )
    events["mw"] = np.minimum(5.5 + rng.exponential(1 / np.log(10), _EARTHQUAKES), 9)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        events.round(2).to_csv(folder / "events.csv", index=False)
        taken, megabytes = command("losses", folder / "events.csv", "--out", folder / "losses.csv")
    yield f"Losses of {_EARTHQUAKES:,} earthquakes", f"{taken:.0f} s, {megabytes:.0f} MB", ""
