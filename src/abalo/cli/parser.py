"""From the commands' declarations to a Cyclopts parser, with its help in the user's language.

Values are taken as text. The commands read them, with the same messages as for a file.
"""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, make_dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import App, CycloptsError, Group, Parameter

from abalo.cli.output import OutputFlags
from abalo.cli.refusals import parser_refusal
from abalo.commands import COMMAND_NAMES, all_commands, load_command
from abalo.commands.declaration import Command, Context, FlagSet
from abalo.commands.parameters import declared_parameters, is_flag_set, members, type_and_flag
from abalo.core.language import Translator
from abalo.core.version import VERSION

if TYPE_CHECKING:
    from abalo.results.result import Result

# The order of the panels in a command's help.
_ARGUMENTS_PANEL = 0
_OPTIONS_PANEL = 1
_FIRST_SET_PANEL = 2
# The parameter that is added to every command with a result.
_OUTPUT = inspect.Parameter("output", inspect.Parameter.KEYWORD_ONLY, annotation=OutputFlags)


@dataclass(frozen=True)
class Invocation:
    """A command line that has been understood. `run` does the work, and `output` says how to show it."""

    command: Command
    run: Callable[[], "Result | None"]
    output: OutputFlags


def parse(tokens: Sequence[str], t: Translator, others: Sequence[Command] = ()) -> Invocation | None:
    """Return what the words after ``abalo`` ask for. If that is help or the version, show it and return None.

    `others` are commands to offer beside those in ``commands/``.
    """
    app = _build_app(tokens[0] if tokens else "", t, others)
    words = [token for token in tokens if token != "--debug"]
    try:
        handler, bound, _ = app.parse_args(words, print_error=False, exit_on_error=False)
    except CycloptsError as error:
        raise parser_refusal(error, app, tokens) from None
    invocation: Invocation | None = handler(*bound.args, **bound.kwargs)
    return invocation


def _build_app(first_word: str, t: Translator, others: Sequence[Command]) -> App:
    """Return the parser. Adding a command is slow, so if `first_word` names one, no other is added."""
    choices = ",".join([*COMMAND_NAMES, *(command.name for command in others)])
    app = _group("abalo", f"abalo {{{choices}}} ...", t, epilogue=t("help.epilogue"))
    app["--help"].help = t("help.help")
    app["--version"].help = t("help.version")
    commands = [load_command(first_word)] if first_word in COMMAND_NAMES else [*all_commands(), *others]
    for command in commands:
        _add_command(app, command, command.name, t)
    return app


def _group(name: str, usage: str, t: Translator, epilogue: str | None = None) -> App:
    """Return an empty set of commands: Abalo itself, or one of its families."""
    return App(
        name=name,
        help=t(f"help.{name}"),
        help_prologue=t("help.usage", line=usage),
        help_epilogue=epilogue,
        usage="",
        version=VERSION,
        help_format="plaintext",
        group_commands=Group(t("help.commands")),
        group_arguments=Group(t("help.arguments"), sort_key=_ARGUMENTS_PANEL),
        group_parameters=Group(t("help.options"), sort_key=_OPTIONS_PANEL),
        default_parameter=Parameter(
            negative=(), metavar="", show_default=False, json_dict=False, json_list=False
        ),
    )


def _add_command(app: App, command: Command, words: str, t: Translator) -> None:
    """Add a command or a family to `app`. `words` are all of its words after ``abalo``."""
    usage = f"abalo {words} {command.usage}"
    if command.function is None:
        family = _group(command.name, usage, t)
        app.command(family)
        for subcommand in command.subcommands:
            _add_command(family, subcommand, f"{words} {subcommand.name}", t)
        return
    app.command(
        _handler(command, command.function, words, t),
        name=command.name,
        help=t(f"help.{words.replace(' ', '-')}"),
        help_prologue=t("help.usage", line=usage),
        usage="",
    )


def _handler(
    command: Command, function: Callable[..., Any], words: str, t: Translator
) -> Callable[..., Invocation]:
    """Return the function whose signature Cyclopts reads, and which it calls with the user's values."""
    parameters = declared_parameters(function)
    if command.has_result:
        parameters.append(_OUTPUT)
    flag_sets = [parameter for parameter in parameters if is_flag_set(parameter)]

    def handle(*arguments: Any, **flags: Any) -> Invocation:
        for flag_set in flag_sets:
            # Cyclopts gives our translated copy of a set, or nothing if none of its flags was used.
            values = asdict(flags[flag_set.name]) if flag_set.name in flags else {}
            flags[flag_set.name] = flag_set.annotation(**values)
        output = flags.pop(_OUTPUT.name, OutputFlags())
        context = Context(words=words, lang=t.lang, out=output.out)
        return Invocation(command, partial(function, context, *arguments, **flags), output)

    translated = []
    for parameter in parameters:
        if is_flag_set(parameter):
            panel = _FIRST_SET_PANEL + flag_sets.index(parameter)
            annotation = _translated_set(parameter.annotation, panel, t)
            translated.append(parameter.replace(annotation=annotation, default=None))
        else:
            translated.append(parameter.replace(annotation=_translated_flag(parameter, t)))
    handle.__signature__ = inspect.Signature(translated)  # type: ignore[attr-defined]
    handle.__annotations__ = {parameter.name: parameter.annotation for parameter in translated}
    return handle


def _translated_flag(parameter: inspect.Parameter, t: Translator) -> Any:
    """Return a flag's annotation in the form that Cyclopts reads."""
    value_type, flag = type_and_flag(parameter)
    settings = Parameter(help=t(f"help.{flag.help}"), allow_leading_hyphen=flag.may_start_with_dash)
    return Annotated[value_type, settings]


def _translated_set(flag_set: type[FlagSet], panel: int, t: Translator) -> Any:
    """Return the annotation of a set of flags in the form that Cyclopts reads."""
    fields = [(member.name, _translated_flag(member, t), member.default) for member in members(flag_set)]
    translated = make_dataclass(flag_set.__name__, fields, frozen=True)
    # Cyclopts does not look into a class of the standard library, where a made class is said to live.
    translated.__module__ = flag_set.__module__
    group = Group(t(f"help.{flag_set.title}"), sort_key=panel)
    return Parameter(name="*", group=group)(translated) | None
