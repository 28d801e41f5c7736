import numpy as np
import pytest
from isoseist.core.support.sampling import sampled
from scipy.special import ndtr

SHAPES = {
    "smooth": lambda x, at: ndtr(3 * (x - at)),
    "kink": lambda x, at: np.minimum(np.exp(at - x), 1),
    "slight kink": lambda x, at: 0.5 + 0.0002 * np.abs(x - at),
    "jump": lambda x, at: (x > at) * 0.5,
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_sampled_table_is_the_whole_one(shape):
    rng = np.random.default_rng(3)
    for _ in range(40):
        x = 5e-4 * np.arange(rng.integers(1500, 9000))
        at = rng.choice([x[3], x[20], x[-20], x[-2], *rng.uniform(0, x[-1], 6)])

        def chances(x, at=at):
            return np.column_stack([SHAPES[shape](x, at), 1 - SHAPES[shape](x, at)])

        table = sampled(chances, x)
        assert np.abs(table - chances(x)).max() < 2e-7
        assert table.min() >= 0


def test_few_rows_of_a_smooth_function_are_worked_out():
    asked = []

    def chances(x):
        asked.extend(x)
        return ndtr(x - 3)[:, None]

    sampled(chances, 5e-4 * np.arange(12_000))
    assert len(asked) < 1000
