"""The full distribution on a million cells, beside OpenQuake's hazardlib."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from isoseist.core import Grid, Source, load_model

from .clock import ROOT, Row, output, seconds

_OPENQUAKE = """
import time
import numpy as np
from openquake.hazardlib.geo import Mesh, Point
from openquake.hazardlib.gsim.bindi_2011_ipe import BindiEtAl2011Repi
from openquake.hazardlib.imt import MMI
from scipy.special import ndtr

steps = (np.arange(1000) + 0.5) / 1000
mesh = Mesh(*(axis.ravel() for axis in np.meshgrid(10 + 6 * steps, 45 - 4 * steps)))
names = [("mag", float), ("hypo_depth", float), ("repi", float)]

def run():
    context = np.recarray(len(mesh), names)
    context.mag, context.hypo_depth = 6.0, 15.0
    context.repi = Point(12.879, 43.02).distance_to_mesh(mesh, with_depths=False)
    mean, sigma, tau, phi = np.zeros((4, 1, len(mesh)))
    BindiEtAl2011Repi().compute(context, [MMI()], mean, sigma, tau, phi)
    below = ndtr((np.arange(1.5, 12) - mean.T) / sigma.T)
    return np.diff(below, axis=1, prepend=0, append=1)

times = []
for _ in range(8):
    start = time.perf_counter()
    probabilities = run()
    times.append(time.perf_counter() - start)
print(np.median(times[1:]), *probabilities[::9973].ravel())
"""


def measure() -> Iterator[Row]:
    grid = Grid(10, 41, 16, 45, 1000, 1000)
    source = Source(43.02, 12.879, None, 6.0, 15)

    def forecast(model: str, source: Source) -> np.ndarray:
        return load_model(model).predict(source, grid).probabilities

    rounds = []
    for _ in range(5):  # in turn, so that both meet the same changes in the machine's speed
        ours = seconds(lambda: forecast("bindi2011", source), 31)
        printed = output(ROOT / "build/openquake/bin/python", "-c", _OPENQUAKE).splitlines()[-1]
        theirs, *sample = map(float, printed.split())
        rounds.append((ours, theirs))
    ours, theirs = np.median(rounds, axis=0)
    apart = np.abs(forecast("bindi2011", source).reshape(-1, 12)[::9973].ravel() - sample).max()
    yield (
        "`bindi2011` on a million cells",
        f"{1000 * ours:.0f} ms",
        f"{theirs / ours:.1f} times as fast as OpenQuake ({1000 * theirs:.0f} ms); "
        f"probabilities within {apart:.4f}",
    )
    point = Source(43.02, 12.879, 9)
    fault = Source(43.02, 12.879, 9, strike=140, length_km=40)
    round_, oval = (seconds(partial(forecast, "italy", source), 15) for source in (point, fault))
    yield (
        "Ellipses on a million cells",
        f"{1000 * oval:.0f} ms",
        f"{oval / round_:.1f} times a point",
    )
