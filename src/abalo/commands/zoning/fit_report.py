"""The summary and the report of `abalo zoning georeference`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from abalo.commands.zoning.fit_result import Georeference
from abalo.core.arrays import array
from abalo.core.language import Translator
from abalo.core.notes import Note, Where
from abalo.core.version import VERSION
from abalo.reports.document import Block, Column, Document, Facts, Figure, Paragraph, Table
from abalo.results.working import Writer
from abalo.zoning.contours import UNSTATED

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas


def document(result: Georeference, t: Translator) -> Document:
    """Return the document of a fit: its errors, the picture under the borders, the points and the lines."""

    def draw(canvas: "Canvas") -> None:
        """Draw the picture under the borders."""
        from abalo.commands.zoning.plots import overlay

        pixels = array([(point.x_px, point.y_px) for point in result.points])
        overlay(
            canvas,
            t,
            result.picture,
            result.fitted,
            pixels,
            [point.row for point in result.points],
            result.zoning,
        )

    def km(value: float | None) -> str:
        """Return a distance as text, or a dash if it is unknown."""
        return "–" if value is None else f"{t.number(value, '.2f')} km"

    rows = [
        (t("fit.kind"), t(f"fit.{result.fit}")),
        (t("fit.rms"), km(result.rms_km)),
        (t("fit.left-out"), km(result.leave_one_out_rms_km)),
        (t("fit.pixel"), km(result.pixel_km)),
    ]
    if result.lines:
        rows += [
            (t("fit.uncertainty"), km(result.uncertainty_km)),
            (
                t("fit.edition"),
                t("fit.unstated")
                if result.edition == UNSTATED
                else t.named("choice.edition", result.edition),
            ),
            (t("fit.coverage"), ", ".join(result.coverage) or "–"),
        ]
    height, width = result.picture.shape[:2]
    blocks: list[Block] = [
        Facts(rows),
        Figure("overlay", t("fit.figure"), draw, min(1.5 + 17 * height / width, 16)),
        *Writer(t, ()).doubts(_notes(result, t)),
        _points(result, t),
    ]
    if result.lines:
        numbers = Column(t("fit.row"), [line.row for line in result.lines])
        if t.plain:
            numbers = Column(t("fit.line"), list(range(1, len(result.lines) + 1)))
        columns = [
            numbers,
            Column("", [line.ag_g for line in result.lines], "a_g", "g"),
            Column(t("fit.length"), [line.length_km for line in result.lines], unit="km", spec=".0f"),
            Column(t("fit.higher"), [t(f"fit.{line.higher}") for line in result.lines]),
        ]
        blocks += [Table(t("fit.lines"), columns), Paragraph(t("fit.next"))]
    return Document(t, t("fit.title"), result.inputs[0].name, blocks, f"Abalo {VERSION}")


def _notes(result: Georeference, t: Translator) -> list[Note]:
    """Return the notes to show. A page lists every point and line, so it is not told which columns were read."""
    if not t.plain:
        return list(result.notes)
    return [_as_clicked(note, result, t) for note in result.notes if note.code != "table-read"]


def _as_clicked(note: Note, result: Georeference, t: Translator) -> Note:
    """Return a note placed at a point or a line, for one who clicked them and never saw the tables' rows."""
    where = note.where
    if not (where and where.file and where.row):
        return note
    if Path(where.file).name == result.inputs[1].name:
        is_of_point = any(point.row == where.row for point in result.points)
        return replace(note, where=Where(key=f"{t('fit.point')} {where.row}")) if is_of_point else note
    number = len([line for line in result.lines if line.row and line.row <= where.row])
    return replace(note, where=Where(key=f"{t('fit.line')} {number}")) if number else note


def _points(result: Georeference, t: Translator) -> Table:
    """Return the table of the control points, with those that were left out marked."""
    points = result.points
    columns = [Column(t("fit.point" if t.plain else "fit.row"), [point.row for point in points])]
    if any(point.name for point in points):
        columns.append(Column(t("field.name"), [point.name or "" for point in points]))
    columns += [
        Column("x", [point.x_px for point in points], unit="px", spec=".1f"),
        Column("y", [point.y_px for point in points], unit="px", spec=".1f"),
        Column(t("field.lon"), [point.lon for point in points], spec=".4f"),
        Column(t("field.lat"), [point.lat for point in points], spec=".4f"),
        Column(t("fit.residual"), [point.residual_km for point in points], unit="km", spec=".2f"),
        Column(t("fit.without"), [point.leave_one_out_km for point in points], unit="km", spec=".2f"),
    ]
    unused = [index for index, point in enumerate(points) if not point.used]
    return Table(t("fit.points"), columns, marked=unused)
