"""A way for a background task to have one short step done on the GUI thread.

Projects and layouts are not safe to touch from any other.
"""

from __future__ import annotations

from collections.abc import Generator
from concurrent.futures import Future, wait
from functools import partial
from typing import Any, Callable, Optional, TypeVar

from qgis.PyQt.QtCore import QCoreApplication, QObject, Qt, QThread, pyqtSignal, pyqtSlot

from ...core.support.errors import Cancelled
from ...core.support.progress import SILENT, Progress

Result = TypeVar("Result")
# Work on the GUI thread that lets go of it at each `yield`. A function that is yielded is called
# on the task's own thread meanwhile, and the `yield` gives its result.
Steps = Generator[Optional[Callable[[], Any]], Any, Result]


class _Errand(QObject):
    posted = pyqtSignal()

    def __init__(self, step: Callable[[], object]) -> None:
        super().__init__()
        self.step = step
        self.future: Future = Future()

    @pyqtSlot()
    def run(self) -> None:
        _pending.discard(self)
        if self.future.set_running_or_notify_cancel():
            try:
                self.future.set_result(self.step())
            except BaseException as error:
                self.future.set_exception(error)


_pending: set[_Errand] = set()  # keeps an errand alive until the GUI thread has seen it


def is_on_gui_thread() -> bool:
    return bool(QThread.currentThread() == QCoreApplication.instance().thread())


def on_gui_thread(
    step: Callable[[], Result], progress: Progress = SILENT, always: bool = False
) -> Result:
    """Run `step` on the GUI thread and wait for it.

    A cancelled task stops waiting, so the GUI thread may in turn wait for the task to end. With
    `always`, the step is then still done, later.
    """
    if is_on_gui_thread():
        return step()
    errand = _Errand(step)
    errand.moveToThread(QCoreApplication.instance().thread())
    errand.posted.connect(errand.run, Qt.ConnectionType.QueuedConnection)
    _pending.add(errand)
    errand.posted.emit()
    while not wait([errand.future], timeout=0.05).done:
        if progress.is_cancelled() and (always or errand.future.cancel()):
            raise Cancelled
    return errand.future.result()


def in_steps(steps: Steps[Result], progress: Progress = SILENT) -> Result:
    """Run `steps` to their end and return their result. Between them, the window responds."""
    resume: Callable[[], Any] = partial(next, steps)
    try:
        while True:
            try:
                work = on_gui_thread(resume, progress)
            except StopIteration as end:
                result: Result = end.value
                return result
            try:
                resume = partial(steps.send, work() if work else None)
            except Exception as error:
                resume = partial(steps.throw, error)
    except Cancelled:
        on_gui_thread(steps.close, progress, always=True)
        raise
