"""From [analysis] and the files of results that it names, to the storeys and the analysis of each direction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from abalo.core.arrays import Array
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import shorten
from abalo.core.units import G
from abalo.design.program import ProgramAnalysis, ProgramModes
from abalo.design.words import Method, Missing
from abalo.formats.files import relative_path
from abalo.subjects.building import measures, schema
from abalo.subjects.building.program_cases import CaseTables, Step, doubt_wind
from abalo.subjects.building.program_files import read_files
from abalo.subjects.building.program_modes import read_modes
from abalo.subjects.building.program_readings import Quantity, Readings
from abalo.subjects.building.program_storeys import (
    ListedStorey,
    by_storey,
    floor_values,
    in_order,
    list_storeys,
    storey_key,
)

_METHODS = {"spectral": Method.SPECTRAL, "static": Method.EQUIVALENT_FORCES}


@dataclass(frozen=True, eq=False, kw_only=True)
class ProgramResults:
    """A building as its design program's tables give it. Arrays start at the lowest storey."""

    entries: list[schema.StoreyEntry]
    base_m: float
    method: Method
    analyses: Mapping[str, ProgramAnalysis]
    """By direction."""
    permanent_kn: Array | None
    """Each floor's permanent load, if it is given."""
    live_kn: Array | None
    paths: tuple[Path, ...]


def read_results(file: schema.BuildingFile, path: Path, folder: Path, notes: Notes) -> ProgramResults:
    """Return the results that [analysis] names in the building's file at `path`. They are sought from `folder`."""
    stated = file.analysis
    assert stated
    _refuse_other_sources(file, path)
    where = Where(str(path), "analysis.results")
    paths = tuple(dict.fromkeys(relative_path(folder, name) for name in stated.results))
    readings = read_files(paths, file.units, notes)
    storeys = list_storeys(readings, where)
    entries = _entries(readings, storeys, where)
    weight_kn = G * sum(storey.mass_t or 0.0 for storey in storeys)
    tables = CaseTables(readings, storeys, weight_kn)

    steps = _seismic_steps(stated, tables, Where(str(path), "analysis.cases"))
    every_step = steps["x"] + steps["y"]
    method = _method(stated, tables, every_step, Where(str(path), "analysis.method"))
    if every_step and method == Method.SPECTRAL and stated.reduced is None:
        raise InputError("results-need-reduced", Where(str(path), "analysis.reduced"))
    if every_step and not stated.cracked:
        notes.doubt("results-uncracked", Where(str(path), "analysis.cracked"))
    doubt_wind(every_step, Where(str(path), "analysis.cases"), notes)
    _doubt_diaphragms(readings, method, where, notes)

    permanent_kn = in_order(by_storey(readings.of(Quantity.PERMANENT_LOAD), sum), storeys)
    live_kn = in_order(by_storey(readings.of(Quantity.LIVE_LOAD), sum), storeys)
    if stated.permanent:
        permanent_kn = tables.floor_loads_kn(stated.permanent, Where(str(path), "analysis.permanent"))
    if stated.live:
        live_kn = tables.floor_loads_kn(stated.live, Where(str(path), "analysis.live"))

    modes = read_modes(readings.modes)
    return ProgramResults(
        entries=entries,
        base_m=_base_m(readings, storeys),
        method=method,
        analyses={axis: _analysis(stated, tables, steps[axis], axis, method, modes) for axis in "xy"},
        permanent_kn=permanent_kn,
        live_kn=live_kn,
        paths=paths,
    )


def _refuse_other_sources(file: schema.BuildingFile, path: Path) -> None:
    """Refuse the keys whose values the tables give, and those of an analysis that only Abalo would run."""
    assert file.analysis
    others = {
        "frame": file.frame,
        "spectral": file.spectral,
        "history": file.history,
        "analysis.period": file.analysis.period,
        "analysis.base_shear": file.analysis.base_shear,
    }
    faults = Faults()
    for key, value in others.items():
        if value:
            faults.add(InputError("beside-results", Where(str(path), key)))
    faults.refuse()


def _entries(readings: Readings, storeys: Sequence[ListedStorey], where: Where) -> list[schema.StoreyEntry]:
    """Return the storeys as the building's file would list them."""
    if not storeys or all(storey.height_m is None for storey in storeys):
        raise InputError("results-no-heights", where)
    if all(storey.mass_t is None for storey in storeys):
        raise InputError("results-no-masses", where)

    plans_m = {}
    eccentricities_m = {}
    for axis in "xy":
        sides_m = floor_values(readings, Quantity.PLAN, storeys, axis)
        if sides_m is not None:
            plans_m[axis] = sides_m
        mass_centres_m = floor_values(readings, Quantity.MASS_CENTRE, storeys, axis)
        rigidity_centres_m = floor_values(readings, Quantity.RIGIDITY_CENTRE, storeys, axis)
        if mass_centres_m is not None and rigidity_centres_m is not None:
            eccentricities_m[axis] = mass_centres_m - rigidity_centres_m

    entries = []
    lowest_m, highest_m = measures.HEIGHT.limits
    lightest_kg, heaviest_kg = measures.MASS.limits
    for index, listed in enumerate(storeys):
        if listed.height_m is None or not lowest_m <= listed.height_m <= highest_m:
            raise InputError("results-storey-height", listed.where, name=shorten(listed.name))
        if listed.mass_t is None or not lightest_kg <= 1e3 * listed.mass_t <= heaviest_kg:
            raise InputError("results-storey-mass", listed.where, name=shorten(listed.name))
        storey = schema.Storey.model_construct(
            name=listed.name[:80],
            height=listed.height_m,
            mass=1e3 * listed.mass_t,
            plan={axis: float(values[index]) for axis, values in plans_m.items()},
            eccentricity={axis: float(values[index]) for axis, values in eccentricities_m.items()},
        )
        entries.append((storey, replace(listed.where, column=None)))
    return entries


def _base_m(readings: Readings, storeys: Sequence[ListedStorey]) -> float:
    lowest = storeys[0]
    if lowest.level_m is not None and lowest.height_m is not None:
        return round(lowest.level_m - lowest.height_m, 9)
    return readings.base_m or 0.0


def _seismic_steps(stated: schema.Analysis, tables: CaseTables, where: Where) -> dict[str, list[Step]]:
    """Return the steps of the earthquake along each axis. There are none if the tables have no lateral case."""
    steps: dict[str, list[Step]] = {}
    for axis in "xy":
        if stated.cases.get(axis):
            steps[axis] = []
            for name in stated.cases[axis]:
                pushing = tables.pushing(axis, tables.named([name], where))
                if not pushing:
                    raise InputError("results-not-lateral", where, name=shorten(name), direction=axis)
                steps[axis] += [step for step in pushing if step not in steps[axis]]
            continue
        steps[axis] = tables.pushing(axis)
        if steps[axis] and not _is_beyond_doubt(tables, steps[axis], axis):
            raise InputError("results-need-cases", where, choices=tables.names)
    return steps


def _is_beyond_doubt(tables: CaseTables, steps: Sequence[Step], axis: str) -> bool:
    """Return whether the only lateral case along an axis is a spectral one, or is named only by that axis."""
    if len(steps) > 1:
        return False
    case, _ = steps[0]
    return tables.kind_of(steps[0]) == "spectral" or case == axis.upper()


def _method(stated: schema.Analysis, tables: CaseTables, steps: Sequence[Step], where: Where) -> Method:
    """Return the method of the cases, as the file states it or the tables show it. The two must agree."""
    kinds = {tables.kind_of(step) for step in steps}
    kind = stated.method
    if kind is None and not steps:
        kind = "static"
    elif kind is None and len(kinds) == 1:
        (kind,) = kinds
    if kind is None:
        raise InputError("results-need-method", where)
    for step in steps:
        if kind not in _METHODS or tables.kind_of(step) not in (None, kind):
            raise InputError("results-other-method", where, name=shorten(step[0]))
    return _METHODS[kind]


def _doubt_diaphragms(readings: Readings, method: Method, where: Where, notes: Notes) -> None:
    """Doubt a storey of several diaphragms, and masses that may leave out the joints that no diaphragm ties.

    A spectral case needs no such doubt: its base shear is held against the masses.
    """
    parts: dict[str, set[str]] = {}
    for reading in readings.values:
        if reading.quantity in (Quantity.DIAPHRAGM_MASS, Quantity.DISPLACEMENT, Quantity.MEAN_DRIFT):
            key = f"{storey_key(reading.storey)} {reading.quantity} {reading.axis}"
            parts.setdefault(key, set()).add(reading.part)
            if len(parts[key]) > 1:
                notes.doubt("results-several-diaphragms", where, name=shorten(reading.storey))
                break
    if method == Method.EQUIVALENT_FORCES and not readings.of(Quantity.MASS):
        notes.doubt("results-diaphragm-masses", where)


def _analysis(
    stated: schema.Analysis,
    tables: CaseTables,
    steps: Sequence[Step],
    axis: str,
    method: Method,
    modes: ProgramModes | None,
) -> ProgramAnalysis:
    """Return one direction's cases with what the user says of them, and the tables that they lack."""
    is_static = method == Method.EQUIVALENT_FORCES
    lacking = []
    if not steps or any(tables.shears_kn(step, axis) is None for step in steps):
        lacking.append(Missing.FORCES_TABLE)
    if not steps or any(tables.drifts(step, axis, is_static=is_static) is None for step in steps):
        lacking.append(Missing.DRIFTS_TABLE)
    cases = []
    if not lacking:
        cases = [tables.case(step, axis, is_static=is_static) for step in steps]
    if modes is None:
        lacking.append(Missing.MODES_TABLE)
    return ProgramAnalysis(
        method=method,
        cases=tuple(case for case in cases if case),
        modes=modes,
        is_reduced=bool(stated.reduced),
        scale=stated.scale.get(axis, 1.0),
        accidental_eccentricity=stated.accidental_eccentricity or 0.0,
        lacking=tuple(lacking),
    )
