"""The report's account of a design program's results: its tables, and how they are brought to the code's action."""

from collections.abc import Iterator

import numpy as np

from abalo.commands.check.layout import storey_table, symbol_column
from abalo.commands.check.result import CheckResult
from abalo.core.language import Translator, Word
from abalo.design.program import ProgramAnalysis, ProgramCase, ProgramModes
from abalo.design.words import Method
from abalo.reports.document import Block, Column, Heading, Paragraph, Table
from abalo.results.working import Writer

_MOST_MODES_LISTED = 30


def tables(result: CheckResult, t: Translator) -> Iterator[Block]:
    """Yield the section on the program's tables as they were read, and on what the user says of them."""
    x, y = result.structure.directions
    assert x.program and y.program
    yield Heading(t("program.heading"))
    yield Paragraph(t("program.text", program=result.program or Word("word.program")))
    if x.program.modes:
        yield _modes_table(x.program.modes, t)
    if x.eccentricities_m is not None and y.eccentricities_m is not None:
        # A direction's eccentricity is measured across it.
        columns = [
            symbol_column("e_x", y.eccentricities_m, "m"),
            symbol_column("e_y", x.eccentricities_m, "m"),
        ]
        yield storey_table(result, t, "program-centres", t("word.both"), columns)
    for axis, program in (("x", x.program), ("y", y.program)):
        if program.cases:
            yield Paragraph(_statement(program, axis, t))
        for case in program.cases:
            yield storey_table(result, t, "program-case", f"{axis}, {case.name}", _case_columns(case, t))


def _statement(program: ProgramAnalysis, axis: str, t: Translator) -> str:
    percent = 100 * program.accidental_eccentricity
    if program.method == Method.EQUIVALENT_FORCES:
        return t("program.static", names=axis, percent=percent)
    spectrum = Word("program.reduced" if program.is_reduced else "program.elastic")
    return t("program.spectral", names=axis, spectrum=spectrum, scale=program.scale, percent=percent)


def _modes_table(modes: ProgramModes, t: Translator) -> Table:
    count = min(len(modes.periods_s), _MOST_MODES_LISTED)
    columns = [
        Column(t("column.mode"), list(range(1, count + 1))),
        symbol_column("T_i", modes.periods_s[:count], "s", ".4f"),
    ]
    for axis, ratios in modes.mass_ratios.items():
        percents = 100 * ratios[:count]
        columns.append(Column(f"{t('column.share')} {axis}", percents.tolist(), unit="%", spec=".2f"))
        columns.append(Column(f"Σ {axis}", np.cumsum(percents).tolist(), unit="%", spec=".2f"))
    if modes.twist_ratios is not None:
        columns.append(
            Column(t("column.twist"), (100 * modes.twist_ratios[:count]).tolist(), unit="%", spec=".2f")
        )
    return Table(t("program.modes"), columns, t("sheet.modes"))


def _case_columns(case: ProgramCase, t: Translator) -> list[Column]:
    drifts = case.along
    columns = [Column(t("column.shear"), case.shears_kn.tolist(), "H_an", "kN", ".2f")]
    for title, drifts_m in (
        (t("column.centre"), drifts.centre_m),
        (t("column.mean-drift"), drifts.mean_m),
        (t("column.largest-drift"), drifts.largest_m),
    ):
        if drifts_m is not None:
            columns.append(Column(title, (1000 * drifts_m).tolist(), unit="mm", spec=".3f"))
    if case.across:
        columns.append(
            Column(t("column.drift-across"), (1000 * case.across.at_centre_m).tolist(), unit="mm", spec=".3f")
        )
    return columns


def against_the_code(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield the section that holds the program's cases against one action, if there are any cases."""
    t = writer.t
    directions = result.actions[0].directions
    if directions.x.program is None:
        return
    yield Heading(t("program.fit-heading"))
    yield Paragraph(t("program.spectral-fit" if directions.x.spectral else "program.static-fit"))
    for axis, direction in directions.items():
        assert direction.program
        for fit in direction.program.cases:
            yield Heading(t("program.case", names=axis, name=fit.case.name), 2)
            yield from writer.equations(fit.steps)
            if direction.periods_s.size:
                period_s = float(direction.periods_s[0])
                yield Paragraph(
                    t("program.implied-period", implied_s=fit.implied_period_s, period_s=period_s)
                )
        yield Paragraph(t("program.force-factor", names=axis, factor=direction.program.force_factor))
