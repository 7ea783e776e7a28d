"""The two lists of a screening as tables to read: those to visit first, and the ranked ones."""

from collections.abc import Callable, Sequence
from typing import Any

from abalo.commands.screen.result import ScreenResult
from abalo.core.language import Translator
from abalo.core.text import shorten
from abalo.reports.document import Column, Table

# The flags that even the short list shows, as each may undo a pass.
_GRAVE = {
    "open-ground-storey",
    "captive-columns",
    "unusual-cell",
    "unusual-weight",
    "unusually-strong",
    "damage-below-td",
    "items-below-sd",
    "sd-above-heights",
    "zone-below-map",
    "zone-doubtful",
    "far-from-place",
}
_LONGEST_PART_OF_LABEL = 50


def item_name(item: str | None, is_assumed: bool, t: Translator) -> str:
    """Return the name of the item that lowers Is most, marked if it is the worst of what the survey left open."""
    name = t(f"item.{item}") if item else ""
    if is_assumed:
        return t("screen.assumed", item=name)
    return name


def _worded(values: list[Any], word: Callable[[Any], str]) -> list[str]:
    """Return the words for each value, or an empty text for a blank. Each distinct value is worded only once."""
    words = {value: word(value) if value else "" for value in set(values)}
    return [words[value] for value in values]


def _name_columns(columns: dict[str, list[Any]], t: Translator, *, in_full: bool) -> list[Column]:
    """Return the ids and the names, or in the short form one column that adds the places if they differ."""
    if in_full:
        return [Column(t("field.id"), columns["id"]), Column(t("field.name"), columns["name"])]
    label_parts = [columns["id"], columns["name"]]
    if len(set(columns["place"]) - {None}) > 1:
        label_parts.append(columns["place"])
    labels = []
    for parts in zip(*label_parts, strict=True):
        labels.append(" · ".join(shorten(part, _LONGEST_PART_OF_LABEL) for part in parts if part))
    return [Column(t("field.building"), labels)]


def _flags(columns: dict[str, list[Any]], t: Translator) -> Column:
    texts = _worded(columns["flags"], lambda flags: "; ".join(t(f"flag-name.{code}") for code in flags))
    return Column(t("column.flags"), texts)


def _statuses(verdicts: list[str], t: Translator) -> list[str]:
    return _worded(verdicts, lambda verdict: t(f"screen-verdict.{verdict}"))


def _rows(result: ScreenResult, only: Sequence[int] | None, whole: slice) -> dict[str, list[Any]]:
    """Return the ranking's columns at `only` some positions, or else over the `whole` list."""
    columns = {}
    for key, values in result.buildings.columns.items():
        if only is None:
            columns[key] = values[whole]
        else:
            columns[key] = [values[position] for position in only]
    return columns


def visit_first(result: ScreenResult, t: Translator, only: Sequence[int] | None = None) -> Table:
    """Return the buildings that could not be screened. With `only` some positions, it is the short form for a page."""
    ranking = result.buildings
    columns = _rows(result, only, slice(ranking.unranked_count))
    positions = range(ranking.unranked_count) if only is None else only
    shown = [
        *_name_columns(columns, t, in_full=only is None),
        Column(t("field.occupants"), columns["occupants"]),
        Column(t("column.status"), _statuses(columns["verdict"], t)),
        Column(t("column.why"), [ranking.message(position, t) for position in positions]),
    ]
    if only is None:
        shown += [Column(t("field.place"), columns["place"]), _flags(columns, t)]
    return Table(t("screen.visit-first"), shown, t("sheet.visit-first"))


def ranked(result: ScreenResult, t: Translator, only: Sequence[int] | None = None) -> Table:
    """Return the ranked buildings. With `only` some positions, it is the short form for a page."""
    columns = _rows(result, only, slice(result.buildings.unranked_count, None))
    verdicts = [
        "flips" if flips else verdict
        for verdict, flips in zip(columns["verdict"], columns["verdict_flips"], strict=True)
    ]
    statuses = _statuses(verdicts, t)
    if only:
        for index, flags in enumerate(columns["flags"]):
            grave_flags = [t(f"flag-name.{code}") for code in flags if code in _GRAVE]
            statuses[index] = "; ".join([statuses[index], *grave_flags])
    items = list(zip(columns["costliest_item"], columns["costliest_is_assumed"], strict=True))
    shown = [
        Column(t("column.number"), columns["rank"]),
        *_name_columns(columns, t, in_full=only is None),
        Column("", columns["is_index"], "I_s", spec=".3f"),
        Column("", columns["is0_index"], "I_s0", spec=".3f"),
        Column(t("column.reserve"), columns["reserve_percent"], unit="%", spec=".0f" if only else ".1f"),
        Column(t("column.storey-short" if only else "column.governing-storey"), columns["governing_storey"]),
        Column(t("column.people" if only else "field.occupants"), columns["occupants"]),
        Column(t("column.costliest"), _worded(items, lambda item: item_name(item[0], item[1], t))),
        Column(t("column.status"), statuses),
    ]
    if only is None:
        shiga_words = {True: t("word.vulnerable"), False: t("word.not-vulnerable"), None: None}
        shown += [
            Column(t("column.best"), columns["is_best_index"], "I_s", spec=".3f"),
            Column("", columns["sd"], "S_D", spec=".3f"),
            Column("", columns["td"], "T_D", spec=".2f"),
            Column(t("field.place"), columns["place"]),
            Column("", columns["ag_g"], "Z", "g", ".4f"),
            Column(t("field.soil"), columns["soil"]),
            Column("Shiga", [shiga_words[is_vulnerable] for is_vulnerable in columns["shiga_vulnerable"]]),
            _flags(columns, t),
        ]
    return Table(t("screen.ranked"), shown, t("sheet.ranked"))


def whole_lists(result: ScreenResult, t: Translator) -> list[Table]:
    """Return both lists in full, but for one that is empty."""
    return [table for table in (visit_first(result, t), ranked(result, t)) if table.columns[0].values]
