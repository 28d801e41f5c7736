import json

import pytest

PROGRAM = """
import json
from isoseist.core.support.blas import blas_threads, one_blas_thread
from isoseist.core.support.jobs import in_order

seen = {"before": blas_threads()}
seen["job alone"], = in_order(lambda item, progress: blas_threads(), [0])
try:
    with one_blas_thread():
        seen["job"], = in_order(lambda item, progress: blas_threads(), [0])
        seen["after the job"] = blas_threads()
        raise KeyError
except KeyError:
    seen["after"] = blas_threads()
print(json.dumps(seen))
"""


def test_blas_has_one_thread_during_our_work_and_its_own_number_again_after(python):
    ended = python("-c", PROGRAM, env={"OPENBLAS_NUM_THREADS": "2"})
    seen = json.loads(ended.stdout)
    if max(seen["before"], default=1) == 1:
        pytest.skip("numpy has no OpenBLAS with threads here")
    assert seen["job"] == seen["after the job"] == [1] * len(seen["before"])
    assert seen["job alone"] == seen["job"]
    assert seen["after"] == seen["before"]
