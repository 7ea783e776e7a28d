"""A building's structure as its 3D frame, condensed to the floors and carrying the code's weights."""

from dataclasses import replace

import numpy as np

from abalo.codes.common.base import Code
from abalo.core.arrays import Array, array
from abalo.core.notes import InputError, Notes
from abalo.core.text import shorten
from abalo.core.units import G
from abalo.design.model import Analysis, Direction, Stiffness, Structure
from abalo.design.twisting import along
from abalo.design.words import StiffnessSource
from abalo.structures.frame.bracing import has_ramps, recess_share, wall_lengths_m
from abalo.structures.frame.doubts import doubt_system
from abalo.structures.frame.floors import Bodies, Floors
from abalo.structures.frame.levels import Levels
from abalo.subjects.building import schema
from abalo.subjects.building.frame_source import NOTABLE_SHARE, FrameSource
from abalo.subjects.building.weighed import Storeys
from abalo.subjects.frame.files import Model

# The copy of a model is said to lack mass if the code weighs this share more.
_LIGHT_COPY_SHARE = 0.02
_MOST_SECTIONS_NAMED = 6
# The nodes of a floor that is narrower than this lie on a line.
_NARROWEST_FLOOR_M = 0.1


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
    if massless_kn.sum() > NOTABLE_SHARE * weighed.weights_kn.sum():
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
