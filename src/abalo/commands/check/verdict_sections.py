"""The report's verdict, and its tables of the checks that were made and of those that could not be."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from abalo.codes.common.conditions import Status
from abalo.commands.check.layout import NO_VALUE, capitalised
from abalo.commands.check.result import CheckResult
from abalo.core.language import Translator, Word
from abalo.core.records import plain
from abalo.design.results import Check, DirectionResult
from abalo.design.verdict import LEFT_TO_THE_ENGINEER
from abalo.design.words import Verdict
from abalo.reports.document import Block, Callout, Column, Heading, Table, Tone

_TONES: dict[Verdict, Tone] = {Verdict.FAIL: "bad", Verdict.PASS: "good", Verdict.EXEMPT: "good"}
_USUAL_DAMPING = 0.05


class _Row(NamedTuple):
    """What the checks that share a row of the table have in common: all but their storey."""

    check_id: str
    action: str
    method: str | None
    direction: str | None


def verdict_callout(result: CheckResult, t: Translator) -> Callout:
    """Return the verdict, with what passed and failed, what it rests on, and what is still open."""
    action = result.actions[0]
    not_checked = _ids_with_status(result.checks, Status.NOT_CHECKED)
    passed = [
        check_id for check_id in _ids_with_status(result.checks, Status.PASS) if check_id not in not_checked
    ]
    failed = _ids_with_status(result.checks, Status.FAIL)
    sentences = list(_low_forces(result.checks, t))
    sentences.append(t(f"verdict-text.{result.verdict}", passed=_names(passed), failed=_names(failed)))

    if action.confirm_zone and result.verdict != Verdict.CONFIRM_ZONE:
        sentences.append(t("verdict-text.confirm-zone"))
    if action.user_spectrum:
        is_lower = action.user_spectrum.below_code_s
        sentences.append(t("verdict-text.lower-spectrum" if is_lower else "verdict-text.own-spectrum"))
    damping = _largest_damping(action.directions.x)
    if round(damping, 9) > _USUAL_DAMPING:
        sentences.append(t("verdict-text.high-damping", percent=100 * damping))

    still_open = [check_id for check_id in not_checked if check_id not in LEFT_TO_THE_ENGINEER]
    if still_open:
        sentences.append(t("verdict-text.open", names=_names(still_open)))
    left_to_engineer = [check_id for check_id in not_checked if check_id in LEFT_TO_THE_ENGINEER]
    if left_to_engineer:
        sentences.append(t("verdict-text.left", names=_names(left_to_engineer)))
    tone = _TONES.get(result.verdict, "attention")
    return Callout(tone, t(f"verdict.{result.verdict}"), " ".join(sentences))


def _low_forces(all_checks: Sequence[Check], t: Translator) -> Iterator[str]:
    """Yield a sentence for the directions in which a design program's forces fall short, with the largest factor."""
    factors: dict[str | None, float] = {}
    for check in all_checks:
        if check.id == "program-forces" and check.value and check.limit and check.value > check.limit:
            factors[check.direction] = max(check.value, factors.get(check.direction, 0.0))
    if factors:
        amounts = [
            Word.of("verdict-text.times-along", factor=factor, direction=name)
            for name, factor in factors.items()
        ]
        yield t("verdict-text.low-forces", factors=amounts)


def checks(result: CheckResult, t: Translator) -> Iterator[Block]:
    """Yield the tables of checks under their heading, if there are any checks."""
    if result.checks:
        yield Heading(t("checks.heading"))
        yield from check_tables(result, t)


def check_tables(result: CheckResult, t: Translator) -> Iterator[Table]:
    """Yield the table of the checks that were made, then that of the others with what each lacks."""
    all_checks = _with_equal_directions_merged(result.checks, t)
    methods = {check.method for check in all_checks if check.direction and check.method}
    name_methods = len(methods) > 1
    if any(check.status != Status.NOT_CHECKED for check in all_checks):
        yield _made_table(all_checks, t, name_methods=name_methods)
    if any(check.status == Status.NOT_CHECKED for check in all_checks):
        yield _not_made_table(result, all_checks, t, name_methods=name_methods)


def _ids_with_status(all_checks: Sequence[Check], status: Status) -> list[str]:
    """Return the ids of the checks that have this status anywhere, once each."""
    return list(dict.fromkeys(check.id for check in all_checks if check.status == status))


def _names(check_ids: Sequence[str]) -> list[Word]:
    return [Word(f"check.{check_id}") for check_id in check_ids]


def _largest_damping(direction: DirectionResult) -> float:
    """Return the larger damping ratio of the two dynamic methods; 0 if neither ran."""
    damping = 0.0
    if direction.spectral:
        damping = direction.spectral.damping
    if direction.history:
        damping = max(damping, direction.history.integration.damping)
    return damping


def _with_equal_directions_merged(all_checks: Sequence[Check], t: Translator) -> Sequence[Check]:
    """Return the checks. If those along y are the same as those along x, the latter stand for both."""
    along_x = [replace(check, direction=None) for check in all_checks if check.direction == "x"]
    along_y = [replace(check, direction=None) for check in all_checks if check.direction == "y"]
    if plain(along_x) != plain(along_y):
        return all_checks
    merged = []
    for check in all_checks:
        if not check.direction:
            merged.append(check)
        elif check.direction != "y":
            merged.append(replace(check, direction=t("word.both")))
    return merged


def _made_table(all_checks: Sequence[Check], t: Translator, *, name_methods: bool) -> Table:
    """Return the checks that were made. Of a check's storeys the worst stands for all, and each that fails is named."""
    made: dict[_Row, list[Check]] = {}
    incomplete = set()
    for check in all_checks:
        row = _Row(check_id=check.id, action=check.action, method=check.method, direction=check.direction)
        if check.status == Status.NOT_CHECKED:
            incomplete.add(row)
        else:
            made.setdefault(row, []).append(check)
    worst = [max(storeys, key=_severity) for storeys in made.values()]
    statuses = [_status_text(storeys, t, is_incomplete=row in incomplete) for row, storeys in made.items()]

    columns = [Column(t("column.check"), [_name_with_unit(check, t) for check in worst])]
    if name_methods:
        columns.append(Column(t("column.method"), [_method_name(check, t) for check in worst]))
    if len({check.action for check in all_checks}) > 1:
        columns.append(Column(t("column.action"), [t(f"action.{check.action}") for check in worst]))
    columns += [
        Column(t("column.direction"), [check.direction or NO_VALUE for check in worst]),
        Column(t("column.worst-storey"), [check.storey for check in worst]),
        Column(t("column.value"), [check.value for check in worst], spec=".4g"),
        Column(t("column.limit"), [check.limit for check in worst], spec=".4g"),
        Column(t("column.status"), statuses),
    ]
    failing_rows = [index for index, check in enumerate(worst) if check.status == Status.FAIL]
    return Table(t("checks.made"), columns, marked=failing_rows)


def _severity(check: Check) -> tuple[bool, float]:
    """Return what ranks a check: a failure is worse than any pass, and then the larger value over its limit."""
    return check.status == Status.FAIL, (check.value or 0) / (check.limit or 1)


def _status_text(storeys: Sequence[Check], t: Translator, *, is_incomplete: bool) -> str:
    """Return the status of one check over its storeys. It `is_incomplete` if others could not be checked."""
    failed = [check for check in storeys if check.status == Status.FAIL]
    if len(failed) > 1 and storeys[0].storey:
        return t("status.fail-at", storeys=[check.storey for check in failed])
    if failed:
        return t("status.fail")
    if is_incomplete:
        return t("status.pass-in-part", count=len(storeys))
    return t("status.pass")


def _name_with_unit(check: Check, t: Translator) -> str:
    name = capitalised(t(f"check.{check.id}"))
    if not check.unit:
        return name
    unit = check.unit.replace("2", "²")
    return f"{name} ({unit})"


def _method_name(check: Check, t: Translator) -> str:
    if check.method and check.direction:
        return t(f"method-short.{check.method}")
    return NO_VALUE


def _not_made_table(
    result: CheckResult, all_checks: Sequence[Check], t: Translator, *, name_methods: bool
) -> Table:
    """Return the checks that could not be made: a row for each check and thing that it lacks."""
    labels_of: dict[tuple[str, str | None], list[str]] = {}
    for check in all_checks:
        if check.status != Status.NOT_CHECKED:
            continue
        label = check.direction or NO_VALUE
        if name_methods and check.method and not _all_lack_the_same(check, all_checks):
            label = f"{check.direction} ({_method_name(check, t).lower()})"
        labels = labels_of.setdefault((check.id, check.missing), [])
        if label not in labels:
            labels.append(label)
    columns = [
        Column(t("column.check"), [capitalised(t(f"check.{check_id}")) for check_id, _ in labels_of]),
        Column(t("column.direction"), [", ".join(labels) for labels in labels_of.values()]),
        Column(
            t("column.missing"), [_missing_text(result, check_id, lack, t) for check_id, lack in labels_of]
        ),
    ]
    return Table(t("checks.not-made"), columns)


def _all_lack_the_same(check: Check, all_checks: Sequence[Check]) -> bool:
    """Return whether this check, in its direction, lacks the same under every method: then none need be named."""
    for other in all_checks:
        if other.id == check.id and other.direction == check.direction and other.missing != check.missing:
            return False
    return True


def _missing_text(result: CheckResult, check_id: str, missing: str | None, t: Translator) -> str:
    """Return what a check lacks. For doubtful input, that is the answer to its warning."""
    if check_id == "input":
        return next(note.text(t) for note in result.notes if note.code == missing)
    return t(f"missing.{missing}")
