"""Rebuild the national shares of building types from PyPI's `esi-utils-pager` (USGS, CC0).

`tools/people_setup.sh` fetches it. A country that it lacks gets the mean of its region.
"""

from __future__ import annotations

import pandas as pd
from isoseist.core import ReadOptions
from isoseist.core.formats.recognise import read_tables
from isoseist.core.geography.countries import countries
from isoseist.core.impact.stock.national import FILE
from people import packages

_SHEETS = {"urban": "UrbanResidential", "rural": "RuralResidential"}


def shares_of(area: str) -> pd.DataFrame:
    """Return the share of the people in each type, with a row for each country."""
    path = packages.folder() / "esi_utils_pager/data/semi_inventory.xlsx"
    tables = read_tables(path, ReadOptions(), keep_text=True)
    table = next(each for each in tables if _SHEETS[area] in each.name)
    types = [name for name in table.columns[2:] if name.isupper()]
    shares = pd.DataFrame({name: table.numbers(name) for name in types}, table.text("CountryCode"))
    known = next(each for each in tables if "BuildingTypes" in each.name)
    words = dict(zip(known.text("Code"), known.text("ShortDescription")))
    shares = shares.rename(columns=lambda code: f"{code}: {words.get(code, 'other')}")
    shares = shares.fillna(0).groupby(level=0).first()
    shares = shares.div(shares.sum(axis=1), axis=0).reindex(countries().index)
    print(area, "from the region:", " ".join(shares.index[shares.isna().all(axis=1)]))
    return shares.fillna(shares.groupby(countries()["region"]).transform("mean")).fillna(
        shares.mean()
    )


def main() -> None:
    every = pd.concat({area: shares_of(area).stack() for area in _SHEETS}).round(4)
    rows = every[every > 0].rename_axis(["area", "country", "type"]).rename("share").reset_index()
    columns = ["country", "area", "type", "share"]
    rows[columns].sort_values(columns).to_csv(FILE, index=False)


if __name__ == "__main__":
    main()
