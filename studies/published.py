"""Where the studies' tables and the outside records are."""

import csv
import os
from pathlib import Path

ROOT = Path(__file__).parents[1]
# The studies take g = 9.81 m/s², and Abalo the standard value.
G, PRINTED_G = 9.80665, 9.81


def table(name: str) -> list[dict[str, str]]:
    """A published table, as text. Those that the tests read too are kept with the tests."""
    own = ROOT / f"studies/data/{name}.csv"
    return read_csv(own if own.exists() else ROOT / "tests/data" / own.name)


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def reference(name: str) -> Path | None:
    """An outside file that may not be redistributed, or None if no folder of them is named."""
    folder = os.environ.get("ABALO_REFERENCE_DATA")
    return Path(folder) / name if folder else None
