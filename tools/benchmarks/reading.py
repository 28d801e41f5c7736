"""Reading observations, beside pandas.read_csv on the same clean file."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from isoseist.core import read_observations

from .clock import Row, peak_mb, seconds


def measure() -> Iterator[Row]:
    rng = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "felt.csv"
        for rows in (125_000, 1_250_000):
            pd.DataFrame(
                {
                    "event_id": np.sort(rng.integers(0, rows // 40, rows)),
                    "place": pd.Series(rng.integers(0, 15_000, rows)).map("Place {}".format),
                    "lat": rng.uniform(36, 47, rows).round(4),
                    "lon": rng.uniform(6, 19, rows).round(4),
                    "intensity": rng.choice(["3", "4", "4-5", "5", "6", "6-7", "7", "8"], rows),
                }
            ).to_csv(path, index=False)
            ours = seconds(lambda: read_observations(path), 5)
            theirs = seconds(lambda: pd.read_csv(path), 5)
            figure = f"{ours:.2f} s, {peak_mb():.0f} MB"
            yield f"Reading {rows:,} rows", figure, f"{ours / theirs:.1f} times `pandas.read_csv`"
