"""The weight of each floor: as given, or taken off from its members and loads."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from abalo.core.formulas import Step
from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import fold, shorten
from abalo.core.units import G
from abalo.structures import takeoff
from abalo.subjects.building import schema

# NBR 6118's value for reinforced concrete.
CONCRETE_N_M3 = 25e3
# No structural concrete is lighter than this, and no concrete slab thinner.
LIGHTEST_CONCRETE_N_M3 = 12e3
THINNEST_SLAB_M = 0.04
# On a storey that is named as a tank, a live load over this share of its weight is probably the contents.
_MOST_BESIDE_A_TANK = 0.15
# The label of the take-off's items that are of the same kind as each total of a floor.
_LISTED_AS = {
    "live_load": "live-load",
    "storage_load": "storage-load",
    "goods_load": "storage-load",
    "liquid_load": "liquid-load",
}
# A dot stands for an accented letter, which an old file may have garbled.
_LIQUID = re.compile(
    r"\b(water|liquids?|tanks?|pool|reservoirs?|cisterns?|fuel|diesel|oil|sewage|effluents?|d?[aμc]?gua|l.quidos?"
    r"|reservat.rios?|tanques?|piscinas?|cisternas?|combust.vel|o?leo|esgoto|efluentes?)\b"
)


class TakeoffItem(NamedTuple):
    """A line of a take-off: the user's name for it, and the step that gives its weight in kN."""

    name: str | None
    step: Step


@dataclass(frozen=True)
class Floor:
    """The loads of one floor, and the take-off that they came from.

    Liquids are in `permanent_kn`. `has_live_load` is whether the user gave any variable load, even of zero.
    """

    permanent_kn: float
    live_kn: float
    storage_kn: float
    has_live_load: bool
    items: tuple[TakeoffItem, ...]


def weigh_floor(storey: schema.Storey, where: Where, materials: schema.Materials, notes: Notes) -> Floor:
    """Return the loads of the floor on top of a storey. `where` is the storey's place in the input.

    With a weight or a mass stated, beams and columns serve only for the stiffness.
    """
    if storey.weight is not None and storey.mass is not None:
        raise InputError("one-of", inside(where, "mass"), first="weight", second="mass")
    loads = _load_items(storey, where, notes)
    stated_n = stated_weight_n(storey)
    if stated_n:
        if has_floor_takeoff(storey) or storey.walls:
            raise InputError("weight-and-takeoff", inside(where, stated_key(storey)))
        items = loads
        structure_kn = stated_n / 1e3
    elif has_floor_takeoff(storey):
        items = _member_items(storey, where, materials, notes) + loads
        structure_kn = _total_kn(items, "slabs", "beams", "columns", "walls", "permanent-load")
    else:
        raise InputError("no-weight", inside(where, "weight"))
    if structure_kn <= 0:
        raise InputError("no-weight", inside(where, "weight"))

    liquid_kn = (storey.liquid_load or 0) / 1e3 + _total_kn(loads, "liquid-load")
    stored_n = (storey.storage_load or 0) + (storey.goods_load or 0)
    floor = Floor(
        permanent_kn=structure_kn + liquid_kn,
        live_kn=(storey.live_load or 0) / 1e3 + _total_kn(loads, "live-load"),
        storage_kn=stored_n / 1e3 + _total_kn(loads, "storage-load"),
        has_live_load=_states_variable_load(storey),
        items=tuple(items),
    )

    _doubt_loads_given_twice(storey, loads, where, notes)

    # All of a liquid is seismic weight, and only a part of other loads, so one that may be a liquid is doubted.
    maybe_liquid_kn = _storage_of_unknown_kind_kn(storey, loads)
    variable_kn = floor.live_kn + maybe_liquid_kn
    is_empty_tank = names_a_liquid(storey.name or "") and storey.liquid_load is None and not liquid_kn
    if is_empty_tank and variable_kn > _MOST_BESIDE_A_TANK * floor.permanent_kn:
        notes.doubt("tank-without-liquid", where, name=shorten(storey.name), load_kn=variable_kn)
    elif maybe_liquid_kn > floor.permanent_kn:
        notes.doubt("stored-or-liquid", where, load_kn=maybe_liquid_kn)
    return floor


def _doubt_loads_given_twice(
    storey: schema.Storey, loads: Sequence[TakeoffItem], where: Where, notes: Notes
) -> None:
    """Doubt a floor's total of one kind of load, if its list of `loads` has that kind too. Both are counted."""
    for key, label in _LISTED_AS.items():
        total_kn = (getattr(storey, key) or 0) / 1e3
        listed_kn = _total_kn(loads, label)
        if total_kn > 0 and listed_kn > 0:
            notes.doubt("load-given-twice", inside(where, key), total_kn=total_kn, listed_kn=listed_kn)


def has_floor_takeoff(storey: schema.Storey) -> bool:
    """Return whether a storey's take-off includes the floor itself: its slabs, or a permanent load."""
    return bool(storey.slabs) or any(load.kind == "permanent" for load in storey.loads)


def stated_key(storey: schema.Storey) -> str:
    """Return the key by which a storey states its weight."""
    return "weight" if storey.mass is None else "mass"


def stated_weight_n(storey: schema.Storey) -> float:
    """Return the floor's weight as it is stated, by `weight` or by `mass`; 0 if it is not."""
    return storey.weight or G * (storey.mass or 0)


def names_a_liquid(name: str) -> bool:
    """Return whether a name, in English or Portuguese, speaks of a liquid or of what holds one.

    >>> [names_a_liquid(name) for name in ("Water, full tank", "Caixa d'água", "Archive")]
    [True, True, False]
    """
    return bool(_LIQUID.search(fold(name)))


def inside(where: Where, key: str) -> Where:
    """Return the place of a key of the entry at `where`. A row of a table has no keys, and stands for itself."""
    if not where.key:
        return where
    return replace(where, key=f"{where.key}.{key}")


def section_of(column: schema.Column | schema.GridColumn, where: Where) -> takeoff.Section:
    """Return a column's section, which is given either by both its sides or by its diameter."""
    if column.diameter and not (column.x or column.y):
        return takeoff.Section(column.diameter, column.diameter, round=True)
    if column.x and column.y and not column.diameter:
        return takeoff.Section(column.x, column.y)
    raise InputError("give-one", where, choices=["x + y", "diameter"])


def _total_kn(items: Sequence[TakeoffItem], *labels: str) -> float:
    """Return the weight of the items whose steps have these labels."""
    return float(sum(item.step.result for item in items if item.step.label in labels))


def _states_variable_load(storey: schema.Storey) -> bool:
    totals = (storey.live_load, storey.storage_load, storey.goods_load)
    if any(total is not None for total in totals):
        return True
    return any(load.kind != "permanent" for load in storey.loads)


def _storage_of_unknown_kind_kn(storey: schema.Storey, loads: Sequence[TakeoffItem]) -> float:
    """Return the storage load that is said to be neither goods nor parking, and is not named as a liquid."""
    total_kn = (storey.storage_load or 0) / 1e3
    for load, item in zip(storey.loads, loads, strict=True):
        if load.kind == "storage" and item.step.label == "storage-load":
            total_kn += item.step.result
    return total_kn


def _load_items(storey: schema.Storey, where: Where, notes: Notes) -> list[TakeoffItem]:
    """Return an item for each of the storey's `loads`, in their order."""
    items = []
    for number, load in enumerate(storey.loads, 1):
        load_where = inside(where, f"loads[{number}]")
        kind = _kind_of(load, load_where, notes)
        items.append(TakeoffItem(load.name, _load_step(load, kind, load_where)))
    return items


def _kind_of(load: schema.Load, where: Where, notes: Notes) -> str:
    """Return how a load counts. Goods and parking are storage; a stored or live load named as a liquid is one."""
    if load.kind in ("storage", "live") and names_a_liquid(load.name or ""):
        notes.info("taken-as-liquid", where, name=shorten(load.name))
        return "liquid"
    if load.kind in ("goods", "parking"):
        return "storage"
    return load.kind


def _load_step(load: schema.Load, kind: str, where: Where) -> Step:
    """Return the weight of a load that is given in just one way: whole, over an area or along a line."""
    match load.weight, load.area_load, load.area, load.line_load, load.length:
        case float(weight_n), None, None, None, None:
            return takeoff.load(kind, n=load.count, P=weight_n / 1e3)
        case None, float(load_n_m2), float(area_m2), None, None:
            return takeoff.load(kind, n=load.count, q=load_n_m2 / 1e3, A=area_m2)
        case None, None, None, float(load_n_m), float(length_m):
            return takeoff.load(kind, n=load.count, q=load_n_m / 1e3, L=length_m)
    raise InputError("give-one", where, choices=["weight", "area_load + area", "line_load + length"])


def _member_items(
    storey: schema.Storey, where: Where, materials: schema.Materials, notes: Notes
) -> list[TakeoffItem]:
    """Return the take-off of the storey's slabs, beams, columns and walls. Nothing is deducted where they overlap."""
    items = []
    for number, slab in enumerate(storey.slabs, 1):
        step = _slab_step(slab, inside(where, f"slabs[{number}]"), materials, notes)
        items.append(TakeoffItem(slab.name, step))
    for beam in storey.beams:
        unit_weight_kn_m3 = _unit_weight_kn_m3(beam.unit_weight, materials, notes)
        step = takeoff.beams(beam.count, beam.width, beam.depth, beam.length, unit_weight_kn_m3)
        items.append(TakeoffItem(beam.name, step))
    for number, column in enumerate(storey.columns, 1):
        section = section_of(column, inside(where, f"columns[{number}]"))
        unit_weight_kn_m3 = _unit_weight_kn_m3(column.unit_weight, materials, notes)
        step = takeoff.columns(column.count, section, storey.height, unit_weight_kn_m3)
        items.append(TakeoffItem(column.name, step))
    for number, wall in enumerate(storey.walls, 1):
        step = _wall_step(wall, inside(where, f"walls[{number}]"))
        items.append(TakeoffItem(wall.name, step))
    return items


def _unit_weight_kn_m3(stated_n_m3: float | None, materials: schema.Materials, notes: Notes) -> float:
    """Return a member's own unit weight, or else that of [materials], or else that of reinforced concrete."""
    unit_weight_n_m3 = stated_n_m3 or materials.unit_weight
    if not unit_weight_n_m3:
        notes.info("default-unit-weight", value=CONCRETE_N_M3 / 1e3)
        unit_weight_n_m3 = CONCRETE_N_M3
    return unit_weight_n_m3 / 1e3


def _slab_step(slab: schema.Slab, where: Where, materials: schema.Materials, notes: Notes) -> Step:
    """Return the weight of slabs that are given either by their two sides or by their area."""
    sides_or_area: Sequence[float]
    if slab.size is not None and len(slab.size) == 2 and slab.area is None:
        sides_or_area = slab.size
    elif slab.size is None and slab.area is not None:
        sides_or_area = [slab.area]
    else:
        raise InputError("give-one", where, choices=['size = ["5 m", "4 m"]', "area"])
    if slab.thickness < THINNEST_SLAB_M and slab.unit_weight is None:
        notes.doubt("thin-slab", where, thickness_mm=1000 * slab.thickness)
    unit_weight_kn_m3 = _unit_weight_kn_m3(slab.unit_weight, materials, notes)
    return takeoff.slabs(slab.count, sides_or_area, slab.thickness, unit_weight_kn_m3)


def _wall_step(wall: schema.Wall, where: Where) -> Step:
    """Return the weight of walls that are given either by their layers or by their weight per area of face."""
    if wall.layers and wall.area_load is None:
        layers = [(layer.thickness, layer.unit_weight / 1e3) for layer in wall.layers]
        return takeoff.walls(wall.count, wall.length, wall.height, layers)
    if wall.area_load is not None and not wall.layers:
        step = takeoff.load("permanent", n=wall.count, L=wall.length, h=wall.height, q=wall.area_load / 1e3)
        return replace(step, label="walls")
    raise InputError("give-one", where, choices=["layers", "area_load"])
