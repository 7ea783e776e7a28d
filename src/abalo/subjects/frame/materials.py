"""What a model is made of, as far as its moduli tell. A code's factors and its rule on cracking depend on it."""

from collections import Counter
from dataclasses import dataclass

from abalo.subjects.frame import schema
from abalo.subjects.frame.entries import Entries

# A concrete's modulus may be given already halved for cracking.
_MODULI_GPA = {"concrete": (10, 55), "steel": (180, 220)}
_LEAST_GROSS_CONCRETE_GPA = 20
# The material of a model is that of at least this share of its members.
_MOST_MEMBERS = 0.5
_Part = schema.CrossSection | schema.Wall | schema.Shell


@dataclass(frozen=True)
class Materials:
    """What a model is made of. `main` is ``concrete``, ``steel`` or None.

    `uncracked` names the concrete sections and walls that are given by their sides, with no word of cracking.
    """

    main: str | None = None
    uncracked: tuple[str, ...] = ()


def _material(modulus_gpa: float) -> str | None:
    for name, (least_gpa, most_gpa) in _MODULI_GPA.items():
        if least_gpa <= modulus_gpa <= most_gpa:
            return name
    return None


def materials_of(entries: Entries, model: schema.ModelFile) -> Materials:
    """Return the material of most of a model's members, walls and shells, and the concrete parts that are uncracked."""
    usual_pa = (model.material.E if model.material else None) or 0
    sections = {_key(name): (name, section) for name, section, _ in entries.sections}
    used: list[tuple[str, _Part]] = [(wall.id, wall) for wall, _ in entries.walls]
    # A mesh has many shells for one wall or slab, so those that are alike count once.
    alike: dict[tuple[object, ...], schema.Shell] = {}
    for shell, _ in entries.shells:
        alike.setdefault((shell.E, shell.thickness, shell.pier, _is_gross(shell)), shell)
    used += [(shell.id, shell) for shell in alike.values()]
    for member, _ in entries.members:
        if member.type != "rigid" and _key(member.section or "") in sections:
            used.append(sections[_key(member.section or "")])
    counts: Counter[str | None] = Counter()
    uncracked: dict[str, None] = {}
    for name, part in used:
        modulus_gpa = (part.E or usual_pa) / 1e9
        material = _material(modulus_gpa)
        counts[material] += 1
        if material == "concrete" and modulus_gpa >= _LEAST_GROSS_CONCRETE_GPA and _is_gross(part):
            uncracked[name] = None
    main = next((name for name, count in counts.items() if count > _MOST_MEMBERS * len(used)), None)
    return Materials(main, tuple(uncracked))


def _key(section: str) -> str:
    return " ".join(section.casefold().split())


def _is_gross(part: _Part) -> bool:
    """Return whether nothing allows for cracking. Stated moments of inertia, or modifiers, may do so already."""
    if "cracking" in part.model_fields_set:
        return False
    if isinstance(part, schema.Shell):
        return part.factors is None
    return isinstance(part, schema.Wall) or not (part.Iy or part.Iz or part.modifiers or part.A)
