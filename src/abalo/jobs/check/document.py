"""The summary and the calculation report of `abalo check`: the verdict, the checks, and the order of the rest."""

from collections.abc import Container, Iterator, Sequence

from abalo.core.language import Translator, Word
from abalo.core.version import VERSION
from abalo.design.results import Check
from abalo.jobs.check import building_sections, force_sections
from abalo.jobs.check.result import CheckResult
from abalo.jobs.site import sections
from abalo.jobs.working import Writer
from abalo.reports.document import (
    Block,
    Callout,
    Column,
    Document,
    Facts,
    Heading,
    Paragraph,
    Signature,
    Table,
    Tone,
)

_TONES: dict[str, Tone] = {"fail": "bad", "pass": "good", "exempt": "good"}
_BLANK = "_" * 24


def summary(result: CheckResult, t: Translator) -> Document:
    action, writer = result.actions[0], Writer(t, result._rules)
    blocks: list[Block] = [
        _verdict(result, t),
        Facts([*sections.site_facts(result.site, action, t), *_headlines(result, writer)]),
        *force_sections.summary_tables(result, t),
        *_check_tables(result.checks, t),
        *writer.notes(result.notes, "warning", "working.attention"),
        *writer.notes(result.notes, "info", "working.assumptions"),
    ]
    return Document(t, result.name, result._title, blocks)


def report(result: CheckResult, t: Translator) -> Document:
    action, writer, project = result.actions[0], Writer(t, result._rules), result.project
    periods = {
        names: forces.period_s
        for names, direction in force_sections.alike(result, t, force_sections.equivalent_key)
        if (forces := direction.equivalent_forces)
    }
    blocks: list[Block] = [
        _verdict(result, t),
        Facts(_identity(result, t)),
        Heading(t("report.summary")),
        Facts([*sections.site_facts(result.site, action, t), *_headlines(result, writer)]),
        *writer.notes(result.notes, "warning", "working.attention"),
        *([Heading(t("checks.heading"))] if result.checks else []),
        *_check_tables(result.checks, t),
        *sections.site_section(result.site, action, writer, with_facts=False),
        *sections.logs_section(result.site, writer),
        *sections.spectrum_section(result.site, action, writer, periods),
        *building_sections.building(result, writer),
        *force_sections.forces(result, writer),
        *building_sections.parts(result, writer),
        *building_sections.combinations(result, writer),
        *writer.grounds(result.notes),
        Heading(t("report.responsibility")),
        Paragraph(t("report.responsibility-text", version=VERSION)),
        Paragraph(t("report.fingerprint", fingerprint=result.fingerprint), small=True),
        Signature(
            [
                project["author"] or t("project.author"),
                *(f"{t(f'project.{key}')}: {project[key] or _BLANK}" for key in ("crea", "art")),
            ],
            t("report.place-and-date"),
        ),
    ]
    footer = t("report.footer", version=VERSION, code=result._title, fingerprint=result.fingerprint[:12])
    return Document(t, t("report.title"), result.name, blocks, footer, project["author"] or "")


def _identity(result: CheckResult, t: Translator) -> list[tuple[str, str]]:
    always = ("author", "crea", "art")
    rows = [
        (t(f"project.{key}"), value or _BLANK)
        for key, value in result.project.items()
        if value or key in always
    ]
    return [(t("project.name"), result.name), (t("project.code"), result._title), *rows]


def _verdict(result: CheckResult, t: Translator) -> Callout:
    def names(status: str) -> list[Word]:
        return [
            Word(f"check.{name}")
            for name in dict.fromkeys(check.id for check in result.checks if check.status == status)
        ]

    passed = [name for name in names("pass") if name not in names("not_checked")]
    text = t(f"verdict-text.{result.verdict}", passed=passed, failed=names("fail"))
    if result.verdict != "confirm-zone" and result.actions[0].confirm_zone:
        text += " " + t("verdict-text.confirm-zone")
    if open_checks := names("not_checked"):
        text += " " + t("verdict-text.open", names=open_checks)
    return Callout(_TONES.get(result.verdict, "attention"), t(f"verdict.{result.verdict}"), text)


def _headlines(result: CheckResult, writer: Writer) -> list[tuple[str, str]]:
    t, action = writer.t, result.actions[0]
    rows = [(t("building.weight"), writer.force(result.weight_kn))]
    if action.methods:
        rows.append(
            (
                t("building.methods"),
                t("report.list", items=[Word(f"method.{name}") for name in action.methods]),
            )
        )
    for names, direction in force_sections.alike(result, t, force_sections.governing_key):
        if forces := direction.governing:
            value = writer.force(forces.base_shear_kn)
            if full := direction.equivalent_forces:
                value = t("report.base-shear-value", force=value, period_s=full.period_s, cs=full.cs)
            rows.append((t("report.base-shear", names=names), value))
    return rows


def _check_tables(checks: Sequence[Check], t: Translator) -> Iterator[Table]:
    """Of the storeys of one check, the worst stands for all, with every storey that fails named."""
    groups: dict[tuple[str, str | None, str | None, bool], list[Check]] = {}
    for check in checks:
        groups.setdefault(
            (check.id, check.method, check.direction, check.status != "not_checked"), []
        ).append(check)
    made = [group for (*_, is_made), group in groups.items() if is_made]
    worst = [max(group, key=lambda check: (check.value or 0) / (check.limit or 1)) for group in made]
    if made:
        columns = [
            Column(t("column.check"), [_name(check, t) for check in worst]),
            Column(t("column.direction"), [check.direction or "–" for check in worst]),
            Column(t("column.worst-storey"), [check.storey for check in worst]),
            Column(t("column.value"), [check.value for check in worst], spec=".4g"),
            Column(t("column.limit"), [check.limit for check in worst], spec=".4g"),
            Column(t("column.status"), [_status(group, groups, t) for group in made]),
        ]
        yield Table(
            t("checks.made"),
            columns,
            marked=[index for index, check in enumerate(worst) if check.status == "fail"],
        )
    lacking: dict[tuple[str, str | None], dict[str, None]] = {}
    for check in (check for check in checks if check.status == "not_checked"):
        lacking.setdefault((check.id, check.missing), {})[check.direction or "–"] = None
    if lacking:
        columns = [
            Column(t("column.check"), [_capital(t(f"check.{name}")) for name, _ in lacking]),
            Column(t("column.direction"), [", ".join(directions) for directions in lacking.values()]),
            Column(t("column.missing"), [t(f"missing.{missing}") for _, missing in lacking]),
        ]
        yield Table(t("checks.not-made"), columns)


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _name(check: Check, t: Translator) -> str:
    return _capital(t(f"check.{check.id}")) + (f" ({check.unit})" if check.unit else "")


def _status(group: Sequence[Check], groups: Container[object], t: Translator) -> str:
    failed, first = [check for check in group if check.status == "fail"], group[0]
    if not failed and (first.id, first.method, first.direction, False) in groups:
        return t("status.pass-in-part", count=len(group))
    if len(failed) > 1:
        return t("status.fail-at", storeys=[check.storey for check in failed])
    return t("status.fail" if failed else "status.pass")
