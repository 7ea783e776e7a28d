"""The keys of the building file, a class for each of its tables. docs/building.md gives them as the user writes them.

Quantities come out in SI: N, kg, m, s, Pa and m/s². A key that takes one value for both directions, or one for each,
comes out as a dict by ``x`` and ``y``. The limits of each quantity are in `measures`.
"""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import Field

from abalo.codes import CODES
from abalo.codes.common.base import DUCTILITIES, OCCUPANCIES, TYPES
from abalo.codes.common.regularity import IRREGULARITIES, NUMBERED
from abalo.core.notes import Where
from abalo.core.text import fold
from abalo.design.model import METHODS
from abalo.formats import shapes
from abalo.formats.fields import (
    FileKind,
    Flag,
    Text,
    choice,
    field,
    file_of,
    flag,
    offered,
    per_direction,
    place_name,
    quantity,
    read_by_name,
    several,
    text,
    whole_number,
    zoning_map,
)
from abalo.formats.section_shapes import table_of
from abalo.formats.shapes import like
from abalo.formats.toml_files import Context, Section, validate
from abalo.structures.spectral import COMBINATIONS, CORRELATIONS
from abalo.subjects.building import measures
from abalo.subjects.records.channel import STEP
from abalo.subjects.records.request import MOST_RECORDS, read_seed
from abalo.subjects.records.source import RecordUnit, read_record_unit
from abalo.subjects.site.request import (
    AG,
    AG_CHOICES,
    MAPPED,
    SPECTRAL,
    SYSTEM_FACTOR,
    read_site_point,
    read_type,
)
from abalo.subjects.spectra.periods import DAMPING

EntryT = TypeVar("EntryT")
Entries = Annotated[list[EntryT], Field(max_length=measures.MOST_ENTRIES)]
Pair = dict[str, float]
Count = Annotated[int, field(whole_number(100_000))]
Side = Annotated[float, field(quantity(measures.SIDE))]
Thickness = Annotated[float, field(quantity(measures.THICKNESS))]
UnitWeight = Annotated[float | None, field(quantity(measures.UNIT_WEIGHT))]
Area = Annotated[float | None, field(quantity(measures.AREA))]
AreaLoad = Annotated[float | None, field(quantity(measures.AREA_LOAD))]
Force = Annotated[float | None, field(quantity(measures.LOAD))]
Forces = Annotated[Pair, field(per_direction(quantity(measures.LOAD)))]
Displacements = Annotated[Pair, field(per_direction(quantity(measures.DISPLACEMENT)))]
Eccentricities = Annotated[Pair, field(per_direction(quantity(measures.ECCENTRICITY)))]
SystemFactors = Annotated[Pair, field(per_direction(quantity(SYSTEM_FACTOR)))]
Factor = Annotated[float | None, field(quantity(measures.FACTOR))]
PartFactor = Annotated[float | None, field(quantity(SYSTEM_FACTOR))]
Cracking = Annotated[float | None, field(quantity(measures.CRACKING))]
Step = Annotated[float | None, field(quantity(STEP))]
Unit = Annotated[RecordUnit | None, field(read_record_unit)]
_NUMBERED = {str(number): name for number, name in enumerate(NUMBERED, 1)}
_DUCTILITY_CLASSES = dict(zip(("DCL", "DCM", "DCH"), DUCTILITIES, strict=True))
Occupancy = Annotated[
    str | None,
    field(choice(OCCUPANCIES, {"school": "assembly", "residential": "homes"}, words="choice.occupancy")),
]


def holds_model(data: Mapping[str, Any]) -> bool:
    """Return whether the keys of a file are, or include, those of a frame's model."""
    return any(key in data for key in ("nodes", "members", "tables"))


def names_results(data: Mapping[str, Any]) -> bool:
    """Return whether the keys of a file name a design program's results, in place of storeys."""
    analysis = data.get("analysis")
    return isinstance(analysis, dict) and bool(analysis.get("results"))


class Project(Section):
    """[project]: what the report prints of the job and of its engineer."""

    client: Text = None
    address: Text = None
    author: Text = None
    company: Text = None
    crea: Text = None
    art: Text = None
    licence: Text = None
    date: Text = None
    revision: Text = None


_AG_BY_TYPE = shapes.Table(dict.fromkeys(TYPES, shapes.Key(shapes.Quantity(AG))), ["label.item"])


@like(shapes.Either([shapes.Quantity(AG), _AG_BY_TYPE]))
def _ag(raw: Any, context: Context, key: str) -> Any:
    """Read one ground acceleration, or one for each type of action."""
    if not isinstance(raw, dict):
        return quantity(AG)(raw, context, key)
    return read_by_name(quantity(AG), TYPES, raw, context, key)


def _zones(raw: Any, context: Context, key: str) -> str:
    """Read one zone, or one for each type of action, as a single text."""
    return "; ".join(several(text, 2)(raw, context, key))


Mapped = Annotated[float | None, field(quantity(SPECTRAL))]


class Site(Section):
    """[site]: a place or a point, or stated values that replace the map's; and the soil, or its logs.

    `at` is latitude and longitude, in degrees. `ag`, `ss`, `s1`, `sds` and `sd1` are in m/s², and `tl` in s.
    """

    place: Annotated[str | None, field(place_name)] = None
    at: Annotated[tuple[float, float] | None, field(read_site_point)] = None
    ag: Annotated[float | dict[str, float] | None, field(_ag)] = None
    zone: Annotated[str | None, field(_zones)] = None
    type: Annotated[str | None, field(read_type)] = None
    ss: Mapped = None
    s1: Mapped = None
    sds: Mapped = None
    sd1: Mapped = None
    tl: Annotated[float | None, field(quantity(MAPPED["tl"]))] = None
    map: Annotated[str | None, field(zoning_map)] = None
    ag_choice: Annotated[str, field(choice(AG_CHOICES, words="choice.ag"))] = "severe"
    soil: Annotated[str | None, field(offered("soil"))] = None
    logs: Annotated[tuple[str, ...], field(several(file_of(FileKind.LOG), 200))] = ()


@like(shapes.Quantity(measures.HEIGHT_LIMIT))
def _height_limit(raw: Any, context: Context, key: str) -> float:
    """Read a height in m, or ``"none"`` as an infinite one."""
    if isinstance(raw, str) and fold(raw) in ("none", "nl"):
        return math.inf
    return float(quantity(measures.HEIGHT_LIMIT)(raw, context, key))


@like(shapes.Whole(0, measures.MOST_STOREYS))
def _basements(raw: Any, context: Context, key: str) -> int:
    """Read a number of storeys, which may be 0."""
    if str(raw).strip() == "0":
        return 0
    return int(whole_number(measures.MOST_STOREYS)(raw, context, key))


_method = like(shapes.Offered("method"))(choice(METHODS))


class Design(Section):
    """[design]: the code, the use, the lateral systems and the methods. Some keys are read by only some codes."""

    code: Annotated[str, field(choice(list(CODES), words="choice.edition"))]
    use: Annotated[str | None, field(offered("use"))] = None
    system: Annotated[dict[str, tuple[str, ...]], field(per_direction(several(offered("system"), 20)))] = {}
    r: SystemFactors = {}
    omega0: SystemFactors = {}
    cd: SystemFactors = {}
    q: SystemFactors = {}
    ductility: Annotated[str | None, field(choice(DUCTILITIES, _DUCTILITY_CLASSES, words="ductility"))] = None
    alpha_u: Annotated[Pair, field(per_direction(quantity(measures.ALPHA_U)))] = {}
    wall_aspect: Annotated[Pair, field(per_direction(quantity(measures.WALL_ASPECT)))] = {}
    frame_share: Annotated[Pair, field(per_direction(quantity(measures.FRAME_SHARE)))] = {}
    rho: Annotated[Pair, field(per_direction(quantity(measures.RHO)))] = {}
    height_limit: Annotated[Pair, field(per_direction(_height_limit))] = {}
    occupancy: Occupancy = None
    basements: Annotated[int | None, field(_basements)] = None
    infilled: Flag = False
    finishes: Annotated[
        str | None,
        field(choice(("brittle", "ductile", "detached"), {"none": "detached"}, words="choice.finishes")),
    ] = None
    masonry_walls: Annotated[str | None, field(choice(("cantilever", "other"), words="choice.masonry"))] = (
        None
    )
    supplement2: Annotated[bool | None, field(flag)] = None
    methods: Annotated[tuple[str, ...] | None, field(several(_method))] = None
    period: Annotated[
        dict[str, str], field(per_direction(choice(("approximate", "modal"), words="choice.period")))
    ] = {}
    irregularities: Annotated[
        tuple[str, ...] | None, field(several(choice(IRREGULARITIES, _NUMBERED, words="irregularity")))
    ] = None
    overstrength: Flag = False
    spectrum: Annotated[str | None, field(file_of(FileKind.SPECTRUM))] = None
    spectrum_has_importance: Annotated[bool | None, field(flag)] = None
    extend: Flag = False


class Spectral(Section):
    """[spectral]: the options of the response-spectrum method. `damping` is a fraction of the critical one."""

    modes: Annotated[int | None, field(whole_number(100_000))] = None
    combination: Annotated[
        str, field(choice(COMBINATIONS, {"abs": "abssum"}, words="choice.combination"))
    ] = "cqc"
    correlation: Annotated[str, field(choice(CORRELATIONS, words="choice.correlation"))] = "der-kiureghian"
    damping: Annotated[float | None, field(quantity(DAMPING))] = None


class RecordFile(Section):
    """A file of records, with the time step `dt` (s) and the `unit` to use if it states none."""

    short_key: ClassVar[str] = "file"

    file: Annotated[str, field(file_of(FileKind.RECORD))]
    channel: Text = None
    dt: Step = None
    unit: Unit = None
    stations: Annotated[str | None, field(file_of(FileKind.STATIONS))] = None


@like(table_of(RecordFile))
def record_file(raw: Any, context: Context, key: str) -> RecordFile:
    """Read an entry of `records`: a table, or a path alone."""
    if not isinstance(raw, dict):
        raw = {"file": raw}
    return validate(RecordFile, raw, context, inner=True)


class History(Section):
    """[history]: the records and options of a time history. A direction with no `records` takes `count` generated ones.

    `dt` is the records' time step and `step` that of the integration, in s. `beta` and `gamma` are Newmark's.
    """

    records: Annotated[
        dict[str, tuple[RecordFile, ...]], field(per_direction(several(record_file, MOST_RECORDS)))
    ] = {}
    dt: Step = None
    unit: Unit = None
    count: Annotated[int | None, field(whole_number(MOST_RECORDS))] = None
    seed: Annotated[int, field(read_seed)] = 1
    scale: Annotated[float | None, field(quantity(measures.RECORD_SCALE))] = None
    damping: Annotated[float, field(quantity(measures.HISTORY_DAMPING))] = 0.05
    integration: Annotated[str | None, field(choice(("modal", "newmark"), words="choice.integration"))] = None
    rayleigh_modes: Annotated[tuple[int, ...] | None, field(several(whole_number(100_000), 2))] = None
    beta: Annotated[float | None, field(quantity(measures.BETA))] = None
    gamma: Annotated[float | None, field(quantity(measures.GAMMA))] = None
    step: Step = None
    acceleration_limit: Annotated[float | None, field(quantity(measures.ACCELERATION_LIMIT))] = None
    displacement_limit: Annotated[float | None, field(quantity(measures.DISPLACEMENT_LIMIT))] = None


class Plan(Section):
    """[plan]: the plan's sides, the centre of mass from that of rigidity, and the joints with neighbours, in m."""

    x: Annotated[float | None, field(quantity(measures.PLAN))] = None
    y: Annotated[float | None, field(quantity(measures.PLAN))] = None
    eccentricity: Eccentricities = {}
    joint: Annotated[Pair, field(per_direction(quantity(measures.GAP)))] = {}
    neighbour_displacement: Annotated[Pair, field(per_direction(quantity(measures.NEIGHBOUR)))] = {}
    neighbour_height: Annotated[Pair, field(per_direction(quantity(measures.PART_LEVEL)))] = {}


class Materials(Section):
    """[materials]: the unit weight in N/m³, `fck` or `modulus` in Pa, and the shares of EI left after cracking."""

    unit_weight: UnitWeight = None
    fck: Annotated[float | None, field(quantity(measures.FCK))] = None
    modulus: Annotated[float | None, field(quantity(measures.MODULUS))] = None
    beam_cracking: Cracking = None
    column_cracking: Cracking = None


class Member(Section):
    """An item of a take-off, which stands for `count` equal ones."""

    name: Text = None
    count: Count = 1


class Slab(Member):
    """A slab, by its two sides (`size`) or its `area`."""

    size: Annotated[tuple[float, ...] | None, field(several(quantity(measures.SPAN), 2))] = None
    area: Area = None
    thickness: Thickness
    unit_weight: UnitWeight = None


class Beam(Member):
    """A beam of span `length`. With `along`, it is part of that direction's frames."""

    along: Annotated[str | None, field(choice(("x", "y")))] = None
    width: Side
    depth: Side
    length: Annotated[float, field(quantity(measures.SPAN))]
    unit_weight: UnitWeight = None


class Column(Member):
    """A column as tall as its storey, by its sides along `x` and `y` or its `diameter`."""

    x: Annotated[float | None, field(quantity(measures.SIDE))] = None
    y: Annotated[float | None, field(quantity(measures.SIDE))] = None
    diameter: Annotated[float | None, field(quantity(measures.SIDE))] = None
    unit_weight: UnitWeight = None


class Layer(Section):
    """A layer of a wall, such as its bricks or its plaster."""

    name: Text = None
    thickness: Thickness
    unit_weight: Annotated[float, field(quantity(measures.UNIT_WEIGHT))]


class Wall(Member):
    """A wall, by its `layers` or its weight per area of face (`area_load`, in N/m²)."""

    length: Annotated[float, field(quantity(measures.RUN))]
    height: Annotated[float, field(quantity(measures.SPAN))]
    layers: Entries[Layer] = []
    area_load: AreaLoad = None


class Load(Member):
    """A load: a `weight`, an `area_load` over an `area`, or a `line_load` along a `length`."""

    kind: Annotated[
        str,
        field(choice(("permanent", "liquid", "live", "storage", "goods", "parking"), words="choice.load")),
    ]
    weight: Force = None
    area_load: AreaLoad = None
    area: Area = None
    line_load: Annotated[float | None, field(quantity(measures.LINE_LOAD))] = None
    length: Annotated[float | None, field(quantity(measures.RUN))] = None


class Storey(Section):
    """[[storeys]]: a storey with the floor on top of it, which stands for `repeat` equal ones.

    The floor's permanent load is its `weight` (N), its `mass` (kg) or a take-off. The keys that end in ``_load`` are
    the whole floor's, in N. `stiffness` is shear over drift, in N/m. `displacement`, `edge_a` and `edge_b` are the
    elastic displacements of the centre of mass and of the plan's two ends, in m, from the user's own program.
    """

    name: Text = None
    repeat: Annotated[int, field(whole_number(measures.MOST_STOREYS))] = 1
    height: Annotated[float, field(quantity(measures.HEIGHT))]
    weight: Annotated[float | None, field(quantity(measures.WEIGHT))] = None
    mass: Annotated[float | None, field(quantity(measures.MASS))] = None
    live_load: Force = None
    storage_load: Force = None
    goods_load: Force = None
    liquid_load: Force = None
    occupancy: Occupancy = None
    extent: Text = None
    slabs: Entries[Slab] = []
    beams: Entries[Beam] = []
    columns: Entries[Column] = []
    walls: Entries[Wall] = []
    loads: Entries[Load] = []
    stiffness: Annotated[Pair, field(per_direction(quantity(measures.STIFFNESS)))] = {}
    plan: Annotated[Pair, field(per_direction(quantity(measures.PLAN)))] = {}
    eccentricity: Eccentricities = {}
    displacement: Displacements = {}
    edge_a: Displacements = {}
    edge_b: Displacements = {}
    wind_force: Forces = {}
    wind_shear: Forces = {}


StoreyEntry = tuple[Storey, Where]
"""An entry of the storeys, and its place in the input."""


def one_per_storey(entries: Sequence[StoreyEntry]) -> list[StoreyEntry]:
    """Return the entries with each one listed as many times as it repeats."""
    listed: list[StoreyEntry] = []
    for storey, where in entries:
        listed += [(storey, where)] * storey.repeat
    return listed


@like(shapes.Several(shapes.TEXT, measures.MOST_STOREYS))
def _storey_numbers(raw: Any, context: Context, key: str) -> tuple[int, ...]:
    """Read a storey's number, a range such as ``"1-3"``, or a list of them."""
    numbers: list[int] = []
    for item in several(lambda item, *_: item)(raw, context, key) or [raw]:
        ends = [whole_number(measures.MOST_STOREYS)(end) for end in re.split("[-–]", str(item), maxsplit=1)]
        numbers += range(min(ends), max(ends) + 1)
    return tuple(dict.fromkeys(numbers))


StoreyNumbers = Annotated[tuple[int, ...], field(_storey_numbers)]
Places = Annotated[tuple[str, ...], field(several(text))]


class GridColumn(Section):
    """The section of a grid's columns: its sides along `x` and `y`, or its `diameter`."""

    x: Annotated[float | None, field(quantity(measures.SIDE))] = None
    y: Annotated[float | None, field(quantity(measures.SIDE))] = None
    diameter: Annotated[float | None, field(quantity(measures.SIDE))] = None


class GridBeam(Section):
    """The section of a grid's beams."""

    width: Side
    depth: Side


class GridColumns(GridColumn):
    """Columns of another section `at` some crossings, in some `storeys`. Where either is empty, it means all."""

    at: Places = ()
    storeys: StoreyNumbers = ()


class GridBeams(GridBeam):
    """Beams of another section `on` stretches of axes or `along` a direction, in some `storeys`; by default all."""

    on: Places = ()
    along: Annotated[str | None, field(choice(("x", "y")))] = None
    storeys: StoreyNumbers = ()


class GridWalls(Section):
    """Structural walls `on` stretches of axes, in some `storeys`; by default all."""

    on: Places
    thickness: Side
    storeys: StoreyNumbers = ()


class Frame(Section):
    """[frame]: a 3D frame. It is either the `model` in a file, with the level of its `base`, or a grid of `bays`.

    `slab` is the slabs' thickness, and `mass_offset` moves the floors' centre of mass. Lengths are in m.
    """

    model: Annotated[str | None, field(file_of(FileKind.MODEL, FileKind.FOREIGN_MODEL))] = None
    sections: Annotated[str | None, field(file_of(FileKind.SECTIONS))] = None
    base: Annotated[float | None, field(quantity(measures.LEVEL))] = None
    bays: Annotated[
        dict[str, tuple[float, ...]], field(per_direction(several(quantity(measures.BAY), 100)))
    ] = {}
    column: GridColumn | None = None
    beam: GridBeam | None = None
    slab: Annotated[float | None, field(quantity(measures.THICKNESS))] = None
    columns: Entries[GridColumns] = []
    beams: Entries[GridBeams] = []
    walls: Entries[GridWalls] = []
    mass_offset: Eccentricities = {}
    shear_deformation: Flag = False


class StoreyTable(Section):
    """[storeys]: the file, and its sheet, that lists the storeys as a table."""

    table: Annotated[str, field(file_of(FileKind.STOREYS))]
    sheet: Text = None
    order: Annotated[str | None, field(choice(("bottom-up", "top-down"), words="choice.order"))] = None


class Analysis(Section):
    """[analysis]: the files of `results` of the user's own program, with what its tables do not say of their cases.

    With storeys in their place: the program's periods (s), and the base shear (N) that gave its displacements.
    """

    program: Text = None
    results: Annotated[tuple[str, ...], field(several(file_of(FileKind.RESULTS), 20))] = ()
    cases: Annotated[dict[str, tuple[str, ...]], field(per_direction(several(text, 20)))] = {}
    method: Annotated[str | None, field(choice(("spectral", "static"), words="choice.cases"))] = None
    reduced: Annotated[bool | None, field(flag)] = None
    scale: Annotated[Pair, field(per_direction(quantity(measures.CASE_SCALE)))] = {}
    accidental_eccentricity: Annotated[float | None, field(quantity(measures.ACCIDENTAL_ECCENTRICITY))] = None
    cracked: Annotated[bool | None, field(flag)] = None
    permanent: Annotated[tuple[str, ...], field(several(text, 20))] = ()
    live: Annotated[tuple[str, ...], field(several(text, 20))] = ()
    period: Annotated[
        dict[str, tuple[float, ...]], field(per_direction(several(quantity(measures.PERIOD))))
    ] = {}
    base_shear: Annotated[Pair, field(per_direction(quantity(measures.SHEAR)))] = {}


class Part(Section):
    """[[parts]]: a non-structural part of `weight` (N) at `level` (m) over the base, with its code's factors."""

    name: Annotated[str, field(text)]
    weight: Annotated[float, field(quantity(measures.PART_WEIGHT))]
    level: Annotated[float, field(quantity(measures.PART_LEVEL))]
    ap: PartFactor = None
    rp: PartFactor = None
    ip: PartFactor = None
    qa: PartFactor = None
    gamma_a: PartFactor = None
    period: Annotated[float | None, field(quantity(measures.PART_PERIOD))] = None


class Combinations(Section):
    """[combinations]: load factors that replace the code's."""

    permanent: Factor = None
    favourable: Factor = None
    live: Factor = None
    wind: Factor = None


class BuildingFile(Section):
    """The whole file. `format`, `units` and the values of `overrides` are checked by `Building`."""

    format: Any
    name: Text = None
    project: Project | None = None
    units: dict[str, Any] = {}
    site: Site
    design: Design
    spectral: Spectral | None = None
    history: History | None = None
    plan: Plan | None = None
    materials: Materials | None = None
    frame: Frame | None = None
    storeys: list[Storey]
    analysis: Analysis | None = None
    parts: Entries[Part] = []
    combinations: Combinations | None = None
    overrides: dict[str, Any] = {}
