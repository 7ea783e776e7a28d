"""Refusals in the terms of the command line."""

from collections.abc import Sequence
from dataclasses import replace

from cyclopts import App, CycloptsError, exceptions

from abalo.core.faults import each_fault
from abalo.core.notes import InputError
from abalo.core.text import shorten


def as_flag(error: InputError) -> InputError:
    """Return a refusal that names a Python argument, reworded to name its flag."""
    faults = []
    for fault in each_fault(error):
        where = fault.where
        if where is None or where.file or not where.key:
            faults.append(fault)
        else:
            faults.append(fault.at(replace(where, key="--" + where.key.replace("_", "-"))))
    return InputError.of_all(faults)


def parser_refusal(error: CycloptsError, app: App, tokens: Sequence[str]) -> InputError:
    """Return our own refusal, which can be translated, for the error that `app` found in `tokens`."""
    command = " ".join(["abalo", *(error.command_chain or ())])
    if isinstance(error, exceptions.UnknownCommandError):
        _, apps, unknown_words = app.parse_commands(tokens)
        choices = [name for name in apps[-1] if not name.startswith("-")]
        return InputError("unknown-choice", value=shorten(unknown_words[0]), choices=choices)
    if isinstance(error, exceptions.UnknownOptionError):
        word = shorten(error.token.keyword or error.token.value)
        is_negative_number = word[1:2].isdecimal()
        if is_negative_number:
            return InputError("number-as-flag", value=word)
        return InputError("unknown-flag", value=word, command=command)
    if isinstance(error, exceptions.UnusedCliTokensError):
        return InputError("extra-words", value=shorten(" ".join(error.unused_tokens or ())), command=command)
    name = error.argument.name if error.argument else shorten(" ".join(tokens))
    if isinstance(error, exceptions.RepeatArgumentError):
        return InputError("repeated-flag", name=name, command=command)
    return InputError("flag-value", name=name, command=command)
