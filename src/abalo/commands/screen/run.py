"""`abalo screen`: from an inventory of buildings to their ranking."""

import datetime
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from abalo.codes import ZONED
from abalo.codes.common.base import ZonedCode
from abalo.codes.common.rules import Rulebook
from abalo.commands.screen.fields import AREA_LOAD, STRENGTH
from abalo.commands.screen.inventory import Inventory
from abalo.commands.screen.ranking import Ranking, rank
from abalo.commands.screen.result import ScreenResult, Working
from abalo.commands.screen.seismicity import Seismicity
from abalo.commands.screen.sites import read_sites
from abalo.commands.screen.survey import read_stock
from abalo.commands.screen.vulnerability import Vulnerability, assess_everywhere
from abalo.core.language import Word
from abalo.core.notes import InputError, Notes, Where
from abalo.core.quantities import QuantityReader
from abalo.core.text import nearest, shorten
from abalo.formats.choices import choose
from abalo.formats.files import PathLike
from abalo.screening.capacity import METHODS, PAHO_WALLS, STRENGTHS_MPA, WALLS
from abalo.screening.rules import RULES
from abalo.screening.stock import HIGH, LOW, assess
from abalo.screening.verdicts import VERDICTS
from abalo.subjects.site.regions import open_map, read_region
from abalo.subjects.site.request import read_soil
from abalo.subjects.site.resolve import note_map

MOST_SHEETS = 1000
_MOST_IDS_NAMED = 10
_MOST_ROWS_NAMED = 100
_LONGEST_ID_SHOWN = 30
METHOD_ALIASES = {"brasil": "brazil", "miranda": "brazil", "opas": "paho"}
# The flags that are noted as information. Any other is a warning.
_ONLY_REMARKS = (
    "range",
    "own-ag",
    "original-formula",
    "age-this-year",
    "masonry-ignored",
    "at-limit",
    "worst-index-taken",
)


def screen(
    inventory: PathLike,
    *,
    code: str,
    method: str = "brazil",
    tau: Mapping[str, str] | None = None,
    own_ag: bool = False,
    map: PathLike | None = None,
    area_load: str | None = None,
    worksheet: str | None = None,
    sheets: bool | Sequence[str] = False,
    vulnerability: str | None = None,
    state: str | None = None,
    soil: str | None = None,
) -> ScreenResult:
    """Return the buildings of an inventory, ranked by Hirosawa's first level of screening.

    Args:
        inventory: The inventory's file, a table with the storeys of every building.
        code: The code and its edition, such as ``"nbr15421:2006"``, which give the demand Is0.
        method: The variant that gives the index Is: ``"brazil"``, ``"original"`` or ``"paho"``.
        tau: Shear strengths that replace the method's, by kind of member and with their unit, such as
            ``{"c2": "0.6 MPa"}``.
        own_ag: Whether a place takes its own severest ag, and not the top of its severest possible zone.
        map: A zoning map's file, or the edition whose shipped map is wanted.
        area_load: The load on the floors that have only an area, with its unit, such as ``"12 kN/m2"``.
            With none, it is Shiga's 1000 kgf/m².
        worksheet: The sheet to read, if the workbook has several.
        sheets: True for a sheet with the whole working of every building (up to 1000), or the ids of those wanted.
        vulnerability: The id of a building to try in every zone and soil class.
        state: A state, or ``"BR"``, in each of whose municipalities that building is tried too.
        soil: The soil class in those municipalities. With none, it is the building's own.

    >>> from abalo import example
    >>> screen(example("inventory"), code="nbr15421:2006").buildings[-1].verdict
    'pass'
    """
    if not code:
        raise InputError("code-needed", Where(key="code"), choices=list(ZONED))
    notes = Notes()
    code_id = choose(code, list(ZONED), Where(key="code"))
    rules = ZONED[code_id]({}, Notes())
    book = Rulebook(RULES, {}, notes)
    method = choose(method, METHODS, Where(key="method"), METHOD_ALIASES)
    reader = QuantityReader(notes=notes)
    tau_mpa = STRENGTHS_MPA | _read_strengths(tau or {}, reader, notes)
    area_load_pa = None
    if area_load is not None:
        area_load_pa = reader.read(area_load, AREA_LOAD, None, Where(key="area_load"))
    if state is not None:
        state = read_region(state)
    if soil is not None:
        soil = read_soil(soil, rules, Where(key="soil"))
    if vulnerability is None and (state or soil):
        raise InputError("needs-vulnerability", Where(key="state" if state else "soil"))
    seismicity, map_file = _open_seismicity(rules, map, own_ag, notes)

    # A blank or faulty cell is NaN, and goes through the arithmetic with the rest.
    with np.errstate(all="ignore"):
        rows = Inventory(Path(inventory), worksheet, notes)
        stock = read_stock(rows, method, area_load_pa, datetime.date.today().year, book)
        survey_faults = {index: faults[0] for index, faults in rows.faults.items()}
        sites = read_sites(rows, seismicity)
        assessed = assess(stock, method, tau_mpa)
        ranking = rank(rows, stock, assessed, sites, seismicity)
    working = Working(stock, assessed, sites, seismicity, tau_mpa)
    _cite_rules(book, working, ranking, method)
    _note_unscreened(ranking, notes)
    _note_flags(rows, ranking, notes)

    everywhere = None
    if vulnerability is not None:
        everywhere = _vulnerability_of(
            str(vulnerability), ranking, working, survey_faults, state=state, soil=soil
        )
    inputs = [Path(inventory).absolute()]
    if map_file:
        inputs.append(map_file.absolute())
    return ScreenResult(
        code=rules.id,
        method=method,
        tau_mpa=tau_mpa,
        counts={verdict: ranking.columns["verdict"].count(verdict) for verdict in VERDICTS},
        buildings=ranking,
        vulnerability=everywhere,
        notes=tuple(notes),
        name=Path(inventory).name,
        rules=book.close(),
        addresses=rows.text_by_building("address"),
        working=working,
        sheets=_sheet_positions(sheets, ranking),
        inputs=tuple(inputs),
    )


def _read_strengths(stated: Mapping[str, str], reader: QuantityReader, notes: Notes) -> dict[str, float]:
    """Return the shear strengths that the user states, in MPa, with a warning for each."""
    tau_mpa = {}
    for name, raw in stated.items():
        kind = choose(name, list(STRENGTHS_MPA), Where(key="tau"))
        tau_pa = reader.read(raw, STRENGTH, None, Where(key="tau"))
        tau_mpa[kind] = round(tau_pa / 1e6, 6)
        notes.warn("overridden", name=f"τ {kind} (MPa)", value=tau_mpa[kind], default=STRENGTHS_MPA[kind])
    return tau_mpa


def _open_seismicity(
    code: ZonedCode, named_map: PathLike | None, own_ag: bool, notes: Notes
) -> tuple[Seismicity, Path | None]:
    """Return the seismicity, and the file of its map if it has one.

    An edition with no map still screens the buildings that state their zone or ag.
    """
    try:
        zoning, path = open_map(named_map, code)
    except InputError as error:
        if named_map is not None:
            raise
        lack = InputError("no-map-for-place", **error.params)
        return Seismicity(code, zoning=None, lack=lack, own_ag=own_ag), None
    note_map(zoning, code, notes)
    return Seismicity(code, zoning=zoning, lack=None, own_ag=own_ag), path


def _position_of(building_id: str, ranking: Ranking, argument: str) -> int:
    """Return a building's position in the ranking. The refusal of an unknown id names the `argument`."""
    ids = ranking.columns["id"]
    if building_id.strip() not in ids:
        raise InputError(
            "no-such-building",
            Where(key=argument),
            value=shorten(building_id),
            nearest=shorten(nearest(building_id, ids, 0)),
        )
    return ids.index(building_id.strip())


def _sheet_positions(asked: bool | Sequence[str], ranking: Ranking) -> tuple[int, ...]:
    """Return the positions of the buildings that get a sheet, each once."""
    positions: list[int] = []
    if asked is True:
        positions = list(range(len(ranking)))
    elif asked is not False:
        ids = [asked] if isinstance(asked, str) else asked
        for building_id in ids[: MOST_SHEETS + 1]:
            position = _position_of(str(building_id), ranking, "building")
            if position not in positions:
                positions.append(position)
    if len(positions) > MOST_SHEETS:
        raise InputError("too-many-sheets", Where(key="sheets"), most=MOST_SHEETS)
    return tuple(positions)


def _vulnerability_of(
    building_id: str,
    ranking: Ranking,
    working: Working,
    survey_faults: Mapping[int, InputError],
    *,
    state: str | None,
    soil: str | None,
) -> Vulnerability:
    """Return one building's reserve wherever it might stand.

    It needs no site of its own, so only a fault of its structure is refused. `survey_faults` has the first fault in
    the survey of each building, by its index in the stock.
    """
    position = _position_of(building_id, ranking, "vulnerability")
    building = ranking[position]
    index = int(ranking.order[position])
    if index in survey_faults:
        raise survey_faults[index]
    for fault in ranking.faults.get(index, ()):
        if fault.code.endswith(("-structure", "too-tall", "count-differs")):
            raise fault
    code = working.seismicity.code
    if building.use is None:
        raise InputError("no-use", Where(key="vulnerability"), choices=code.uses)
    soil = soil or building.soil
    if state and soil not in code.soils:
        raise InputError("map-needs-soil", Where(key="soil"), choices=code.soils)
    return assess_everywhere(
        building.id,
        working.seismicity,
        index=float(working.capacity.index[LOW, index]),
        sure_index=float(ranking.sure_index[index]),
        height_m=float(working.stock.height_m[index]),
        use=building.use,
        state=state,
        soil=soil,
    )


def _cite_rules(book: Rulebook, working: Working, ranking: Ranking, method: str) -> None:
    """Cite the rules that some building of this stock made use of."""
    stock = working.stock
    flags: set[str] = set()
    for codes in set(ranking.columns["flags"]):
        flags.update(codes)
    has_short = stock.has(("sc",), HIGH) | stock.may_have_short
    is_2023 = working.seismicity.code.id.endswith("2023")
    applies = {
        "screen-index": True,
        "screen-strengths": True,
        "screen-demand": True,
        "screen-own-ag": "own-ag" in flags or working.seismicity.own_ag,
        "screen-2023": is_2023,
        "screen-walls": stock.has(WALLS + PAHO_WALLS, HIGH).any(),
        "screen-short": method != "paho" and has_short.any(),
        "screen-redundant": method != "paho" and (has_short & stock.redundant).any(),
        "screen-masonry": method == "paho",
        "screen-modes": method == "paho",
        "screen-sd": np.isnan(stock.sd).any(),
        "screen-td": np.isnan(stock.td).any(),
        "screen-ranges": "range" in flags,
        "screen-shiga": not np.isnan(stock.floors_above_m2).all(),
    }
    book.cite(*(rule for rule, is_used in applies.items() if is_used))
    if is_2023:
        book.notes.info("screen-2023")


def _note_unscreened(ranking: Ranking, notes: Notes) -> None:
    """Warn of the buildings that were not screened, with the first of their ids and of their faulty rows."""
    if not ranking.unranked_count:
        return
    first_ids = ranking.columns["id"][: min(ranking.unranked_count, _MOST_IDS_NAMED)]
    ids = [shorten(building_id, _LONGEST_ID_SHOWN) for building_id in first_ids]
    faulty_rows = set()
    for faults in ranking.faults.values():
        for fault in faults:
            if fault.where and fault.where.row:
                faulty_rows.add(fault.where.row)
    rows: list[int | str] = list(sorted(faulty_rows)[:_MOST_ROWS_NAMED])
    if len(faulty_rows) > _MOST_ROWS_NAMED:
        rows.append("…")
    notes.warn("not-screened", count=ranking.unranked_count, ids=ids, rows=rows)


def _note_flags(inventory: Inventory, ranking: Ranking, notes: Notes) -> None:
    """Add one note for each kind of doubt, with how many buildings it concerns and the first of them."""
    for code, is_flagged in inventory.flags.items():
        flagged = ranking.order[is_flagged[ranking.order]]
        ids = [
            shorten(inventory.ids[index], _LONGEST_ID_SHOWN) for index in flagged[:_MOST_IDS_NAMED].tolist()
        ]
        if len(flagged) > _MOST_IDS_NAMED:
            ids.append("…")
        note = notes.info if code in _ONLY_REMARKS else notes.warn
        note("buildings-flagged", flag=Word(f"flag.{code}"), count=len(flagged), ids=ids)
