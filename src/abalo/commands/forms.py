"""What a form needs to know of a command: its job file, how its flags are read, and what it gives.

A command says so in the ``FORMS`` of its ``form.py``, which the command line never imports. A command with no such
file still has a form, made from its flags alone.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from inspect import Parameter
from typing import TYPE_CHECKING, Any, get_args

from abalo.commands import all_commands, folder_of
from abalo.commands.declaration import Command, Context, FormValues
from abalo.commands.parameters import declared_parameters, is_flag_set, members, type_and_flag
from abalo.core.notes import InputError
from abalo.core.text import shorten
from abalo.formats import shapes
from abalo.formats.fields import FileKind, Read
from abalo.formats.toml_files import Section

if TYPE_CHECKING:
    from abalo.results.result import Result


@dataclass(frozen=True)
class JobFile:
    """The TOML file that a command takes.

    Attributes:
        flag: The name of the flag that names it.
        schema: Its keys.
        recognises: Returns whether the keys of a TOML file, even a half-filled one, are those of this kind.
        blank: The keys of a new, empty file.
        loose_keys: The shapes of the keys that are read outside `schema`, which therefore cannot tell them.
    """

    flag: str
    schema: type[Section]
    recognises: Callable[[Mapping[str, Any]], bool]
    blank: Mapping[str, Any]
    loose_keys: Mapping[str, shapes.Key] = field(default_factory=dict)


@dataclass(frozen=True)
class Form:
    """What a command's declaration does not say, and a form needs. Flags are named without the leading dashes.

    Attributes:
        job: Its job file, if it takes one.
        flags: The reader of each flag, which tells its choices, its units or its kind of file.
        replaces: The dotted key of the job file that each flag overrides.
        gives: The kind of the files, by their pattern in the output folder, that another command can read.
        is_quick: Whether it is quick enough to run after every edit.
        faults: Returns the mistakes in the job file and between the flags, without doing the long work. It is given
            the flags, and stands in place of the job's schema.
        code_key: The key or flag whose value is the code's edition, such as ``design.code`` or ``--code``.
        by_code: The tables in which some keys are read by only some codes. ``--`` stands for the flags.
        required: The flags without which it does not run.
        advanced: Patterns of the dotted keys and the flags that are seldom needed: ``history.beta``, ``--dt``.
        by_presence: The tables that switch a calculation on by being in the file, even with no keys.
    """

    job: JobFile | None = None
    flags: Mapping[str, Read] = field(default_factory=dict)
    replaces: Mapping[str, str] = field(default_factory=dict)
    gives: Mapping[str, FileKind] = field(default_factory=dict)
    is_quick: bool = False
    faults: Callable[[FormValues], list[InputError]] | None = None
    code_key: str | None = None
    by_code: tuple[str, ...] = ()
    required: tuple[str, ...] = ()
    advanced: tuple[str, ...] = ()
    by_presence: tuple[str, ...] = ()


@dataclass(frozen=True)
class DeclaredFlag:
    """A flag of a command, or a word that follows the command.

    Attributes:
        name: As it is typed, without the leading dashes: ``ag-choice``.
        help: The key of its help among the messages under ``help``.
        default: The text that stands for it when it is not given, if any does.
    """

    name: str
    help: str
    default: str | None
    is_positional: bool
    is_switch: bool
    is_many: bool
    is_file: bool
    in_browser: bool


@cache
def commands_by_words() -> dict[str, Command]:
    """Return the commands that have a result, by their words after ``abalo``."""
    commands = {}
    for command in all_commands():
        if command.function is not None and command.has_result:
            commands[command.name] = command
        for subcommand in command.subcommands:
            if subcommand.has_result:
                commands[f"{command.name} {subcommand.name}"] = subcommand
    return commands


@cache
def form_of(words: str) -> Form:
    """Return the form of a command, given its words: ``"check"``, ``"record scale"``."""
    module_name = f"abalo.commands.{folder_of(words.split()[0])}.form"
    if find_spec(module_name) is None:
        return Form()
    forms: Mapping[str, Form] = import_module(module_name).FORMS
    return forms.get(words, Form())


def flags_of(command: Command) -> tuple[DeclaredFlag, ...]:
    """Return a command's flags in order, with those of its sets. ``--out`` and the like are not among them."""
    assert command.function is not None
    flags = []
    for parameter in declared_parameters(command.function):
        if is_flag_set(parameter):
            for member in members(parameter.annotation):
                flags.append(_declared_flag(member.replace(kind=Parameter.KEYWORD_ONLY)))
        else:
            flags.append(_declared_flag(parameter))
    return tuple(flags)


def _declared_flag(parameter: Parameter) -> DeclaredFlag:
    value_type, flag = type_and_flag(parameter)
    default = None
    if isinstance(parameter.default, str) and parameter.default:
        default = parameter.default
    return DeclaredFlag(
        name=parameter.name.replace("_", "-"),
        help=flag.help,
        default=default,
        is_positional=parameter.kind is not Parameter.KEYWORD_ONLY,
        is_switch=value_type is bool,
        is_many=list[str] in get_args(value_type) or parameter.kind is Parameter.VAR_POSITIONAL,
        is_file=flag.is_file,
        in_browser=flag.in_browser,
    )


def call(words: str, values: FormValues, context: Context) -> "Result":
    """Return the result of a command, as the command line would give it.

    `values` are by the flags' names. An empty text or list stands for a flag that is not given.
    """
    command = commands_by_words()[words]
    assert command.function is not None
    names = [flag.name for flag in flags_of(command)]
    for name in values:
        if name not in names:
            raise InputError("unknown-flag", value=f"--{shorten(name)}", command=f"abalo {words}")

    arguments: list[Any] = []
    keywords: dict[str, Any] = {}
    for parameter in declared_parameters(command.function):
        if is_flag_set(parameter):
            flag_set = parameter.annotation
            given = {member.name: _argument(member, values, words) for member in members(flag_set)}
            keywords[parameter.name] = flag_set(**given)
        elif parameter.kind is Parameter.KEYWORD_ONLY:
            keywords[parameter.name] = _argument(parameter, values, words)
        elif parameter.kind is Parameter.VAR_POSITIONAL:
            arguments.extend(_argument(parameter, values, words))
        else:
            arguments.append(_argument(parameter, values, words))
    result: Result = command.function(context, *arguments, **keywords)
    return result


def _argument(parameter: Parameter, values: FormValues, words: str) -> Any:
    """Return what the parser would pass for one flag."""
    flag = _declared_flag(parameter)
    value = values.get(flag.name)
    if flag.is_many and isinstance(value, str):
        value = [value]
    if flag.is_many and isinstance(value, list):
        value = [item for item in value if item]
    if not value:
        return () if parameter.kind is Parameter.VAR_POSITIONAL else parameter.default
    if flag.is_switch != isinstance(value, bool) or flag.is_many != isinstance(value, list):
        raise InputError("flag-value", name=f"--{flag.name}", command=f"abalo {words}")
    return value
