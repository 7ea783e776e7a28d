"""The path of a building through `check`: from its file to its forces, checks and verdict."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from abalo.codes import CODES
from abalo.codes.common.base import System
from abalo.commands.check.fingerprint import fingerprint
from abalo.commands.check.requirements import (
    is_in_full,
    methods_of_results,
    no_soil,
    no_system,
    no_use,
    provisional_methods,
    require_known_zone,
)
from abalo.commands.check.result import CheckResult, DesignedAction
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes, Where
from abalo.core.quantities import QuantityReader
from abalo.design.actions import envelope
from abalo.design.conditions import default_methods
from abalo.design.model import Structure
from abalo.design.procedure import design_each
from abalo.design.regularity import surveyed
from abalo.design.request import DesignRequest
from abalo.design.results import Design
from abalo.design.verdict import joined, verdict
from abalo.subjects.building import schema
from abalo.subjects.building.building import Building
from abalo.subjects.building.dynamics import read_dynamics
from abalo.subjects.building.opening import open_site, use_of
from abalo.subjects.building.storeys import weigh_storeys
from abalo.subjects.building.structure import build_structure
from abalo.subjects.building.systems import read_systems
from abalo.subjects.building.unused import warn_of_unused_keys
from abalo.subjects.site.actions import with_other_spectra
from abalo.subjects.site.resolve import Action
from abalo.subjects.spectra.periods import read_periods


def check(
    building: Building | str | os.PathLike[str],
    *,
    periods: Sequence[float | str] | None = None,
    spectrum: str | os.PathLike[str] | None = None,
    extend: bool = False,
    seed: int | str | None = None,
) -> CheckResult:
    """Return the seismic forces on a building, its checks and their verdict, under the code that its file names.

    Args:
        building: A `Building`, or the path of its TOML file.
        periods: The periods at which the result lists the spectrum, in s or as text with a unit (``"0.5 s"``).
            They change no force.
        spectrum: The path of a spectrum that the dynamic methods use in place of the code's.
            It replaces the file's ``design.spectrum``.
        extend: Whether that spectrum may be used outside its own periods, even if ``design.extend`` does not say so.
        seed: The seed of the records that a time history generates. It replaces the file's ``history.seed``.

    Raises:
        InputError: If the input is refused. Its message names the place, the fault and the cure.

    >>> from abalo import example
    >>> round(check(example("building")).actions[0].directions.x.equivalent_forces.base_shear_kn, 2)
    538.06
    """
    if not isinstance(building, Building):
        building = Building.read(building)
    file = building.file
    notes = Notes()
    notes.add(*building.notes)
    code = CODES[file.design.code](building.overrides, notes)

    # 1. The lateral systems, and the seismic weight of each floor.
    systems = read_systems(building, code)
    use = use_of(building, code)
    storeys = weigh_storeys(building, code, use)

    # 2. The seismic actions at the site. Most codes have one; Portugal has two.
    periods_s = None
    if periods is not None:
        periods_s = read_periods(periods, QuantityReader(notes=notes), Where(key="periods"))
    shaking = open_site(building, code)
    site = shaking.site
    require_known_zone(shaking)
    site_actions = shaking.actions(file.site.ag_choice, periods_s)

    # 3. The methods. All but the minimum forces design the building "in full".
    methods = provisional_methods(file.design, code, site_actions[0].seismic, building.path)
    in_full = is_in_full(methods)
    if in_full and building.results:
        methods = methods_of_results(building, methods)
    lacking_axes = [axis for axis in "xy" if axis not in systems]
    faults = Faults()
    if site.soil is None and (in_full or file.parts):
        faults.add(no_soil(code, building.path))
    if in_full and use is None:
        faults.add(no_use(code, building.path))
    if in_full and lacking_axes:
        faults.add(no_system(code, lacking_axes, building.path))
    faults.refuse()

    # 4. The structure. Its regularity may change a system's factors, and call for other methods.
    structure = build_structure(building, storeys, systems, code, in_full=in_full)
    requests = [
        DesignRequest(code, action_id=action.id, action=seismic, soil=site.soil, use=use, methods=methods)
        for action, seismic in site_actions
    ]
    if in_full:
        with _naming_the_file(building):
            structure = surveyed(structure, requests[0])
            systems = _systems_of(structure)
            if file.design.methods is None and not building.results:
                methods = default_methods(structure, requests)

    # 5. The forces, displacements and checks under each action.
    if building.results and (spectrum or file.design.spectrum):
        raise InputError("beside-results", building.where("design.spectrum"))
    dynamics, dynamics_files = read_dynamics(
        building, methods, notes, spectrum=spectrum, extend=extend, seed=seed
    )
    warn_of_unused_keys(building, notes, has_spectrum=dynamics.spectrum is not None)
    requests = [replace(request, methods=methods, dynamics=dynamics) for request in requests]
    with _naming_the_file(building):
        designs = design_each(structure, requests)

    # 6. The result. All that cites a rule comes before the rulebook is closed.
    actions = []
    exports = []
    for site_action, design in zip(site_actions, designs, strict=True):
        spectra = shaking.exports(site_action, systems)
        actions.append(_designed_action(with_other_spectra(site_action.action, spectra), design))
        if spectra:
            exports.append(spectra)
    importance = code.importance(use) if use else None
    rules = code.book.close()
    checks = joined([design.checks for design in designs], notes)
    governing = None
    if len(actions) > 1:
        governing = envelope({action.id: action.directions for action in actions})
    other_files = tuple(path.absolute() for path in (*site.inputs, *dynamics_files))
    return CheckResult(
        name=building.name,
        code=code.id,
        verdict=verdict(checks, methods, actions[0].confirm_zone),
        fingerprint=fingerprint(building, site, dynamics),
        project=(file.project or schema.Project()).model_dump(),
        site=site,
        use=use,
        importance=importance,
        weight_kn=float(storeys.weights_kn.sum()),
        storeys=storeys,
        regularity=structure.configuration.findings if structure.configuration else None,
        actions=tuple(actions),
        envelope=governing,
        checks=checks,
        notes=tuple(notes),
        title=code.title,
        program=file.analysis.program if file.analysis else None,
        building=building,
        structure=structure,
        rules=rules,
        exports=tuple(exports),
        terms=code.terms,
        inputs=building.inputs + other_files,
    )


def _systems_of(structure: Structure) -> dict[str, System]:
    """Return the structure's lateral systems, by direction."""
    return {direction.name: direction.system for direction in structure.directions if direction.system}


def _designed_action(action: Action, design: Design) -> DesignedAction:
    """Return an action together with its design. The checks stay out: the result lists those of all actions."""
    return DesignedAction(
        **vars(action),
        methods=design.methods,
        irregularities=design.irregularities,
        user_spectrum=design.user_spectrum,
        directions=design.directions,
        spatial=design.spatial,
        parts=design.parts,
        combinations=design.combinations,
        load_cases=design.load_cases,
        combination_steps=design.combination_steps,
    )


@contextmanager
def _naming_the_file(building: Building) -> Iterator[None]:
    """Make a refusal raised inside name the building's file, unless it names another."""
    try:
        yield
    except InputError as error:
        where = error.where or Where()
        raise error.at(replace(where, file=where.file or str(building.path))) from None
