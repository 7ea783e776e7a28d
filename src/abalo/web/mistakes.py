"""Refusals and doubts as a page reads them, each with the key of the field that it belongs to."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, TypedDict

from abalo.commands.faults import flag_of
from abalo.core.language import Translator
from abalo.core.notes import InputError, Note, Where
from abalo.web.projects.chain import named_paths
from abalo.web.projects.project import Project
from abalo.web.projects.steps import Step, tidy

_MOST_SHOWN = 200
# Refusals that only ask for something that is not filled in yet.
_BLANKS = (
    "missing-key",
    "no-site",
    "no-slab",
    "frame-needs-modulus",
    "no-soil",
    "no-use",
    "no-system",
    "no-q",
    "no-weight",
    "flag-value",
    "code-needed",
)


class Mistake(TypedDict):
    """A fault, which leaves no result, or a doubt about one.

    `reason` stands beside the field of `key`. Where that field names a file, it says the row; `bare_reason` never does.
    """

    key: str | None
    severity: Literal["fault", "doubt"]
    code: str
    reason: str
    bare_reason: str
    message: str
    is_blank: bool
    file: str | None
    row: int | None
    column: str | None


def mistakes(
    project: Project, step: Step, items: Sequence[InputError | Note], t: Translator
) -> list[Mistake]:
    """Return a step's faults or doubts for its page."""
    if not items:
        return []
    keys_by_path = {path: key for key, path in named_paths(project, step).items()}
    listed = []
    for item in items[:_MOST_SHOWN]:
        where = item.where or Where()
        reason = item.reason(t)
        if where.file is None:
            key = flag_of(step.words, item)
        elif step.job_file and path_of(project, where.file) == path_of(project, step.job_file):
            key = _own_key(item, where)
            reason = reason if key else item.text(t)
        else:
            key = keys_by_path.get(path_of(project, where.file))
            reason = item.text(t)
        message = item.text(t)
        if item.code == "missing-key" and key and where.file:
            message = f"{Where(where.file, key).text(t)}: {t('page.fill-in')}"
        mistake = Mistake(
            key=key,
            severity="fault" if isinstance(item, InputError) else "doubt",
            code=item.code,
            reason=reason,
            bare_reason=item.reason(t),
            message=message,
            is_blank=item.code in _BLANKS,
            file=where.file,
            row=where.row,
            column=where.column,
        )
        if mistake not in listed:
            listed.append(mistake)
    return listed


def path_of(project: Project, name: str) -> Path:
    """Return the absolute path of a file that a message names."""
    return Path(os.path.normpath(project.folder / tidy(name)))


def _own_key(item: InputError | Note, where: Where) -> str | None:
    """Return the key of the job file that a mistake is about."""
    key = re.split(", ", where.key)[0] if where.key else ""
    # A missing key may be placed at its table, but the page must mark the key's own field.
    if item.code == "missing-key" and not key.endswith(item.params["name"]):
        return f"{key}.{item.params['name']}".removeprefix(".")
    return key or None
