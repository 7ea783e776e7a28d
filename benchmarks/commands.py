"""The cost of each command, as a ratio to importing the scientific libraries in the same run. POSIX only."""

import statistics
import sys
import tempfile

from measuring import run

import abalo

ROUNDS = 11
START_UP_GOAL, REPORT_GOAL_S = 1.5, 5.0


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
        rounds = [
            {name: run([sys.executable, *arguments]) for name, arguments in commands.items()}
            for _ in range(ROUNDS)
        ]
    wall, cpu = (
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
