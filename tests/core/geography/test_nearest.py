import numpy as np
import pytest
from isoseist.core.geography.nearest import nearest
from scipy.spatial import cKDTree


@pytest.mark.parametrize("within", [np.inf, 0.1])
@pytest.mark.parametrize("axes", [2, 3])
def test_a_small_search_finds_what_a_tree_finds(axes, within):
    rng = np.random.default_rng(axes)
    among, places = rng.random((40, axes)), rng.random((200, axes))
    distances, rows = cKDTree(among).query(places, [1], distance_upper_bound=within)
    found = nearest(among, places, 1, within)
    assert found[0] == pytest.approx(distances)
    assert (found[1] == rows).all()
