"""The chances of deaths, fitted to the years up to 1994 and scored on those that follow."""

from __future__ import annotations

import numpy as np
import pandas as pd
from death_fit import earthquakes, fit_deaths
from isoseist.core.impact.deaths import ALERT_FROM, TOLLS, Deaths

_LAST_FITTED = 1994
_FROM = list(ALERT_FROM.values())


def levels_of(rows: pd.DataFrame) -> np.ndarray:
    """Return the level that each earthquake reached, from 0 for green."""
    return np.searchsorted(_FROM, rows["deaths"], side="right") - 1


def log_scores(forecasts: list[Deaths], levels: np.ndarray) -> np.ndarray:
    reached = np.array([[1, *map(each.at_least, _FROM[1:]), 0] for each in forecasts])
    return -np.log(-np.diff(reached)[np.arange(len(levels)), levels] + 1e-9)


def tables() -> dict[str, pd.DataFrame]:
    rows = earthquakes()
    model = fit_deaths(rows[rows["year"] <= _LAST_FITTED])
    later = rows[rows["year"] > _LAST_FITTED]
    forecasts = list(map(model.deaths, later["by_country"]))
    levels = levels_of(later)
    own = log_scores(forecasts, levels).mean()
    plain = -np.log(np.bincount(levels) / len(levels))
    deadly = later["deaths"].to_numpy() >= 10
    low, median, high = np.array([[f.quantile(p) for p in (0.1, 0.5, 0.9)] for f in forecasts]).T
    score = {
        "Earthquakes": len(later),
        "Log score": own,
        "Of the overall shares": plain[levels].mean(),
        "Gain": 1 - own / plain[levels].mean(),
        "Error, as a factor": np.exp(model.deviation),
        "Median within a factor of 10, of those with 10 deaths": np.mean(
            np.abs(np.log10(median[deadly] / later["deaths"][deadly])) <= 1
        ),
        "Within the 80% range, of those not green": np.mean(
            later["deaths"].between(np.rint(low), np.rint(high))[median >= 0.5]
        ),
    }
    tolls = pd.DataFrame(
        {
            "Deaths, at least": toll,
            "Expected": sum(each.at_least(toll) for each in forecasts),
            "Seen": int((later["deaths"] >= toll).sum()),
        }
        for toll in TOLLS
    )
    names = np.array(list(ALERT_FROM))
    alerts = pd.crosstab(pd.Series([each.alert for each in forecasts]), names[levels])
    return {
        "The four levels, 1995 to 2007": pd.DataFrame([score]),
        "Earthquakes by their deaths": tolls.assign(Ratio=tolls["Expected"] / tolls["Seen"]),
        "What each alert turned out to be": alerts.reindex(names, columns=names, fill_value=0)
        .rename_axis("Alert")
        .reset_index(),
    }
