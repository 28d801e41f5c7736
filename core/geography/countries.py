"""The countries of the world, and the one in which each place lies.

The outlines are those of Natural Earth, in cells of 5', and imply no view on any border.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import pandas as pd

from ..support.about import RESOURCES
from ..support.arrays import Array, FloatArray
from ..support.language import language

FOLDER = RESOURCES / "people"
CELLS_PER_DEGREE = 12


@lru_cache(maxsize=1)
def countries() -> pd.DataFrame:
    """Return by ISO code each one's `name`, `people`, `region` and `income` a head in dollars."""
    return pd.read_csv(FOLDER / "countries.csv", index_col="code", keep_default_na=False)


@lru_cache(maxsize=1)
def _cells() -> tuple[Array, Array]:
    """Return the codes, and for each cell of the world the index of its own."""
    with np.load(FOLDER / "countries.npz") as packed:
        return np.array(["", *countries().index], dtype=object), packed["cells"]


def country_name(code: str) -> str:
    """Return a country's name in the user's language, or the code if it is not known."""
    return str(countries().get(f"name_{language()}", countries()["name"]).get(code, code))


def countries_at(lat: FloatArray, lon: FloatArray) -> Array:
    """Return the ISO code at each point. The sea has the nearest one's, and far from land none."""
    codes, cells = _cells()
    rows = np.minimum((90 - lat) * CELLS_PER_DEGREE, cells.shape[0] - 1).astype(int)
    columns = np.floor((lon + 180) * CELLS_PER_DEGREE).astype(int) % cells.shape[1]
    return codes[cells[rows, columns]]
