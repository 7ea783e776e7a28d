"""What every result can do: give its JSON and tables, show itself, and write its files."""

import json
import os
import warnings
from abc import ABC, abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING, Any

from abalo.core.language import Translator, default_language
from abalo.core.notes import translator
from abalo.core.records import plain
from abalo.core.saved_work import discard
from abalo.core.version import FORMAT, VERSION
from abalo.formats.output import Content
from abalo.results.columns import Columns

if TYPE_CHECKING:
    from abalo.results.folders import Written
    from abalo.results.presenter import Presenter


class Result(ABC):
    """Subclasses are frozen dataclasses whose fields mirror the JSON, but for those marked `internal`.

    `inputs` are all the files that the run read, which writing it must spare. `saved_work` are the folders of its
    finished tasks, which writing it deletes.
    """

    inputs: tuple[Path, ...]
    saved_work: tuple[Path, ...] = ()

    @property
    @abstractmethod
    def needs_attention(self) -> bool:
        """True where the command exits with status 1."""

    @property
    def command(self) -> str:
        """The name under which an output folder lists this result's files. All of `record` is one command."""
        return type(self).__name__

    @property
    def presenter(self) -> "Presenter[Any]":
        """What makes its tables, documents and files."""
        from abalo.results.presenter import presenter_of

        return presenter_of(self)

    def for_folder(self, folder: Path) -> "Result":
        """Return the result as it is written to a folder. Only one whose files name others by their paths differs."""
        return self

    def to_dict(self, *, lang: str = "en") -> dict[str, Any]:
        """Return the JSON document. `lang`, ``"en"`` or ``"pt"``, is that of the notes' messages."""
        return {"format": FORMAT, "version": VERSION, **plain(self, lang)}

    def to_json(self, *, lang: str = "en") -> str:
        """Return the JSON document as text. `lang`, ``"en"`` or ``"pt"``, is that of the notes' messages."""
        return json.dumps(self.to_dict(lang=lang), ensure_ascii=False, indent=1, allow_nan=False) + "\n"

    def json_file(self, lang: str) -> Content:
        """Return the content of ``result.json``, with the notes' messages in `lang`."""
        return self.to_json(lang=lang).encode(errors="replace")

    def table(self, name: str) -> Columns:
        """Return a table as lists by column, which `pandas.DataFrame` takes. `name` is that of its CSV file."""
        return self.presenter.table(name)

    def write(
        self, folder: str | os.PathLike[str], *, lang: str | None = None, plots: bool = True
    ) -> list[Path]:
        """Write the JSON, the tables and the exports to `folder`, and return their paths.

        With `plots` the figures and the report are written too, in `lang` or else the locale's language.
        They take the place of any earlier run's files. A file of the user's is never replaced:
        if one is in the way, `InputError` is raised and nothing is written.
        """
        written, cautions = write_result(self, Path(folder), translator(lang or default_language()), plots)
        for caution in cautions:
            warnings.warn(caution, stacklevel=2)
        return written.paths

    def _repr_html_(self) -> str:
        from abalo.reports.html import render_html

        return render_html(self.presenter.summary(Translator(default_language())))


def write_result(result: Result, folder: Path, t: Translator, plots: bool) -> tuple["Written", list[str]]:
    """Write a result's files. Return what was done, and the cautions that the user must be given."""
    from abalo.results.files import render_reports, table_files
    from abalo.results.folders import RESULT, write_results

    presenter = result.for_folder(folder).presenter
    report = presenter.report(t)
    files = {RESULT: result.json_file(t.lang), **table_files(presenter, t, report)}
    cautions = []
    if plots:
        rendered = render_reports(presenter, t, report)
        files |= rendered.files
        cautions = rendered.cautions
    written = write_results(folder, files, result.inputs, result.command)
    discard(result.saved_work)
    if written.set_aside:
        cautions.append(t("out.set-aside", folder=written.set_aside))
    return written, cautions
