"""A building's storeys: their levels and weights, and what is doubtful in them."""

from collections.abc import Sequence

import numpy as np

from abalo.codes.common.base import Code, FloorLoads
from abalo.core.arrays import Array, array
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes
from abalo.subjects.building import schema
from abalo.subjects.building.building import Building
from abalo.subjects.building.weighed import EqualFloors, Storeys
from abalo.subjects.building.weights import (
    LIGHTEST_CONCRETE_N_M3,
    inside,
    stated_key,
    stated_weight_n,
    weigh_floor,
)

# A floor up to this far over level 0 is the ground floor.
_GROUND_FLOOR_M = 0.5
_LIGHTEST_FLOOR_N_M2 = 1e3
# Only a hall, a tank or a tower has a storey taller than this, and those have few storeys.
_TALLEST_STOREY_M = 15.0
_FEW_STOREYS = 2


def weigh_storeys(building: Building, code: Code, use: str | None = None) -> Storeys:
    """Return every storey's height, level, loads and seismic weight, from the lowest.

    The code decides how much of the live loads is weight, which may depend on `use`, its category of use.
    """
    notes = code.book.notes
    materials = building.file.materials or schema.Materials()
    storeys: list[schema.Storey] = []
    floors = []
    groups = []
    faults = Faults()
    for storey, where in building.storeys:
        with faults.caught():
            floor = weigh_floor(storey, where, materials, notes)
            groups.append(EqualFloors(first=len(storeys) + 1, last=len(storeys) + storey.repeat, floor=floor))
            storeys += [storey] * storey.repeat
            floors += [floor] * storey.repeat
    faults.refuse()

    loads = FloorLoads(
        permanent_kn=array([floor.permanent_kn for floor in floors]),
        live_kn=array([floor.live_kn for floor in floors]),
        storage_kn=array([floor.storage_kn for floor in floors]),
        occupancies=tuple(storey.occupancy or building.file.design.occupancy for storey in storeys),
        use=use,
    )
    weights_step = code.seismic_weights(loads)

    is_from_model = building.frame_source and building.frame_source.model
    if not is_from_model:
        _doubt_cumulative_weights(building, loads.permanent_kn, notes)
        _doubt_light_floors(building, notes)
        _doubt_tall_storeys(building, len(storeys), notes)
        _doubt_light_concrete(building, materials, notes)
    if any(loads.occupancies) and not any(floor.has_live_load for floor in floors) and not building.results:
        notes.doubt("occupancy-without-load")

    names = tuple(storey.name for storey in storeys)
    heights_m = array([storey.height for storey in storeys])
    levels_m = building.base_m + np.cumsum(heights_m)
    return Storeys(
        names=names,
        heights_m=heights_m,
        levels_m=levels_m,
        basements=_count_basements(building, names, levels_m, code),
        permanent_kn=loads.permanent_kn,
        live_kn=loads.live_kn,
        storage_kn=loads.storage_kn,
        weights_kn=weights_step.result,
        floors=tuple(groups),
        step=weights_step,
        loads=loads,
    )


def _doubt_cumulative_weights(building: Building, permanent_kn: Array, notes: Notes) -> None:
    """Doubt stated weights that grow downwards by about a floor at each storey.

    Programs often list the load that a storey carries, and not that of its own floor.
    """
    are_stated = all(stated_weight_n(storey) for storey, _ in building.storeys)
    increases_kn = -np.diff(permanent_kn)
    if not are_stated or len(increases_kn) <= 1:
        return
    are_like_a_floor = increases_kn.min() > 0.6 * permanent_kn[-1]
    are_alike = increases_kn.min() > 0.4 * increases_kn.max()
    if are_like_a_floor and are_alike:
        notes.doubt("weights-look-cumulative")


def _doubt_light_floors(building: Building, notes: Notes) -> None:
    """Doubt a floor that is lighter than any real one, as when tonnes are typed as kN. Only a roof may be so light."""
    plan = building.file.plan or schema.Plan()
    for number, (storey, where) in enumerate(building.storeys, 1):
        weight_n = stated_weight_n(storey)
        area_m2 = storey.plan.get("x", plan.x or 0) * storey.plan.get("y", plan.y or 0)
        is_roof = number == len(building.storeys) and storey.repeat == 1
        # A smaller storey on the roof may have no plan of its own.
        is_area_known = bool(storey.plan) or number == 1
        if weight_n and is_area_known and not is_roof and weight_n < _LIGHTEST_FLOOR_N_M2 * area_m2:
            notes.doubt("light-floor", inside(where, stated_key(storey)), load_kn_m2=weight_n / area_m2 / 1e3)


def _doubt_tall_storeys(building: Building, storey_count: int, notes: Notes) -> None:
    """Doubt a very tall storey in a building of several."""
    if storey_count <= _FEW_STOREYS:
        return
    for storey, where in building.storeys:
        if storey.height > _TALLEST_STOREY_M:
            notes.doubt("unusual-value", inside(where, "height"), value=f"{storey.height:g} m")


def _doubt_light_concrete(building: Building, materials: schema.Materials, notes: Notes) -> None:
    """Doubt a unit weight that is too low for a structure that is known to be of concrete."""
    is_concrete = materials.fck or building.frame_source
    if is_concrete and materials.unit_weight and materials.unit_weight < LIGHTEST_CONCRETE_N_M3:
        where = building.where("materials.unit_weight")
        notes.doubt("unusual-value", where, value=f"{materials.unit_weight / 1e3:g} kN/m³")


def _count_basements(building: Building, names: Sequence[str | None], levels_m: Array, code: Code) -> int:
    """Return how many storeys are under the ground: as stated, or else as their levels or names show."""
    count = building.file.design.basements
    if count is None:
        count = _apparent_basements(building.base_m, names, levels_m)
    elif count >= len(names):
        raise InputError("all-basements", building.where("design.basements"), count=len(names))
    if not 0 < count < len(names):
        return 0
    code.book.cite("basements")
    code.book.notes.info("basements", count=count, height_m=float(levels_m[-1] - levels_m[count - 1]))
    return count


def _apparent_basements(base_m: float, names: Sequence[str | None], levels_m: Array) -> int:
    """Return the number of floors at or under level 0, or else of the storeys that are named as basements."""
    count = 0
    if base_m < 0:
        count = int(np.count_nonzero(levels_m <= _GROUND_FLOOR_M))
    if count == 0 and any(names):
        from abalo.subjects.building.storey_names import count_basements

        count = count_basements(names)
    return count
