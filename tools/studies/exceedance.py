"""The exceedance test of Albarello & D'Amico (2005), on the relation that they tested."""

from __future__ import annotations

import pandas as pd
from datasets import region_observations
from isoseist.core import ValidationSettings, compare, load_model
from isoseist.core.intensity import roman

PUBLISHED_Z = (12, 1, -23, -27, -14, -6)  # their Figure 1, for VI to XI


def tables() -> dict[str, pd.DataFrame]:
    italy = region_observations("italy")
    years = italy.event_values("year")
    chosen = italy.select((years >= 1801) & (years <= 1990))
    settings = ValidationSettings(min_event_points=20)
    rows = compare(chosen, {"": load_model("carletti2003")}, settings).best.exceedance[4:10]
    intervals = [
        f"{r.ratio_low:.2f} to {r.ratio_high:.2f}".replace("nan", "∞") for r in rows.itertuples()
    ]
    table = {
        "At least": rows["degree"].map(roman),
        "Observed": rows["observed"].round().astype(int),
        "Expected": rows["expected"].round().astype(int),
        "Z": rows["z"].map("{:.1f}".format),
        "Published Z": PUBLISHED_Z,
        "Expected / observed, 95%": intervals,
    }
    return {
        "carletti2003 on the events of 1801 to 1990 with 20 points or more": pd.DataFrame(table)
    }
