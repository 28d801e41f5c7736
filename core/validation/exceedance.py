"""The test of Albarello & D'Amico (2005): are there as many sites of each degree as expected?"""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..forecast import Forecast
from ..intensity import DEGREES, degree_weights
from ..support.arrays import Array, FloatArray
from .resampling import interval, resampled_sums


def exceedance_test(
    probabilities: FloatArray, intensity: FloatArray, event_ids: Array
) -> pd.DataFrame:
    """For each degree from II, the sites that reached it, observed and expected (eq. 3 to 13).

    An uncertain I0 is already averaged over in the probabilities. `z` takes the sites to be
    independent; `ratio_low` and `ratio_high`, a 95% interval of expected over observed, do not.
    """
    expected = Forecast(probabilities).exceedance[:, 1:]
    observed = Forecast(degree_weights(intensity)).exceedance[:, 1:]
    variances = [(chance * (1 - chance)).sum(axis=0) for chance in (observed, expected)]
    excess = observed.sum(axis=0) - expected.sum(axis=0)
    spread = np.sqrt(sum(variances))
    table = pd.DataFrame(
        {
            "degree": DEGREES[1:],
            "observed": observed.sum(axis=0),
            "observed_sd": np.sqrt(variances[0]),
            "expected": expected.sum(axis=0),
            "expected_sd": np.sqrt(variances[1]),
            "z": excess / np.maximum(spread, 1e-6),
            "ratio_low": np.nan,
            "ratio_high": np.nan,
        }
    )
    table.insert(6, "ratio", table["expected"] / table["observed"])
    sums = resampled_sums(np.hstack([expected, observed]), event_ids)
    if sums is not None:
        with np.errstate(divide="ignore", invalid="ignore"):
            table["ratio_low"], table["ratio_high"] = interval(sums[:, :11] / sums[:, 11:])
    return table.replace(np.inf, np.nan)


def reliability(probabilities: FloatArray, intensity: FloatArray) -> pd.DataFrame:
    """How often "at least k" came true, by the chance that it was given, over all degrees."""
    chance = Forecast(probabilities).exceedance[:, 1:].ravel()
    came_true = Forecast(degree_weights(intensity)).exceedance[:, 1:].ravel()
    pairs = pd.DataFrame({"forecast": chance, "observed": came_true})
    groups = pairs.groupby(np.digitize(chance, [0.02, *np.arange(0.1, 0.95, 0.1), 0.98]))
    return groups.mean().assign(cases=groups.size()).reset_index(drop=True)
