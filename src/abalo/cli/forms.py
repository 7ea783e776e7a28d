"""The commands as forms, for the web app's general page: a flag added to a command appears there by itself."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from inspect import Parameter
from typing import TYPE_CHECKING, Any, get_args

from abalo.cli.parser import parse
from abalo.cli.refusals import as_flag
from abalo.commands import all_commands
from abalo.commands.declaration import Command
from abalo.commands.parameters import declared_parameters, is_flag_set, members, type_and_flag
from abalo.core.language import Translator
from abalo.core.notes import InputError
from abalo.web.commands import CommandForm, CommandLine, Field

if TYPE_CHECKING:
    from abalo.results.result import Result

# A sentence of help that sends the user to "abalo new". The page has a button for that.
_ABOUT_STARTERS = re.compile(r'"abalo new [^"]*"[^.]*\.')


@cache
def _describe(lang: str) -> list[CommandForm]:
    """Return the form of every command that declares an example, in the order of the page's list."""
    t = Translator(lang)
    forms = []
    positions = {}
    for words, command in _commands_by_words().items():
        if command.function is None or command.example is None:
            continue
        form = CommandForm(
            words=words,
            help=t(f"help.{words.replace(' ', '-')}"),
            fields=_fields(command.function, t),
            starter=command.example.starter,
            example=command.example.values,
        )
        forms.append(form)
        positions[words] = command.example.position
    return sorted(forms, key=lambda form: positions[form.words])


def _commands_by_words() -> dict[str, Command]:
    commands = {}
    for command in all_commands():
        commands[command.name] = command
        for subcommand in command.subcommands:
            commands[f"{command.name} {subcommand.name}"] = subcommand
    return commands


def _fields(function: Callable[..., Any], t: Translator) -> tuple[Field, ...]:
    """Return a field for each declared flag. ``--out`` is not one, so a page cannot write outside the app."""
    parameters = []
    for parameter in declared_parameters(function):
        if is_flag_set(parameter):
            for member in members(parameter.annotation):
                parameters.append(member.replace(kind=Parameter.KEYWORD_ONLY))
        else:
            parameters.append(parameter)

    fields = []
    for parameter in parameters:
        value_type, flag = type_and_flag(parameter)
        if not flag.in_browser:
            continue
        name = parameter.name.replace("_", "-")
        field = Field(
            name=name,
            label=t(f"label.{name}"),
            help=_ABOUT_STARTERS.sub("", t(f"help.{flag.help}")).strip(),
            is_positional=parameter.kind is not Parameter.KEYWORD_ONLY,
            is_switch=value_type is bool,
            is_file=flag.is_file,
            is_many=list[str] in get_args(value_type) or parameter.kind is Parameter.VAR_POSITIONAL,
        )
        fields.append(field)
    return tuple(fields)


def _run(tokens: Sequence[str], lang: str) -> "Result":
    """Return the result of the command line that a form has made."""
    try:
        invocation = parse(tokens, Translator(lang))
        assert invocation is not None
        result = invocation.run()
    except InputError as error:
        raise as_flag(error) from None
    assert result is not None
    return result


COMMAND_LINE = CommandLine(describe=_describe, run=_run)
