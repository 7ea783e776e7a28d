"""What the report's sections share: tables over the storeys, and directions that agree."""

import re
from collections.abc import Callable, Sequence

from abalo.commands.check.result import CheckResult
from abalo.core.arrays import Array
from abalo.core.language import Translator
from abalo.core.records import plain
from abalo.core.text import fold
from abalo.design.results import DirectionResult
from abalo.reports.document import Column, Table

NO_VALUE = "–"
# A building with no name takes that of its file, and these files' names say nothing of it.
_NAMELESS = re.compile(r"(building|edificio)( \d+)?")


def shown_name(name: str, t: Translator) -> str:
    """Return a building's name for a title."""
    if name.islower() and _NAMELESS.fullmatch(fold(name)):
        return t("project.unnamed")
    return name


def distinct_directions(
    result: CheckResult, t: Translator, key: Callable[[DirectionResult], object]
) -> list[tuple[str, DirectionResult]]:
    """Return x and y of the first action, each with its label; or x alone, labelled as both, if they agree.

    They agree if `key`, which picks what a section shows, gives the same for both.
    """
    directions = result.actions[0].directions
    if plain(key(directions.x)) == plain(key(directions.y)):
        return [(t("word.both"), directions.x)]
    return list(directions.items())


def label_with_method(result: CheckResult, t: Translator, label: str, method: str) -> str:
    """Return the label of a direction, with the method's name if more than one method ran."""
    if len(result.actions[0].directions.x.analyses) <= 1:
        return label
    method_name = t(f"method-short.{method}").lower()
    return f"{label} ({method_name})"


def capitalised(text: str) -> str:
    """Return the text with a capital first letter, and the others as they are."""
    return text[0].upper() + text[1:]


def symbol_column(symbol: str, values: Array, unit: str, spec: str = ".2f") -> Column:
    """Return a column that is headed by a symbol and its unit. `spec` is the format of its numbers."""
    return Column("", values.tolist(), symbol, unit, spec)


def millimetre_column(symbol: str, values_m: Array) -> Column:
    """Return a column that shows lengths in mm."""
    return symbol_column(symbol, 1000 * values_m, "mm")


def storey_column(result: CheckResult, t: Translator) -> Column:
    """Return the storeys by number, with the user's name for each where it says more."""
    numbered = list(enumerate(result.storeys.names, 1))
    if all(name in (None, str(number)) for number, name in numbered):
        return Column(t("column.storey"), [number for number, _ in numbered])
    labels = []
    for number, name in numbered:
        labels.append(f"{number} ({name})" if name else str(number))
    return Column(t("column.storey"), labels)


def level_columns(result: CheckResult, t: Translator) -> list[Column]:
    """Return the floors' levels as the user gave them, and their heights over the base where those differ."""
    levels_m = result.storeys.levels_m
    over_base_m = result.storeys.over_base_m
    if abs(levels_m[0] - over_base_m[0]) < 1e-6:
        return [Column(t("column.level"), levels_m.tolist(), "h_x", "m", ".2f")]
    return [
        Column(t("column.level"), levels_m.tolist(), unit="m", spec=".2f"),
        Column(t("column.over-base"), over_base_m.tolist(), "h_x", "m", ".2f"),
    ]


def storey_table(
    result: CheckResult,
    t: Translator,
    kind: str,
    label: str,
    columns: Sequence[Column],
    marked: Sequence[int] = (),
) -> Table:
    """Return a table with a row for each storey.

    Its caption and its sheet's name are the messages for `kind`, with the `label` of its direction.
    The rows whose indices are in `marked` stand out.
    """
    caption = t(f"table.{kind}", names=label)
    sheet = t(f"sheet.{kind}")
    return Table(caption, [storey_column(result, t), *columns], f"{sheet} {label}", marked)
