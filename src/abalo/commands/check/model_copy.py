"""The copy of the user's own model with the code's spectrum and storey forces added."""

from collections.abc import Sequence

import numpy as np

from abalo.codes.common.shared_rules import ECCENTRICITY_SETTINGS
from abalo.commands.check.result import CheckResult, DesignedAction
from abalo.core.arrays import Array, array
from abalo.structures.frame.floors import Floors
from abalo.subjects.frame.files import Foreign
from abalo.subjects.imported.writing import AddedAction, AddedForces, AddedSpectrum, FloorForce
from abalo.subjects.site.exports import Exports

_ECCENTRICITY = "accidental_eccentricity"


def model_copy_name(result: CheckResult) -> str | None:
    """Return the copy's path in the output folder, or None if the building has no model that Abalo can write."""
    source = result.building.frame_source
    foreign = source.model.foreign if source and source.model else None
    if foreign is None or foreign.file.copy_with is None or result.structure.floors is None:
        return None
    return f"model/with-action{foreign.file.copy_suffix}"


def model_copy(result: CheckResult) -> dict[str, bytes]:
    """Return the copy by its path in the output folder, or nothing if there is none."""
    path = model_copy_name(result)
    if path is None:
        return {}
    source = result.building.frame_source
    floors = result.structure.floors
    assert source and source.model and source.model.foreign and source.model.foreign.file.copy_with and floors
    foreign = source.model.foreign
    eccentricity = result.building.overrides.get(_ECCENTRICITY, ECCENTRICITY_SETTINGS[_ECCENTRICITY].default)
    spectra = []
    forces = []
    for index, action in enumerate(result.actions):
        name = "ABALO" if len(result.actions) == 1 else f"ABALO{index + 1}"
        if result.exports and action.user_spectrum is None:
            spectra += _spectra(name, action, result.exports[index], eccentricity)
        forces += _forces(name, action, floors, foreign, eccentricity)
    return {path: source.model.foreign.file.copy_with(AddedAction(spectra, forces))}


def _spectra(name: str, action: DesignedAction, exports: Exports, eccentricity: float) -> list[AddedSpectrum]:
    """Return the design spectrum, or one for each direction if their systems differ."""
    spectra = []
    for axes, spectrum in exports.spectra:
        if not spectrum.reduced or spectrum.component != "horizontal":
            continue
        scales = dict.fromkeys("xy", 0.0)
        for axis in axes or "xy":
            spectral = action.directions.along(axis).spectral
            scales[axis] = spectral.scale if spectral else 1.0
        periods_s = array(spectrum.period_s)
        added = AddedSpectrum(
            name=f"{name}S{axes.upper()}",
            periods_s=periods_s,
            accelerations_g=spectrum.sa_g(periods_s),
            damping=spectrum.damping,
            scales=(scales["x"], scales["y"]),
            eccentricity=eccentricity,
        )
        spectra.append(added)
    return spectra


def _forces(
    name: str, action: DesignedAction, floors: Floors, foreign: Foreign, eccentricity: float
) -> list[AddedForces]:
    """Return the equivalent forces along each axis, or else the minimum ones."""
    patterns = []
    for axis, direction in action.directions.items():
        forces = direction.equivalent_forces or direction.minimum_forces
        if forces is not None:
            added = AddedForces(
                name=f"{name}F{axis.upper()}",
                axis=axis,
                floors=_floor_forces(floors, foreign, forces.forces_kn),
                eccentricity=eccentricity if direction.equivalent_forces else 0.0,
            )
            patterns.append(added)
    return patterns


def _floor_forces(floors: Floors, foreign: Foreign, level_forces_kn: Array) -> list[FloorForce]:
    """Return the force on each deck. The decks of a level share its force by mass, as in the check."""
    levels = floors.levels
    level_masses_t = np.bincount(levels.deck_levels, floors.deck_masses_t)
    joints = list(foreign.meshed.joint_nodes)
    nodes = np.array(list(foreign.meshed.joint_nodes.values()))
    forces = []
    for index, deck in enumerate(levels.decks):
        level = levels.deck_levels[index]
        on_deck = np.flatnonzero(np.isin(nodes, deck.nodes) | np.isin(nodes, deck.bodies))
        centre_m = floors.deck_centres_m[index]
        shares = _shares_about(
            levels.frame.xyz_m[nodes[on_deck], :2], levels.frame.masses[nodes[on_deck], 0], centre_m
        )
        force = FloorForce(
            level_m=deck.z_m,
            force_kn=float(level_forces_kn[level] * floors.deck_masses_t[index] / level_masses_t[level]),
            centre_m=(float(centre_m[0]), float(centre_m[1])),
            shares=[(joints[joint], share) for joint, share in zip(on_deck, shares, strict=True) if share],
        )
        forces.append(force)
    return forces


def _shares_about(plan_m: Array, masses_t: Array, centre_m: Array) -> Sequence[float]:
    """Return each joint's share of a force: by its mass, tilted so that the force passes through `centre_m`.

    The mesh's own nodes hold mass too, and are no joints of the file.

    >>> [round(share, 6) for share in _shares_about(array([[0, 0], [4, 0]]), array([1, 1]), array([1, 0]))]
    [0.75, 0.25]
    """
    if not len(plan_m):
        return []
    weights = masses_t / masses_t.sum() if masses_t.any() else np.full(len(plan_m), 1 / len(plan_m))
    arms_m = plan_m - weights @ plan_m
    spread_m2 = arms_m.T @ (weights[:, None] * arms_m)
    tilt = np.linalg.pinv(spread_m2, rcond=1e-6) @ (centre_m - weights @ plan_m)
    shares: list[float] = (weights * (1 + arms_m @ tilt)).tolist()
    return shares
