"""The documents of `abalo check`: which sections each has, and in what order."""

from collections.abc import Iterator

from abalo.commands.check import (
    action_sections,
    building_sections,
    drift_sections,
    dynamic_sections,
    force_sections,
    program_sections,
    regularity_sections,
    spatial_sections,
    verdict_sections,
)
from abalo.commands.check.action_sections import for_each_action, split_by_action
from abalo.commands.check.layout import distinct_directions, shown_name
from abalo.commands.check.result import CheckResult
from abalo.core.language import Translator, Word
from abalo.core.version import VERSION
from abalo.design.results import DirectionResult, EquivalentForces, Forces
from abalo.reports.document import Block, Document, Facts, Figure, Heading, Paragraph, Signature, Table
from abalo.results.working import Writer
from abalo.subjects.site import sections as site_sections

_BLANK = "_" * 24


def summary(result: CheckResult, t: Translator) -> Document:
    """Return what the terminal shows: the verdict, the forces, the checks and the notes."""
    writer = Writer(t, result.rules)
    blocks: list[Block] = [verdict_sections.verdict_callout(result, t), _headlines(result, writer)]
    if result.envelope:
        blocks += action_sections.envelope_tables(result, t)
    else:
        blocks += force_sections.summary_tables(result, t)
    blocks += verdict_sections.check_tables(result, t)
    blocks += regularity_sections.findings_table(result, t)
    blocks += writer.doubts(result.notes)
    return Document(t, shown_name(result.name, t), result.title, blocks)


def overview(result: CheckResult, t: Translator) -> Document:
    """Return the verdict, and the tables and figures of forces, drifts and modes without their working."""
    writer = Writer(t, result.rules)
    model_picture = []
    rest_of_model = []
    for block in _model(result, t, with_unused_modes=True):
        if isinstance(block, Figure) and block.name.startswith(("model", "plan")):
            model_picture.append(block)
        else:
            rest_of_model.append(block)

    blocks: list[Block] = [verdict_sections.verdict_callout(result, t), _headlines(result, writer)]
    blocks += writer.notes(result.notes, "warning", "working.attention")
    blocks += model_picture
    blocks += verdict_sections.checks(result, t)
    blocks += regularity_sections.findings_table(result, t)
    blocks += for_each_action(result, writer, _effects_without_working)
    blocks += action_sections.envelope(result, t)
    blocks += rest_of_model
    blocks += writer.notes(result.notes, "info", "working.assumptions")
    return Document(t, shown_name(result.name, t), result.title, blocks)


def report(result: CheckResult, t: Translator) -> Document:
    """Return the calculation report: the verdict and what needs attention, then the working of every step."""
    writer = Writer(t, result.rules)
    blocks: list[Block] = [
        verdict_sections.verdict_callout(result, t),
        _identity(result, t),
        Heading(t("report.summary")),
        _headlines(result, writer),
    ]
    blocks += writer.notes(result.notes, "warning", "working.attention")
    blocks += verdict_sections.checks(result, t)

    blocks += site_sections.site_section(result.site, result.actions, writer, with_facts=False)
    blocks += site_sections.logs_section(result.site, writer)
    for single_action in split_by_action(result):
        blocks += _spectrum(single_action, writer)

    blocks += building_sections.building(result, writer)
    blocks += regularity_sections.regularity(result, writer)
    blocks += _model(result, t, with_unused_modes=False)
    blocks += for_each_action(result, writer, _effects)
    blocks += action_sections.envelope(result, t)
    blocks += building_sections.combinations(result, writer)
    blocks += for_each_action(result, writer, spatial_sections.envelopes)

    blocks += writer.grounds(result.notes)
    blocks += _responsibility(result, t)
    footer = t("report.footer", version=VERSION, code=result.title, fingerprint=result.fingerprint[:12])
    return Document(
        t, t("report.title"), shown_name(result.name, t), blocks, footer, result.project["author"] or ""
    )


def _model(result: CheckResult, t: Translator, *, with_unused_modes: bool) -> Iterator[Block]:
    """Return the account of the 3D model or of the program's tables, or else of the plane models' modes."""
    if result.structure.is_from_results:
        return program_sections.tables(result, t)
    if result.actions[0].spatial:
        return spatial_sections.model(result, t)
    return dynamic_sections.modes(result, t, even_unused=with_unused_modes)


def _effects(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield all that one action does to the building and to its non-structural parts."""
    yield from force_sections.forces(result, writer)
    yield from building_sections.parts(result, writer)


def _effects_without_working(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield the figures and tables of one action's forces and drifts."""
    t = writer.t
    tables = list(force_sections.summary_tables(result, t))
    if tables:
        yield Heading(t("forces.overview"))
        yield from force_sections.diagrams(result, t)
        yield from tables
    drift_blocks = list(drift_sections.deformation(result, writer))
    if drift_blocks:
        heading, *working, figure = drift_blocks
        yield heading
        yield figure
        yield from [block for block in working if isinstance(block, Table)]


def _spectrum(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Return the section on one action's spectrum, with the building's periods marked on it."""
    periods_s = {}
    for label, direction in distinct_directions(result, writer.t, _marked_period_s):
        period_s = _marked_period_s(direction)
        if period_s:
            periods_s[label] = period_s
    action = result.actions[0]
    return site_sections.spectrum_section(result.site, action, writer, periods_s, action.user_spectrum)


def _marked_period_s(direction: DirectionResult) -> float | None:
    """Return the period of the dynamic methods' model, or else that of the equivalent forces."""
    if direction.modes and (direction.spectral or direction.history):
        return direction.shaken_period_s
    if direction.equivalent_forces:
        return direction.equivalent_forces.period_s
    return None


def _identity(result: CheckResult, t: Translator) -> Facts:
    """Return the facts of the project. The engineer's name and licence are left blank to fill in, if not given."""
    always_shown = ("author", *result.terms.registers)
    rows = [(t("project.name"), shown_name(result.name, t)), (t("project.code"), result.title)]
    for key, value in result.project.items():
        if value or key in always_shown:
            rows.append((t(f"project.{key}"), value or _BLANK))
    return Facts(rows)


def _responsibility(result: CheckResult, t: Translator) -> Iterator[Block]:
    """Yield the last section, which the engineer signs."""
    yield Heading(t("report.responsibility"))
    yield Paragraph(t("report.responsibility-text", version=VERSION))
    yield Paragraph(t("report.fingerprint", fingerprint=result.fingerprint), small=True)
    lines = [result.project["author"] or t("project.author")]
    for key in result.terms.registers:
        register = t(f"project.{key}")
        lines.append(f"{register}: {result.project[key] or _BLANK}")
    yield Signature(lines, t("report.place-and-date"))


def _headlines(result: CheckResult, writer: Writer) -> Facts:
    """Return the main facts: the site, the lateral systems, the weight, the methods and every base shear."""
    t = writer.t
    rows = list(site_sections.site_facts(result.site, result.actions, t))
    rows += building_sections.system_rows(result, t)
    rows.append((t("building.weight"), writer.force(result.weight_kn)))
    methods = [Word(f"method.{method}") for method in result.actions[0].methods]
    if methods:
        rows.append((t("building.methods"), t("report.list", items=methods)))
    for single_action in split_by_action(result):
        for label, direction in distinct_directions(single_action, t, force_sections.governing_key):
            title = site_sections.titled(t("report.base-shear", names=label), single_action.actions[0], t)
            for method, forces in (direction.analyses or direction.by_method).items():
                rows.append((title, _base_shear_text(direction, method, forces, writer)))
    return Facts(rows)


def _base_shear_text(direction: DirectionResult, method: str, forces: Forces, writer: Writer) -> str:
    """Return one method's base shear, with the period that it rests on."""
    t = writer.t
    force = writer.force(forces.base_shear_kn)
    if isinstance(forces, EquivalentForces):
        if len(direction.analyses) > 1:
            force += f" ({t('method-short.equivalent-forces').lower()})"
        return t("report.base-shear-value", force=force, period_s=forces.period_s, cs=forces.cs)
    if direction.modes and direction.analyses:
        method_name = Word(f"method.{method}")
        return t(
            "report.dynamic-shear-value", force=force, method=method_name, period_s=direction.shaken_period_s
        )
    return force
