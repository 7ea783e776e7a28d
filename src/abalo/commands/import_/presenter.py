"""The tables, documents and other files of `abalo import`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from abalo.commands.import_.building_file import BUILDING_FILE, building_text, sections_table
from abalo.commands.import_.result import ImportResult
from abalo.core.language import Translator
from abalo.core.records import public_fields
from abalo.reports.document import (
    Block,
    Bullets,
    Callout,
    Column,
    Document,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Table,
)
from abalo.results.columns import Columns
from abalo.results.folders import first_names
from abalo.results.presenter import Presenter, Tables
from abalo.results.working import Writer

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_MOST_PERIODS = 6
# The summary has a table of its own for these.
_SHOWN_APART = ("left-out",)


class ImportPresenter(Presenter[ImportResult]):
    """Shows what a model holds and what is left out of it, and writes the building that checks it."""

    def tables(self) -> Tables:
        """Return how to make each table, by the name of its CSV file."""
        return {
            "storeys": lambda: _by_column(
                self.result.storeys, "name height_m level_m mass_t diaphragm_mass_t"
            ),
            "left-out": lambda: _by_column(self.result.left_out, "what count matters"),
        }

    def exports(self, t: Translator) -> dict[str, bytes]:
        """Return the building file, and any table of sections to fill in."""
        return {
            BUILDING_FILE: building_text(self.result, t).encode(errors="replace"),
            **sections_table(self.result),
        }

    def summary(self, t: Translator) -> Document:
        """Return what was found, a picture of it, and what was left out."""
        result = self.result
        blocks: list[Block] = [self._standing(t), self._facts(t)]
        if result.drawn.joints:
            blocks.append(self._picture(t))
        if result.storeys:
            blocks.append(self._storeys(t))
        if "model" in result.files:
            blocks += self._left_out(t)
        blocks += Writer(t, ()).doubts([note for note in result.notes if note.code not in _SHOWN_APART])
        subtitle = (
            t("import.subtitle", program=result.program) if result.program else t("import.results-subtitle")
        )
        return Document(t, result.name, subtitle, blocks)

    def _standing(self, t: Translator) -> Callout:
        result = self.result
        if "results" in result.files:
            return Callout("good", t("import.results-read"), t("import.results-read-text"))
        if result.catalogue_sections:
            text = t("import.needs-sections-text", names=list(result.catalogue_sections))
            return Callout("attention", t("import.needs-sections"), text)
        if result.needs_attention:
            return Callout("attention", t("import.partly-read"), t("import.partly-read-text"))
        return Callout("good", t("import.read"), t("import.read-text"))

    def _facts(self, t: Translator) -> Facts:
        result = self.result
        rows = [(t("import.units"), result.units)] if result.units else []
        if result.storeys:
            height_m = sum(storey.height_m or 0 for storey in result.storeys)
            rows.append(
                (t("import.storeys"), t("import.storeys-text", count=len(result.storeys), height_m=height_m))
            )
        rows.append((t("import.mass"), f"{t.number(result.mass_t, '.1f')} t"))
        for kind, count in public_fields(result.counts).items():
            if count:
                rows.append((t(f"import.count-{kind}"), str(count)))
        if result.cases:
            rows.append((t("import.cases"), ", ".join(first_names(result.cases))))
        if result.periods_s:
            periods = t.list_mark.join(
                t.number(period_s, ".3f") for period_s in result.periods_s[:_MOST_PERIODS]
            )
            rows.append((t("import.periods"), f"{periods} s"))
        return Facts(rows)

    def _picture(self, t: Translator) -> Figure:
        def draw(canvas: "Canvas") -> None:
            from abalo.commands.import_ import plots

            plots.drawn_model(canvas, t, self.result.drawn)

        return Figure("model", t("import.figure"), draw, height_cm=12)

    def _storeys(self, t: Translator) -> Table:
        storeys = self.result.storeys[::-1]
        columns = [
            Column(t("import.storey"), [storey.name for storey in storeys]),
            Column(t("import.level"), [storey.level_m for storey in storeys], unit="m", spec=".2f"),
            Column(t("import.height"), [storey.height_m for storey in storeys], unit="m", spec=".2f"),
            Column(t("import.storey-mass"), [storey.mass_t for storey in storeys], unit="t", spec=".2f"),
        ]
        if any(storey.diaphragm_mass_t for storey in storeys):
            tied_t = [storey.diaphragm_mass_t for storey in storeys]
            columns.append(Column(t("import.diaphragm-mass"), tied_t, unit="t", spec=".2f"))
        return Table(t("import.storeys-caption"), columns)

    def _left_out(self, t: Translator) -> Iterator[Block]:
        for matters, heading in ((True, "import.left-out-matters"), (False, "import.left-out-harmless")):
            items = [item for item in self.result.left_out if item.matters == matters]
            if items:
                yield Heading(t(heading))
                yield Bullets(
                    [t("import.left-out-item", what=item.words, count=item.count) for item in items]
                )
        if not self.result.left_out:
            yield Paragraph(t("import.nothing-left-out"))


def _by_column(records: tuple[object, ...], names: str) -> Columns:
    return {name: [getattr(record, name) for record in records] for name in names.split()}


PRESENTERS = {ImportResult: ImportPresenter}
