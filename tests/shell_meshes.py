"""A wall with openings and a core, as models of shells in kN, t and m. Both have four storeys of 3 m."""

from collections import Counter
from itertools import pairwise

STOREY_M = 3
STOREYS = 4


def _model(corners_m, piers, *, thickness_m, floor_t, load_kn):
    """Return a model on a fixed base. The nodes of each rigid floor share its mass, and those of the roof the load."""
    numbers = {}
    shells = []
    for corners, pier in zip(corners_m, piers, strict=True):
        nodes = [numbers.setdefault(tuple(round(x, 9) for x in xyz), len(numbers) + 1) for xyz in corners]
        label = {"pier": pier} if pier else {}
        shells.append({"id": len(shells) + 1, "corners": nodes, "thickness": thickness_m, **label})
    floors = []
    for floor in range(STOREYS + 1):
        floors.append([node for xyz, node in numbers.items() if xyz[2] == floor * STOREY_M])
    # Each node of a floor stands for the length of wall beside it.
    at_tops = Counter(node for shell in shells for node in shell["corners"][2:])
    masses = []
    loads = []
    for nodes in floors[1:]:
        total = sum(at_tops[node] for node in nodes)
        masses += [{"node": node, "mass": floor_t * at_tops[node] / total} for node in nodes]
        loads = [{"node": node, "load": [kn * at_tops[node] / total for kn in load_kn]} for node in nodes]
    return {
        "format": 1,
        "units": {"force": "kN", "mass": "t", "stress": "kPa"},
        "material": {"E": 30e6, "poisson": 0.2},
        "nodes": [{"id": node, "xyz": list(xyz)} for xyz, node in numbers.items()],
        "shells": shells,
        "supports": [{"node": floors[0]}],
        "masses": masses,
        "diaphragms": [{"nodes": nodes} for nodes in floors[1:]],
        "static_cases": {"push": loads},
        "report": {"nodes": floors[-1][:1]},
    }


def _panels(start_m, end_m, size_m):
    """Yield the corners of the square elements of a wall between two points in plan, which lie along x or y."""
    count = round((abs(end_m[0] - start_m[0]) + abs(end_m[1] - start_m[1])) / size_m)
    plan_m = [
        [a + (b - a) * step / count for a, b in zip(start_m, end_m, strict=True)] for step in range(count + 1)
    ]
    for row in range(round(STOREYS * STOREY_M / size_m)):
        low_m = row * size_m
        high_m = low_m + size_m
        for left_m, right_m in pairwise(plan_m):
            yield [(*left_m, low_m), (*right_m, low_m), (*right_m, high_m), (*left_m, high_m)]


def wall_with_openings(size_m):
    """Return a wall 7 m long, with a door 2 m wide and high in each storey between piers of 3 m and 2 m."""
    corners_m = []
    piers = []
    for corners in _panels((0, 0), (7, 0), size_m):
        x_m, _, z_m = corners[0]
        is_between_piers = 3 <= x_m < 5
        if is_between_piers and z_m % STOREY_M < 2:
            continue
        corners_m.append(corners)
        if is_between_piers:
            piers.append(None)
        else:
            piers.append("left" if x_m < 3 else "right")
    return _model(corners_m, piers, thickness_m=0.2, floor_t=60, load_kn=(500, 0, 0))


def core(size_m):
    """Return a channel with a web of 4 m along x and flanges of 3 m, pushed off its shear centre."""
    legs = {"west": ((0, 3), (0, 0)), "web": ((0, 0), (4, 0)), "east": ((4, 0), (4, 3))}
    corners_m = []
    piers = []
    for pier, (start_m, end_m) in legs.items():
        for corners in _panels(start_m, end_m, size_m):
            corners_m.append(corners)
            piers.append(pier)
    return _model(corners_m, piers, thickness_m=0.2, floor_t=60, load_kn=(300, 200, 0))
