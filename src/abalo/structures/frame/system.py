"""A frame's equations: its free freedoms, their stiffness and mass, and the refusal of what cannot stand."""

from functools import cached_property

import numpy as np
from scipy import sparse

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.core.notes import InputError
from abalo.structures.frame.elements import Elements
from abalo.structures.frame.freedoms import freedoms_of, rigid_motion, scatter
from abalo.structures.frame.groups import ElementGroup, assemble
from abalo.structures.frame.model import FREEDOMS, IN_PLANE, Case, Frame, X, Y, Z
from abalo.structures.frame.solver import Solve, factorise

# Limits on the least eigenvalue of the stiffness, scaled to a diagonal of ones. That of a mechanism is rounding,
# near 1e-16. Results lose as many of their sixteen digits as it has zeros.
_SINGULAR = 1e-13
DOUBTFUL = 1e-11
_ROUNDING = 1e-10


class System:
    """A frame's stiffness and mass over its free freedoms, factorised. Units are kN, t, m and rad.

    A diaphragm's three freedoms are those of its centre of mass, so that the mass matrix is a diagonal.
    In the shapes, "all" is six times the number of nodes.

    Attributes:
        frame: The frame.
        elements: Its members' own stiffness.
        groups: Its elements of each kind, the members first.
        assembled: (all, all), the stiffness of the elements alone.
        free: (free,), the numbers of the free freedoms among all.
        centres_m: (nodes, 3), each node's place, but a master's is its diaphragm's centre of mass.
        spread: (all, free), which turns the free freedoms into all the nodes'.
        stiffness: (free, free), of the elements and the springs.
        mass: (free,), the diagonal of the mass matrix.
        solve: Gives the free freedoms' displacements under loads on them.
        least: The least eigenvalue of the scaled stiffness, which tells how far the frame is from a mechanism.
    """

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.elements = Elements(frame)
        self.groups: list[ElementGroup] = [self.elements]
        self.assembled = assemble(self.groups, 6 * len(frame.nodes))

        self.free = _free_freedoms(frame)
        self.centres_m = _centres_of_mass_m(frame)
        self.spread = self.tied(self.centres_m)[:, self.free]

        whole = self.assembled + sparse.diags_array(frame.springs.ravel())
        # A rotation that nothing resists is held by a stiff spring. No mass or load may act on it.
        self._unheld = _unheld_rotations(frame, whole)
        whole = whole + self._unheld * whole.diagonal().max()
        self.stiffness: sparse.csr_array = (self.spread.T @ whole @ self.spread).tocsr()

        self.mass = array(self.spread.power(2).T @ frame.masses.ravel())
        # What rounding leaves of the rotary inertia of a single point is no mass.
        self.mass[self.mass < 1e-14 * self.mass.max(initial=0)] = 0
        self._refuse_unheld(self._unheld.diagonal() * frame.masses.ravel(), frame.masses)
        self.solve, self.least = self._factorise()

    @cached_property
    def influences(self) -> Array:
        """How the free freedoms move when the ground moves by 1 along x, y and z, (free, 3)."""
        return array(self.free[:, None] % 6 == np.arange(3))

    @property
    def undetermined(self) -> Flags:
        """Which rotations have no value, since every member at the node is released, (nodes, 6)."""
        return np.reshape(self._unheld.diagonal() > _ROUNDING, (-1, 6))

    def tied(self, centres_m: Array) -> sparse.csr_array:
        """Return the matrix that makes the nodes of each diaphragm follow its master in plan, (all, all).

        `centres_m` is (nodes, 3). A master's row is the point at which its three freedoms in plan are taken.
        """
        frame = self.frame
        nodes = np.arange(len(centres_m))
        leaders = np.where(frame.is_tied, frame.masters, nodes)
        columns = freedoms_of(nodes)
        columns[:, IN_PLANE] = freedoms_of(leaders)[:, IN_PLANE]
        offsets_in_plan_m = (frame.xyz_m - centres_m[leaders]) * [1, 1, 0]
        motion = rigid_motion(offsets_in_plan_m)
        # A diaphragm is not rigid out of its plane.
        motion[:, Z, 3:] = 0
        size = 6 * len(nodes)
        return scatter(motion, freedoms_of(nodes), columns, (size, size))

    def deflect(self, loads: Array) -> Array:
        """Return the displacements, in m and rad, under loads in kN and kN·m. Both are (free,) or (free, cases).

        The solution is refined once, so that even the forces of rigid members are in equilibrium.
        """
        first = self.solve(loads)
        return first + self.solve(loads - self.stiffness @ first)

    def loads(self, case: Case) -> tuple[Array, Array]:
        """Return a case's loads on the nodes, (all,), and its fixed-end forces, (members, 12), in kN and kN·m."""
        fixed_end = self.elements.fixed_end_forces(case)
        in_global_axes = self.elements.to_global(fixed_end)
        holding = np.bincount(self.elements.freedoms.ravel(), in_global_axes.ravel(), case.nodal.size)
        loads = case.nodal.ravel() - holding
        on_idle = np.where(self.frame.idle.ravel(), loads, 0)
        self._refuse_unheld(self._unheld @ loads + on_idle, loads)
        return loads, fixed_end

    def _refuse_unheld(self, unheld: Array, whole: Array) -> None:
        """Refuse loads or masses, `whole`, if their part on what nothing holds is more than rounding."""
        if np.abs(unheld).max() > _ROUNDING * np.abs(whole).max():
            raise self._mechanism(int(np.abs(unheld).argmax()))

    def _mechanism(self, freedom: int) -> InputError:
        """Return the refusal that names the node and the direction of a freedom."""
        return InputError("mechanism", node=self.frame.nodes[freedom // 6], direction=FREEDOMS[freedom % 6])

    def _factorise(self) -> tuple[Solve, float]:
        """Return the solver and the least scaled eigenvalue, or refuse a mechanism.

        Pivots do not tell a mechanism from a slender structure. Inverse iteration does, and shows what moves.
        """
        if not self.free.size:
            return np.asarray, 1.0
        diagonal = self.stiffness.diagonal()
        has_no_stiffness = diagonal <= 0
        if has_no_stiffness.any():
            raise self._mechanism(self.free[has_no_stiffness.argmax()])
        try:
            solve = factorise(self.stiffness, owners=self.free // 6)
            least, _ = _softest_mode(solve, diagonal)
            if least > _SINGULAR:
                return solve, least
            # The factors may be large, and others are about to be made.
            del solve
        except np.linalg.LinAlgError:
            pass
        raise self._mechanism(self._loosest_freedom(diagonal))

    def _loosest_freedom(self, diagonal: Array) -> int:
        """Return the freedom that moves most in a mechanism, which weak springs prop so that it can be solved."""
        propped = self.stiffness + sparse.diags_array(DOUBTFUL * diagonal)
        _, shape = _softest_mode(factorise(propped, owners=self.free // 6), diagonal)
        movements = np.abs(self.spread @ shape).reshape(-1, 6)
        # A rotation is named only if nothing moves with it.
        movements[:, 3:] *= 1e-4
        return int(np.round(movements / movements.max(), 6).argmax())


def _free_freedoms(frame: Frame) -> Indices:
    """Return the freedoms that no support holds and no master leads. Refuse a frame in which nothing moves."""
    is_free = ~(frame.fixed | frame.idle)
    is_free[:, IN_PLANE] &= ~frame.follows_master[:, None]
    # A member between fixed nodes still moves, if it carries mass.
    has_mass_on_members = any(case.mass_share and case.member_loads for case in frame.cases.values())
    if not is_free.any() and not has_mass_on_members:
        raise InputError("all-fixed")
    return np.flatnonzero(is_free)


def _centres_of_mass_m(frame: Frame) -> Array:
    """Return the nodes' coordinates, with each master's at its diaphragm's centre of mass.

    A master that is held stays the centre of its diaphragm, in that direction.
    """
    centres_m = frame.xyz_m.copy()
    tied = np.flatnonzero(frame.is_tied)
    masters = frame.masters[tied]
    for along, across in ((X, Y), (Y, X)):
        masses_t = frame.masses[tied, along]
        totals_t = np.bincount(masters, masses_t, len(centres_m))
        moments_t_m = np.bincount(masters, masses_t * frame.xyz_m[tied, across], len(centres_m))
        is_moved = (totals_t > 0) & ~frame.fixed[:, along]
        centres_m[is_moved, across] = moments_t_m[is_moved] / totals_t[is_moved]
    return centres_m


def _unheld_rotations(frame: Frame, stiffness: sparse.csr_array) -> sparse.csr_array:
    """Return the projector on the ways in which a node turns alone, as where only braces meet, (all, all)."""
    nodes = np.union1d(frame.ends[frame.releases.any(axis=1)], np.flatnonzero(~frame.has_members))
    if not nodes.size:
        return sparse.csr_array(stiffness.shape)
    rotations = freedoms_of(nodes)[:, 3:]
    is_held = (frame.fixed | frame.idle)[nodes, 3:]
    is_held[:, Z] |= frame.is_tied[nodes]

    # Each node's own stiffness in rotation, scaled to 1, with the identity in the place of what is held.
    rows = np.repeat(rotations, 3, axis=1).ravel()
    columns = np.tile(rotations, 3).ravel()
    blocks = stiffness[rows, columns].reshape(-1, 3, 3)
    blocks /= np.maximum(np.abs(blocks).max(axis=(1, 2), keepdims=True), 1e-300)
    blocks = np.where(is_held[:, None] | is_held[:, :, None], np.eye(3), blocks)

    values, vectors = np.linalg.eigh(blocks)
    loose = np.where((values < 1e-12)[:, None], vectors, 0)
    return scatter(loose @ loose.transpose(0, 2, 1), rotations, rotations, stiffness.shape)


def _softest_mode(solve: Solve, diagonal: Array) -> tuple[float, Array]:
    """Return the least eigenvalue of the stiffness scaled by its diagonal, and its shape, by inverse iteration."""
    root = np.sqrt(diagonal)
    vector = np.random.default_rng(0).standard_normal(len(root))
    with np.errstate(all="ignore"):
        for _ in range(3):
            vector = root * solve(root * vector / np.linalg.norm(vector))
        growth = float(np.linalg.norm(vector))
        return 1 / growth, vector / root
