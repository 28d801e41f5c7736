"""Clustering 3,000 fields, beside R's daisy and agnes."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator

import numpy as np
from isoseist.core.classes.clustering import Hierarchy, dissimilarities

from .clock import Row, output, seconds

_R = """
library(cluster)
x <- as.matrix(read.table(commandArgs(TRUE)[1], na.strings = "nan"))
taken <- system.time(tree <- agnes(daisy(x, "manhattan"), method = "ward"))
cat(taken[["elapsed"]], tree$ac)
"""


def measure() -> Iterator[Row]:
    rng = np.random.default_rng(1)
    km = (
        rng.lognormal(2, 0.5, (3000, 1, 1))
        * 1.8 ** np.arange(10)
        * rng.lognormal(0, 0.2, (3000, 3, 10))
    )
    km = np.where(np.arange(10) < rng.integers(3, 11, (3000, 1, 1)), km, np.nan).reshape(3000, -1)
    made = []
    ours = seconds(lambda: made.append(Hierarchy.of(dissimilarities(km, "manhattan"), "ward")), 3)
    with tempfile.NamedTemporaryFile() as file:
        np.savetxt(file.name, km)
        theirs, coefficient = map(
            float, output("Rscript", "-e", _R.strip().replace("\n", ";"), file.name).split()
        )
    apart = abs(coefficient - made[0].agglomerative_coefficient)
    yield (
        "Clustering 3,000 fields",
        f"{ours:.2f} s",
        f"{theirs / ours:.0f} times as fast as R's `daisy` and `agnes`; coefficients within "
        f"{apart:.0e}",
    )
