"""`abalo import`: from another program's file to what it holds."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from abalo.commands.import_.result import Counts, ImportedStorey, ImportResult, LeftOut
from abalo.commands.import_.stated import checked_tables
from abalo.core.language import Translator
from abalo.core.notes import InputError, Notes, Where
from abalo.formats.files import PathLike
from abalo.structures.drawn.meshing import Weighed, weigh
from abalo.structures.drawn.objects import AreaKind, DrawnModel, LineKind
from abalo.subjects.building.program_files import ResultsSummary, describe_results
from abalo.subjects.frame.assembly import Places
from abalo.subjects.frame.foreign import note_left_out
from abalo.subjects.imported.catalogue import lacking_sections, supply_sections
from abalo.subjects.imported.files import open_imported
from abalo.subjects.imported.reading import Imported

# Joints whose coordinates agree to so many decimals of a metre are one.
_JOINT_DECIMALS = 4
Stated = Mapping[str, Mapping[str, Any]]


def import_model(
    file: PathLike,
    *,
    sections: PathLike | None = None,
    results: bool = False,
    place: str | int | None = None,
    at: Sequence[float] | str | None = None,
    code: str | None = None,
    soil: str | None = None,
    ag: str | None = None,
    zone: int | str | None = None,
    use: str | None = None,
    system: str | None = None,
    q: float | str | None = None,
) -> ImportResult:
    """Return what another program's model holds, and what Abalo leaves out of it.

    Writing the result makes ``building.toml``, which `check` runs. All arguments but the first three only go into
    that file.

    Args:
        file: ETABS's text, SAP2000's text, a workbook of either, a SAF workbook, or IFC's analysis view.
        sections: A table of the sections that the model has only by their names in a catalogue.
        results: Whether the program's own results are checked, even if the file has its model too. A file that has
            only tables of results needs no such word.
        place: A town's name, or its IBGE or DICO code.
        at: The latitude and longitude, in degrees, in place of a town.
        code: The design code, such as ``"nbr15421:2006"``. By default, that of the place's country.
        soil: The site class.
        ag: The ground acceleration with its unit, such as ``"0.05 g"``, in place of the map's.
        zone: The seismic zone, in place of the map's.
        use: The category of use.
        system: The lateral system, in both directions.
        q: Eurocode 8's behaviour factor.

    >>> from abalo import example
    >>> result = import_model(example("model"))
    >>> [storey.name for storey in result.storeys], result.counts.columns
    (['Floor 1', 'Floor 2', 'Roof'], 36)
    """
    notes = Notes()
    point = at if at is None or isinstance(at, str) else list(at)
    stated = checked_tables(
        {"place": None if place is None else str(place), "at": point, "soil": soil, "ag": ag, "zone": zone},
        {"code": code, "use": use, "system": system, "q": q},
        notes,
    )
    path = Path(file)
    if results:
        return _of_results(path, describe_results(path), stated, notes)
    refusal = InputError("not-a-known-model", Where(str(path)))
    try:
        opened = open_imported(path)
    except InputError as error:
        if error.code != "tables-lacking":
            raise
        refusal = error
        opened = None
    if opened is not None:
        return _of_model(path, opened.imported, sections, stated, notes)
    summary = _results_in(path)
    if summary is None:
        raise refusal
    notes.info("read-as-results", Where(str(path)))
    return _of_results(path, summary, stated, notes)


def _results_in(path: Path) -> ResultsSummary | None:
    """Return the results in a file that holds no model, or None if it has no storeys with their masses."""
    try:
        summary = describe_results(path)
    except InputError as error:
        # A fault in one of its rows shows that it does have such tables.
        if error.where and error.where.row and error.where.column:
            raise
        return None
    return summary if any(storey.mass_t for storey in summary.storeys) else None


def _of_results(path: Path, summary: ResultsSummary, stated: Stated, notes: Notes) -> ImportResult:
    storeys = []
    for storey in summary.storeys:
        imported_storey = ImportedStorey(
            name=storey.name,
            height_m=storey.height_m,
            level_m=storey.level_m,
            mass_t=storey.mass_t,
            diaphragm_mass_t=None,
        )
        storeys.append(imported_storey)
    drawn = DrawnModel()
    return ImportResult(
        name=path.stem,
        program=None,
        units=None,
        storeys=tuple(storeys),
        mass_t=sum(storey.mass_t or 0 for storey in storeys),
        counts=_counts(drawn),
        left_out=(),
        catalogue_sections=(),
        periods_s=summary.periods_s,
        cases=summary.cases,
        notes=tuple(notes),
        drawn=drawn,
        stated=stated,
        files={"results": path.absolute()},
        folder=Path().absolute(),
        inputs=(path.absolute(),),
    )


def _of_model(
    path: Path, imported: Imported, sections: PathLike | None, stated: Stated, notes: Notes
) -> ImportResult:
    where = Where(str(path))
    drawn = imported.model
    files = {"model": path.absolute()}
    if sections is not None:
        supply_sections(drawn, Path(sections), notes)
        files["sections"] = Path(sections).absolute()
    note_left_out(imported, where, notes)
    with Places(where, imported.places, imported.places).naming():
        storeys = _storeys(weigh(drawn, notes))
    return ImportResult(
        name=path.stem,
        program=imported.program,
        units=imported.units,
        storeys=storeys,
        mass_t=sum(storey.mass_t or 0 for storey in storeys),
        counts=_counts(drawn, imported.joint_count),
        left_out=_left_out(imported),
        catalogue_sections=tuple(lacking_sections(drawn)),
        periods_s=imported.periods_s,
        cases=tuple(drawn.patterns),
        notes=tuple(notes),
        drawn=drawn,
        stated=stated,
        files=files,
        folder=Path().absolute(),
        inputs=tuple(files.values()),
    )


def _storeys(weighed: Weighed) -> tuple[ImportedStorey, ...]:
    storeys = []
    for storey in weighed.storeys:
        tied_t = [diaphragm.mass_t for diaphragm in weighed.diaphragms if diaphragm.storey == storey.name]
        imported_storey = ImportedStorey(
            name=storey.name,
            height_m=storey.height_m,
            level_m=storey.level_m,
            mass_t=storey.mass_t,
            diaphragm_mass_t=sum(tied_t) if tied_t else None,
        )
        storeys.append(imported_storey)
    return tuple(storeys)


def _counts(drawn: DrawnModel, joint_count: int | None = None) -> Counts:
    """Return the counts of the file's own objects. A curve is one line, though its chords are ``B1``, ``B1~2``..."""
    names: set[str] = set()
    for line in drawn.lines.values():
        names.update((line.i, line.j))
    for area in drawn.areas.values():
        names.update(area.corners)
    points = {
        tuple(round(value_m, _JOINT_DECIMALS) for value_m in drawn.joints[name].xyz_m) for name in names
    }
    lines: Counter[LineKind] = Counter()
    for name, line in drawn.lines.items():
        first_name, is_later_part, _ = name.partition("~")
        if not is_later_part or first_name not in drawn.lines:
            lines[line.kind] += 1
    areas = Counter(area.kind for area in drawn.areas.values())
    return Counts(
        joints=joint_count or len(points),
        columns=lines[LineKind.COLUMN],
        beams=lines[LineKind.BEAM],
        braces=lines[LineKind.BRACE],
        walls=areas[AreaKind.WALL],
        slabs=areas[AreaKind.SLAB],
        openings=areas[AreaKind.OPENING],
    )


def _left_out(imported: Imported) -> tuple[LeftOut, ...]:
    """Return what was left out, with what matters first. The JSON's words are English in any language."""
    english = Translator("en")
    items = []
    for omission, count in imported.left_out.items():
        what = english("import.left-out-what", what=omission.words)
        items.append(LeftOut(what=what, count=count, matters=omission.matters, words=omission.words))
    return tuple(sorted(items, key=lambda item: not item.matters))
