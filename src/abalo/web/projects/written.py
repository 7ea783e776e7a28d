"""What a step last wrote to its folder of results, and from which inputs. It outlives a restart."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel, ValidationError

from abalo.core.language import LANGUAGES
from abalo.core.notes import InputError, Where
from abalo.core.version import FORMAT
from abalo.reports.document import Figure
from abalo.reports.html import render_html
from abalo.results.folders import RESULT, try_folder
from abalo.results.result import Result, write_result
from abalo.web.forms.wording import translator_for
from abalo.web.projects.history import notes_name
from abalo.web.projects.project import Project, replace_file
from abalo.web.projects.stamps import Stamp, file_hash
from abalo.web.projects.steps import Step

# Stands for the result's id in the address of a figure.
ANY_RESULT = "written"


class Written(BaseModel):
    """A step's written result.

    Attributes:
        stamp: What it was made from.
        files: The hash of each file, by its path in the folder of results.
        overviews: What a page first shows of it, as HTML, by language.
        figures: The files of the figures that an overview asks for by number.
    """

    format: int = FORMAT
    stamp: Stamp
    files: dict[str, str | None]
    overviews: dict[str, str]
    figures: list[str]


def figure_address(result_id: str, number: int) -> str:
    """Return the address at which the browser asks for a result's figure."""
    return f"/_/results/{result_id}/figures/{number}.png"


def prepare_folder(project: Project, step: Step, names: tuple[str, ...]) -> Path:
    """Return a step's folder of results from the project's, or refuse one in which `names` cannot be written."""
    folder = project.path(step.out)
    for path in folder.rglob("*"):
        # A link would take the writing out of the project.
        if path.is_symlink():
            raise InputError("outside-project", Where(path.relative_to(project.folder).as_posix()))
    try_folder(Path(step.out), [RESULT, *names])
    return Path(step.out)


def write(project: Project, step: Step, result: Result, stamp: Stamp, lang: str) -> None:
    """Write a result as ``--out`` would, and note what it was made from. The current folder is the project's."""
    folder = Path(step.out)
    paths = write_result(result, folder, translator_for(step.words, lang, step.job_file), plots=True)[0].paths
    files = {path.relative_to(folder).as_posix(): file_hash(path) for path in paths}
    figures = [name for name in files if name.startswith("figures/")]

    def locate(figure: Figure) -> str:
        return figure_address(ANY_RESULT, figures.index(f"figures/{figure.name}.png"))

    overviews = {}
    for language in LANGUAGES:
        overview = result.presenter.overview(translator_for(step.words, language, step.job_file))
        blocks = []
        for block in overview.blocks:
            if not isinstance(block, Figure) or f"figures/{block.name}.png" in figures:
                blocks.append(block)
        overviews[language] = render_html(replace(overview, blocks=blocks), locate)
    written = Written(stamp=stamp, files=files, overviews=overviews, figures=figures)
    replace_file(project.notes_path(notes_name(step, "results")), written.model_dump_json().encode())


def load_written(project: Project, step: Step) -> Written | None:
    """Return what a step last wrote, or None if nothing is known of that."""
    with suppress(OSError, ValidationError):
        return Written.model_validate_json(project.notes_path(notes_name(step, "results")).read_bytes())
    return None


def is_as_written(project: Project, step: Step, written: Written, name: str) -> bool:
    """Return whether a file in the folder of results is still as the step left it, or still absent."""
    return file_hash(project.path(f"{step.out}/{name}")) == written.files.get(name)
