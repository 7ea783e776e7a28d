"""The floors of a frame: which nodes move together, what each floor stands on, and where the mass goes.

- A *deck* is one floor of one block.
- A *level* is all the decks at one height.
- A *body* is a node that stands for mass: a diaphragm's master, a node of a patch of a slab of shells,
  or a node of a deck that has neither.
- A *span* is the columns that run from one deck down to another.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.core.notes import InputError
from abalo.structures.frame.joints import Joints, in_levels
from abalo.structures.frame.model import FREEDOMS, IN_PLANE, RZ, Case, Frame, X, Y, Z
from abalo.structures.frame.roles import SAME_LEVEL_M, groups_of
from abalo.structures.frame.shell_walls import ShellWall, find_shell_walls
from abalo.structures.frame.skeleton import Skeleton
from abalo.structures.frame.slabs import Slab, are_near_diaphragm, floor_slabs, patches
from abalo.structures.frame.system import System
from abalo.structures.shear_building import is_slight

GROUND = -1
"""In place of a deck, under a span that starts at the base or at a support."""
_SAME_SUPPORT_LEVEL_M = 0.05
# The slabs of shells share so many patches: fewer in a large frame, whose every result is held for each patch.
_PATCHES = 120
_PATCHES_TIMES_ELEMENTS = 1_500_000
_LEAST_PATCHES_OF_A_DECK = 2
_MOST_PATCHES_OF_A_DECK = 24
# A patch whose mass has a smaller radius of gyration than this is a point.
_LEAST_RADIUS_M = 0.05


@dataclass(frozen=True, eq=False)
class Deck:
    """One floor of one block: a rigid diaphragm, a slab of shells, or the joints of a floor or a roof with neither.

    Attributes:
        z_m: Its height.
        nodes: Its joints.
        bodies: The nodes that stand for its mass: a diaphragm's master, the heaviest of each patch, or else
            every node with mass that is nearer to this height than to another.
        is_rigid: Whether it is a diaphragm.
        patches: In a slab of shells, the nodes whose mass each body stands for.
    """

    z_m: float
    nodes: Indices
    bodies: Indices
    is_rigid: bool
    patches: tuple[Indices, ...] = ()

    @property
    def is_slab(self) -> bool:
        """Whether it has a sway and a twist as a whole: it is a diaphragm or a slab of shells."""
        return self.is_rigid or bool(self.patches)


@dataclass(frozen=True, eq=False)
class Span:
    """The columns that run from one deck down to another, or to the ground. A drift is measured over a span.

    Without a slab, each column is a span of its own.

    Attributes:
        upper: The index of the deck at its top.
        lower: That of the deck at its foot, or `GROUND`.
        height_m: That of its shortest column.
        tops: The upper node of each column.
        feet: The lower node of each column.
        is_main: Whether most of the upper deck's columns are like these.
        is_one_column: Whether its drift is that of its one column, and not that of its decks as wholes.
    """

    upper: int
    lower: int
    height_m: float
    tops: Indices
    feet: Indices
    is_main: bool
    is_one_column: bool = False


class Levels:
    """The decks over the base, from the lowest, and the levels that they make.

    Most buildings have one deck on each level. Separate towers have several, and staggered floors make a level each.

    Attributes:
        frame: The frame.
        base_m: The height of the base.
        is_grounded: (nodes,), which nodes move with the ground: those up to the base, and those held in plan.
        skeleton: The frame's members, shells and ties, as links.
        joints: Where the frame has floors that no diaphragm or slab marks.
        decks: The decks, from the lowest.
        massless_floors_m: The heights of the floors under a slab that have no mass to be a deck.
        z_m: (levels,), the height of each level.
        deck_levels: (decks,), the level of each deck.
        bodies: (bodies,), the node of each body.
        body_decks: (bodies,), the deck of each body.
    """

    def __init__(self, frame: Frame, base_m: float | None) -> None:
        """Unless it is given, the base is the level of the supports and pile heads, which must then be one."""
        self.frame = frame
        self.base_m = _base_of(frame) if base_m is None else base_m
        self._node_z_m = frame.xyz_m[:, Z]
        is_over_base = self._node_z_m >= self.base_m + SAME_LEVEL_M
        is_held = frame.fixed[:, X] & frame.fixed[:, Y] & ~frame.is_tied
        self.is_grounded: Flags = ~is_over_base | is_held
        self.skeleton = Skeleton(frame)
        self._has_mass = np.asarray(frame.masses[:, :2].any(axis=1))

        slabs = floor_slabs(self.skeleton, self.is_grounded)
        self._is_in_slab = np.zeros(len(frame.nodes), bool)
        for slab in slabs:
            self._is_in_slab[slab.nodes] = True
        self.joints = Joints(
            self.skeleton, is_grounded=self.is_grounded, is_in_slab=self._is_in_slab, base_m=self.base_m
        )
        open_decks, self.massless_floors_m = self._open_decks()
        decks = self._in_patches([*map(self._slab_deck, slabs), *open_decks])
        self.decks = sorted(decks, key=lambda deck: deck.z_m)
        if not self.decks:
            raise InputError("no-floors")
        self.z_m, self.deck_levels = in_levels(array([deck.z_m for deck in self.decks]))
        self.bodies: Indices = np.concatenate([deck.bodies for deck in self.decks])
        body_counts = [len(deck.bodies) for deck in self.decks]
        self.body_decks: Indices = np.repeat(np.arange(len(self.decks)), body_counts)
        self._refuse_held()

    @property
    def heights_m(self) -> Array:
        """The height of each level over the one under it, (levels,)."""
        return array(np.diff(self.z_m, prepend=self.base_m))

    @property
    def body_levels(self) -> Indices:
        """The level of each body, (bodies,)."""
        return self.deck_levels[self.body_decks]

    def by_level(self, of_bodies: Array) -> Array:
        """Return the sum on each level, (levels,), of a value that each body has, (bodies,), in any unit."""
        return array(np.bincount(self.body_levels, of_bodies))

    @cached_property
    def bounds_m(self) -> Array:
        """The least and the greatest coordinate of each deck, (decks, 2, 2): a row for x and a row for y."""
        return array([self.frame.plan_bounds_m(deck.nodes) for deck in self.decks])

    @cached_property
    def is_whole_slab(self) -> Flags:
        """Which bodies stand for a whole slab, (bodies,)."""
        return np.array([deck.is_slab and len(deck.bodies) == 1 for deck in self.decks])[self.body_decks]

    @cached_property
    def turns(self) -> Flags:
        """Which bodies have a rotation, (bodies,): whole slabs, and the patches whose mass is not at one point."""
        turns = self.is_whole_slab.copy()
        for body, nodes in self.patches.items():
            masses = self.frame.masses[nodes]
            plan_m = self.frame.xyz_m[nodes, :2]
            offsets_m = plan_m - np.average(plan_m, axis=0, weights=masses[:, :2].max(axis=1))
            inertia_t_m2 = masses[:, X] @ (offsets_m**2).sum(axis=1) + masses[:, RZ].sum()
            turns[body] |= inertia_t_m2 > _LEAST_RADIUS_M**2 * masses[:, X].sum()
        return turns

    @cached_property
    def patches(self) -> dict[int, Indices]:
        """The nodes of each patch of a slab of shells, by the index of its body."""
        by_body: dict[int, Indices] = {}
        for index, deck in enumerate(self.decks):
            first_body = int(np.searchsorted(self.body_decks, index))
            by_body.update(enumerate(deck.patches, first_body))
        return by_body

    @cached_property
    def shell_walls(self) -> list[ShellWall]:
        """The walls that the frame's shells make in each storey."""
        return find_shell_walls(self.frame, np.append(self.base_m, self.z_m))

    # Finding the decks

    def _slab_deck(self, slab: Slab) -> Deck:
        """Return the deck of a slab. If it is no diaphragm, each node with mass is still a body."""
        if slab.master is None:
            return Deck(slab.z_m, slab.nodes, bodies=slab.nodes[self._has_mass[slab.nodes]], is_rigid=False)
        return Deck(slab.z_m, slab.nodes, bodies=np.array([slab.master]), is_rigid=True)

    def _in_patches(self, decks: list[Deck]) -> list[Deck]:
        """Return the decks, with the mass of the slabs that are no diaphragms gathered in a few patches each."""
        frame = self.frame
        is_on_slab = self.skeleton.is_on_slab | frame.is_tied
        meshed = []
        for deck in decks:
            if not deck.is_rigid and is_on_slab[np.append(deck.nodes, deck.bodies)].any():
                meshed.append(deck)
        if not meshed:
            return decks
        total = min(_PATCHES, _PATCHES_TIMES_ELEMENTS // (len(frame.members) + len(frame.shells)))
        count = int(np.clip(total // len(meshed), _LEAST_PATCHES_OF_A_DECK, _MOST_PATCHES_OF_A_DECK))

        masses_t = frame.masses[:, :2].max(axis=1)
        gathered = {}
        for deck in meshed:
            groups = [
                deck.bodies[rows] for rows in patches(frame.xyz_m[deck.bodies], masses_t[deck.bodies], count)
            ]
            heaviest = np.array([nodes[masses_t[nodes].argmax()] for nodes in groups])
            if len(groups) == 1:
                # Mass at one point has no arm for a torque, so the whole slab takes that.
                groups = [np.union1d(deck.nodes, deck.bodies)]
            gathered[deck] = replace(deck, bodies=heaviest, patches=tuple(groups))
        return [gathered.get(deck, deck) for deck in decks]

    def _open_decks(self) -> tuple[list[Deck], list[float]]:
        """Return the decks with no level slab, and the heights of the floors under a slab that have no mass."""
        is_free = self.joints.is_free
        # A part is the nodes that are joined by way of no slab and not the ground.
        parts = self.skeleton.joined_by(self.skeleton.among(is_free))
        highest_slab_m = self._highest_slabs_m(parts)
        is_open = is_free & (self._node_z_m >= highest_slab_m[parts] + SAME_LEVEL_M)
        # A wall's own mass goes to the floors that hold it.
        has_mass = self._has_mass & ~self.joints.is_in_wall

        decks = []
        massless_m = []
        for joints, nodes in self.joints.floors_under_slabs(is_free & ~is_open):
            if has_mass[nodes].any():
                decks.append(self._open_deck(joints, nodes[has_mass[nodes]]))
            else:
                massless_m.append(float(self._node_z_m[joints[0]]))

        is_joint = is_open & self.joints.is_joint
        for part in np.unique(parts[is_joint]):
            in_part = is_open & (parts == part)
            floors = self.joints.floors_among(np.flatnonzero(is_joint & in_part), highest_slab_m[part])
            decks += self._decks_with_mass(floors, np.flatnonzero(has_mass & in_part))
        return decks, massless_m

    def _highest_slabs_m(self, parts: Indices) -> Array:
        """Return, by the label of a part, the height of the highest slab that it touches, or of the base."""
        highest_m = np.full(len(self.frame.nodes), self.base_m)
        i, j = self.skeleton.ends.T
        for near, far in ((i, j), (j, i)):
            touches = self.joints.is_free[near] & self._is_in_slab[far]
            np.maximum.at(highest_m, parts[near[touches]], self._node_z_m[far[touches]])
        return highest_m

    def _decks_with_mass(self, floors: list[Indices], bodies: Indices) -> list[Deck]:
        """Give each body to the floor that is nearest in height, and return a deck for each floor that gets any."""
        gaps_m = [
            np.abs(self._node_z_m[bodies, None] - self._node_z_m[joints]).min(axis=1) for joints in floors
        ]
        nearest = np.argmin(gaps_m, axis=0)
        return [self._open_deck(floors[floor], bodies[nearest == floor]) for floor in np.unique(nearest)]

    def _open_deck(self, joints: Indices, bodies: Indices) -> Deck:
        """Return a deck with no diaphragm, at the height of most of its joints. Of two that tie, the higher wins."""
        heights_m, numbers = in_levels(np.sort(self._node_z_m[joints]))
        counts_from_top = np.bincount(numbers)[::-1]
        usual_m = heights_m[::-1][counts_from_top.argmax()]
        return Deck(float(usual_m), nodes=joints, bodies=bodies, is_rigid=False)

    def _refuse_held(self) -> None:
        """Refuse a body that a support keeps from moving in plan."""
        held = np.argwhere(self.frame.fixed[self.bodies][:, IN_PLANE])
        if held.size:
            body, freedom = held[0]
            node = self.frame.nodes[self.bodies[body]]
            raise InputError("floor-held", node=node, direction=FREEDOMS[IN_PLANE[freedom]])

    @cached_property
    def node_decks(self) -> Indices:
        """The deck of each node, (nodes,), or `GROUND` if it is a joint of none.

        A node that beams or shells join to a diaphragm at its level is in that deck.
        """
        decks = np.full(len(self.frame.nodes), GROUND)
        floors = self.skeleton.joined_by(self.skeleton.is_horizontal)
        for index, deck in enumerate(self.decks):
            if deck.is_rigid:
                is_level = np.abs(self._node_z_m - deck.z_m) < SAME_LEVEL_M
                decks[is_level & np.isin(floors, floors[deck.nodes])] = index
        for index, deck in enumerate(self.decks):
            decks[deck.nodes] = index
        return decks

    # Finding the spans

    @cached_property
    def spans(self) -> list[Span]:
        """Every deck's spans, from the lowest deck."""
        spans: list[Span] = []
        for index in range(len(self.decks)):
            spans += self._spans_under(index)
        return spans

    def _spans_under(self, upper: int) -> list[Span]:
        """Return the spans under one deck, the tallest first."""
        deck = self.decks[upper]
        stops = self.is_grounded | (self.node_decks != GROUND)
        # Soil against a basement's wall does not end its storey.
        stops |= self.frame.fixed[:, Z] | (self.frame.springs[:, Z] > 0)
        tops = np.flatnonzero(self.node_decks == upper)
        # A column passes the bottom chord of its own truss.
        stops[tops] = False
        feet = self.joints.down_to(tops, stops)
        tops_m = np.full(len(tops), deck.z_m) if deck.is_rigid else self._node_z_m[tops]
        stands = stops[feet] & (self._node_z_m[feet] <= tops_m - SAME_LEVEL_M)
        tops = tops[stands]
        feet = feet[stands]
        if not tops.size:
            return [self._span_without_columns(upper)]
        heights_m = tops_m[stands] - np.maximum(self._node_z_m[feet], self.base_m)

        # Columns are alike if they end on one deck, or on the ground at one height. The longest come first.
        kinds, kind_of, counts = np.unique(
            np.column_stack([-np.round(heights_m, 2), self.node_decks[feet]]),
            axis=0,
            return_inverse=True,
            return_counts=True,
        )
        spans = []
        for kind in range(len(kinds)):
            columns = np.flatnonzero(kind_of.ravel() == kind)
            groups = [columns] if deck.is_slab else np.split(columns, len(columns))
            for group in groups:
                span = Span(
                    upper=upper,
                    lower=int(kinds[kind, 1]),
                    height_m=float(heights_m[group].min()),
                    tops=tops[group],
                    feet=feet[group],
                    is_main=bool(kind == counts.argmax()),
                    is_one_column=not deck.is_slab,
                )
                spans.append(span)
        return spans

    def _span_without_columns(self, upper: int) -> Span:
        """Return the span of a deck that only braces or raking members carry, from the highest deck under it."""
        deck = self.decks[upper]
        low_m, high_m = self.bounds_m[upper].T
        lower = GROUND
        foot_m = self.base_m
        for index, other in enumerate(self.decks[:upper]):
            other_low_m, other_high_m = self.bounds_m[index].T
            overlaps = np.all((other_low_m <= high_m) & (other_high_m >= low_m))
            if overlaps and other.z_m <= deck.z_m - SAME_LEVEL_M:
                lower = index
                foot_m = other.z_m
        return Span(
            upper=upper,
            lower=lower,
            height_m=deck.z_m - foot_m,
            tops=deck.nodes,
            feet=np.zeros(0, np.intp),
            is_main=True,
        )

    # What stands on what

    @cached_property
    def _links(self) -> Indices:
        """The pairs of decks that columns, beams, braces or shells join, (pairs, 2)."""
        frame = self.frame
        skeleton = self.skeleton
        node_decks = self.node_decks.copy()
        node_decks[self.bodies] = self.body_decks
        # Under an opening, or in a mesh of triangles, no one line of sides runs down a wall.
        is_lone_column = skeleton.is_column & ~skeleton.among(skeleton.is_on_wall)
        ends = skeleton.ends[~is_lone_column & skeleton.among(~self.is_grounded)]
        is_on_no_deck = node_decks[ends] == GROUND

        pairs = set()
        for first, second in np.unique(node_decks[ends[~is_on_no_deck.any(axis=1)]], axis=0).tolist():
            pairs.add((first, second))
        for span in self.spans:
            if span.lower != GROUND:
                pairs.add((span.upper, span.lower))

        # Members may also join two decks through nodes that are on neither.
        paths = groups_of(len(frame.nodes), ends[is_on_no_deck.all(axis=1)])
        decks_by_path: dict[int, set[int]] = {}
        i, j = ends.T
        for near, far in ((i, j), (j, i)):
            leaves_deck = (node_decks[near] != GROUND) & (node_decks[far] == GROUND)
            decks_left = node_decks[near[leaves_deck]].tolist()
            paths_entered = paths[far[leaves_deck]].tolist()
            for deck, path in zip(decks_left, paths_entered, strict=True):
                decks_by_path.setdefault(path, set()).add(deck)
        for joined in decks_by_path.values():
            pairs.update(combinations(joined, 2))
        return np.array(sorted(pairs), np.intp).reshape(-1, 2)

    def _blocks_among(self, is_kept: Flags) -> Indices:
        """Return a label for each deck, the same for all that are joined by way of the kept decks alone."""
        return groups_of(len(self.decks), self._links[is_kept[self._links].all(axis=1)])

    def carried_by(self, deck: int) -> Flags:
        """Return which decks stand on the storey under this one, (decks,): itself, and all that it holds up."""
        blocks = self._blocks_among(self.deck_levels >= self.deck_levels[deck])
        return np.asarray(blocks == blocks[deck])

    def blocks_over(self, level_count: int) -> list[Indices]:
        """Return the decks of each block that no member joins to another, leaving out so many levels from the base."""
        is_kept = self.deck_levels >= level_count
        blocks = self._blocks_among(is_kept)
        return [np.flatnonzero(blocks == block) for block in np.unique(blocks[is_kept])]

    @cached_property
    def is_rooftop(self) -> Flags:
        """Which decks are light things on a roof, such as a mast or the overrun of a lift, (decks,)."""
        masses_t = np.bincount(self.body_decks, self.shares @ self.frame.masses[:, X])
        is_rooftop = np.zeros(len(self.decks), bool)
        for block in self.blocks_over(0):
            for roof in block:
                is_over = self.carried_by(roof) & (self.deck_levels > self.deck_levels[roof])
                if is_slight(masses_t[is_over].sum(), building=masses_t[block].sum(), roof=masses_t[roof]):
                    is_rooftop |= is_over
        for span in self.spans:
            if span.is_main and span.lower == GROUND:
                is_rooftop[span.upper] = False
        return is_rooftop

    @cached_property
    def stacks(self) -> list[list[Span]]:
        """For each roof, the main spans that lead to it from the ground, from the lowest.

        Of several light things on one roof, only the highest is in a stack.
        """
        main_span_under = {span.upper: span for span in self.spans if span.is_main}
        carrying = {span.lower for span in main_span_under.values()}
        by_roof = {}
        for top in sorted(main_span_under.keys() - carrying):
            stack = [main_span_under[top]]
            while stack[0].lower != GROUND:
                stack.insert(0, main_span_under[stack[0].lower])
            roof = max(span.upper for span in stack if not self.is_rooftop[span.upper])
            by_roof[roof] = stack
        return list(by_roof.values())

    @cached_property
    def is_plain(self) -> bool:
        """Whether each level has one span, which stands on the level under it."""
        lowers = [span.lower for span in self.spans]
        return lowers == [GROUND, *range(len(self.z_m) - 1)]

    # Where the mass goes

    @cached_property
    def node_bodies(self) -> Indices:
        """The body that each node is, or moves with, (nodes,). It is −1 for the other nodes."""
        frame = self.frame
        bodies = np.full(len(frame.nodes), -1)
        bodies[self.bodies] = np.arange(len(self.bodies))
        for index, deck in enumerate(self.decks):
            if deck.is_rigid:
                nodes = np.flatnonzero(self.node_decks == index)
                master = int(deck.bodies[0])
                bodies[nodes[are_near_diaphragm(frame, nodes, master)]] = bodies[master]
        for body, nodes in self.patches.items():
            bodies[nodes] = body
        return bodies

    @property
    def is_in_held_wall(self) -> Flags:
        """Which nodes are in a wall of shells, with a floor at or over them to hold it, (nodes,)."""
        over_base_m = self.z_m[self.body_levels] - self.base_m
        reached_m = (sparse.diags_array(over_base_m) @ (self.shares > 1e-6)).max(axis=0).toarray().ravel()
        return np.asarray(
            self.skeleton.is_on_wall & (self._node_z_m < self.base_m + reached_m + SAME_LEVEL_M)
        )

    @cached_property
    def shares(self) -> sparse.csr_array:
        """The share of what is on each node that goes to each body, (bodies, nodes).

        A node between floors shares it along the links, in inverse proportion to their lengths. On a column
        or a wall that is the rule of the lever. What reaches the ground is lost.
        """
        frame = self.frame
        count = len(frame.nodes)
        in_bodies = np.flatnonzero(self.node_bodies >= 0)
        direct = sparse.csr_array(
            (np.ones(len(in_bodies)), (self.node_bodies[in_bodies], in_bodies)), (len(self.bodies), count)
        )
        between = np.flatnonzero((self.node_bodies < 0) & ~self.is_grounded)
        if not between.size:
            return direct

        # The shares of a node between floors are the mean of its neighbours', weighted by 1/L.
        i, j = self.skeleton.ends.T
        links = sparse.csr_array((1 / self.skeleton.lengths_m, (i, j)), (count, count))
        links = (links + links.T)[between]
        # The small term keeps a part that touches neither a floor nor the ground from being singular.
        balance = sparse.diags_array(links.sum(axis=1) * (1 + 1e-14) + 1e-14) - links[:, between]
        passed_on = splu(sparse.csc_array(balance)).solve((links @ direct.T).toarray())
        to_columns = sparse.csr_array(
            (np.ones(len(between)), (np.arange(len(between)), between)), links.shape
        )
        return sparse.csr_array(direct + sparse.csr_array(passed_on.T) @ to_columns)

    def weights_kn(self, case: Case) -> Array:
        """Return the downward load of a case on each body, (bodies,)."""
        return array(self.shares @ self.frame.weights_kn(case))

    def inertia(self) -> tuple[Array, Array, Array]:
        """Return each body's mass, its centre in plan, and its rotary inertia about that if it turns.

        They are (bodies,) in t, (bodies, 2) in m, and (bodies,) in t·m².
        """
        frame = self.frame
        node_masses_t = frame.masses[:, X]
        is_unequal = (self.shares.sum(axis=0) > 0) & ~np.isclose(node_masses_t, frame.masses[:, Y])
        if is_unequal.any():
            raise InputError("unequal-masses", node=frame.nodes[is_unequal.argmax()])
        masses_t = self.shares @ node_masses_t
        if not masses_t.all():
            raise InputError("floor-without-mass", node=frame.nodes[self.bodies[masses_t.argmin()]])

        # Coordinates may be large, as on a survey grid, and their squares would lose the digits that matter.
        origin_m = frame.xyz_m[self.bodies[0], :2]
        plan_m = frame.xyz_m[:, :2] - origin_m
        offsets_m = self.shares @ (node_masses_t[:, None] * plan_m) / masses_t[:, None]
        about_origin_t_m2 = self.shares @ (node_masses_t * (plan_m**2).sum(axis=1) + frame.masses[:, RZ])
        inertias_t_m2 = np.maximum(about_origin_t_m2 - masses_t * (offsets_m**2).sum(axis=1), 0)
        centres_m = np.where(self.turns[:, None], offsets_m + origin_m, frame.xyz_m[self.bodies, :2])
        return masses_t, centres_m, np.where(self.turns, inertias_t_m2, 0)


def _base_of(frame: Frame) -> float:
    """Return the height of the supports and pile heads. A support on a floor does not count.

    Nor does a node that has only lateral springs, as soil gives to the wall of a basement.
    """
    buried: list[int] = []
    for nodes in frame.piles.values():
        buried.extend(nodes[1:])
    bears = frame.fixed.any(axis=1) | (frame.springs[:, Z] > 0)
    held_m = frame.xyz_m[np.setdiff1d(frame.supports[bears[frame.supports]], buried), Z]
    if not held_m.size:
        # Building the system names a mechanism, if the piles have no soil either.
        System(frame)
        heads = [nodes[0] for nodes in frame.piles.values()]
        held_m = frame.xyz_m[heads, Z]
    is_at_a_floor = np.isin(held_m, frame.xyz_m[frame.floors, Z])
    low_m = float(held_m.min())
    high_m = float(held_m[~is_at_a_floor].max(initial=low_m))
    if high_m - low_m > _SAME_SUPPORT_LEVEL_M:
        raise InputError("base-in-doubt", low_m=low_m, high_m=high_m)
    return low_m
