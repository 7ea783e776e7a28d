"""The model that both dynamic methods shake, and how its peaks become design forces."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from abalo.codes.base import Consequences
from abalo.codes.provisions import Provisions
from abalo.core.formulas import Step
from abalo.core.notes import InputError, Notes, Where
from abalo.core.records import Array
from abalo.design import twisting
from abalo.design.deformation import Movement, assess, doubt_stiffness
from abalo.design.lateral import torsion
from abalo.design.model import Direction, Stiffness, Structure
from abalo.design.results import DynamicForces, EquivalentForces, ModeTable, Peaks
from abalo.structures.linear import LinearStructure, Modes, find_modes
from abalo.structures.shear_building import ShearBuilding, drifts


@dataclass(frozen=True, eq=False)
class Model:
    """One direction of a building, ready to be shaken. `static` are its equivalent forces."""

    structure: Structure
    direction: Direction
    provisions: Provisions
    called_for: Consequences
    static: EquivalentForces
    stiffness: Stiffness
    linear: LinearStructure
    modes: Modes
    lacks: str | None

    @property
    def period_s(self) -> float:
        """The fundamental one."""
        return float(self.modes.periods_s[self.modes.fundamental if self.structure.floors else 0])

    @property
    def across(self) -> tuple[LinearStructure, Modes] | None:
        """In 3D, the same results under shaking along the other direction."""
        floors, axis = self.structure.floors, self.direction.axis
        return (floors.linear(axis, 1 - axis), floors.modes[1 - axis]) if floors else None

    def design_forces(
        self,
        found: Peaks,
        shears_kn: Array,
        overturning_knm: Array,
        steps: tuple[Step, ...],
        rule: str,
        notes: Notes,
        lacks: str | None = None,
        across: Peaks | None = None,
        elastic: Peaks | None = None,
    ) -> DynamicForces:
        """`shears_kn` and `overturning_knm` are design values. θ takes the shears before any minimum.

        `found` are the peaks of the analysis, and `elastic` those under the elastic spectrum, if that was another.
        """
        clauses = self.provisions.dynamic
        design = clauses.design_drifts(rule, found.drifts_m)
        reduced_kn = clauses.design_shears(rule, found.shears_kn).result
        structure, direction, provisions = self.structure, self.direction, self.provisions
        torques = torsion(-np.diff(found.shears_kn, append=0.0), direction, provisions, self.called_for)
        if structure.floors and torques:
            other = across.every if across else None
            loads = torques.accidental_knm, reduced_kn, partial(clauses.design_drifts, rule)
            moved = twisting.deformation(
                structure, direction, found.every, other, *loads, provisions, self.called_for, notes, lacks
            )
        else:
            own = found.displacements_m, found.drifts_m, reduced_kn, (design,), self.lacks or lacks
            moved = assess(Movement(self.stiffness.source, *own), structure, direction, provisions, notes)
        forces_kn = -np.diff(shears_kn, append=0.0)
        return DynamicForces(
            base_shear_kn=float(shears_kn[0]),
            forces_kn=forces_kn,
            shears_kn=shears_kn,
            overturning_knm=overturning_knm,
            steps=steps,
            displacements_m=clauses.design_drifts(rule, found.displacements_m).result,
            drifts_m=design.result,
            elastic=elastic or found,
            torsion=torsion(forces_kn, direction, provisions, self.called_for),
            deformation=moved,
        )


def build_model(
    structure: Structure,
    direction: Direction,
    provisions: Provisions,
    called_for: Consequences,
    static: EquivalentForces,
    notes: Notes,
) -> Model:
    """A program's displacements come first: each storey's stiffness is then its shear over its drift."""
    moved, stiffness = static.deformation, direction.stiffness
    if stiffness and (floors := structure.floors):
        own = floors.linear(direction.axis), floors.modes[direction.axis]
        return Model(structure, direction, provisions, called_for, static, stiffness, *own, None)
    is_programs = moved is not None and moved.source == "program"
    if moved and is_programs and np.all(drifts(moved.elastic_displacements_m) > 0):
        stiffness, lacks = Stiffness(static.shears_kn / moved.elastic_drifts_m, "program"), moved.lacks
        notes.warn("stiffness-from-displacements", direction=direction.name)
    elif stiffness:
        lacks = "agreement" if is_programs else doubt_stiffness(structure, direction, stiffness, notes)
    else:
        raise InputError("no-dynamic-model", Where(key="design.methods"), direction=direction.name)
    linear = ShearBuilding(structure.weights_kn, stiffness.kn_m).linear(structure.heights_m)
    return Model(
        structure, direction, provisions, called_for, static, stiffness, linear, find_modes(linear), lacks
    )


def mode_table(linear: LinearStructure, modes: Modes) -> ModeTable:
    shapes = linear.floors @ modes.shapes
    # A mode that hardly moves along the direction is scaled by its whole movement.
    whole = np.abs(modes.shapes).max(axis=0)
    sizes = np.abs(shapes).max(axis=0)
    sizes = np.where(sizes > 1e-6 * whole, sizes, whole) * np.where(shapes[-1] < 0, -1, 1)
    return ModeTable(
        periods_s=modes.periods_s,
        frequencies_hz=1 / modes.periods_s,
        shapes=(shapes / sizes).T,
        participation=modes.participation * sizes,
        effective_masses_t=modes.participation**2,
        mass_ratios=modes.mass_ratios,
    )


def raised_to(minimum: Step | None, base_shear_kn: float) -> Step:
    """The factor that brings a base shear up to its minimum, if the code has one."""
    least_kn = minimum.result if minimum else 0.0
    values = {"H_min": least_kn, "H_t": base_shear_kn}
    return Step("force-scale", "f = max(H_min / H_t, 1)", values, max(least_kn / base_shear_kn, 1.0))
