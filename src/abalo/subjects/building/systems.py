"""The lateral system of each direction, as the building file names it."""

from collections.abc import Sequence
from pathlib import Path

from abalo.codes.common.base import Code, System, Traits
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Where
from abalo.core.text import nearest
from abalo.formats.choices import choose
from abalo.subjects.building import schema
from abalo.subjects.building.building import Building

FACTOR_KEYS = ("r", "omega0", "cd", "q")
"""The keys of [design] that replace a system's factors."""
CODE_KEYS = (
    *FACTOR_KEYS,
    "overstrength",
    "finishes",
    "masonry_walls",
    "supplement2",
    "rho",
    "height_limit",
    "frame_share",
    "ductility",
    "alpha_u",
    "wall_aspect",
    "occupancy",
    "spectrum_has_importance",
)
"""The keys of [design] that only some codes read."""
# A name that is this like one in the code's table, out of 100, is taken for a slip of the pen.
_MISSPELLING_SCORE = 90


def read_systems(building: Building, code: Code) -> dict[str, System]:
    """Return the lateral systems by direction, ``x`` or ``y``. A direction of which too little is said is left out."""
    design = building.file.design
    for key in CODE_KEYS:
        if key in design.model_fields_set and key not in code.keys:
            code.book.notes.warn("key-of-other-code", building.where(f"design.{key}"), code=code.title)
    systems = {}
    faults = Faults()
    for axis in "xy":
        with faults.caught():
            system = read_system(design, axis, code, building.path)
            if system:
                systems[axis] = system
    faults.refuse()
    return systems


def read_system(design: schema.Design, axis: str, code: Code, path: Path) -> System | None:
    """Return one direction's lateral system, or None if the file at `path` says too little of it."""
    factors = _stated_factors(design, axis, code)
    is_same_both_ways = design.system.get("x") == design.system.get("y")
    where = Where(str(path), "design.system" if is_same_both_ways else f"design.system.{axis}")
    ids = _system_ids(design.system.get(axis, ()), code, where, has_all_factors=len(factors) == 3)
    return code.system(ids, factors, _traits(design, axis))


def _stated_factors(design: schema.Design, axis: str, code: Code) -> dict[str, float]:
    """Return the factors that the file states for one direction and that the code reads, by key."""
    factors = {}
    for key in FACTOR_KEYS:
        by_direction = getattr(design, key)
        if key in code.keys and axis in by_direction:
            factors[key] = by_direction[axis]
    return factors


def _system_ids(names: Sequence[str], code: Code, where: Where, *, has_all_factors: bool) -> list[str]:
    """Return the code's id for each of the systems that share a direction, once each.

    With R, Ω0 and Cd all stated, a single name that is like none in the table is the engineer's own system.
    """
    may_be_own = has_all_factors and len(names) == 1
    ids = []
    for name in names:
        try:
            system_id = choose(name, code.systems, where)
        except InputError:
            if not may_be_own or nearest(name, code.systems, _MISSPELLING_SCORE):
                raise
            system_id = name
        if system_id not in ids:
            ids.append(system_id)
    return ids


def _traits(design: schema.Design, axis: str) -> Traits:
    """Return what the file says of one direction beside its system."""
    return Traits(
        infilled=design.infilled,
        finishes=design.finishes or "brittle",
        masonry_walls=design.masonry_walls,
        supplement2=design.supplement2 is not False,
        ductility=design.ductility,
        alpha_u=design.alpha_u.get(axis),
        wall_aspect=design.wall_aspect.get(axis),
        frame_share=design.frame_share.get(axis),
        rho=design.rho.get(axis),
        height_limit_m=design.height_limit.get(axis),
    )
