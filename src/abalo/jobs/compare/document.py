"""The summary and the report of `abalo compare`."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from abalo.core.language import Translator
from abalo.core.records import plain
from abalo.core.version import VERSION
from abalo.jobs.compare.run import Comparison, Variant
from abalo.jobs.compare.table import rows, shown
from abalo.reports.document import Block, Bullets, Column, Document, Figure, Heading, Paragraph, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_MOST_DRAWN = 10


def summary(result: Comparison, t: Translator) -> Document:
    return Document(t, result.name, _subtitle(result, t), [_table(result, t), *_warnings(result, t)])


def report(result: Comparison, t: Translator) -> Document:
    blocks = [Paragraph(t("compare.text")), _table(result, t), *_figures(result, t), *_warnings(result, t)]
    return Document(t, result.name, _subtitle(result, t), blocks, f"Abalo {VERSION}")


def _subtitle(result: Comparison, t: Translator) -> str:
    return t("compare.subtitle", keys=list(result.variants[0].values))


def _label(variant: Variant) -> str:
    return "; ".join(map(shown, variant.values.values()))


def _merged(variants: Sequence[Variant], t: Translator) -> list[dict[str, Any]]:
    """Rows that differ only in their direction become one."""
    merged: dict[str, dict[str, Any]] = {}
    for row in rows(variants):
        key = repr(plain(row | {"direction": None}))
        merged[key] = row | {"direction": t("word.both")} if key in merged else row
    return list(merged.values())


def _table(result: Comparison, t: Translator) -> Table:
    found = _merged(result.variants, t)

    def of(name: str, factor: float = 1) -> list[float | None]:
        return [None if row[name] is None else factor * float(row[name]) for row in found]

    columns = [
        Column(
            "; ".join(result.variants[0].values),
            [_label(result.variants[row["variant"] - 1]) for row in found],
        ),
        Column("", of("ag_g"), "a_g", "g", ".4f"),
        Column(
            t("column.method"),
            [t(f"method-short.{row['method']}") if row["method"] else "–" for row in found],
        ),
        Column(t("column.axis"), [row["direction"] for row in found]),
        Column("", of("period_s"), "T", "s", ".3f"),
        Column("", of("base_shear_kn"), "H", "kN", ".2f"),
        Column("", of("roof_displacement_m", 1000), "delta_n", "mm", ".1f"),
        Column("Δ/Δlim", of("drift_over_limit"), spec=".2f"),
        Column(t("column.status"), [t(f"verdict-short.{row['verdict']}") for row in found]),
    ]
    failing = [index for index, row in enumerate(found) if row["verdict"] == "fail"]
    return Table(t("compare.table"), columns, t("compare.sheet"), failing)


def _figures(result: Comparison, t: Translator) -> Iterator[Block]:
    drawn = result.variants[:_MOST_DRAWN]
    is_alike = all(row["direction"] == t("word.both") for row in _merged(drawn, t))
    for axis in "x" if is_alike else "xy":

        def draw(canvas: "Canvas", axis: str = axis) -> None:
            from abalo.reports.plots import Profile, side_by_side

            profiles = []
            for variant in drawn:
                action = variant.result.actions[0]
                direction = getattr(action.directions, axis)
                forces, full = direction.governing, next(iter(direction.analyses.values()), None)
                moved = full and full.deformation
                profiles.append(
                    Profile(
                        _label(variant),
                        variant.result.storeys.levels_m,
                        forces and forces.shears_kn,
                        moved and moved.displacements_m,
                        moved and moved.drifts_m,
                        action.user_spectrum.spectrum if action.user_spectrum else action.spectrum,
                    )
                )
            side_by_side(canvas, t, profiles)

        caption = t(
            "compare.figure", names=t("word.both") if is_alike else axis, keys="; ".join(drawn[0].values)
        )
        yield Figure("comparison" if is_alike else f"comparison-{axis}", caption, draw, 12)
    if len(drawn) < len(result.variants):
        yield Paragraph(t("compare.not-drawn", count=len(drawn)))


def _warnings(result: Comparison, t: Translator) -> Iterator[Block]:
    """Those of the comparison, then each variant's, with the variants named unless all have it."""
    holders: dict[str, list[str]] = {}
    for variant in result.variants:
        for note in (note for note in variant.result.notes if note.severity == "warning"):
            holders.setdefault(note.message(t.lang), []).append(_label(variant))
    messages = [note.message(t.lang) for note in result.notes]
    messages += [
        message if len(labels) == len(result.variants) else f"[{' | '.join(labels)}] {message}"
        for message, labels in holders.items()
    ]
    if messages:
        yield Heading(t("working.attention"))
        yield Bullets(messages)
