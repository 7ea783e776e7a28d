"""What a building in 3D adds to the methods: accidental torques, edges, spans, and the other direction.

A level may have several decks, as on two towers. A span is the storey between a deck and one that carries it.
An `axis` is 0 for x and 1 for y, and `freedoms` are the displacements and turns of all the decks.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from abalo.codes.common.base import Consequences
from abalo.codes.common.provisions import Provisions
from abalo.core.arrays import Array
from abalo.core.formulas import Step
from abalo.core.notes import Notes
from abalo.core.records import internal
from abalo.design.deformation import CentreResponse, EdgeResponse, assess, end_ratios
from abalo.design.envelopes import across_directions
from abalo.design.model import Analysis, Direction, Structure
from abalo.design.results import Deformation, Torsion
from abalo.design.words import Missing

Results = Mapping[str, Array]
"""A linear structure's results by name, such as ``drifts_m``."""


@dataclass(frozen=True, eq=False)
class TorsionByDeck(Torsion):
    """The torques of a dynamic method where the decks do not stand in one line: each follows its own shears."""

    by_deck_knm: Array = internal()


def by_deck(
    torsion: Torsion, structure: Structure, direction: Direction, shears_kn: Array, provisions: Provisions
) -> TorsionByDeck:
    """Return the levels' torsion with the accidental torque of each deck, from the shears under the decks.

    A stated plan that is wider than the model widens every deck of its level.
    """
    floors = structure.floors
    assert floors and direction.widths_m is not None
    level_of_deck = floors.levels.deck_levels
    widening = direction.widths_m / np.maximum(floors.widths_m(direction.axis), 1e-9)
    deck_widths_m = floors.deck_widths_m(direction.axis) * widening[level_of_deck]
    amplification = None
    if torsion.amplification is not None:
        amplification = torsion.amplification[level_of_deck]
    torques = provisions.accidental_torques(floors.deck_forces_kn(shears_kn), deck_widths_m, amplification)
    return TorsionByDeck(**vars(torsion), by_deck_knm=torques.result)


def twisted(structure: Structure, axis: int, torsion: Torsion) -> Array:
    """Return the freedoms under the accidental torques of the forces along an axis."""
    assert structure.floors
    if isinstance(torsion, TorsionByDeck):
        return structure.floors.twisted_by_deck(torsion.by_deck_knm)
    return structure.floors.twisted(axis, torsion.accidental_knm)


def along(structure: Structure, axis: int, freedoms: Array) -> dict[str, Array]:
    """Return a 3D frame's displacements, drifts and shears along an axis, by name, from its freedoms."""
    assert structure.floors
    linear = structure.floors.linear(axis)
    results = {"displacements_m": linear.floors @ freedoms}
    for name, effect in linear.effects.items():
        results[name] = effect @ freedoms
    return results


def _by_span(results: Results, name: str) -> Array:
    """Return a result for every span. Where each level has one, they are the levels' own."""
    return results.get(f"span_{name}", results[name])


def with_edges(
    structure: Structure, direction: Direction, forces_kn: Array, provisions: Provisions
) -> Direction:
    """Return a direction of a 3D frame with the displacements of its edges under these floor forces.

    The accidental torque acts with them, unamplified, and with its worse sign.
    """
    floors = structure.floors
    axis = direction.axis
    assert floors and direction.widths_m is not None
    torques_knm = provisions.accidental_torques(forces_kn, direction.widths_m, None).result
    under_forces = floors.pushed(axis, forces_kn)
    under_torques = floors.twisted(axis, torques_knm)
    positive = along(structure, axis, under_forces + under_torques)
    negative = along(structure, axis, under_forces - under_torques)

    drift_ratios = np.maximum(
        end_ratios(_by_span(positive, "edge_drifts_m")), end_ratios(_by_span(negative, "edge_drifts_m"))
    )
    # A light thing on the roof does not make the building irregular.
    upper_decks = [span.upper for span in floors.spans]
    drift_ratios[floors.levels.is_rooftop[upper_decks]] = 1.0

    positive_m = _by_span(positive, "edges_m")
    negative_m = _by_span(negative, "edges_m")
    is_positive_worse = end_ratios(positive_m) >= end_ratios(negative_m)
    edges_m = np.where(is_positive_worse[:, None], positive_m, negative_m)

    worst = floors.worst_spans(drift_ratios)
    return replace(direction, analysis=Analysis(edges_m=edges_m[worst], edge_ratios=drift_ratios[worst]))


def spatial_deformation(
    structure: Structure,
    direction: Direction,
    *,
    shaken_along: Results,
    shaken_across: Results | None,
    torsion: Torsion,
    design_base_shear_kn: float,
    design_drifts: Callable[[Array], Step],
    provisions: Provisions,
    called_for: Consequences,
    notes: Notes,
    lacks: Missing | None = None,
) -> Deformation:
    """Return the deformation of a 3D frame along one direction, by any method.

    Of a level's spans, the one nearest to its limit on drift or on θ stands for the level.

    Parameters
    ----------
    shaken_along, shaken_across
        The elastic results along the direction, under shaking along it and across it.
    torsion
        The accidental torques. They are static, and add to each result with the sign that harms it.
    design_base_shear_kn
        The shears that give θ are scaled to this.
    design_drifts
        The method's clause that turns elastic drifts, in m, into design ones.
    lacks
        What keeps the results from proving anything.
    """
    floors = structure.floors
    assert floors and direction.stiffness
    under_torques = along(structure, direction.axis, twisted(structure, direction.axis, torsion))

    def combined(name: str) -> Array:
        """Return one result of every span, with the torques and with 30 % of the other direction if called for."""
        peak = np.abs(_by_span(shaken_along, name)) + np.abs(_by_span(under_torques, name))
        if shaken_across and called_for.both_directions:
            return across_directions([peak, np.abs(_by_span(shaken_across, name))], "100-30")
        return np.asarray(peak)

    drifts_m = combined("drifts_m")
    edge_drifts_m = combined("edge_drifts_m")
    elastic_base_shear_kn = abs(shaken_along["shears_kn"][0])
    shears_kn = np.abs(_by_span(shaken_along, "shears_kn")) * design_base_shear_kn / elastic_base_shear_kn
    loads_kn = floors.span_loads_kn
    heights_m = floors.span_heights_m

    # Find each level's worst span.
    at_centre_m = design_drifts(drifts_m).result
    at_edge_m = design_drifts(edge_drifts_m.max(axis=1)).result
    checked_m = at_edge_m if called_for.torsion_matters else at_centre_m
    stability = provisions.stability(loads_kn, at_centre_m, shears_kn, heights_m)
    drift_ratios = checked_m * stability.amplification / heights_m
    allowed_ratio = provisions.drift_limits(structure.heights_m).result[0] / structure.heights_m[0]
    usage = np.maximum(drift_ratios / allowed_ratio, stability.theta / stability.amplified_up_to)
    worst = floors.worst_spans(usage)

    centre = CentreResponse(
        source=direction.stiffness.source,
        displacements_m=combined("displacements_m")[worst],
        drifts_m=drifts_m[worst],
        shears_kn=shears_kn[worst],
        loads_kn=loads_kn[worst],
        heights_m=heights_m[worst],
        design_drifts=design_drifts(drifts_m[worst]),
        lacks=lacks,
    )
    governing = None
    if called_for.torsion_matters:
        notes.info("edge-drifts", direction=direction.name)
        governing = replace(design_drifts(edge_drifts_m[worst].max(axis=1)), label="edge-drift")
    edges = EdgeResponse(
        displacements_m=combined("edges_m")[worst],
        drifts_m=edge_drifts_m[worst],
        ratios=direction.analysis.edge_ratios,
        design_drifts=governing,
    )
    return assess(centre, direction, provisions, notes, edges)
