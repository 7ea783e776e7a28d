"""The tables, documents and other files of `abalo soil`."""

from dataclasses import fields, replace

from abalo.commands.soil import report
from abalo.commands.soil.result import LayerResult, SoilResult
from abalo.core.language import Translator
from abalo.core.records import plain
from abalo.core.spectrum import Spectrum
from abalo.formats.output import Content, csv_bytes
from abalo.motion.accelerogram import Accelerogram
from abalo.reports.document import Document
from abalo.results.columns import Columns, columns_of
from abalo.results.presenter import Presenter, Tables
from abalo.subjects.records.channel import MOST_SAMPLES
from abalo.subjects.records.columns import record_csv
from abalo.subjects.records.motions import fourier_csv
from abalo.subjects.spectra.carried import ON_COLUMN, warnings_of
from abalo.subjects.spectra.files import spectrum_csv


def _readable(surface: Accelerogram) -> Accelerogram:
    """Return as much of the surface's record as can be read back. What is cut comes after the rock's motion ends."""
    return Accelerogram(surface.acceleration_m_s2[:MOST_SAMPLES], surface.dt_s)


class SoilPresenter(Presenter[SoilResult]):
    """Shows a column's response, and writes the surface's motion as files that other commands read."""

    def _spectra(self) -> dict[str, Spectrum]:
        result = self.result
        spectra = {"rock": result.rock.spectrum, "surface": result.surface.spectrum}
        if result.random:
            spectra["median"] = result.random.median.spectrum
            for fractile in result.random.fractiles:
                spectra[f"fractile-{fractile.fraction:g}"] = fractile.spectrum
        return spectra

    def tables(self) -> Tables:
        return {
            "ordinates": self._ordinates,
            "layers": lambda: columns_of(self.result.layers, [field.name for field in fields(LayerResult)]),
            "transfer": lambda: plain(self.result.transfer),
            "columns": self._random_columns,
        }

    def _ordinates(self) -> Columns:
        period_s = self.result.surface.spectrum.period_s
        table: Columns = {"period_s": list(period_s)}
        for name, spectrum in self._spectra().items():
            table[f"{name.replace('-', '_')}_sa_g"] = plain(spectrum.sa_g(period_s))
        if self.result.against:
            table["against_sa_g"] = plain(self.result.against.sa_g)
        return table

    def _random_columns(self) -> Columns:
        random = self.result.random
        if random is None:
            return {}
        return {
            "column": list(range(1, random.count + 1)),
            "vs30_m_s": plain(random.columns.vs30_m_s),
            "site_period_s": plain(random.columns.period_s),
            "pga_g": plain(random.columns.sa_g[:, 0]),
            "peak_strain": plain(random.columns.peak_strain),
            "converged": plain(random.columns.last_change < self.result.analysis.tolerance),
        }

    def table_file(self, name: str, lang: str) -> Content | None:
        table = self.table(name)
        if not table:
            return None
        return csv_bytes(table, self.result.failures(Translator("en")))

    def summary(self, t: Translator) -> Document:
        return report.summary(self.result, t)

    def report(self, t: Translator) -> Document:
        return report.report(self.result, t)

    def exports(self, t: Translator) -> dict[str, bytes]:
        """Return the motions' files. Their spectra have close periods, as they are read by straight lines."""
        about = {
            "motion": self.result.motion.kind,
            "peak_factor": self.result.motion.peak_factor or "none",
            **warnings_of(self.result.notes),
        }
        on_soil = about | {"soil": ON_COLUMN, "vs30_m_s": f"{self.result.vs30_m_s:.1f}"}
        files = {}
        for name, spectrum in self._spectra().items():
            at_close_periods = replace(spectrum, period_s=self.result.file_periods_s)
            files[f"spectra/{name}.csv"] = spectrum_csv(
                at_close_periods, about if name == "rock" else on_soil
            )
        if isinstance(self.result.surface_motion, Accelerogram):
            files["surface-record.csv"] = record_csv(_readable(self.result.surface_motion), about=on_soil)
        else:
            files["fourier/surface.csv"] = fourier_csv(self.result.surface_motion, on_soil)
        opening = "".join(f"# {line}\n" for line in self.result.failures(Translator("en"))).encode()
        return {name: opening + content for name, content in files.items()}


PRESENTERS = {SoilResult: SoilPresenter}
