"""A frame with a rigid diaphragm at each floor, condensed without loss to the three freedoms of each."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from abalo.core.groups import Flags, Indices
from abalo.core.notes import InputError
from abalo.core.records import Array, array
from abalo.structures.frame.effects import Effects
from abalo.structures.frame.model import FREEDOMS, IN_PLANE, Case, Frame
from abalo.structures.frame.system import System, six
from abalo.structures.linear import LinearStructure, Modes, all_modes
from abalo.structures.shear_building import from_above, overturning

_LEVEL_M, _STEP_M, _LEAST_COSINE = 1e-3, 0.05, 0.1


@dataclass(frozen=True, eq=False)
class Levels:
    """The diaphragms over the base, from the lowest."""

    frame: Frame
    base_m: float
    masters: Indices

    @classmethod
    def of(cls, frame: Frame, base_m: float | None) -> "Levels":
        """Unless it is given, the base is the level of the supports and pile heads, which must then be one."""
        buried = [node for nodes in frame.piles.values() for node in nodes[1:]]
        held_m, floors_m = frame.xyz_m[np.setdiff1d(frame.supports, buried), 2], frame.xyz_m[frame.floors, 2]
        if not held_m.size:
            # It names a mechanism, if the piles have no soil either.
            System(frame)
            held_m = frame.xyz_m[[nodes[0] for nodes in frame.piles.values()], 2]
        if base_m is None:
            base_m, top_m = (
                float(held_m.min()),
                float(held_m[~np.isin(held_m, floors_m)].max(initial=held_m.min())),
            )
            if top_m - base_m > _STEP_M:
                raise InputError("base-in-doubt", low_m=base_m, high_m=top_m)
        masters = frame.floors[floors_m > base_m + _LEVEL_M]
        if not masters.size:
            raise InputError("no-floors")
        levels = cls(frame, base_m, masters)
        for index in np.flatnonzero(levels.heights_m < 0.1)[:1]:
            raise InputError("floors-at-one-level", node=frame.nodes[masters[index]])
        for index, freedom in np.argwhere(frame.fixed[masters][:, IN_PLANE])[:1]:
            raise InputError(
                "floor-held", node=frame.nodes[masters[index]], direction=FREEDOMS[IN_PLANE[freedom]]
            )
        return levels

    @property
    def heights_m(self) -> Array:
        return array(np.diff(self.frame.xyz_m[self.masters, 2], prepend=self.base_m))

    @property
    def shares(self) -> Array:
        """How much of what is on each node goes to each floor: by a lever between the levels over and under it."""
        known_m = np.append(self.base_m, self.frame.xyz_m[self.masters, 2])
        heights_m = self.frame.xyz_m[
            np.where(self.frame.masters < 0, np.arange(len(self.frame.nodes)), self.frame.masters), 2
        ]
        return array([np.interp(heights_m, known_m, unit) for unit in np.eye(len(known_m))[1:]])

    @property
    def bounds_m(self) -> Array:
        """By floor and axis, the least and the greatest coordinate."""
        return self.frame.bounds_m[-len(self.masters) :]

    @property
    def mass_above_t(self) -> float:
        """Over the top floor, where no method shakes it."""
        heights_m = self.frame.xyz_m[:, 2]
        return float(self.frame.masses[heights_m > heights_m[self.masters[-1]] + _STEP_M, 0].sum())

    def weights_kn(self, case: Case) -> Array:
        """The downward load of a case on each floor."""
        return self.shares @ np.maximum(-self.frame.at_nodes(case)[:, 2], 0)

    def inertia(self) -> tuple[Array, Array, Array]:
        """Each floor's mass, its centre, and its rotary inertia about that."""
        frame, shares = self.frame, self.shares
        for node in np.flatnonzero(shares.any(axis=0) & ~np.isclose(frame.masses[:, 0], frame.masses[:, 1]))[
            :1
        ]:
            raise InputError("unequal-masses", node=frame.nodes[node])
        masses_t = shares * frame.masses[:, 0]
        totals_t = masses_t.sum(axis=1)
        for index in np.flatnonzero(totals_t == 0)[:1]:
            raise InputError("floor-without-mass", node=frame.nodes[self.masters[index]])
        centres_m = masses_t @ frame.xyz_m[:, :2] / totals_t[:, None]
        own = [
            row @ ((frame.xyz_m[:, :2] - centre) ** 2).sum(axis=1)
            for row, centre in zip(masses_t, centres_m, strict=True)
        ]
        return totals_t, centres_m, own + shares @ frame.masses[:, 5]


class Floors:
    """The freedoms are the floors' movements along x, then those along y, then their rotations, at `centres_m`.

    `expansion` gives all the frame's free freedoms from them. `modes` are by axis: x, y, and about z.
    """

    def __init__(self, levels: Levels, masses_t: Array, centres_m: Array, inertias_t_m2: Array) -> None:
        self.levels, self.centres_m, self.bounds_m = levels, centres_m, levels.bounds_m
        frame, count = levels.frame, len(levels.masters)
        system = System(replace(frame, masses=np.zeros_like(frame.masses)))
        self.effects = Effects(system)
        rows = np.searchsorted(system.free, six(levels.masters)[:, IN_PLANE].T.ravel())
        # Forces at the centres of mass, as forces and torques at the masters.
        arms_m, loads = centres_m - frame.xyz_m[levels.masters, :2], np.eye(3 * count)
        loads[2 * count :, : 2 * count] = np.hstack([np.diag(-arms_m[:, 1]), np.diag(arms_m[:, 0])])
        spread = np.zeros((len(system.free), 3 * count))
        spread[rows] = loads
        deflections = system.deflect(spread)
        flexibility = loads.T @ deflections[rows]
        self.flexibility = array((flexibility + flexibility.T) / 2)
        self.stiffness = array(np.linalg.inv(self.flexibility))
        self.expansion: Array = deflections @ self.stiffness
        self.mass = np.diag(np.concatenate([masses_t, masses_t, inertias_t_m2]))
        self.influences = np.repeat(np.eye(3), count, axis=0)
        self.modes: list[Modes] = all_modes(self.mass, self.stiffness, self.influences)
        self._effects = [self._along(axis) for axis in range(2)]

    def linear(self, axis: int, shaken: int | None = None) -> LinearStructure:
        """The results along an axis, under shaking along that or another.

        Beside those of a shear building there are ``edges_m`` and ``edge_drifts_m``, with a column for each
        end of the plan, and the ``freedoms`` themselves.
        """
        influence = self.influences[:, axis if shaken is None else shaken]
        floors = self._at(axis, self.centres_m[:, 1 - axis])
        return LinearStructure(self.mass, self.stiffness, influence, floors, self._effects[axis])

    def _at(self, axis: int, across_m: Array, down: int = 0) -> Array:
        """The movement of a point of each floor, or of the point under it on the floor below."""
        count = len(across_m)
        picks, centres_m = np.eye(count, k=-down), np.roll(self.centres_m[:, 1 - axis], down)
        turned = (2 * axis - 1) * (across_m - centres_m)[:, None] * picks
        return np.hstack([picks * (axis == 0), picks * (axis == 1), turned])

    def _along(self, axis: int) -> Mapping[str, Array]:
        centre_m, ends_m = self.centres_m[:, 1 - axis], self.bounds_m[:, 1 - axis].T
        shears = from_above(np.split(self.stiffness, 3)[axis])
        return {
            "drifts_m": self._at(axis, centre_m) - self._at(axis, centre_m, 1),
            "shears_kn": shears,
            "overturning_knm": overturning(shears, self.levels.heights_m[:, None]),
            "edges_m": np.stack([self._at(axis, end) for end in ends_m], axis=1),
            "edge_drifts_m": np.stack(
                [self._at(axis, end) - self._at(axis, end, 1) for end in ends_m], axis=1
            ),
            "freedoms": np.eye(len(self.mass)),
        }

    def results(self, freedoms: Array) -> Array:
        """All the frame's results, for one vector of the freedoms or a column for each."""
        return np.asarray(self.effects.matrix @ (self.expansion @ freedoms))

    def own_modes(self, axis: int) -> Indices:
        """The mode with the most mass along an axis, then the shorter ones that move mostly along it."""
        first, energies = (
            self.modes[axis].fundamental,
            self.influences.T @ self.mass @ self.modes[0].shapes ** 2,
        )
        mostly = np.flatnonzero(energies.argmax(axis=0) == axis)
        return np.append(first, mostly[mostly > first])

    def rigidity_centres_m(self) -> Array:
        """Where a force on a floor, alone, does not turn that floor."""
        along_x, along_y, turning = (
            np.diag(part) for part in np.split(np.split(self.flexibility, 3)[2], 3, axis=1)
        )
        return self.centres_m + np.column_stack([-along_y, along_x]) / turning[:, None]

    def bracing(self, axis: int) -> Flags:
        """Braces, the walls that are not across this axis, and the columns that such walls hold at both ends."""
        frame = self.levels.frame
        in_plane = frame.axes[np.arange(len(frame.axes)), 2 - frame.rigidities[:, 2:4].argmax(axis=1), axis]
        is_wall = (frame.types == "wall") & (np.abs(in_plane) > _LEAST_COSINE)
        arms = frame.ends[(frame.types == "rigid") & np.isin(frame.ends, frame.ends[is_wall]).any(axis=1)]
        return np.asarray(is_wall | (frame.types == "brace") | np.isin(frame.ends, arms).all(axis=1))

    def bracing_shears_kn(self, axis: int, freedoms: Array) -> Array:
        """What the bracing carries of each storey's shear, just under its floor."""
        frame = self.levels.frame
        at_j = self.effects.part(self.results(freedoms), "members")[:, 6:9]
        along = np.einsum("mk,mk->m", at_j, frame.axes[:, :, axis]) * self.bracing(axis)
        cuts_m = frame.xyz_m[self.levels.masters, 2, None] - 10 * _LEVEL_M
        start, end = (frame.xyz_m[nodes, 2] > cuts_m for nodes in frame.ends.T)
        return array((1.0 * end - start) @ along)
