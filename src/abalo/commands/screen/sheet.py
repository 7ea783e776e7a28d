"""One building's sheet: its verdict, what was surveyed, and the whole working."""

from collections.abc import Iterator, Sequence

import numpy as np

from abalo.commands.screen.inventory import DIRECTIONS
from abalo.commands.screen.lists import item_name
from abalo.commands.screen.ranking import ScreenedBuilding
from abalo.commands.screen.result import ScreenResult, Working
from abalo.core.arrays import Array
from abalo.core.formulas import Step
from abalo.core.language import Translator, Word
from abalo.core.text import fold
from abalo.core.version import VERSION
from abalo.reports.document import Block, Bullets, Callout, Column, Document, Facts, Heading, Paragraph, Table
from abalo.results.working import Writer
from abalo.screening import working as steps
from abalo.screening.condition import DAMAGE, ITEMS
from abalo.screening.stock import HIGH, LOW, Stock
from abalo.subjects.site.sections import source_of


def file_name(result: ScreenResult, position: int) -> str:
    """Return the name of a sheet's file. Its number keeps apart ids that differ only in case or punctuation."""
    building_id = result.buildings.columns["id"][position]
    words = fold(building_id).encode("ascii", "ignore").decode().split()
    letters = "-".join(words)[:40]
    digits = len(str(len(result.buildings)))
    return f"{position + 1:0{digits}}-{letters}".rstrip("-")


def working_of(result: ScreenResult, position: int) -> tuple[list[Step], list[Step], list[Step]]:
    """Return the steps to E0, to Is and to the reserve, of the building at this position in the ranking."""
    building = result.buildings[position]
    index = int(result.buildings.order[position])
    known = result.working
    shaking = known.sites.shakings[known.sites.which[index]]
    assert shaking and building.soil and building.is0_index
    demand = steps.demand_steps(
        height_m=float(known.stock.height_m[index]),
        ag_g=shaking.ag_g,
        factors=known.seismicity.factors(shaking, building.soil),
        importance=float(known.sites.importance[index]),
        index=float(known.capacity.index[LOW, index]),
        demand_index=building.is0_index,
    )
    return (
        list(steps.basic_steps(known.stock, known.capacity, index, known.tau_mpa)),
        list(steps.index_steps(known.stock, known.capacity, index)),
        list(demand),
    )


def sheet(result: ScreenResult, position: int, t: Translator) -> Document:
    """Return the sheet of the building at this position in the ranking."""
    building = result.buildings[position]
    index = int(result.buildings.order[position])
    writer = Writer(t, result.rules)
    blocks: list[Block] = [_verdict(result, position, t), Facts(_facts(result, building, index, t))]
    if building.flags:
        blocks.append(Bullets([t(f"flag.{code}") for code in building.flags]))
    if building.shiga_vulnerable is not None:
        blocks.append(_shiga(building, t))
    if building.rank:
        basic, indices, demand = working_of(result, position)
        direction = building.governing_direction or t("word.both")
        blocks += [
            Heading(t("sheet-text.storeys")),
            *_storeys(result.working, index, t),
            Paragraph(t("sheet-text.governing", storey=building.governing_storey, direction=direction)),
            *writer.equations(basic),
            Heading(t("sheet-text.condition")),
            _configuration(result.working, index, building.flags, t),
            _deterioration(result.working, index, building.flags, t),
            *writer.equations(indices),
            Heading(t("sheet-text.demand")),
            *writer.equations(demand),
        ]
    title = " · ".join(filter(None, (building.id, building.name)))[:200]
    subtitle = " · ".join(
        (t("screen.title"), t(f"screen-method.{result.method}"), result.working.seismicity.code.title)
    )
    return Document(t, title, subtitle, blocks, f"Abalo {VERSION} · {result.name}")


def _shiga(building: ScreenedBuilding, t: Translator) -> Paragraph:
    side = Word("word.vulnerable" if building.shiga_vulnerable else "word.not-vulnerable")
    stress = building.shiga_i2_kgf_cm2 or np.inf
    return Paragraph(t("sheet-text.shiga", first=building.shiga_i1_cm2_m2, second=stress, side=side))


def _verdict(result: ScreenResult, position: int, t: Translator) -> Callout:
    building = result.buildings[position]
    title = t(f"screen-verdict.{building.verdict}")
    message = result.buildings.message(position, t)
    if message:
        return Callout("attention", t("sheet-text.visit", verdict=title), message)
    key = "withheld" if "pass-withheld" in building.flags else building.verdict
    text = t(f"sheet-text.{key}", index=building.is_index, demand=building.is0_index)
    if "range" in building.flags:
        text += " " + t("sheet-text.best", index=building.is_best_index, demand=building.is0_best_index)
    return Callout("good" if building.verdict == "pass" else "attention", title[0].upper() + title[1:], text)


def _facts(
    result: ScreenResult, building: ScreenedBuilding, index: int, t: Translator
) -> list[tuple[str, str]]:
    """Return the label and the value of each fact that is known of a building. `index` is its own in the stock."""
    sites = result.working.sites
    seismicity = result.working.seismicity
    facts = []
    if building.rank:
        ranked_count = len(result.buildings) - result.buildings.unranked_count
        facts.append(
            (t("sheet-text.rank"), t("sheet-text.rank-value", rank=building.rank, count=ranked_count))
        )
    if building.place is not None:
        facts.append((t("field.place"), building.place))
    if building.occupants is not None:
        facts.append((t("field.occupants"), str(building.occupants)))
    if building.storey_count is not None:
        facts.append((t("field.storey_count"), str(building.storey_count)))
    shaking = sites.shakings[sites.which[index]]
    if shaking:
        zone = t(
            "sheet-text.own-ag" if shaking.is_own_ag else "sheet-text.zone-top",
            zone=shaking.zone,
            ag_g=shaking.ag_g,
            source=source_of(shaking.basis, seismicity.zoning, t),
        )
        facts.append((t("site.zone"), zone))
    if building.soil:
        soils = [*seismicity.code.soils, "F"]
        distinct_ends = dict.fromkeys(soils[int(end)] for end in sites.soil[:, index])
        facts.append((t("field.soil"), "–".join(distinct_ends)))
    if building.use:
        facts.append((t("field.use"), building.use))
    if building.costliest_item:
        costliest = item_name(building.costliest_item, building.costliest_is_assumed, t)
        facts.append((t("column.costliest"), costliest))
    return facts


def _storeys(known: Working, index: int, t: Translator) -> Iterator[Table]:
    """Yield the tables of a building's storeys, at the low end of every range."""
    stock = known.stock
    rows = stock.buildings.rows(index)
    labels = []
    for storey, direction in zip(stock.storey[rows], stock.direction[rows], strict=True):
        labels.append(f"{storey:.0f} {DIRECTIONS[direction]}".strip())
    storeys = Column(t("column.storey"), labels)
    yield _floors(stock, rows, t)
    yield from _column_groups(stock, rows, labels, t)

    surveyed = [
        storeys,
        Column("", stock.weight_above_kn[rows].tolist(), "W", "kN", ".1f"),
        Column("", stock.fc_mpa[LOW, rows].tolist(), "f_c", "MPa"),
    ]
    for kind, areas_m2 in stock.areas_m2.items():
        if areas_m2[HIGH, rows].any():
            surveyed.append(Column("", areas_m2[LOW, rows].tolist(), f"A_{kind}", "m²", ".3f"))
    yield Table(t("sheet-text.surveyed"), surveyed)

    indices = [storeys]
    for symbol, values in _indices_by_symbol(known, index).items():
        indices.append(Column("", values.tolist(), symbol, spec=".4f"))
    governing = int(known.capacity.governing[index] - rows.start)
    yield Table(t("sheet-text.indices"), indices, marked=[governing])


def _indices_by_symbol(known: Working, index: int) -> dict[str, Array]:
    """Return the indices that apply to a building, from φ to Is, each with a value for every one of its rows."""
    rows = known.stock.buildings.rows(index)
    worst = known.capacity.worst
    strengths = {
        "C_c": worst.strengths.columns,
        "C_sc": worst.strengths.short,
        "C_w": worst.strengths.walls,
        "C_mar": worst.strengths.infill,
        "C_ma": worst.strengths.confined,
        "C_a": worst.strengths.unconfined,
    }
    indices = {"phi": worst.phi[rows]}
    for symbol, values in strengths.items():
        if values[rows].any():
            indices[symbol] = values[rows]
    # PAHO's three modes are always shown, and Hirosawa's two formulas only with short columns.
    if len(worst.candidates) > 2 or worst.is_brittle[rows].any():
        for name, values in worst.candidates.items():
            indices[f"E_0{name}"] = values[rows]
    if "E_0b" in indices:
        indices["E_0b"] = np.where(worst.is_brittle[rows], indices["E_0b"], np.nan)
    indices["E_0"] = worst.e0[rows]
    indices["I_s"] = worst.e0[rows] * known.capacity.sd[LOW, index] * known.capacity.td[LOW, index]
    return indices


def _floors(stock: Stock, rows: slice, t: Translator) -> Table:
    """Return each floor's weight, with its area and load if an area is known."""
    storeys, first_rows = np.unique(stock.storey[rows], return_index=True)
    areas_m2 = -np.diff(stock.floors_above_m2[rows][first_rows], append=0)
    weights_kn = -np.diff(stock.weight_above_kn[rows][first_rows], append=0)
    columns = [Column(t("column.storey"), storeys.astype(int).tolist())]
    if np.isfinite(areas_m2).any():
        columns.append(Column(t("field.floor_area"), areas_m2.tolist(), unit="m²", spec=".1f"))
        columns.append(
            Column(t("field.area_load"), (weights_kn / areas_m2).tolist(), unit="kN/m²", spec=".2f")
        )
    columns.append(Column(t("field.weight"), weights_kn.tolist(), unit="kN", spec=".1f"))
    return Table(t("sheet-text.floors"), columns)


def _column_groups(stock: Stock, rows: slice, labels: Sequence[str], t: Translator) -> Iterator[Table]:
    """Yield the table of the columns that were counted, if any were. `labels` name the rows."""
    lines = []
    for row, label in enumerate(labels, rows.start):
        for group in stock.column_groups:
            count = group.count[LOW, row]
            x_m = float(group.x_m[row])
            y_m = float(group.y_m[row])
            clear_m = float(group.clear_m[row])
            section_m2 = float(count * x_m * y_m)
            for kind, is_kind in group.kinds.items():
                if count > 0 and is_kind[row]:
                    lines.append((label, int(count), 100 * x_m, 100 * y_m, clear_m, f"A{kind}", section_m2))
    if not lines:
        return
    storeys, counts, xs_cm, ys_cm, clears_m, kinds, sections_m2 = zip(*lines, strict=True)
    columns = [
        Column(t("column.storey"), storeys),
        Column(t("inventory.count"), counts),
        Column(t("inventory.side", axis="x"), xs_cm, spec=".0f"),
        Column(t("inventory.side", axis="y"), ys_cm, spec=".0f"),
        Column(t("inventory.clear"), clears_m, spec=".2f"),
        Column(t("sheet-text.kind"), kinds),
        Column(t("sheet-text.section"), sections_m2, spec=".3f"),
    ]
    yield Table(t("sheet-text.groups"), columns)


def _configuration(known: Working, index: int, flags: Sequence[str], t: Translator) -> Block:
    """Return a building's stated SD, or else the table of its items."""
    stated = float(known.stock.sd[LOW, index])
    if not np.isnan(stated):
        return _stated_index("SD", stated, t, is_lowered="items-below-sd" in flags)
    rows = known.stock.buildings.rows(index)
    has_walls = known.capacity.worst.has_walls[rows].any()
    names = []
    factors = []
    findings = []
    for letter, item in zip(steps.LETTERS, ITEMS, strict=True):
        grades = known.stock.grades[item][:, rows]
        names.append(f"q{letter}: {t(f'item.{item}')}")
        factors.append(float(known.capacity.factors[item][index]))
        if item == "stiffness" and not has_walls and grades.min() == 1:
            findings.append(t("sheet-text.no-walls"))
        else:
            findings.append(_known_or_open(grades, t))
    return Table(t("sheet-text.sd-items"), _item_columns(t, names=names, factors=factors, findings=findings))


def _deterioration(known: Working, index: int, flags: Sequence[str], t: Translator) -> Block:
    """Return a building's stated TD, or else the table of its items."""
    stated = float(known.stock.td[LOW, index])
    if not np.isnan(stated):
        return _stated_index("TD", stated, t, is_lowered="damage-below-td" in flags)
    names = []
    factors = []
    findings = []
    for number, item in enumerate((*DAMAGE, "age"), 1):
        names.append(f"t{number}: {t(f'item.{item}')}")
        factors.append(float(known.capacity.factors[item][index]))
        findings.append(_known_or_open(known.stock.damage[item][:, index], t))
    return Table(t("sheet-text.td-items"), _item_columns(t, names=names, factors=factors, findings=findings))


def _stated_index(name: str, value: float, t: Translator, *, is_lowered: bool) -> Paragraph:
    return Paragraph(t("sheet-text.lowered" if is_lowered else "sheet-text.stated", name=name, value=value))


def _known_or_open(ends: Array, t: Translator) -> str:
    return t("sheet-text.known" if np.all(ends[LOW] == ends[HIGH]) else "sheet-text.open")


def _item_columns(
    t: Translator, *, names: list[str], factors: list[float], findings: list[str]
) -> list[Column]:
    return [
        Column(t("column.item"), names),
        Column(t("column.factor"), factors, spec=".3f"),
        Column(t("column.found"), findings),
    ]
