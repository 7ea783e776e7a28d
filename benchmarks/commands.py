"""The cost of each command, as a ratio to importing the scientific libraries in the same run. POSIX only."""

import resource
import statistics
import subprocess
import sys
import tempfile
import time

import abalo

ROUNDS = 11
START_UP_GOAL, REPORT_GOAL_S = 1.5, 5.0


def measure(arguments: list[str]) -> tuple[float, float]:
    """CPU seconds and wall seconds of one run of Python."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, time.perf_counter() - start


def main() -> None:
    school = str(abalo.example("building"))
    with tempfile.TemporaryDirectory() as folder:
        commands = {
            "baseline": ["-c", "import numpy, scipy.linalg, pydantic"],
            "site --json": ["-m", "abalo", "site", "Aracati, CE", "--soil", "D", "--json"],
            "check --json": ["-m", "abalo", "check", school, "--json"],
            "check --out": ["-m", "abalo", "check", school, "--out", folder],
        }
        # The commands take turns, so that a change in the machine's load falls on all alike.
        rounds = [{name: measure(arguments) for name, arguments in commands.items()} for _ in range(ROUNDS)]
    cpu, wall = (
        {name: statistics.median(one[name][i] for one in rounds) for name in commands} for i in (0, 1)
    )
    print(f"{'median of ' + str(ROUNDS):14} {'CPU s':>6} {'ratio':>6} {'wall s':>7}  goal")
    for name in commands:
        ratio, goal = cpu[name] / cpu["baseline"], ""
        if name.endswith("--json"):
            goal = f"ratio at most {START_UP_GOAL}: {'met' if ratio <= START_UP_GOAL else 'MISSED'}"
        elif name.endswith("--out"):
            goal = f"under {REPORT_GOAL_S:g} s: {'met' if wall[name] < REPORT_GOAL_S else 'MISSED'}"
        print(f"{name:14} {cpu[name]:6.2f} {ratio:6.2f} {wall[name]:7.2f}  {goal}")


if __name__ == "__main__":
    main()
