"""A result as pages show it: one that is in memory, or one that an earlier run left in its folder."""

import hashlib
import io
import secrets
import zipfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import cache, cached_property, partial

from abalo.core.language import Translator
from abalo.core.notes import InputError
from abalo.formats.output import Content
from abalo.reports.document import Document, Figure
from abalo.reports.html import render_html
from abalo.results.files import report_files, table_files
from abalo.results.folders import MANIFEST, RESULT, Entry, manifest
from abalo.results.result import Result
from abalo.web.projects.project import STEPS_FILE, Project
from abalo.web.projects.stamps import Stamp, hash_of
from abalo.web.projects.steps import Step
from abalo.web.projects.written import ANY_RESULT, Written, figure_address

Makers = Mapping[str, Callable[[], bytes]]
"""How to make each file of a result, by its path in the folder of results."""


class Shown(ABC):
    """A step's result in one language. `stamp` says what it was made from."""

    def __init__(self, project: Project, step: Step, stamp: Stamp) -> None:
        self.id = secrets.token_hex(16)
        self.project = project
        self.step = step
        self.stamp = stamp

    @property
    @abstractmethod
    def overview(self) -> str:
        """What a page first shows, as HTML."""

    @property
    @abstractmethod
    def files(self) -> Makers:
        """The files that ``--out`` writes."""

    @abstractmethod
    def figure_png(self, number: int) -> bytes:
        """Return the figure that has this number in its address."""

    def file(self, name: str) -> bytes:
        """Return the content of one of the files."""
        if name not in self.files:
            raise InputError("result-gone")
        return self.files[name]()

    def archive(self, inputs: Mapping[str, bytes]) -> bytes:
        """Return a ZIP of all the files. Unpacked, it is a folder that ``--out`` can write to again.

        `inputs` are the files that the result was made from, by their path in the served folder.
        """
        buffer = io.BytesIO()
        entries = {}
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, make in self.files.items():
                content = make()
                archive.writestr(name, content)
                entries[name] = Entry(self.step.words, hashlib.sha256(content).hexdigest())
            archive.writestr(MANIFEST, manifest(entries))
            project_folder = "" if self.project.id == "." else f"{self.project.id}/"
            archive.writestr(f"inputs/{project_folder}{STEPS_FILE}", f"{self.stamp.line}\n")
            for name, content in inputs.items():
                archive.writestr(f"inputs/{name}", content)
        return buffer.getvalue()


class ShownResult(Shown):
    """A result in memory. Its figures and files are made when they are first asked for."""

    def __init__(self, project: Project, step: Step, stamp: Stamp, result: Result, t: Translator) -> None:
        super().__init__(project, step, stamp)
        self.result = result
        self.t = t
        self._figures: list[Figure] = []

    @cached_property
    def overview(self) -> str:
        """What a page first shows, as HTML."""
        return self.html(self.result.presenter.overview(self.t))

    def html(self, document: Document) -> str:
        """Return a document as HTML, whose figures the browser then asks for by number."""
        return render_html(document, self._register_figure)

    def _register_figure(self, figure: Figure) -> str:
        self._figures.append(figure)
        return figure_address(self.id, len(self._figures) - 1)

    def figure_png(self, number: int) -> bytes:
        """Return the figure that has this number in its address."""
        if number >= len(self._figures):
            raise InputError("result-gone")
        return self._figures[number].png

    @cached_property
    def report(self) -> Document:
        """The whole report."""
        return self.result.presenter.report(self.t)

    @cached_property
    def _report_files(self) -> Makers:
        return report_files(self.report)

    @cached_property
    def files(self) -> Makers:
        """The files that ``--out`` writes."""
        contents = {RESULT: self.result.json_file(self.t.lang)}
        contents |= table_files(self.result.presenter, self.t, self.report)
        # Content that comes in parts can be read only once, so it is kept.
        makers = {name: cache(partial(_joined, content)) for name, content in contents.items()}
        return {**makers, **self._report_files}

    def file(self, name: str) -> bytes:
        """Return the content of one of the files. Asking for a report makes no table."""
        if name in self._report_files:
            return self._report_files[name]()
        return super().file(name)


def _joined(content: Content) -> bytes:
    return content if isinstance(content, bytes) else b"".join(content)


class ShownFolder(Shown):
    """A result that was written before this server started. Its figures and reports stay in that run's language."""

    def __init__(self, project: Project, step: Step, written: Written, lang: str) -> None:
        super().__init__(project, step, written.stamp)
        self._written = written
        self._lang = lang

    @property
    def overview(self) -> str:
        """What a page first shows, as HTML."""
        html = self._written.overviews.get(self._lang, "")
        for number in range(len(self._written.figures)):
            html = html.replace(figure_address(ANY_RESULT, number), figure_address(self.id, number))
        return html

    @property
    def files(self) -> Makers:
        """The files that were written."""
        return {name: partial(self._read, name) for name in self._written.files}

    def figure_png(self, number: int) -> bytes:
        """Return the figure that has this number in its address."""
        if number >= len(self._written.figures):
            raise InputError("result-gone")
        return self.file(self._written.figures[number])

    def _read(self, name: str) -> bytes:
        """Return a file, unless something has changed it since."""
        path = self.project.path(f"{self.step.out}/{name}")
        content = path.read_bytes() if path.is_file() else None
        if content is None or hash_of(content) != self._written.files[name]:
            raise InputError("result-gone")
        return content
