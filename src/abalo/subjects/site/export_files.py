"""The spectra of one action, as files for design programs and spreadsheets."""

from typing import NamedTuple

from abalo.core.language import Translator
from abalo.core.spectrum import Spectrum
from abalo.core.units import G
from abalo.formats.output import csv_bytes
from abalo.reports.document import Column, Table
from abalo.subjects.site.exports import Exports, displacements
from abalo.subjects.spectra.files import kind, program_files, spectrum_csv


class ExportFile(NamedTuple):
    """A file's path in the output folder, and its content."""

    path: str
    content: bytes


def export_files(exports: Exports, t: Translator) -> dict[str, bytes]:
    """Return the content of each file, by its path in the output folder."""
    from abalo.reports.workbook import render_xlsx

    level_g = float(next(iter(exports.about.values())))
    files: dict[str, bytes] = {}
    tables = []
    for direction, spectrum in exports.spectra:
        files.update(spectrum_files(exports, direction, spectrum).values())
        tables.append(_sheet(exports, spectrum, direction, level_g, t))
    if exports.has_displacements:
        _, elastic = exports.spectra[0]
        files[f"spectra/{exports.prefix}displacement.csv"] = csv_bytes(displacements(elastic))
    files[f"spectra/{exports.prefix}spectra.xlsx"] = render_xlsx(tables)
    return files


def spectrum_files(exports: Exports, direction: str, spectrum: Spectrum) -> dict[str, ExportFile]:
    """Return the files of one of an action's spectra: ours under ``csv``, and each program's under its name."""
    level_key, level_g = next(iter(exports.about.items()))
    level = f"{level_key.removesuffix('_g')}-{level_g}g"
    name = f"{exports.prefix}{spectrum.component}_{kind(spectrum)}"
    if direction:
        name += f"_{direction}"
    stem = f"{spectrum.origin.replace(':', '-')}_{level}_soil-{exports.about['soil']}_{name}"
    files = {"csv": ExportFile(f"spectra/{name}.csv", spectrum_csv(spectrum, exports.about))}
    for path, content in program_files(spectrum, stem).items():
        program = path.partition("/")[0]
        files[program] = ExportFile(f"spectra/{path}", content)
    return files


def _sheet(exports: Exports, spectrum: Spectrum, direction: str, level_g: float, t: Translator) -> Table:
    title = t(f"export.{spectrum.component}-{kind(spectrum)}")
    if direction:
        title += f" {direction}"
    factors = [f"{symbol} = {t.number(value)}" for symbol, value in spectrum.factors]
    caption = t(
        "export.caption",
        title=title,
        code=spectrum.origin,
        factors=factors or [t("word.none")],
        ag_g=level_g,
        soil=exports.about["soil"],
        percent=100 * spectrum.damping,
    )
    sa_g = spectrum.sa_g(spectrum.period_s)
    columns = [
        Column("", spectrum.period_s, "T", "s", ".3f"),
        Column("", sa_g.tolist(), "S_a", "g", ".5f"),
        Column("", (G * sa_g).tolist(), "S_a", "m/s²", ".4f"),
    ]
    return Table(caption, columns, title)
