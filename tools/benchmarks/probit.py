"""Effective samples a second of the ordered probit's worst parameter, beside MCMCoprobit."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from datasets import region_observations
from isoseist.core import FitRequest, fit_model
from isoseist.core.geography import geodesy

from .clock import Row, output, seconds

# Its default method is that of Cowles.
_R = """
suppressMessages(library(MCMCpack))
felt <- read.csv(commandArgs(TRUE)[1])
form <- degree ~ magnitude + lg
taken <- system.time(draws <- MCMCoprobit(form, felt, 1000, 10000, tune = 0.03))
cat("", taken[["elapsed"]], min(effectiveSize(draws)), mean(draws[, "magnitude"]))
"""


def measure() -> Iterator[Row]:
    felt = region_observations("central-asia").usable()
    made: list[Any] = []
    request = FitRequest("ordered-probit", {"probit_half_degrees": "floor"})
    taken = seconds(lambda: made.append(fit_model(felt, request).model), 3)
    ours = made[0].posterior["ess"].min() / taken
    points = felt.points
    epicentres = felt.event_values("lat"), felt.event_values("lon")
    distance_km = geodesy.inverse(*epicentres, points["lat"], points["lon"]).distance_km
    table = {
        "degree": np.floor(points["intensity"]),
        "magnitude": felt.event_values("magnitude"),
        "lg": np.log10(np.hypot(distance_km, felt.event_values("depth_km"))),
    }
    with tempfile.NamedTemporaryFile() as file:
        pd.DataFrame(table).to_csv(file.name, index=False)
        printed = output("Rscript", "-e", _R.strip().replace("\n", ";"), file.name)
    their_seconds, effective, slope = map(float, printed.split()[-3:])
    theirs = effective / their_seconds
    yield (
        "Ordered probit on Central Asia, worst parameter",
        f"{ours:,.0f} effective draws a second",
        f"{ours / theirs:,.0f} times `MCMCoprobit` ({theirs:.1f}); "
        f"magnitude slopes {made[0].means[1]:.2f} and {slope:.2f}",
    )
