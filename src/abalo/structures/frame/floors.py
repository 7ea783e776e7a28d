"""A frame condensed, to the movements in plan of the bodies that hold its mass.

Diaphragms and lone nodes lose nothing by it. A patch of a slab keeps its mass, its centre and its rotary inertia,
and is loaded as its inertia would load it. The slab stays as flexible as it is.

`levels` says what decks, bodies and spans are. An `axis` is 0 for x and 1 for y.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.structures.frame.effects import Effects
from abalo.structures.frame.levels import GROUND, Levels, Span
from abalo.structures.frame.model import RZ, X, Y, Z
from abalo.structures.frame.slabs import far_apart
from abalo.structures.frame.system import System
from abalo.structures.linear import LinearStructure, Modes, all_modes
from abalo.structures.shear_building import from_above, overturning

TURNING = 2
"""In place of an axis: rotations, and torques."""
# A slab is flexible if bending in plan adds more than this to its sway, after EN 1998-1, 4.3.1(4).
_MOST_BENDING = 0.1
# The drift of so many columns of each span is followed under a flexible slab.
_COLUMNS_FOLLOWED = 12
# No way of moving is given less than this share of the flexibility of the first mode.
_LEAST_FLEXIBILITY = 1e-9


@dataclass(frozen=True, eq=False)
class Bodies:
    """What each body of `Levels` holds.

    Attributes:
        masses_t: (bodies,).
        centres_m: (bodies, 2), the centres of mass in plan.
        inertias_t_m2: (bodies,), the rotary inertias about those.
        gravity_kn: (bodies,), the loads for second-order effects.
    """

    masses_t: Array
    centres_m: Array
    inertias_t_m2: Array
    gravity_kn: Array


class Floors:
    """A frame as a small dense structure, in kN, t, m and rad.

    Its freedoms are the bodies' movements along x, then those along y, then the rotations of those that turn, all at
    the centres of mass.

    Attributes:
        levels: The frame's decks and spans.
        bodies: What each body holds.
        effects: The results of the whole frame, which is taken without mass. θ stands for its P-delta.
        mass: (freedoms, freedoms), a diagonal.
        flexibility: (freedoms, freedoms).
        stiffness: (freedoms, freedoms), its inverse.
        expansion: (the frame's free freedoms, freedoms), which gives all of those from these.
        deck_masses_t: (decks,).
        deck_centres_m: (decks, 2), the centres of mass in plan.
        deck_inertias_t_m2: (decks,), the rotary inertias about those.
        influences: (freedoms, 3), how the freedoms move when every deck moves by 1 along x, along y, or about its
            own centre.
        modes: The modes, with their participation in each of those three movements.
        is_flexible: (decks,), which decks do not move as a whole: those with no slab, or with one that bends in plan.
        spans: Those of `levels`, and some single columns under each slab that bends.
    """

    def __init__(self, levels: Levels, bodies: Bodies) -> None:
        self.levels = levels
        self.bodies = bodies
        frame = levels.frame
        self.effects = Effects(System(replace(frame.first_order(), masses=np.zeros_like(frame.masses))))

        # The body and the axis of each freedom.
        count = len(levels.bodies)
        turning = np.flatnonzero(levels.turns)
        self._bodies = np.concatenate([np.arange(count), np.arange(count), turning])
        self._axes = np.repeat([X, Y, TURNING], [count, count, len(turning)])
        self.mass = np.diag(np.concatenate([bodies.masses_t, bodies.masses_t, bodies.inertias_t_m2[turning]]))

        self.flexibility, deflections = self._under_unit_loads()
        self.stiffness = self._inverse_of_flexibility()
        self.expansion: Array = deflections @ self.stiffness

        self.deck_masses_t = array(np.bincount(levels.body_decks, bodies.masses_t))
        x_moments_t_m = np.bincount(levels.body_decks, bodies.masses_t * bodies.centres_m[:, X])
        y_moments_t_m = np.bincount(levels.body_decks, bodies.masses_t * bodies.centres_m[:, Y])
        self.deck_centres_m = np.column_stack([x_moments_t_m, y_moments_t_m]) / self.deck_masses_t[:, None]
        self.influences = self._influences()
        self.deck_inertias_t_m2 = array(self._in_decks.T @ self.mass @ self.influences[:, TURNING] ** 2)
        self._deck_loads = self._unit_loads_on_decks()
        self.modes: list[Modes] = all_modes(self.mass, self.stiffness, self.influences)
        self.is_flexible: Flags = self._flexible_decks()
        self.spans = self._spans()
        self._effects_by_axis = [self._effects_along(X), self._effects_along(Y)]

    def _under_unit_loads(self) -> tuple[Array, Array]:
        """Return the flexibility, and the whole frame's deflections under a unit load on each freedom."""
        system = self.effects.system
        loads = system.spread.T @ self._unit_loads()
        deflections = system.deflect(loads.toarray())
        flexibility = loads.T @ deflections
        return array((flexibility + flexibility.T) / 2), deflections

    def _inverse_of_flexibility(self) -> Array:
        """Return the stiffness. Patches and tied nodes may have no flexibility between them, and are given a little."""
        levels = self.levels
        if not levels.patches and not levels.frame.in_ties[levels.bodies, :Z].any():
            return array(np.linalg.inv(self.flexibility))
        roots = np.sqrt(np.diag(self.mass))
        scales = np.outer(roots, roots)
        values, vectors = np.linalg.eigh(self.flexibility * scales)
        values = np.maximum(values, _LEAST_FLEXIBILITY * values[-1])
        return array((vectors / values) @ vectors.T * scales)

    def _unit_loads(self) -> sparse.csr_array:
        """Return the loads on the nodes that make a unit load on each freedom, (6 × nodes, freedoms)."""
        levels = self.levels
        frame = levels.frame
        count = len(levels.bodies)
        # A body takes its loads at its own node, but a patch shares them as its nodes' inertia does.
        masses_t = np.zeros(len(frame.nodes))
        inertias_t_m2 = np.zeros(len(frame.nodes))
        masses_t[levels.bodies] = 1
        inertias_t_m2[levels.bodies] = 1
        for body, patch in levels.patches.items():
            if levels.turns[body]:
                masses_t[patch] = frame.masses[patch, X] + 1e-9 * frame.masses[patch, X].mean()
                inertias_t_m2[patch] = frame.masses[patch, RZ]
        nodes = np.flatnonzero(masses_t)
        bodies = levels.node_bodies[nodes]

        def on_nodes(freedom: int, amounts: Array) -> sparse.csr_array:
            return sparse.csr_array((amounts, (6 * nodes + freedom, bodies)), (6 * len(frame.nodes), count))

        shares = masses_t[nodes] / np.bincount(bodies, masses_t[nodes])[bodies]
        along_x = on_nodes(X, shares)
        along_y = on_nodes(Y, shares)
        to_middles = sparse.csr_array((shares, (bodies, nodes)), (count, len(frame.nodes)))
        middles_m = to_middles @ frame.xyz_m[:, :2]
        offsets_m = frame.xyz_m[nodes, :2] - middles_m[bodies]
        about_middles_t_m2 = masses_t[nodes] * (offsets_m**2).sum(axis=1) + inertias_t_m2[nodes]
        totals_t_m2 = np.bincount(bodies, about_middles_t_m2)[bodies]
        torques = (
            on_nodes(X, -masses_t[nodes] * offsets_m[:, Y] / totals_t_m2)
            + on_nodes(Y, masses_t[nodes] * offsets_m[:, X] / totals_t_m2)
            + on_nodes(RZ, inertias_t_m2[nodes] / totals_t_m2)
        )

        # A force at the centre of mass is that force and a torque at the middle of the nodes that take it.
        arms_m = np.where(levels.turns[:, None], self.bodies.centres_m - middles_m, 0)
        along_x -= torques @ sparse.diags_array(arms_m[:, Y])
        along_y += torques @ sparse.diags_array(arms_m[:, X])
        return sparse.hstack([along_x, along_y, torques[:, np.flatnonzero(levels.turns)]], "csr")

    @cached_property
    def _in_decks(self) -> Array:
        """A row for each freedom, with 1 in the column of its deck."""
        return array(np.eye(len(self.levels.decks))[self.levels.body_decks[self._bodies]])

    def _influences(self) -> Array:
        """Return how the freedoms move when every deck moves by 1 along x, along y, or about its own centre."""
        arms_m = self.bodies.centres_m - self.deck_centres_m[self.levels.body_decks]
        arms_m[self.levels.is_whole_slab] = 0
        turned = np.concatenate([-arms_m[:, Y], arms_m[:, X], np.ones(self.levels.turns.sum())])
        return np.column_stack([self._axes == X, self._axes == Y, np.round(turned, 9)])

    def _unit_loads_on_decks(self) -> Array:
        """Return a unit force or torque on each deck, shared as its inertia is, (3, freedoms, decks).

        Transposed, the same numbers give a deck's mean movement from the freedoms.
        """
        inertias_t_m2 = np.where(self.deck_inertias_t_m2 > 0, self.deck_inertias_t_m2, np.inf)
        totals = array([self.deck_masses_t, self.deck_masses_t, inertias_t_m2])
        inertia_forces = (self.mass @ self.influences).T
        return array(inertia_forces[:, :, None] * self._in_decks / totals[:, None, :])

    # Decks and levels

    def _shares_of_level(self, sizes: Array) -> Array:
        """Return each deck's part of its level by these sizes, in that level's column, (decks, levels)."""
        parts = sizes[:, None] * np.eye(len(self.levels.z_m))[self.levels.deck_levels]
        return array(parts / np.maximum(parts.sum(axis=0), 1e-300))

    @property
    def main_decks(self) -> Indices:
        """The heaviest deck of each level, (levels,)."""
        return np.asarray(self._shares_of_level(self.deck_masses_t).argmax(axis=0))

    def widths_m(self, axis: int) -> Array:
        """Return each level's plan dimension across an axis, (levels,). Of several decks it is their mean by mass."""
        return array(self.deck_widths_m(axis) @ self._shares_of_level(self.deck_masses_t))

    def deck_widths_m(self, axis: int) -> Array:
        """Return each deck's plan dimension across an axis, (decks,)."""
        return array(np.ptp(self.levels.bounds_m[:, 1 - axis], axis=1))

    def deck_flexibility(self, moved: int, loaded: int) -> Array:
        """Return each deck's movement (a row) under a unit load on each deck (a column), (decks, decks).

        `moved` and `loaded` are each an axis or `TURNING`. The movement is in m or rad, for 1 kN or 1 kN·m.
        """
        return array(self._deck_loads[moved].T @ self.flexibility @ self._deck_loads[loaded])

    def rigidity_centres_m(self) -> Array:
        """Return where a force on each deck, alone, does not turn that deck, (decks, 2)."""
        turn_by_x_force = np.diag(self.deck_flexibility(TURNING, X))
        turn_by_y_force = np.diag(self.deck_flexibility(TURNING, Y))
        turn_by_torque = np.diag(self.deck_flexibility(TURNING, TURNING))
        turn_by_torque = np.where(turn_by_torque > 0, turn_by_torque, np.inf)
        offsets_m = np.column_stack([-turn_by_y_force, turn_by_x_force]) / turn_by_torque[:, None]
        return array(self.deck_centres_m + offsets_m)

    @cached_property
    def _carried(self) -> Array:
        """A row for each deck, with 1 for each body that the storey under it carries."""
        decks = range(len(self.levels.decks))
        return array([self.levels.carried_by(deck)[self.levels.body_decks] for deck in decks])

    def deck_shears(self, axis: int) -> Array:
        """Return the matrix, (decks, freedoms), that gives the shear of the storey under each deck, in kN."""
        return array(self._carried @ self.stiffness[self._axes == axis])

    def deck_displacements(self, axis: int) -> Array:
        """Return the matrix, (decks, freedoms), that gives each deck's mean movement, in m."""
        return array(self._deck_loads[axis].T)

    # Spans

    def _swayed(self, axis: int) -> Array:
        """Return the displacements, (freedoms,), under forces in proportion to mass times height."""
        levels = self.levels
        return self.pushed(axis, levels.by_level(self.bodies.masses_t) * np.cumsum(levels.heights_m))

    def _flexible_decks(self) -> Flags:
        """Return which decks have no slab, or one whose columns' tops stray from the movement of a rigid floor."""
        levels = self.levels
        is_flexible = np.array([not deck.is_slab for deck in levels.decks])
        if not levels.patches:
            return is_flexible
        for axis in (X, Y):
            swayed = self._swayed(axis)
            moved_m = (self.effects.system.spread @ (self.expansion @ swayed))[axis::6]
            for index, deck in enumerate(levels.decks):
                if deck.patches:
                    tops = np.concatenate([span.tops for span in levels.spans if span.upper == index])
                    as_rigid_m = self._at_points(index, axis, levels.frame.xyz_m[tops, 1 - axis]) @ swayed
                    bending_m = np.ptp(moved_m[tops] - as_rigid_m)
                    is_flexible[index] |= bending_m > _MOST_BENDING * np.abs(as_rigid_m).max()
        return is_flexible

    def _spans(self) -> list[Span]:
        """Return the spans of the levels, and after each at a slab that bends, some of its columns."""
        levels = self.levels
        spans = []
        for span in levels.spans:
            spans.append(span)
            stands_on_bending = span.lower != GROUND and self.is_flexible[span.lower]
            is_rigid = levels.decks[span.upper].is_rigid
            bends = self.is_flexible[span.upper] or (stands_on_bending and not is_rigid)
            if span.is_one_column or not bends or not span.feet.size:
                continue
            for column in far_apart(levels.frame.xyz_m[span.tops, :Z], _COLUMNS_FOLLOWED):
                spans.append(
                    replace(span, tops=span.tops[[column]], feet=span.feet[[column]], is_one_column=True)
                )
        return spans

    @cached_property
    def _span_decks(self) -> list[int]:
        """The deck at the top of each span."""
        return [span.upper for span in self.spans]

    @cached_property
    def span_levels(self) -> Indices:
        """The level at the top of each span, (spans,)."""
        return self.levels.deck_levels[self._span_decks]

    @cached_property
    def span_heights_m(self) -> Array:
        """The height of each span, (spans,)."""
        return array([span.height_m for span in self.spans])

    @property
    def span_loads_kn(self) -> Array:
        """The gravity load on the storey of each span, (spans,)."""
        under_decks_kn = self._carried @ self.bodies.gravity_kn
        return array(under_decks_kn[self._span_decks])

    def worst_spans(self, measures: Array) -> Indices:
        """Return the span of each level, (levels,), that has the largest of `measures`, (spans,), in any unit."""
        by_level_then_falling = np.lexsort((-measures, self.span_levels))
        firsts = np.searchsorted(self.span_levels[by_level_then_falling], np.arange(len(self.levels.z_m)))
        return by_level_then_falling[firsts]

    # Static loads

    def pushed(self, axis: int, forces_kn: Array) -> Array:
        """Return the displacements, (freedoms,), under a force on each level, (levels,).

        The decks of a level share its force by mass.
        """
        on_decks_kn = self._shares_of_level(self.deck_masses_t) @ forces_kn
        return array(self.flexibility @ (self._deck_loads[axis] @ on_decks_kn))

    def twisted(self, axis: int, torques_knm: Array) -> Array:
        """Return the displacements, (freedoms,), under the accidental torques of the forces along an axis.

        There is a torque on each level, (levels,), which its decks share by mass times width.
        """
        shares = self._shares_of_level(self.deck_masses_t * self.deck_widths_m(axis))
        return self.twisted_by_deck(shares @ torques_knm)

    def twisted_by_deck(self, torques_knm: Array) -> Array:
        """Return the displacements, (freedoms,), under a torque on each deck, (decks,)."""
        return array(self.flexibility @ (self._deck_loads[TURNING] @ torques_knm))

    def deck_forces_kn(self, shears_kn: Array) -> Array:
        """Return the force on each deck that gives these shears in the storeys under the decks. Both are (decks,)."""
        levels = self.levels
        forces_kn = np.zeros(len(shears_kn))
        for deck in reversed(range(len(shears_kn))):
            is_carried = levels.carried_by(deck)
            is_beside = levels.deck_levels == levels.deck_levels[deck]
            share = self.deck_masses_t[deck] / self.deck_masses_t[is_carried & is_beside].sum()
            from_above_kn = forces_kn[is_carried & ~is_beside].sum()
            forces_kn[deck] = share * (shears_kn[deck] - from_above_kn)
        return forces_kn

    def body_forces_kn(self, axis: int, freedoms: Array) -> Array:
        """Return the force along an axis on each body, (bodies,), under the displacements `freedoms`, (freedoms,)."""
        return array(self.stiffness[self._axes == axis] @ freedoms)

    def results(self, freedoms: Array) -> Array:
        """Return the whole frame's `Effects`, (results, ...), under the displacements `freedoms`, (freedoms, ...)."""
        return np.asarray(self.effects.matrix @ (self.expansion @ freedoms))

    # Modes

    def own_modes(self, axis: int) -> Indices:
        """Return the mode with the most mass along an axis, then the shorter ones that move mostly along it."""
        fundamental = self.modes[axis].fundamental
        energies_by_axis = np.eye(3)[self._axes].T @ self.mass @ self.modes[0].shapes ** 2
        mostly_along = np.flatnonzero(energies_by_axis.argmax(axis=0) == axis)
        return np.append(fundamental, mostly_along[mostly_along > fundamental])

    def block_period_s(self, axis: int, decks: Indices) -> float:
        """Return the period of the mode that gives these decks the largest base shear along an axis."""
        modes = self.modes[axis]
        shears = self.deck_masses_t[decks] @ self.deck_displacements(axis)[decks] @ modes.contributions
        return float(modes.periods_s[shears.argmax()])

    # The structure that a code's methods take

    def linear(self, axis: int, shaken: int | None = None) -> LinearStructure:
        """Return the structure with its results along `axis`, under shaking along `shaken` or else the same axis.

        Its effects are those of a shear building, by level, and these:

        - ``edges_m`` and ``edge_drifts_m``, (levels, 2), at the two ends of the plan.
        - ``freedoms``, (freedoms,), the displacements themselves.

        Where a level has several spans, its movements are those of the span that drifts most under lateral
        forces. The movements and the shear are then given for every span too, as ``span_drifts_m`` and so on,
        and ``deck_shears_kn`` has the shear under every deck.
        """
        if shaken is None:
            shaken = axis
        effects = dict(self._effects_by_axis[axis])
        to_floors = effects.pop("displacements_m")
        return LinearStructure(
            mass=self.mass,
            stiffness=self.stiffness,
            influence=self.influences[:, shaken],
            floors=to_floors,
            effects=effects,
        )

    def _effects_along(self, axis: int) -> dict[str, Array]:
        """Return the matrices that turn the freedoms into the results that `linear` lists."""
        levels = self.levels
        by_span = self._span_effects(axis)
        worst = self.worst_spans(np.abs(by_span["drifts_m"] @ self._swayed(axis)) / self.span_heights_m)
        effects = {name: rows[worst] for name, rows in by_span.items()}

        bodies_to_levels = np.eye(len(levels.z_m))[levels.body_levels].T
        effects["shears_kn"] = from_above(bodies_to_levels @ self.stiffness[self._axes == axis])
        effects["overturning_knm"] = overturning(effects["shears_kn"], levels.heights_m[:, None])
        effects["freedoms"] = np.eye(len(self.mass))
        if not levels.is_plain or len(self.spans) > len(levels.spans):
            effects["deck_shears_kn"] = self.deck_shears(axis)
            for name, rows in by_span.items():
                effects[f"span_{name}"] = rows
        return effects

    def _span_effects(self, axis: int) -> dict[str, Array]:
        """Return the matrices that turn the freedoms into each span's movements and shear."""
        ends = array([self._ends_of(span, axis) for span in self.spans])
        at_tops = ends[:, 0]
        at_feet = ends[:, 1]
        drifts = at_tops - at_feet
        return {
            "displacements_m": at_tops[:, 0],
            "drifts_m": drifts[:, 0],
            "edges_m": at_tops[:, 1:],
            "edge_drifts_m": drifts[:, 1:],
            "shears_kn": self.deck_shears(axis)[self._span_decks],
        }

    def _ends_of(self, span: Span, axis: int) -> Array:
        """Return how a span moves, (2, 3, freedoms): its top, then its foot; at its middle, then its two edges."""
        levels = self.levels
        if span.is_one_column:
            # The column is its own middle and edges.
            top = self._at_node(span.tops[0], axis)
            foot = np.zeros_like(top) if span.lower == GROUND else self._at_node(span.feet[0], axis)
            return array([[top, top, top], [foot, foot, foot]])

        across = 1 - axis
        if span.is_main:
            low_m, high_m = levels.bounds_m[span.upper, across]
            points_m = array([self.deck_centres_m[span.upper, across], low_m, high_m])
        else:
            columns_m = levels.frame.xyz_m[span.tops, across]
            points_m = array([columns_m.mean(), columns_m.min(), columns_m.max()])
        return array(
            [self._at_points(span.upper, axis, points_m), self._at_points(span.lower, axis, points_m)]
        )

    def _at_points(self, deck: int, axis: int, across_m: Array) -> Array:
        """Return how points on a deck move along an axis, (points, freedoms), given their other coordinate."""
        if deck == GROUND:
            return np.zeros((len(across_m), len(self.mass)))
        sense = -1 if axis == X else 1
        arms_m = sense * (across_m - self.deck_centres_m[deck, 1 - axis])
        sliding = self._deck_loads[axis, :, deck]
        turning = self._deck_loads[TURNING, :, deck]
        return array(sliding + np.outer(arms_m, turning))

    def _at_node(self, node: int, axis: int) -> Array:
        """Return how a node of the whole frame moves along an axis, (freedoms,)."""
        from_free = self.effects.system.spread[[6 * node + axis]]
        return array((from_free @ self.expansion)[0])
