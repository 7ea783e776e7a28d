"""Shells against patch tests and closed forms. Those of plates are from Timoshenko and Woinowsky-Krieger (1959)."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from abalo.core.notes import InputError, Notes
from abalo.structures.frame.builder import Builder, Loads, Member
from abalo.structures.frame.doubts import doubt_system
from abalo.structures.frame.effects import Effects
from abalo.structures.frame.eigen import lowest_modes
from abalo.structures.frame.freedoms import rigid_motion
from abalo.structures.frame.groups import assemble, nodal_forces
from abalo.structures.frame.sections import rectangle
from abalo.structures.frame.shell_model import Shell
from abalo.structures.frame.shells import ShellElements
from abalo.structures.frame.system import System

E_KPA = 30e6
POISSON = 0.2
G_KPA = E_KPA / 2.4
T_M = 0.2
D_KNM = E_KPA * T_M**3 / (12 * (1 - POISSON**2))
SHELL = Shell((), E_KPA, POISSON, T_M, T_M)
MEMBRANE = SHELL._replace(bending_thickness_m=0)
PLATE = SHELL._replace(thickness_m=0)
WALL = SHELL._replace(is_wall=True, pier="P")
FIXED = [1] * 6
PINNED = [1, 1, 1, 0, 0, 0]
ASKEW = Rotation.from_rotvec([0.4, -0.9, 0.7]).as_matrix()
SHAPES = ["quadrilaterals", "triangles"]


class Mesh(Builder):
    """A builder whose nodes are made from their places, and which has one load case."""

    def __init__(self):
        super().__init__()
        self.cases["p"] = Loads("other", 0)

    def at(self, xyz_m):
        name = str((np.round(xyz_m, 9) + 0.0).tolist())
        return self.nodes[name] if name in self.nodes else self.add_node(name, list(xyz_m))

    def cover(self, corners, shell, shape):
        pieces = [corners] if shape == "quadrilaterals" else [corners[:3], [corners[0], *corners[2:]]]
        for piece in pieces:
            self.add_shell(str(len(self.shells)), shell._replace(corners=piece))

    def sheet(self, place, across, up, shell=SHELL, shape="quadrilaterals"):
        """Mesh the surface `place(u, v)`, with both from 0 to 1, and return its nodes by row and column."""
        nodes = np.array(
            [[self.at(place(i / across, j / up)) for i in range(across + 1)] for j in range(up + 1)]
        )
        for j, i in np.ndindex(up, across):
            self.cover([nodes[j, i], nodes[j, i + 1], nodes[j + 1, i + 1], nodes[j + 1, i]], shell, shape)
        return nodes

    def hold(self, nodes, freedoms=FIXED):
        self.fixed += [(node, freedoms) for node in np.ravel(nodes)]

    def load_edge(self, nodes, load):
        """Spread a load evenly along a row of nodes."""
        shares = np.convolve(np.ones(len(nodes) - 1), [0.5, 0.5]) / (len(nodes) - 1)
        load = np.pad(np.array(load, float), (0, 6 - len(load)))
        self.cases["p"].on_nodes += [(node, share * load) for node, share in zip(nodes, shares, strict=True)]

    def areas_m2(self):
        frame = self.build()
        return np.bincount(frame.shells.corners.ravel(), frame.shells.corner_areas_m2(frame.xyz_m).ravel())

    def solved(self, kind="displacements"):
        frame = self.build()
        effects = Effects(System(frame))
        return effects.part(effects.of_case(frame.cases["p"]), kind)


def upright(length_m, height_m):
    return lambda u, v: (length_m * u, 0, height_m * v)


def level(side_m, turn=None):
    return lambda u, v: (np.eye(3) if turn is None else turn) @ (side_m * u, side_m * v, 0)


def rim(nodes):
    return np.setdiff1d(nodes, nodes[1:-1, 1:-1])


def stiffness_of(frame):
    return assemble([ShellElements(frame)], frame.fixed.size).toarray()


# The elements


def patch(shape):
    """Return the distorted patch of MacNeal and Harder (1985), ten times as large. Its last four nodes are inside."""
    mesh = Mesh()
    for x, y in [(0, 0), (2.4, 0), (2.4, 1.2), (0, 1.2), (0.4, 0.2), (1.8, 0.3), (1.6, 0.8), (0.8, 0.8)]:
        mesh.at((x, y, 0))
    shell = SHELL._replace(factors=(0.7, 0.35, 0.5, 0.25, 0.6, 0.4), axis=(2, 1, 0))
    for number, corners in enumerate([[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7], [4, 5, 6, 7]]):
        mesh.cover(corners, shell, SHAPES[number % 2] if shape == "mixed" else shape)
    return mesh.build()


@pytest.mark.parametrize("shape", [*SHAPES, "mixed"])
@pytest.mark.parametrize("part", ["membrane", "bending"])
def test_a_distorted_patch_takes_a_constant_strain_exactly(shape, part):
    frame = patch(shape)
    x, y, _ = frame.xyz_m.T
    exact = np.zeros((8, 6))
    if part == "membrane":
        exact[:, [0, 1, 5]] = np.column_stack([x + 3 * y, -2 * x + 0.5 * y, np.full(8, -2.5)])
    else:
        exact[:, 2:5] = np.column_stack([x**2 + x * y - 2 * y**2, x - 4 * y, -2 * x - y])
    stiffness = stiffness_of(frame)
    inside = np.linalg.solve(stiffness[24:, 24:], -stiffness[24:, :24] @ exact[:4].ravel())
    assert inside == pytest.approx(exact[4:].ravel(), abs=1e-9)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("factor", range(6))
def test_each_factor_scales_its_own_stiffness_along_the_axes_of_the_shell(shape, factor):
    mesh = Mesh()
    factors = np.where(np.arange(6) == factor, 0.3, 1)
    mesh.sheet(level(1), 1, 1, SHELL._replace(factors=factors, axis=(0, 1, 0)), shape)
    frame = mesh.build()
    # Axis 1 is along y, and axis 2 along −x.
    x, y, _ = frame.xyz_m.T
    zero = np.zeros(4)
    fields = [
        [zero, y, zero, zero, zero, zero],
        [x, zero, zero, zero, zero, zero],
        [y / 2, x / 2, zero, zero, zero, zero],
        [zero, zero, y**2 / 2, y, zero, zero],
        [zero, zero, x**2 / 2, zero, -x, zero],
        [zero, zero, x * y / 2, x / 2, -y / 2, zero],
    ]
    stretching = E_KPA * T_M / (1 - POISSON**2)
    rigidities = np.array([stretching, stretching, G_KPA * T_M, D_KNM, D_KNM, G_KPA * T_M**3 / 12])
    moved = np.transpose(fields, (0, 2, 1)).reshape(6, -1)
    assert np.diag(moved @ stiffness_of(frame) @ moved.T) == pytest.approx(factors * rigidities)


@pytest.mark.parametrize("turn", [np.eye(3), ASKEW, ASKEW @ ASKEW])
@pytest.mark.parametrize(
    "corners_m",
    [
        [(0, 0, 0), (4, 0, 0), (4, 1, 0), (0, 1, 0)],
        [(0, 0, 0), (2, 0.2, 0), (1.7, 1.5, 0), (0.3, 1, 0)],
        [(0, 0, 0), (2, 0.2, 0.1), (1.7, 1.5, 0), (0.3, 1, 0.1)],
        [(0, 0, 0), (2, 0.2, 0), (0.6, 1.5, 0)],
    ],
    ids=["rectangle", "distorted", "warped", "triangle"],
)
def test_a_shell_has_exactly_six_rigid_motions(corners_m, turn):
    mesh = Mesh()
    shell = SHELL._replace(
        corners=[mesh.at(turn @ xyz) for xyz in corners_m], factors=(1, 0.01, 1, 0.1, 1, 0.01)
    )
    mesh.add_shell("s", shell)
    frame = mesh.build()
    stiffness = stiffness_of(frame)
    largest = np.abs(stiffness).max()
    assert np.abs(stiffness - stiffness.T).max() < 1e-13 * largest
    assert np.abs(stiffness @ rigid_motion(frame.xyz_m).reshape(-1, 6)).max() < 1e-13 * largest
    assert np.linalg.eigvalsh(stiffness)[6] > 1e-7 * largest


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("aspect", [0.25, 1, 4])
def test_a_rectangle_has_the_exact_energy_of_pure_bending(shape, aspect):
    mesh = Mesh()
    mesh.sheet(lambda u, v: (aspect * (u - 0.5), v - 0.5, 0), 1, 1, shape=shape)
    frame = mesh.build()
    x, y, _ = frame.xyz_m.T
    moved = np.zeros((4, 6))
    moved[:, [0, 1, 5]] = np.column_stack([-x * y, (x**2 + POISSON * y**2) / 2, x])
    assert moved.ravel() @ stiffness_of(frame) @ moved.ravel() == pytest.approx(E_KPA * T_M / 12 * aspect)


# Closed forms


@pytest.mark.parametrize(
    ("height_m", "across", "up", "shape", "base"),
    [
        (6, 6, 12, "quadrilaterals", FIXED),
        (6, 6, 12, "quadrilaterals", [1, 1, 1, 1, 0, 0]),
        (15, 1, 10, "quadrilaterals", FIXED),
        (15, 2, 10, "quadrilaterals", [1, 1, 1, 1, 0, 0]),
        (60, 1, 5, "quadrilaterals", FIXED),
        (30, 2, 5, "quadrilaterals", FIXED),
        (6, 6, 12, "triangles", FIXED),
        (30, 2, 20, "triangles", FIXED),
        (48, 2, 8, "triangles", FIXED),
    ],
)
def test_a_cantilever_wall_bends_and_shears_as_a_timoshenko_beam(height_m, across, up, shape, base):
    mesh = Mesh()
    nodes = mesh.sheet(upright(3, height_m), across, up, shape=shape)
    mesh.hold(nodes[0], base)
    mesh.load_edge(nodes[-1], [100])
    exact_m = 100 * height_m**3 / (3 * E_KPA * T_M * 27 / 12) + 100 * height_m / (G_KPA * 5 / 6 * T_M * 3)
    assert mesh.solved()[nodes[-1], 0].mean() == pytest.approx(exact_m, rel=0.02)


@pytest.mark.parametrize("across", [1, 2])
def test_a_deep_wall_of_one_or_two_shells_across_shears_over_its_whole_area(across):
    """So few cannot show the parabola of shear stress, from which a beam's factor of 5/6 comes."""
    mesh = Mesh()
    nodes = mesh.sheet(upright(3, 6), across, 6)
    mesh.hold(nodes[0])
    mesh.load_edge(nodes[-1], [100])
    exact_m = 100 * 6**3 / (3 * E_KPA * T_M * 27 / 12) + 100 * 6 / (G_KPA * T_M * 3)
    assert mesh.solved()[nodes[-1], 0].mean() == pytest.approx(exact_m, rel=0.02)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("edges", "coefficient"), [(PINNED, 0.004062), (FIXED, 0.001265)])
def test_a_square_plate_sags_under_an_even_load(shape, edges, coefficient):
    mesh = Mesh()
    nodes = mesh.sheet(level(6), 16, 16, shape=shape)
    mesh.hold(rim(nodes), edges)
    mesh.cases["p"].on_nodes += [(node, [0, 0, area, 0, 0, 0]) for node, area in enumerate(mesh.areas_m2())]
    assert mesh.solved()[nodes[8, 8], 2] == pytest.approx(coefficient * 6**4 / D_KNM, rel=0.02)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("turn", [None, ASKEW])
def test_a_simply_supported_plate_has_its_frequencies(shape, turn):
    mesh = Mesh()
    mesh.hold(rim(mesh.sheet(level(6, turn), 16, 16, shape=shape)), PINNED)
    mesh.masses += [(node, [0.5 * area] * 3 + [0] * 3) for node, area in enumerate(mesh.areas_m2())]
    exact = np.array([2, 5, 5]) * np.pi**2 / 36 * np.sqrt(D_KNM / 0.5)
    assert lowest_modes(System(mesh.build()), 3)[0].omega == pytest.approx(exact, rel=0.02)


def test_a_closed_tube_twists_as_bredt_says():
    mesh = Mesh()
    plan_m = np.array([(-2, -2), (2, -2), (2, 2), (-2, 2)])
    for start, end in zip(plan_m, np.roll(plan_m, -1, axis=0), strict=True):
        nodes = mesh.sheet(lambda u, v, a=start, b=end: (*(a + u * (b - a)), 24 * v), 2, 12, WALL)
        mesh.hold(nodes[0])
        mesh.load_edge(nodes[-1], [*(1000 / (2 * 16) * (end - start)), 0])
    sideways_m = mesh.solved()[mesh.at((0, -2, 24)), 0]
    assert sideways_m / 2 == pytest.approx(1000 * 24 / (G_KPA * 4**3 * T_M), rel=0.02)
    assert mesh.solved("piers") == pytest.approx(np.array([[0, 0, 0, 0, 0, 1000] * 2]), abs=1e-6)


@pytest.mark.parametrize(("load", "exact"), [((0, 0, 1), 0.005424), ((0, 1, 0), 0.001754)])
def test_warped_shells_do_not_lock_in_the_twisted_beam_of_macneal_and_harder(load, exact):
    def place(u, v):
        return (12 * v, 1.1 * (u - 0.5) * np.cos(v * np.pi / 2), 1.1 * (u - 0.5) * np.sin(v * np.pi / 2))

    mesh = Mesh()
    nodes = mesh.sheet(place, 2, 12, Shell((), 29e6, 0.22, 0.32, 0.32))
    mesh.hold(nodes[0])
    mesh.load_edge(nodes[-1], load)
    assert mesh.solved()[nodes[-1, 1], :3] @ load == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_beam_passes_its_moment_into_the_edge_of_a_wall(shape):
    mesh = Mesh()
    nodes = mesh.sheet(upright(3, 18), 2, 12, WALL, shape)
    mesh.hold(nodes[0])
    tip = mesh.at((8, 0, 15))
    beam = rectangle(0.2, 0.4)
    mesh.add_member("beam", Member(nodes[10, 2], tip, beam.rigidities(E_KPA, G_KPA)))
    mesh.cases["p"].on_nodes.append((tip, [0, 0, 0, 0, 100, 0]))
    moved = mesh.solved()
    wall_ei = E_KPA * T_M * 27 / 12
    assert moved[nodes[6, 1], 0] == pytest.approx(100 * 9**2 / (2 * wall_ei), rel=0.02)
    # The joint gives a little, as a real wall does, but it is far from a hinge.
    clamped_rad = 100 * 15 / wall_ei + 100 * 5 / (E_KPA * beam.iy)
    assert 1 < moved[tip, 4] / clamped_rad < 1.05


@pytest.mark.parametrize("shape", SHAPES)
def test_p_delta_softens_a_wall_across_its_plane_as_a_beam_column(shape):
    mesh = Mesh()
    nodes = mesh.sheet(upright(1, 6), 2, 12, SHELL._replace(poisson=0), shape)
    mesh.hold(nodes[0])
    mesh.load_edge(nodes[-1], [0, 0, -600])
    mesh.cases["weight"] = mesh.cases["p"]
    mesh.p_delta = {"weight": 1.0}
    mesh.cases["p"] = Loads("other", 0)
    mesh.load_edge(nodes[-1], [0, 1, 0])
    k = np.sqrt(600 / (E_KPA * T_M**3 / 12))
    assert mesh.solved()[nodes[-1, 1], 1] == pytest.approx((np.tan(6 * k) / k - 6) / 600, rel=0.02)


# What a membrane or a plate does not hold


def box(shell, angle_deg, decimals=9):
    """Return four walls 8 m long and 24 m high, with rigid floors every 4 m and 0.5 t on each m²."""
    turn = Rotation.from_euler("z", angle_deg, degrees=True).as_matrix()
    mesh = Mesh()
    plan_m = np.array([(0, 0), (8, 0), (8, 8), (0, 8)])
    for start, end in zip(plan_m, np.roll(plan_m, -1, axis=0), strict=True):
        nodes = mesh.sheet(
            lambda u, v, a=start, b=end: np.round(turn @ (*(a + u * (b - a)), 24 * v), decimals), 4, 12, shell
        )
        mesh.hold(nodes[0])
    z_m = np.array(mesh.xyz_m)[:, 2]
    for level_m in range(4, 25, 4):
        floor = np.flatnonzero(z_m == level_m).tolist()
        mesh.add_diaphragm(floor[0], floor)
    mesh.masses += [(node, [0.5 * area] * 3 + [0] * 3) for node, area in enumerate(mesh.areas_m2())]
    return System(mesh.build())


@pytest.mark.parametrize(("angle_deg", "decimals"), [(0, 9), (33, 9), (33, 2)])
def test_walls_of_membranes_keep_their_mass_and_have_no_modes_of_their_own(angle_deg, decimals):
    system = box(MEMBRANE, angle_deg, decimals)
    of_full_shells = lowest_modes(box(SHELL, 0), 3)[0]
    periods_s = lowest_modes(system, 3)[0].periods_s
    assert periods_s[:2] == pytest.approx(of_full_shells.periods_s[:2], rel=0.02)
    # Some of the mass goes to the corners, which lengthens the period of twisting a little.
    assert 1 < periods_s[2] / of_full_shells.periods_s[2] < 1.03
    assert system.node_masses.reshape(-1, 6).sum(axis=0)[:3] == pytest.approx([384] * 3, rel=1e-3)
    notes = Notes()
    doubt_system(system, notes)
    assert [note.code for note in notes] == ["mass-carried"]


@pytest.mark.parametrize("turn", [np.eye(3), ASKEW])
@pytest.mark.parametrize(("shell", "direction"), [(MEMBRANE, 2), (PLATE, 0)])
def test_a_load_on_what_is_not_held_reaches_the_supports(shell, direction, turn):
    mesh = Mesh()
    nodes = mesh.sheet(level(6, turn), 6, 6, shell)
    mesh.hold(rim(nodes), PINNED)
    force_kn = 10 * turn[:, direction]
    mesh.cases["p"].on_nodes.append((nodes[2, 1], [*force_kn, 0, 0, 0]))
    moment_knm = np.cross(mesh.xyz_m[nodes[2, 1]], force_kn)
    assert -mesh.solved("base")[0] == pytest.approx([*force_kn, *moment_knm], abs=1e-8)
    assert np.abs(mesh.solved()).max() < 1e-12


@pytest.mark.parametrize("turn", [np.eye(3), ASKEW])
def test_a_membrane_that_hangs_from_one_edge_carries_load_only_in_its_plane(turn):
    def cantilever(shell, direction):
        mesh = Mesh()
        nodes = mesh.sheet(level(3, turn), 3, 3, shell)
        mesh.hold(nodes[0])
        mesh.load_edge(nodes[-1], turn[:, direction])
        return mesh.solved()[:, :3]

    assert cantilever(MEMBRANE, 0) == pytest.approx(cantilever(SHELL, 0), abs=1e-14)
    with pytest.raises(InputError) as refusal:
        cantilever(MEMBRANE, 2)
    assert refusal.value.code == "shell-flaps"


@pytest.mark.parametrize("shell", [SHELL, MEMBRANE, PLATE])
def test_a_sheet_that_can_slide_is_a_mechanism(shell):
    mesh = Mesh()
    mesh.hold(rim(mesh.sheet(level(3), 3, 3, shell)), [1, 0, 1, 0, 0, 0])
    with pytest.raises(InputError) as refusal:
        System(mesh.build())
    assert (refusal.value.code, refusal.value.params["direction"]) == ("mechanism", "y")


def test_a_membrane_passes_on_the_mass_of_a_node_that_is_tied_to_its_side():
    mesh = Mesh()
    nodes = mesh.sheet(level(4), 4, 4, MEMBRANE)
    mesh.hold(rim(nodes), PINNED)
    hanging = mesh.at((1.5, 2, 0))
    mesh.add_tie(hanging, nodes[2, 1:3].tolist(), [0.5, 0.5], range(6))
    mesh.masses.append((hanging, [0, 0, 3, 0, 0, 0]))
    system = System(mesh.build())
    assert not system.mass.any()
    assert system.node_masses.reshape(-1, 6)[:, 2] @ system.frame.xyz_m == pytest.approx([4.5, 6, 0])


# Piers


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("angle_deg", [0, 30, 90])
def test_the_forces_in_a_pier_are_those_of_statics(shape, angle_deg):
    """An L of walls and a column. The middle floor cuts through a row of shells."""
    turn = Rotation.from_euler("z", angle_deg, degrees=True).as_matrix()
    mesh = Mesh()
    mesh.storeys = {"first": 3.0, "second": 6.0}
    web = mesh.sheet(lambda u, v: turn @ (4 * u, 0, 6 * v), 2, 3, WALL, shape)
    flange = mesh.sheet(lambda u, v: turn @ (0, 2 * u, 6 * v), 1, 3, WALL, shape)
    foot = mesh.at(turn @ (6, 0, 0))
    head = mesh.at(turn @ (6, 0, 6))
    rigidities = rectangle(0.5, 0.8).rigidities(E_KPA, G_KPA)
    mesh.add_member("column", Member(head, foot, rigidities, pier="P"))
    mesh.add_member("beam", Member(web[-1, -1], head, rigidities))
    mesh.hold([*web[0], *flange[0], foot])
    force_kn = np.array([50, 20, -300])
    mesh.cases["p"].on_nodes.append((head, [*(turn @ force_kn), 0, 0, 0]))

    areas_m2 = np.array([0.8, 0.4, 0.4])
    centroid_m = areas_m2 @ [(2, 0), (0, 1), (6, 0)] / areas_m2.sum()
    exact = []
    for level_m in (0, 3, 3, 6):
        exact += [*force_kn, *np.cross(np.subtract((6, 0, 6), (*centroid_m, level_m)), force_kn)]
    assert mesh.solved("piers").ravel() == pytest.approx(exact, abs=1e-6)
    piers = Effects(System(mesh.build())).piers
    assert piers.names == ("P/first", "P/second")
    assert piers.angles_deg == pytest.approx([angle_deg] * 2)


def test_the_forces_at_the_corners_of_the_shells_balance_the_loads():
    mesh = Mesh()
    nodes = mesh.sheet(upright(3, 3), 2, 2, shape="triangles")
    mesh.hold(nodes[0])
    mesh.load_edge(nodes[-1], [10, 2, -5])
    frame = mesh.build()
    at_nodes = np.zeros(frame.fixed.shape)
    np.add.at(at_nodes, frame.shells.corners, nodal_forces(ShellElements(frame), mesh.solved().ravel()))
    assert at_nodes[3:] == pytest.approx(frame.cases["p"].nodal[3:], abs=1e-8)


def test_the_fingerprint_tells_shells_and_piers_apart():
    from abalo.structures.frame.digest import frame_digest

    frame = patch("mixed")
    thicker = replace(frame, shells=replace(frame.shells, bending_thickness_m=2 * frame.shells.thickness_m))
    labelled = replace(frame, shells=replace(frame.shells, pier=np.full(len(frame.shells), "P")))
    assert len({frame_digest(each) for each in (frame, patch("mixed"), thicker, labelled)}) == 3
