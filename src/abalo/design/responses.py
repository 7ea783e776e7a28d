"""A frame's results under one loading, by the user's own names. Lists of three run x, y, z."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np

from abalo.core.arrays import Array
from abalo.core.records import Record, internal

if TYPE_CHECKING:
    from abalo.structures.frame.effects import Effects

Item = TypeVar("Item")
MOST_LISTED = 500
"""A frame with more members and shells than this lists only the nodes and members that the user names."""


@dataclass(frozen=True, eq=False)
class Force:
    force_kn: Array
    moment_knm: Array


@dataclass(frozen=True, eq=False)
class Movement:
    translation_m: Array
    rotation_rad: Array


@dataclass(frozen=True, eq=False)
class EndForces:
    """What the nodes apply to a member's ends, in its local axes."""

    i: Force
    j: Force


@dataclass(frozen=True, eq=False)
class PierForces:
    """What the part over each cut of a pier's storey applies to the part under it, in the pier's axes."""

    foot: Force
    top: Force


class Named(Mapping[str, Item], Generic[Item]):
    """Rows of a table, each made into a record when it is asked for."""

    def __init__(self, rows: Mapping[str, int], values: Array, make: Callable[[Array], Item]) -> None:
        """`rows` gives each name's row of `values`, and `make` turns a row into its record."""
        self._rows = rows
        self._values = values
        self._make = make

    def __getitem__(self, name: str) -> Item:
        return self._make(self._values[self._rows[str(name)]])

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<{len(self)} by name>"


def _force(row: Array) -> Force:
    return Force(force_kn=row[:3], moment_knm=row[3:])


def _movement(row: Array) -> Movement:
    return Movement(translation_m=row[:3], rotation_rad=row[3:])


def _end_forces(row: Array) -> EndForces:
    return EndForces(i=_force(row[:6]), j=_force(row[6:]))


def _pier_forces(row: Array) -> PierForces:
    return PierForces(foot=_force(row[:6]), top=_force(row[6:]))


@dataclass(frozen=True, eq=False)
class Response(Record):
    """Reactions are what the ground applies, and the base's are their resultant about the origin.

    `drifts_m` are along x and y, by master. Of a large model `displacements` and `members` list only those
    that the user named; `parts` has every row, by kind.
    """

    base_force_kn: Array
    base_moment_knm: Array
    reactions: Mapping[str, Force]
    piles: Mapping[str, Force]
    piers: Mapping[str, PierForces]
    drifts_m: Mapping[str, Array]
    displacements: Mapping[str, Movement]
    members: Mapping[str, EndForces]
    parts: Mapping[str, Array] = internal()


@dataclass(frozen=True)
class Envelope:
    """The values of one bound do not happen at the same time."""

    max: Response
    min: Response


class Naming:
    """Turns the vector of all a frame's results into a `Response`."""

    def __init__(
        self, effects: "Effects", nodes: Set[str] = frozenset(), members: Set[str] = frozenset()
    ) -> None:
        """`nodes` and `members` are the names of those that are listed even in a large frame."""
        self._effects = effects
        self._chosen = {"displacements": nodes, "members": members}

    @cached_property
    def rows(self) -> dict[str, dict[str, int]]:
        """Return the row of each name that is listed, by kind of result."""
        frame = self._effects.system.frame
        is_large = len(frame.members) + len(frame.shells) > MOST_LISTED
        rows = {}
        for kind, names in (frame.names | {"piers": self._effects.piers.names}).items():
            if is_large and kind in self._chosen:
                rows[kind] = {name: row for row, name in enumerate(names) if name in self._chosen[kind]}
            else:
                rows[kind] = {name: row for row, name in enumerate(names)}
        return rows

    def response(self, values: Array) -> Response:
        """Return one vector of results by name. It is not copied, and becomes read-only."""
        values.setflags(write=False)
        parts = {kind: self._effects.part(values, kind) for kind in self._effects.rows}

        def named(kind: str, make: Callable[[Array], Item]) -> Named[Item]:
            return Named(self.rows[kind], parts[kind], make)

        return Response(
            base_force_kn=parts["base"][0, :3],
            base_moment_knm=parts["base"][0, 3:],
            reactions=named("reactions", _force),
            piles=named("piles", _force),
            piers=named("piers", _pier_forces),
            drifts_m=named("drifts", np.asarray),
            displacements=named("displacements", _movement),
            members=named("members", _end_forces),
            parts=parts,
        )

    def envelope(self, bounds: Sequence[Array]) -> Envelope:
        """Return an envelope from its two `bounds`: the vectors of the greatest and of the least results."""
        greatest, least = bounds
        return Envelope(max=self.response(greatest), min=self.response(least))
