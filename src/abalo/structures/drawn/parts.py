"""Everything that is worked out about a drawn model before its stiffness matters."""

import numpy as np

from abalo.core.notes import Notes
from abalo.structures.drawn.areas import Areas
from abalo.structures.drawn.diaphragms import bodies_of
from abalo.structures.drawn.layout import Layout
from abalo.structures.drawn.lines import Lines
from abalo.structures.drawn.masses import cases_of, lumped_at_levels, masses_of
from abalo.structures.drawn.objects import DrawnModel
from abalo.structures.drawn.storeys import (
    base_level_m,
    diaphragm_mass,
    storey_at,
    storey_masses,
    storeys_from_levels,
)
from abalo.structures.drawn.supports import Bearing, doubt_loose_joints, held_freedoms, springs_of
from abalo.structures.frame.model import IN_PLANE, Z


class Parts:
    """A drawn model cut into nodes, members and shells, with its supports, loads and masses.

    Arrays have a row for each node of the layout, of which the frame keeps those that it needs.

    Attributes:
        bodies: The rigid diaphragms, level by level.
        is_held: (nodes, 6), by a support.
        springs: (nodes, 6), to the ground.
        masses: (nodes, 6), in t and t·m².
        diaphragms: The mass of each of `bodies`.
    """

    def __init__(self, drawn: DrawnModel, notes: Notes) -> None:
        self.layout = Layout(drawn, notes)
        self.lines = Lines(self.layout)
        self.bodies = bodies_of(self.layout, notes)
        self.areas = Areas(self.layout, self.lines, self.bodies)
        xyz_m = self.layout.xyz_m
        self.is_held = held_freedoms(self.layout)
        # A diaphragm that its supports hold still ties nothing: all its nodes are held.
        moving = []
        for body in self.bodies:
            if body.held_freedoms(self.is_held, xyz_m) == IN_PLANE:
                self.is_held[body.nodes[:, None], IN_PLANE] = True
            else:
                moving.append(body)
        self.bearing = Bearing(self.areas, moving)
        doubt_loose_joints(self.layout, self.bearing, notes)
        self.springs = springs_of(self.areas, self.bearing, notes)
        self.cases = cases_of(self.areas, notes)

        self.masses = masses_of(self.areas, self.cases, self.bearing)
        is_supported = np.asarray(self.is_held.any(axis=1) | self.springs.any(axis=1))
        self.base_m = base_level_m(self.layout, is_supported)
        storeys = drawn.storeys or storeys_from_levels(self.layout, self.bodies, self.masses, self.base_m)
        if drawn.mass_source.is_lumped_at_storeys:
            levels_m = [self.base_m, *(storey.level_m for storey in storeys)]
            self.masses = lumped_at_levels(self.masses, xyz_m, levels_m, self.bearing.moves_in_plan)

        self.storeys = storey_masses(storeys, self.base_m, xyz_m[:, Z], self.masses)
        self.diaphragms = []
        for body in self.bodies:
            storey = storey_at(body.level_m, storeys, self.base_m)
            self.diaphragms.append(diaphragm_mass(body, storey, xyz_m, self.masses))
