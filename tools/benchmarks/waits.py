"""The commands that a user waits for, beside the first release. Start-up is included."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Callable

import datasets
import numpy as np

from .clock import ROOT, Row, output, seconds
from .hazard import AREA, CELL_KM, catalogue
from .released import beside, released

_HAZARD = f"""
import sys, time
sys.path.insert(0, sys.argv[1])
import pandas
from isoseist.core import HazardRequest, HazardSettings, hazard_of
request = HazardRequest("", "italy", HazardSettings(1500, 1999, cell={CELL_KM}), {AREA})
hazard = hazard_of(pandas.read_csv(sys.argv[2], dtype={{"event_id": str}}), request)
start = time.perf_counter()
hazard.curves(hazard.grid)
print(time.perf_counter() - start)
"""


def _command(root: Path, out: str, *arguments: object) -> float:
    program = "import runpy, sys; sys.path.insert(0, sys.argv.pop(1)); runpy.run_module('isoseist')"
    with tempfile.TemporaryDirectory() as folder:
        words = *arguments, *["--out", Path(folder) / out] * bool(out)
        return seconds(partial(output, sys.executable, "-c", program, root, *words))


def _sum(root: Path, events: Path) -> float:
    return float(output(sys.executable, "-c", _HAZARD, root, events))


def _in_turn(what: str, repeats: int, now: Callable[[], float], then: Callable[[], float]) -> Row:
    """Turn about, so that both meet the same changes in the machine's speed."""
    return beside(what, *np.median([(now(), then()) for _ in range(repeats)], axis=0))


def measure() -> Iterator[Row]:
    italy = datasets.data_folder() / "italy"
    felt = italy / "observations.csv", "--events", italy / "events.csv"
    with released() as first, tempfile.TemporaryDirectory() as name:
        own, old = Path(name), first.parent
        (own / "isoseist").symlink_to(ROOT)
        catalogue().to_csv(events := own / "catalogue.csv", index=False)
        scenario = "scenario --lat 42.35 --lon 13.38 --magnitude 6.3".split()
        hazard = "hazard", events, "--model", "italy", "--cell", CELL_KM, "--area", *AREA
        fit = "fit", *felt, "--method", "spatial-probit"
        for what, repeats, arguments, out in (
            ("`isoseist --help`", 5, ["--help"], ""),
            ("`isoseist models`", 5, ["models"], ""),
            ("A default scenario", 9, scenario, "scenario"),
            ("A national hazard map, as a whole folder", 3, hazard, "hazard"),
            ("Fitting the spatial probit to Italy", 3, fit, "model.json"),
            ("Cross-validating it", 1, ["validate", *felt, "--model", "spatial-probit"], ""),
        ):
            needed = ["--model", "italy"] * (out == "scenario")  # the release had no default
            now, then = (
                partial(_command, root, out, *arguments, *more)
                for root, more in ((own, []), (old, needed))
            )
            yield _in_turn(what, repeats, now, then)
        sums = (partial(_sum, root, events) for root in (own, old))
        yield _in_turn("The hazard map's sum alone", 3, *sums)
