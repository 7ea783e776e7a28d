"""What a model lists, each entry with its place in the user's files."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from abalo.core.notes import Where
from abalo.core.text import shorten
from abalo.subjects.frame import schema

Entry = TypeVar("Entry")


@dataclass
class Entries:
    """The entries of a model's file and of its tables. A section comes after its name, and a load after its case's."""

    sections: list[tuple[str, schema.CrossSection, Where]] = field(default_factory=list)
    nodes: list[tuple[schema.Node, Where]] = field(default_factory=list)
    members: list[tuple[schema.Member, Where]] = field(default_factory=list)
    walls: list[tuple[schema.Wall, Where]] = field(default_factory=list)
    shells: list[tuple[schema.Shell, Where]] = field(default_factory=list)
    supports: list[tuple[schema.Support, Where]] = field(default_factory=list)
    springs: list[tuple[schema.Spring, Where]] = field(default_factory=list)
    piles: list[tuple[schema.Pile, Where]] = field(default_factory=list)
    masses: list[tuple[schema.Mass, Where]] = field(default_factory=list)
    diaphragms: list[tuple[schema.Diaphragm, Where]] = field(default_factory=list)
    cases: dict[str, schema.Case] = field(default_factory=dict)
    loads: list[tuple[str, schema.Load, Where]] = field(default_factory=list)

    @classmethod
    def of(cls, model: schema.ModelFile, file: str) -> "Entries":
        """Return the entries that a model's own `file` lists, without those of its tables."""
        entries = cls(
            nodes=_placed(model.nodes, file, "nodes"),
            members=_placed(model.members, file, "members"),
            walls=_placed(model.walls, file, "walls"),
            shells=_placed(model.shells, file, "shells"),
            supports=_placed(model.supports, file, "supports"),
            springs=_placed(model.springs, file, "springs"),
            piles=_placed(model.piles, file, "piles"),
            masses=_placed(model.masses, file, "masses"),
            diaphragms=_placed(model.diaphragms, file, "diaphragms"),
            cases=dict(model.static_cases),
        )
        for name, section in model.sections.items():
            entries.sections.append((name, section, Where(file, f"sections.{shorten(name)}")))
        for name, case in model.static_cases.items():
            for load, where in _placed(case.loads, file, f"static_cases.{shorten(name)}.loads"):
                entries.loads.append((name, load, where))
        return entries


def _placed(listed: Sequence[Entry], file: str, key: str) -> list[tuple[Entry, Where]]:
    """Return each entry of a list with its place, counted from 1."""
    return [(entry, Where(file, f"{key}[{number}]")) for number, entry in enumerate(listed, 1)]
