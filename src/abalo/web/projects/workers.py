"""The processes in which steps run, each in its project's folder, just as the command line would.

The page stays quick while one works, and a cancel stops the work at once. A process is kept for the next task,
because loading the package takes far longer than checking a building.
"""

import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import abalo
from abalo.commands.declaration import Context
from abalo.commands.faults import all_faults
from abalo.commands.forms import call, commands_by_words, flags_of, form_of
from abalo.core.notes import InputError
from abalo.core.progress import Watcher, watched_by
from abalo.core.text import shorten
from abalo.formats.files import reading_from
from abalo.results.result import Result
from abalo.web.projects.project import Project
from abalo.web.projects.stamps import ProjectDisk, Stamp
from abalo.web.projects.steps import Step, write_line
from abalo.web.projects.workspace import Workspace
from abalo.web.projects.written import prepare_folder, write

_MOST_IDLE = 2
_TELL_EVERY_S = 0.1


class Depth(Enum):
    """How far a task goes."""

    FIND_FAULTS = auto()
    COMPUTE = auto()
    WRITE = auto()


@dataclass(frozen=True)
class Task:
    """One step to be taken so far. `lang` is that of the files that are written."""

    workspace: Workspace
    project: Project
    step: Step
    depth: Depth
    lang: str


class Progress(NamedTuple):
    """How far a task is. `label` is a key under ``progress`` in the messages, and `total` is 0 if it is unknown."""

    label: str
    done: int = 0
    total: int = 0


STARTING = Progress("starting")
WORKING = Progress("working")
WRITING = Progress("writing")


class Outcome(NamedTuple):
    """What a task found for the inputs of `stamp`: a result, or the mistakes in them."""

    stamp: Stamp
    result: Result | None
    faults: Sequence[InputError]


class Ended(NamedTuple):
    """A task's last message. `failure` is what stopped it, if that was no mistake in the step's input."""

    failure: InputError | None = None


class Worker:
    """One process. It is sent a `Task` through `pipe`, and sends back `Progress`, an `Outcome`, and `Ended`."""

    def __init__(self) -> None:
        # A fork would copy the locks that the server's threads hold.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self.process.start()
        far_end.close()

    def stop(self) -> None:
        """End the process."""
        self.process.kill()
        self.process.join()
        self.pipe.close()


class Workers:
    """The processes that wait for a task."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._lock = threading.Lock()

    def keep_one_ready(self) -> None:
        """Start a process now if none is idle, so that the next task need not wait for it."""
        with self._lock:
            if not self._idle:
                self._idle.append(Worker())

    def take(self) -> Worker:
        """Return the process that last worked, or else a new one."""
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.process.is_alive()]
            return self._idle.pop() if self._idle else Worker()

    def give_back(self, worker: Worker) -> None:
        """Keep a process that has finished its task."""
        with self._lock:
            self._idle.append(worker)
            if len(self._idle) > _MOST_IDLE:
                self._idle.pop(0).stop()


def _serve(pipe: Connection) -> None:
    """Take tasks, in the child process, until the server ends."""
    # Ctrl-C in the terminal reaches this process too, and is for the server to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_leave_with_server, daemon=True).start()
    abalo.check(abalo.example("building"))
    with suppress(EOFError, BrokenPipeError):
        while True:
            task: Task = pipe.recv()
            pipe.send(WORKING)
            failure = None
            try:
                os.chdir(task.project.folder)
                _take(task, pipe)
            except InputError as error:
                failure = error
            except Exception as error:
                traceback.print_exc()
                failure = InputError("our-fault", error=f"{type(error).__name__}: {error}")
            # Windows would not let the user move a folder in which a process stands.
            os.chdir(task.workspace.root)
            pipe.send(Ended(failure))


def _take(task: Task, pipe: Connection) -> None:
    """Do a task and send its outcome, which a page can show while the files are still being written."""
    step = task.step
    out = None
    if task.depth is Depth.WRITE:
        out = str(prepare_folder(task.project, step, commands_by_words()[step.words].always_written))
    disk = ProjectDisk(task.workspace, task.project, write_line(step))
    with reading_from(disk), watched_by(_progress_sender(pipe)):
        result, faults = _result_or_faults(task, out)
    pipe.send(Outcome(disk.stamp, result, faults))
    if result is not None and task.depth is Depth.WRITE:
        pipe.send(WRITING)
        write(task.project, step, result, disk.stamp, task.lang)


def _result_or_faults(task: Task, out: str | None) -> tuple[Result | None, list[InputError]]:
    """Return the step's result if it is wanted and can be had, and otherwise all its mistakes."""
    step = task.step
    if step.unknown:
        return None, [InputError("unknown-in-line", value=shorten(" ".join(step.unknown)))]
    flags = flags_of(commands_by_words()[step.words])
    values = {
        flag.name: step.values[flag.name] for flag in flags if flag.in_browser and flag.name in step.values
    }
    if task.depth is Depth.FIND_FAULTS:
        return None, all_faults(step.words, values, task.lang)
    try:
        return call(step.words, values, Context(step.words, task.lang, out)), []
    except InputError as error:
        faults = all_faults(step.words, values, task.lang)
        places = [fault.where for fault in faults]
        return None, faults + [fault for fault in (error, *error.others) if fault.where not in places]


def is_quick(step: Step) -> bool:
    """Return whether a step runs by itself after every edit."""
    return form_of(step.words).is_quick


def _progress_sender(pipe: Connection) -> Watcher:
    """Return a watcher that sends the progress of the outermost loop."""
    is_watching = False

    def watch(items: Sequence[Any], label: str) -> Iterator[Any]:
        nonlocal is_watching
        if is_watching:
            yield from items
            return
        is_watching = True
        last_told_s = 0.0
        try:
            for done, item in enumerate(items):
                if time.monotonic() > last_told_s + _TELL_EVERY_S:
                    last_told_s = time.monotonic()
                    pipe.send(Progress(label, done=done, total=len(items)))
                yield item
        finally:
            is_watching = False

    return watch


def _leave_with_server() -> None:
    """Wait for the server's process to end, and then end this one."""
    server = multiprocessing.parent_process()
    if server is not None:
        server.join()
        os._exit(1)
