"""A run: some tasks that one worker takes in order, while a thread of the server listens."""

import secrets
import threading
import time
from collections.abc import Callable, Sequence

from abalo.core.notes import InputError
from abalo.web.projects.workers import (
    STARTING,
    WORKING,
    Depth,
    Ended,
    Outcome,
    Progress,
    Task,
    Worker,
    Workers,
)

# A run that has worked for longer is worth showing on every page, and worth stopping for a newer edit.
LONG_S = 1.0


class Run:
    """A run, which starts at once.

    Args:
        workers: Where it gets its process.
        tasks: What it does. It stops at the first that gives no result.
        on_outcome: Takes each task's outcome as soon as there is one.

    Attributes:
        task: The task at hand, or the last that was.
        failure: Why it stopped early, unless that was a mistake in the last task's input.
        was_refused: Whether it was to write a result, and stopped at a mistake in the input of `task`.
        changed: Is set when it gives an outcome or ends.
    """

    def __init__(
        self, workers: Workers, tasks: Sequence[Task], on_outcome: Callable[[Task, Outcome], None]
    ) -> None:
        self.id = secrets.token_hex(8)
        self.tasks = tasks
        self.task = tasks[0]
        self.progress = STARTING
        self.failure: InputError | None = None
        self.was_refused = False
        self.is_active = True
        self.changed = threading.Event()
        self._workers = workers
        self._on_outcome = on_outcome
        self._began_s: float | None = None
        self._is_cancelled = False
        threading.Thread(target=self._work, daemon=True).start()

    @property
    def is_long(self) -> bool:
        """Whether it has been working for a while. Waiting for a process to start does not count."""
        return self._began_s is not None and time.monotonic() - self._began_s > LONG_S

    def cancel(self) -> None:
        """Stop the work. A result that is being written is written whole first."""
        self._is_cancelled = True

    def _work(self) -> None:
        try:
            self._work_in(self._workers.take())
        except OSError:
            self.failure = InputError("run-died")
        finally:
            self.is_active = False
            self.changed.set()

    def _work_in(self, worker: Worker) -> None:
        try:
            for task in self.tasks:
                self.task = task
                self.progress = STARTING
                if not self._follow(worker, task):
                    self.was_refused = self.failure is None and task.depth is Depth.WRITE
                    break
        except InputError as cancelled:
            self.failure = cancelled
            worker.stop()
            self._workers.keep_one_ready()
        except Exception:
            self.failure = InputError("run-died")
            worker.stop()
        else:
            self._workers.give_back(worker)

    def _follow(self, worker: Worker, task: Task) -> bool:
        """Have one task done, and return whether the next may follow."""
        worker.pipe.send(task)
        has_result = False
        while True:
            if self._is_cancelled and not has_result:
                raise InputError("cancelled")
            if self.is_long:
                self._workers.keep_one_ready()
            if not worker.pipe.poll(0.05):
                continue
            message: Progress | Outcome | Ended = worker.pipe.recv()
            if isinstance(message, Ended):
                self.failure = message.failure
                return has_result and message.failure is None
            if isinstance(message, Outcome):
                has_result = message.result is not None
                self._on_outcome(task, message)
                self.changed.set()
                continue
            self.progress = message
            if message == WORKING and self._began_s is None:
                self._began_s = time.monotonic()
