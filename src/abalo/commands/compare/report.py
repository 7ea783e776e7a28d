"""The summary and the report of `abalo compare`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from abalo.commands.check.layout import shown_name
from abalo.commands.compare.factors import DRIFT_FACTORS, FACTORS, by_influence
from abalo.commands.compare.result import Comparison, Difference, Variant
from abalo.commands.compare.table import Headline, headlines, value_text
from abalo.core.language import Translator
from abalo.core.records import plain
from abalo.core.version import VERSION
from abalo.design.words import Verdict
from abalo.reports.document import Block, Bullets, Column, Document, Figure, Heading, Paragraph, Table
from abalo.subjects.site.resolve import ACTION_ID

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_MOST_VARIANTS_DRAWN = 10
_MOST_SIDE_BY_SIDE = 5
# A factor is named as a reason if its ratio differs from 1 by more than this.
_LEAST_DIFFERENCE = 0.005
# The heading of the messages that name the choices of a key. Any other key's value may be an edition.
_CHOICES_BY_KEY = {
    "system": "system",
    "methods": "method",
    "ductility": "ductility",
    "irregularities": "irregularity",
    "occupancy": "choice.occupancy",
    "finishes": "choice.finishes",
    "period": "choice.period",
    "combination": "choice.combination",
    "ag_choice": "choice.ag",
}


def summary(result: Comparison, t: Translator) -> Document:
    """Return what the terminal shows: the table of variants, why codes differ, and the warnings."""
    blocks: list[Block] = [_variants_table(result, t)]
    blocks += _why_codes_differ(result, t)
    blocks += _warnings(result, t)
    return Document(t, shown_name(result.name, t), _subtitle(result, t), blocks)


def report(result: Comparison, t: Translator) -> Document:
    """Return the report: the summary, with figures of the variants side by side."""
    blocks: list[Block] = [Paragraph(t("compare.text")), _variants_table(result, t)]
    blocks += _figures(result, t)
    blocks += _why_codes_differ(result, t)
    blocks += _warnings(result, t)
    return Document(t, shown_name(result.name, t), _subtitle(result, t), blocks, f"Abalo {VERSION}")


def _subtitle(result: Comparison, t: Translator) -> str:
    return t("compare.subtitle", keys=list(result.variants[0].values))


def _varied_keys(variant: Variant, t: Translator) -> str:
    return "; ".join(t.named("field", key) for key in variant.values)


def _value_name(key: str, value: object, t: Translator) -> str:
    """Return the value of a varied key. A plain translator names a code, a system or a method in words."""
    heading = "choice.edition"
    for part in key.split("."):
        heading = _CHOICES_BY_KEY.get(part, heading)
    if isinstance(value, list | tuple):
        return value_text([t.named(heading, str(item)) for item in value])
    return t.named(heading, value_text(value))


def _label(variant: Variant, t: Translator, action_id: str = ACTION_ID) -> str:
    """Return a variant's values, with the action's name if its code has several."""
    text = "; ".join(_value_name(key, value, t) for key, value in variant.values.items())
    if action_id == ACTION_ID:
        return text
    action_name = t(f"action.{action_id}")
    return f"{text} ({action_name})"


def _merged_headlines(variants: Sequence[Variant], t: Translator) -> list[Headline]:
    """Return the variants' headlines. Those that differ only in their direction become one, for both."""
    merged: dict[str, Headline] = {}
    for row in headlines(variants):
        for_both = replace(row, direction=t("word.both"))
        content = repr(plain(for_both))
        merged[content] = for_both if content in merged else row
    return list(merged.values())


def _variants_table(result: Comparison, t: Translator) -> Table:
    rows = _merged_headlines(result.variants, t)
    labels = [_label(result.variants[row.variant - 1], t, row.action) for row in rows]
    methods = [t(f"method-short.{row.method}") if row.method else "–" for row in rows]
    columns = [
        Column(_varied_keys(result.variants[0], t), labels),
        Column("", [_number(row.ag_g) for row in rows], "a_g", "g", ".4f"),
        Column(t("column.method"), methods),
        Column(t("column.axis"), [row.direction for row in rows]),
        Column("", [_number(row.period_s) for row in rows], "T", "s", ".3f"),
        Column("", [_number(row.base_shear_kn) for row in rows], "H", "kN", ".2f"),
        Column("", [_number(row.roof_displacement_m, times=1000) for row in rows], "delta_n", "mm", ".1f"),
        Column("Δ/Δlim", [_number(row.drift_over_limit) for row in rows], spec=".2f"),
        Column(t("column.status"), [t(f"verdict-short.{row.verdict}") for row in rows]),
    ]
    failing_rows = [index for index, row in enumerate(rows) if row.verdict == Verdict.FAIL]
    return Table(t("compare.table"), columns, t("compare.sheet"), failing_rows)


def _number(value: float | None, *, times: float = 1) -> float | None:
    if value is None:
        return None
    return times * float(value)


def _why_codes_differ(result: Comparison, t: Translator) -> Iterator[Block]:
    """Yield the factors of each base shear. Only across codes is the reason for a difference not the varied key."""
    codes = {variant.result.code for variant in result.variants}
    if len(codes) < 2 or not result.differences:
        return
    along_x = [difference for difference in result.differences if difference.direction == "x"]
    along_y = [difference for difference in result.differences if difference.direction == "y"]
    by_direction = {"x": along_x, "y": along_y}
    if plain([row.factors for row in along_x]) == plain([row.factors for row in along_y]):
        by_direction = {t("word.both"): along_x}
    yield Heading(t("compare.why"))
    yield Paragraph(t("compare.why-text"))
    for direction, differences in by_direction.items():
        labels = [_label(result.variants[row.variant - 1], t, row.action) for row in differences]
        yield from _factor_tables(differences, labels, direction, t)
        reasons = []
        for label, difference in zip(labels[1:], differences[1:], strict=True):
            reasons.append(_reason(difference, t, label=label, first_label=labels[0]))
        yield Bullets(reasons)


def _factor_tables(
    differences: Sequence[Difference], labels: Sequence[str], direction: str, t: Translator
) -> Iterator[Table]:
    """Yield tables with a row for each factor and a column for each variant, a few variants to a table."""
    keys = [key for key in (*FACTORS, *DRIFT_FACTORS) if key in differences[0].factors]
    titles = [t(f"factor.{key}") for key in keys]
    titles_column = Column(t("column.factor"), [f"{t('column.base-shear')} (kN)", *titles])
    columns = []
    for label, difference in zip(labels, differences, strict=True):
        factors = [difference.factors.get(key) for key in keys]
        columns.append(Column(label, [difference.base_shear_kn, *factors]))
    for start in range(0, len(columns), _MOST_SIDE_BY_SIDE):
        shown = [titles_column, *columns[start : start + _MOST_SIDE_BY_SIDE]]
        yield Table(t("compare.factors", names=direction), shown, f"{t('column.factor')} {direction}")


def _reason(difference: Difference, t: Translator, *, label: str, first_label: str) -> str:
    """Return why a variant's base shear differs from the first one's, with the strongest factor first."""
    if difference.largest is None:
        return t("compare.same", name=label, first=first_label)
    factors = []
    for key in by_influence(difference.ratios):
        ratio = difference.ratios[key]
        if abs(ratio - 1) > _LEAST_DIFFERENCE:
            name = t(f"factor-short.{key}")
            factors.append(f"{name} × {t.number(ratio, '.3g')}")
    return t(
        "compare.differs",
        name=label,
        first=first_label,
        ratio=difference.base_shear_ratio,
        factors="; ".join(factors) or "–",
    )


def _figures(result: Comparison, t: Translator) -> Iterator[Block]:
    """Yield a figure of the first variants for each direction, or one for both if they agree."""
    drawn = result.variants[:_MOST_VARIANTS_DRAWN]
    both = t("word.both")
    if all(row.direction == both for row in _merged_headlines(drawn, t)):
        yield _figure(drawn, t, axis="x", name="comparison", direction_label=both)
    else:
        for axis in "xy":
            yield _figure(drawn, t, axis=axis, name=f"comparison-{axis}", direction_label=axis)
    if len(drawn) < len(result.variants):
        yield Paragraph(t("compare.not-drawn", count=len(drawn)))


def _figure(
    variants: Sequence[Variant], t: Translator, *, axis: str, name: str, direction_label: str
) -> Figure:
    """Return the figure of the variants' spectra, and their shears, displacements and drifts along one axis."""

    def draw(canvas: "Canvas") -> None:
        from abalo.commands.check.plots import Profile, side_by_side

        profiles = []
        for variant in variants:
            for action in variant.result.actions:
                direction = getattr(action.directions, axis)
                first_analysis = next(iter(direction.analyses.values()), None)
                profile = Profile(
                    name=_label(variant, t, action.id),
                    levels_m=variant.result.storeys.over_base_m,
                    forces=direction.governing,
                    deformation=first_analysis.deformation if first_analysis else None,
                    spectrum=action.user_spectrum.spectrum if action.user_spectrum else action.spectrum,
                )
                profiles.append(profile)
        side_by_side(canvas, t, profiles)

    caption = t("compare.figure", names=direction_label, keys=_varied_keys(variants[0], t))
    return Figure(name, caption, draw, height_cm=12)


def _warnings(result: Comparison, t: Translator) -> Iterator[Block]:
    """Yield the warnings of the comparison, then the variants' own, with the variants named unless all have it."""
    labels_by_message: dict[str, list[str]] = {}
    for variant in result.variants:
        for note in variant.result.notes:
            if note.severity == "warning" and note not in result.notes:
                labels_by_message.setdefault(note.text(t), []).append(_label(variant, t))
    messages = [note.text(t) for note in result.notes]
    for message, labels in labels_by_message.items():
        if len(labels) == len(result.variants):
            messages.append(message)
        else:
            messages.append(f"[{' | '.join(labels)}] {message}")
    if messages:
        yield Heading(t("working.attention"))
        yield Bullets(messages)
