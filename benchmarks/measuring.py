"""The cost of one run of a command. POSIX only."""

import compileall
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import abalo


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float
    peak_mb: float


@cache
def compile_abalo() -> None:
    """As pip does for an installed copy. A checkout may be set never to keep its bytecode."""
    compileall.compile_dir(Path(abalo.__file__).parent, quiet=1)


def run(command: Sequence[str | os.PathLike[str]], **options: Any) -> Cost:
    """Status 1 is a result that needs attention, and is no failure here."""
    compile_abalo()
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        raise subprocess.CalledProcessError(process.returncode, command)
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6)
