"""Run the benchmarks, or those that are named, each in a process of its own. Prints Markdown."""

from __future__ import annotations

import compileall
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

NAMES = (
    "waits",
    "desktop",
    "progress",
    "grid",
    "ruptures",
    "scenario",
    "hazard",
    "sources",
    "impact",
    "losses",
    "location",
    "reading",
    "clustering",
    "probit",
    "sensitivity",
)


def main() -> None:
    names = sys.argv[1:] or NAMES
    # As a user has it: modules are compiled once, and BLAS takes what threads it likes.
    for setting in ("PYTHONDONTWRITEBYTECODE", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.pop(setting, None)
    for folder in ("core", "ui"):
        compileall.compile_dir(Path(__file__).parents[1] / folder, quiet=1)
    if len(names) == 1:
        for row in import_module(f"benchmarks.{names[0]}").measure():
            print(f"| {' | '.join(row)} |", flush=True)
        return
    print(
        f"{os.cpu_count()} cores\n\n| Work | Isoseist | Beside |\n| --- | --- | --- |", flush=True
    )
    failed = [name for name in names if subprocess.run([sys.executable, __file__, name]).returncode]
    sys.exit(f"Not measured: {', '.join(failed)}." if failed else 0)


if __name__ == "__main__":
    main()
