"""Another program's model as a frame of ours."""

import math
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import shorten
from abalo.structures.drawn.meshing import mesh
from abalo.structures.drawn.objects import (
    Area,
    AreaFactors,
    AreaKind,
    AreaSection,
    DrawnModel,
    Line,
    LineFactors,
    LineKind,
    LineSection,
    Material,
)
from abalo.subjects.frame.assembly import Places
from abalo.subjects.frame.files import Foreign, Model
from abalo.subjects.frame.materials import Materials
from abalo.subjects.imported.catalogue import lacking_sections, supply_sections
from abalo.subjects.imported.files import ImportedFile
from abalo.subjects.imported.reading import Imported

_MOST_NAMED = 20
# A concrete with a lower modulus may have been given it for cracking.
_LEAST_GROSS_CONCRETE_KPA = 20e6
# A part that is made this many times stiffer stands for a rigid arm, which does not crack.
_RIGID_FACTOR = 10
_Factors = TypeVar("_Factors", LineFactors, AreaFactors)


@dataclass(frozen=True)
class Cracking:
    """The share of the stiffness that cracking leaves to the concrete parts that the model leaves gross."""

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
    uncracked = _crack(drawn, cracking or Cracking(), notes)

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


def drop_repeated_self_weight(drawn: DrawnModel, notes: Notes) -> None:
    """Remove a permanent pattern of self-weight alone, if another one in the mass source has that weight too.

    Engineers keep such a pattern to read the structure's own weight. With both, it would load the storeys twice.
    """
    in_mass = drawn.mass_source.patterns
    is_weighed = any(
        pattern.kind == "permanent" and pattern.self_weight >= 1 and in_mass.get(name, 0) >= 1
        for name, pattern in drawn.patterns.items()
    )
    if not is_weighed:
        return
    for name, pattern in list(drawn.patterns.items()):
        has_loads = pattern.on_joints or pattern.on_lines or pattern.on_areas
        is_in_use = name in in_mass or name in (drawn.p_delta or {})
        if pattern.kind == "permanent" and pattern.self_weight == 1 and not has_loads and not is_in_use:
            del drawn.patterns[name]
            notes.info("self-weight-apart", name=shorten(name))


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


def _crack(drawn: DrawnModel, cracking: Cracking, notes: Notes) -> tuple[str, ...]:
    """Apply the stated cracking to the gross concrete members and walls. Return the sections that stay gross."""
    uncracked: dict[str, None] = {}
    cracked_count = 0
    for line in drawn.lines.values():
        if line.section is None or not _is_gross_line(line, drawn.line_sections[line.section]):
            continue
        share = cracking.beams if line.kind == LineKind.BEAM else cracking.columns
        if share is None:
            uncracked[line.section] = None
        else:
            names = ("shear_y", "shear_z", "j", "iy", "iz")
            line.factors = _cracked(line.factors, drawn.line_sections[line.section].factors, names, share)
            cracked_count += 1
    for area in drawn.areas.values():
        if area.section is None or not _is_gross_wall(area, drawn.area_sections[area.section]):
            continue
        if cracking.columns is None:
            uncracked[area.section] = None
        else:
            # A wall's bending in its plane is axial strain, so all its stiffness cracks.
            wall_names = ("f11", "f22", "f12", "m11", "m22", "m12")
            section_factors = drawn.area_sections[area.section].factors
            area.factors = _cracked(area.factors, section_factors, wall_names, cracking.columns)
            cracked_count += 1
    if cracked_count:
        notes.info("cracking-applied", count=cracked_count)
    return tuple(uncracked)


def _is_gross_concrete(material: Material) -> bool:
    return material.kind == "concrete" and material.e_kpa >= _LEAST_GROSS_CONCRETE_KPA


def _is_gross(factor: float) -> bool:
    """Return whether a factor allows for no cracking. One a little over 1 may stand for a beam's flanges."""
    return 1 <= factor < _RIGID_FACTOR


def _is_gross_line(line: Line, section: LineSection) -> bool:
    """Return whether a concrete beam is gross about its axis 3, or a concrete column about either axis."""
    if line.kind == LineKind.BRACE or not _is_gross_concrete(section.material):
        return False
    if _is_gross(line.factors.iy * section.factors.iy):
        return True
    return line.kind != LineKind.BEAM and _is_gross(line.factors.iz * section.factors.iz)


def _is_gross_wall(area: Area, section: AreaSection) -> bool:
    """Return whether a concrete wall is gross in its upright strain, and a spandrel in all its plane."""
    if area.kind != AreaKind.WALL or not _is_gross_concrete(section.material):
        return False
    f11 = area.factors.f11 * section.factors.f11
    f22 = area.factors.f22 * section.factors.f22
    f12 = area.factors.f12 * section.factors.f12
    if area.spandrel:
        return _is_gross(min(f11, f22, f12))
    is_axis_1_upright = abs(area.axis[2]) > math.sqrt(0.5)
    return _is_gross(f11 if is_axis_1_upright else f22)


def _cracked(factors: _Factors, of_section: _Factors, names: tuple[str, ...], share: float) -> _Factors:
    """Return a line's or an area's factors with the named ones cracked, but for those that the model lowers."""
    changes = {}
    for name in names:
        factor = getattr(factors, name)
        if factor * getattr(of_section, name) >= 1:
            changes[name] = share * factor
    return factors._replace(**changes)
