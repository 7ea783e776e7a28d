"""The report's account of the building: its system, weights, parts and combinations."""

from collections.abc import Iterator
from dataclasses import replace

from abalo.codes.common.base import System
from abalo.commands.check.layout import level_columns, storey_column, symbol_column
from abalo.commands.check.result import CheckResult, DesignedAction
from abalo.core.formulas import Step
from abalo.core.language import Translator, Word
from abalo.core.records import plain
from abalo.core.units import G
from abalo.reports.document import Block, Column, Facts, Heading, Paragraph, Table
from abalo.results.working import Writer
from abalo.subjects.building.weights import Floor

# The exported spectra are the code's, for this damping.
_EXPORTED_DAMPING = 0.05


def building(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield the section on the building: its main facts, each floor's take-off, and the seismic weights."""
    t = writer.t
    storeys = result.storeys
    yield Heading(t("building.heading"))
    yield _facts(result, t)
    for first, last, floor in storeys.floors:
        if floor.items:
            title = t("building.takeoff-one" if first == last else "building.takeoff", first=first, last=last)
            yield Heading(title, 2)
            yield from _takeoff(floor, writer)

    yield Heading(t("building.weight"), 2)
    yield Paragraph(t("program.weight-text" if result.structure.is_from_results else "building.weight-text"))
    total = Step(
        "total-weight", "W = sum(w_i)", {"w_i": storeys.weights_kn}, result.weight_kn, "kN", storeys.step.rule
    )
    steps = [total] if result.structure.is_from_results else [storeys.step, total]
    yield from writer.equations(steps, storey_index=int(storeys.storage_kn.argmax()))
    yield _weights_table(result, t)


def _weights_table(result: CheckResult, t: Translator) -> Table:
    storeys = result.storeys
    columns = [
        storey_column(result, t),
        Column(t("column.height"), storeys.heights_m.tolist(), "h_s", "m", ".2f"),
        *level_columns(result, t),
    ]
    if not result.structure.is_from_results:
        columns.append(Column(t("column.permanent"), storeys.permanent_kn.tolist(), "G_x", "kN", ".2f"))
    if storeys.live_kn.any():
        columns.append(Column(t("column.live"), storeys.live_kn.tolist(), "Q_x", "kN", ".2f"))
    if storeys.storage_kn.any():
        columns.append(Column(t("column.storage"), storeys.storage_kn.tolist(), "Q_s", "kN", ".2f"))
    columns.append(symbol_column("w_x", storeys.weights_kn, "kN"))
    columns.append(symbol_column("w_x", storeys.weights_kn / G, "tf"))
    return Table(t("building.weights"), columns)


def _facts(result: CheckResult, t: Translator) -> Facts:
    """Return the building's size, use, lateral systems and irregularities."""
    action = result.actions[0]
    storeys = result.storeys
    size = t("building.size-value", count=len(storeys.names), height_m=float(storeys.over_base_m[-1]))
    if storeys.basements:
        size += t("building.basements", count=storeys.basements, height_m=result.structure.height_m)
    rows = [(t("building.size"), size)]
    if result.use:
        use = t("building.use-value", use=result.use, importance=result.importance)
        rows.append((t("building.use"), use))
    rows += system_rows(result, t)
    rows.append((t("building.irregularities"), _irregularities_text(action, t)))
    return Facts(rows)


def system_rows(result: CheckResult, t: Translator) -> list[tuple[str, str]]:
    """Return a label and a text for each direction's lateral system, or one for both if they agree."""
    directions = result.actions[0].directions
    systems = {axis: direction.system for axis, direction in directions.items() if direction.system}
    if len(systems) == 2 and plain(systems["x"]) == plain(systems["y"]):
        systems = {t("word.both"): systems["x"]}
    return [(t("building.system", names=label), _system_text(system, t)) for label, system in systems.items()]


def _system_text(system: System, t: Translator) -> str:
    """Return a system's name and factors. One of the engineer's own keeps their name for it."""
    kinds: list[Word | str]
    if system.is_own and system.ids != ("other",):
        kinds = list(system.ids)
    else:
        kinds = [Word(f"system.{system_id}") for system_id in system.ids]
    # Only some codes' systems have a class of ductility.
    ductility = getattr(system, "ductility", None)
    if ductility:
        kinds.append(Word(f"ductility.{ductility}"))
    factors = t.list_mark.join(f"{symbol} = {t.number(value)}" for symbol, value in system.shown.items())
    return t("building.system-value", kinds=kinds, factors=factors)


def _irregularities_text(action: DesignedAction, t: Translator) -> str:
    if action.irregularities is None:
        return t("building.undeclared")
    if not action.irregularities:
        return t("report.list", items=[Word("building.regular")])
    return t("report.list", items=[Word(f"irregularity.{kind}") for kind in action.irregularities])


def _takeoff(floor: Floor, writer: Writer) -> Iterator[Block]:
    """Yield an equation for each item of a floor's take-off, under the user's name for it, and then their total."""
    equations = writer.equations(item.step for item in floor.items)
    for item, equation in zip(floor.items, equations, strict=True):
        if item.name:
            yield replace(equation, label=f"{equation.label}: {item.name}")
        else:
            yield equation
    yield Paragraph(writer.t("building.takeoff-total", force=writer.force(floor.permanent_kn)))


def parts(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield the section on one action's forces on the non-structural parts, if there are any."""
    t = writer.t
    forces = result.actions[0].parts
    if not forces:
        return
    yield Heading(t("parts.heading"))
    yield Paragraph(t("parts.text"))
    equations = writer.equations(part.step for part in forces)
    for part, equation in zip(forces, equations, strict=True):
        yield replace(equation, label=part.name)
    columns = [
        Column(t("column.name"), [part.name for part in forces]),
        Column("", [part.weight_kn for part in forces], "W_p", "kN", ".2f"),
        Column("", [part.level_m for part in forces], "z", "m", ".2f"),
        Column("", [part.force_kn for part in forces], "F_p", "kN", ".2f"),
    ]
    yield Table(t("parts.heading"), columns, t("parts.sheet"))


def combinations(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield the section on the load cases and combinations for the user's own program, if there are any."""
    t = writer.t
    action = result.actions[0]
    rows = action.combinations
    if not rows:
        return
    yield Heading(t("cases.heading"))
    if action.load_cases:
        yield Paragraph(t("cases.text", names=[case.name for case in action.load_cases]))
    if action.directions.x.spectral or action.directions.x.history:
        yield Paragraph(t("cases.dynamic-text"))
    if result.exports:
        yield _exports_paragraph(action, t)
    yield Paragraph(t("cases.combinations-text"))
    yield from writer.equations(action.combination_steps)
    columns = [
        Column(t("column.combination"), [row.name for row in rows]),
        Column(t("column.members"), [t(f"members.{row.members}") for row in rows]),
        Column(t("column.permanent"), [row.permanent for row in rows], "G"),
        Column(t("column.live"), [row.live for row in rows], "Q"),
        Column(t("column.seismic"), [row.seismic_x for row in rows], "E_x"),
        Column(t("column.seismic"), [row.seismic_y for row in rows], "E_y"),
    ]
    yield Table(t("cases.combinations"), columns, t("cases.sheet"))


def _exports_paragraph(action: DesignedAction, t: Translator) -> Paragraph:
    """Return the words on the exported spectra, which say so if the analysis used another."""
    spectral = action.directions.x.spectral
    has_other_damping = spectral and round(spectral.damping, 9) != _EXPORTED_DAMPING
    text = t("export.text")
    if action.user_spectrum or has_other_damping:
        text += " " + t("export.not-used")
    return Paragraph(text)
