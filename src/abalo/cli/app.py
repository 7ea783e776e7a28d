"""The commands and their flags, with help in the user's language."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from cyclopts import App, CycloptsError, Group, Parameter, exceptions

import abalo
from abalo.cli.flags import split_periods
from abalo.cli.output import announce, present
from abalo.core.language import Translator
from abalo.core.notes import InputError
from abalo.core.text import shorten


def run(tokens: Sequence[str], t: Translator) -> int:
    app = build_app(t)
    try:
        command, bound, _ = app.parse_args(
            [token for token in tokens if token != "--debug"], print_error=False, exit_on_error=False
        )
    except CycloptsError as error:
        raise _refusal(error, app, tokens) from None
    status: int | None = command(*bound.args, **bound.kwargs)
    sys.stdout.flush()
    return status or 0


def _refusal(error: CycloptsError, app: App, tokens: Sequence[str]) -> InputError:
    command = " ".join(["abalo", *(error.command_chain or ())])
    if isinstance(error, exceptions.UnknownCommandError):
        return InputError(
            "unknown-choice", value=shorten(tokens[0]), choices=[name for name in app if name[0] != "-"]
        )
    if isinstance(error, exceptions.UnknownOptionError):
        return InputError(
            "unknown-flag", value=shorten(error.token.keyword or error.token.value), command=command
        )
    if isinstance(error, exceptions.UnusedCliTokensError):
        return InputError("extra-words", value=shorten(" ".join(error.unused_tokens or ())), command=command)
    name = error.argument.name if error.argument else shorten(" ".join(tokens))
    return InputError(
        "repeated-flag" if isinstance(error, exceptions.RepeatArgumentError) else "flag-value",
        name=name,
        command=command,
    )


def _given(value: str, name: str, command: str) -> str:
    """Required arguments are checked here, because cyclopts would mark them in English in the help."""
    if not value:
        raise InputError("flag-value", name=name, command=f"abalo {command}")
    return value


def build_app(t: Translator) -> App:
    """Values are taken as text: the jobs read them, with the same messages as for a file."""
    options, output = Group(t("help.options"), sort_key=1), Group(t("help.output"), sort_key=2)
    app = App(
        name="abalo",
        help=t("help.abalo"),
        help_prologue=t("help.usage", line="abalo {site,check,new} ..."),
        usage="",
        help_epilogue=t("help.epilogue"),
        version=abalo.__version__,
        help_format="plaintext",
        group_commands=Group(t("help.commands")),
        group_arguments=Group(t("help.arguments"), sort_key=0),
        group_parameters=options,
        default_parameter=Parameter(
            negative=(), metavar="", show_default=False, json_dict=False, json_list=False
        ),
    )
    for name in ("help", "version"):
        app[f"--{name}"].help = t(f"help.{name}")

    def flag(name: str, **more: Any) -> Parameter:
        return Parameter(help=t(f"help.{name}"), **more)

    def command(name: str, line: str) -> Callable[[Callable[..., Any]], object]:
        return app.command(
            name=name,
            help=t(f"help.{name}"),
            help_prologue=t("help.usage", line=f"abalo {name} {line}"),
            usage="",
        )

    @Parameter(name="*", group=output)
    @dataclass
    class Output:
        out: Annotated[str | None, flag("out")] = None
        json: Annotated[bool, flag("json")] = False
        no_plots: Annotated[bool, flag("no-plots")] = False

    @command("site", "[PLACE] [--at=LAT,LON] ...")
    def site(
        place: Annotated[list[str] | None, flag("place")] = None,
        /,
        *,
        at: Annotated[str | None, flag("at", allow_leading_hyphen=True)] = None,
        code: Annotated[str | None, flag("code")] = None,
        soil: Annotated[str | None, flag("soil")] = None,
        log: Annotated[list[str] | None, flag("log")] = None,
        ag: Annotated[str | None, flag("ag")] = None,
        zone: Annotated[str | None, flag("zone")] = None,
        map: Annotated[str | None, flag("map")] = None,
        ag_choice: Annotated[str, flag("ag-choice")] = "severe",
        use: Annotated[str | None, flag("use")] = None,
        system: Annotated[str | None, flag("system")] = None,
        periods: Annotated[str | None, flag("periods")] = None,
        damping: Annotated[str, flag("damping")] = "0.05",
        shown: Output | None = None,
    ) -> int:
        result = abalo.find_site(
            " ".join(place) if place else None,
            at=at,
            code=code,
            soil=soil,
            logs=log or (),
            use=use,
            system=system,
            ag=ag,
            zone=zone,
            map=map,
            ag_choice=ag_choice,
            periods=split_periods(periods, t.lang),
            damping=damping,
        )
        return present(result, t, **vars(shown or Output()))

    @command("check", "BUILDING.toml ...")
    def check(
        building: Annotated[str, flag("building")] = "",
        /,
        *,
        periods: Annotated[str | None, flag("periods")] = None,
        shown: Output | None = None,
    ) -> int:
        return present(
            abalo.check(_given(building, "BUILDING", "check"), periods=split_periods(periods, t.lang)),
            t,
            **vars(shown or Output()),
        )

    @command("new", "KIND DIR")
    def new(
        kind: Annotated[str, flag("kind")] = "",
        folder: Annotated[str, flag("folder")] = "",
        /,
        *,
        json: Annotated[bool, flag("json")] = False,
    ) -> None:
        announce(abalo.new(_given(kind, "KIND", "new"), _given(folder, "DIR", "new"), lang=t.lang), json)

    return app
