"""The tables, documents and other files of `abalo check`."""

from functools import partial

from abalo.commands.check import report
from abalo.commands.check.result import CheckResult
from abalo.commands.check.tables import TABLES, history_files, load_case_workbook
from abalo.core.language import Translator
from abalo.reports.document import Document
from abalo.results.presenter import Presenter, Tables
from abalo.results.working import spoken
from abalo.subjects.site.export_files import export_files


class CheckPresenter(Presenter[CheckResult]):
    """Presents a checked building in the words and symbols of its code."""

    def tables(self) -> Tables:
        """Return how to make each table, by the name of its CSV file."""
        return {name: partial(build, self.result) for name, build in TABLES.items()}

    def summary(self, t: Translator) -> Document:
        """Return what the terminal shows."""
        return report.summary(self.result, self._in_code_words(t)).in_own_symbols()

    def overview(self, t: Translator) -> Document:
        """Return what a screen with pictures shows."""
        return report.overview(self.result, self._in_code_words(t)).in_own_symbols()

    def report(self, t: Translator) -> Document:
        """Return the calculation report."""
        return report.report(self.result, self._in_code_words(t)).in_own_symbols()

    def exports(self, t: Translator) -> dict[str, bytes]:
        """Return the spectra, the workbook of load cases and the time histories, by their path in the folder."""
        files: dict[str, bytes] = {}
        for spectra in self.result.exports:
            files.update(export_files(spectra, self._in_code_words(t)))
        files.update(load_case_workbook(self.result, t))
        files.update(history_files(self.result))
        source = self.result.building.frame_source
        if source and source.model and source.model.foreign:
            from abalo.commands.check.model_copy import model_copy

            files.update(model_copy(self.result))
        return files

    def _in_code_words(self, t: Translator) -> Translator:
        return spoken(t, self.result.terms)


PRESENTERS = {CheckResult: CheckPresenter}
