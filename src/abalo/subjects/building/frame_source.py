"""Where a building's 3D frame comes from, a grid or a model, and the storeys that follow from it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from abalo.codes.common.base import Code
from abalo.core.arrays import Array
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes, Where
from abalo.core.units import G
from abalo.formats.files import relative_path
from abalo.structures.frame.levels import Levels
from abalo.structures.frame.model import MASS_SHARES
from abalo.structures.frame.roles import SAME_LEVEL_M
from abalo.subjects.building import schema
from abalo.subjects.building.grid import Layout, lay_out, refuse_size
from abalo.subjects.building.model_loads import code_shares, doubt_patterns_without_mass, permanent_shares
from abalo.subjects.building.schema import StoreyEntry, holds_model
from abalo.subjects.building.weighed import Storeys
from abalo.subjects.building.weights import inside, names_a_liquid
from abalo.subjects.frame.assembly import Places
from abalo.subjects.frame.files import Model, open_model, read_model, refuse_unknown
from abalo.subjects.frame.materials import Materials
from abalo.subjects.imported.files import ImportedFile, open_imported

# Keys of a storey whose values a 3D frame gives.
_OF_THE_FRAME = ("slabs", "beams", "columns", "stiffness", "eccentricity", "displacement", "edge_a", "edge_b")
# Mass or load that is left out matters if it is over this share of the whole.
NOTABLE_SHARE = 0.05
# More of the mass than this, between the floors, is a part of the structure that vibrates by itself.
_MOST_OFF_FLOORS = 0.15


@dataclass(frozen=True, kw_only=True)
class FrameSource:
    """Where a building's 3D frame comes from: either a `layout` on a grid, or a `model` with its `levels`.

    `entries` are the storeys that follow from it, and `where` is the place of [frame].
    """

    entries: list[StoreyEntry]
    where: Where
    layout: Layout | None = None
    model: Model | None = None
    levels: Levels | None = None

    def build(self, file: schema.BuildingFile, weighed: Storeys, code: Code) -> Model:
        """Return the frame's model. That of a grid is built now, with the weights and loads of `weighed`."""
        if self.model:
            return self.model
        assert self.layout
        places = Places(self.where, {}, {})
        with places.naming():
            frame = self.layout.frame(file, weighed, self.where, code)
        return Model(frame=frame, places=places, inputs=(), materials=Materials("concrete"))


def read_frame_source(
    file: schema.BuildingFile,
    data: Mapping[str, Any],
    entries: Sequence[StoreyEntry],
    notes: Notes,
    *,
    path: Path,
    folder: Path,
) -> FrameSource:
    """Return the grid or the model that a building file describes or names.

    Args:
        file: The building's own keys, checked.
        data: All the keys of its file, which may hold the model itself.
        entries: The storeys that the file lists, which a grid needs.
        notes: Takes the doubts.
        path: The path of the building's file.
        folder: The folder from which a model's file is sought.
    """
    stated = file.frame or schema.Frame.model_construct()
    where = Where(str(path), "frame")
    _refuse_what_a_frame_gives(file, entries, path)
    if not (holds_model(data) or stated.model):
        for key in ("base", "sections"):
            if getattr(stated, key) is not None:
                raise InputError("one-of", where, first="bays", second=key)
        layout = lay_out(file, entries, where, notes)
        return FrameSource(layout=layout, entries=layout.entries, where=where)

    imported = None
    if stated.model:
        model_path = relative_path(folder, stated.model)
        imported = open_imported(model_path)
    _refuse_what_a_model_gives(stated, data, path, is_foreign=imported is not None)
    if imported is not None:
        model = _foreign_model(imported, file, folder, notes)
    elif stated.model:
        model = _read_model(_open_model_file(model_path, notes), model_path, notes)
    else:
        model = _read_model(data, path, notes)
    if model.frame.p_delta is not None:
        notes.info("p-delta-by-theta", model.places.file)
        model = replace(model, frame=model.frame.first_order())
    with model.places.naming():
        levels = Levels(model.frame, stated.base)
        # A diaphragm or a patch has three freedoms, and a node with mass two.
        freedom_count = 2 * len(levels.bodies) + np.count_nonzero(levels.turns)
        element_count = len(model.frame.members) + len(model.frame.shells)
        refuse_size(member_count=element_count, floor_count=math.ceil(freedom_count / 3), where=where)
        shares_by_kind = {}
        if model.foreign:
            doubt_patterns_without_mass(levels, notes)
            for kind in ("live", "storage"):
                shares_by_kind[kind] = code_shares(file, kind, len(levels.z_m), where)
        storeys = _storeys_of_model(levels, shares_by_kind, notes)
    return FrameSource(
        model=model, levels=levels, entries=[(storey, where) for storey in storeys], where=where
    )


def _refuse_what_a_frame_gives(file: schema.BuildingFile, entries: Sequence[StoreyEntry], path: Path) -> None:
    """Refuse members, stiffness, eccentricity or results that are stated beside a 3D frame."""
    faults = Faults()
    for storey, where in entries:
        for key in _OF_THE_FRAME:
            if getattr(storey, key):
                faults.add(InputError("frame-gives-it", inside(where, key), name=key))
    if file.analysis:
        faults.add(InputError("frame-gives-it", Where(str(path), "analysis"), name="analysis"))
    if file.plan and file.plan.eccentricity:
        faults.add(InputError("frame-gives-it", Where(str(path), "plan.eccentricity"), name="eccentricity"))
    faults.refuse()


def _foreign_model(imported: ImportedFile, file: schema.BuildingFile, folder: Path, notes: Notes) -> Model:
    """Return the frame of another program's model, with the sections and the cracking that the building states."""
    from abalo.subjects.frame.foreign import Cracking, drop_repeated_self_weight, foreign_model

    assert file.frame
    sections = relative_path(folder, file.frame.sections) if file.frame.sections else None
    materials = file.materials or schema.Materials()
    cracking = Cracking(beams=materials.beam_cracking, columns=materials.column_cracking)
    notes.info("model-from-program", name=imported.path.name, program=imported.imported.program)
    if imported.copy_with:
        notes.info("copy-with-action")
    drop_repeated_self_weight(imported.imported.model, notes)
    return foreign_model(imported, notes, sections=sections, cracking=cracking)


def _refuse_what_a_model_gives(
    stated: schema.Frame, data: Mapping[str, Any], path: Path, *, is_foreign: bool
) -> None:
    """Refuse storeys, materials, a grid or a second model that are stated beside a model.

    Another program's model may be given its catalogue sections, and the cracking that it lacks.
    """
    allowed = {"base"} if holds_model(data) else {"base", "model"}
    surplus = (stated.model_fields_set - allowed) | (data.keys() & {"storeys", "materials"})
    if is_foreign:
        surplus.discard("sections")
        if data.get("materials", {}).keys() <= {"beam_cracking", "column_cracking"}:
            surplus.discard("materials")
    if surplus:
        key = min(surplus)
        raise InputError("model-gives-it", Where(str(path), key if key in data else f"frame.{key}"))


def _open_model_file(path: Path, notes: Notes) -> Mapping[str, Any]:
    """Return the keys of a model that is in a file of its own."""
    data = open_model(path, notes)
    if not holds_model(data):
        raise InputError("no-members", Where(str(path)))
    refuse_unknown(data, str(path))
    unused = [key for key in ("spectral", "history", "combinations") if key in data]
    if unused:
        notes.warn("options-of-frame", Where(str(path)), names=unused)
    return data


def _read_model(data: Mapping[str, Any], path: Path, notes: Notes) -> Model:
    """Return a model. A load case that has weight and no kind, of which a frame alone only warns, is refused."""
    model = read_model(data, path, notes)
    for note in notes:
        if note.code == "case-without-kind":
            raise InputError("case-needs-kind", Where(str(path), "static_cases"), **note.params)
    return model


def _storeys_of_model(
    levels: Levels, shares_by_kind: Mapping[str, Array], notes: Notes
) -> list[schema.Storey]:
    """Return a model's levels as storeys, with their weights and variable loads.

    The code decides how much of the live loads is mass, but for a case whose share the user set: that stays.
    Another program's model comes with the code's `shares_by_kind`, and the larger of its share and that one counts.
    """
    body_masses_t, _, _ = levels.inertia()
    masses_t = levels.by_level(body_masses_t)
    weights_kn = G * masses_t
    loads_kn: dict[str, Array] = {}
    for name, case in levels.frame.cases.items():
        if case.kind not in ("live", "storage"):
            continue
        case_kn = levels.by_level(levels.weights_kn(case))
        if case.kind in shares_by_kind:
            kept = permanent_shares(case.mass_share, shares_by_kind[case.kind])
            weights_kn = weights_kn - (case.mass_share - kept) * case_kn
            key = f"{case.kind}_load"
            variable_kn = np.maximum(1 - kept, 0) * case_kn
            if names_a_liquid(name) and case.mass_share < 1:
                notes.doubt("case-named-liquid", name=name)
        elif case.mass_share == MASS_SHARES.get(case.kind, 0):
            # The usual share comes out of the weight, and the code puts its own back.
            weights_kn = weights_kn - case.mass_share * case_kn
            key = f"{case.kind}_load"
            variable_kn = case_kn
            if names_a_liquid(name):
                notes.doubt("case-named-liquid", name=name)
        else:
            key = "live_load"
            variable_kn = max(1 - case.mass_share, 0) * case_kn
        loads_kn[key] = loads_kn.get(key, 0) + variable_kn

    notes.info("storeys-from-model", base_m=levels.base_m, count=len(masses_t))
    if len(levels.decks) > len(masses_t):
        notes.info("several-decks")
    for level_m in levels.massless_floors_m:
        notes.doubt("beams-without-mass", level_m=level_m)
    _note_mass_off_floors(levels, float(masses_t.sum()), notes)

    storeys = []
    for index, level_name in enumerate(_level_names(levels)):
        storey = schema.Storey.model_construct(
            name=level_name, height=float(levels.heights_m[index]), weight=float(1e3 * weights_kn[index])
        )
        loads_n = {key: float(1e3 * load_kn[index]) for key, load_kn in loads_kn.items()}
        storeys.append(storey.model_copy(update=loads_n))
    return storeys


def _level_names(levels: Levels) -> list[str | None]:
    """Return the model's own name for each level: that of the storey at its height, or else of the one that it is in.

    A level inside a storey has its height added to the name.
    """
    storeys = levels.frame.storeys
    rising = sorted(storeys, key=storeys.__getitem__)
    names: list[str | None] = []
    for z_m in levels.z_m.tolist():
        reaching = [name for name in rising if storeys[name] > z_m - SAME_LEVEL_M]
        if not reaching:
            names.append(None)
        elif storeys[reaching[0]] < z_m + SAME_LEVEL_M:
            names.append(reaching[0])
        else:
            names.append(f"{reaching[0]} ({z_m:+.2f} m)")
    return names


def _note_mass_off_floors(levels: Levels, total_t: float, notes: Notes) -> None:
    """Note the mass between the floors, which is moved to them, and that at or under the base, which is left out."""
    node_masses_t = levels.frame.masses[:, 0]
    off_floors_t = np.where(levels.node_bodies < 0, node_masses_t, 0.0)
    moved_t = float((levels.shares @ off_floors_t).sum())
    loose_t = float((levels.shares @ np.where(levels.is_in_held_wall, 0.0, off_floors_t)).sum())
    if loose_t > _MOST_OFF_FLOORS * total_t:
        notes.doubt("mass-off-floors", mass_t=loose_t)
    elif moved_t:
        notes.info("mass-moved-to-floors", mass_t=moved_t)

    is_free = ~levels.frame.fixed[:, 0]
    left_out_t = float(node_masses_t[levels.is_grounded & is_free].sum())
    if left_out_t > NOTABLE_SHARE * total_t:
        notes.warn("mass-at-base", mass_t=left_out_t)
    elif left_out_t:
        notes.info("mass-at-base", mass_t=left_out_t)
