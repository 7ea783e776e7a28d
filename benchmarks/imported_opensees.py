"""A meshed building in OpenSeesPy, run by its own interpreter: ``imported_opensees.py MESH SOLVER MOST_SECONDS``.

It prints the CPU seconds that 30 modes take, with assembly, and their periods. Nodes are numbered from 1.
"""

import json
import math
import resource
import sys
import time
from pathlib import Path

import openseespy.opensees as ops

RY, RZ, END_J = 4, 5, 6


def add_nodes(mesh: dict) -> None:
    count = len(mesh["nodes"])
    for tag, node in enumerate(mesh["nodes"], 1):
        ops.node(tag, *node["xyz"])
        ops.mass(tag, *node["mass"])
        if any(node["fixed"]):
            ops.fix(tag, *node["fixed"])
    springs = 0
    for tag, node in enumerate(mesh["nodes"], 1):
        if not any(node["springs"]):
            continue
        ground = count + tag
        ops.node(ground, *node["xyz"])
        ops.fix(ground, *[1] * 6)
        for direction, stiffness in enumerate(node["springs"], 1):
            if stiffness:
                springs += 1
                ops.uniaxialMaterial("Elastic", springs, stiffness)
                ops.element(
                    "zeroLength", 2_000_000 + springs, ground, tag, "-mat", springs, "-dir", direction
                )


def add_member(tag: int, member: dict) -> None:
    """Add a member, with unit moduli. The peer's offsets are wholly rigid, so EA and GJ shrink with the length."""
    ea, gj, eiy, eiz, gay, gaz = member["rigidities"]
    ea *= member["flexible_share"]
    gj *= member["flexible_share"]
    releases = member["releases"]
    if releases[3] or releases[END_J + 3]:
        gj *= 1e-9
    ops.geomTransf("Linear", tag, *member["z"], "-jntOffset", *member["to_faces"])
    about_y = releases[RY] + 2 * releases[END_J + RY]
    about_z = releases[RZ] + 2 * releases[END_J + RZ]
    if about_y or about_z or math.isinf(gay + gaz):
        # The only element of the peer's that has releases does not deform in shear.
        hinges = ("-releasey", about_y, "-releasez", about_z)
        ops.element("elasticBeamColumn", tag, *member["ends"], ea, 1.0, 1.0, gj, eiy, eiz, tag, *hinges)
    else:
        ops.section("Elastic", tag, 1.0, ea, eiz, eiy, 1.0, gj, gay / ea, gaz / ea)
        ops.beamIntegration("Legendre", tag, tag, 2)
        ops.element("forceBeamColumn", tag, *member["ends"], tag, tag)


def add_shell(tag: int, shell: dict) -> None:
    """Add a thin shell. A membrane keeps a trace of bending stiffness, without which the peer is singular."""
    bending_share = max(shell["bending_share"], 1e-6)
    material = (shell["e"], shell["poisson"], shell["thickness"], 0.0, bending_share)
    ops.section("ElasticMembranePlateSection", tag, *material)
    kind = "ShellDKGT" if len(shell["corners"]) == 3 else "ShellDKGQ"
    ops.element(kind, tag, *shell["corners"], tag)


def build(mesh: dict) -> None:
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    add_nodes(mesh)
    for tag, member in enumerate(mesh["members"], 1):
        add_member(tag, member)
    for tag, shell in enumerate(mesh["shells"], 1_000_000):
        add_shell(tag, shell)
    for master, *nodes in mesh["diaphragms"]:
        ops.rigidDiaphragm(3, master, *nodes)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.algorithm("Linear")
    ops.integrator("Newmark", 0.5, 0.25)


if __name__ == "__main__":
    file, solver, most_seconds = sys.argv[1:]
    build(json.loads(Path(file).read_text()))
    ops.system(solver)
    ops.analysis("Transient")
    start = time.process_time()
    last_second = math.ceil(start + float(most_seconds))
    resource.setrlimit(resource.RLIMIT_CPU, (last_second, last_second))
    periods_s = [2 * math.pi / math.sqrt(square) for square in ops.eigen(30)]
    print(json.dumps([time.process_time() - start, periods_s]), flush=True)
