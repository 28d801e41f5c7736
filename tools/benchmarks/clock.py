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


def command(*arguments: object) -> tuple[float, float]:
    """The seconds and megabytes of an `isoseist` command in a new process, start-up included."""
    program = (
        "import sys; from isoseist.ui.cli.main import main; status = main(); "
        "print(open('/proc/self/status').read()); sys.exit(status)"
    )
    start = time.perf_counter()
    status = output(sys.executable, "-c", program, *arguments)
    return time.perf_counter() - start, peak_mb(status)


def output(*arguments: object) -> str:
    ended = subprocess.run(list(map(str, arguments)), capture_output=True, text=True)
    if ended.returncode:
        sys.exit(ended.stderr)
    return ended.stdout
