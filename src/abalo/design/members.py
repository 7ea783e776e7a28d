"""A building in 3D after its methods are run: the frames' share, and the envelopes of reactions and end forces.

A frame's results under one loading are one long vector, which `Naming` turns into records.
"""

from collections.abc import Sequence

import numpy as np

from abalo.core.arrays import Array, array
from abalo.core.notes import Notes
from abalo.design.envelopes import Gravity
from abalo.design.frame_regularity import bracing_shares
from abalo.design.history import over_records
from abalo.design.model import Structure
from abalo.design.responses import Envelope, Force, Naming, Response
from abalo.design.results import (
    OVERSTRENGTH,
    Combination,
    Directions,
    DynamicForces,
    EquivalentForces,
    Forces,
    History,
    Spatial,
    Spectral,
)
from abalo.design.twisting import twisted
from abalo.design.words import Members, Method
from abalo.structures.frame.bracing import has_bracing
from abalo.structures.frame.effects import peaks_over_time
from abalo.structures.frame.floors import Floors
from abalo.structures.spectral import combine, correlations, modal_peaks


def spatial(
    structure: Structure, directions: Directions, combinations: Sequence[Combination], notes: Notes
) -> Spatial:
    """Return what only a 3D frame gives: its modes and centres, and the envelopes of the combinations."""
    floors = structure.floors
    assert floors
    frame = floors.levels.frame
    envelopes = _envelopes(structure, directions, combinations, _gravity(floors, notes))
    reactions = {}
    for name, envelope in envelopes.items():
        reactions[name] = {
            "max": _at_supports(floors, envelope.max),
            "min": _at_supports(floors, envelope.min),
        }
    return Spatial(
        node_count=len(frame.nodes),
        member_count=len(frame.members),
        periods_s=floors.modes[0].periods_s,
        mass_ratios=np.column_stack([modes.mass_ratios for modes in floors.modes]),
        mass_centres_m=floors.deck_centres_m[floors.main_decks],
        rigidity_centres_m=floors.rigidity_centres_m()[floors.main_decks],
        frame_shares=_frame_shares(structure, directions),
        reactions=reactions,
        envelopes=envelopes,
    )


def _gravity(floors: Floors, notes: Notes) -> Gravity:
    """Return the frame's results under its gravity loads: zeros, with a warning, if it has no permanent one."""
    frame = floors.levels.frame
    gravity = Gravity.of(frame, [floors.effects.of_case(case) for case in frame.cases.values()])
    if gravity is None:
        notes.warn("envelopes-without-gravity")
        zeros = np.zeros(floors.effects.matrix.shape[0])
        return Gravity(permanent=zeros, adding=zeros, taking=zeros)
    gravity.doubt(frame, notes)
    return gravity


def _envelopes(
    structure: Structure, directions: Directions, combinations: Sequence[Combination], gravity: Gravity
) -> dict[str, Envelope]:
    """Return each method's envelope, and another for the combinations with Ω0 on the supports of offsets."""
    assert structure.floors
    naming = Naming(structure.floors.effects)
    envelopes = {}
    for method in directions.x.by_method:
        along_x = _seismic_peaks(structure, 0, directions.x.by_method[method])
        along_y = _seismic_peaks(structure, 1, directions.y.by_method[method])
        for members, name in ((Members.ALL, method), (Members.SUPPORTS, method + OVERSTRENGTH)):
            highs = []
            lows = []
            for combination in combinations:
                if combination.members != members:
                    continue
                from_x = abs(combination.seismic_x) * along_x
                from_y = abs(combination.seismic_y) * along_y
                # A history has both components in it already.
                seismic = np.maximum(from_x, from_y) if method == Method.HISTORY else from_x + from_y
                high, low = gravity.envelope([combination.permanent], combination.live, seismic)
                highs.append(high)
                lows.append(low)
            if highs:
                envelopes[name] = naming.envelope([np.max(highs, axis=0), np.min(lows, axis=0)])
    return envelopes


def _at_supports(floors: Floors, response: Response) -> dict[str, Force]:
    """Return the reaction of each pile and each other support."""
    reactions = dict(response.piles)
    for name in floors.levels.frame.footings:
        reactions[name] = response.reactions[name]
    return reactions


def _seismic_peaks(structure: Structure, axis: int, forces: Forces) -> Array:
    """Return every design result of one method along an axis, without sign.

    They include the accidental torque, and the largest second-order factor of any storey.
    """
    floors = structure.floors
    assert floors
    if isinstance(forces, Spectral):
        peaks = _spectral_peaks(floors, axis, forces)
    elif isinstance(forces, History):
        peaks = _history_peaks(floors, forces)
    else:
        peaks = np.abs(floors.results(floors.pushed(axis, forces.forces_kn)))

    # The minimum forces have neither torsion nor second-order effects.
    if isinstance(forces, EquivalentForces | DynamicForces):
        if forces.torsion:
            peaks = peaks + np.abs(floors.results(twisted(structure, axis, forces.torsion)))
        if forces.deformation:
            peaks = peaks * forces.deformation.amplification.max()
    return array(peaks)


def _spectral_peaks(floors: Floors, axis: int, spectral: Spectral) -> Array:
    """Return every result under the design ordinates, combined over the modes."""
    modes = floors.modes[axis].first(spectral.mode_count)
    freedoms_by_mode = modal_peaks(floors.linear(axis), modes, spectral.design_sa_g)["freedoms"]
    rho = correlations(modes.omega, spectral.damping, spectral.correlation or "")
    return combine(floors.results(freedoms_by_mode), spectral.combination, rho)


def _history_peaks(floors: Floors, history: History) -> Array:
    """Return every result's peak over time, with each record at its design base shear, over the records."""
    per_unit_freedom = floors.results(np.eye(len(floors.mass)))
    by_record = []
    for record in history.records:
        elastic = peaks_over_time(per_unit_freedom, record.series()["freedoms"])
        by_record.append(elastic * record.base_shear_kn / record.elastic.base_shear_kn)
    return over_records(by_record, history.is_mean)


def _frame_shares(structure: Structure, directions: Directions) -> dict[str, Array]:
    """Return the frames' part of each storey's shear, in each direction that has walls or braces.

    It is that under the equivalent forces.
    """
    assert structure.floors
    shares = {}
    for direction in structure.directions:
        static = directions.along(direction.name).equivalent_forces
        if static and has_bracing(structure.floors.levels, direction.axis):
            shares[direction.name] = 1 - bracing_shares(structure, direction.axis, static.forces_kn)
    return shares
