"""Small drawn models, written by coordinates."""

import numpy as np

from abalo.core.notes import Notes
from abalo.core.units import G
from abalo.structures.drawn.meshing import mesh
from abalo.structures.drawn.objects import (
    Area,
    AreaKind,
    AreaSection,
    Behaviour,
    DrawnModel,
    Joint,
    Line,
    LineKind,
    LineSection,
    Material,
    Pattern,
)
from abalo.structures.frame.eigen import lowest_modes
from abalo.structures.frame.sections import rectangle
from abalo.structures.frame.system import System

E_KPA = 30e6
CONCRETE = Material("C30", E_KPA, 0.2, 25.0, 25 / G, "concrete")
ALL = (0, 1, 2, 3, 4, 5)


class Sketch(DrawnModel):
    """A model with a column of 0.4 by 0.4 m, a beam of 0.3 by 0.5 m, and areas 0.2 m thick."""

    def __init__(self):
        super().__init__()
        self.rigid_diaphragms.add("D1")
        self.patterns["dead"] = Pattern("permanent")
        self.line_sections["column"] = LineSection(CONCRETE, rectangle(0.4, 0.4), 0.4, 0.4)
        self.line_sections["beam"] = LineSection(CONCRETE, rectangle(0.3, 0.5), 0.5, 0.3)
        self.area_sections["shell"] = AreaSection(CONCRETE, Behaviour.SHELL, 0.2, 0.2, 5.0, 5 / G)
        self.area_sections["membrane"] = AreaSection(CONCRETE, Behaviour.MEMBRANE, 0.2, 0.2, 5.0, 5 / G)
        self.area_sections["deck"] = AreaSection(CONCRETE, Behaviour.MEMBRANE, 0.2, 0.2, 5.0, 5 / G, True)

    def joint(self, xyz_m):
        """Return the name of the joint at a place, such as "0,6,3"."""
        name = ",".join(f"{value:g}" for value in xyz_m)
        self.joints.setdefault(name, Joint(tuple(map(float, xyz_m))))
        return name

    def at(self, *xyz_m):
        return self.joints[self.joint(xyz_m)]

    def column(self, x_m, y_m, top_m=3, **more):
        self.at(x_m, y_m, 0).fixed = ALL
        name = f"C{len(self.lines) + 1}"
        ends = self.joint((x_m, y_m, 0)), self.joint((x_m, y_m, top_m))
        self.lines[name] = Line(LineKind.COLUMN, *ends, "column", (1, 0, 0), **more)
        return name

    def beam(self, start_m, end_m, section="beam", **more):
        name = f"B{len(self.lines) + 1}"
        kind = LineKind.BEAM if section else LineKind.NULL
        self.lines[name] = Line(kind, self.joint(start_m), self.joint(end_m), section, (0, 0, 1), **more)
        return name

    def area(self, corners_m, section, kind=AreaKind.SLAB, axis=(1, 0, 0), **more):
        name = f"A{len(self.areas) + 1}"
        self.areas[name] = Area(kind, tuple(map(self.joint, corners_m)), section, axis, **more)
        return name

    def slab(self, plan_m, section, level_m=3, **more):
        return self.area([(*corner_m, level_m) for corner_m in plan_m], section, **more)

    def wall(self, start_m, end_m, low_m, high_m, section="shell", **more):
        corners_m = [(*start_m, low_m), (*end_m, low_m), (*end_m, high_m), (*start_m, high_m)]
        if low_m == 0 and section:
            self.at(*corners_m[0]).fixed = self.at(*corners_m[1]).fixed = ALL
        axis = (end_m[0] - start_m[0], end_m[1] - start_m[1], 0)
        return self.area(corners_m, section, AreaKind.WALL if section else AreaKind.OPENING, axis, **more)

    def table(self, plan_m, **more):
        """Add a column at each corner of a plan, and a beam along each of its sides. Return the beams."""
        beams = []
        for start_m, end_m in zip(plan_m, [*plan_m[1:], plan_m[0]], strict=True):
            self.column(*start_m, **more)
            beams.append(self.beam((*start_m, 3), (*end_m, 3), **more))
        return beams

    def frame(self):
        return mesh(self, Notes()).frame


def periods_s(frame, count=3):
    return lowest_modes(System(frame), count)[0].periods_s[:count]


def displacements(frame, case="dead"):
    """Return the six displacements of each node under a case, by name."""
    system = System(frame)
    loads, _ = system.loads(frame.cases[case])
    moved = system.spread @ system.deflect(system.spread.T @ loads)
    return dict(zip(frame.nodes, moved.reshape(-1, 6), strict=True))


def resultant(frame, case="dead"):
    """Return a case's downward force, and where in plan it acts."""
    forces_kn = frame.at_nodes(frame.cases[case])
    moments_knm = (np.cross(frame.xyz_m, forces_kn) + frame.cases[case].nodal[:, 3:]).sum(axis=0)
    down_kn = -forces_kn[:, 2].sum()
    return down_kn, moments_knm[1] / down_kn, -moments_knm[0] / down_kn


def line_load_kn(frame, line, case="dead"):
    """Return the downward load along all the pieces of a line."""
    loads = frame.cases[case]
    is_on_line = np.array([name.partition("~")[0] == line for name in frame.members])
    return -loads.forces_kn[is_on_line[loads.members], 2].sum()
