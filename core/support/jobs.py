"""Independent jobs on a `concurrent.futures` executor. Results never depend on which one."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from functools import partial
from typing import Callable, TypeVar

from .blas import one_blas_thread
from .progress import SILENT, Progress

Item = TypeVar("Item")
Result = TypeVar("Result")

_THREADS = min(8, os.cpu_count() or 1)
_BLOCKS_A_THREAD = 2  # fewer would not pay for starting it


def in_blocks(work: Callable[[slice], object], count: int, size: int) -> None:
    """Call `work` with each block of `size` among `count` rows, on threads if there are many.

    A block whose arrays stay in the processor's cache is several times as quick as the whole.
    """
    blocks = [slice(first, first + size) for first in range(0, count, size)]
    threads = min(_THREADS, len(blocks) // _BLOCKS_A_THREAD)
    waiting = deque(blocks)

    def work_through(take: Callable[[], slice]) -> None:
        while True:
            try:
                block = take()
            except IndexError:
                return
            work(block)

    if threads < 2:
        work_through(waiting.popleft)
        return
    # This thread works too. It starts at the other end, so that each touches memory of its own.
    with ThreadPoolExecutor(threads - 1, "isoseist") as executor:
        helpers = [executor.submit(work_through, waiting.pop) for _ in range(threads - 1)]
        work_through(waiting.popleft)
        for helper in helpers:
            helper.result()


def in_order(
    job: Callable[[Item, Progress], Result],
    items: Sequence[Item],
    progress: Progress = SILENT,
    executor: Executor | None = None,
    costs: Sequence[float] = (),
) -> Generator[Result, None, None]:
    """Yield `job(item, progress)` for each item; only a few results are ever held at once.

    Without an executor the jobs run on threads, which report and can be stopped part way.
    `costs` says about how long each takes, if they differ.
    """
    pending: deque[Future] = deque()
    costs = costs or [1.0] * len(items)
    passed = 0.0
    shown = 0.0
    total = sum(costs)
    with one_blas_thread(), ExitStack() as stack:
        inner = [SILENT] * len(items)
        ahead = 64
        under_way: dict[int, float] = {}
        if executor is None:
            executor = stack.enter_context(ThreadPoolExecutor(_THREADS, "isoseist"))
            is_over: list[bool] = []
            inner = [
                Progress(
                    partial(under_way.__setitem__, n),
                    lambda: bool(is_over) or progress.is_cancelled(),
                )
                for n in range(len(items))
            ]
            stack.callback(is_over.append, True)
            ahead = 2 * _THREADS
        stack.callback(lambda: [future.cancel() for future in pending])
        for done in range(len(items)):
            while len(pending) < ahead and done + len(pending) < len(items):
                pending.append(
                    executor.submit(job, items[done + len(pending)], inner[done + len(pending)])
                )
            is_ready = False
            while not is_ready:
                started = sum(
                    costs[n] * (1.0 if future.done() else under_way.get(n, 0.0))
                    for n, future in enumerate(pending, start=done)
                )
                shown = max(shown, (passed + started) / total)
                progress(shown)
                is_ready = bool(wait([pending[0]], timeout=0.1).done)
            passed += costs[done]
            yield pending.popleft().result()
