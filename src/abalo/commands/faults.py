"""Every mistake in what a command is given that can be found without doing its work."""

import re
from dataclasses import replace
from pathlib import Path

from abalo.commands.declaration import FormValues
from abalo.commands.forms import DeclaredFlag, Form, commands_by_words, flags_of, form_of
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Note


def all_faults(words: str, values: FormValues, lang: str) -> list[InputError]:
    """Return the mistakes in a command's flags and job file, one to a refusal, each placed at its own key.

    Paths count from the working folder. The command may still refuse input that has no fault here.

    Args:
        words: The command's words after ``abalo``, such as ``"record scale"``.
        values: Its flags, by name.
        lang: The user's language, which tells what a comma in a list may be.
    """
    form = form_of(words)
    faults = Faults()
    if form.job and values.get(form.job.flag):
        with faults.caught():
            faults.add(*_job_faults(form, Path(str(values[form.job.flag]))))
    return [_at_missing_key(fault) for fault in faults]


def _job_faults(form: Form, path: Path) -> list[InputError]:
    assert form.job
    if form.faults:
        return form.faults(path)
    return []


def _at_missing_key(fault: InputError) -> InputError:
    """Return a fault that says a key is missing from a table, placed at that key. Others stay as they are."""
    where = fault.where
    if fault.code != "missing-key" or where is None or not where.key:
        return fault
    name = fault.params["name"]
    if where.key.endswith(name) or not name.isidentifier():
        return fault
    return fault.at(replace(where, key=f"{where.key}.{name}"))


def flag_of(words: str, error: InputError | Note) -> str | None:
    """Return the flag that a refusal or a note is about, or None if it is about a file or about no one flag.

    >>> from abalo.core.notes import Where
    >>> flag_of("site", InputError("file-not-found", Where(key="logs")))
    '--log'
    """
    flags = flags_of(commands_by_words()[words])
    where = error.where
    if where is not None and where.file:
        return None
    if where is not None and where.key:
        return _flag_of_argument(where.key, flags)
    if error.code in ("flag-value", "repeated-flag"):
        # The name is that of the usage line: "--target", "--tau C", or "BUILDING" for the word after the command.
        name = error.params["name"]
        return _flag_of_argument(name, flags) if name.startswith("--") else _positional_flag(flags)
    # A word that follows the command has no name to be refused by, so its place is an empty one.
    if where is not None or error.code == "no-site":
        return _positional_flag(flags)
    return None


def _flag_of_argument(key: str, flags: tuple[DeclaredFlag, ...]) -> str | None:
    """Return the flag for a key that starts with the name of a flag, or of the Python function's argument."""
    argument = re.split(r"[.\[, ]", key.removeprefix("--"))[0].replace("_", "-")
    singular = "spectrum" if argument == "spectra" else argument.removesuffix("s")
    names = [flag.name for flag in flags]
    for name in (argument, singular, f"no-{argument}"):
        if name in names:
            return f"--{name}"
    return None


def _positional_flag(flags: tuple[DeclaredFlag, ...]) -> str | None:
    for flag in flags:
        if flag.is_positional:
            return f"--{flag.name}"
    return None
