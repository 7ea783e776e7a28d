import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation
from support import save, toml_text

import abalo

NODES, HELD = 9, 3
SECTION = {
    "E": "200 GPa",
    "G": "80 GPa",
    "A": 0.01,
    "Iy": 8e-5,
    "Iz": 2e-5,
    "J": 1e-5,
    "Asy": 4e-3,
    "Asz": 5e-3,
}


@pytest.fixture
def frame(tmp_path, random):
    """Solves one random skew frame, with hinges, after it is turned, moved or listed in another order."""
    xyz_m, masses_t = random.uniform(-5, 5, (NODES, 3)), random.uniform(1, 9, NODES)
    tree = [(int(random.integers(node)), node) for node in range(HELD, NODES)]
    spare = sorted({(i, j) for j in range(1, NODES) for i in range(j)} - set(tree))
    ends = tree + [(0, 1), (1, 2)] + [spare[n] for n in random.choice(range(3, len(spare)), 5, replace=False)]
    sideways, along_kn_m = random.standard_normal((2, len(ends), 3))
    loads = random.uniform(-50, 50, (NODES, 2, 3))

    def solve(turn=None, shift_m=0, shuffled=False, pushes=None, **options):
        turn = np.eye(3) if turn is None else turn
        nodes = [{"id": n, "xyz": (turn @ at + shift_m).tolist()} for n, at in enumerate(xyz_m)]
        members = []
        for n, (i, j) in enumerate(ends):
            first, last = ("j", "i") if shuffled and n % 2 else ("i", "j")
            hinge = {f"release_{last}": "pinned"} if n >= len(ends) - 3 else {}
            members.append(
                {"id": n, first: i, last: j, "section": "bar", "vecxz": (turn @ sideways[n]).tolist()} | hinge
            )
        case = [{"node": n, "load": (one @ turn.T).ravel().tolist()} for n, one in enumerate(loads)]
        case += [{"member": n, "line_load": (turn @ one).tolist()} for n, one in enumerate(along_kn_m)]
        if shuffled:
            random.shuffle(nodes)
            random.shuffle(members)
        text = toml_text(
            units={"force": "kN", "mass": "t"},
            sections={"bar": SECTION},
            nodes=nodes,
            members=members,
            supports=[{"node": list(range(HELD))}],
            masses=[{"node": n, "mass": masses_t[n]} for n in range(HELD, NODES)],
            static_cases=pushes or {"p": case},
        )
        return abalo.analyse_frame(save(tmp_path, "model.toml", text), modes=3 * (NODES - HELD), **options)

    spans_m = xyz_m[ends]
    solve.xyz_m, solve.mass_t, solve.couples_knm = xyz_m, masses_t[HELD:].sum(), loads[:, 1]
    solve.points_m = np.vstack([xyz_m, spans_m.mean(axis=1)])
    solve.forces_kn = np.vstack([loads[:, 0], along_kn_m * np.linalg.norm(np.diff(spans_m, axis=1), axis=2)])
    return solve


def reactions(result):
    found = result.static["p"].reactions
    return np.array([[found[n].force_kn, found[n].moment_knm] for n in range(HELD)])


def movements(result, case="p"):
    found = result.static[case].displacements
    return np.array([[found[n].translation_m, found[n].rotation_rad] for n in range(NODES)])


def test_reactions_balance_the_loads(frame):
    forces_kn, moments_knm = reactions(frame()).swapaxes(0, 1)
    applied_knm = np.cross(frame.points_m, frame.forces_kn).sum(axis=0) + frame.couples_knm.sum(axis=0)
    assert forces_kn.sum(axis=0) == approx(-frame.forces_kn.sum(axis=0))
    assert (moments_knm + np.cross(frame.xyz_m[:HELD], forces_kn)).sum(axis=0) == approx(-applied_knm)


def test_results_turn_with_a_frame_and_ignore_where_it_stands(frame, random):
    turn = Rotation.from_quat(random.standard_normal(4)).as_matrix()
    before, after = frame(), frame(turn, random.uniform(-1000, 1000, 3))
    assert after.periods_s == approx(before.periods_s)
    assert reactions(after) == approx(reactions(before) @ turn.T, abs=1e-6)
    assert movements(after) == approx(movements(before) @ turn.T, abs=1e-9)


def test_the_order_of_nodes_members_and_ends_changes_nothing(frame):
    before, after = frame(), frame(shuffled=True)
    assert after.periods_s == approx(before.periods_s)
    assert reactions(after) == approx(reactions(before), abs=1e-6)
    assert movements(after) == approx(movements(before), abs=1e-9)


def test_two_loads_do_equal_work_on_each_others_movements(frame, random):
    """Betti's theorem."""
    loads = dict(zip("ab", random.uniform(-50, 50, (2, NODES, 2, 3)), strict=True))
    cases = {
        name: [{"node": n, "load": one.ravel().tolist()} for n, one in enumerate(own)]
        for name, own in loads.items()
    }
    found = frame(pushes=cases)
    assert np.sum(loads["a"] * movements(found, "b")) == approx(np.sum(loads["b"] * movements(found, "a")))


def test_all_the_modes_hold_all_the_mass(frame):
    assert np.sum(frame().mass_ratios, axis=0) == approx([1, 1, 1])
