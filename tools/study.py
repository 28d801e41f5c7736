"""Repeat a study from the data in $ISOSEIST_DATA, and print its tables as Markdown."""

from __future__ import annotations

import argparse
from importlib import import_module

import pandas as pd

STUDIES = (
    "skill",
    "destructive",
    "tectonics",
    "exceedance",
    "thesis",
    "zonno",
    "volcanoes",
    "damage",
    "stocks",
    "location",
    "people",
    "deaths",
    "recurrence",
)


def markdown(table: pd.DataFrame) -> str:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return "" if pd.isna(value) else f"{value:.3f}"
        return f"{value:,}" if isinstance(value, int) else str(value)

    rows = [list(table), ["---"] * len(table.columns), *table.astype(object).to_numpy().tolist()]
    return "\n".join(f"| {' | '.join(map(cell, row))} |" for row in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=STUDIES)
    for title, table in import_module(f"studies.{parser.parse_args().study}").tables().items():
        print(f"{title}\n\n{markdown(table)}\n")


if __name__ == "__main__":
    main()
