"""Time and memory."""

from __future__ import annotations

import re
import subprocess
import sys
import time
from pathlib import Path
from typing import Callable

Row = tuple[str, str, str]  # what, the figure, and how it compares
ROOT = Path(__file__).resolve().parents[2]
# The program leaves without unloading its libraries, so its status is printed just before that.
_RUN = """
import os, runpy
def leave(status, leave=os._exit):
    print(open("/proc/self/status").read(), file=sys.stderr, flush=True)
    leave(status)
os._exit = leave
try:
    runpy.run_module("isoseist")
finally:
    print(open("/proc/self/status").read(), file=sys.stderr)
"""


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return sorted(times)[repeats // 2]


def peak_mb(status: str = "") -> float:
    """This process's largest resident size so far, or that in the text of another's status."""
    return (
        int(re.findall(r"VmHWM:\s*(\d+)", status or Path("/proc/self/status").read_text())[0])
        / 1000
    )


def command(*arguments: object, above: Path | None = None) -> tuple[float, float]:
    """Return the seconds and megabytes of an `isoseist` command, its start included.

    Args:
        above: The folder that holds the package, if that is not the installed one.
    """
    program = f"import sys; sys.path[:0] = {[str(above)] if above else []}\n{_RUN}"
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-c", program, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    ) as running:
        said = running.communicate()[1]
    if running.returncode:
        sys.exit(said)
    return time.perf_counter() - start, peak_mb(said)


def output(*arguments: object) -> str:
    ended = subprocess.run(list(map(str, arguments)), capture_output=True, text=True)
    if ended.returncode:
        sys.exit(ended.stderr)
    return ended.stdout
