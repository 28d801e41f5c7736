import numpy as np
import pytest
from isoseist.core.support import jobs


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("count", [0, 1, 69, 70, 1001])
def test_each_row_is_worked_on_once(monkeypatch, threads, count):
    monkeypatch.setattr(jobs, "_THREADS", threads)
    visits = np.zeros(count, dtype=int)
    jobs.in_blocks(lambda rows: np.add(visits[rows], 1, out=visits[rows]), count, 7)
    assert visits.tolist() == [1] * count


@pytest.mark.parametrize("failing", [0, 99])  # the first block of each thread
def test_a_failure_in_any_block_is_raised(monkeypatch, failing):
    def work(rows):
        if rows.start == failing:
            raise IndexError(failing)

    monkeypatch.setattr(jobs, "_THREADS", 2)
    with pytest.raises(IndexError, match=str(failing)):
        jobs.in_blocks(work, 100, 1)
