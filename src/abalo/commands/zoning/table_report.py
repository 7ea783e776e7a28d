"""The summary, the report and the workbook of `abalo zoning table`."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from abalo.commands.zoning.table_result import ZonedPlace, ZoningTable
from abalo.core.language import Translator
from abalo.core.version import VERSION
from abalo.places.gazetteer import states
from abalo.reports.document import Block, Column, Document, Facts, Figure, Heading, Paragraph, Table
from abalo.results.columns import Columns
from abalo.results.working import Writer
from abalo.subjects.site.regions import COUNTRY, region_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_ROWS_ON_SCREEN = 15
_ROWS_ON_PAPER = 250
_SYMBOLS = {"ca": "C_a", "cv": "C_v", "ags0_g": "a_gs0", "ags1_g": "a_gs1"}


def summary(result: ZoningTable, t: Translator) -> Document:
    """Return the document for the screen: the counts by zone, and the seats with the highest ag."""
    return _document(
        result,
        t,
        [*_overview(result, t), *_lists(result, t, _ROWS_ON_SCREEN), *Writer(t, ()).doubts(result.notes)],
    )


def report(result: ZoningTable, t: Translator) -> Document:
    """Return the document for paper, which adds the map, the method and longer lists."""
    shown = list(states()) if result.state == COUNTRY else [result.state]

    def draw(canvas: "Canvas") -> None:
        """Draw the map of ag."""
        from abalo.commands.zoning.plots import bands_map

        bands_map(canvas, t, result.zoning, shown, result.tin is not None)

    blocks = [
        *_overview(result, t),
        Figure("bands", t("zoning.bands-figure"), draw, 10),
        Paragraph(t("zoning.method-text")),
        *Writer(t, ()).doubts(result.notes),
        Heading(t("column.municipalities")),
        *_lists(result, t, _ROWS_ON_PAPER),
    ]
    return _document(result, t, blocks)


def _document(result: ZoningTable, t: Translator, blocks: Sequence[Block]) -> Document:
    title = t("zoning.title", region=region_name(result.state))
    return Document(t, title, result.zoned_code.title, blocks, f"Abalo {VERSION} · {result.zoned_code.title}")


def _overview(result: ZoningTable, t: Translator) -> Iterator[Block]:
    zoning = result.zoning
    source = (
        t("zoning.shipped")
        if zoning.shipped
        else f"{zoning.name} ({t.named('choice.edition', zoning.edition)})"
    )
    rows = [(t("zoning.map"), source)]
    for zone, count in result.by_zone.items():
        name = t("plot.undetermined").capitalize() if zone == "undetermined" else t("zoning.zone", zone=zone)
        rows.append((name, t("zoning.count", count=count)))
    tin = result.tin
    if tin:
        text = t("zoning.tin-value", count=tin.count, ag_g=tin.largest_difference_g, place=tin.place)
        rows.append((t("zoning.tin"), text))
    if result.against:
        rows.append(
            (t("zoning.against"), t("zoning.against-value", name=result.against, count=len(result.changes)))
        )
    yield Facts(rows)


def _changes(result: ZoningTable, t: Translator, most: int | None = None) -> Table:
    rows = result.changes[:most]
    columns = [
        Column(t("field.place"), [f"{change.name}, {change.state}" for change in rows]),
        Column(t("zoning.other-zone"), [change.other_zone for change in rows]),
        Column(t("site.zone"), [change.zone for change in rows]),
        Column(t("zoning.other-ag"), [change.other_ag_g for change in rows], unit="g", spec=".4f"),
        Column("", [change.ag_g for change in rows], "a_g", "g", ".4f"),
    ]
    return Table(t("zoning.changes", name=result.against), columns, t("sheet.changes"))


def _zone(place: ZonedPlace) -> str | None:
    """Return a place's zone, and in brackets those that the lines' uncertainty allows, if they differ."""
    low, high = place.zone_range or (None, None)
    return place.zone if low == high else f"{place.zone} ({low}–{high})"


def _distance(level: float, values: Sequence[object], t: Translator) -> Column:
    return Column(t("zoning.to-line", ag_g=level), values, unit="km", spec=".1f")


def _bases(bases: Sequence[str], t: Translator) -> Column:
    words = {basis: t(f"basis.{basis}") for basis in set(bases)}
    return Column(t("site.source"), [words[basis] for basis in bases])


def _lists(result: ZoningTable, t: Translator, most: int) -> Iterator[Block]:
    if result.changes:
        yield _changes(result, t, most)
    known = sorted((place for place in result.places if place.zone), key=lambda place: -(place.ag_g or 0))
    rows = known[:most]
    columns = [
        Column(t("field.place"), [f"{place.name}, {place.state}" for place in rows]),
        Column(t("site.zone"), [_zone(place) for place in rows]),
        Column("", [place.ag_g for place in rows], "a_g", "g", ".4f"),
        *(
            _distance(level, [place.distances_km and place.distances_km[index] for place in rows], t)
            for index, level in enumerate(result.levels_g[:4])
        ),
        _bases([place.basis for place in rows], t),
    ]
    if rows:
        yield Table(t("zoning.highest"), columns, t("column.municipalities"))
    if max(len(known), len(result.changes)) > most:
        yield Paragraph(t("zoning.more", most=most), small=True)


def whole_tables(result: ZoningTable, places: Columns, t: Translator) -> list[Table]:
    """Return the workbook's sheets: every place, and any changes of zone and notes."""

    def in_g(title: str, key: str, symbol: str = "") -> Column:
        """Return a column of accelerations."""
        return Column(title, places[key], symbol, "g", ".4f")

    columns = [
        Column("IBGE", places["code_id"]),
        Column(t("field.place"), places["name"]),
        Column(t("field.state"), places["state"]),
        Column(t("site.zone"), places["zone"]),
        in_g("", "ag_g", "a_g"),
        _bases(places["basis"], t),
        Column(t("zoning.high-zone"), places["high_zone"]),
        in_g(t("zoning.low-ag"), "low_ag_g"),
        in_g(t("zoning.high-ag"), "high_ag_g"),
        *(_distance(level, places[f"to_{level:g}g_km"], t) for level in result.levels_g),
        in_g("TIN", "tin_ag_g", "a_g"),
    ]
    for soil in result.zoned_code.soils:
        for name, symbol in _SYMBOLS.items():
            unit = "g" if name.endswith("_g") else ""
            columns.append(Column(f"{soil}:", places[f"{soil.lower()}_{name}"], symbol, unit, ".4f"))
        columns.append(in_g(t("zoning.plateau", soil=soil), f"{soil.lower()}_plateau_g"))
    title = t("zoning.title", region=region_name(result.state))
    caption = f"{title} · {result.zoned_code.title} · {t.named('choice.edition', result.map)}"
    tables = [Table(caption, columns, t("column.municipalities"))]
    if result.changes:
        tables.append(_changes(result, t))
    if result.notes:
        messages = [note.text(t) for note in result.notes]
        tables.append(Table(t("working.attention"), [Column(t("working.attention"), messages)]))
    return tables
