"""The supports and the rigid links of a SAF file."""

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError
from abalo.structures.drawn.objects import Constraint
from abalo.subjects.imported.drawing.draft import Draft
from abalo.subjects.imported.drawing.geometry import as_vector
from abalo.subjects.imported.drawing.paths import Path, Restraint
from abalo.subjects.imported.saf.book import (
    AREA_SPRING,
    LINE_SPRING,
    LINE_TURNING_SPRING,
    SPRING,
    TURNING_SPRING,
    Book,
    Quantity,
    Row,
    key,
)
from abalo.subjects.imported.saf.members import FREEDOMS, Members
from abalo.subjects.imported.saf.positions import is_local, position_of, share_of, stretch_of
from abalo.subjects.imported.saf.surfaces import Surfaces

_HELD = ("Rigid", "Compression only", "Tension only")
_ON_SPRINGS = ("Flexible", "Flexible compression only", "Flexible tension only", "Non linear")
_CROSS_FREEDOMS = ("u1", "u2", "u", "fi1", "fi2", "fi")


def add_supports(book: Book, draft: Draft, members: Members, surfaces: Surfaces) -> None:
    """Add the supports of points, members, edges and surfaces."""
    for row in book.rows("StructuralPointSupport"):
        axes = book.global_axes.T
        if row.text("Node"):
            row.find("Node", draft.model.joints)
            joint = row.text("Node")
        else:
            path = members.under(row)
            position = position_of(row, share_of(row, "Position x", path))
            joint = path.joint_at(position, row.place)
            if is_local(row):
                axes = path.piece_at(position)[0].axes
        restraint = _restraint(draft, row, axes, SPRING, TURNING_SPRING)
        draft.support(joint, restraint.fixed, restraint.springs)
    for row in book.rows("StructuralCurveConnection"):
        _add_line_support(book, draft, row, members.under(row))
    for row in book.rows("StructuralEdgeConnection"):
        _add_line_support(book, draft, row, surfaces.edge_under(row))
    for row in book.rows("StructuralSurfaceConnection"):
        _add_subsoil(draft, row, surfaces)


def add_links(book: Book, draft: Draft, members: Members) -> None:
    """Add the rigid links and the rigid crossings. Those that give way are left out."""
    for row in book.rows("RelConnectsRigidLink"):
        joints = tuple(dict.fromkeys(row.items("Nodes")))
        for joint in joints:
            row.find("Nodes", draft.model.joints, joint)
        if len(joints) != 2:
            raise InputError("drawn-without-length", row.where("Nodes"))
        if not row.says("Hinge position", "None") and not all(row.says(name, "Rigid") for name in FREEDOMS):
            draft.leave_out("saf-flexible-link")
        draft.model.constraints.append(Constraint(joints, tuple(range(6)), is_body=True))
    for row in book.rows("RelConnectsRigidCross"):
        for name in row.items("1D Members"):
            for piece in row.find("1D Members", members.beams, name).pieces:
                draft.model.lines[str(piece.line)].is_divided = True
                draft.model.lines[str(piece.line)].joins_crossings = True
        if not all(row.says(name, "Rigid") for name in _CROSS_FREEDOMS):
            draft.leave_out("saf-flexible-link")
    for row in book.rows("RelConnectsSurfaceEdge"):
        if not all(row.says(name, "Rigid") for name in FREEDOMS):
            draft.leave_out("edge-hinge")


def _restraint(draft: Draft, row: Row, axes: Array, sliding: Quantity, turning: Quantity) -> Restraint:
    """Return in Abalo's global axes what a row gives along `axes`. What acts one way is taken to act both ways."""
    fixed = []
    springs = np.zeros(6)
    for index, (heading, stiffness) in enumerate(FREEDOMS.items()):
        word = row.choice(heading, ("Free", *_HELD, *_ON_SPRINGS))
        if word in _HELD:
            fixed.append(index)
        elif word in _ON_SPRINGS:
            springs[index] = _stiffness(row, stiffness, sliding if index < 3 else turning)
        if word not in ("Free", "Rigid", "Flexible"):
            draft.leave_out("nonlinear-support")
    restraint = Restraint(fixed, springs).in_global_axes(axes)
    if restraint is None:
        draft.leave_out("skew-support")
        return Restraint(fixed, springs)
    return restraint


def _stiffness(row: Row, heading: str, quantity: Quantity) -> float:
    stiffness = row.number(heading, quantity, 0.0)
    if stiffness < 0:
        raise InputError("negative-spring", row.where(heading))
    return stiffness


def _add_line_support(book: Book, draft: Draft, row: Row, path: Path) -> None:
    axes = book.global_axes.T
    if is_local(row):
        axes = path.pieces[0].axes
        if len(path.pieces) > 1:
            draft.leave_out("skew-support")
    restraint = _restraint(draft, row, axes, LINE_SPRING, LINE_TURNING_SPRING)
    start, end = sorted(stretch_of(row, path))
    path.add_support(max(start, 0.0), min(end, 1.0), restraint, row.place)


def _add_subsoil(draft: Draft, row: Row, surfaces: Surfaces) -> None:
    surface = surfaces.under(row)
    springs = np.zeros(6)
    springs[:3] = [_stiffness(row, f"C1{axis}", AREA_SPRING) for axis in "xyz"]
    if key(row.text("C1z Spring")) not in ("", "flexible", "linear"):
        draft.leave_out("nonlinear-support")
    if row.number("C2x", SPRING, 0.0) or row.number("C2y", SPRING, 0.0):
        draft.leave_out("saf-subsoil-shear")
    restraint = Restraint((), springs).in_global_axes(surface.axes)
    if restraint is None:
        draft.leave_out("skew-support")
        restraint = Restraint((), springs)
    for name in surface.areas:
        area = draft.model.areas[name]
        area.springs = as_vector(restraint.springs[:3] + area.springs)
