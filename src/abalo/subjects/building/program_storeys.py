"""The storeys that a design program's tables list, and each table's values by storey."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from abalo.core.arrays import Array, array
from abalo.core.notes import InputError, Where
from abalo.core.text import fold, shorten
from abalo.subjects.building.measures import MOST_STOREYS
from abalo.subjects.building.program_readings import Quantity, Reading, Readings
from abalo.subjects.building.storey_names import BASE, numbered, order_of

_LEVELS_AGREE_M = 0.011


@dataclass(frozen=True)
class ListedStorey:
    """A storey with the floor on top of it. What no table gives is None."""

    name: str
    height_m: float | None
    mass_t: float | None
    level_m: float | None
    where: Where


def storey_key(name: str) -> str:
    """Return a storey's name without its case and spaces, by which the tables' rows are matched."""
    return "".join(name.casefold().split())


def by_storey(readings: Sequence[Reading], join: Callable[[list[float]], float]) -> dict[str, float]:
    """Return one value for each `storey_key`: those of its parts, joined. Two rows that disagree are refused."""
    parts: dict[str, dict[str, float]] = {}
    for reading in readings:
        of_storey = parts.setdefault(storey_key(reading.storey), {})
        earlier = of_storey.setdefault(reading.part, reading.value)
        if not math.isclose(earlier, reading.value, rel_tol=1e-3, abs_tol=1e-9):
            raise InputError("results-twice", reading.where, name=shorten(reading.storey))
    return {key: join(list(values.values())) for key, values in parts.items()}


def in_order(values: dict[str, float], storeys: Sequence[ListedStorey]) -> Array | None:
    """Return the `values` of the storeys from the lowest, or None unless every storey has one."""
    keys = [storey_key(storey.name) for storey in storeys]
    if not all(key in values for key in keys):
        return None
    return array([values[key] for key in keys])


def list_storeys(readings: Readings, where: Where) -> list[ListedStorey]:
    """Return the storeys from the lowest, without the base. `where` is the place that names the files."""
    heights_m = by_storey(readings.of(Quantity.HEIGHT), max)
    levels_m = by_storey(readings.of(Quantity.LEVEL), max)
    masses_t = by_storey(readings.of(Quantity.MASS) or readings.of(Quantity.DIAPHRAGM_MASS), sum)

    listing = readings.of(Quantity.HEIGHT) or readings.of(Quantity.LEVEL)
    listing = listing or readings.of(Quantity.MASS) or readings.of(Quantity.DIAPHRAGM_MASS)
    rows = {storey_key(reading.storey): reading for reading in listing}
    if len(rows) > MOST_STOREYS + 1:
        raise InputError("storey-count", where, count=len(rows), most=MOST_STOREYS)
    keys = list(rows)
    if all(key in levels_m for key in keys):
        keys.sort(key=levels_m.__getitem__)
    elif _runs_from_the_top(readings, list(rows.values())):
        keys.reverse()

    storeys = []
    level_below_m = None
    for key in keys:
        row = rows[key]
        level_m = levels_m.get(key)
        is_base = key == keys[0] and _is_base(row.storey, heights_m.get(key), level_m)
        if not is_base:
            height_m = _height_m(row, heights_m.get(key), level_m, level_below_m)
            storeys.append(ListedStorey(row.storey, height_m, masses_t.get(key), level_m, row.where))
        level_below_m = level_m
    _refuse_unlisted(readings, set(keys))
    # A program lists all its storeys, and heights that add up to the levels prove that none is missing.
    if not readings.is_top_down and heights_m and not levels_m:
        _refuse_skipped(storeys)
    return storeys


def _runs_from_the_top(readings: Readings, rows: Sequence[Reading]) -> bool:
    """Return whether the storeys are listed from the roof, as the program or the storeys' names show."""
    if readings.is_top_down or len(rows) == 1:
        return True
    order = order_of([row.storey for row in rows])
    # With no heights the storeys are only described, and programs list them from the roof.
    if order is None and rows[0].quantity is Quantity.HEIGHT:
        raise InputError("results-order", rows[0].where)
    return order != "bottom-up"


def _is_base(name: str, height_m: float | None, level_m: float | None) -> bool:
    """Return whether the lowest row is that of the level which the ground moves."""
    if height_m is not None:
        return height_m == 0
    return level_m == 0 or BASE.fullmatch(fold(name)) is not None


def _height_m(
    row: Reading, stated_m: float | None, level_m: float | None, level_below_m: float | None
) -> float | None:
    """Return a storey's height as stated, or else from the levels. If there are both, they must agree."""
    if level_m is None or level_below_m is None:
        return stated_m
    rise_m = round(level_m - level_below_m, 9)
    if stated_m is None:
        return rise_m
    if abs(rise_m - stated_m) > _LEVELS_AGREE_M:
        raise InputError("height-and-level", row.where, height_m=stated_m, rise_m=rise_m)
    return stated_m


def _refuse_skipped(storeys: Sequence[ListedStorey]) -> None:
    """Refuse numbered storeys that leave a number out, other than 0. That storey's drift would go unchecked."""
    for below, above in pairwise(storeys):
        lower = numbered(below.name)
        upper = numbered(above.name)
        if lower is None or upper is None or lower[0] != upper[0]:
            continue
        if upper[1] - lower[1] > 1 and (lower[1], upper[1]) != (-1, 1):
            raise InputError("storey-sequence", above.where, value=above.name, below=below.name)


def _refuse_unlisted(readings: Readings, listed_keys: set[str]) -> None:
    """Refuse a row of a storey that has no height, as its mass and its drift would be lost. The base may have rows."""
    if not listed_keys:
        return
    known_keys = listed_keys | {storey_key(reading.storey) for reading in readings.of(Quantity.BASE)}
    for reading in readings.values:
        if storey_key(reading.storey) not in known_keys and not BASE.fullmatch(fold(reading.storey)):
            raise InputError("results-unlisted-storey", reading.where, name=shorten(reading.storey))


def floor_values(
    readings: Readings, quantity: Quantity, storeys: Sequence[ListedStorey], axis: str = ""
) -> Array | None:
    """Return a length that belongs to no load case, for every storey from the lowest, or None if any lacks it."""
    return in_order(by_storey(readings.of(quantity, axis), fmean), storeys)
