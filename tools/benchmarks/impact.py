"""The damage to single buildings, from the command line."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from itertools import product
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


def with_types(table: pd.DataFrame) -> pd.DataFrame:
    """Return the same buildings in 200 types of the GEM taxonomy, in place of their classes."""
    parts = product(
        ("MUR+CL/LWAL", "MCF/LWAL", "CR/LFINF", "CR/LDUAL", "W/LWAL"),
        ("CDN", "CDL", "CDM", "CDH"),
        range(1, 11),
    )
    names = [f"{structure}+{level}/H:{storeys}" for structure, level, storeys in parts]
    types = np.random.default_rng(2).choice(names, len(table))
    return table.drop(columns="class").assign(taxonomy=types)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command(*"scenario --lat 42.35 --lon 13.38 --magnitude 6.5 --out".split(), folder / "s")
        for table, kinds in (
            (buildings(125_000), "6 classes"),
            (buildings(500_000), "6 classes"),
            (with_types(buildings(500_000)), "200 types"),
        ):
            table.to_csv(exposure := folder / "buildings.csv", index=False)
            taken, megabytes = command(
                "impact", folder / "s", "--exposure", exposure, "--out", folder / "d"
            )
            yield (
                f"Damage to {len(table):,} buildings of {kinds}, in 1,000 fields",
                f"{taken:.0f} s, {megabytes:.0f} MB",
                "",
            )
