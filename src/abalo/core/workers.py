"""One list of tasks, run on local threads or on a Dask cluster, and resumed after an interruption.

A task's result is a tuple of arrays, which is kept on disk without pickling: a folder of results cannot run code.
"""

import hashlib
import os
import pickle
import shutil
import time
import zipfile
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from abalo.core.notes import InputError, Notes, Where, missing_extra
from abalo.core.progress import track
from abalo.core.text import shorten
from abalo.core.version import VERSION

Arrays = tuple[Any, ...]
Work = Callable[[Any, Any], Arrays]
FOLDER = ".unfinished"
# A run shorter than this is quicker to repeat than to save.
SAVE_AFTER_S = 3.0
_CONNECT_S = 10


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Pool:
    """`cluster` is a Dask scheduler's address. Finished tasks are kept under `folder` until `finish`."""

    workers: int = 1
    cluster: str | None = None
    folder: Path | None = None
    notes: Notes = field(default_factory=Notes)

    def map(self, work: Work, shared: Any, tasks: Sequence[Any], label: str) -> Iterator[Arrays]:
        """``work(shared, task)`` for each task, in order. `shared` goes to each worker once."""
        store = _Store(self.folder and self.folder / FOLDER, (VERSION, work, shared, tasks))
        kept = store.load(len(tasks))
        if kept:
            self.notes.info("resumed", done=len(kept), count=len(tasks))
        run = self._on_cluster if self.cluster else self._on_threads
        with closing(
            run(work, shared, [one for index, one in enumerate(tasks) if index not in kept])
        ) as fresh:
            for index in track(range(len(tasks)), label):
                yield kept.pop(index) if index in kept else store.save(index, next(fresh))

    def finish(self) -> None:
        if self.folder:
            shutil.rmtree(self.folder / FOLDER, ignore_errors=True)

    def _on_threads(self, work: Work, shared: Any, tasks: Sequence[Any]) -> Generator[Arrays]:
        from threadpoolctl import threadpool_limits

        with threadpool_limits(1):
            executor = ThreadPoolExecutor(self.workers)
            try:
                yield from executor.map(work, [shared] * len(tasks), tasks)
            finally:
                executor.shutdown(cancel_futures=True)

    def _on_cluster(self, work: Work, shared: Any, tasks: Sequence[Any]) -> Generator[Arrays]:
        """The shared data is itself a task, so that the scheduler can make it again when a worker is lost."""
        try:
            import distributed
        except ImportError:
            raise missing_extra("cluster", Where(key="cluster")) from None
        import warnings
        from concurrent.futures import CancelledError

        where, address = Where(key="cluster"), shorten(self.cluster)
        try:
            client: Any = distributed.Client(self.cluster, timeout=_CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError, RuntimeError):
            raise InputError("no-cluster", where, address=address) from None
        with client, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            try:
                client.wait_for_workers(1, timeout=6 * _CONNECT_S)
                sent = client.submit(_unpacked, VERSION, pickle.dumps(shared), pure=False)
                futures = [client.submit(_alone, work, sent, _Sealed(task), pure=False) for task in tasks]
                while futures:
                    yield futures.pop(0).result()
            except (OSError, ImportError, CancelledError, distributed.KilledWorker) as error:
                raise InputError("cluster-failed", where, address=address, reason=shorten(error)) from None


@dataclass
class _Sealed:
    """Dask looks inside tuples and lists for tasks of its own."""

    task: Any


def _unpacked(version: str, data: bytes) -> Any:
    if version != VERSION:
        raise ImportError(f"Abalo {VERSION} ≠ {version}")
    return pickle.loads(data)


def _alone(work: Work, shared: Any, sealed: _Sealed) -> Arrays:
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        return work(shared, sealed.task)


class _Store:
    """The finished tasks of one exact job. A file that cannot be read or written only costs its task again."""

    def __init__(self, root: Path | None, job: object) -> None:
        self._start_s = time.monotonic()
        self._waiting: dict[int, Arrays] = {}
        # Named before any work, while nothing that is computed on demand is part of it.
        self._folder = root and root / hashlib.sha256(pickle.dumps(job)).hexdigest()[:24]

    def load(self, count: int) -> dict[int, Arrays]:
        found = {}
        for index in range(count if self._folder and self._folder.is_dir() else 0):
            with (
                suppress(OSError, ValueError, EOFError, zipfile.BadZipFile),
                self._path(index).open("rb") as file,
                np.load(file) as arrays,
            ):
                found[index] = tuple(arrays.values())
        return found

    def save(self, index: int, result: Arrays) -> Arrays:
        if self._folder is None:
            return result
        self._waiting[index] = result
        while self._waiting and time.monotonic() - self._start_s >= SAVE_AFTER_S:
            number, arrays = self._waiting.popitem()
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
                np.savez(draft := self._folder / "draft.npz", *arrays)
                draft.replace(self._path(number))
        return result

    def _path(self, index: int) -> Path:
        assert self._folder
        return self._folder / f"{index}.npz"
