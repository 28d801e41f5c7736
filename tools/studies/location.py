"""How well earthquakes are located from their reports, by models fitted to the other folds."""

from __future__ import annotations

import datasets
import numpy as np
import pandas as pd
import protocols
import recipes
from isoseist.core import Field, Model, locate
from isoseist.core.geography.geodesy import inverse
from isoseist.core.observations import event_source

_DEVELOPED_ON = (0, 1)  # the folds on which the locator's constants were chosen


def solutions(models: dict[int, Model]) -> pd.DataFrame:
    """A row for each field of 20 points or more, under M 7.5."""
    protocol = protocols.worldwide()
    rows = []
    for event in protocol.scored.events.itertuples():
        field = Field.of(protocol.scored, event.Index)
        fold = protocol.folds[event.Index]
        if len(field.intensity) < 20 or event.magnitude >= 7.5:
            continue
        found = locate(field, models[fold])
        rupture = event_source(event).rupture
        rival = found.bakun_wentworth
        source = found.source
        lat, lon = np.array([(source.lat, source.lon), found.boxer, (rival.lat, rival.lon)]).T
        km, boxer_km, rival_km = inverse(event.lat, event.lon, lat, lon).distance_km
        apart = (
            np.nan if source.strike is None or rupture is None else source.strike - rupture.strike
        )
        rows.append(
            {
                "set": datasets.world_sets()[event.Index],
                "fold": fold,
                "km": km,
                "boxer_km": boxer_km,
                "rival_km": rival_km,
                "in_region": found.holds(event.lat, event.lon),
                "in_circle": km <= found.radius90_km,
                "error": source.magnitude - event.magnitude,
                "sd": found.magnitude_sd,
                "rival_error": rival.magnitude - event.magnitude,
                "has_strike": source.strike is not None,
                "strike_error": abs((apart + 90) % 180 - 90),
                "has_depth": source.depth_km is not None,
            }
        )
    return pd.DataFrame(rows)


def _summary(name: str, rows: pd.DataFrame) -> dict[str, object]:
    return {
        "fields of": name,
        "fields": len(rows),
        "median km": rows["km"].median(),
        "Boxer": rows["boxer_km"].median(),
        "Bakun & Wentworth": rows["rival_km"].median(),
        "in the 90% region": rows["in_region"].mean(),
        "in the circle": rows["in_circle"].mean(),
        "magnitude RMSE": np.sqrt((rows["error"] ** 2).mean()),
        "bias": rows["error"].mean(),
        "stated sd": rows["sd"].mean(),
        "RMSE of B & W": np.sqrt((rows["rival_error"] ** 2).mean()),
    }


def summaries(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    untouched = rows[~rows["fold"].isin(_DEVELOPED_ON)]
    groups = [("all", rows), ("the three untouched folds", untouched), *rows.groupby("set")]
    extras = {
        "with a strike": [int(rows["has_strike"].sum())],
        "of them with a known one": [int(rows["strike_error"].count())],
        "median error, degrees": [rows["strike_error"].dropna().median()],
        "with a depth": [int(rows["has_depth"].sum())],
    }
    return {
        "Location": pd.DataFrame([_summary(*each) for each in groups]),
        "Strike and depth": pd.DataFrame(extras),
    }


def tables() -> dict[str, pd.DataFrame]:
    return summaries(solutions(recipes.recipes()["world"].folds))
