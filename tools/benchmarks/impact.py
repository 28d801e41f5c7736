"""The damage to single buildings, from the command line."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from .clock import Row, command


def buildings(count: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "lat": rng.uniform(41.6, 43.1, count).round(5),
            "lon": rng.uniform(12.4, 14.4, count).round(5),
            "class": rng.choice(list("ABCDEF"), count),
            "occupants": rng.poisson(4, count),
        }
    )


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command(*"scenario --lat 42.35 --lon 13.38 --magnitude 6.5 --out".split(), folder / "s")
        for count in (125_000, 500_000):
            buildings(count).to_csv(exposure := folder / "buildings.csv", index=False)
            taken, megabytes = command(
                "impact", folder / "s", "--exposure", exposure, "--out", folder / "d"
            )
            yield (
                f"Damage to {count:,} buildings in 1,000 fields",
                f"{taken:.0f} s, {megabytes:.0f} MB",
                "",
            )
