"""The national zoning table, and 100,000 events read, declustered and fitted, against their goals in seconds."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import run

EVENTS, ROUNDS, GOAL_MB = 100_000, 3, 1000


def write_catalogue(path: Path) -> None:
    """Thirty years over Brazil, half of the events in tight clusters."""
    rng = np.random.default_rng(0)
    seconds, points = rng.uniform(0, 30 * 3.156e7, EVENTS), rng.uniform((-70, -30), (-35, 0), (EVENTS, 2))
    half, parents = EVENTS // 2, rng.integers(0, 500, EVENTS // 2)
    seconds[half:], points[half:] = (
        seconds[parents] + rng.exponential(2e6, half),
        points[parents] + rng.normal(0, 0.05, (half, 2)),
    )
    times = np.datetime64("1990-01-01") + (1000 * seconds).astype("timedelta64[ms]")
    rows = zip(
        times, points, rng.uniform(1, 20, EVENTS), 2.95 + rng.exponential(1 / np.log(10), EVENTS), strict=True
    )
    lines = (f"{time},{lat:.4f},{lon:.4f},{depth:.1f},{size:.1f}" for time, (lon, lat), depth, size in rows)
    path.write_text("\n".join(["time,latitude,longitude,depth_km,mw", *lines]), encoding="utf-8")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_catalogue(file := Path(folder, "events.csv"))
        goals = {
            "national table": (["zoning", "table"], 3),
            "100,000 events": (["catalogue", "recurrence", file, "--complete-from", "3.0:1990"], 10),
        }
        for name, (words, goal_s) in goals.items():
            command = [sys.executable, "-m", "abalo", *words, "--no-plots", "--out", Path(folder, words[0])]
            found = sorted(run(command) for _ in range(ROUNDS))[ROUNDS // 2]
            verdict = "met" if found.wall_s < goal_s and found.peak_mb < GOAL_MB else "MISSED"
            print(
                f"{name}: {found.wall_s:.2f} s, {found.peak_mb:.0f} MB; under {goal_s} s and {GOAL_MB} MB: {verdict}"
            )


if __name__ == "__main__":
    main()
