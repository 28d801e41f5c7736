"""Rebuild resources/people: the estimate of people, and the countries.

Run `tools/people_setup.sh` first. The fit needs population/ in $ISOSEIST_DATA.
"""

from __future__ import annotations

from itertools import product

import numpy as np
from isoseist.core.geography.countries import FOLDER
from isoseist.core.geography.population import FILE, PARTS, PEOPLE_STEPS, TILE_CELLS
from people import packages
from people.estimate import Cells, in_cells, town_parts
from people.packages import SHAPE

_FAINTEST = 9  # a part's weight is at least 2 ** -this of the heaviest in its cell


def _spread(cells: np.ndarray) -> np.ndarray:
    return cells.astype(np.float32).repeat(PARTS, axis=0).repeat(PARTS, axis=1)


def part_bytes(people: np.ndarray) -> np.ndarray:
    """Return how each cell's people are shared: the towns' in the towns, the rest over its land."""
    is_land = packages.land()
    towns = town_parts()
    in_towns = in_cells(towns)
    rest = np.maximum(people - in_towns, 0.1 * people) + 1e-3
    weights = towns * _spread(np.maximum(people - rest, 0) / np.maximum(in_towns, 1e-9))
    weights += _spread(rest / np.maximum(in_cells(is_land), 1))
    weights /= _spread(weights.reshape(SHAPE[0], PARTS, SHAPE[1], PARTS).max(axis=(1, 3)))
    return (np.minimum(np.rint(-np.log2(weights)), _FAINTEST) + 1).astype(np.uint8) * is_land


def main() -> None:
    cells = Cells()
    people = np.zeros(SHAPE, np.float32)
    people[cells.at] = cells.estimate(cells.reference())
    del cells
    stored = np.rint(np.log2(people + 1) * PEOPLE_STEPS).astype(np.uint8)
    stored[people < 1] = 0
    parts = part_bytes(people)
    tiles = {}
    side = TILE_CELLS * PARTS
    for row, column in product(*(range(count // TILE_CELLS) for count in SHAPE)):
        if stored[row * TILE_CELLS :, column * TILE_CELLS :][:TILE_CELLS, :TILE_CELLS].any():
            tiles[f"{row} {column}"] = parts[row * side :, column * side :][:side, :side]
    FOLDER.mkdir(exist_ok=True)
    np.savez_compressed(FILE, cells=stored, **tiles)
    np.savez_compressed(FOLDER / "countries.npz", cells=packages.country_cells())
    packages.countries().to_csv(FOLDER / "countries.csv", index_label="code")
    print(f"{people.sum(dtype=float):,.0f} people, {FILE.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
