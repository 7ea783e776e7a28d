"""What a building in 3D adds to the methods: accidental torques, edges, and the other direction."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from abalo.codes.base import Consequences
from abalo.codes.provisions import Provisions
from abalo.core.formulas import Step
from abalo.core.notes import Notes
from abalo.core.records import Array
from abalo.design.deformation import Edges, Movement, assess, end_ratios
from abalo.design.envelopes import across_directions
from abalo.design.model import Analysis, Direction, Structure
from abalo.design.results import Deformation

Results = Mapping[str, Array]
_MOVEMENTS = ("displacements_m", "drifts_m", "edges_m", "edge_drifts_m")
TORQUES = 2


def pushed(structure: Structure, axis: int, loads: Array) -> Array:
    """The floors' freedoms under a force on each along x or y, or under `TORQUES`."""
    assert structure.floors
    return np.split(structure.floors.flexibility, 3, axis=1)[axis] @ loads


def along(structure: Structure, axis: int, freedoms: Array) -> dict[str, Array]:
    assert structure.floors
    linear = structure.floors.linear(axis)
    return {
        name: effect @ freedoms
        for name, effect in {"displacements_m": linear.floors, **linear.effects}.items()
    }


def with_edges(
    structure: Structure, direction: Direction, forces_kn: Array, provisions: Provisions
) -> Direction:
    """With the ends' displacements under these forces and the accidental torque, unamplified, of the worse sign."""
    assert direction.widths_m is not None
    torques_knm = provisions.accidental_torques(forces_kn, direction.widths_m, None).result
    centred, turned = pushed(structure, direction.axis, forces_kn), pushed(structure, TORQUES, torques_knm)
    first, second = (along(structure, direction.axis, centred + sign * turned) for sign in (1, -1))
    is_first = end_ratios(first["edges_m"]) >= end_ratios(second["edges_m"])
    edges_m = np.where(is_first[:, None], first["edges_m"], second["edges_m"])
    ratios = np.maximum(end_ratios(first["edge_drifts_m"]), end_ratios(second["edge_drifts_m"]))
    return replace(direction, analysis=Analysis(edges_m=edges_m, edge_ratios=ratios))


def deformation(
    structure: Structure,
    direction: Direction,
    own: Results,
    across: Results | None,
    torques_knm: Array,
    design_shears_kn: Array,
    design_drifts: Callable[[Array], Step],
    provisions: Provisions,
    called_for: Consequences,
    notes: Notes,
    lacks: str | None = None,
) -> Deformation:
    """`own` and `across` are elastic results along the direction, under shaking along it and across it.

    The accidental torques are static, and add to each result with the sign that harms it.
    """
    turned = along(structure, direction.axis, pushed(structure, TORQUES, torques_knm))
    found = {name: np.abs(own[name]) + np.abs(turned[name]) for name in _MOVEMENTS}
    if across and called_for.both_directions:
        found = {
            name: across_directions([one, np.abs(across[name])], "100-30") for name, one in found.items()
        }
    assert direction.stiffness
    steps = (design_drifts(found["drifts_m"]),)
    moved = Movement(
        direction.stiffness.source,
        found["displacements_m"],
        found["drifts_m"],
        design_shears_kn,
        steps,
        lacks,
    )
    at_edge = None
    if called_for.torsion_matters:
        notes.info("edge-drifts", direction=direction.name)
        at_edge = replace(design_drifts(found["edge_drifts_m"].max(axis=1)), label="edge-drift")
    edges = Edges(found["edges_m"], found["edge_drifts_m"], direction.analysis.edge_ratios, at_edge)
    return assess(moved, structure, direction, provisions, notes, edges)
