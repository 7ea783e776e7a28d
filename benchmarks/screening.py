"""From an inventory in CSV to its ranked lists, for 10,000 and 100,000 four-storey buildings. POSIX only."""

import csv
import random
import sys
import tempfile
from pathlib import Path

from measuring import run

from abalo.places.gazetteer import municipalities

GOAL_S, GOAL_MB, GOAL_GROWTH, ROUNDS = 10, 1000, 12, 3


def write_inventory(path: Path, count: int) -> None:
    """Every weight, area and coordinate is different, and one building in a hundred has a fault."""
    draw, places = (
        random.Random(count),
        [place for place in municipalities() if place.state in ("CE", "RN", "PB")],
    )
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        file.write(
            "id,storey,height_m,weight_kn,fc_mpa,ac1_m2,ac2_m2,sd,td,use,soil,place,occupants,lat,lon\r\n"
        )
        for number in range(count):
            place, indices = draw.choice(places), [draw.choice((0.8, 0.9, 1)) for _ in range(2)]
            site = [draw.choice(("I", "II", "III")), draw.choice("BCDE"), place.label, draw.randrange(900)]
            point = [f"{degrees + draw.uniform(-0.05, 0.05):.6f}" for degrees in (place.lat, place.lon)]
            for storey in range(1, 5):
                weight = "?" if number % 100 == storey == 3 else f"{draw.uniform(1000, 5000):.2f}"
                areas = [f"{draw.uniform(0, 1):.5f}", f"{draw.uniform(1, 3):.5f}"]
                writer.writerow([f"B{number}", storey, 2.8, weight, 20, *areas, *indices, *site, *point])


def main() -> None:
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        for count in (10_000, 100_000):
            file, out = Path(folder, f"{count}.csv"), Path(folder, f"out{count}")
            write_inventory(file, count)
            command = [sys.executable, "-m", "abalo", "screen", file, "--code", "nbr15421:2006", "--no-plots"]
            found[count] = sorted(run([*command, "--out", out]) for _ in range(ROUNDS))[ROUNDS // 2]
            assert len((out / "ranking.csv").read_bytes().splitlines()) == count + 1
            print(f"{count:7} buildings: {found[count].wall_s:5.2f} s, {found[count].peak_mb:4.0f} MB")
    large, growth = found[100_000], found[100_000].wall_s / found[10_000].wall_s
    print(
        f"under {GOAL_S} s and {GOAL_MB} MB: {'met' if large.wall_s < GOAL_S and large.peak_mb < GOAL_MB else 'MISSED'}"
    )
    print(
        f"{growth:.1f} times as long, at most {GOAL_GROWTH}: {'met' if growth <= GOAL_GROWTH else 'MISSED'}"
    )


if __name__ == "__main__":
    main()
