"""Writing large scenarios, with and without reports."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from isoseist.core import Source, load_model, simulate

from .clock import Row, command

SCENARIO = "scenario --model italy --lat 43.02 --lon 12.879 --i0 9 --radius 150".split()


def reports() -> pd.DataFrame:
    rng = np.random.default_rng(1)
    return simulate(load_model("italy"), [Source(43.02, 12.879, 9)], 5000, 150, rng).to_table()


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for side in (1000, 2500):
            taken, megabytes = command(*SCENARIO, "--cell", 300 / side, "--out", folder)
            what = f"A scenario folder of {side**2 / 1e6:g} million cells"
            yield what, f"{taken:.1f} s, {megabytes:.0f} MB", ""
        reports().to_csv(felt := Path(folder) / "reports.csv", index=False)
        taken, megabytes = command(*SCENARIO, "--cell", 0.3, "--observed", felt, "--out", folder)
        yield "A million cells updated with 5,000 reports", f"{taken:.0f} s, {megabytes:.0f} MB", ""
