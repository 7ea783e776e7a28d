"""A model of shells in OpenSeesPy, run by its own interpreter: ``shells_opensees.py MODEL``. It prints JSON."""

import json
import math
import sys
from pathlib import Path

import openseespy.opensees as ops

MODES = 8
STOREY_M = 3


def build(model: dict) -> None:
    """Make the model, whose shells all have one thickness, and load it."""
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for node in model["nodes"]:
        ops.node(node["id"], *map(float, node["xyz"]))
    for node in model["supports"][0]["node"]:
        ops.fix(node, 1, 1, 1, 1, 1, 1)
    for entry in model["masses"]:
        ops.mass(entry["node"], *[entry["mass"]] * 3, 0.0, 0.0, 0.0)
    for diaphragm in model["diaphragms"]:
        ops.rigidDiaphragm(3, *diaphragm["nodes"])
    material = model["material"]
    thickness_m = model["shells"][0]["thickness"]
    ops.section("ElasticMembranePlateSection", 1, material["E"], material["poisson"], thickness_m, 0.0)
    for shell in model["shells"]:
        # A thin plate, as Abalo's is, with another membrane.
        ops.element("ShellDKGQ", shell["id"], *shell["corners"], 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for load in model["static_cases"]["push"]:
        ops.load(load["node"], *load["load"], 0.0, 0.0, 0.0)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandSPD")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")


def at_foot(model: dict, pier: str, level_m: float) -> list[float]:
    """Return what a straight pier applies to all under a level, in global axes and about its middle."""
    applied = []
    for shell in model["shells"]:
        if shell.get("pier") == pier and ops.nodeCoord(shell["corners"][0], 3) == level_m:
            forces = ops.eleForce(shell["id"])
            # The first two corners are the lower ones.
            applied.append((ops.nodeCoord(shell["corners"][0]), forces[:6]))
            applied.append((ops.nodeCoord(shell["corners"][1]), forces[6:12]))
    middle_x = sum(xyz[0] for xyz, _ in applied) / len(applied)
    middle_y = sum(xyz[1] for xyz, _ in applied) / len(applied)
    total = [0.0] * 6
    for (x, y, _), (fx, fy, fz, mx, my, mz) in applied:
        x -= middle_x
        y -= middle_y
        about_middle = (fx, fy, fz, mx + y * fz, my - x * fz, mz + x * fy - y * fx)
        total = [so_far - value for so_far, value in zip(total, about_middle, strict=True)]
    return [round(value, 3) for value in total]


def main() -> None:
    """Print a roof corner's displacement, the piers' forces in the two lowest storeys, and the first periods."""
    model = json.loads(Path(sys.argv[1]).read_text())
    build(model)
    ops.analyze(1)
    [corner] = model["report"]["nodes"]
    top_m = ops.nodeDisp(corner)[:2]
    piers = {}
    for pier in dict.fromkeys(shell["pier"] for shell in model["shells"] if "pier" in shell):
        for storey in (1, 2):
            piers[f"{pier}/{storey}"] = at_foot(model, pier, STOREY_M * (storey - 1))
    periods_s = [2 * math.pi / math.sqrt(value) for value in ops.eigen(MODES)]
    print(json.dumps({"top_m": top_m, "piers": piers, "periods_s": periods_s}))


if __name__ == "__main__":
    main()
