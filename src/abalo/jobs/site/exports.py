"""The spectra of one action, as files for design programs and spreadsheets."""

from collections.abc import Mapping
from dataclasses import dataclass

from abalo.codes.base import SeismicAction, System
from abalo.core.language import Translator
from abalo.core.spectrum import Spectrum
from abalo.core.units import G
from abalo.formats.spectra import kind, program_files, spectrum_csv


@dataclass(frozen=True)
class Exports:
    """`spectra` are by the direction they serve (empty for both); `about` states the action."""

    about: Mapping[str, str]
    spectra: tuple[tuple[str, Spectrum], ...]

    def files(self, t: Translator) -> dict[str, bytes]:
        from abalo.reports.document import Column, Table
        from abalo.reports.workbook import render_xlsx

        files: dict[str, bytes] = {}
        tables = []
        for direction, spectrum in self.spectra:
            name = "_".join(filter(None, (spectrum.component, kind(spectrum), direction)))
            stem = f"{spectrum.origin.replace(':', '-')}_ag-{self.about['ag_g']}g_soil-{self.about['soil']}_{name}"
            files |= {f"{name}.csv": spectrum_csv(spectrum, self.about), **program_files(spectrum, stem)}
            title = t(f"export.{spectrum.component}-{kind(spectrum)}") + f" {direction}".rstrip()
            factors = [f"{symbol} = {t.number(value)}" for symbol, value in spectrum.factors] or [
                t("word.none")
            ]
            facts = {
                "ag_g": float(self.about["ag_g"]),
                "soil": self.about["soil"],
                "percent": 100 * spectrum.damping,
            }
            sa_g = spectrum.sa_g(spectrum.period_s)
            columns = [
                Column("", spectrum.period_s, "T", "s", ".3f"),
                Column("", sa_g.tolist(), "S_a", "g", ".5f"),
                Column("", (G * sa_g).tolist(), "S_a", "m/s²", ".4f"),
            ]
            tables.append(
                Table(
                    t("export.caption", title=title, code=spectrum.origin, factors=factors, **facts),
                    columns,
                    title,
                )
            )
        files["spectra.xlsx"] = render_xlsx(tables)
        return {f"spectra/{name}": content for name, content in files.items()}


def exports(
    action: SeismicAction,
    ag_g: float,
    basis: str,
    soil: str,
    use: str | None,
    systems: Mapping[str, System],
    damping: float = 0.05,
) -> Exports:
    """Horizontal and vertical, elastic; and reduced for each direction's system where the use is known."""
    elastic = action.spectrum(soil, damping)
    reduced = {
        name: action.provisions(soil, use, system).design_spectrum(elastic)
        for name, system in systems.items()
        if use
    }
    alike = len({spectrum.factors for spectrum in reduced.values()}) == 1 and len(reduced) == 2
    spectra = [("", elastic), *([("", reduced["x"])] if alike else reduced.items())]
    vertical = [(name, action.vertical(spectrum)) for name, spectrum in spectra]
    return Exports({"ag_g": f"{ag_g:.4g}", "ag_basis": basis, "soil": soil}, (*spectra, *vertical))
