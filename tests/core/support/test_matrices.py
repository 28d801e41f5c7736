from itertools import product

import numpy as np
import pytest
from isoseist.core import Grid, Source, load_model
from isoseist.core.support import matrices


def layouts(matrix):
    """The same numbers, lying in memory in each way."""
    wider = np.pad(matrix, 2)
    yield from (matrix, np.asfortranarray(matrix), matrix.repeat(2, axis=1)[:, ::2])
    yield from (wider[2:-2, 2:-2], np.asfortranarray(wider)[2:-2, 2:-2], matrix[::-1].copy()[::-1])


@pytest.mark.parametrize("kinds", ["ff", "dd", "fd"])
@pytest.mark.parametrize("sides", [(7, 5, 3), (1, 4, 6), (4, 1, 1), (5, 5, 5)])
def test_scipy_gives_the_sums_of_products_whatever_the_layout(kinds, sides):
    rng = np.random.default_rng(1)
    first, second = (rng.integers(-9, 9, sides[n : n + 2]).astype(kinds[n]) for n in (0, 1))
    true = (first[:, :, None] * second).sum(axis=1)
    for factors in product(layouts(first), layouts(second)):
        found = matrices.by_scipy(*factors)
        assert (found.tolist(), found.dtype) == (true.tolist(), true.dtype)
        assert found.flags.c_contiguous


def test_a_map_is_the_same_by_either_library(monkeypatch):
    maps = []
    for is_slow in (False, True):
        monkeypatch.setattr(matrices, "is_numpy_slow", lambda is_slow=is_slow: is_slow)
        forecast = load_model("auto").predict(
            Source(-36, -73, magnitude=8.8), Grid(-76, -39, -70, -33, 40, 40)
        )
        maps.append(forecast.probabilities)
    assert maps[1] == pytest.approx(maps[0], abs=1e-3)
