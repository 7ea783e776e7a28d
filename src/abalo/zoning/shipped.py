"""The maps that come with the package."""

import csv
import json
from functools import cache
from pathlib import Path

from abalo.zoning.contours import ContourMap, Published, contours_of

_DATA = Path(__file__).parent / "data"
_FILES = {"nbr15421:2006": ("nbr15421_2006.geojson", "nbr15421_2006_ceara.csv")}
SHIPPED = tuple(_FILES)


@cache
def shipped_map(edition: str) -> ContourMap:
    lines, towns = (_DATA / name for name in _FILES[edition])
    collection = json.loads(lines.read_text(encoding="utf-8"))
    with towns.open(encoding="utf-8", newline="") as file:
        published = {
            row["ibge_code"]: Published(row["zone"], float(row["ag_g"])) for row in csv.DictReader(file)
        }
    contours = contours_of(collection["features"])
    return ContourMap(edition, edition, contours, collection["coverage"], published, shipped=True)
