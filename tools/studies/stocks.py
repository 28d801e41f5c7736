"""Damage from ESRM20's buildings and from the rough national stock, beside what was published."""

from __future__ import annotations

import datasets
import pandas as pd
from isoseist.core import (
    Grid,
    Scenario,
    ScenarioRequest,
    Sites,
    Source,
    estimate_impact,
    read_exposure,
    read_source,
)
from isoseist.core.geography.countries import countries_at
from isoseist.core.geography.population import Estimate
from isoseist.core.impact.stock.national import national_stock
from isoseist.core.impact.stock.type_table import shares_in_words

_BOUNDS = {"Albania": ("AL", 19, 39.5, 21.2, 42.8), "Turkey": ("TR", 25.5, 35.7, 45, 42.2)}


def _sources() -> dict[str, Source]:
    """Durrës 2019 has only its hypocentre, and Kahramanmaraş 2023 the USGS's rupture too."""
    rupture = "world/ruptures/20230206-kahramanmarasgaziantep-web.json"
    planes = read_source(datasets.data_folder() / rupture, magnitude=7.8).source.planes
    return {
        "Albania": Source(41.5138, 19.5256, magnitude=6.4, depth_km=22),
        "Turkey": Source(37.2199, 37.0189, magnitude=7.8, depth_km=10, planes=planes),
    }


class _OneCountry(Estimate):
    """The bundled estimate of people, within one country's borders."""

    def __init__(self, code: str) -> None:
        self.code = code

    def residents(self, grid: Grid) -> Sites:
        every = super().residents(grid)
        return every.select(countries_at(every.lat, every.lon) == self.code)


def tables() -> dict[str, pd.DataFrame]:
    stocks = {}
    damage = {}
    for country, source in _sources().items():
        code, *edges = _BOUNDS[country]
        path = datasets.data_folder() / f"exposure/Exposure_Model_{country}_Res.csv"
        for name, exposure in (
            ("ESRM20", read_exposure(path)),
            ("Rough", national_stock(Grid(*edges, 1, 1), _OneCountry(code))),
        ):
            classes = exposure.buildings.sum(axis=0)
            stocks[f"{country}, {name}"] = {
                **{key: f"{exposure.totals[key]:,.0f}" for key in ("buildings", "occupants")},
                "classes": shares_in_words(classes / classes.sum()),
            }
            totals = estimate_impact(Scenario(ScenarioRequest(source)), exposure).totals
            damage[f"{country}, {name}"] = {
                key: "{p50:,.0f} ({p05:,.0f} to {p95:,.0f})".format(**totals[key])
                for key in ("d4", "d5", "unusable", "homeless", "deaths", "cost")
                if key in totals
            }
    every = {"Stocks": stocks, "Damage: the median, and 5% to 95%": damage}
    return {k: pd.DataFrame(rows).T.reset_index(names="stock") for k, rows in every.items()}
