"""How evenly the percentage moves that a command shows in a terminal."""

from __future__ import annotations

import os
import pty
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import datasets
import numpy as np

from .clock import Row
from .hazard import AREA, CELL_KM, catalogue
from .impact import buildings
from .scenario import SCENARIO, reports


def _shown(*arguments: object) -> np.ndarray:
    """The times and shares, from the first until the line is cleared."""
    ours, theirs = pty.openpty()
    words = [sys.executable, "-m", "isoseist", *map(str, arguments)]
    shown: list[tuple[float, float]] = []
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=theirs) as running:
        os.close(theirs)
        with suppress(OSError):  # the command has ended
            while text := os.read(ours, 65_536):
                for percent in re.findall(rb"\r[A-Za-z ]+ (\d+)%|\r +\r", text):
                    shown.append((time.perf_counter(), int(percent or 100) / 100))
    os.close(ours)
    if running.returncode:
        sys.exit(f"{' '.join(words)} failed.")
    return np.array(shown).T


def _evenness(what: str, *arguments: object) -> Row:
    times, shares = _shown(*arguments)
    times -= times[0]
    elapsed = times / times[-1]
    apart = max(np.abs(shares - elapsed).max(), np.abs(shares[:-1] - elapsed[1:]).max())
    still = np.diff(times[np.diff(shares, prepend=-1) != 0]).max()
    return (
        f"Progress: {what}",
        f"within {100 * apart:.0f} points of the share of time",
        f"still for at most {still:.1f} of {times[-1]:.1f} s",
    )


def measure() -> Iterator[Row]:
    italy, asia, world = (
        (folder / "observations.csv", "--events", folder / "events.csv")
        for folder in map(datasets.data_folder().joinpath, ("italy", "central-asia", "world"))
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        catalogue().to_csv(folder / "catalogue.csv", index=False)
        reports().to_csv(folder / "reports.csv", index=False)
        buildings(125_000).to_csv(folder / "buildings.csv", index=False)
        fit = ["fit", "--out", folder / "m.json", "--method"]
        scenario = [*SCENARIO, "--out", folder / "s"]
        rivals = [f"--model={name}" for name in ("spatial-probit", "bindi2011", "ordered-probit")]
        impact = "impact", folder / "s", "--exposure", folder / "buildings.csv"
        hazard = "hazard", folder / "catalogue.csv", "--cell", CELL_KM, "--area", *AREA
        for what, *arguments in (
            ("Spatial probit, cross-validated", *fit, "spatial-probit", *italy, "--validate"),
            ("Ordered probit", *fit, "ordered-probit", *asia),
            ("Adapting `world`", *fit, "world-probit", *world),
            ("Comparing three models", "validate", *asia, *rivals),
            ("A scenario with its sheet", *scenario, "--pdf"),
            ("A scenario of 25 million cells", *scenario, "--cell", 0.06),
            ("Damage", *impact, "--out", folder / "d"),
            ("A map with reports", *scenario, "--cell", 0.3, "--observed", folder / "reports.csv"),
            ("Damage from that map", *impact, "--out", folder / "d"),
            ("A hazard map", *hazard, "--out", folder / "h"),
            ("Locating a database", "locate", *asia, "--out", folder / "located.csv"),
            ("The sensitivity suite", "sensitivity"),
        ):
            yield _evenness(str(what), *arguments)
