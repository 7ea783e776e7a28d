"""A building whose structure is a 3D frame: laid out on a grid, or read from a model."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from abalo.codes.common.base import Code
from abalo.core.arrays import Array, array
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import shorten
from abalo.core.units import G
from abalo.design.model import Analysis, Direction, Stiffness, Structure
from abalo.design.twisting import along
from abalo.design.words import StiffnessSource
from abalo.formats.files import relative_path
from abalo.structures.frame.bracing import has_ramps, recess_share, wall_lengths_m
from abalo.structures.frame.doubts import doubt_system
from abalo.structures.frame.floors import Bodies, Floors
from abalo.structures.frame.levels import Levels
from abalo.structures.frame.model import MASS_SHARES, Frame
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
_NOTABLE_SHARE = 0.05
# The copy of a model is said to lack mass if the code weighs this share more.
_LIGHT_COPY_SHARE = 0.02
_MOST_SECTIONS_NAMED = 6
# More of the mass than this, between the floors, is a part of the structure that vibrates by itself.
_MOST_OFF_FLOORS = 0.15
# The nodes of a floor that is narrower than this lie on a line.
_NARROWEST_FLOOR_M = 0.1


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
    if left_out_t > _NOTABLE_SHARE * total_t:
        notes.warn("mass-at-base", mass_t=left_out_t)
    elif left_out_t:
        notes.info("mass-at-base", mass_t=left_out_t)


def in_three_dimensions(
    structure: Structure, source: FrameSource, file: schema.BuildingFile, weighed: Storeys, code: Code
) -> Structure:
    """Return the structure with its 3D frame, condensed to the floors and carrying the code's seismic weights."""
    notes = code.book.notes
    model = source.build(file, weighed, code)
    with model.places.naming():
        levels = source.levels or Levels(model.frame, None)
        if source.model:
            structure = _with_massless_load(structure, levels, weighed, source.model, notes)
            _warn_of_a_light_copy(structure, levels, source.model, notes)
        floors = Floors(levels, _bodies(structure, levels, notes))
        # Assembling a case refuses a load that nothing can carry, here where the node can be named.
        for case in model.frame.cases.values():
            floors.effects.system.loads(case)
    doubt_system(floors.effects.system, notes)
    if has_ramps(levels):
        notes.info("ramps-brace")
    if file.design.basements is None:
        _ask_about_basements(levels, weighed, notes)
    structure = replace(structure, floors=floors, material=model.materials.main)
    if model.materials.uncracked:
        names = [shorten(name) for name in model.materials.uncracked[:_MOST_SECTIONS_NAMED]]
        if model.foreign:
            keys = {"beams": "materials.beam_cracking", "columns": "materials.column_cracking"}
            notes.doubt("model-uncracked", model.places.file, names=names, **keys)
        else:
            notes.doubt("sections-uncracked", model.places.file, names=names)
    if source.model:
        structure = replace(structure, recess_shares=_recess_shares(levels))

    stiffness_source = StiffnessSource.MODEL if source.model else StiffnessSource.GRID
    offsets_m = (floors.deck_centres_m - floors.rigidity_centres_m())[floors.main_decks]
    x, y = structure.directions
    # The eccentricity that matters to a direction is the one across it.
    x = _direction(structure, x, stiffness_source, eccentricities_m=offsets_m[:, 1])
    y = _direction(structure, y, stiffness_source, eccentricities_m=offsets_m[:, 0])
    return replace(structure, directions=(x, y))


def _ask_about_basements(levels: Levels, weighed: Storeys, notes: Notes) -> None:
    """Warn if the basements' walls go on for one more storey, and there end: that storey may be buried too."""
    count = weighed.basements
    if not 0 < count < len(levels.z_m) - 1:
        return
    buried_m, next_m, above_m = wall_lengths_m(levels)[count - 1 : count + 2]
    if 2 * next_m > buried_m > 0 and 2 * above_m < next_m:
        notes.warn("walls-over-basements", level_m=float(levels.z_m[count]), count=count + 1)


def _recess_shares(levels: Levels) -> Array:
    """Return each deck's largest recess, as a share of its plan; 0 for a deck that has no slab."""
    shares = np.zeros(len(levels.decks))
    for index, deck in enumerate(levels.decks):
        if deck.is_slab:
            shares[index] = recess_share(levels, index)
    return shares


def _loads_kn(levels: Levels, *kinds: str) -> Array:
    """Return the downward load on each body, from the cases of these kinds."""
    total_kn = np.zeros(len(levels.bodies))
    for case in levels.frame.cases.values():
        if case.kind in kinds:
            total_kn += levels.weights_kn(case)
    return total_kn


def _with_massless_load(
    structure: Structure, levels: Levels, weighed: Storeys, model: Model, notes: Notes
) -> Structure:
    """Return the structure with the permanent load that gives no mass, which still bears on the storeys."""
    permanent_kn = levels.by_level(_loads_kn(levels, "permanent"))
    massless_kn = np.maximum(permanent_kn - weighed.permanent_kn, 0)
    if massless_kn.sum() > _NOTABLE_SHARE * weighed.weights_kn.sum():
        if model.foreign:
            notes.doubt("load-outside-mass-source", load_kn=float(massless_kn.sum()))
        else:
            notes.doubt("load-without-mass", load_kn=float(massless_kn.sum()))
    return replace(structure, service_kn=structure.service_kn + massless_kn)


def _warn_of_a_light_copy(structure: Structure, levels: Levels, model: Model, notes: Notes) -> None:
    """Warn if the copy of another program's model, which keeps its mass source, lacks some of the code's weight."""
    if model.foreign is None or model.foreign.file.copy_with is None:
        return
    masses_t, _, _ = levels.inertia()
    model_kn = G * float(masses_t.sum())
    weight_kn = float(structure.weights_kn.sum())
    if weight_kn > (1 + _LIGHT_COPY_SHARE) * model_kn:
        notes.warn("copy-lacks-mass", weight_kn=weight_kn, model_kn=model_kn)


def _bodies(structure: Structure, levels: Levels, notes: Notes) -> Bodies:
    """Return the frame's bodies (diaphragms, patches and lone nodes with mass), brought to the code's weights."""
    model_masses_t, centres_m, model_inertias_t_m2 = levels.inertia()
    live_kn = _loads_kn(levels, "live", "storage")
    weights_kn = _shared_among_bodies(structure.weights_kn, levels, masses_t=model_masses_t, live_kn=live_kn)
    masses_t = weights_kn / G
    inertias_t_m2 = model_inertias_t_m2 * masses_t / model_masses_t

    sides_m = np.ptp(levels.bounds_m[levels.body_decks], axis=2)
    is_a_line = levels.is_whole_slab & (sides_m.min(axis=1) < _NARROWEST_FLOOR_M)
    if is_a_line.any():
        raise InputError("floor-without-plan", node=levels.frame.nodes[levels.bodies[is_a_line.argmax()]])
    # A diaphragm whose mass is all at one point takes the rotary inertia of an even rectangle.
    even_inertias_t_m2 = masses_t * (sides_m**2).sum(axis=1) / 12
    is_a_point = levels.is_whole_slab & (inertias_t_m2 < 1e-6 * even_inertias_t_m2)
    if is_a_point.any():
        storey_numbers = np.unique(levels.body_levels[is_a_point] + 1).tolist()
        notes.warn("rotary-inertia-assumed", storeys=storey_numbers)
    return Bodies(
        masses_t=masses_t,
        centres_m=centres_m,
        inertias_t_m2=np.where(is_a_point, even_inertias_t_m2, inertias_t_m2),
        gravity_kn=_shared_among_bodies(
            structure.service_kn, levels, masses_t=model_masses_t, live_kn=live_kn
        ),
    )


def _shared_among_bodies(totals_kn: Array, levels: Levels, *, masses_t: Array, live_kn: Array) -> Array:
    """Return a weight for each body, so that each level's add up to `totals_kn`.

    A body starts from its mass in the model, `masses_t`. What the code adds to a level goes to where its live
    loads `live_kn` are. With none, or if the code takes weight away, the difference is shared by mass.
    """
    level_of = levels.body_levels
    added_kn = totals_kn - levels.by_level(G * masses_t)
    follows_live = (added_kn > 0) & (levels.by_level(live_kn) > 0)
    proportions = np.where(follows_live[level_of], live_kn, masses_t)
    return array(G * masses_t + added_kn[level_of] * proportions / levels.by_level(proportions)[level_of])


def _direction(
    structure: Structure, stated: Direction, stiffness_source: StiffnessSource, *, eccentricities_m: Array
) -> Direction:
    """Return a direction with what the frame gives of it.

    A stated plan counts where it is the wider. The storey stiffness, under triangular forces, is only shown.
    """
    assert structure.floors
    widths_m = structure.floors.widths_m(stated.axis)
    if stated.widths_m is not None:
        widths_m = np.maximum(widths_m, stated.widths_m)
    swayed = structure.floors.pushed(stated.axis, structure.weights_kn * structure.levels_m)
    response = along(structure, stated.axis, swayed)
    return replace(
        stated,
        stiffness=Stiffness(response["shears_kn"] / response["drifts_m"], stiffness_source),
        analysis=Analysis(),
        widths_m=widths_m,
        eccentricities_m=np.round(eccentricities_m, 9),
    )


def frame_digest(frame: Frame) -> str:
    """Return the SHA-256 of a model's arrays and the kinds of its cases: its part of the fingerprint.

    What most models lack, such as rigid ends or ties, counts only in a model that has it.
    """
    values = dict(vars(frame))
    for name in ("rigid_ends_m", "offsets_m"):
        if not values[name].any():
            del values[name]
    arrays = list(values.values())
    for part in (*frame.cases.values(), frame.shells, frame.ties, frame.p_delta):
        if part:
            arrays += vars(part).values()

    digest = hashlib.sha256()
    for value in arrays:
        if not isinstance(value, np.ndarray):
            continue
        if value.dtype.kind == "U":
            digest.update(" ".join(value).encode())
        else:
            # Adding zero turns -0.0 into 0.0.
            digest.update((value.astype("<f4") + 0.0).tobytes())
    digest.update(" ".join(case.kind for case in frame.cases.values()).encode())
    if frame.member_piers:
        digest.update(repr(sorted(frame.member_piers.items())).encode())
    if frame.masses_are_complete:
        # The masses no longer tell what share of each case is in them.
        digest.update(array([case.mass_share for case in frame.cases.values()]).astype("<f4").tobytes())
    return digest.hexdigest()
