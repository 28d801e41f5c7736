"""The commands that a user waits for, beside the last release. Start-up is included."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import datasets
import numpy as np

from .clock import ROOT, Row, command, output
from .hazard import AREA, CELL_KM, catalogue, instrumental_catalogue
from .released import COMMIT, beside, released
from .scenario import SCENARIO

_HAZARD_SUM = f"""
import sys, time
sys.path.insert(0, sys.argv[1])
import pandas
from isoseist.core import HazardRequest, HazardSettings, hazard_of
request = HazardRequest("", "auto", HazardSettings(1500, 1999, cell={CELL_KM}), {AREA})
hazard = hazard_of(pandas.read_csv(sys.argv[2], dtype={{"event_id": str}}), request)
start = time.perf_counter()
hazard.curves(hazard.grid)
print(time.perf_counter() - start)
"""
_NAPA = "scenario --lat 38.2152 --lon -122.3123 --magnitude 6.02 --depth 11.1".split()


class _Versions(NamedTuple):
    """The folders above the current package and above the released one."""

    now: Path
    then: Path

    def run(self, repeats: int, out: str, *arguments: object) -> np.ndarray:
        """Return the median seconds and megabytes of a command, with a row for each version.

        The two take turns, so that both meet the same changes in the machine's speed.
        """

        def once(above: Path) -> tuple[float, float]:
            with tempfile.TemporaryDirectory() as folder:
                return command(*arguments, *["--out", Path(folder) / out] * bool(out), above=above)

        return np.median([[once(above) for above in self] for _ in range(repeats)], axis=0)

    def timed(self, what: str, repeats: int, out: str, *arguments: object) -> Row:
        return beside(what, *self.run(repeats, out, *arguments)[:, 0])


def _scenarios(versions: _Versions) -> Iterator[Row]:
    default = "scenario --lat 42.35 --lon 13.38 --magnitude 6.3".split()
    yield versions.timed("A default scenario", 9, "scenario", *default)
    yield versions.timed("One whose likely rupture has a direction (Napa)", 9, "scenario", *_NAPA)

    cells = datasets.data_folder() / "formats/shakemap/dyfi_dat.xml"
    added = [
        versions.run(1, "scenario", *_NAPA, "--observed", cells)
        - versions.run(1, "scenario", *_NAPA)
        for _ in range(5)
    ]
    yield beside("What Napa's 1,641 reports add to its scenario", *np.median(added, axis=0)[:, 0])

    now, then = versions.run(1, "scenario", *SCENARIO, "--cell", 0.06)
    yield (
        "A scenario of 25 million cells",
        f"{now[0]:.1f} s, {now[1]:.0f} MB",
        f"{COMMIT}: {then[0]:.1f} s, {then[1]:.0f} MB",
    )


def _hazard_maps(versions: _Versions) -> Iterator[Row]:
    file = versions.now / "catalogue.csv"
    asked = "hazard", file, "--cell", CELL_KM, "--area", *AREA
    for size, events in (("I0", catalogue()), ("Mw and depths", instrumental_catalogue())):
        events.to_csv(file, index=False)
        yield versions.timed(f"A national hazard folder, from {size}", 3, "hazard", *asked)
    sums = [
        [float(output(sys.executable, "-c", _HAZARD_SUM, above, file)) for above in versions]
        for _ in range(3)
    ]
    yield beside("The sum of that map alone", *np.median(sums, axis=0))


def measure() -> Iterator[Row]:
    italy = datasets.data_folder() / "italy"
    felt = italy / "observations.csv", "--events", italy / "events.csv"
    with released() as last, tempfile.TemporaryDirectory() as name:
        versions = _Versions(Path(name), last.parent)
        (versions.now / "isoseist").symlink_to(ROOT)
        yield versions.timed("`isoseist --help`", 5, "", "--help")
        yield versions.timed("`isoseist models`", 5, "", "models")
        yield from _scenarios(versions)
        yield from _hazard_maps(versions)
        fit = "fit", *felt, "--method", "spatial-probit"
        yield versions.timed("Fitting the spatial probit to Italy", 3, "model.json", *fit)
        validate = "validate", *felt, "--model", "spatial-probit"
        yield versions.timed("Cross-validating it", 1, "", *validate)
