"""A real tower of 22 levels, from its ETABS file to 30 modes, beside OpenSeesPy, in CPU seconds on one thread.

Abalo reads the file, meshes it, and finds the modes with the file's P-delta. The peer is given that mesh, and is
timed only while it assembles it and finds the modes in first order, with the fastest of its solvers.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from frames import best, peer_libraries, peer_python
from measuring import run
from peers import output_of
from threadpoolctl import threadpool_limits

from abalo.core.arrays import Array
from abalo.core.notes import Notes, Where
from abalo.formats.files import decode
from abalo.structures.drawn.meshing import mesh
from abalo.structures.frame.eigen import lowest_modes
from abalo.structures.frame.model import Frame
from abalo.structures.frame.system import System
from abalo.subjects.imported.etabs_text import read_etabs_text

TOWER = "models/etabs2016-tower.e2k"
MODES = 30
GOAL = 5
MOST_MB = 2000
# Each of the peer's solvers is stopped once it is slower than the best so far.
SOLVERS = ("Mumps", "UmfPack", "SparseSYM", "BandSPD", "ProfileSPD")
MOST_PEER_S = 120


def frame_of(path: Path) -> Frame:
    where = Where(str(path))
    imported = read_etabs_text(decode(path.read_bytes(), where), where)
    return mesh(imported.model, Notes()).frame


def periods_s(frame: Frame) -> Array:
    return lowest_modes(System(frame), MODES)[0].periods_s


def nodes_for_peer(frame: Frame) -> list[dict]:
    """Return the nodes, with their masses where Abalo's equations have them, and held where nothing turns them."""
    system = System(frame)
    masses = system.node_masses.reshape(-1, 6)
    is_fixed = frame.fixed | frame.idle | (system.undetermined & ~frame.has_shells[:, None])
    nodes = []
    for index, xyz_m in enumerate(frame.xyz_m):
        node = {
            "xyz": xyz_m.tolist(),
            "mass": masses[index].tolist(),
            "fixed": is_fixed[index].astype(int).tolist(),
            "springs": frame.springs[index].tolist(),
        }
        nodes.append(node)
    return nodes


def members_for_peer(frame: Frame) -> list[dict]:
    along_m = (frame.rigid_ends_m * [1, -1])[:, :, None] * frame.axes[:, None, 0]
    to_faces_m = frame.offsets_m + along_m
    flexible_shares = frame.flexible_lengths_m / frame.lengths_m
    members = []
    for index, ends in enumerate(frame.ends):
        member = {
            "ends": (ends + 1).tolist(),
            "rigidities": frame.rigidities[index].tolist(),
            "z": frame.axes[index, 2].tolist(),
            "to_faces": to_faces_m[index].ravel().tolist(),
            "flexible_share": flexible_shares[index],
            "releases": frame.releases[index].astype(int).tolist(),
        }
        members.append(member)
    return members


def shells_for_peer(frame: Frame) -> list[dict]:
    """Return the shells. The tower's factors are the same in every direction, so they go into the moduli."""
    shells = frame.shells
    in_plane = shells.factors[:, 0]
    bending_shares = shells.factors[:, 3] / in_plane * (shells.bending_thickness_m / shells.thickness_m) ** 3
    listed = []
    for index, corners in enumerate(shells.corners):
        shell = {
            "corners": list(dict.fromkeys((corners + 1).tolist())),
            "e": shells.e_kpa[index] * in_plane[index],
            "poisson": shells.poisson[index],
            "thickness": shells.thickness_m[index],
            "bending_share": bending_shares[index],
        }
        listed.append(shell)
    return listed


def mesh_for_peer(frame: Frame) -> dict:
    diaphragms = []
    for master in frame.floors.tolist():
        followers = np.flatnonzero((frame.masters == master) & frame.follows_master)
        diaphragms.append([master + 1, *(followers + 1).tolist()])
    return {
        "nodes": nodes_for_peer(frame),
        "members": members_for_peer(frame),
        "shells": shells_for_peer(frame),
        "diaphragms": diaphragms,
    }


def fastest_peer(frame: Frame) -> tuple[float, list[float]]:
    """Return the CPU seconds of the peer's fastest solver, and its periods."""
    script = Path(__file__).with_name("imported_opensees.py")
    runs = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mesh.json")
        path.write_text(json.dumps(mesh_for_peer(frame)))
        for solver in SOLVERS:
            most_s = min((seconds for seconds, _ in runs), default=MOST_PEER_S)
            try:
                output = output_of(
                    peer_python(), script, path, solver, str(most_s), variables=peer_libraries()
                )
            except subprocess.CalledProcessError:
                print(f"OpenSeesPy with {solver}: no modes within {most_s:.1f} s")
                continue
            seconds, periods = json.loads(output.split("\n")[0])
            print(f"OpenSeesPy with {solver}: {seconds:.1f} s")
            runs.append((seconds, periods))
    return min(runs)


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def main() -> None:
    path = Path(os.environ.get("ABALO_REFERENCE_DATA", ""), TOWER)
    if not path.exists():
        print(f"The imported tower is skipped: ABALO_REFERENCE_DATA names no folder that holds {TOWER}.")
        return
    peak_mb = run([sys.executable, __file__, path]).peak_mb
    with threadpool_limits(1):
        ours_s, _ = best(lambda: periods_s(frame_of(path)))
        frame = frame_of(path).first_order()
        from_mesh_s, first_order_s = best(lambda: periods_s(frame))
        theirs_s, their_periods_s = fastest_peer(frame)
    ratio = theirs_s / ours_s
    apart = np.abs(first_order_s / their_periods_s - 1)
    print(
        f"The tower has {len(frame.nodes)} nodes, {len(frame.members)} members and {len(frame.shells)} shells."
    )
    print(
        f"From its file to {MODES} modes: OpenSeesPy {theirs_s:.2f} s, Abalo {ours_s:.2f} s; {ratio:.1f} times,"
        f" at least {GOAL}: {verdict(ratio >= GOAL)}"
    )
    print(f"The peer's own job, from the mesh: Abalo {from_mesh_s:.2f} s; {theirs_s / from_mesh_s:.0f} times")
    print(f"Abalo's peak memory: {peak_mb:.0f} MB; under {MOST_MB} MB: {verdict(peak_mb < MOST_MB)}")
    print(
        f"In first order the first three periods differ by {apart[:3].max():.3%}, and all by {apart.max():.3%}"
    )


if __name__ == "__main__":
    if sys.argv[1:]:
        periods_s(frame_of(Path(sys.argv[1])))
    else:
        main()
