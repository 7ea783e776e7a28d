"""The report's account of regularity, and of the factors that follow from it."""

from collections.abc import Iterator

from abalo.commands.check.layout import NO_VALUE, capitalised, distinct_directions
from abalo.commands.check.result import CheckResult
from abalo.core.language import Translator
from abalo.design.results import DirectionResult
from abalo.reports.document import Block, Column, Heading, Paragraph, Table
from abalo.results.working import Writer


def regularity(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield the irregularities that the numbers show, and the working of each system's factor if it has any."""
    if result.regularity is None:
        return
    t = writer.t
    yield Heading(t("regularity.heading"), 2)
    text = t("regularity.from-frame" if result.structure.floors else "regularity.from-storeys")
    if result.structure.is_from_results:
        text = t("regularity.from-results")
    if not result.regularity:
        text += " " + t("regularity.none-found")
    yield Paragraph(text)
    yield from findings_table(result, t)
    for label, direction in distinct_directions(result, t, _system_key):
        if direction.system and direction.system.steps:
            yield Heading(t("regularity.behaviour-factor", names=label), 2)
            yield Paragraph(t("regularity.behaviour-text"))
            yield from writer.equations(direction.system.steps)


def _system_key(direction: DirectionResult) -> object:
    """Return what must agree for two directions to share the working of their system's factor."""
    if direction.system is None:
        return []
    return [(step.label, step.values, step.result) for step in direction.system.steps]


def findings_table(result: CheckResult, t: Translator) -> Iterator[Table]:
    """Yield the table of the irregularities that the numbers show, if there are any."""
    findings = result.regularity
    if not findings:
        return
    names = [capitalised(t(f"irregularity.{finding.kind}")) for finding in findings]
    columns = [
        Column(t("column.irregularity"), names),
        Column(t("column.direction"), [finding.direction or NO_VALUE for finding in findings]),
        Column(t("column.worst-storey"), [finding.storey for finding in findings]),
        Column(t("column.measure"), [t(f"measure-of.{finding.kind}") for finding in findings]),
        Column(t("column.value"), [finding.value for finding in findings], spec=".2f"),
        Column(t("column.limit"), [finding.limit for finding in findings], spec=".2f"),
    ]
    yield Table(t("regularity.table"), columns, t("regularity.heading"))
