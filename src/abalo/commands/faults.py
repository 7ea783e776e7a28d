"""Every mistake in what a command is given that can be found without doing its work."""

import re
from dataclasses import replace
from pathlib import Path

from abalo.commands.declaration import FormValues
from abalo.commands.flags import split_periods, texts_of
from abalo.commands.forms import DeclaredFlag, Form, commands_by_words, flags_of, form_of
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Note, Notes, placed
from abalo.core.quantities import QuantityReader
from abalo.formats.files import files_in, is_file, one_or_many, read_bytes
from abalo.formats.toml_files import Context, read_section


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
    for flag in flags_of(commands_by_words()[words]):
        if texts_of(values, flag.name):
            faults.add(*_flag_faults(flag, form, values, lang))
        elif flag.name in form.required:
            name = flag.name.upper() if flag.is_positional else f"--{flag.name}"
            faults.add(InputError("flag-value", name=name, command=f"abalo {words}"))

    if form.job is None or values.get(form.job.flag):
        with faults.caught():
            if form.faults:
                faults.add(*form.faults(values))
            elif form.job:
                read_section(Path(str(values[form.job.flag])), form.job.schema, Notes())
    return [_at_missing_key(fault) for fault in faults]


def _flag_faults(flag: DeclaredFlag, form: Form, values: FormValues, lang: str) -> list[InputError]:
    """Return the faults of a flag that is given: what its reader refuses, and the files that do not exist."""
    texts = texts_of(values, flag.name)
    argument = flag.name.replace("-", "_")
    faults = Faults()
    with faults.caught(), placed(argument):
        if flag.name == "periods":
            split_periods(texts[0], lang)
        if flag.name in form.flags:
            context = Context(file="", reader=QuantityReader(), units={})
            form.flags[flag.name](texts if flag.is_many else texts[0], context, argument)
    if flag.is_file:
        for name in one_or_many(texts) if flag.is_many else texts:
            path = Path(name)
            if not is_file(path) and not files_in(path):
                with faults.caught():
                    # The reader knows why the file cannot be opened.
                    read_bytes(path, limit_mb=1)
    return list(faults)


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
    >>> flag_of("site", InputError("no-such-file", Where(key="logs")))
    '--log'
    """
    flags = flags_of(commands_by_words()[words])
    where = error.where
    if where is not None and where.file:
        return None
    if where is not None and where.key:
        return flag_of_argument(where.key, flags)
    if error.code in ("flag-value", "repeated-flag"):
        # The name is that of the usage line: "--target", "--tau C", or "BUILDING" for the word after the command.
        name = error.params["name"]
        return flag_of_argument(name, flags) if name.startswith("--") else _positional_flag(flags)
    # A word that follows the command has no name to be refused by, so its place is an empty one.
    if where is not None or error.code == "no-site":
        return _positional_flag(flags)
    return None


def flag_of_argument(key: str, flags: tuple[DeclaredFlag, ...]) -> str | None:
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
