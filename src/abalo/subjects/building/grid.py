"""A [frame] on a grid: each storey's members, and the 3D model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from abalo.codes.common.base import Code
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes, Where
from abalo.structures.frame import grid
from abalo.structures.frame.model import Frame
from abalo.structures.takeoff import Section
from abalo.subjects.building import schema
from abalo.subjects.building.grid_names import extent_name, read_bays, read_crossing
from abalo.subjects.building.grid_setbacks import (
    is_other_end,
    possible_extents,
    refuse_overhang,
    same_at_mirrored_bays,
    same_at_mirrored_points,
)
from abalo.subjects.building.grid_takeoff import entries_with_members, slab_volume_m3
from abalo.subjects.building.schema import StoreyEntry, one_per_storey
from abalo.subjects.building.stiffness import cracking_of, modulus_of
from abalo.subjects.building.weighed import Storeys
from abalo.subjects.building.weights import (
    CONCRETE_N_M3,
    has_floor_takeoff,
    inside,
    section_of,
    stated_key,
    stated_weight_n,
)

_MOST_MEMBERS = 60_000
_MOST_MEMBERS_TIMES_FLOORS = 2_000_000


@dataclass(frozen=True)
class Layout:
    """A frame laid out on its grid, before its floors are weighed.

    Attributes:
        plan: The whole grid.
        storeys: Each storey's part of the grid and its members, from the lowest.
        entries: The file's storeys, with the frame's members in their take-off.
    """

    plan: grid.Grid
    storeys: Sequence[grid.Storey]
    entries: list[StoreyEntry]

    def frame(self, file: schema.BuildingFile, weighed: Storeys, where: Where, code: Code) -> Frame:
        """Return the 3D model, with the weights and loads of `weighed`. `where` is the place of [frame]."""
        assert file.frame
        concrete = _concrete(file, where, code)
        storeys = []
        for index, storey in enumerate(self.storeys):
            loads_kn = {
                "permanent": float(weighed.permanent_kn[index]),
                "live": float(weighed.live_kn[index]),
                "storage": float(weighed.storage_kn[index]),
            }
            storeys.append(replace(storey, weight_kn=float(weighed.weights_kn[index]), loads_kn=loads_kn))
        self._doubt_light_floors(concrete, file.frame.slab, code.book.notes)

        mass_offset_m = (file.frame.mass_offset.get("x", 0.0), file.frame.mass_offset.get("y", 0.0))
        smallest_plan = self.storeys[-1].plan
        if np.any(np.abs(mass_offset_m) >= smallest_plan.sides_m / 2):
            raise InputError("mass-off-plan", inside(where, "mass_offset"))
        return grid.build_grid(self.plan, storeys, concrete, mass_offset_m)

    def _doubt_light_floors(self, concrete: grid.Concrete, slab_m: float | None, notes: Notes) -> None:
        """Doubt each entry whose stated weight is under that of its columns, beams, walls and slabs alone."""
        doubted = set()
        for index, (entry, where) in enumerate(one_per_storey(self.entries)):
            weight_kn = stated_weight_n(entry) / 1e3
            if not weight_kn or where in doubted:
                continue
            storey = self.storeys[index]
            volume_m3 = sum(self.plan.volumes_m3(storey).values()) + slab_volume_m3(storey, slab_m)
            members_kn = concrete.unit_weight_kn_m3 * volume_m3
            if weight_kn < 0.999 * members_kn:
                weight_where = inside(where, stated_key(entry))
                notes.doubt("lighter-than-members", weight_where, storey=index + 1, weight_kn=members_kn)
                doubted.add(where)


@dataclass(frozen=True)
class _Members:
    """What [frame] gives one storey over the whole grid: columns' sections, beams' sides and walls' thicknesses."""

    columns: dict[grid.Point, Section]
    beams: dict[grid.Bay, grid.Sides]
    walls: dict[grid.Bay, float]


def lay_out(file: schema.BuildingFile, entries: Sequence[StoreyEntry], where: Where, notes: Notes) -> Layout:
    """Return the frame that [frame] describes for the storeys `entries`. `where` is the place of [frame]."""
    stated = file.frame
    assert stated
    plan = grid_of(stated, where)
    each_storey = one_per_storey(entries)
    storey_count = len(each_storey)
    # Laying a huge grid out takes long, so the storeys that surely fill it are counted first.
    surely_members = (len(plan.points) + len(plan.bays)) * _full_storey_count(each_storey, plan)
    refuse_size(member_count=surely_members, floor_count=storey_count, where=where)
    members = _read_members(stated, plan, storey_count, where)
    refuse_missing_slab(stated, entries, where)

    storeys: list[grid.Storey] = []
    member_count = 0
    below = plan
    for index, (entry, entry_where) in enumerate(each_storey):
        plan_where = inside(entry_where, "plan")
        if index > 0:
            entry_below, _ = each_storey[index - 1]
            refuse_overhang(entry, entry_below, below, plan_where)
        part, *other_parts = possible_extents(entry, below, members[index].walls, entry_where)
        # If a smaller plan could stand at either end of the grid, that must make no difference.
        for axis_index, axis in enumerate("xy"):
            if not any(is_other_end(part, other, axis_index) for other in other_parts):
                continue
            if stated.mass_offset.get(axis) or not _is_symmetric(plan, members, storeys, axis_index):
                raise InputError("plan-off-grid", plan_where, below=extent_name(below))
        if not entry.extent and part.points != below.points:
            notes.info("plan-sets-back", plan_where, storey=index + 1, extent=extent_name(part))

        storey = _storey_on(part, members[index], entry.height)
        storeys.append(storey)
        member_count += len(storey.columns) + len(storey.beams) + grid.SHELLS_OF_A_PANEL * len(storey.walls)
        refuse_size(member_count=member_count, floor_count=storey_count, where=where)
        below = part
    return Layout(plan, storeys, entries_with_members(each_storey, storeys, file))


def grid_of(stated: schema.Frame, where: Where) -> grid.Grid:
    """Return the axes of [frame], which must also give its usual column and beam."""
    missing_keys = [key for key in ("bays", "column", "beam") if not getattr(stated, key)]
    if stated.bays:
        missing_keys += [f"bays.{axis}" for axis in "xy" if not stated.bays.get(axis)]
    faults = Faults()
    for key in missing_keys:
        faults.add(InputError("missing-key", inside(where, key), name=key.rpartition(".")[2]))
    faults.refuse()
    return grid.Grid.of_bays(stated.bays["x"], stated.bays["y"])


def refuse_missing_slab(stated: schema.Frame, entries: Sequence[StoreyEntry], where: Where) -> None:
    """Refuse a grid with no slabs under a floor that is weighed from it.

    Among storeys that state their weights, one that has neither a weight nor walls is asked for its weight instead.
    """
    if stated.slab:
        return
    are_weights_stated = any(stated_weight_n(storey) for storey, _ in entries)
    for storey, _ in entries:
        is_weighed = stated_weight_n(storey) or has_floor_takeoff(storey)
        if not is_weighed and (storey.walls or not are_weights_stated):
            raise InputError("no-slab", inside(where, "slab"))


def refuse_size(*, member_count: int, floor_count: int, where: Where) -> None:
    """Refuse a frame that is too large to check: every member's forces are held for every floor's freedoms."""
    most = min(_MOST_MEMBERS_TIMES_FLOORS // floor_count, _MOST_MEMBERS)
    if member_count > most:
        raise InputError("frame-too-large-to-check", where, limit=most, count=floor_count)


def _concrete(file: schema.BuildingFile, where: Where, code: Code) -> grid.Concrete:
    """Return the concrete of all the frame's members, from [materials]."""
    assert file.frame
    materials = file.materials or schema.Materials()
    modulus = modulus_of(materials)
    if modulus is None:
        raise InputError("frame-needs-modulus", replace(where, key="materials.fck"))
    cracking = cracking_of(materials, code)
    return grid.Concrete(
        e_kpa=modulus.result * 1e3,
        unit_weight_kn_m3=(materials.unit_weight or CONCRETE_N_M3) / 1e3,
        beam_cracking=cracking.beams,
        column_cracking=cracking.columns,
        deforms_in_shear=file.frame.shear_deformation,
    )


def _full_storey_count(entries: Sequence[StoreyEntry], plan: grid.Grid) -> int:
    """Return how many storeys, from the lowest, lie under any setback. The lowest always counts."""
    x_m, y_m = plan.sides_m
    for index, (entry, _) in enumerate(entries):
        if entry.extent or entry.plan.get("x", x_m) < x_m or entry.plan.get("y", y_m) < y_m:
            return max(index, 1)
    return len(entries)


def member_faults(stated: schema.Frame, storey_count: int, where: Where) -> list[InputError]:
    """Return the faults in the sections, storeys and places of the members of [frame]. Places need the bays."""
    plan = None
    if stated.bays.get("x") and stated.bays.get("y"):
        plan = grid.Grid.of_bays(stated.bays["x"], stated.bays["y"])
    faults = Faults()
    if stated.column:
        with faults.caught():
            section_of(stated.column, inside(where, "column"))
    for key in ("columns", "beams", "walls"):
        for number, member in enumerate(getattr(stated, key), 1):
            member_where = inside(where, f"{key}[{number}]")
            if max(member.storeys, default=0) > storey_count:
                faults.add(InputError("no-such-storey", inside(member_where, "storeys"), count=storey_count))
            if key == "columns":
                with faults.caught():
                    section_of(member, member_where)
            if plan:
                with faults.caught():
                    _PLACES_OF[key](member, plan, member_where)
    return list(faults)


def _read_members(stated: schema.Frame, plan: grid.Grid, storey_count: int, where: Where) -> list[_Members]:
    """Return each storey's members: the usual column and beam, then what the lists of [frame] change, in order."""
    assert stated.column and stated.beam
    faults = member_faults(stated, storey_count, where)
    if faults:
        raise InputError.of_all(faults)
    usual_columns = dict.fromkeys(plan.points, section_of(stated.column, where))
    usual_beams = dict.fromkeys(plan.bays, (stated.beam.width, stated.beam.depth))
    members = [_Members(dict(usual_columns), dict(usual_beams), walls={}) for _ in range(storey_count)]

    for column in stated.columns:
        columns = dict.fromkeys(_points_of_columns(column, plan, where), section_of(column, where))
        for storey in _chosen_storeys(members, column.storeys):
            storey.columns.update(columns)
    for beam in stated.beams:
        beams = dict.fromkeys(_bays_of_beams(beam, plan, where), (beam.width, beam.depth))
        for storey in _chosen_storeys(members, beam.storeys):
            storey.beams.update(beams)
    for wall in stated.walls:
        walls = dict.fromkeys(_bays_of_walls(wall, plan, where), wall.thickness)
        for storey in _chosen_storeys(members, wall.storeys):
            storey.walls.update(walls)
    return members


def _points_of_columns(column: schema.GridColumns, plan: grid.Grid, where: Where) -> Sequence[grid.Point]:
    return [read_crossing(text, plan, inside(where, "at")) for text in column.at] or plan.points


def _bays_of_beams(beam: schema.GridBeams, plan: grid.Grid, where: Where) -> Sequence[grid.Bay]:
    bays = read_bays(beam.on, plan, inside(where, "on")) or plan.bays
    if beam.along:
        bays = [bay for bay in bays if _axis_of(bay) == beam.along]
    if not bays:
        raise InputError("no-beam-along", inside(where, "along"), direction=beam.along)
    return bays


def _bays_of_walls(wall: schema.GridWalls, plan: grid.Grid, where: Where) -> Sequence[grid.Bay]:
    if not wall.on:
        raise InputError("missing-key", inside(where, "on"), name="on")
    return read_bays(wall.on, plan, inside(where, "on"))


_PLACES_OF: dict[str, Callable[[Any, grid.Grid, Where], object]] = {
    "columns": _points_of_columns,
    "beams": _bays_of_beams,
    "walls": _bays_of_walls,
}


def _chosen_storeys(members: list[_Members], numbers: Sequence[int]) -> list[_Members]:
    """Return the members of the storeys with these numbers, counted from 1; with no numbers, those of all."""
    if not numbers:
        return members
    return [members[number - 1] for number in numbers]


def _axis_of(bay: grid.Bay) -> str:
    """Return the axis along which a bay lies."""
    (start_i, _), (end_i, _) = bay
    return "y" if start_i == end_i else "x"


def _storey_on(part: grid.Grid, members: _Members, height_m: float) -> grid.Storey:
    """Return a storey with those of its members that lie in its part of the grid. A wall replaces the beam over it."""
    points = set(part.points)
    bays = set(part.bays)
    open_bays = bays - members.walls.keys()
    return grid.Storey(
        height_m=height_m,
        plan=part,
        columns={point: section for point, section in members.columns.items() if point in points},
        beams={bay: sides_m for bay, sides_m in members.beams.items() if bay in open_bays},
        walls={bay: thickness_m for bay, thickness_m in members.walls.items() if bay in bays},
    )


def _is_symmetric(
    plan: grid.Grid, members: Sequence[_Members], storeys_below: Sequence[grid.Storey], axis: int
) -> bool:
    """Return whether the bays, all members and the setbacks so far are the same from both ends of an axis (0 is x)."""
    bays_m = np.diff(plan.x_m if axis == 0 else plan.y_m)
    if not np.allclose(bays_m, bays_m[::-1]):
        return False
    for storey in members:
        if not same_at_mirrored_points(storey.columns, plan, axis):
            return False
        if not same_at_mirrored_bays(storey.beams, plan, axis):
            return False
        if not same_at_mirrored_bays(storey.walls, plan, axis):
            return False
    return all(same_at_mirrored_points(storey.columns, plan, axis) for storey in storeys_below)
