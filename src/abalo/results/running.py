"""Where heavy work runs, as the user asked."""

from pathlib import Path

from abalo.core.notes import InputError, Notes, Where, placed
from abalo.core.workers import Pool, core_count
from abalo.formats.files import PathLike
from abalo.formats.folders import try_writing

MOST_WORKERS = 256
# Threads share one interpreter, and more than these only wait for it.
_DEFAULT_MOST = 8


def open_pool(workers: int | str | None, cluster: str | None, resume: PathLike | None, notes: Notes) -> Pool:
    """Return a pool of `workers` threads, or of the Dask scheduler at the address `cluster`.

    Finished tasks are kept in the folder `resume`, if one is given.
    """
    count = min(core_count(), _DEFAULT_MOST)
    if workers is not None:
        from abalo.formats.fields import whole_number

        if cluster:
            raise InputError("one-of", Where(key="workers"), first="workers", second="cluster")
        with placed("workers"):
            count = whole_number(MOST_WORKERS)(workers)
    if resume is None:
        return Pool(count, cluster, None, notes)
    try_writing(Path(resume))
    return Pool(count, cluster, Path(resume), notes)
