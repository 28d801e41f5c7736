import numpy as np
import pytest
from isoseist.core.support.log_nodes import LogNodes

NODES = LogNodes.up_to(1000, knee=2, count=30)


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_a_table_that_is_linear_in_the_logarithm_is_read_exactly(kind):
    km = np.random.default_rng(0).uniform(0, 1000, 200).astype(kind)
    table = np.log(NODES.values + 2)[:, None] * [1, -3]
    read = NODES.read(table.astype(kind), km)
    assert read.dtype == kind
    assert read == pytest.approx(np.log(km + 2)[:, None] * [1, -3], rel=1e-5)


def test_beyond_the_last_node_its_row_holds():
    assert NODES.read(NODES.values[:, None], np.array([0.0, 1000, 5000])).ravel() == pytest.approx(
        [0, 1000, 1000]
    )
