"""A frame's equations: its free freedoms, their stiffness and mass, and the refusal of what cannot stand."""

from functools import cached_property

import numpy as np
from scipy import sparse

from abalo.core.arrays import Array, Flags, Indices, array
from abalo.core.notes import InputError
from abalo.structures.frame.elements import Elements
from abalo.structures.frame.following import following_of, lumped_masses, with_diagonal_mass, without_rounding
from abalo.structures.frame.groups import ElementGroup, assemble
from abalo.structures.frame.model import FREEDOMS, Case, Frame
from abalo.structures.frame.shells import ShellElements
from abalo.structures.frame.solver import Solve, factorise
from abalo.structures.frame.unheld import Drape, find_unheld

# Limits on the least eigenvalue of the stiffness, scaled to a diagonal of ones. That of a mechanism is rounding,
# near 1e-16. Results lose as many of their sixteen digits as it has zeros.
_SINGULAR = 1e-13
DOUBTFUL = 1e-11
_ROUNDING = 1e-10


class System:
    """A frame's stiffness and mass over its free freedoms, factorised. Units are kN, t, m and rad.

    The freedoms of a diaphragm or a body are those of its centre of mass, so that the mass matrix is a diagonal.
    With P-delta, every stiffness here includes the geometric one.
    In the shapes, "all" is six times the number of nodes.

    Attributes:
        frame: The frame.
        elements: Its members' own stiffness.
        shells: Its shells' own stiffness.
        groups: Its elements of each kind, the members first.
        assembled: (all, all), the stiffness of the elements alone.
        following: How diaphragms, ties and bodies make some freedoms follow others.
        drape: How the nodes that a membrane or a plate does not hold follow their neighbours.
        loose_masses_t: (nodes, 3), the masses that were on such freedoms.
        free: (free,), the numbers of the free freedoms among all.
        node_masses: (all,), the frame's masses, with those of tied or unheld nodes passed to the nodes that hold them.
        spread: (all, free), which turns the free freedoms into all the nodes'.
        stiffness: (free, free), of the elements and the springs.
        mass: (free,), the diagonal of the mass matrix.
        solve: Gives the free freedoms' displacements under loads on them.
        least: The least eigenvalue of the scaled stiffness, which tells how far the frame is from a mechanism.
    """

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.elements = Elements(frame)
        self.shells = ShellElements(frame)
        self.groups: list[ElementGroup] = [self.elements, self.shells]
        of_members, of_shells = (assemble([group], frame.fixed.size) for group in self.groups)
        springs = sparse.diags_array(frame.springs.ravel())

        self.following = following_of(frame)
        unheld = find_unheld(frame, of_members + springs, self.following)
        self.drape = Drape(frame, unheld.movements, self.following)
        self._of_drape = self.drape.stiffness(of_shells.diagonal())
        self.assembled = of_members + of_shells + self._of_drape
        del of_members, of_shells

        self.free = _free_freedoms(frame, self.following.is_led)
        masses = lumped_masses(frame)
        self.loose_masses_t = self.drape.loose_masses_t(masses)
        self.node_masses = self.drape.carried(masses, self.loose_masses_t)
        from_free = self.following.matrix[:, self.free]
        self.spread = with_diagonal_mass(from_free, masses=self.node_masses, free=self.free)
        self.mass = without_rounding(self.spread.power(2).T @ self.node_masses)

        # A rotation that nothing resists is held by a stiff spring. No mass or load may act on it.
        self._unheld = unheld.rotations
        self._to_ground = springs + self._unheld * (self.assembled.diagonal() + springs.diagonal()).max()
        self.stiffness = self._free_stiffness()

        led_masses = self.following.matrix.power(2).T @ self.node_masses
        self._refuse_unheld(self._unheld.diagonal() * led_masses, frame.masses)
        self.solve, self.least = self._factorise()
        if frame.p_delta is not None and self.free.size:
            self._add_p_delta(frame.p_delta)

    def _free_stiffness(self) -> sparse.csr_array:
        """Return the stiffness of the elements and the springs, (free, free)."""
        return self.spread.T.tocsr() @ (self.assembled + self._to_ground) @ self.spread

    def _add_p_delta(self, case: Case) -> None:
        """Add the geometric stiffness of a case's first-order axial forces, or refuse a frame that buckles."""
        loads, _ = self.loads(case)
        displacements = self.spread @ self.deflect(self.spread.T @ loads)
        first_order = self.stiffness
        # The factors may be large, and others are about to be made.
        del self.solve

        self.elements = Elements(self.frame, self.elements.tensions_kn(displacements))
        self.groups[0] = self.elements
        of_membrane_walls = self.shells.add_p_delta(displacements)
        self.assembled = assemble(self.groups, len(displacements)) + self._of_drape + of_membrane_walls
        self.stiffness = self._free_stiffness()
        try:
            self.solve = factorise(self.stiffness, owners=self.free // 6)
            self.least, _ = _softest_mode(self.solve, self.stiffness.diagonal())
        except np.linalg.LinAlgError:
            self.least = 0.0
        if self.least <= _SINGULAR:
            raise self._buckling(first_order)

    def _buckling(self, first_order: sparse.csr_array) -> InputError:
        """Return the refusal that says what buckles, and under what share of the load for P-delta."""
        from scipy.sparse.linalg import LinearOperator, eigsh

        softening = first_order - self.stiffness
        if len(self.free) == 1:
            ratios = softening.diagonal() / first_order.diagonal()
            shapes = np.ones((1, 1))
        else:
            inverse = LinearOperator(first_order.shape, factorise(first_order, self.free // 6), dtype=float)
            start = np.random.default_rng(0).standard_normal(len(self.free))
            ratios, shapes = eigsh(softening, 1, first_order, Minv=inverse, which="LA", v0=start, tol=1e-4)
        freedom = self._most_moved(shapes[:, 0])
        return InputError(
            "buckles",
            node=self.frame.nodes[freedom // 6],
            direction=FREEDOMS[freedom % 6],
            share=float(1 / ratios[0]),
        )

    @cached_property
    def influences(self) -> Array:
        """How the free freedoms move when the ground moves by 1 along x, y and z, (free, 3).

        A floor or a body that is pinned away from its centre of mass cannot slide, and is turned by its inertia.
        """
        sliding = array(self.free[:, None] % 6 == np.arange(3))
        is_along = np.arange(len(self.node_masses))[:, None] % 6 == np.arange(3)
        inertia = self.spread.T @ (self.node_masses[:, None] * is_along)
        by_inertia = np.divide(inertia, self.mass[:, None], out=sliding.copy(), where=self.mass[:, None] > 0)
        return np.where(np.abs(by_inertia - sliding) > 1e-7, by_inertia, sliding)

    @property
    def undetermined(self) -> Flags:
        """Which rotations have no value, since no member or shell at the node resists them, (nodes, 6)."""
        return np.reshape(self._unheld.diagonal() > _ROUNDING, (-1, 6))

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
        loads = self.drape.carried(loads, self.drape.loose_forces_kn(loads))
        on_idle = np.where(self.frame.idle.ravel(), loads, 0)
        self._refuse_unheld(self._unheld @ (self.following.matrix.T @ loads) + on_idle, loads)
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
        return self._most_moved(shape)

    def _most_moved(self, shape: Array) -> int:
        """Return the freedom, among all, that moves most in a shape of the free ones."""
        movements = np.abs(self.spread @ shape).reshape(-1, 6)
        # A rotation is named only if nothing moves with it.
        movements[:, 3:] *= 1e-4
        return int(np.round(movements / movements.max(), 6).argmax())


def _free_freedoms(frame: Frame, is_led: Flags) -> Indices:
    """Return the freedoms that no support holds and no other leads. Refuse a frame in which nothing moves."""
    is_free = ~(frame.fixed | frame.idle | is_led)
    # A member between fixed nodes still moves, if it carries mass.
    has_mass_on_members = any(case.mass_share and case.member_loads for case in frame.cases.values())
    if not is_free.any() and (frame.masses_are_complete or not has_mass_on_members):
        raise InputError("all-fixed")
    return np.flatnonzero(is_free)


def _softest_mode(solve: Solve, diagonal: Array) -> tuple[float, Array]:
    """Return the least eigenvalue of the stiffness scaled by its diagonal, and its shape, by inverse iteration."""
    root = np.sqrt(diagonal)
    vector = np.random.default_rng(0).standard_normal(len(root))
    with np.errstate(all="ignore"):
        for _ in range(3):
            vector = root * solve(root * vector / np.linalg.norm(vector))
        growth = float(np.linalg.norm(vector))
        return 1 / growth, vector / root
