"""Loads and supports along a chain of straight pieces. A position runs from 0 at its start to 1 at its end."""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import Where
from abalo.structures.drawn.objects import LineLoad, Pattern
from abalo.subjects.imported.drawing.draft import Draft
from abalo.subjects.imported.drawing.geometry import as_vector, length

# A support along a line is one at points, which are nearer to each other than a mesh's nodes.
_SUPPORT_SPACING_M = 0.5


class Piece(NamedTuple):
    """A straight piece between two joints. `axes` has the file's local axes as rows. An edge has no `line`."""

    i: str
    j: str
    axes: Array
    line: str | None = None


class Stretch(NamedTuple):
    """A load from `start` to `end`, which varies from `first` to `last`, in kN/m.

    It is in each piece's own axes if `is_local`, and on its projection across the load if `is_projected`.
    """

    start: float
    end: float
    first: Array
    last: Array
    is_local: bool
    is_projected: bool = False


class Restraint(NamedTuple):
    """The freedoms that are held, and the stiffness of a spring on each of the six."""

    fixed: Collection[int]
    springs: Array

    def in_global_axes(self, axes: Array) -> "Restraint | None":
        """Return a restraint that is given along `axes`, or None if the global freedoms cannot express it."""
        held = np.zeros(6)
        held[list(self.fixed)] = 1
        both = np.kron(np.eye(2), axes)
        diagonals = []
        for values in (held, self.springs):
            matrix = both.T @ np.diag(values) @ both
            if np.abs(matrix - np.diag(matrix.diagonal())).max() > 1e-3 * values.max():
                return None
            diagonals.append(matrix.diagonal())
        return Restraint(np.flatnonzero(diagonals[0] > 0.5).tolist(), diagonals[1])


class Path:
    """A member or an edge, as its straight pieces. `stops` has the position of each end of a piece."""

    def __init__(self, draft: Draft, pieces: Sequence[Piece]) -> None:
        self.draft = draft
        self.pieces = pieces
        lengths_m = [length(draft.xyz_m(piece.j) - draft.xyz_m(piece.i)) for piece in pieces]
        self.length_m = sum(lengths_m)
        self.stops = np.cumsum([0.0, *lengths_m]) / self.length_m

    def piece_at(self, position: float) -> tuple[Piece, float]:
        """Return the piece at a position, and how far along that piece it is, from 0 to 1."""
        index = min(int(np.searchsorted(self.stops[1:], position)), len(self.pieces) - 1)
        return self.pieces[index], float(np.interp(position, self.stops[index : index + 2], (0, 1)))

    def joint_at(self, position: float, where: Where) -> str:
        """Return the joint at a position. Its piece is joined to a new one."""
        piece, share = self.piece_at(position)
        if share < 1e-6:
            return piece.i
        if share > 1 - 1e-6:
            return piece.j
        if piece.line is not None:
            self.draft.model.lines[piece.line].is_divided = True
        xyz_m = (1 - share) * self.draft.xyz_m(piece.i) + share * self.draft.xyz_m(piece.j)
        return self.draft.joint_at(xyz_m, where)

    def add_force(self, pattern: Pattern, position: float, force_kn: Array, where: Where) -> None:
        """Add a force in global axes."""
        piece, share = self.piece_at(position)
        self.draft.count_load()
        pattern.on_lines.append(LineLoad(self._line(piece, where), as_vector(force_kn), None, share, share))

    def add_load(self, pattern: Pattern, load: Stretch, where: Where) -> None:
        """Add a load to each piece that it reaches."""
        for piece, (begins, ends) in zip(self.pieces, pairwise(self.stops.tolist()), strict=True):
            start = max(begins, load.start)
            end = min(ends, load.end)
            if end - start < 1e-9:
                continue
            values = []
            for position in (start, end):
                value = load.first + (load.last - load.first) * (position - load.start) / (
                    load.end - load.start
                )
                if load.is_local:
                    value = value @ piece.axes
                elif load.is_projected and length(value) > 0:
                    along = self.draft.direction(piece.i, piece.j, where)
                    value = value * length(np.cross(value, along)) / length(value)
                values.append(as_vector(value))
            span = ends - begins
            line = self._line(piece, where)
            self.draft.count_load()
            pattern.on_lines.append(
                LineLoad(line, values[0], values[1], (start - begins) / span, (end - begins) / span)
            )

    def add_support(self, start: float, end: float, restraint: Restraint, where: Where) -> None:
        """Support a stretch at points. The restraint is in global axes, and its springs are for each metre."""
        corners = [stop for stop in self.stops.tolist() if start < stop < end]
        for begins, ends in pairwise([start, *corners, end]):
            length_m = (ends - begins) * self.length_m
            steps = max(math.ceil(length_m / _SUPPORT_SPACING_M - 1e-6), 1)
            for step in range(steps + 1):
                share_m = length_m / steps
                if step in (0, steps):
                    share_m /= 2
                joint = self.joint_at(begins + (ends - begins) * step / steps, where)
                self.draft.support(joint, restraint.fixed, share_m * restraint.springs)

    def _line(self, piece: Piece, where: Where) -> str:
        if piece.line is None:
            return self.draft.add_load_line(piece.i, piece.j, where)
        return piece.line
