"""Models of buildings that tests draw by their coordinates."""

from itertools import pairwise, product

import numpy as np
from support import checks, save, toml_text

import abalo

AXES, LEVELS = (0, 5, 10), (0, 3, 6, 9)
EC8 = {
    "site": {"ag": "2 m/s2", "type": 1, "soil": "B"},
    "design": {"code": "ec8:2004", "use": "II", "system": "concrete-frame", "q": 2, "irregularities": []},
}
NBR = {
    "site": {"ag": "0.15 g", "soil": "D"},
    "design": {
        "code": "nbr15421:2006",
        "use": "I",
        "system": "concrete-frame-ordinary",
        "irregularities": [],
    },
}
HINGED = {"release_i": "pinned", "release_j": "pinned"}


def concrete(width_m, depth_m):
    return {"width": width_m, "depth": depth_m, "cracking": 0.5}


def steel(area_cm2, iy_cm4, iz_cm4, j_cm4=100):
    inertias = {"Iy": f"{iy_cm4} cm4", "Iz": f"{iz_cm4} cm4", "J": f"{j_cm4} cm4"}
    return {"A": f"{area_cm2} cm2", **inertias, "E": "200 GPa", "poisson": 0.3}


class Model:
    """A model that is drawn by the coordinates of its members and shells."""

    def __init__(self, **sections):
        usual = {"column": concrete(0.45, 0.45), "beam": concrete(0.3, 0.6), "bar": steel(30, 900, 900)}
        self.sections = usual | sections
        self.nodes, self.members, self.masses_t, self.levels = {}, {}, {}, set()
        self.shells = []
        self.keys = {}
        self.mass_axes = "xyz"

    def node(self, point):
        return self.nodes.setdefault(point, f"n{len(self.nodes)}")

    def member(self, start, end, section, **keys):
        ends = {"i": self.node(start), "j": self.node(end)}
        self.members[frozenset((start, end))] = {**ends, "section": section, **keys}

    def mass(self, point, mass_t):
        self.masses_t[point] = self.masses_t.get(point, 0) + mass_t

    def block(self, xs=AXES, ys=AXES, zs=LEVELS, column="column", t_m2=1.0, rigid=True, **beam_keys):
        for (low, z), (x0, x1), (y0, y1) in product(pairwise(zs), pairwise(xs), pairwise(ys)):
            for corner, following in pairwise([(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]):
                self.member((*corner, low), (*corner, z), column)
                self.member((*corner, z), (*following, z), "beam", **beam_keys)
                self.mass((*corner, z), t_m2 * (x1 - x0) * (y1 - y0) / 4)
            if rigid:
                self.levels.add(z)
        return self

    def uprights(self, places, section):
        for place, (low, high) in product(places, pairwise(LEVELS)):
            self.member((*place, low), (*place, high), section)
        return self

    def sheet(self, corner, along, across, counts, thickness_m=0.2, t_m2=0.0, holes=()):
        """Add a parallelogram of shells, with `counts` along its two sides, but for those at the places `holes`."""
        steps = np.array([along, across]) / np.array(counts)[:, None]
        area_m2 = float(np.linalg.norm(np.cross(*steps)))
        for i, j in product(range(counts[0]), range(counts[1])):
            if (i, j) in holes:
                continue
            places = np.array([(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)])
            points = [tuple(point) for point in np.round(corner + places @ steps, 6).tolist()]
            self.shells.append({"corners": [self.node(point) for point in points], "thickness": thickness_m})
            for point in points:
                self.mass(point, t_m2 * area_m2 / 4)
        return self

    def wall(self, start, end, zs=LEVELS, counts=(4, 3), **keys):
        """Add a wall of shells between two places in plan, in each storey between the levels `zs`."""
        for low, high in pairwise(zs):
            self.sheet((*start, low), (*np.subtract(end, start), 0), (0, 0, high - low), counts, **keys)
        return self

    def divide(self, count):
        """Cut every member in so many pieces. Its releases stay at its ends."""
        points = {name: np.array(point) for point, name in self.nodes.items()}
        whole = list(self.members.values())
        self.members = {}
        for member in whole:
            line = np.round(np.linspace(points[member["i"]], points[member["j"]], count + 1), 6)
            for piece, (start, end) in enumerate(pairwise(map(tuple, line.tolist()))):
                releases = {
                    "release_i": member.get("release_i") if piece == 0 else None,
                    "release_j": member.get("release_j") if piece == count - 1 else None,
                }
                self.member(start, end, member["section"], **releases)
        return self

    def check(self, folder, code=EC8, history=None, **design):
        return abalo.check(self.write(folder, code, history, **design))

    def write(self, folder, code=EC8, history=None, **design):
        base_m = min(z for _, _, z in self.nodes)
        text = toml_text(
            site=code["site"],
            design=code["design"] | design,
            history=history,
            material={"E": "30 GPa", "poisson": 0.2},
            sections=self.sections,
            nodes=[{"id": name, "xyz": list(point)} for point, name in self.nodes.items()],
            members=[{"id": f"m{number}", **keys} for number, keys in enumerate(self.members.values())],
            shells=[{"id": f"s{number}", **keys} for number, keys in enumerate(self.shells)] or None,
            masses=[
                {"node": self.node(point), "mass": dict.fromkeys(self.mass_axes, f"{t} t")}
                for point, t in self.masses_t.items()
                if t
            ],
            supports=[{"node": [name for point, name in self.nodes.items() if point[2] == base_m]}],
            **{"diaphragms": [{"level": z} for z in sorted(self.levels)] or None} | self.keys,
        )
        return save(folder, "model.toml", text)


def drifts_m(result, direction="x"):
    return [check.value for check in checks(result, "drift", direction)]


def irregularities(result):
    return set(result.actions[0].irregularities)
