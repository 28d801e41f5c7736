"""The estimate of people beside the reference grid, in countries that were left out of the fit."""

from __future__ import annotations

import numpy as np
import pandas as pd
from people import packages
from people.estimate import CELL_KM, Cells

_FOLDS = 4
_INHABITED, _POPULOUS = 1000, 50_000  # people in a square


def held_out(cells: Cells, reference: np.ndarray) -> np.ndarray:
    """Return each country's estimate from a fit to other countries. They are dealt out by size."""
    fold = (np.argsort(np.argsort(-cells.totals, kind="stable")) % _FOLDS)[cells.country]
    people = np.zeros(len(fold))
    for number in range(_FOLDS):
        is_out = fold == number
        people[is_out] = cells.estimate(np.where(is_out, np.nan, reference))[is_out]
    return people


def in_squares(cells: Cells, side_km: float, **counts: np.ndarray) -> pd.DataFrame:
    """Return the sums over the squares for which every count is known."""
    rows, columns = cells.at
    side = round(side_km / CELL_KM)
    middle = np.radians(90 - (rows // side + 0.5) * side / packages.CELLS_PER_DEGREE)
    across = (columns * np.cos(middle) / side).astype(int)
    square = pd.factorize(rows // side * 10_000 + across)[0]
    return pd.DataFrame({k: np.bincount(square, values) for k, values in counts.items()}).dropna()


def _scores(squares: pd.DataFrame) -> dict[str, float]:
    inhabited = squares[squares["reference"] >= _INHABITED]
    ratio = inhabited["estimate"] / inhabited["reference"]
    is_near = ratio.between(0.5, 2)
    is_populous = inhabited["reference"] >= _POPULOUS
    return {
        "Squares of 1,000 or more": len(inhabited),
        "Within a factor of 2": is_near.mean(),
        "Of 10,000 or more, within it": is_near[inhabited["reference"] >= 10_000].mean(),
        "Of 50,000 or more": int(is_populous.sum()),
        "Those within a factor of 2": is_near[is_populous].mean(),
        "Those under a fifth": (ratio[is_populous] < 0.2).mean(),
        "People in squares within a factor of 2": np.average(is_near, 0, inhabited["reference"]),
    }


def tables() -> dict[str, pd.DataFrame]:
    cells = Cells()
    reference = cells.reference()
    estimate = held_out(cells, reference)
    rows = [
        {
            "Side, km": round(side * CELL_KM),
            **_scores(in_squares(cells, side * CELL_KM, reference=reference, estimate=estimate)),
        }
        for side in (5, 3, 11)
    ]
    return {"People in countries that were left out of the fit": pd.DataFrame(rows)}
