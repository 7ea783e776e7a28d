"""Another program's model as a frame of ours."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import shorten
from abalo.structures.drawn.meshing import mesh
from abalo.structures.drawn.objects import AreaFactors, AreaKind, DrawnModel, LineFactors, LineKind
from abalo.subjects.frame.assembly import Places
from abalo.subjects.frame.files import Foreign, Model
from abalo.subjects.frame.materials import Materials
from abalo.subjects.imported.catalogue import lacking_sections, supply_sections
from abalo.subjects.imported.files import ImportedFile
from abalo.subjects.imported.reading import Imported

_MOST_NAMED = 20
# A concrete with a lower modulus may have been given it for cracking.
_LEAST_GROSS_CONCRETE_KPA = 20e6


@dataclass(frozen=True)
class Cracking:
    """The share of the stiffness that cracking leaves to the concrete parts which the model gives no factor."""

    beams: float | None = None
    columns: float | None = None


def foreign_model(
    file: ImportedFile, notes: Notes, *, sections: Path | None = None, cracking: Cracking | None = None
) -> Model:
    """Return the frame of another program's model. What it leaves out that matters is a doubt.

    Args:
        file: The model as it was read. Its sections and factors are changed in place.
        notes: Takes the doubts.
        sections: A table of the sections that the model has only by name.
        cracking: What the user states of the concrete that the model leaves gross.
    """
    where = Where(str(file.path))
    drawn = file.imported.model
    inputs = [file.path.absolute()]
    if sections is not None:
        supply_sections(drawn, sections, notes)
        inputs.append(sections.absolute())
    lacking = lacking_sections(drawn)
    if lacking:
        names = [shorten(name) for name in lacking[:_MOST_NAMED]]
        raise InputError("catalogue-sections", where, count=len(lacking), names=names)
    note_left_out(file.imported, where, notes)
    uncracked = _crack(drawn, cracking or Cracking())

    places = Places(where, file.imported.places, file.imported.places)
    with places.naming():
        meshed = mesh(drawn, notes)
    return Model(
        frame=meshed.frame,
        places=places,
        inputs=tuple(inputs),
        materials=Materials(_main_material(drawn), uncracked),
        foreign=Foreign(file, meshed),
    )


def note_left_out(imported: Imported, where: Where, notes: Notes) -> None:
    """Doubt each thing that was left out and could change a period or a force."""
    for omission, count in imported.left_out.items():
        if omission.matters:
            notes.doubt("left-out", where, what=omission.words, count=count)


def _main_material(drawn: DrawnModel) -> str | None:
    """Return the kind of material of most of the columns, braces and walls, or None if none has most."""
    kinds: Counter[str | None] = Counter()
    for line in drawn.lines.values():
        if line.section is not None and line.kind != LineKind.BEAM:
            kinds[drawn.line_sections[line.section].material.kind] += 1
    for area in drawn.areas.values():
        if area.section is not None and area.kind == AreaKind.WALL:
            kinds[drawn.area_sections[area.section].material.kind] += 1
    return next((kind for kind, count in kinds.items() if count > kinds.total() / 2), None)


def _crack(drawn: DrawnModel, cracking: Cracking) -> tuple[str, ...]:
    """Apply the stated cracking to the gross concrete members and walls. Return the sections that stay gross."""
    uncracked: dict[str, None] = {}
    for line in drawn.lines.values():
        if line.section is None or line.kind == LineKind.BRACE:
            continue
        section = drawn.line_sections[line.section]
        is_concrete = (
            section.material.kind == "concrete" and section.material.e_kpa >= _LEAST_GROSS_CONCRETE_KPA
        )
        if not is_concrete or _bends_otherwise(section.factors) or _bends_otherwise(line.factors):
            continue
        share = cracking.beams if line.kind == LineKind.BEAM else cracking.columns
        if share is None:
            uncracked[line.section] = None
        else:
            line.factors = _cracked_line(line.factors, share)
    for area in drawn.areas.values():
        if area.section is None or area.kind != AreaKind.WALL:
            continue
        wall = drawn.area_sections[area.section]
        is_concrete = wall.material.kind == "concrete" and wall.material.e_kpa >= _LEAST_GROSS_CONCRETE_KPA
        if not is_concrete or _strains_otherwise(wall.factors) or _strains_otherwise(area.factors):
            continue
        if cracking.columns is None:
            uncracked[area.section] = None
        else:
            area.factors = _cracked_wall(area.factors, cracking.columns)
    return tuple(uncracked)


def _bends_otherwise(factors: LineFactors) -> bool:
    return factors.iy != 1 or factors.iz != 1


def _strains_otherwise(factors: AreaFactors) -> bool:
    return factors.f11 != 1 or factors.f22 != 1 or factors.f12 != 1


def _cracked_line(factors: LineFactors, share: float) -> LineFactors:
    """Return a line's factors with all but its axial stiffness cracked, as in a model of ours."""
    return factors._replace(
        shear_y=share * factors.shear_y,
        shear_z=share * factors.shear_z,
        j=share * factors.j,
        iy=share,
        iz=share,
    )


def _cracked_wall(factors: AreaFactors, share: float) -> AreaFactors:
    """Return a wall's factors with all its stiffness cracked, since its bending in its plane is axial strain."""
    return factors._replace(
        f11=share,
        f22=share,
        f12=share,
        m11=share * factors.m11,
        m22=share * factors.m22,
        m12=share * factors.m12,
    )
