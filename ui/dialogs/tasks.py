"""Long work as QGIS background tasks."""

from __future__ import annotations

import threading
import traceback
from typing import Any, Callable

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsTask

from ...core.support.errors import NO_MEMORY, Cancelled, InputError
from ...core.support.language import tr, tr_message
from ...core.support.progress import Progress


def explained(error: BaseException) -> str:
    """The message for a failure. One that is no fault of the input is logged in full."""
    if isinstance(error, InputError):
        return tr_message(error.message)
    if isinstance(error, MemoryError):
        return tr_message(NO_MEMORY)
    trace = "".join(traceback.format_exception(type(error), error, error.__traceback__))
    QgsMessageLog.logMessage(trace, "Isoseist", Qgis.MessageLevel.Critical)
    return tr(
        "Isoseist failed: {error}. The Log Messages panel has the details.", error=repr(error)
    )


class Task(QgsTask):
    """Runs `work` off the GUI thread; then one of the callbacks runs on it.

    `on_failure` gets None if the task was cancelled.
    """

    def __init__(
        self,
        title: str,
        work: Callable[[Progress], Any],
        on_result: Callable[[Any], object],
        on_failure: Callable[[BaseException | None], object],
    ) -> None:
        super().__init__(title, QgsTask.Flag.CanCancel)
        self._work = work
        self._on_result = on_result
        self._on_failure = on_failure
        self._result: Any = None
        self._error: BaseException | None = None
        self._stop = threading.Event()
        self.running = threading.Lock()
        self.is_silenced = self.is_over = False

    def cancel(self) -> None:
        self._stop.set()
        if not self.is_over:
            super().cancel()

    def run(self) -> bool:
        with self.running:
            try:
                progress = Progress(lambda done: self.setProgress(100 * done), self._stop.is_set)
                progress(0)
                self._result = self._work(progress)
            except Cancelled:
                return False
            except Exception as error:
                self._error = error
                return False
        return True

    def finished(self, succeeded: bool) -> None:
        self.is_over = True
        if self.is_silenced:
            return
        try:
            if succeeded and not self._stop.is_set():
                self._on_result(self._result)
                return
        except Exception as error:
            self._error = error
        self._on_failure(self._error)


class Tasks:
    """Holds the running tasks, which Python would otherwise collect."""

    def __init__(self) -> None:
        self._tasks: list[Task] = []

    @property
    def are_running(self) -> bool:
        return any(not task.is_over for task in self._tasks)

    def start(self, task: Task) -> Task:
        self._tasks = [*(other for other in self._tasks if not other.is_over), task]
        QgsApplication.taskManager().addTask(task)
        return task

    def cancel_all(self) -> None:
        for task in self._tasks:
            task.cancel()

    def close(self) -> None:
        """Stop every task and wait for it, and let none of them call back."""
        for task in self._tasks:
            task.is_silenced = True
        self.cancel_all()
        for task in self._tasks:
            with task.running:
                pass
